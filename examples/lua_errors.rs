//! Reports every syntax error in a Lua 5.4 file, and counts the statements all the same.
//!
//!     cargo run --example lua_errors -- examples/data/mistakes.lua

use std::process::ExitCode;

#[path = "grammars/lua.rs"]
mod lua;
mod support;

fn main() -> ExitCode {
    support::run_on_file(|text| {
        let recovered = lua::Chunk::parser().recover(text);
        for error in recovered.errors() {
            eprintln!("{}\n", error.render(text));
        }
        let statements = recovered.value().map_or(0, |chunk| chunk.block.stats.len());
        match recovered.errors().len() {
            0 => Ok(format!("no errors in {statements} statements")),
            1 => Err(format!("1 error in {statements} statements").into()),
            errors => Err(format!("{errors} errors in {statements} statements").into()),
        }
    })
}
