//! Attributes of the grammar, of rules and of alternatives.

use earley_compiler::ast::{Associativity, Location, Precedence};
use earley_compiler::{Attributes, Lint, Mention, closest};
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use super::{ActionErrors, Read, Reader, TextKind, TextSource, fail};

/// The attributes of one kind of place, each with an example.
type Known = [(&'static str, &'static str)];

const OF_GRAMMAR: &Known = &[
    ("abnf", "#![abnf = r#\"…\"#]"),
    ("allow", "#![allow(unused_rule)]"),
    ("bytes", "#![bytes]"),
    ("compact", "#![compact]"),
    ("crate", "#![crate = path]"),
    ("deny", "#![deny(ambiguous)]"),
    ("derive", "#![derive(Eq, Hash)]"),
    ("editable", "#![editable]"),
    ("error", "#![error(Type)]"),
    ("hide", "#![hide(a, b)]"),
    ("import", "#![import(name = \"path\")]"),
    ("include", "#![include = \"path\"]"),
    ("keep", "#![keep(a, b)]"),
    ("language", "#![language(skip = blank, word = name)]"),
    ("lenient", "#![lenient]"),
    ("library", "#![library = \"folder\"]"),
    ("owned", "#![owned]"),
    ("skip", "#![skip(rule)]"),
    ("spaced", "#![spaced(a, b)]"),
    ("start", "#![start(a, b)]"),
    ("state", "#![state(name: Type)]"),
    ("text", "#![text(a, b)]"),
    ("tight", "#![tight(a, b)]"),
    (
        "tokens",
        "#![tokens(Token { \"+\" = Token::Plus, number = Token::Number(i64) })]",
    ),
    ("visit", "#![visit]"),
    ("warn", "#![warn(ambiguous)]"),
];

const OF_RULE: &Known = &[
    ("allow", "#[allow(unused_rule)]"),
    ("cfg", "#[cfg(feature = \"name\")]"),
    ("doc", "/// …"),
    ("fallback", "#[fallback = value]"),
    ("hide", "#[hide]"),
    ("label", "#[label = \"a port number\"]"),
    ("spaced", "#[spaced]"),
    ("text", "#[text]"),
    ("tight", "#[tight]"),
];

const OF_ALTERNATIVE: &Known = &[
    ("cfg", "#[cfg(feature = \"name\")]"),
    ("doc", "/// …"),
    ("error", "#[error = \"write `~=` for `!=`\"]"),
    ("left", "#[left(1)]"),
    ("nonassoc", "#[nonassoc(1)]"),
    ("postfix", "#[postfix(1)]"),
    ("prefix", "#[prefix(1)]"),
    ("right", "#[right(1)]"),
];

/// The attributes before a rule.
#[derive(Default)]
pub struct RuleAttributes {
    pub docs: TokenStream,
    /// Whether a `#[cfg]` does not hold.
    pub is_removed: bool,
    /// Those that go to the compiler.
    pub known: Attributes,
    pub fallback: Option<(TokenStream, Location)>,
}

/// The attributes before an alternative.
#[derive(Default)]
pub struct AlternativeAttributes {
    pub docs: TokenStream,
    /// Whether a `#[cfg]` does not hold.
    pub is_removed: bool,
    pub operator: Option<Operator>,
    /// The message of `#[error]`, and where it stands.
    pub error: Option<(String, Location)>,
}

/// A precedence attribute.
pub struct Operator {
    pub precedence: Precedence,
    /// Whether the attribute calls for an operand before the operator, and for one after it.
    pub operands: (bool, bool),
    pub location: Location,
}

/// The name of an attribute whose arguments are still to be read.
struct Head {
    name: &'static str,
    /// How to write it.
    help: String,
    location: Location,
}

impl Reader {
    pub(super) fn sees_grammar_attribute(&self) -> bool {
        let bang = matches!(self.stream.peek(1), Some(proc_macro2::TokenTree::Punct(p)) if p.as_char() == '!');
        self.stream.sees("#") && bang && self.stream.group(2, Delimiter::Bracket).is_some()
    }

    pub(super) fn sees_attribute(&self) -> bool {
        self.stream.sees("#") && self.stream.group(1, Delimiter::Bracket).is_some()
    }

