//! One grammar, spread over a main text and the texts that it imports.

use crate::grammar::{Expr, Grammar};
use crate::random::Dice;

/// The prefix of each text's rules. The main text has none.
const NAMESPACES: [&str; 3] = ["", "one", "two"];

/// ABNF texts that together mean the same as one [`Grammar`].
#[derive(Debug)]
pub struct Texts {
    /// The main text.
    pub main: String,
    /// The name that each of the others is imported under, and its text.
    pub imports: Vec<(&'static str, String)>,
    /// What the main text calls each rule, such as `one::r0`.
    pub names: Vec<String>,
}

impl Grammar {
    /// The grammar as a single text.
    pub fn in_one_text(&self) -> Texts {
        Texts {
            main: self.to_abnf(),
            imports: Vec::new(),
            names: (0..self.rules.len()).map(|at| format!("r{at}")).collect(),
        }
    }

    /// Deals the rules out to several texts. Each text numbers its own from `r0`, so that their
    /// names clash, and a name that is looked up in the wrong text changes the language.
    ///
    /// An imported text can only name its own rules. A rule of it that needs others gets a wrong
    /// body there, which the main text replaces, or its first alternative, which the main text
    /// extends.
    pub fn in_several_texts(&self, dice: &mut Dice<'_>) -> Texts {
        let home = |rule| {
            if rule == 0 {
                0
            } else {
                dice.pick(&[0, 1, 1, 1, 2])
            }
        };
        let homes: Vec<usize> = (0..self.rules.len()).map(home).collect();
        let local = |rule: usize| {
            let earlier = homes[..rule].iter().filter(|&&home| home == homes[rule]);
            format!("r{}", earlier.count())
        };
        let qualified = |rule: usize| match homes[rule] {
            0 => local(rule),
            home => format!("{}::{}", NAMESPACES[home], local(rule)),
        };
        let mut texts = NAMESPACES.map(|_| String::new());
        for (rule, &home) in homes.iter().enumerate() {
            let is_local = |expr: &Expr| {
                let is_foreign = |part: &Expr| matches!(*part, Expr::Rule(r) if homes[r] != home);
                !expr.walk().into_iter().any(is_foreign)
            };
            let wrong = Expr::Exact("wrong".into());
            let (own, amendment) = match &self.rules[rule].body {
                body if home == 0 => (None, Some(("=", body.clone()))),
                body if is_local(body) && !dice.one_in(4) => (Some(body), None),
                Expr::Alt(parts) if parts.len() > 1 && is_local(&parts[0]) => {
                    (Some(&parts[0]), Some(("=/", Expr::Alt(parts[1..].into()))))
                }
                body => (Some(&wrong), Some(("=", body.clone()))),
            };
            if let Some(body) = own {
                texts[home] += &format!("{} = {}\n", local(rule), self.abnf(body, &local));
            }
            if let Some((sign, body)) = amendment {
                let body = self.abnf(&body, &qualified);
                texts[0] += &format!("{} {sign} {body}\n", qualified(rule));
            }
        }
        let imports = NAMESPACES.into_iter().zip(texts.clone()).skip(1);
        Texts {
            imports: imports.filter(|import| !import.1.is_empty()).collect(),
            main: std::mem::take(&mut texts[0]),
            names: (0..homes.len()).map(qualified).collect(),
        }
    }
}
