//! Markdown tables.

use crate::measure::Results;
use crate::suite::{Bound, Target};

/// At least three significant digits.
pub fn round(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 4.0) as usize;
    format!("{value:.decimals$}")
}

pub fn group(names: &[&str], results: &Results) {
    println!(
        "\n| Work | Input, KB | Warm, MB/s | First, MB/s | Warm, ms | First, ms | Peak heap, KB |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|");
    for &name in names {
        let Some(f) = results.get(name) else {
            println!("| {name} | **failed** | | | | | |");
            continue;
        };
        let (input, heap) = (f.bytes / 1e3, f.heap / 1e3);
        let cells = [
            input,
            f.warm_rate(),
            f.cold_rate(),
            f.warm * 1e3,
            f.cold * 1e3,
        ];
        println!("| {name} | {} | {heap:.0} |", cells.map(round).join(" | "));
    }
}

pub fn targets(targets: &[Target], results: &Results) {
    let measured = |target: &Target| {
        let [a, b] = (target.ratio.each_ref()).map(|(name, read)| results.get(name).map(read));
        Some((target.label.clone(), a? / b?, target.bound))
    };
    verdicts(&targets.iter().filter_map(measured).collect::<Vec<_>>());
}

pub fn verdicts(rows: &[(String, f64, Bound)]) {
    if !rows.is_empty() {
        println!("\n| Figure | Measured | Target | Met |\n|---|--:|--:|---|");
    }
    let met = |met| if met { "yes" } else { "**no**" };
    for &(ref label, value, bound) in rows {
        let verdict = match bound {
            Bound::AtLeast(least) => format!("≥ {least} | {}", met(value >= least)),
            Bound::AtMost(most) => format!("≤ {most} | {}", met(value <= most)),
            Bound::None => "|".into(),
        };
        println!("| {label} | {} | {verdict} |", round(value));
    }
}