    pub(super) fn grammar_attribute(&mut self) {
        self.stream.eat("#");
        self.stream.eat("!");
        let outcome = self.inside(|reader| {
            reader.attribute(&mut |reader| {
                let head = reader.head(OF_GRAMMAR, "a grammar")?;
                reader.grammar_arguments(&head)
            })
        });
        self.recover(outcome);
    }

    fn grammar_arguments(&mut self, head: &Head) -> Read<()> {
        let (options, settings) = (&self.input.options, &self.input.settings);
        let repeated = match head.name {
            "skip" => options.skip.is_some(),
            "language" => options.language.is_some(),
            "crate" => settings.krate.is_some(),
            "library" => self.input.library.is_some(),
            "state" => settings.state.is_some(),
            "error" => settings.error.can_fail(),
            "tokens" => settings.lexer.is_some(),
            _ => false,
        };
        if repeated {
            let message = format!("`{}` is given twice", head.name);
            return fail(
                head.location,
                message,
                "a grammar has only one: remove the other",
            );
        }
        // These change how the terminals after them are read.
        if matches!(head.name, "bytes" | "language" | "tokens")
            && !self.input.definitions.is_empty()
        {
            let message = format!("`{}` comes after a rule", head.name);
            self.report(head.location, message, "move it above the rules");
        }
        match head.name {
            "bytes" => self.input.options.bytes = true,
            "compact" => self.input.options.compact = true,
            "editable" => self.input.settings.editable = Some(head.location),
            "language" => {
                self.input.options.language = Some(Default::default());
                if self.stream.group(0, Delimiter::Parenthesis).is_some() {
                    self.list(head, |reader| reader.language_option())?;
                }
            }
            "owned" => self.input.settings.owned = Some(head.location),
            "visit" => self.input.settings.visit = true,
            "lenient" => self.input.options.lenient = true,
            "start" | "text" | "hide" | "keep" | "tight" | "spaced" => self.rule_list(head)?,
            "skip" => self.input.options.skip = Some(self.arguments(head, Self::mention)?),
            "allow" | "warn" | "deny" => {
                let (lints, options) = (self.lints(head)?, &mut self.input.options);
                match head.name {
                    "allow" => options.allow.extend(lints),
                    "warn" => options.warn.extend(lints),
                    _ => options.deny.extend(lints),
                }
            }
            "abnf" => self.text_source(head, TextKind::Abnf)?,
            "include" => self.text_source(head, TextKind::Include)?,
            "library" => self.input.library = Some(self.string_value(head)?),
            "import" => drop(self.list(head, |reader| reader.import(head))?),
            "tokens" => self.arguments(head, |reader| reader.lexer(&head.help))?,
            _ => self.rust_setting(head)?,
        }
        Ok(())
    }

    fn rule_list(&mut self, head: &Head) -> Read<()> {
        let names = self.list(head, Self::mention)?;
        let options = &mut self.input.options;
        let list = match head.name {
            "start" if names.is_empty() => {
                return fail(head.location, "`start` names no rule", &head.help);
            }
            "start" => &mut options.start,
            "text" => &mut options.text,
            "hide" => &mut options.hide,
            "tight" => &mut options.tight,
            "spaced" => &mut options.spaced,
            _ => options.keep.get_or_insert_default(),
        };
        list.extend(names);
        Ok(())
    }

    fn rust_setting(&mut self, head: &Head) -> Read<()> {
        let rust = |reader: &mut Self| reader.rust(&[","], &head.help);
        match head.name {
            "crate" => {
                self.stream.expect("=", &head.help)?;
                if self.stream.literal().is_some() {
                    return self.stream.unexpected("a path without quotes", &head.help);
                }
                self.input.settings.krate = Some(rust(self)?);
            }
            "derive" => {
                let derives = self.list(head, rust)?;
                self.input.settings.derives.extend(derives);
            }
            "error" if self.stream.is_done() => self.input.settings.error = ActionErrors::Messages,
            "error" => self.input.settings.error = ActionErrors::Typed(self.arguments(head, rust)?),
            _ => {
                let state = self.arguments(head, |reader| {
                    let Some(name) = reader.stream.take_ident() else {
                        return reader.stream.unexpected("a name", &head.help);
                    };
                    reader.stream.expect(":", &head.help)?;
                    Ok((name, with_any_lifetime(rust(reader)?)))
                })?;
                self.input.settings.state = Some(state);
            }
        }
        Ok(())
    }

