//! Table 1 of Jim and Mandelbaum, beside the cached engine.

use earley::Grammar;

use super::{corpus, ocaml};
use crate::bnf::Rules;
use crate::plain::Construction;
use crate::suite::Bound::{self, AtLeast};
use crate::suite::{Job, Suite, ok};

pub struct Workload {
    pub grammar: Grammar<[u8]>,
    pub inputs: Vec<Vec<u8>>,
    /// The size of the inputs before any lexing.
    pub bytes: usize,
}

impl Workload {
    fn job(self, accepts: impl Fn(&Grammar<[u8]>, &[u8]) -> bool + 'static) -> Job {
        Job::new(self.bytes, move || {
            for (index, input) in self.inputs.iter().enumerate() {
                assert!(
                    accepts(&self.grammar, input),
                    "input {index} was not accepted"
                );
            }
        })
    }
}

fn imap() -> Workload {
    let grammar = Grammar::builder()
        .include(corpus("grammars/rfc3501.abnf"))
        .include(corpus("grammars/supplements/rfc3501-prose.abnf"))
        .abnf("trace = 1*response")
        .start(["trace"]);
    let trace = super::input("imap/small.imap").repeat(100);
    Workload {
        grammar: grammar.bytes().build().expect("the grammar is valid"),
        bytes: trace.len(),
        inputs: vec![trace],
    }
}

pub fn add(suite: &mut Suite) {
    for (name, load) in [
        ("imap", imap as fn() -> Workload),
        ("ocaml", ocaml::workload),
    ] {
        let work = |parser: &str| format!("papers/{name}/{parser}");
        suite.add(work("recognize"), move || {
            load().job(|ours, input| ok(ours.recognize(input)))
        });
        for (parser, construction) in [
            ("regular", Construction::Regular),
            ("desugared", Construction::Desugared),
            ("atn", Construction::Atn),
        ] {
            suite.add(work(parser), move || {
                let workload = load();
                let plain = construction.build(&Rules::of(&workload.grammar));
                assert!(!plain.recognize(&[&workload.inputs[0][..], &[0]].concat()));
                workload.job(move |_, input| plain.recognize(input))
            });
        }
        for slower in ["desugared", "atn"] {
            suite.growth(
                "time",
                [&work("regular"), &work(slower)],
                |f| f.warm,
                Bound::None,
            );
        }
        let bound = if name == "ocaml" {
            AtLeast(1.0)
        } else {
            Bound::None
        };
        suite.growth(
            "cold time",
            [&work("recognize"), &work("regular")],
            |f| f.cold,
            bound,
        );
    }
}
