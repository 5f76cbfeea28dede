//! Real programs, each read once, as a compiler or a linter reads them.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::sources::Folder;
use crate::suite::Bound::{self, AtLeast};
use crate::suite::{Job, Suite, ok};

/// The argument with which this program calls itself to choose the files.
pub const CHOOSE: &str = "--print-accepted";

/// Parses each text and drops its tree. It says whether all were accepted.
type Parse = fn(&[String]) -> bool;
/// Picks the texts of one piece of work.
type Pick = fn(Vec<String>) -> Vec<String>;

struct Language {
    name: &'static str,
    folder: Folder,
    parsers: &'static [(&'static str, Parse)],
    inputs: &'static [Input],
}

struct Input {
    name: &'static str,
    pick: Pick,
    /// For each peer, the least that our speed should be as a multiple of its.
    targets: &'static [(&'static str, f64)],
}

const LANGUAGES: &[Language] = &[
    #[cfg(feature = "lua")]
    Language {
        name: "lua",
        folder: crate::sources::LUA,
        parsers: &[
            ("parse", |texts| {
                (texts.iter()).all(|text| ok(crate::grammars::lua::Chunk::parse(text)))
            }),
            #[cfg(feature = "language-peers")]
            ("full_moon", |texts| {
                texts.iter().all(|text| ok(full_moon::parse(text)))
            }),
            #[cfg(feature = "language-peers")]
            ("tree-sitter", |texts| {
                tree_sitter(tree_sitter_lua::LANGUAGE.into(), texts)
            }),
        ],
        inputs: &[
            Input {
                name: "all",
                pick: |texts| texts,
                targets: &[("full_moon", 3.0), ("tree-sitter", 5.0)],
            },
            Input {
                name: "1MB",
                pick: |texts| spread(texts, 1_000_000),
                targets: &[("full_moon", 2.0)],
            },
            Input {
                name: "5KB",
                pick: |texts| nearest(texts, 5_000),
                targets: &[("full_moon", 1.0)],
            },
        ],
    },
    #[cfg(feature = "python")]
    Language {
        name: "python",
        folder: crate::sources::PYTHON,
        parsers: &[
            ("parse", |texts| {
                (texts.iter()).all(|text| ok(crate::grammars::python::Module::parse(text)))
            }),
            #[cfg(feature = "language-peers")]
            ("ruff", |texts| {
                (texts.iter()).all(|text| ok(ruff_python_parser::parse_module(text)))
            }),
            #[cfg(feature = "language-peers")]
            ("tree-sitter", |texts| {
                tree_sitter(tree_sitter_python::LANGUAGE.into(), texts)
            }),
        ],
        inputs: &[Input {
            name: "all",
            pick: |texts| texts,
            targets: &[("ruff", 0.5), ("tree-sitter", 4.0)],
        }],
    },
];

pub fn add(suite: &mut Suite) {
    for language in LANGUAGES {
        for input in language.inputs {
            let prefix = format!("{}/{}", language.name, input.name);
            for &(name, parse) in language.parsers {
                suite.add(format!("{prefix}/{name}"), move || {
                    let texts = (input.pick)(language.common_texts());
                    Job::new(texts.iter().map(String::len).sum(), move || {
                        assert!(parse(&texts), "a file was not accepted")
                    })
                });
            }
            for &(peer, _) in &language.parsers[1..] {
                let target = input.targets.iter().find(|target| target.0 == peer);
                let bound = target.map_or(Bound::None, |target| AtLeast(target.1));
                suite.first_speed(&prefix, "parse", peer, bound);
            }
        }
    }
}

/// Prints the paths of the files that every parser of a language accepts.
pub fn print_accepted(name: &str) -> Result<(), String> {
    let language = LANGUAGES.iter().find(|language| language.name == name);
    let language = language.ok_or(format!("no language is named {name}"))?;
    for path in language.folder.files()? {
        let text = fs::read_to_string(&path).map(|text| [text]);
        let rejects = |parser: &&(_, Parse)| text.as_ref().is_ok_and(|text| !parser.1(text));
        match language.parsers.iter().find(rejects) {
            Some((parser, _)) => eprintln!("{}: left out: {parser} rejects it", path.display()),
            None if text.is_err() => eprintln!("{}: left out: it is not UTF-8", path.display()),
            None => println!("{}", path.display()),
        }
    }
    Ok(())
}

impl Language {
    /// The files that every parser accepts. To try them here would warm the parsers, so another
    /// process does. Its list is kept beside this program until that is rebuilt.
    fn common_texts(&self) -> Vec<String> {
        let root = self.folder.root().unwrap_or_else(|error| panic!("{error}"));
        let program = env::current_exe().expect("this program has a path");
        let (file, heading) = (program.with_extension(self.name), format!("{root:?}\n"));
        let modified = |path: &Path| fs::metadata(path).and_then(|data| data.modified()).ok();
        let kept = fs::read_to_string(&file).ok();
        let kept =
            kept.filter(|list| list.starts_with(&heading) && modified(&file) > modified(&program));
        let list = kept.unwrap_or_else(|| {
            let mut command = Command::new(&program);
            command.args([CHOOSE, self.name]).stderr(std::io::stderr());
            let output = command.output().expect("this program can run itself");
            assert!(output.status.success(), "no files could be chosen");
            let list = heading + &String::from_utf8_lossy(&output.stdout);
            fs::write(&file, &list).expect("this program's folder can be written");
            list
        });
        let read = |path: PathBuf| fs::read_to_string(path).expect("it was read before");
        list.lines().skip(1).map(PathBuf::from).map(read).collect()
    }
}

/// Every so many of the texts, until they have this many bytes.
fn spread(texts: Vec<String>, bytes: usize) -> Vec<String> {
    let step = (texts.iter().map(String::len).sum::<usize>() / bytes).max(1);
    let mut order: Vec<_> = texts.into_iter().enumerate().collect();
    order.sort_by_key(|&(index, _)| index % step);
    let mut total = 0;
    let texts = order.into_iter().map(|(_, text)| text);
    (texts.take_while(|text| {
        total += text.len();
        total - text.len() < bytes
    }))
    .collect()
}

/// The one text whose length is nearest to this.
fn nearest(texts: Vec<String>, bytes: usize) -> Vec<String> {
    Vec::from_iter((texts.into_iter()).min_by_key(|text| text.len().abs_diff(bytes)))
}

#[cfg(feature = "language-peers")]
fn tree_sitter(language: tree_sitter::Language, texts: &[String]) -> bool {
    let mut parser = tree_sitter::Parser::new();
    (parser.set_language(&language)).expect("the versions fit together");
    texts.iter().all(|text| {
        let tree = parser.parse(text, None);
        tree.is_some_and(|tree| !tree.root_node().has_error())
    })
}
