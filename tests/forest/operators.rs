//! Precedence compiles one rule to many, and none of that may show in a forest.

use std::collections::BTreeSet;

use earley_compiler::ast::{Associativity, Expr, ExprKind, Precedence};
use earley_compiler::resolved::Resolved;
use earley_test_support::property::for_dice;
use earley_test_support::reference::operators::{Fixity, Grouping, OPTIONAL, Table};

use crate::random::Subject;
use crate::{count, grammar, trees};

/// The table's operators, then `others`, as alternatives of `r0`. An `n` is an `r1` or an `r2`.
fn abnf(table: &Table, others: &str) -> String {
    let operators = table.0.iter().map(|operator| match operator.fixity {
        Fixity::Prefix => format!("%d{} r0 / ", operator.symbol),
        Fixity::Infix if operator.symbol == OPTIONAL => format!("r0 [%d{OPTIONAL}] r0 / "),
        Fixity::Infix => format!("r0 %d{} r0 / ", operator.symbol),
        Fixity::Postfix => format!("r0 %d{} / ", operator.symbol),
    });
    let operators: String = operators.collect();
    format!("r0 = {operators}r1 / r2 / \"(\" r0 \")\"{others}\nr1 = \"n\"\nr2 = \"n\"")
}

fn ranked(table: &Table, others: &str) -> Result<Subject, String> {
    Subject::of(&with_levels(table, others))
}

/// The same rules, in which the operators have their precedence.
pub fn with_levels(table: &Table, others: &str) -> Resolved {
    let mut rules = grammar(&abnf(table, others)).__resolution().grammar.clone();
    for (alternative, operator) in rules.rules[0].body.children_mut().zip(&table.0) {
        let associativity = match operator.grouping {
            Grouping::Left => Associativity::Left,
            Grouping::Right => Associativity::Right,
            Grouping::Neither => Associativity::NonAssoc,
        };
        let level = operator.level;
        let inner = Box::new(alternative.clone());
        let kind = ExprKind::Operator(
            Precedence {
                level,
                associativity,
            },
            inner,
        );
        *alternative = Expr::new(kind, alternative.location);
    }
    rules
}

#[test]
fn only_the_operands_are_ambiguous() {
    for_dice(150, |dice| {
        let table = dice.pick(&[Table::random, Table::random, Table::with_optional])(dice);
        let subject = ranked(&table, "")?;
        for length in [1, 3, 5, 7, 9, 12, 40] {
            let input = table.expression(dice, length);
            let operands = input.iter().filter(|&&byte| byte == b'n').count();
            let wanted = table.parse(&input);
            for forest in subject.forests(&input) {
                assert_eq!(forest.is_ok(), wanted.is_some());
                let Ok(forest) = forest else { continue };
                assert_eq!(count(&forest), (1u64 << operands).to_string());
                assert_eq!(forest.ambiguities().len(), operands);
                for derivation in subject.derivations(&forest, 8) {
                    let grouping = derivation.tree.pruned(|rule| rule == 0, |_| false);
                    assert_eq!(Some(grouping), wanted);
                }
            }
        }
        Ok(())
    });
}

/// Alternatives without a level can be grouped in several ways, one of them a cycle.
#[test]
fn no_tree_is_repeated_where_operators_meet_ambiguity() {
    for_dice(100, |dice| {
        let table = Table::random(dice);
        let others = dice.pick(&[" / r0 r0", " / r0 \"n\" / \"n\" r0", " / r0"]);
        let (subject, unranked) = (ranked(&table, others)?, grammar(&abnf(&table, others)));
        for _ in 0..4 {
            let mut input = table.expression(dice, 3);
            if others != " / r0" {
                input.push(b'n');
            }
            let text = String::from_utf8(input.clone()).unwrap();
            let all = unranked.forest(&text).unwrap();
            for forest in subject.forests(&input).iter().flatten() {
                let Some(total) = all.count().unwrap().to_u64().filter(|&total| total < 500) else {
                    assert_eq!(trees(forest, 6).len(), subject.derivations(forest, 6).len());
                    continue;
                };
                let (found, all): (BTreeSet<_>, _) =
                    (trees(forest, 500), trees(&all, total as usize));
                assert!(found.is_subset(&all), "{table:?} on {text}");
                assert_eq!(
                    count(forest),
                    subject.derivations(forest, 500).len().to_string()
                );
            }
        }
        Ok(())
    });
}
