//! `luac -p` says which files are Lua, and tree-sitter-lua where their statements and operations are.

use std::error::Error;
use std::fs;
use std::process::Command;

use earley::__private::Start;
use earley::Tree;

use super::trial::{Outline, Trial};
use crate::grammars::lua::Chunk;
use crate::sources::LUA;

pub fn prove() -> Result<(), Box<dyn Error>> {
    let mut trial = Trial::new(Chunk::engine());
    let mut peer = tree_sitter::Parser::new();
    peer.set_language(&tree_sitter_lua::LANGUAGE.into())?;
    for path in LUA.files()? {
        // Lua reads bytes, and only strings and comments hold those beyond ASCII.
        let text = String::from_utf8_lossy(&fs::read(&path)?).into_owned();
        let luac = Command::new("luac").arg("-p").arg(&path).output();
        let luac = luac.map_err(|error| format!("cannot run luac: {error}"))?;
        let theirs = match luac.status.success() {
            true => Ok(their_outline(&peer.parse(&text, None).ok_or("no tree")?)),
            false => Err(String::from_utf8_lossy(&luac.stderr).trim().to_owned()),
        };
        trial.compare((&path, &text), Chunk::tree(&text), our_outline, theirs);
    }
    trial.conclude()
}

fn our_outline(tree: &Tree<'_>) -> Outline {
    let mut outline = Outline::default();
    for node in tree.nodes() {
        match node.rule() {
            "stat" | "retstat" => outline.statements.push(node.span()),
            "exp" if node.children().any(|child| child.rule() == "exp") => {
                outline.operations.push(node.span())
            }
            _ => {}
        }
    }
    outline
}

fn their_outline(tree: &tree_sitter::Tree) -> Outline {
    let (mut outline, mut cursor) = (Outline::default(), tree.walk());
    let mut pending = vec![tree.root_node()];
    while let Some(node) = pending.pop() {
        let holds_statements = matches!(node.kind(), "chunk" | "block");
        if matches!(node.kind(), "binary_expression" | "unary_expression") {
            outline.operations.push(node.byte_range());
        }
        for child in node.named_children(&mut cursor) {
            if holds_statements && !matches!(child.kind(), "comment" | "hash_bang_line") {
                outline.statements.push(child.byte_range());
            }
            pending.push(child);
        }
    }
    outline
}
