//! A grammar over octets in a form that other recognisers can be built from.

use earley_compiler::ast::{Case, Expr, ExprKind};
use earley_tables::KindId;

/// A regular right side.
#[derive(Clone)]
pub enum Side {
    Octets(Vec<u8>),
    Rule(usize),
    Seq(Vec<Side>),
    Alt(Vec<Side>),
    Star(Box<Side>),
}

pub struct Rules {
    pub sides: Vec<Side>,
    pub start: usize,
}

const EMPTY: Side = Side::Seq(Vec::new());

impl Rules {
    /// The rules of a grammar that was written in plain ABNF.
    pub fn of(grammar: &earley::Grammar<[u8]>) -> Self {
        let resolved = &grammar.__resolution().grammar;
        Self {
            sides: resolved.rules.iter().map(|rule| side(&rule.body)).collect(),
            start: resolved.starts[0].index(),
        }
    }

    /// Plain BNF: for each rule, its alternatives as sequences of octets and rules. Groups and
    /// options become rules, and repetitions left-recursive rules.
    pub fn productions(&self) -> Vec<Vec<Vec<Side>>> {
        let mut all = vec![Vec::new(); self.sides.len()];
        for (rule, side) in self.sides.iter().enumerate() {
            all[rule] = alternatives(side, &mut all);
        }
        all
    }
}

fn side(expr: &Expr<KindId>) -> Side {
    let octet = |value: u32| u8::try_from(value).expect("the grammar is over octets");
    let letter = |byte: u8, case: Case| match case {
        Case::Insensitive => vec![byte.to_ascii_lowercase(), byte.to_ascii_uppercase()],
        Case::Sensitive | Case::Unmarked => vec![byte],
    };
    match &expr.kind {
        ExprKind::Alt(parts) => Side::Alt(parts.iter().map(side).collect()),
        ExprKind::Seq(parts) => Side::Seq(parts.iter().map(side).collect()),
        ExprKind::Repeat { min, max, body } => {
            let body = side(body);
            let option = |rest, _| Side::Alt(vec![Side::Seq(vec![body.clone(), rest]), EMPTY]);
            let mut parts = vec![body.clone(); *min as usize];
            parts.push(match max {
                Some(max) => (*min..*max).fold(EMPTY, option),
                None => Side::Star(Box::new(body.clone())),
            });
            Side::Seq(parts)
        }
        ExprKind::Literal { text, case } => Side::Seq(
            text.bytes()
                .map(|b| Side::Octets(letter(b, *case)))
                .collect(),
        ),
        ExprKind::Series(values) => Side::Seq(
            values
                .iter()
                .map(|&v| Side::Octets(vec![octet(v)]))
                .collect(),
        ),
        ExprKind::Range(low, high) => Side::Octets((*low..=*high).map(octet).collect()),
        ExprKind::Rule(rule) => Side::Rule(rule.index()),
        other => panic!("{other:?} is not plain ABNF"),
    }
}

fn alternatives(side: &Side, all: &mut Vec<Vec<Vec<Side>>>) -> Vec<Vec<Side>> {
    match side {
        Side::Alt(parts) => parts.iter().flat_map(|p| alternatives(p, all)).collect(),
        _ => vec![symbols(side, all)],
    }
}

fn symbols(side: &Side, all: &mut Vec<Vec<Vec<Side>>>) -> Vec<Side> {
    let productions = match side {
        Side::Octets(_) | Side::Rule(_) => return vec![side.clone()],
        Side::Seq(parts) => return parts.iter().flat_map(|p| symbols(p, all)).collect(),
        Side::Alt(_) => alternatives(side, all),
        Side::Star(body) => {
            let rounds = alternatives(body, all).into_iter();
            let again = rounds.map(|round| [vec![Side::Rule(all.len())], round].concat());
            again.chain([Vec::new()]).collect()
        }
    };
    all.push(productions);
    vec![Side::Rule(all.len() - 1)]
}
