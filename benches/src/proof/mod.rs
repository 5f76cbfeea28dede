//! `--prove`: holds the grammars of the examples to the languages' own tools, on real files.

#[cfg(all(feature = "lua", feature = "language-peers"))]
mod lua;
#[cfg(feature = "python")]
mod python;
mod trial;

use std::error::Error;

pub fn run(language: &str) -> Result<(), Box<dyn Error>> {
    match language {
        #[cfg(all(feature = "lua", feature = "language-peers"))]
        "lua" => lua::prove(),
        #[cfg(feature = "python")]
        "python" => python::prove(),
        _ => Err("--prove takes `python` or, with the feature language-peers, `lua`".into()),
    }
}
