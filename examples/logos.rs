//! Parses the tokens of a logos lexer, and prints each statement with its operators in brackets.
//!
//!     echo 'let area = pi * r * r + max(1, 2);' | cargo run --example logos

use std::process::ExitCode;

use logos::Logos;

mod support;

#[derive(Logos)]
#[logos(skip r"[ \t\r\n]+")]
enum Token<'a> {
    #[token("let")]
    Let,
    #[token("=")]
    Equals,
    #[token(";")]
    Semicolon,
    #[token(",")]
    Comma,
    #[token("+")]
    Plus,
    #[token("*")]
    Star,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[regex("[0-9]+", |lexer| lexer.slice().parse().ok())]
    Number(u64),
    #[regex("[a-z_]+")]
    Name(&'a str),
    /// What logos cannot read. The grammar does not list it, so it is never accepted.
    Unreadable,
}

earley::grammar! {
    #![tokens(Token<'a> {
        "let"  = Token::Let,
        "="    = Token::Equals,
        ";"    = Token::Semicolon,
        ","    = Token::Comma,
        "+"    = Token::Plus,
        "*"    = Token::Star,
        "("    = Token::Open,
        ")"    = Token::Close,
        number = Token::Number(u64),
        name   = Token::Name(&'a str),
    })]

    program   = *statement;
    statement = "let" name "=" value:expr ";";

    expr -> String
        = #[left(1)] a:expr "+" b:expr => { format!("({a} + {b})") }
        / #[left(2)] a:expr "*" b:expr => { format!("({a} * {b})") }
        / f:name "(" [args:expr *("," args:expr)] ")" => { format!("{f}({})", args.join(", ")) }
        / "(" expr ")"
        / n:number => { n.to_string() }
        / n:name   => { n.into() };
}

fn main() -> ExitCode {
    support::run_on_file(|text| {
        let tokens = Token::lexer(text).spanned();
        let tokens = tokens.map(|(token, span)| (token.unwrap_or(Token::Unreadable), span));
        let statements = Program::parse(tokens)?.statements.into_iter();
        let line = |Statement { name, value, span }| format!("{span:?}: {name} = {value}");
        Ok(statements.map(line).collect::<Vec<_>>().join("\n"))
    })
}
