//! Reads a JSON file into a typed tree, and walks the tree to print an outline of it.
//!
//!     cargo run --example json -- examples/data/sample.json

use std::process::ExitCode;

use json::{Json, Value};

mod support;

mod json {
    earley::grammar! {
        #![skip(space)]

        json   = value;
        value  = "{" [member *("," member)] "}" => Object
               / "[" [value *("," value)] "]"   => Array
               / string / number / %s "true" / %s "false" / %s "null";
        member = key:string ":" value;

        #[text] string = '"' *(plain / '\\' escape) '"';
        #[text] number = ["-"] ("0" / '1'..='9' *DIGIT) ["." 1*DIGIT] ["e" ["+" / "-"] 1*DIGIT];

        #[hide] plain  = ' '..=0x10FFFF except ('"' / '\\');
        #[hide] escape = '"' / '\\' / '/' / 'b' / 'f' / 'n' / 'r' / 't' / 'u' 4HEXDIG;
        #[hide] space  = WSP / CR / LF;
    }
}

/// Adds a line for each scalar and each empty container: its path, then its text.
fn outline(value: &Value<'_>, path: &str, lines: &mut Vec<String>) {
    match value {
        Value::Object { members, .. } if !members.is_empty() => {
            for member in members {
                outline(
                    &member.value,
                    &format!("{path}.{}", member.key.as_str()),
                    lines,
                );
            }
        }
        Value::Array { values, .. } if !values.is_empty() => {
            for (index, item) in values.iter().enumerate() {
                outline(item, &format!("{path}[{index}]"), lines);
            }
        }
        _ => lines.push(format!("{path} = {}", value.as_str())),
    }
}

fn main() -> ExitCode {
    support::run_on_file(|text| {
        let mut lines = Vec::new();
        outline(&Json::parse(text)?.value, "$", &mut lines);
        Ok(lines.join("\n"))
    })
}
