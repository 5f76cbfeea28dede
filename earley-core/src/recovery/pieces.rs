//! What a repair may insert.

use alloc::{string::String, vec, vec::Vec};

use earley_tables::lexer::{TokenId, TokenRole};
use earley_tables::order::Order;
use earley_tables::{Class, Tables, Unit};

use crate::error::{Expected, spell, token, unquote};
use crate::explain::samples;

/// The strings that are most often forgotten, in the order in which they are tried. They belong to
/// the token before them.
const PUNCTUATION: [&str; 9] = [",", ")", "]", "}", "end", ";", ":", "then", "do"];

/// A lexer's tokens, as recovery needs to know them.
#[derive(Clone, Copy)]
pub(crate) struct TokenTable {
    pub(crate) names: &'static [&'static str],
    /// The codes of those that carry a value, which nobody can make up.
    pub(crate) valued: &'static [u8],
}

/// A token, or without `#![language]` a character or a string of the grammar.
#[derive(Clone)]
pub(super) struct Piece {
    pub(super) token: Option<TokenId>,
    /// Its terminals, if it is no token.
    pub(super) bytes: Vec<u8>,
    /// The class of its first terminal.
    pub(super) class: Class,
    /// Lower ones are tried first.
    rank: u8,
}

impl Piece {
    #[inline]
    pub(super) fn is_punctuation(&self) -> bool {
        usize::from(self.rank) < PUNCTUATION.len()
    }

    /// Whether it is an opening bracket, in a grammar without a lexer.
    #[inline]
    pub(super) fn is_opening_character(&self) -> bool {
        matches!(self.bytes[..], [b'(' | b'[' | b'{'])
    }

    /// One terminal of the engines.
    #[inline]
    pub(super) fn terminal(tables: &Tables, terminal: u32) -> Self {
        let token = (tables.lexer.as_ref()).map(|lexer| lexer.set_of_code(terminal).tokens[0]);
        let bytes = match (token, tables.alphabet.unit) {
            (Some(_), _) => Vec::new(),
            (None, Unit::Octet) => vec![terminal as u8],
            (None, Unit::Scalar) => String::from_iter(char::from_u32(terminal)).into_bytes(),
        };
        let (class, rank) = (tables.alphabet.class_of(terminal), u8::MAX);
        Self {
            token,
            bytes,
            class,
            rank,
        }
    }

    #[inline]
    pub(super) fn text(tables: &Tables, text: &[u8]) -> Self {
        Self {
            token: None,
            bytes: text.into(),
            class: tables.alphabet.read(text, 0).0,
            rank: u8::MAX,
        }
    }

    /// What messages call it.
    #[inline]
    pub(super) fn said(&self, tables: &Tables, table: Option<TokenTable>) -> Expected {
        match (
            self.token.zip(tables.lexer.as_ref()),
            table,
            str::from_utf8(&self.bytes),
        ) {
            (Some((id, lexer)), ..) => token(&lexer.token(id).name),
            (None, Some(table), _) => token(table.names[usize::from(self.bytes[0])]),
            (None, None, Ok(text)) => Expected::Text(text.into()),
            (None, None, Err(_)) => {
                spell(&[(self.bytes[0].into(), self.bytes[0].into())]).remove(0)
            }
        }
    }
}

#[inline]
fn rank(text: &[u8], otherwise: u8) -> u8 {
    let found = PUNCTUATION
        .iter()
        .position(|known| known.as_bytes().eq_ignore_ascii_case(text));
    found.map_or(PUNCTUATION.len() as u8 + otherwise, |at| at as u8)
}

/// All pieces, the likeliest first.
#[inline]
pub(super) fn pieces(tables: &Tables, table: Option<TokenTable>) -> Vec<Piece> {
    let mut pieces = Vec::new();
    let mut add = |piece, rank| pieces.push(Piece { rank, ..piece });
    if let Some(lexer) = &tables.lexer {
        for token in &lexer.tokens {
            let otherwise = match token.role {
                TokenRole::Symbol if &*token.name == "\"=\"" => 0,
                TokenRole::Word => 1,
                TokenRole::Pattern => 2,
                TokenRole::Symbol => 3,
                TokenRole::Keyword { .. } => 4,
                _ => continue,
            };
            let text = token
                .name
                .strip_prefix('"')
                .and_then(|name| name.strip_suffix('"'));
            add(
                Piece::terminal(tables, token.alone.0),
                rank(text.unwrap_or("").as_bytes(), otherwise),
            );
        }
    } else if let Some(table) = table {
        for (code, name) in (0..=u8::MAX)
            .zip(table.names)
            .filter(|entry| !table.valued.contains(&entry.0))
        {
            let text = unquote(name);
            let rank = rank(
                text.as_deref().unwrap_or("").as_bytes(),
                text.is_some().into(),
            );
            add(Piece::terminal(tables, code.into()), rank);
        }
    } else {
        for terminal in samples(tables, &|_| true) {
            let piece = Piece::terminal(tables, terminal);
            let rank = rank(&piece.bytes, 0);
            add(piece, rank);
        }
        let strings = tables.names.iter().filter_map(|name| unquote(name));
        for text in strings
            .chain(["\r\n", "\"\""].map(String::from))
            .filter(|text| text.len() > 1)
        {
            add(
                Piece::text(tables, text.as_bytes()),
                rank(text.as_bytes(), 1),
            );
        }
    }
    pieces.order_by_key(|piece| piece.rank);
    pieces
}
