//! Unedited RFCs: JSON with three mistakes, and formats of lines with one bad line.

use std::error::Error;
use std::ops::Range;
use std::path::PathBuf;
use std::{env, fs};

use earley::{Grammar, Tree};
use fastrand::Rng;

use crate::damage::Damage;
use crate::{HEADING, Run, row};

fn corpus(path: &str) -> Result<PathBuf, Box<dyn Error>> {
    Ok(
        PathBuf::from(env::var_os("EARLEY_CORPUS").ok_or("EARLEY_CORPUS must name the corpus")?)
            .join(path),
    )
}

fn grammar(file: &str, start: &str) -> Result<Grammar, Box<dyn Error>> {
    let rules = Grammar::builder().include(corpus("grammars")?.join(file));
    Ok(rules.start([start]).lenient().build()?)
}

fn json_tokens(text: &str, tree: &Tree<'_>) -> Vec<Range<usize>> {
    let is_token = |rule: &str| {
        ["string", "number", "true", "false", "null"].contains(&rule)
            || rule.contains(['-'])
                && (rule.starts_with("begin")
                    || rule.starts_with("end")
                    || rule.ends_with("separator"))
    };
    let trimmed = |span: Range<usize>| {
        let start = span.end - text[span.clone()].trim_start().len();
        start..start + text[span].trim().len()
    };
    tree.nodes()
        .filter(|node| is_token(node.rule()))
        .map(|node| trimmed(node.span()))
        .collect()
}

/// Each text is an object or array of 2 to 30 KB from a real file. Its first, third and last fifth
/// get one mistake each, which alone would have it rejected.
pub fn json(run: &Run) -> Result<(), Box<dyn Error>> {
    let (grammar, mut random) = (
        grammar("rfc8259.abnf", "JSON-text")?,
        Rng::with_seed(run.seed),
    );
    let mut files = Vec::new();
    for name in ["canada", "citm_catalog", "twitter"] {
        let text = fs::read_to_string(corpus(&format!("inputs/json/{name}.json"))?)?;
        let tree = grammar.tree(&text)?;
        let fits = |node: &earley::Node<'_, '_>| {
            ["object", "array"].contains(&node.rule())
                && (2_000..30_000).contains(&node.span().len())
        };
        files.push(Vec::from_iter(
            tree.nodes()
                .filter(fits)
                .map(|node| node.as_str().to_owned()),
        ));
    }
    let mut three = 0;
    for texts in files.iter().cycle().take(run.count) {
        let sound = &texts[random.usize(..texts.len())];
        let tokens = json_tokens(sound, &grammar.tree(sound)?);
        let (mut damaged, mut described, fifth) = (sound.clone(), Vec::new(), tokens.len() / 5);
        for part in [4, 2, 0] {
            let mut damages = std::iter::repeat_with(|| {
                Damage::new(
                    sound,
                    &tokens,
                    part * fifth..(part + 1) * fifth,
                    &mut random,
                )
            });
            let damage = damages
                .find(|damage| grammar.recognize(&damage.apply(sound)).is_err())
                .ok_or("they never end")?;
            damaged = damage.apply(&damaged);
            described.push(damage.describe(sound));
        }
        let recovered = grammar.recover_tree(&damaged);
        three += usize::from(recovered.errors().len() == 3 && recovered.value().is_some());
        if run.shows && recovered.errors().len() != 3 {
            for line in described.iter().rev() {
                let at = line.find('«').unwrap_or(0);
                println!(
                    "{:.12} {}",
                    line,
                    line.get(at.saturating_sub(30)..).unwrap_or(line)
                );
            }
            recovered
                .errors()
                .iter()
                .take(6)
                .for_each(|error| println!("    {error:#}"));
        }
    }
    println!("{HEADING}");
    row(
        "Texts with exactly three errors",
        (three, run.count),
        Some(90.0),
    );
    Ok(())
}

const HEADER: &str = "From: Ann Example <ann@example.org>\nTo: bob@example.net, carol@example.com\n\
    Subject: Minutes of the meeting\nDate: Fri, 21 Nov 1997 09:55:06 -0600\n\
    Message-ID: <1234@example.org>\nX-Mailer: a program\nKeywords: minutes, drafts\n\nHello.\n";

const CALENDAR: &str = "BEGIN:VCALENDAR\nVERSION:2.0\nPRODID:-//Example//EN\nBEGIN:VEVENT\n\
    UID:1@example.org\nDTSTAMP:19970610T172345Z\nDTSTART;TZID=Europe/Paris:19970714T170000\n\
    SUMMARY:A party\nLOCATION:The garden\nCATEGORIES:FAMILY,FOOD\nEND:VEVENT\nEND:VCALENDAR\n";

/// One line becomes noise, loses its colon or gains a stray character. It costs only that line if
/// there is one error, and every other line is still a node.
pub fn lines(run: &Run) -> Result<(), Box<dyn Error>> {
    println!("{HEADING}");
    for (file, start, text, among) in [
        ("rfc5322.abnf", "message", HEADER, 0..7),
        ("rfc5545.abnf", "icalstream", CALENDAR, 4..10),
    ] {
        let (grammar, mut random, mut good, mut tried) =
            (grammar(file, start)?, Rng::with_seed(run.seed), 0, 0);
        let sound = text.replace('\n', "\r\n");
        let spans = |tree: Option<&Tree<'_>>| {
            Vec::from_iter(
                tree.into_iter()
                    .flat_map(Tree::nodes)
                    .map(|node| node.span()),
            )
        };
        let is_line = |span: &Range<usize>| {
            sound[span.clone()].find('\n') == Some(span.len().wrapping_sub(1))
                && (span.start == 0 || sound[..span.start].ends_with('\n'))
        };
        let lines = Vec::from_iter(
            spans(Some(&grammar.tree(&sound)?))
                .into_iter()
                .filter(is_line),
        );
        while tried < run.count {
            let index = random.usize(among.clone());
            let start: usize = sound.split_inclusive('\n').take(index).map(str::len).sum();
            let line = sound[start..].lines().next().unwrap_or("");
            let text = match (random.u8(..3), random.usize(..line.len())) {
                (0, length) => (0..=length).map(|_| random.char(' '..='~')).collect(),
                (1, _) => line.replacen(':', " ", 1),
                (_, at) => format!(
                    "{}{}{}",
                    &line[..at],
                    ['\u{1}', '"', ' ', 'é', ';'][random.usize(..5)],
                    &line[at..]
                ),
            };
            let damage = Damage {
                range: start..start + line.len(),
                text,
            };
            let damaged = damage.apply(&sound);
            let recovered = grammar.recover_tree(&damaged);
            let after = spans(recovered.value());
            let is_good = recovered.errors().len() == 1
                && lines
                    .iter()
                    .filter_map(|span| damage.moved(span))
                    .all(|span| after.contains(&span));
            tried += usize::from(!recovered.errors().is_empty());
            good += usize::from(is_good);
            if run.shows && !is_good && !recovered.errors().is_empty() {
                println!("{:?}", damage.text);
                recovered
                    .errors()
                    .iter()
                    .take(3)
                    .for_each(|error| println!("    {error:#}"));
            }
        }
        row(
            &format!("{file}: one bad line costs only that line"),
            (good, tried),
            Some(100.0),
        );
    }
    Ok(())
}
