//! Typed trees have the nodes of untyped ones, on random grammars and on published ones.

mod printed;

use std::collections::BTreeMap;
use std::fmt::Write;

use earley_test_support::reference::{Dice, Features, Grammar, Reference, Visibility};
use earley_test_support::{agree, corpus};

use crate::scratch::Crate;

/// The program's own part. For each line of input it prints both trees, or two empty lines.
const MAIN: &str = r#"
fn main() {
    for line in std::io::stdin().lines().map(Result::unwrap) {
        let mut numbers = line.split(' ').map(|number| number.parse::<usize>().unwrap());
        let entry = ENTRIES[numbers.next().unwrap()];
        let (typed, untyped) = entry(&numbers.map(|byte| byte as u8).collect::<Vec<_>>());
        println!("{}\n{}", typed.unwrap_or_default(), untyped.unwrap_or_default());
    }
}
type Entry = fn(&[u8]) -> (Option<String>, Option<String>);
fn show(value: impl std::fmt::Debug) -> String {
    format!("{value:?}")
}
"#;

/// A program with many grammars, and the inputs to give them.
#[derive(Default)]
struct Program {
    modules: String,
    entries: Vec<String>,
    inputs: String,
}

/// How an entry point makes its typed result.
#[derive(Clone, Copy, PartialEq)]
enum Flavour {
    Plain,
    Labelled,
    Kept,
    /// A later tree of the forest.
    Forest,
    /// Every rule has an action, which logs its node.
    Actions,
    /// The same over a lexer's tokens, one for each byte.
    Tokens,
}

impl Program {
    fn module(&mut self, name: &str, grammar: &str) {
        writeln!(
            self.modules,
            "mod {name} {{ earley::grammar! {{\n{grammar}}} }}"
        )
        .unwrap();
    }

    fn entry(&mut self, path: &str, bytes: bool, flavour: Flavour) {
        let input = match flavour {
            Flavour::Tokens => "lex(input)",
            _ if bytes => "input",
            _ => "str::from_utf8(input).unwrap()",
        };
        let typed = match flavour {
            Flavour::Actions | Flavour::Tokens => format!(
                "{{ let mut log = vec![]; {path}::parse_with({input}, &mut log).ok().map(|()| log.join(\" \")) }}"
            ),
            Flavour::Forest => {
                let last = format!(
                    "{path}::forest({input}).ok().map(|forest| show(forest.TREES.take(5).last().unwrap()))"
                );
                let [typed, untyped] = ["parses().map(Result::unwrap)", "trees()"]
                    .map(|trees| last.replace("TREES", trees));
                return self.entries.push(format!("|input| ({typed}, {untyped})"));
            }
            _ => format!("{path}::parse({input}).ok().map(show)"),
        };
        self.entries.push(format!(
            "|input| ({typed}, {path}::tree({input}).ok().map(show))"
        ));
    }

    /// Gives `input` to the latest entry point.
    fn feed(&mut self, input: &[u8]) {
        let bytes: String = input.iter().map(|byte| format!(" {byte}")).collect();
        writeln!(self.inputs, "{}{bytes}", self.entries.len() - 1).unwrap();
    }

    /// The typed and the untyped tree of each input.
    fn run(&self, name: &str) -> Vec<(String, String)> {
        let (package, entries) = (Crate::new(name), self.entries.join(",\n"));
        let source = format!(
            "{}const ENTRIES: &[Entry] = &[{entries}];{MAIN}{}",
            self.modules,
            lexer()
        );
        package.write("src/main.rs", &format!("#![deny(warnings)]\n{source}"));
        let output = package.run(&self.inputs);
        let lines: Vec<_> = output.lines().collect();
        assert_eq!(lines.len(), 2 * self.inputs.lines().count());
        lines
            .chunks(2)
            .map(|pair| (pair[0].into(), pair[1].into()))
            .collect()
    }
}

