//! The search behind the lint `ambiguous`, against the forests of random grammars.

use std::collections::BTreeSet;
use std::ops::Range;

use earley::forest::ForestNode;
use earley::{Forest, Limits};
use earley_compiler::ambiguity::{Extent, Finding, Node, Taken, build_budget, search};
use earley_compiler::print;
use earley_compiler::resolved::Resolved;
use earley_core::forest::assemble;
use earley_core::parser::RawParser;
use earley_tables::{KindId, StartId};
use earley_test_support::bridge;
use earley_test_support::property::{for_dice, for_grammars};
use earley_test_support::reference::operators::Table;
use earley_test_support::reference::{Dice, Expr, Features, Grammar, Reference, Rule, Visibility};
use earley_test_support::share::Share;
use serde_json::Value;

use crate::operators::with_levels;

/// The most readings of one node that brute force compares.
const READINGS: usize = 12;

type Label = (String, Range<usize>);

fn forest<'a>(parser: &'a RawParser, start: StartId, input: &'a [u8]) -> Option<Forest<'a, [u8]>> {
    let raw = parser.forest(start, input, &Limits::new()).ok()?;
    Some(assemble(input, &parser.tables().kinds, raw))
}

fn label(node: &ForestNode<'_, '_, [u8]>) -> Label {
    (node.rule().into(), node.span())
}

/// The children of some of a node's readings, without those that are empty.
fn readings(node: ForestNode<'_, '_, [u8]>) -> impl Iterator<Item = Vec<Label>> {
    node.readings().take(READINGS).map(|reading| {
        let children = reading.children().iter().map(label);
        children.filter(|child| !child.1.is_empty()).collect()
    })
}

/// The children without the white space at their edges, and without those that are nothing else.
fn trimmed(children: &[Label], input: &[u8]) -> Vec<Label> {
    let trim = |(rule, span): &Label| {
        let ink = |at: &usize| !b" \t\r\n".contains(&input[*at]);
        let (first, last) = (span.clone().find(ink)?, span.clone().rfind(ink)?);
        Some((rule.clone(), first..last + 1))
    };
    children.iter().filter_map(trim).collect()
}

fn have_other_spans(one: &[Label], other: &[Label]) -> bool {
    (one.iter().map(|at| &at.1)).ne(other.iter().map(|at| &at.1))
}

/// Whether a child of each overlaps the other, and they are of one rule or neither holds the other.
/// No choice between whole alternatives excuses that.
fn clash(one: &[Label], other: &[Label]) -> bool {
    let holds = |a: &Range<usize>, b: &Range<usize>| a.start <= b.start && b.end <= a.end;
    one.iter().any(|(ours, a)| {
        other.iter().any(|(theirs, b)| {
            let overlaps = a != b && a.start < b.end && b.start < a.end;
            overlaps && (ours == theirs || !holds(a, b) && !holds(b, a))
        })
    })
}

/// What became of the grammars and findings so far.
#[derive(Default)]
struct Tally {
    missed: Share,
    unproved: Share,
    undecided: Share,
}

impl Tally {
    /// Checks all that the search says of a grammar. If one of `inputs` has two readings that are
    /// `at_stake`, it counts whether the search has found any.
    fn check(
        &self,
        rules: &Resolved,
        inputs: impl IntoIterator<Item = Vec<u8>>,
        at_stake: fn(&[Label], &[Label]) -> bool,
    ) -> Result<(), String> {
        let parser = bridge::parser(rules)?;
        let outcome = search(rules, parser.tables(), build_budget(parser.tables()));
        for found in &outcome.findings {
            confirm(&parser, found).map_err(|fault| format!("{fault}: {found:?}"))?;
            self.undecided.count(found.taken == Taken::Unknown);
        }
        let (mut is_ambiguous, mut is_at_stake) = (false, false);
        for input in inputs {
            let Some(forest) = forest(&parser, StartId(0), &input) else {
                continue;
            };
            for node in forest.nodes().filter(ForestNode::is_ambiguous) {
                let all = Vec::from_iter(readings(node));
                let differs = all.iter().any(|other| have_other_spans(&all[0], other));
                // Empty nodes have no text to divide, and a node that only repeats its span has none.
                let covers = |reading: &Vec<Label>| reading.iter().all(|at| at.1 == node.span());
                if differs && !all.iter().all(covers) {
                    is_ambiguous = true;
                    if outcome.extent == Extent::Proved {
                        return Err(format!("it proved too much: {input:?} at {node:?}"));
                    }
                }
                let all = Vec::from_iter(all.iter().map(|reading| trimmed(reading, &input)));
                let all = || all.iter().filter(|_| !node.span().is_empty());
                is_at_stake |= all().any(|one| all().any(|other| at_stake(one, other)));
            }
            if is_at_stake {
                self.missed.count(outcome.findings.is_empty());
                if outcome.findings.is_empty() {
                    let name = |kind: &KindId| format!("r{}", kind.0);
                    println!(
                        "missed {:?} ({:?}) in",
                        String::from_utf8_lossy(&input),
                        outcome.extent
                    );
                    for rule in &rules.rules {
                        println!(
                            "  {} = {} ; {:?}",
                            rule.name,
                            print::alternative(&rule.body, &name),
                            rule.visibility
                        );
                    }
                }
                break;
            }
        }
        if !is_ambiguous && outcome.findings.is_empty() {
            self.unproved.count(outcome.extent != Extent::Proved);
        }
        Ok(())
    }

