//! Smaller grammars, for cutting a failing one down.

use crate::grammar::{Expr, Grammar, Spacing, Visibility};

impl Grammar {
    /// The grammars that are one step simpler, the boldest steps first.
    pub fn simpler(&self) -> Vec<Self> {
        let mut all = Vec::new();
        let mut change = |edit: &dyn Fn(&mut Self)| {
            let mut changed = self.clone();
            edit(&mut changed);
            if changed != *self {
                all.push(changed);
            }
        };
        change(&|grammar| grammar.skip = None);
        let ordinary = || (0..self.rules.len()).filter(|&rule| Some(rule) != self.skip);
        for rule in ordinary() {
            change(&|grammar| grammar.rules[rule].body = Expr::Seq(Vec::new()));
            change(&|grammar| grammar.rules[rule].visibility = Visibility::Node);
            change(&|grammar| grammar.rules[rule].spacing = Spacing::Inherited);
        }
        for rule in ordinary() {
            for body in simpler(&self.rules[rule].body) {
                change(&|grammar| grammar.rules[rule].body = body.clone());
            }
        }
        all
    }
}

fn simpler(expr: &Expr) -> Vec<Expr> {
    let mut all: Vec<Expr> = expr.children().into_iter().cloned().collect();
    match expr {
        Expr::Alt(parts) if parts.len() > 2 => all.extend(without_one(parts).map(Expr::Alt)),
        Expr::Seq(parts) if parts.len() > 2 => all.extend(without_one(parts).map(Expr::Seq)),
        Expr::Repeat(min, max, body) if *min > 0 => all.push(Expr::Repeat(0, *max, body.clone())),
        Expr::Rule(_) => all.extend([Expr::Seq(Vec::new()), Expr::Exact("a".into())]),
        Expr::AnyCase(text) => all.push(Expr::Exact(text.clone())),
        _ => {}
    }
    for (index, child) in expr.children().into_iter().enumerate() {
        for replacement in simpler(child) {
            let mut changed = expr.clone();
            *changed.children_mut()[index] = replacement;
            all.push(changed);
        }
    }
    all
}

fn without_one(parts: &[Expr]) -> impl Iterator<Item = Vec<Expr>> {
    (0..parts.len()).map(|gone| [&parts[..gone], &parts[gone + 1..]].concat())
}