#[test]
fn on_random_grammars() {
    let count = std::env::var("EARLEY_TYPED_GRAMMARS").map_or(240, |count| count.parse().unwrap());
    let (mut program, mut trials) = (Program::default(), Vec::new());
    // The last of them are compact, which the reference knows nothing of.
    for seed in 0..count + count / 4 {
        let dice = &mut Dice::seeded(seed);
        let mut features = Features::random(dice);
        (features.matchers, features.tape) = (false, false);
        // A random skip rule is made of characters.
        features.skip &= !features.tokens;
        let mut grammar = Grammar::random(dice, features);
        for rule in grammar
            .rules
            .iter_mut()
            .filter(|rule| rule.visibility == Visibility::Dropped)
        {
            rule.visibility = Visibility::Node;
        }
        let reference = Reference::new(&grammar, 0);
        let inputs = agree::inputs(&reference, dice);
        if grammar.rules[0].visibility == Visibility::Hidden
            || !inputs.iter().any(|input| reference.parse(input).accepted())
        {
            continue;
        }
        let flavour = dice.pick(&[
            Flavour::Plain,
            Flavour::Labelled,
            Flavour::Kept,
            Flavour::Forest,
            Flavour::Actions,
        ]);
        let (flavour, text) = match features.tokens {
            true => (
                Flavour::Tokens,
                over_tokens(&source(&grammar, Flavour::Actions, dice)),
            ),
            false => (flavour, source(&grammar, flavour, dice)),
        };
        // Owned trees print as borrowed ones do, and visitors must compile for any shapes.
        let text = match flavour != Flavour::Tokens && seed % 4 == 0 {
            true => format!("#![owned] #![visit]\n{text}"),
            false => text,
        };
        let is_compact = seed >= count;
        let text = format!(
            "{}{text}",
            if is_compact {
                "#![compact] #![allow(ambiguous)] "
            } else {
                ""
            }
        );
        program.module(&format!("g{seed}"), &text);
        program.entry(&format!("g{seed}::R0"), grammar.bytes, flavour);
        for input in inputs
            .iter()
            .filter(|input| grammar.bytes || str::from_utf8(input).is_ok())
        {
            program.feed(input);
            let parse = reference.parse(input);
            // `keep` and `compact` change which nodes there are, and so does a label on the left
            // of `except`.
            let is_comparable = !matches!(flavour, Flavour::Kept | Flavour::Forest)
                && !is_compact
                && (flavour == Flavour::Plain || !features.except);
            let first = parse
                .first()
                .filter(|_| is_comparable)
                .map(|first| format!("{:?}", first.tree));
            trials.push((
                format!("{text}on \"{}\"", input.escape_ascii()),
                flavour,
                parse.accepted(),
                first,
                grammar.skip.map(|_| own_text(input)),
            ));
        }
    }
    assert!(trials.iter().filter(|trial| trial.2).count() as u64 > 3 * count);
    for ((typed, untyped), (context, flavour, accepted, first, own)) in
        program.run("random").iter().zip(trials)
    {
        assert_eq!(
            (!typed.is_empty(), !untyped.is_empty()),
            (accepted, accepted),
            "{context}"
        );
        assert_eq!(untyped, first.as_ref().unwrap_or(untyped), "{context}");
        match flavour {
            _ if !accepted => {}
            Flavour::Actions | Flavour::Tokens => {
                let mut wanted = printed::postorder(untyped);
                if let (Some(own), Some(root)) = (own, wanted.rfind(' ')) {
                    wanted.replace_range(root.., &format!(" {own:?}"));
                }
                assert_eq!(*typed, wanted, "{context}")
            }
            _ => printed::assert_same_nodes(typed, untyped, &context),
        }
    }
}

/// The input without what a random skip rule takes at its ends, as the root's action sees it.
fn own_text(input: &[u8]) -> std::ops::Range<usize> {
    let is_own = |byte: &u8| !b" #!".contains(byte);
    let start = input.iter().position(is_own).unwrap_or(input.len());
    start
        ..input
            .iter()
            .rposition(is_own)
            .map_or(start, |last| last + 1)
}

/// The grammar in the token notation.
fn source(grammar: &Grammar, flavour: Flavour, dice: &mut Dice<'_>) -> String {
    let mut text =
        "#![lenient] #![allow(unused_rule, matches_nothing, cycle, empty_repetition)]\n".to_owned();
    let kept = dice.below(grammar.rules.len());
    match flavour {
        Flavour::Kept
            if grammar.rules[kept].visibility != Visibility::Hidden
                && grammar.skip != Some(kept) =>
        {
            text += &format!("#![keep(r{kept})]\n");
        }
        Flavour::Actions => text += "#![state(log: Vec<String>)]\n",
        _ => {}
    }
    let written = format!("{grammar:?}");
    for line in written.lines() {
        text += &match (line.split_once(" = "), flavour) {
            (Some((head, _)), _)
                if head.contains("#[hide]")
                    || grammar
                        .skip
                        .is_some_and(|skip| head.ends_with(&format!("r{skip}"))) =>
            {
                line.into()
            }
            (Some(_), Flavour::Labelled | Flavour::Forest)
                if !line.contains("#[text]") && !line.contains("except") =>
            {
                labelled(line, dice)
            }
            (Some((head, body)), Flavour::Actions) => {
                let (name, body) = (
                    head.trim_start_matches("#[text] "),
                    body.trim_end_matches(';'),
                );
                format!(
                    "{head} -> () = \"\" {body} => {{ log.push(format!(\"{name} {{:?}}\", span.range())) }};"
                )
            }
            _ => line.into(),
        };
        text.push('\n');
    }
    text
}