    fn assert(&self) {
        self.missed
            .assert_at_most(5, "ambiguous grammars that the search missed");
        self.undecided
            .assert_at_most(50, "findings that do not say what `parse` takes");
        self.unproved
            .assert_at_most(60, "grammars that seem sound and were not proved so");
    }
}

/// Whether a saved forest has a node with these children and any empty ones. A node can have
/// endlessly many readings, so they are matched from the right and not listed.
fn has_reading(forest: &Value, node: &Label, children: &[Label]) -> bool {
    let nodes = forest["nodes"].as_array().unwrap();
    let number = |value: &Value| value.as_u64().unwrap() as usize;
    let label = |index: usize| {
        let node = &nodes[index];
        Some((
            node["rule"].as_str()?.to_owned(),
            number(&node["start"])..number(&node["end"]),
        ))
    };
    let alike = (0..nodes.len()).filter(|&index| label(index).as_ref() == Some(node));
    let mut pending = Vec::from_iter(alike.map(|index| (index, children.len())));
    let mut seen = BTreeSet::new();
    while let Some((index, count)) = pending.pop() {
        'readings: for reading in nodes[index]["readings"].as_array().unwrap() {
            let mut left = count;
            for part in reading.as_array().unwrap().iter().rev().map(number) {
                match label(part) {
                    Some(child) if child.1.is_empty() => continue,
                    Some(child) if children[..left].last() == Some(&child) => left -= 1,
                    Some(_) => continue 'readings,
                    None => {
                        pending.extend(seen.insert((part, left)).then_some((part, left)));
                        continue 'readings;
                    }
                }
            }
            if left == 0 {
                return true;
            }
        }
    }
    false
}

/// Checks that the forest has both readings, and that `parse` does as the finding says.
fn confirm(parser: &RawParser, found: &Finding) -> Result<(), String> {
    let forest = forest(parser, found.start, &found.input).ok_or("its input is rejected")?;
    let named = |node: Node| -> Label {
        (
            parser.tables().kinds[node.kind.index()].to_string(),
            node.span(),
        )
    };
    let ours = named(found.readings[0].node());
    let claimed =
        (found.readings.each_ref()).map(|at| Vec::from_iter(at.children().into_iter().map(named)));
    if claimed[0] == claimed[1] || found.readings[0].node() != found.readings[1].node() {
        return Err("its readings are not two of one node".into());
    }
    let saved = serde_json::to_value(&forest).unwrap();
    for children in &claimed {
        if !has_reading(&saved, &ours, children) {
            return Err(format!("the forest has no {children:?}"));
        }
    }
    let derivation = parser
        .derive(found.start, &found.input, &Limits::new())
        .unwrap();
    let tree =
        earley_core::tree::assemble(&found.input[..], &parser.tables().kinds, derivation.nodes);
    let (mut pending, mut taken) = (vec![tree.root()], BTreeSet::new());
    while let Some(node) = pending.pop() {
        pending.extend(node.children());
        let children = node.children().map(|at| (at.rule().to_owned(), at.span()));
        let children = Vec::from_iter(children.filter(|child| !child.1.is_empty()));
        if (node.rule().to_owned(), node.span()) == ours {
            taken.extend(claimed.iter().position(|reading| *reading == children));
        }
    }
    match found.taken {
        Taken::First if !taken.contains(&0) => Err(format!("`parse` takes {tree:?}")),
        Taken::Neither if !taken.is_empty() => Err(format!("`parse` takes one: {tree:?}")),
        _ => Ok(()),
    }
}

fn features(dice: &mut Dice<'_>) -> Features {
    // Only the user's function knows what a matcher matches, so the search writes none.
    Features {
        matchers: false,
        ..Features::random(dice)
    }
}

fn inputs(grammar: &Grammar, dice: &mut Dice<'_>) -> Vec<Vec<u8>> {
    let reference = Reference::new(grammar, 0);
    let mut inputs = reference.short_inputs(120);
    inputs.extend((0..24).map(|index| reference.sentence(dice, 3 + index / 3)));
    inputs.retain(|input| grammar.bytes || str::from_utf8(input).is_ok());
    inputs
}

#[test]
fn readings_that_clash_are_found() {
    let tally = Tally::default();
    for_grammars(200, features, |grammar, dice| {
        tally.check(
            &bridge::resolved(grammar, &[0]),
            inputs(grammar, dice),
            clash,
        )
    });
    tally.assert();
}

