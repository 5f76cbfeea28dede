//! RFC 8259, unedited.

use super::{JSON_FILES, json_file};
use crate::measure::Figures;
use crate::suite::Bound::{self, AtLeast, AtMost};
use crate::suite::{Job, Suite, ok};
use pest::Parser as _;
use rfc8259::JsonText;

mod rfc8259 {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/grammars/rfc8259.abnf"]
        #![keep(string, number, true, false, null)]
    }
}

#[derive(pest_derive::Parser)]
#[grammar = "grammars/json.pest"]
struct Pest;

#[allow(dead_code, reason = "it is only built and dropped")]
pub enum Value<'a> {
    Word(&'a str),
    Number(&'a str),
    String(&'a str),
    Array(Vec<Value<'a>>),
    Object(Vec<(&'a str, Value<'a>)>),
}

peg::parser! {
    grammar rust_peg() for str {
        pub rule json() -> Value<'input> = _ v:value() { v }
        rule _ = [' ' | '\n' | '\t' | '\r']*
        rule value() -> Value<'input> = v:bare() _ { v }
        rule bare() -> Value<'input>
            = s:string() { Value::String(s) }
            / n:$(number()) { Value::Number(n) }
            / "{" _ m:member() ** ("," _) "}" { Value::Object(m) }
            / "[" _ v:value() ** ("," _) "]" { Value::Array(v) }
            / w:$("true" / "false" / "null") { Value::Word(w) }
        rule member() -> (&'input str, Value<'input>) = k:string() _ ":" _ v:value() { (k, v) }
        rule string() -> &'input str = $("\"" ([^ '"' | '\\' | '\0'..='\x1F'] / "\\" escape())* "\"")
        rule escape()
            = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
            / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
        rule number()
            = "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)?
              (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?
    }
}

type Parser = (&'static str, fn(&str) -> bool);

const RECOGNIZE: Parser = ("recognize", |text| ok(JsonText::recognize(text)));
const TREE: Parser = ("tree", |text| ok(JsonText::tree(text)));
const PARSE: Parser = ("parse", |text| ok(JsonText::parse(text)));
const PEERS: [Parser; 4] = [
    ("pest", |text| ok(Pest::parse(Rule::json, text))),
    ("rust-peg", |text| ok(rust_peg::json(text))),
    ("serde_json-validate", |text| {
        ok(serde_json::from_str::<serde::de::IgnoredAny>(text))
    }),
    ("serde_json-value", |text| {
        ok(serde_json::from_str::<serde_json::Value>(text))
    }),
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
    on(suite, input, &[RECOGNIZE, TREE, PARSE], move || {
        json_file(file)
    });
    on(suite, input, &PEERS, move || json_file(file));
    let half = if file == "canada" {
        Bound::None
    } else {
        AtLeast(0.5)
    };
    suite.speed(input, "recognize", "pest", AtLeast(7.0));
    suite.speed(input, "recognize", "serde_json-validate", half);
    suite.speed(input, "tree", "pest", AtLeast(3.0));
    suite.speed(input, "parse", "pest", AtLeast(2.0));
    suite.speed(input, "parse", "rust-peg", Bound::None);
    suite.speed(input, "parse", "serde_json-value", Bound::None);
    for (name, _) in [RECOGNIZE, TREE, PARSE] {
        let work = format!("{input}/{name}");
        let label = format!("{work}: cold time ÷ warm");
        suite.target(
            label,
            [(work.clone(), |f| f.cold), (work, |f| f.warm)],
            AtMost(2.0),
        );
    }
    let work = format!("{input}/tree");
    let label = format!("{work}: heap bytes per input byte");
    suite.target(
        label,
        [(work.clone(), |f| f.heap), (work, |f| f.bytes)],
        AtMost(8.0),
    );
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