/// Turns a grammar with actions into one over `Token`. Every other token has a payload.
fn over_tokens(grammar: &str) -> String {
    let (mut table, mut text) = (
        String::new(),
        grammar
            .replace("#![bytes]", "")
            .replace("span.range()", "span"),
    );
    for code in tokens() {
        let payload = if code % 2 == 0 && !grammar.contains("except") {
            "(u8)"
        } else {
            ""
        };
        write!(table, "t{code} = crate::Token::T{code}{payload}, ").unwrap();
        text = text.replace(
            &format!("<token {}>", char::from(code)),
            &format!("t{code}"),
        );
        for last in code..=code + 2 {
            let class: Vec<_> = (code..=last).map(|code| format!("t{code}")).collect();
            text = text.replace(
                &format!("!{code:#X}..={last:#X}"),
                &format!("!({})", class.join(" / ")),
            );
        }
    }
    format!("#![tokens(crate::Token {{ {table} }})]\n{text}")
}

/// The bytes that random grammars use as tokens.
fn tokens() -> impl Iterator<Item = u8> {
    b'a'..=b'k'
}

/// The token type and its lexer.
fn lexer() -> String {
    let variants: String = tokens().map(|code| format!("T{code}(u8), ")).collect();
    let arms: String = tokens()
        .map(|code| format!("{code} => Token::T{code}(byte), "))
        .collect();
    format!(
        "#[allow(dead_code)] enum Token {{ {variants} Other }}
        #[allow(dead_code)] fn lex(input: &[u8]) -> Vec<(Token, std::ops::Range<usize>)> {{
            let token = |byte| match byte {{ {arms} _ => Token::Other }};
            (0..).zip(input).map(|(at, &byte)| (token(byte), at..at + 1)).collect()
        }}"
    )
}

/// Puts labels on some of the elements of a rule.
fn labelled(line: &str, dice: &mut Dice<'_>) -> String {
    let mut text = String::new();
    for (at, c) in line.char_indices() {
        let follows_count = text
            .trim_end()
            .rsplit([' ', '(', '['])
            .next()
            .is_some_and(|word| word.contains('*') && word.ends_with(|c: char| c.is_ascii_digit()));
        let starts_element =
            "([r\"".contains(c) && text.ends_with([' ', '(', '[']) && !text.ends_with("%s ");
        if starts_element
            && text.matches('"').count().is_multiple_of(2)
            && !follows_count
            && dice.one_in(3)
        {
            write!(text, "l{at}:").unwrap();
        }
        text.push(c);
    }
    text
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn on_published_grammars() {
    let mut groups: BTreeMap<_, BTreeMap<_, Vec<_>>> = BTreeMap::new();
    for case in corpus::files("cases")
        .iter()
        .flat_map(corpus::cases)
        .filter(|case| case.accept)
    {
        let rules = groups
            .entry((case.grammars.clone(), case.bytes))
            .or_default();
        rules.entry(case.rule.clone()).or_default().push(case);
    }
    let (mut program, mut names) = (Program::default(), Vec::new());
    let both_ways = (groups.iter())
        .flat_map(|group| [(group, ""), (group, "#![compact] #![allow(ambiguous)]")]);
    for (index, (((files, bytes), rules), compact)) in both_ways.enumerate() {
        let includes = files
            .iter()
            .map(|file| format!("#![include = \"$EARLEY_CORPUS/grammars/{file}\"]\n"));
        let starts = rules.keys().cloned().collect::<Vec<_>>().join(", ");
        let unit = if *bytes { "#![bytes]" } else { "" };
        program.module(
            &format!("g{index}"),
            &format!(
                "{}#![lenient] #![start({starts})] {unit} {compact}\n",
                includes.collect::<String>()
            ),
        );
        for (rule, cases) in rules {
            program.entry(
                &format!("g{index}::{}", type_name(rule)),
                *bytes,
                Flavour::Plain,
            );
            cases.iter().for_each(|case| program.feed(&case.input));
            names.extend(cases.iter().map(|case| &case.name));
        }
    }
    for ((typed, untyped), name) in program.run("published").iter().zip(names) {
        assert!(
            !typed.is_empty() && !untyped.is_empty(),
            "{name} is rejected"
        );
        printed::assert_same_nodes(typed, untyped, name);
    }
}

fn type_name(rule: &str) -> String {
    let word = |word: &str| word[..1].to_uppercase() + &word[1..].to_lowercase();
    rule.replace("address", "-address")
        .split('-')
        .filter(|word| !word.is_empty())
        .map(word)
        .collect()
}
