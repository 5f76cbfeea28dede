//! JSON: to trees by RFC 8259's grammar, unedited, and to owned values by actions.

use super::json_peg::rust_peg;
use super::json_values::{Json, agree};
use super::{JSON_FILES, json_file};
use crate::measure::Figures;
use crate::suite::Bound::{self, AtLeast, AtMost};
use crate::suite::{Job, Read, Suite, ok};
use pest::Parser as _;
use rfc8259::JsonText;
use serde_json::Value;

mod rfc8259 {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/grammars/rfc8259.abnf"]
        #![keep(string, number, true, false, null)]
    }
}

mod compact {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/grammars/rfc8259.abnf"]
        #![compact]
    }
}

/// What a first draft gives: a node for every rule, down to single characters.
mod without_keep {
    earley::grammar! { #![include = "$EARLEY_CORPUS/grammars/rfc8259.abnf"] }
}

#[derive(pest_derive::Parser)]
#[grammar = "grammars/json.pest"]
struct Pest;

type Parser = (&'static str, fn(&str) -> bool);

const RECOGNIZE: Parser = ("recognize", |text| ok(JsonText::recognize(text)));
const TREE: Parser = ("tree", |text| ok(JsonText::tree(text)));
const PARSE: Parser = ("parse", |text| ok(JsonText::parse(text)));
const COMPACT: Parser = ("parse-compact", |text| ok(compact::JsonText::parse(text)));
const NO_KEEP: Parser = ("parse-no-keep", |text| {
    ok(without_keep::JsonText::parse(text))
});
const PEST: Parser = ("pest", |text| ok(Pest::parse(Rule::json, text)));
const RUST_PEG: Parser = ("rust-peg", |text| ok(rust_peg::tree(text)));
const VALIDATE: Parser = ("serde_json-validate", |text| {
    ok(serde_json::from_str::<serde::de::IgnoredAny>(text))
});

const HEAP: Read = |figures| figures.heap;

type Reader = (&'static str, fn(&str) -> Option<Value>);

/// These all give the same value.
const READERS: [Reader; 3] = [
    ("values", |text| Json::parse(text).ok()),
    ("rust-peg-values", |text| rust_peg::values(text).ok()),
    ("serde_json-value", |text| serde_json::from_str(text).ok()),
];

pub fn add(suite: &mut Suite) {
    JSON_FILES.into_iter().for_each(|file| files(suite, file));
    nested(suite);
    tenfold(suite);
    threads(suite);
}

fn on(
    suite: &mut Suite,
    input: &str,
    parsers: &[Parser],
    make: impl Fn() -> String + Copy + 'static,
) {
    for &(name, parser) in parsers {
        suite.add(format!("{input}/{name}"), move || {
            Job::on(make(), move |text| parser(text))
        });
    }
}

fn files(suite: &mut Suite, file: &'static str) {
    let input = &format!("json/{file}");
    let parsers = [
        RECOGNIZE, TREE, PARSE, COMPACT, NO_KEEP, PEST, RUST_PEG, VALIDATE,
    ];
    on(suite, input, &parsers, move || json_file(file));
    for (name, read) in READERS {
        suite.add(format!("{input}/{name}"), move || {
            let job = Job::on(json_file(file), move |text| ok(read(text).ok_or(())));
            job.checked_by(move || {
                let text = json_file(file);
                let values = read(&text).zip(serde_json::from_str(&text).ok());
                values.is_some_and(|(found, expected)| agree(&found, &expected))
            })
        });
    }
    unseen(suite, file);
    suite.speed(input, "recognize", "pest", AtLeast(7.0));
    suite.speed(input, "recognize", "serde_json-validate", AtLeast(0.7));
    suite.speed(input, "tree", "pest", AtLeast(3.0));
    suite.speed(input, "parse", "pest", AtLeast(2.0));
    suite.speed(input, "parse-compact", "pest", AtLeast(2.0));
    suite.speed(input, "parse", "rust-peg", AtLeast(1.2));
    suite.speed(input, "parse-no-keep", "pest", Bound::None);
    suite.speed(input, "values", "serde_json-value", AtLeast(1.0));
    suite.speed(input, "values", "rust-peg-values", Bound::None);
    for (name, _) in [RECOGNIZE, TREE, PARSE] {
        let work = format!("{input}/{name}");
        let label = format!("{work}: cold time ÷ warm");
        suite.target(
            label,
            [(work.clone(), |f| f.cold), (work, |f| f.warm)],
            AtMost(2.0),
        );
    }
    let heaps = [PARSE, RUST_PEG].map(|(name, _)| (format!("{input}/{name}"), HEAP));
    suite.target(
        format!("{input}: peak heap of parse ÷ rust-peg"),
        heaps,
        AtMost(1.3),
    );
    let work = format!("{input}/tree");
    let label = format!("{work}: heap bytes per input byte");
    suite.target(
        label,
        [(work.clone(), |f| f.heap), (work, |f| f.bytes)],
        AtMost(8.0),
    );
}

/// Each parser meets a file for the first time, once it has parsed the other two. The peers get the
/// same, since that also warms the allocator and the processor's caches.
fn unseen(suite: &mut Suite, file: &'static str) {
    let input = format!("json/{file}-unseen");
    for (name, parser) in [RECOGNIZE, PARSE, PEST, RUST_PEG] {
        suite.add(format!("{input}/{name}"), move || {
            let text = json_file(file);
            for other in JSON_FILES.into_iter().filter(|&other| other != file) {
                assert!(parser(&json_file(other)));
            }
            Job::on(text, move |text| parser(text))
        });
    }
    suite.first_speed(&input, "parse", "pest", Bound::None);
}

fn nested(suite: &mut Suite) {
    let arrays = || "[".repeat(200_000) + &"]".repeat(200_000);
    on(suite, "json/nested", &[RECOGNIZE, TREE], arrays);
    for (name, share) in [("recognize", 1.0), ("tree", 0.333)] {
        let label = format!("json/nested/{name}: cold speed ÷ min(10 MB/s, pest ÷ 6)");
        let ours = (format!("json/nested/{name}"), Figures::cold_rate as _);
        let floor = |pest: &Figures| (pest.warm_rate() / 6.0).min(10.0);
        suite.target(
            label,
            [ours, ("json/twitter/pest".into(), floor)],
            AtLeast(share),
        );
    }
}

fn tenfold(suite: &mut Suite) {
    let ten = || format!("[{}]", vec![json_file("twitter"); 10].join(","));
    on(suite, "json/tenfold", &[RECOGNIZE, TREE, PARSE], ten);
    let spaces = |count| move || format!("[{}1]", " ".repeat(count));
    on(
        suite,
        "json/spaces-100k",
        &[RECOGNIZE, PARSE],
        spaces(100_000),
    );
    on(
        suite,
        "json/spaces-1m",
        &[RECOGNIZE, PARSE],
        spaces(1_000_000),
    );
    for (inputs, parsers) in [
        (["twitter", "tenfold"], &[RECOGNIZE, TREE, PARSE][..]),
        (["spaces-100k", "spaces-1m"], &[RECOGNIZE, PARSE]),
    ] {
        for (name, _) in parsers {
            let [small, large] = inputs.map(|input| format!("json/{input}/{name}"));
            suite.growth("time", [&small, &large], |f| f.warm, AtMost(12.0));
            suite.growth("heap", [&small, &large], |f| f.heap, AtMost(12.0));
        }
    }
}

fn threads(suite: &mut Suite) {
    const CALLS: usize = 20;
    for (name, parser) in [RECOGNIZE, PARSE] {
        for threads in [1, 2] {
            suite.add(format!("json/threads/{name}-{threads}"), move || {
                let text = json_file("twitter");
                Job::new(threads * CALLS * text.len(), move || {
                    let calls = || assert!((0..CALLS).all(|_| parser(&text)));
                    std::thread::scope(|scope| (0..threads).for_each(|_| drop(scope.spawn(calls))));
                })
            });
        }
        suite.speed(
            "json/threads",
            &format!("{name}-2"),
            &format!("{name}-1"),
            AtLeast(1.8),
        );
    }
}
