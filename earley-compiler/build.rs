//! Writes the Unicode classes as tables of ranges.
//!
//! The standard library and `unicode-ident` answer for one character at a time. Asking them here,
//! once, saves every expansion of the macro from doing so.

use std::path::PathBuf;
use std::{env, fs};

type Test = fn(char) -> bool;

const CLASSES: [(&str, Test); 7] = [
    ("XID_START", unicode_ident::is_xid_start),
    ("XID_CONTINUE", unicode_ident::is_xid_continue),
    ("unicode::alphabetic", char::is_alphabetic),
    ("unicode::lowercase", char::is_lowercase),
    ("unicode::uppercase", char::is_uppercase),
    ("unicode::numeric", char::is_numeric),
    ("unicode::whitespace", char::is_whitespace),
];

/// Planes 0 to 3, and the start of plane 14. The rest is unassigned or for private use, and leaving
/// it out saves three quarters of the time. A test compares the tables on every character.
const ASSIGNED: [(u32, u32); 2] = [(0, 0x3_FFFF), (0xE_0000, 0xE_0FFF)];

fn main() {
    let tables = CLASSES.map(|(name, test)| format!("({name:?}, &{:?})", ranges(test)));
    let directory = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    let tables = format!("&[{}]", tables.join(",\n"));
    fs::write(directory.join("unicode.rs"), tables).expect("OUT_DIR is writable");
    println!("cargo::rerun-if-changed=build.rs");
}

fn ranges(test: Test) -> Vec<(u32, u32)> {
    let mut ranges = Vec::new();
    for (mut value, last) in ASSIGNED {
        while value <= last {
            let first = value;
            while matches!(char::from_u32(value), Some(character) if test(character)) {
                value += 1;
            }
            if first < value {
                ranges.push((first, value - 1));
            }
            value += 1;
        }
    }
    ranges
}
