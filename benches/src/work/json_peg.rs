//! JSON by rust-peg: to a tree that borrows the input, and to owned values.

use serde_json::Value;

use super::json_values::{convert, unescape};

#[allow(dead_code, reason = "it is only built and dropped")]
pub enum Tree<'a> {
    Word(&'a str),
    Number(&'a str),
    String(&'a str),
    Array(Vec<Tree<'a>>),
    Object(Vec<(&'a str, Tree<'a>)>),
}

peg::parser! {
    pub grammar rust_peg() for str {
        pub rule tree() -> Tree<'input> = _ v:node() { v }
        rule node() -> Tree<'input> = v:bare_node() _ { v }
        rule bare_node() -> Tree<'input>
            = s:string() { Tree::String(s) }
            / n:$(number()) { Tree::Number(n) }
            / "{" _ m:node_member() ** ("," _) "}" { Tree::Object(m) }
            / "[" _ v:node() ** ("," _) "]" { Tree::Array(v) }
            / w:$("true" / "false" / "null") { Tree::Word(w) }
        rule node_member() -> (&'input str, Tree<'input>) = k:string() _ ":" _ v:node() { (k, v) }

        pub rule values() -> Value = _ v:value() { v }
        rule value() -> Value = v:bare_value() _ { v }
        rule bare_value() -> Value
            = s:unescaped() { Value::String(s) }
            / n:$(number()) {? convert(n).map(Value::Number) }
            / "{" _ m:member() ** ("," _) "}" { Value::Object(m.into_iter().collect()) }
            / "[" _ v:value() ** ("," _) "]" { Value::Array(v) }
            / "true" { Value::Bool(true) }
            / "false" { Value::Bool(false) }
            / "null" { Value::Null }
        rule member() -> (String, Value) = k:unescaped() _ ":" _ v:value() { (k, v) }
        rule unescaped() -> String = s:string() {? unescape(s) }

        rule _ = [' ' | '\n' | '\t' | '\r']*
        rule string() -> &'input str = $("\"" ([^ '"' | '\\' | '\0'..='\x1F'] / "\\" escape())* "\"")
        rule escape()
            = ['"' | '\\' | '/' | 'b' | 'f' | 'n' | 'r' | 't']
            / "u" ['0'..='9' | 'a'..='f' | 'A'..='F']*<4>
        rule number()
            = "-"? ("0" / ['1'..='9'] ['0'..='9']*) ("." ['0'..='9']+)?
              (['e' | 'E'] ['+' | '-']? ['0'..='9']+)?
    }
}
