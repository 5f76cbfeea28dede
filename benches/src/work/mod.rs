//! The work, in groups.

#[cfg(feature = "general")]
mod gearley;
#[cfg(feature = "general")]
mod general;
#[cfg(feature = "growth")]
mod growth;
#[cfg(feature = "imap")]
mod imap;
#[cfg(feature = "json")]
mod json;
#[cfg(feature = "json")]
mod json_peg;
#[cfg(feature = "json")]
mod json_values;
#[cfg(any(feature = "lua", feature = "python"))]
pub mod languages;
#[cfg(feature = "papers")]
mod ocaml;
#[cfg(feature = "papers")]
mod papers;
#[cfg(feature = "url")]
mod url;

use std::path::{Path, PathBuf};

use crate::suite::Suite;

pub fn suite() -> Suite {
    let groups: &[fn(&mut Suite)] = &[
        #[cfg(any(feature = "lua", feature = "python"))]
        languages::add,
        #[cfg(feature = "json")]
        json::add,
        #[cfg(feature = "url")]
        url::add,
        #[cfg(feature = "imap")]
        imap::add,
        #[cfg(feature = "general")]
        general::add,
        #[cfg(feature = "growth")]
        growth::add,
        #[cfg(feature = "papers")]
        papers::add,
    ];
    let mut suite = Suite::default();
    groups.iter().for_each(|add| add(&mut suite));
    suite
}

pub fn corpus(name: &str) -> PathBuf {
    Path::new(env!(
        "EARLEY_CORPUS",
        "EARLEY_CORPUS must name the corpus folder"
    ))
    .join(name)
}

fn input(name: &str) -> Vec<u8> {
    let path = corpus("inputs").join(name);
    std::fs::read(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn text(name: &str) -> String {
    String::from_utf8(input(name)).expect("the input is UTF-8")
}

const JSON_FILES: [&str; 3] = ["twitter", "citm_catalog", "canada"];

fn json_file(name: &str) -> String {
    text(&format!("json/{name}.json"))
}
