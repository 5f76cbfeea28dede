//! Measures recovery on real files with mistakes made at random. See README.md.

mod damage;
mod languages;
#[path = "../../../examples/grammars/lua.rs"]
mod lua;
#[path = "../../../examples/grammars/python.rs"]
mod python;
mod rfcs;
#[path = "../../src/sources.rs"]
mod sources;

use std::error::Error;

const USAGE: &str = "arguments: lua | python | json | lines | noise | luac, then a count and a seed; \
                     `--show` prints each miss";

/// What to run.
pub struct Run {
    pub count: usize,
    pub seed: u64,
    pub shows: bool,
}

fn main() -> Result<(), Box<dyn Error>> {
    let mut arguments: Vec<String> = std::env::args().skip(1).collect();
    let shows = arguments.pop_if(|last| last == "--show").is_some();
    let [what, count, seed] = &arguments[..] else {
        return Err(USAGE.into());
    };
    let (count, seed) = (count.parse()?, seed.parse()?);
    let run = Run { count, seed, shows };
    match what.as_str() {
        "lua" => languages::measure(&languages::LUA, &run),
        "python" => languages::measure(&languages::PYTHON, &run),
        "luac" => languages::beside_luac(&run),
        "noise" => languages::noise(&run),
        "json" => rfcs::json(&run),
        "lines" => rfcs::lines(&run),
        _ => Err(USAGE.into()),
    }
}

/// Prints a share, and whether it meets its target.
pub fn row(what: &str, (part, whole): (usize, usize), target: Option<f64>) {
    let share = 100.0 * part as f64 / whole as f64;
    let verdict = target.map_or(String::new(), |target| {
        format!(
            "{target:.2}%, {}",
            if share >= target { "met" } else { "MISSED" }
        )
    });
    println!("| {what} | {part} of {whole} | {share:.2}% | {verdict} |");
}

pub const HEADING: &str = "| What | Count | Share | Target |\n|---|--:|--:|---|";
