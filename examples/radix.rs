//! Sums a list of numbers in the base that the word after the list names.
//!
//!     printf '4 35 d+\n4 35 o+\n4 35 h+\n' | cargo run --example radix
//!
//! No fixed lookahead can tell which rule a number belongs to. It does not matter: actions wait
//! until the tree is known. The problem is from section 6.2 of Hakim's Earley parser generator.

use std::num::ParseIntError;
use std::process::ExitCode;

mod support;

earley::grammar! {
    #![error(ParseIntError)]

    sum -> u128 = *WSP terms:(1*decimal "d+" / 1*octal "o+" / 1*hex "h+") *WSP
        => { terms.into_iter().map(u128::from).sum() };

    decimal -> u64 = n:digits 1*WSP => { n.parse()? };
    octal   -> u64 = n:digits 1*WSP => { u64::from_str_radix(&n, 8)? };
    hex     -> u64 = n:digits 1*WSP => { u64::from_str_radix(&n, 16)? };

    #[hide] digits = 1*HEXDIG;
}

fn main() -> ExitCode {
    support::run_on_lines(|line| Ok(Sum::parse(line)?.to_string()))
}
