//! Parses a Python 3.11 file, and prints an outline of its classes and functions.
//!
//!     cargo run --example python -- examples/data/shapes.py
//!
//! The grammar, in `grammars/python.rs`, has indentation, soft keywords and Unicode names.

use std::process::ExitCode;

#[path = "grammars/python.rs"]
mod python;
mod support;

use python::{Block, Definition, Module, Statement};

fn main() -> ExitCode {
    support::run_on_file(|text| {
        let module = Module::parse(text)?;
        let mut lines = vec![format!("{} statements", module.statements.len())];
        outline(&module.statements, 0, &mut lines);
        Ok(lines.join("\n"))
    })
}

fn outline(statements: &[Statement<'_>], depth: usize, lines: &mut Vec<String>) {
    for statement in statements {
        let (Statement::Definition(definition) | Statement::Decorated { definition, .. }) =
            statement
        else {
            continue;
        };
        let (keyword, name, block) = match definition {
            Definition::Function { name, block, .. } => ("def", name, block),
            Definition::Class { name, block, .. } => ("class", name, block),
        };
        let (indent, name) = ("  ".repeat(depth), name.as_str());
        lines.push(format!(
            "{indent}{keyword} {name} at {:?}",
            definition.span()
        ));
        if let Block::Indented { statements, .. } = block {
            outline(statements, depth + 1, lines);
        }
    }
}