    fn import(&mut self, head: &Head) -> Read<()> {
        let Some(namespace) = self.word() else {
            return self.stream.unexpected("a name for the import", &head.help);
        };
        self.text_source(head, TextKind::Import { namespace })
    }

    fn text_source(&mut self, head: &Head, kind: TextKind) -> Read<()> {
        let (value, location) = self.string_value(head)?;
        self.input.texts.push(TextSource {
            kind,
            value,
            location,
        });
        Ok(())
    }

    pub(super) fn rule_attributes(&mut self) -> RuleAttributes {
        let mut found = RuleAttributes::default();
        (found.docs, found.is_removed) =
            self.outer_attributes(OF_RULE, "a rule", |reader, head| {
                match head.name {
                    "text" => found.known.text = true,
                    "hide" => found.known.hide = true,
                    "tight" => found.known.tight = true,
                    "spaced" => found.known.spaced = true,
                    "fallback" => found.fallback = Some(reader.fallback(head)?),
                    "label" => found.known.label = Some(reader.string_value(head)?.0),
                    _ => found.known.allow.extend(reader.lints(head)?),
                }
                Ok(())
            });
        found
    }

    pub(super) fn alternative_attributes(&mut self) -> AlternativeAttributes {
        let (mut operator, mut error) = (None, None);
        let (docs, is_removed) =
            self.outer_attributes(OF_ALTERNATIVE, "an alternative", |reader, head| {
                if head.name == "error" {
                    error = Some(reader.string_value(head)?);
                    return Ok(());
                }
                if operator.is_some() {
                    return fail(
                        head.location,
                        "this alternative already has a precedence",
                        "remove one of the two",
                    );
                }
                operator = Some(reader.operator(head)?);
                Ok(())
            });
        AlternativeAttributes {
            docs,
            is_removed,
            operator,
            error,
        }
    }

    fn fallback(&mut self, head: &Head) -> Read<(TokenStream, Location)> {
        self.stream.expect("=", &head.help)?;
        match self.stream.up_to_comma() {
            value if value.is_empty() => self.stream.unexpected("a Rust expression", &head.help),
            value => Ok((value, head.location)),
        }
    }

    fn operator(&mut self, head: &Head) -> Read<Operator> {
        let level = self.arguments(head, |reader| {
            let Some(level) = reader.stream.number(0).and_then(|text| text.parse().ok()) else {
                return reader
                    .stream
                    .unexpected("a level, such as 1", "higher levels bind tighter");
            };
            reader.stream.take();
            Ok(level)
        })?;
        let (associativity, operands) = match head.name {
            "left" => (Associativity::Left, (true, true)),
            "right" => (Associativity::Right, (true, true)),
            "nonassoc" => (Associativity::NonAssoc, (true, true)),
            "prefix" => (Associativity::Right, (false, true)),
            _ => (Associativity::Left, (true, false)),
        };
        Ok(Operator {
            precedence: Precedence {
                level,
                associativity,
            },
            operands,
            location: head.location,
        })
    }

