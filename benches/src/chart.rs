//! The headline figures as an SVG bar chart.

use crate::measure::Results;
use crate::report::round;

/// Each panel's title, and the prefix of the names of its work.
const PANELS: [(&str, &str); 5] = [
    ("JSON: twitter.json", "json/twitter/"),
    ("JSON: canada.json", "json/canada/"),
    ("URLs, a call each", "url/each/"),
    ("IMAP: large.imap", "imap/large/"),
    ("Nested arithmetic", "general/arithmetic/"),
];
const OURS: [&str; 7] = [
    "recognize",
    "tree",
    "parse",
    "parse-compact",
    "parse-no-keep",
    "values",
    "forest",
];
const ROW: usize = 20;

pub fn draw(results: &Results) -> String {
    let (mut body, mut y) = (String::new(), ROW);
    for (title, prefix) in PANELS {
        let rate = |(name, f): (&String, _)| {
            let parser = name.strip_prefix(prefix)?.to_owned();
            Some((parser, crate::measure::Figures::warm_rate(f)))
        };
        let mut bars: Vec<_> = results.iter().filter_map(rate).collect();
        bars.sort_by(|a, b| b.1.total_cmp(&a.1));
        let Some(&(_, most)) = bars.first() else {
            continue;
        };
        body += &format!("<text x='10' y='{y}' font-weight='bold'>{title} (MB/s, warm)</text>\n");
        for (parser, rate) in bars {
            y += ROW;
            body += &bar(&parser, rate, 420.0 * rate / most, y);
        }
        y += 2 * ROW;
    }
    format!(
        "<svg xmlns='http://www.w3.org/2000/svg' width='660' height='{}' font-size='13' \
         font-family='sans-serif'>\n<rect width='100%' height='100%' fill='white'/>\n{body}</svg>\n",
        y - ROW
    )
}

fn bar(parser: &str, rate: f64, width: f64, y: usize) -> String {
    let (owner, colour) = match OURS.contains(&parser) {
        true => ("earley ", "#1f6fb5"),
        false => ("", "#a8a8a8"),
    };
    format!(
        "<text x='160' y='{y}' text-anchor='end'>{owner}{parser}</text>\
         <rect x='170' y='{}' width='{width:.1}' height='14' fill='{colour}'/>\
         <text x='{:.1}' y='{y}'>{}</text>\n",
        y - 12,
        width + 176.0,
        round(rate)
    )
}
