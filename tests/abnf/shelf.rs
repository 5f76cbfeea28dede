//! Folders of made-up RFCs.

use std::fs;
use std::path::PathBuf;
use std::sync::atomic::{AtomicUsize, Ordering};

use earley::{Grammar, GrammarBuilder};

/// The text of an RFC. `header` is any further lines of its header.
pub fn rfc(
    number: u32,
    header: &str,
    body: &str,
    normative: &[u32],
    informative: &[u32],
) -> (u32, String) {
    let entries = |numbers: &[u32]| -> String {
        let entry = |number| {
            format!(
                "   [R{number}]  Author, A., \"On RFC 1 and More\",\n           RFC {number}, May 2030.\n\n"
            )
        };
        numbers.iter().map(entry).collect()
    };
    let text = format!(
        "Network Working Group\nRequest for Comments: {number}\n{header}\n\n1.  Syntax\n\n{body}\n\n\
         2.  Normative References\n\n{}3.  Informative References\n\n{}",
        entries(normative),
        entries(informative),
    );
    (number, text)
}

/// An RFC that cites nothing.
pub fn leaf(number: u32, body: &str) -> (u32, String) {
    rfc(number, "", body, &[], &[])
}

/// A new folder that holds the texts.
pub fn folder(texts: &[(u32, String)]) -> PathBuf {
    static COUNT: AtomicUsize = AtomicUsize::new(0);
    let name = format!("library-{}", COUNT.fetch_add(1, Ordering::Relaxed));
    let folder = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    _ = fs::remove_dir_all(&folder);
    fs::create_dir_all(&folder).unwrap();
    for (number, text) in texts {
        fs::write(folder.join(format!("rfc{number}.txt")), text).unwrap();
    }
    folder
}

/// The first of the texts, with all of them as its library.
pub fn with_library(texts: &[(u32, String)]) -> GrammarBuilder {
    let folder = folder(texts);
    let first = folder.join(format!("rfc{}.txt", texts[0].0));
    Grammar::builder().include(first).library(folder)
}

/// The help of the only error.
#[track_caller]
pub fn help(grammar: GrammarBuilder) -> String {
    let error = grammar.build().unwrap_err();
    assert_eq!(error.errors().len(), 1, "{error}");
    error.errors()[0].help().into()
}
