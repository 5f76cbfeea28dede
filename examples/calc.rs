//! A calculator with variables: precedence, actions, state and errors. One result a line.
//!
//!     printf '2 + 3 * 4\nx = 2 ^ 3 ^ 2\n-x / (1 + 1)\n' | cargo run --example calc

use std::collections::HashMap;
use std::process::ExitCode;

mod support;

type Variables = HashMap<String, i64>;

earley::grammar! {
    #![skip(WSP)]
    #![state(variables: Variables)]
    #![error(String)]

    line -> i64 = expr / name:name "=" value:expr => {
        variables.insert(name.as_str().into(), value);
        value
    };

    expr -> i64
        = #[left(1)]    a:expr "+" b:expr => { fits(a.checked_add(b))? }
        / #[left(1)]    a:expr "-" b:expr => { fits(a.checked_sub(b))? }
        / #[left(2)]    a:expr "*" b:expr => { fits(a.checked_mul(b))? }
        / #[left(2)]    a:expr "/" b:expr => { divide(a, b)? }
        / #[prefix(3)]  "-" a:expr        => { fits(a.checked_neg())? }
        / #[right(4)]   a:expr "^" b:expr => { power(a, b)? }
        / #[postfix(5)] a:expr "!"        => { factorial(a)? }
        / "(" expr ")"
        / number
        / name => { *variables.get(span.as_str()).ok_or(format!("`{span}` has no value"))? };

    #[text] number -> i64 = 1*DIGIT => { fits(span.parse().ok())? };
    #[text] name = 1*ALPHA;
}

fn fits(value: Option<i64>) -> Result<i64, &'static str> {
    value.ok_or("overflow")
}

fn divide(a: i64, b: i64) -> Result<i64, &'static str> {
    match b {
        0 => Err("division by zero"),
        _ => fits(a.checked_div(b)),
    }
}

fn power(a: i64, b: i64) -> Result<i64, &'static str> {
    match b {
        ..0 => Err("negative exponent"),
        _ => fits(b.try_into().ok().and_then(|b| a.checked_pow(b))),
    }
}

fn factorial(n: i64) -> Result<i64, &'static str> {
    match n {
        ..0 => Err("factorial of a negative number"),
        _ => fits((1..=n).try_fold(1, i64::checked_mul)),
    }
}

fn main() -> ExitCode {
    let mut variables = Variables::new();
    support::run_on_lines(|line| Ok(Line::parse_with(line, &mut variables)?.to_string()))
}
