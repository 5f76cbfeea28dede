//! Published grammars, RFCs and labelled cases, read from the folder that `EARLEY_CORPUS` names.
//!
//! They are other people's data and not in the repository. A test that needs them is marked
//! `#[ignore = "needs EARLEY_CORPUS"]`, and runs under `cargo test -- --include-ignored`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use serde_json::Value;

/// The place of a file or folder of the corpus.
pub fn path(name: &str) -> PathBuf {
    let root = env::var_os("EARLEY_CORPUS").expect("EARLEY_CORPUS must name the corpus folder");
    Path::new(&root).join(name)
}

/// The contents of a file of the corpus.
pub fn read(name: impl AsRef<Path>) -> Vec<u8> {
    let path = path("").join(name);
    fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The contents of a UTF-8 file of the corpus.
pub fn text(name: impl AsRef<Path>) -> String {
    String::from_utf8(read(name)).expect("the file is UTF-8")
}

/// The files in a folder of the corpus, sorted. There is at least one.
pub fn files(folder: &str) -> Vec<PathBuf> {
    let entries = fs::read_dir(path(folder)).unwrap_or_else(|error| panic!("{folder}: {error}"));
    let paths = entries.map(|entry| entry.expect("the folder is readable").path());
    let mut files: Vec<_> = paths.filter(|path| path.is_file()).collect();
    assert!(!files.is_empty(), "{folder} is empty");
    files.sort();
    files
}

/// A labelled input.
#[derive(Clone, Debug)]
pub struct Case {
    /// Where it comes from.
    pub name: String,
    /// Files under `grammars/`; the rules of later ones replace those of earlier ones.
    pub grammars: Vec<String>,
    /// Whether the grammar's terminals are octets.
    pub bytes: bool,
    /// The start rule.
    pub rule: String,
    /// The input, which need not be UTF-8.
    pub input: Vec<u8>,
    /// Whether the rule derives the input.
    pub accept: bool,
}

/// The cases in a file such as `cases/json.jsonl`.
pub fn cases(file: impl AsRef<Path>) -> Vec<Case> {
    let case = |line| Case::new(&serde_json::from_str(line).expect("a case is JSON"));
    text(file).lines().map(case).collect()
}

impl Case {
    fn new(json: &Value) -> Self {
        let string = |value: &Value| value.as_str().expect("the field is a string").to_owned();
        let with = json["with"].as_array().into_iter().flatten();
        let grammars: Vec<_> = [&json["grammar"]]
            .into_iter()
            .chain(with)
            .map(string)
            .collect();
        let input = match json["input_hex"].as_str() {
            Some(hex) => (0..hex.len() / 2)
                .map(|at| u8::from_str_radix(&hex[2 * at..][..2], 16).expect("the field is hex"))
                .collect(),
            None => string(&json["input"]).into_bytes(),
        };
        Self {
            name: string(&json["name"]),
            bytes: (["rfc3501", "rfc3261"].iter()).any(|rfc| grammars[0].starts_with(rfc)),
            grammars,
            rule: string(&json["rule"]),
            input,
            accept: json["accept"].as_bool().expect("the case has a label"),
        }
    }
}
