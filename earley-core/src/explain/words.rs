//! From ops and classes to the user's own terms.

use alloc::vec::Vec;

use earley_tables::{Op, OpId, Tables, Unit};

use super::classes::Classes;
use super::shapes::Shapes;
use super::survey::Lead;
use crate::error::{Expected, token, unquote};

/// What a lead is called.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Word {
    /// Something that may be longer than one terminal.
    Phrase(Expected),
    /// One terminal, with a name or in quotes.
    Single(Expected),
    /// One terminal that has neither a name nor quotes, and is shown by its value.
    Bare,
}

/// What the op of a lead is called, whatever rules it is in.
pub(super) fn word(shapes: &Shapes<'_>, lead: &Lead) -> Word {
    let tables = shapes.tables;
    let (set, name) = match tables.program.op(lead.op) {
        Op::Scan { set, name, .. } => (set, &*tables.names[name.index()]),
        Op::Match { name, .. } => {
            return Word::Phrase(Expected::Name((*tables.names[name.index()]).into()));
        }
        _ => return Word::Bare,
    };
    if tables.lexer.is_some() {
        return Word::Phrase(token(name));
    }
    if let Some(text) = unquote(name) {
        return match matched(tables, lead.op, &text) {
            Some(0) if text.chars().nth(1).is_some() => Word::Phrase(Expected::Text(text)),
            Some(0) if !text.starts_with(char::is_whitespace) => Word::Single(Expected::Text(text)),
            Some(0) | None => Word::Bare,
            Some(matched) => Word::Phrase(Expected::Rest { text, matched }),
        };
    }
    if name == "%x0D.0A"
        && tables
            .alphabet
            .contains(set, tables.alphabet.class_of(0x0D))
    {
        Word::Phrase(Expected::Name("CRLF".into()))
    } else if !name.starts_with('%') && shapes.is_large(&Classes::of(tables, set)) {
        Word::Single(Expected::Name(name.into()))
    } else {
        Word::Bare
    }
}

/// How many bytes of `text` come before the op that scans it at `id`. `None` if the ops do not
/// spell it plainly, as in an `except`, or if they are inside a character.
fn matched(tables: &Tables, id: OpId, text: &str) -> Option<usize> {
    let scan = |id| match tables.program.op(id) {
        Op::Scan { set, name, next } => Some((set, name, next)),
        _ => None,
    };
    let terminals: Vec<(usize, u32)> = match tables.alphabet.unit {
        Unit::Scalar => text.char_indices().map(|(at, c)| (at, c.into())).collect(),
        Unit::Octet => text.bytes().map(u32::from).enumerate().collect(),
    };
    let first = scan(id)?;
    let run = core::iter::successors(Some(first), |op| scan(op.2).filter(|op| op.1 == first.1));
    // The ops of a string all bear its name, so counting them tells how much of it is left. The
    // remainder is taken because the same string may follow at once.
    let left = (run.clone().count() - 1).checked_rem(terminals.len())? + 1;
    let rest = &terminals[terminals.len() - left..];
    let spells = (run.zip(rest)).all(|(op, &(_, terminal))| {
        tables
            .alphabet
            .contains(op.0, tables.alphabet.class_of(terminal))
    });
    Some(rest[0].0).filter(|&at| spells && text.is_char_boundary(at))
}
