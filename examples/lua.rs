//! Parses a Lua 5.4 file, and lists its functions and comments.
//!
//!     cargo run --example lua -- examples/data/stack.lua
//!
//! The grammar, in `grammars/lua.rs`, follows the reference manual rule for rule.

use std::fmt::Write;
use std::process::ExitCode;

#[path = "grammars/lua.rs"]
mod lua;
mod support;

use lua::{Chunk, Stat};

fn main() -> ExitCode {
    support::run_on_file(|text| {
        let chunk = Chunk::parse(text)?;
        let mut report = format!("{} statements", chunk.block.stats.len());
        for stat in &chunk.block.stats {
            let name = match stat {
                Stat::Function { funcname, .. } => funcname.as_str(),
                Stat::LocalFunction { name, .. } => name.as_str(),
                _ => continue,
            };
            write!(report, "\nfunction {name} at {:?}", stat.span())?;
        }
        for comment in Chunk::parser().comments(text)? {
            write!(
                report,
                "\ncomment {:?} at {:?}",
                comment.as_str(),
                comment.range()
            )?;
        }
        Ok(report)
    })
}