    /// Reads every `#[…]` ahead, and returns the doc comments among them, and whether a `#[cfg]`
    /// removes what they stand before.
    fn outer_attributes(
        &mut self,
        known: &Known,
        place: &str,
        mut arguments: impl FnMut(&mut Self, &Head) -> Read<()>,
    ) -> (TokenStream, bool) {
        let (mut docs, mut is_removed) = (TokenStream::new(), false);
        let mut read = |reader: &mut Self| {
            let name = reader.stream.peek(0).cloned();
            let head = reader.head(known, place)?;
            match head.name {
                "doc" => {
                    let text = reader.stream.up_to_comma();
                    docs.extend(quote::quote!(#[#name #text]));
                }
                "cfg" => is_removed |= !reader.arguments(&head, Self::condition)?,
                _ => arguments(reader, &head)?,
            }
            Ok(())
        };
        while self.sees_attribute() {
            self.stream.eat("#");
            let outcome = self.inside(|reader| reader.attribute(&mut read));
            self.recover(outcome);
        }
        (docs, is_removed)
    }

    fn head(&mut self, known: &Known, place: &str) -> Read<Head> {
        let location = self.stream.here();
        let names = || known.iter().map(|(name, _)| *name);
        let all = || format!("{place} takes {}", names().collect::<Vec<_>>().join(", "));
        let Some(written) = self.stream.take_ident().map(|name| name.to_string()) else {
            return self.stream.unexpected("the name of an attribute", &all());
        };
        let find = |known: &Known| known.iter().copied().find(|(name, _)| *name == written);
        if let Some((name, example)) = find(known) {
            let help = format!("write it as in `{example}`");
            return Ok(Head {
                name,
                help,
                location,
            });
        }
        let places = [
            (OF_RULE, "before a rule"),
            (
                OF_ALTERNATIVE,
                "before an alternative, after the `=` or `/`",
            ),
            (OF_GRAMMAR, "at the top of the grammar"),
        ];
        let elsewhere = places
            .into_iter()
            .find_map(|(known, at)| Some((find(known)?.1, at)));
        let help = match (elsewhere, closest(&written, names())) {
            (Some((example, at)), _) => format!("write `{example}` {at}"),
            (None, Some(name)) => format!("did you mean `{name}`?"),
            (None, None) => all(),
        };
        fail(
            location,
            format!("`{written}` is not an attribute of {place}"),
            help,
        )
    }

    fn arguments<T>(&mut self, head: &Head, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.stream.group(0, Delimiter::Parenthesis).is_none() {
            return self.stream.unexpected("`(`", &head.help);
        }
        self.inside(|reader| {
            let value = read(reader)?;
            reader.stream.eat(",");
            if reader.stream.is_done() {
                Ok(value)
            } else {
                reader.stream.unexpected("`)`", &head.help)
            }
        })
    }

    fn list<T>(&mut self, head: &Head, read: impl FnMut(&mut Self) -> Read<T>) -> Read<Vec<T>> {
        self.arguments(head, |reader| reader.commas(read))
    }

    fn string_value(&mut self, head: &Head) -> Read<(String, Location)> {
        self.stream.expect("=", &head.help)?;
        let location = self.stream.here();
        let Some(syn::Lit::Str(string)) = self.stream.literal() else {
            return self.stream.unexpected("a string", &head.help);
        };
        self.stream.take();
        Ok((string.value(), location))
    }

    pub(super) fn mention(&mut self) -> Read<Mention> {
        let start = self.stream.position();
        let name = self.name()?;
        let location = self.stream.since(start);
        Ok(Mention { name, location })
    }

    fn lints(&mut self, head: &Head) -> Read<Vec<Lint>> {
        self.list(head, |reader| {
            let Mention { name, location } = reader.mention()?;
            if let Some(lint) = Lint::from_name(&name.to_string()) {
                return Ok(lint);
            }
            let names: Vec<_> = Lint::ALL.iter().map(|lint| lint.name()).collect();
            let help = match closest(&name.rule, names.iter().copied()) {
                Some(name) => format!("did you mean `{name}`?"),
                None => format!("the warnings are {}", names.join(", ")),
            };
            fail(
                location,
                format!("there is no warning named `{name}`"),
                help,
            )
        })
    }

    /// Reads a Rust type or path.
    pub(super) fn rust(&mut self, stops: &[&str], help: &str) -> Read<TokenStream> {
        let tokens = self.stream.rust_until(stops);
        if tokens.is_empty() {
            return self.stream.unexpected("a Rust type or path", help);
        }
        Ok(tokens)
    }
}

/// A trait object without a lifetime would be `'static` in some places and not in others.
fn with_any_lifetime(state: TokenStream) -> TokenStream {
    let trees: Vec<_> = state.clone().into_iter().collect();
    let is_bound = |pair: &[TokenTree]| pair[0].to_string() == "+" && pair[1].to_string() == "'";
    match trees.first() {
        Some(TokenTree::Ident(first)) if first == "dyn" => match trees.windows(2).any(is_bound) {
            true => quote::quote!((#state)),
            false => quote::quote!((#state + '_)),
        },
        _ => state,
    }
}
