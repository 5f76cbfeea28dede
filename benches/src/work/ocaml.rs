//! OCaml's standard library as tokens, each one octet.

use std::path::PathBuf;
use std::{env, fs};

use logos::{Lexer, Logos};

use super::papers::Workload;

const GRAMMAR: &str = include_str!("../../grammars/ocaml.abnf");

#[derive(Logos, Clone, Copy, PartialEq)]
#[logos(utf8 = false, skip r"[ \t\r\n\f]+", skip r##"# ?[0-9]+ "[a-z_/.]*""##)]
enum Token {
    #[token("(*", comment)]
    #[token("[@", attribute)]
    Blank,
    #[regex(r"[a-z_][A-Za-z0-9_']*")]
    Lower,
    #[regex(r"[A-Z][A-Za-z0-9_']*")]
    Upper,
    #[regex(r"[~?][a-z_][A-Za-z0-9_']*:")]
    Label,
    #[regex(
        r"[0-9][0-9A-Za-z_]*(\.[0-9A-Fa-f_]*)?([eEpP][-+]?[0-9]+)?",
        priority = 3
    )]
    #[regex(r#"(?-u)"([^"\\]|\\[\x00-\xFF])*""#)]
    #[regex(r"(?-u)'([^\\']|\\[\x00-\xFF][0-9A-Fa-f]*)'")]
    Constant,
    #[regex(r"[-!$%&*+/<=>?@^|~][-!$%&*+./:<=>?@^|~]*")]
    Operator,
    #[regex(r"[()\[\]{},;.:'`#]|\[[|<>]|\|\]|;;|\.\.|:[:=>]")]
    Punctuation,
}

/// Comments nest, and strings inside them hide their ends.
fn comment(lexer: &mut Lexer<'_, Token>) -> bool {
    let (mut depth, mut in_string) = (1, false);
    while depth > 0 {
        let (length, change) = match (in_string, lexer.remainder()) {
            (_, []) => return false,
            (true, [b'\\', _, ..]) => (2, 0),
            (false, [b'\'', b'"', b'\'', ..]) => (3, 0),
            (false, [b'(', b'*', ..]) => (2, 1),
            (false, [b'*', b')', ..]) => (2, -1),
            (_, [byte, ..]) => {
                in_string ^= *byte == b'"';
                (1, 0)
            }
        };
        lexer.bump(length);
        depth += change;
    }
    true
}

/// Attributes came after the version of OCaml in the paper, and are passed over like comments.
fn attribute(lexer: &mut Lexer<'_, Token>) -> bool {
    let mut depth = 1;
    let end = lexer.remainder().iter().position(|&byte| {
        depth += i32::from(byte == b'[') - i32::from(byte == b']');
        depth == 0
    });
    end.map(|end| lexer.bump(end + 1)).is_some()
}

/// The quoted strings of the grammar. Token `n + 1` is the one at `n`.
struct Vocabulary(Vec<&'static str>);

impl Vocabulary {
    fn new() -> Self {
        let mut words: Vec<_> = GRAMMAR.split('"').skip(1).step_by(2).collect();
        words.sort_unstable();
        words.dedup();
        Self(words)
    }

    fn code(&self, word: &[u8]) -> Option<u8> {
        let at = self.0.binary_search_by_key(&word, |known| known.as_bytes());
        at.ok().map(|at| at as u8 + 1)
    }

    fn abnf(&self) -> String {
        let piece = |(index, piece): (usize, &str)| match self.code(piece.as_bytes()) {
            Some(code) if index % 2 == 1 => format!("%d{code}"),
            _ => piece.to_owned(),
        };
        GRAMMAR.split('"').enumerate().map(piece).collect()
    }

    fn lex(&self, source: &[u8]) -> Option<Vec<u8>> {
        let tokens = Token::lexer(source).spanned();
        let tokens = tokens.filter(|(token, _)| *token != Ok(Token::Blank));
        let code = |(token, span): (Result<Token, ()>, std::ops::Range<usize>)| {
            let text = &source[span];
            let class = match (token.ok()?, text) {
                (Token::Lower, _) => "<lower>",
                (Token::Upper, _) => "<upper>",
                (Token::Label, _) => "<label>",
                (Token::Constant, _) => "<constant>",
                (_, [b'!' | b'~' | b'?', ..]) => "<prefix>",
                (_, [b'*', b'*', ..]) => "<power>",
                (_, [b'*' | b'/' | b'%', ..]) => "<times>",
                (_, [b'+' | b'-', ..]) => "<plus>",
                (_, [b'@' | b'^', ..]) => "<append>",
                _ => "<compare>",
            };
            self.code(text).or_else(|| self.code(class.as_bytes()))
        };
        tokens.map(code).collect()
    }
}

/// Every `.ml` file of the standard library.
pub fn workload() -> Workload {
    let folder = env::var_os("OCAMLLIB").map_or("/usr/lib/ocaml".into(), PathBuf::from);
    let entries = fs::read_dir(folder).expect("install ocaml, or set OCAMLLIB");
    let mut paths: Vec<_> = entries.flatten().map(|entry| entry.path()).collect();
    paths.retain(|path| path.extension().is_some_and(|ending| ending == "ml"));
    paths.sort();
    let vocabulary = Vocabulary::new();
    let (mut inputs, mut bytes) = (Vec::new(), 0);
    for path in &paths {
        let source = fs::read(path).expect("the file is readable");
        let tokens = vocabulary.lex(&source);
        inputs.push(tokens.unwrap_or_else(|| panic!("cannot lex {}", path.display())));
        bytes += source.len();
    }
    assert!(inputs.len() >= 50 && bytes >= 228_000, "too little OCaml");
    let grammar = earley::Grammar::builder().abnf(&vocabulary.abnf()).bytes();
    let grammar = grammar.build().unwrap_or_else(|error| panic!("{error}"));
    Workload {
        grammar,
        inputs,
        bytes,
    }
}