/// Gives each choice and each of its alternatives a rule. Alternatives that match the same text
/// whole then make children of the same span, and any other difference in the spans is a cause.
fn name_alternatives(grammar: &Grammar) -> Grammar {
    fn hoist(expr: &mut Expr, rules: &mut Vec<Rule>) {
        let add = |body, rules: &mut Vec<Rule>| {
            rules.push(Rule::new(body, Visibility::Node));
            Expr::Rule(rules.len() - 1)
        };
        match expr {
            Expr::Alt(parts) => {
                for part in parts.iter_mut() {
                    hoist(part, rules);
                    *part = add(part.clone(), rules);
                }
                *expr = add(expr.clone(), rules);
            }
            Expr::Seq(parts) => parts.iter_mut().for_each(|part| hoist(part, rules)),
            Expr::Repeat(.., body) | Expr::List(.., body) | Expr::Tag(_, body) => {
                hoist(body, rules)
            }
            _ => {}
        }
    }
    let mut named = grammar.clone();
    for (index, rule) in grammar.rules.iter().enumerate() {
        if rule.visibility == Visibility::Node && grammar.skip != Some(index) {
            let mut body = rule.body.clone();
            hoist(&mut body, &mut named.rules);
            named.rules[index].body = body;
        }
    }
    named
}

#[test]
fn every_other_division_is_found() {
    let tally = Tally::default();
    for_grammars(200, features, |grammar, dice| {
        let rules = bridge::resolved(&name_alternatives(grammar), &[0]);
        tally.check(&rules, inputs(grammar, dice), have_other_spans)
    });
    tally.assert();
}

#[test]
fn precedence_leaves_only_what_has_no_level() {
    let tally = Tally::default();
    for_dice(40, |dice| {
        let table = Table::random(dice);
        let rules = with_levels(&table, "");
        let parser = bridge::parser(&rules)?;
        let outcome = search(&rules, parser.tables(), build_budget(parser.tables()));
        assert!(outcome.findings.is_empty(), "{table:?}: {outcome:?}");
        let others = dice.pick(&[" / r0 r0", " / r0 \"?\" r0", " / \"?\" r0 [\":\" r0]"]);
        let inputs = ["nnn", "n?n?n", "??n:n"].map(Vec::from);
        tally.check(&with_levels(&table, others), inputs, clash)
    });
    tally
        .missed
        .assert_at_most(10, "ambiguous grammars that the search missed");
}

/// Rules over tokens that overlap: strings that begin one another, keywords, and a comment.
fn language(dice: &mut Dice<'_>, words: &[&str]) -> String {
    let count = 1 + dice.below(4);
    let part = |dice: &mut Dice<'_>| {
        let atom = match dice.below(5) {
            0 | 1 => format!("r{}", dice.below(count)),
            _ => dice.pick(words).into(),
        };
        match dice.below(6) {
            0 => format!("*{atom}"),
            1 => format!("[{atom}]"),
            _ => atom,
        }
    };
    let mut abnf = String::new();
    for rule in 0..count {
        let alternative =
            |dice: &mut Dice<'_>| Vec::from_iter((0..=dice.below(3)).map(|_| part(dice))).join(" ");
        let alternatives = Vec::from_iter((0..=dice.below(3)).map(|_| alternative(dice)));
        abnf += &format!(
            "r{rule} = {} / {}\n",
            alternatives.join(" / "),
            dice.pick(words)
        );
    }
    abnf + "name = 1*%x61-62\nnumber = 1*\"1\"\nblock = NEWLINE INDENT r0 NEWLINE DEDENT\n\
            blank = SP / \"--\" *%x20-7E\n"
}

#[test]
fn witnesses_lex_as_they_are_meant() {
    let tally = Tally::default();
    for_dice(150, |dice| {
        let is_indented = dice.one_in(4);
        let all = [
            "name", "number", "%s\"a\"", "%s\"ab\"", "\"-\"", "\"->\"", "\">\"", "\">>\"", "\"(\"",
        ];
        let mut words = Vec::from_iter((0..3).map(|_| dice.pick(&all)));
        words.extend(is_indented.then_some("block"));
        let mut builder = earley::Grammar::builder()
            .abnf(&language(dice, &words))
            .word("name");
        builder = builder.text(["number"]);
        if !dice.one_in(5) {
            builder = builder.skip("blank");
        }
        if is_indented {
            builder = builder.indent();
        }
        if dice.one_in(4) {
            builder = builder.tight([format!("r{}", dice.below(2))]);
        }
        let Ok(grammar) = builder.build() else {
            return Ok(());
        };
        let text = |word: &str| match word {
            "name" => "b".to_owned(),
            "number" => "1".into(),
            "block" => "\n ".into(),
            quoted => quoted.trim_start_matches("%s").trim_matches('"').into(),
        };
        let sentence = |index: usize| {
            let token = |_| text(dice.pick(&words)) + dice.pick(&[" ", " ", ""]);
            String::from_iter((0..=index / 20).map(token))
                .trim_end()
                .into()
        };
        tally.check(
            &grammar.__resolution().grammar,
            Vec::from_iter((0..120).map(sentence)),
            clash,
        )
    });
    tally.assert();
}
