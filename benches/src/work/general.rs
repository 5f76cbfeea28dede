//! Beside another Earley parser, on grammars that need a general one, and for forests.

use super::gearley::Gearley;
use super::{JSON_FILES, json_file};
use crate::bnf::Rules;
use crate::measure::Figures;
use crate::suite::Bound::AtLeast;
use crate::suite::{Job, Suite, ok};

const ARITHMETIC: &str = r#"
sum     = sum "+" product / sum "-" product / product
product = product "*" factor / product "/" factor / factor
factor  = "(" sum ")" / number
number  = 1*%x30-39
"#;
const CATALAN: &str = "S = S S / %x62";
const JSON: &str = include_str!("../../grammars/json.abnf");

pub fn add(suite: &mut Suite) {
    let input = "general/arithmetic";
    on(
        suite,
        input,
        ARITHMETIC,
        &["recognize", "tree", "forest", "gearley-forest"],
        arithmetic,
    );
    let ours = (format!("{input}/tree"), Figures::cold_rate as _);
    let peer = (format!("{input}/gearley-forest"), Figures::warm_rate as _);
    let label = format!("{input}: cold speed of tree ÷ gearley-forest");
    suite.target(label, [ours, peer], AtLeast(2.0));

    let input = "general/catalan";
    let parsers = ["recognize", "forest", "gearley-recognize", "gearley-forest"];
    on(suite, input, CATALAN, &parsers, || vec![b'b'; 400]);
    suite.speed(input, "recognize", "gearley-recognize", AtLeast(15.0));
    suite.speed(input, "forest", "gearley-forest", AtLeast(2.0));

    let input = "general/catalan-300";
    on(suite, input, CATALAN, &["forest", "gearley-forest"], || {
        vec![b'b'; 300]
    });
    suite.speed(input, "forest", "gearley-forest", AtLeast(2.0));

    for file in JSON_FILES {
        let input = &format!("general/{file}");
        on(
            suite,
            input,
            JSON,
            &["forest", "gearley-forest"],
            move || json_file(file).into(),
        );
        suite.speed(input, "forest", "gearley-forest", AtLeast(2.0));
    }
}

fn on(
    suite: &mut Suite,
    input: &str,
    abnf: &'static str,
    parsers: &[&'static str],
    make: impl Fn() -> Vec<u8> + Copy + 'static,
) {
    for &parser in parsers {
        suite.add(format!("{input}/{parser}"), move || {
            let ours = earley::Grammar::builder().abnf(abnf).bytes().build();
            let ours = ours.expect("the grammar is valid");
            let peer = Gearley::new(&Rules::of(&ours));
            Job::on(make(), move |input| match parser {
                "recognize" => ok(ours.recognize(input)),
                "tree" => ok(ours.tree(input)),
                "forest" => ok(ours.forest(input)),
                "gearley-recognize" => peer.recognize(input),
                "gearley-forest" => peer.forest(input),
                _ => unreachable!("no parser is named {parser}"),
            })
        });
    }
}

/// A megabyte whose depth of nesting wanders at random, mostly between 0 and 50.
fn arithmetic() -> Vec<u8> {
    let mut rng = fastrand::Rng::with_seed(1);
    let (mut text, mut depth) = (Vec::new(), 0);
    loop {
        while rng.u8(..100) < 25 {
            text.push(b'(');
            depth += 1;
        }
        text.extend(rng.u32(..1000).to_string().bytes());
        while depth > 0 && (text.len() >= 1_000_000 || rng.u8(..100) < 26) {
            text.push(b')');
            depth -= 1;
        }
        if text.len() >= 1_000_000 && depth == 0 {
            return text;
        }
        text.push(b"+-*/"[rng.usize(..4)]);
    }
}
