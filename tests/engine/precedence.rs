//! Precedence against a shunting-yard parser.

use earley::{ErrorKind, Limits};
use earley_compiler::ast::{self, Associativity, ExprKind, Precedence};
use earley_compiler::resolved::Resolved;
use earley_core::parser;
use earley_tables::StartId;
use earley_test_support::agree::{Coverage, Engines};
use earley_test_support::bridge;
use earley_test_support::property::for_dice;
use earley_test_support::reference::operators::{Fixity, Grouping, OPTIONAL, Operator, Table};
use earley_test_support::reference::{Expr, Grammar, Reference, Rule, Visibility};

/// The table's one rule, without its precedence. The operators come first.
fn ambiguous(table: &Table) -> Grammar {
    let text = |symbol: u8| Expr::Exact(char::from(symbol).into());
    let operators = table.0.iter().map(|operator| match operator.fixity {
        Fixity::Prefix => vec![text(operator.symbol), Expr::Rule(0)],
        Fixity::Infix if operator.symbol == OPTIONAL => {
            let optional = Expr::Repeat(0, Some(1), Box::new(text(OPTIONAL)));
            vec![Expr::Rule(0), optional, Expr::Rule(0)]
        }
        Fixity::Infix => vec![Expr::Rule(0), text(operator.symbol), Expr::Rule(0)],
        Fixity::Postfix => vec![Expr::Rule(0), text(operator.symbol)],
    });
    let atoms = [
        vec![text(b'n')],
        vec![text(b'('), Expr::Rule(0), text(b')')],
    ];
    let body = Expr::Alt(operators.chain(atoms).map(Expr::Seq).collect());
    let visibility = Visibility::Node;
    Grammar {
        bytes: false,
        rules: vec![Rule::new(body, visibility)],
        skip: None,
    }
}

fn ranked(grammar: &Grammar, table: &Table) -> Resolved {
    let mut grammar = bridge::resolved(grammar, &[0]);
    for (alternative, operator) in grammar.rules[0].body.children_mut().zip(&table.0) {
        let precedence = Precedence {
            level: operator.level,
            associativity: match operator.grouping {
                Grouping::Left => Associativity::Left,
                Grouping::Right => Associativity::Right,
                Grouping::Neither => Associativity::NonAssoc,
            },
        };
        let kind = ExprKind::Operator(precedence, Box::new(alternative.clone()));
        *alternative = ast::Expr::new(kind, alternative.location);
    }
    grammar
}

#[test]
fn operators_group_as_in_a_shunting_yard() {
    let coverage = Coverage::default();
    for_dice(100, |dice| {
        let table = dice.pick(&[Table::random, Table::random, Table::with_optional])(dice);
        let engines = Engines::new(&ranked(&ambiguous(&table), &table), dice)?;
        let unranked = Reference::new(&ambiguous(&table), 0);
        for length in [2, 3, 4, 5, 5, 6, 6, 7, 7, 8, 10, 12, 20, 200] {
            let near = unranked.near_sentence(dice, length.min(8));
            for input in [table.expression(dice, length), near] {
                let Some(found) = engines.parse(StartId(0), &input, &coverage)? else {
                    assert!(input.len() > 12, "{table:?} takes too much work");
                    continue;
                };
                let found = found.ok().map(|derivation| derivation.tree);
                let (wanted, input) = (table.parse(&input), input.escape_ascii());
                if found != wanted {
                    return Err(format!("{table:?} on {input}:\n{found:?}, not\n{wanted:?}"));
                }
            }
        }
        Ok(())
    });
    coverage.dropped.assert_at_most(1, "dropped comparisons");
    coverage
        .recognize_gave_up
        .assert_at_most(1, "give-ups in recognize");
    coverage
        .derive_gave_up
        .assert_at_most(1, "give-ups in derive");
}

/// Work is counted, not timed. Completing the whole chain at each space would take far more.
fn chain_is_linear(table: &Table, link: &[u8]) -> Result<(), String> {
    let symbols = link.repeat(4000 / link.len()).into_iter();
    let input: Vec<u8> = symbols
        .flat_map(|symbol| [symbol, b' '])
        .chain(*b"n")
        .collect();
    let mut grammar = ambiguous(table);
    grammar
        .rules
        .push(Rule::new(Expr::Exact(" ".into()), Visibility::Hidden));
    grammar.skip = Some(1);
    let parser = bridge::parser(&ranked(&grammar, table))?.only(parser::Engines::General);
    let limits = Limits::new().work(2000 * input.len() as u64);
    match parser.derive(StartId(0), &input, &limits) {
        Err(error) if error.kind() != ErrorKind::Rejected => {
            Err(format!("{table:?} on {}: {error}", link.escape_ascii()))
        }
        _ => Ok(()),
    }
}

#[test]
fn long_chains_with_spaces_take_linear_work() {
    let operator = |(level, (symbol, fixity))| Operator {
        symbol,
        fixity,
        level,
        grouping: if symbol == b'^' {
            Grouping::Right
        } else {
            Grouping::Left
        },
    };
    let (infix, prefix) = (Fixity::Infix, Fixity::Prefix);
    let usual = [
        (b'&', infix),
        (b'!', prefix),
        (b'+', infix),
        (b'-', prefix),
        (b'^', infix),
    ];
    let usual = Table((0..).zip(usual).map(operator).collect());
    for link in ["n^", "n^-", "n+!"] {
        chain_is_linear(&usual, link.as_bytes()).unwrap();
    }
    for_dice(20, |dice| {
        let table = Table::random(dice);
        let mut infixes = table.0.iter().filter(|operator| operator.fixity == infix);
        infixes.try_for_each(|operator| {
            let length = 1 + dice.below(3);
            chain_is_linear(
                &table,
                &[table.expression(dice, length), vec![operator.symbol]].concat(),
            )
        })
    });
}

#[test]
fn operators_that_compete_keep_their_order_in_an_operand() {
    use earley::Node;
    earley::grammar! {
        e = #[left(1)] e "+" e / #[left(5)] e e / #[prefix(3)] "-" e / #[left(1)] e "-" e => Difference
          / "x" "y" "y" / #[postfix(4)] e "y" / "(" e ")" / "x" "y" / "x";
    }
    fn shape(node: Node<'_, '_>) -> String {
        let children: Vec<_> = node.children().map(shape).collect();
        format!("{}{children:?}", node.as_str())
    }
    let mut accepted = 0;
    for number in 0..4usize.pow(5) {
        let letter = |place: usize| ['x', 'y', '-', '+'][number >> (2 * place) & 3];
        for length in 1..=5 {
            let alone: String = (0..length).map(letter).collect();
            let Ok(tree) = E::tree(&alone) else { continue };
            let inside = format!("({alone})");
            let outer = E::tree(&inside).unwrap();
            assert_eq!(
                outer.root().children().map(shape).next(),
                Some(shape(tree.root()))
            );
            accepted += 1;
        }
    }
    assert!(accepted > 500);
    assert!(
        matches!(E::parse("(x-x)"), Ok(E::Paren { e, .. }) if matches!(*e, E::Difference { .. }))
    );
}
