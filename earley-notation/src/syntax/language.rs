//! The options of `#![language(…)]`.

use earley_compiler::{LanguageOptions, closest};
use proc_macro2::Delimiter;
use syn::Lit;

use super::{Read, Reader, fail};

const OPTIONS: [&str; 5] = ["skip", "word", "soft", "any_case", "indent"];
const HELP: &str = "the options are `skip = rule`, `word = rule`, `soft(\"a\", \"b\")`, \
                    `any_case` and `indent`";

impl Reader {
    pub(super) fn language_option(&mut self) -> Read<()> {
        let location = self.stream.here();
        let Some(name) = self.stream.take_ident().map(|name| name.to_string()) else {
            return self.stream.unexpected("an option", HELP);
        };
        match name.as_str() {
            "skip" | "word" => {
                self.stream.expect("=", HELP)?;
                let rule = self.mention()?;
                let known = match name.as_str() {
                    "skip" => &mut self.input.options.skip,
                    _ => &mut self.language().word,
                };
                if known.replace(rule).is_some() {
                    let help = "a grammar has only one: remove the other";
                    return fail(location, format!("`{name}` is given twice"), help);
                }
            }
            "soft" if self.stream.group(0, Delimiter::Parenthesis).is_none() => {
                return self.stream.unexpected("`(`", HELP);
            }
            "soft" => drop(self.inside(|reader| reader.commas(Self::soft_keyword))?),
            "any_case" => self.language().any_case = true,
            "indent" => self.language().indent = true,
            _ => {
                let near = closest(&name, OPTIONS);
                let help = near.map_or(HELP.into(), |near| format!("did you mean `{near}`?"));
                return fail(
                    location,
                    format!("`{name}` is not an option of `language`"),
                    help,
                );
            }
        }
        Ok(())
    }

    fn soft_keyword(&mut self) -> Read<()> {
        let location = self.stream.here();
        let Some(Lit::Str(keyword)) = self.stream.literal() else {
            return self.stream.unexpected("a keyword in quotes", HELP);
        };
        self.stream.take();
        self.language().soft.push((keyword.value(), location));
        Ok(())
    }

    fn language(&mut self) -> &mut LanguageOptions {
        self.input.options.language.get_or_insert_default()
    }
}
