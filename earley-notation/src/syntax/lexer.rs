//! `#![tokens(…)]`: the table that names a lexer's tokens.

use earley_compiler::ast::{Expr, ExprKind, Location};
use earley_compiler::{Definition, Effect, Lint, Name, closest};
use proc_macro2::{Delimiter, TokenStream};

use super::{Read, Reader, RustParts, fail};

/// The last octet is left for tokens that the table does not list.
const MAX_TOKENS: usize = 255;

/// The user's token type, and those of its variants that are terminals.
pub struct Lexer {
    pub token_type: TokenStream,
    /// By the octet that stands for each.
    pub entries: Vec<TokenEntry>,
    pub location: Location,
}

/// `"+" = Token::Plus` or `number = Token::Number(i64)`.
pub struct TokenEntry {
    key: Key,
    pub variant: TokenStream,
    /// The types of the variant's fields, if the tree is to have them.
    pub payload: Vec<TokenStream>,
    location: Location,
}

/// How rules spell a token.
enum Key {
    Quoted(String),
    Named(String),
}

impl TokenEntry {
    /// What messages call it.
    pub fn name(&self) -> String {
        match &self.key {
            Key::Quoted(text) => format!("{text:?}"),
            Key::Named(name) => name.clone(),
        }
    }

    fn terminal(&self, code: usize) -> ExprKind<Name> {
        let (code, name) = (code as u8, self.name());
        ExprKind::Token { code, name }
    }
}

impl Lexer {
    /// The terminal that a quoted string stands for.
    pub(super) fn quoted(&self, text: &str, location: Location) -> Read<ExprKind<Name>> {
        let quoted = self
            .entries
            .iter()
            .enumerate()
            .filter_map(|(code, entry)| match &entry.key {
                Key::Quoted(key) => Some((code, key.as_str())),
                Key::Named(_) => None,
            });
        if let Some((code, _)) = quoted.clone().find(|(_, key)| *key == text) {
            return Ok(self.entries[code].terminal(code));
        }
        let help = match closest(text, quoted.map(|(_, key)| key)).filter(|_| text.len() > 2) {
            Some(key) => format!("did you mean {key:?}?"),
            None => format!("add `{text:?} = …` to `#![tokens(…)]`"),
        };
        fail(location, format!("no token is spelled {text:?}"), help)
    }
}

impl Reader {
    pub(super) fn lexer(&mut self, help: &str) -> Read<()> {
        let start = self.stream.position();
        let token_type = self.rust(&[","], help)?;
        let location = self.stream.since(start);
        if self.stream.group(0, Delimiter::Brace).is_none() {
            return self.stream.unexpected("a table in braces", help);
        }
        let mut entries: Vec<TokenEntry> = Vec::new();
        let outcome = self.inside(|reader| {
            reader.commas(|reader| {
                let entry = reader.token_entry(help)?;
                let fits = check_entry(&entry, &entries);
                reader.recover(fits);
                entries.push(entry);
                Ok(())
            })
        });
        entries.truncate(MAX_TOKENS);
        self.input.settings.lexer = Some(Lexer {
            token_type,
            entries,
            location,
        });
        outcome.map(drop)
    }

    fn token_entry(&mut self, help: &str) -> Read<TokenEntry> {
        let start = self.stream.position();
        let key = if let Some(syn::Lit::Str(text)) = self.stream.literal() {
            self.stream.take();
            Key::Quoted(text.value())
        } else if let Some(name) = self.word() {
            Key::Named(name)
        } else {
            return self.stream.unexpected("a name or a string", help);
        };
        let location = self.stream.since(start);
        self.stream.expect("=", help)?;
        let variant: TokenStream = self.stream.path().into_iter().collect();
        if variant.is_empty() {
            return self.stream.unexpected("the path of a variant", help);
        }
        let payload = self.payload(help)?;
        Ok(TokenEntry {
            key,
            variant,
            payload,
            location,
        })
    }

    fn payload(&mut self, help: &str) -> Read<Vec<TokenStream>> {
        if self.stream.group(0, Delimiter::Parenthesis).is_none() {
            return Ok(Vec::new());
        }
        let field = |reader: &mut Self| {
            let is_type = reader.stream.literal().is_none()
                && !reader.stream.sees("..")
                && reader.stream.ident(0).is_none_or(|name| name != "_");
            if !is_type {
                let help = "name the types of the variant's fields, or leave the parentheses out";
                return reader.stream.unexpected("a type", help);
            }
            reader.rust(&[","], help)
        };
        self.inside(|reader| reader.commas(field))
    }

    /// Defines a rule for each named token, so that its name resolves as any other does.
    pub(super) fn define_named_tokens(&mut self) {
        let Some(lexer) = &self.input.settings.lexer else {
            return;
        };
        for (code, entry) in lexer.entries.iter().enumerate() {
            let Key::Named(name) = &entry.key else {
                continue;
            };
            let body = Expr::new(entry.terminal(code), entry.location);
            let mut definition =
                Definition::new(name.as_str().into(), entry.location, Effect::Define, body);
            definition.attributes.hide = true;
            definition.attributes.allow.push(Lint::UnusedRule);
            self.input.definitions.push(definition);
            self.input.rust.push(RustParts::default());
        }
    }
}

fn check_entry(entry: &TokenEntry, earlier: &[TokenEntry]) -> Read<()> {
    let (name, variant) = (entry.name(), entry.variant.to_string());
    if earlier.len() == MAX_TOKENS {
        let message = format!("there are more than {MAX_TOKENS} tokens");
        return fail(
            entry.location,
            message,
            "merge tokens that the rules treat alike into one variant",
        );
    }
    if let Some(other) = earlier
        .iter()
        .find(|other| other.variant.to_string() == variant)
    {
        let message = format!("this variant is already the token {}", other.name());
        return fail(entry.location, message, "list each variant once");
    }
    // A name given twice is a rule defined twice, which resolution reports.
    if matches!(entry.key, Key::Quoted(_)) && earlier.iter().any(|other| other.name() == name) {
        return fail(
            entry.location,
            format!("two tokens are spelled {name}"),
            "spell them differently",
        );
    }
    Ok(())
}
