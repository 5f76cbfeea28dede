//! A calculator whose input can change its syntax, after section 6.1 of Hakim's thesis. `CHANGE;`
//! turns infix expressions into postfix ones, which reuse the same actions.
//!
//!     echo '13+5*7; CHANGE; 13 5 7 * +;' | cargo run --features compile --example extensible

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use earley::{Call, Edit, Evaluator, GrammarError};

mod support;

mod infix {
    earley::grammar! {
        #![editable]
        #![skip(blank)]

        statement = exp ";" / "CHANGE" ";";
        exp       = exp "+" term / exp "-" term / term;
        term      = term "*" fact / term "/" fact / fact;
        fact      = number / "(" exp ")";

        #[text] number = 1*DIGIT !DIGIT;
        #[hide] blank  = WSP / CR / LF;
    }
}

/// The lines to print.
type Output = Vec<String>;
type Operation = fn(i64, i64) -> Option<i64>;

/// Each operator's infix alternative, its postfix one, and what it does.
const OPERATORS: [(&str, &str, Operation); 4] = [
    (
        r#"exp = exp "+" term"#,
        r#"exp = exp exp "+""#,
        i64::checked_add,
    ),
    (
        r#"exp = exp "-" term"#,
        r#"exp = exp exp "-""#,
        i64::checked_sub,
    ),
    (
        r#"term = term "*" fact"#,
        r#"exp = exp exp "*""#,
        i64::checked_mul,
    ),
    (
        r#"term = term "/" fact"#,
        r#"exp = exp exp "/""#,
        i64::checked_div,
    ),
];

fn to_postfix(call: &mut Call<'_, i64, Output>) -> Result<i64, Box<dyn Error + Send + Sync>> {
    let mut edit = Edit::new().remove("exp").add("exp = number");
    for (infix, postfix, _) in OPERATORS {
        edit = edit.add(postfix).reuse(postfix, infix, [0, 1]);
    }
    call.apply(&edit);
    call.state().push("Switching to Postfix".into());
    Ok(0)
}

fn calculator() -> Result<Evaluator<i64, Output>, GrammarError> {
    let mut calculator = Evaluator::<i64, Output>::new(&infix::Statement::grammar())?;
    calculator.on("number", |call| Ok(call.as_str().parse()?))?;
    for (infix, _, operation) in OPERATORS {
        calculator.on(infix, move |call| {
            Ok(operation(call[0], call[1]).ok_or("overflow or division by zero")?)
        })?;
    }
    calculator.on(r#"statement = exp ";""#, |call| {
        let value = call[0];
        call.state().push(value.to_string());
        Ok(value)
    })?;
    calculator.on(r#"statement = "CHANGE" ";""#, to_postfix)?;
    Ok(calculator)
}

fn main() -> ExitCode {
    support::run_on_file(|text| {
        let mut output = Output::new();
        match calculator()?.run(text, &mut output) {
            Ok(_) => Ok(output.join("\n")),
            Err(error) => {
                output
                    .iter()
                    .try_for_each(|line| writeln!(io::stdout(), "{line}"))?;
                Err(error.into())
            }
        }
    })
}
