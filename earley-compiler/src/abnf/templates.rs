//! Templates in ABNF text.
//!
//! In ABNF `list<name>` is a rule and a prose value, and it is read as that here too. Only
//! resolution knows whether `list` is a template, in which case it asks for the prose to be read
//! again, as [`arguments`].

use super::lex::{Kind, Token, lex, lex_with_arguments};
use super::line::{Line, lines, name_length};
use super::parse::parse;
use crate::ast::{Expr, Location};
use crate::definition::Name;
use crate::diagnostic::Diagnostic;

/// The parameters, if the line starts as `list<x, y> =` does.
pub(super) fn parameters(line: &Line<'_>) -> Option<Vec<String>> {
    let (list, rest) = line.split_name()?.1.strip_prefix('<')?.split_once('>')?;
    let parameter = |text: &str| {
        let name = text.trim_ascii();
        let is_name = !name.is_empty() && name_length(name.as_bytes()) == name.len();
        (is_name && !name.contains(':')).then(|| name.into())
    };
    let parameters = list.split(',').map(parameter).collect::<Option<_>>();
    parameters.filter(|_| rest.trim_ascii_start().starts_with('='))
}

/// The tokens of a line, and its comment.
///
/// Prose ends at its first `>`, and the arguments in `list<pair<a, ">">>` do not. They get their
/// way only where the line is not ABNF otherwise, so that no valid grammar changes its meaning.
pub(super) fn lex_line<'a>(line: &Line<'a>) -> (Vec<Token>, Option<&'a str>) {
    let is_valid = |tokens: &[Token]| !tokens.iter().any(|t| matches!(t.kind, Kind::Invalid(_)));
    let plain = lex(line);
    if is_valid(&plain.0) {
        return plain;
    }
    let with_arguments = lex_with_arguments(line);
    if is_valid(&with_arguments.0) {
        with_arguments
    } else {
        plain
    }
}

/// Reads the text between angle brackets as arguments. All are said to stand at `location`.
pub(crate) fn arguments(text: &str, location: Location) -> Result<Vec<Expr<Name>>, Diagnostic> {
    let at = |error: Diagnostic| Diagnostic::error(location, error.message, error.help);
    let line = lines(text, location.source)[0];
    let (tokens, comment) = lex_with_arguments(&line);
    if comment.is_some() {
        let help = "a semicolon to match is `\";\"`";
        return Err(Diagnostic::error(
            location,
            "a comment starts among these arguments",
            help,
        ));
    }
    let is_comma = |token: &Token| text[token.location.start as usize..].starts_with(',');
    let argument = |tokens: &[Token]| {
        let mut expr = parse(tokens.to_vec(), line.location, &mut Vec::new()).map_err(at)?;
        expr.relocate(location);
        Ok(expr)
    };
    tokens.split(is_comma).map(argument).collect()
}
