//! Lua and Python, beside tree-sitter and `luac`.

use std::collections::HashSet;
use std::error::Error;
use std::io::Write;
use std::ops::Range;
use std::process::{Command, Stdio};
use std::{fs, hint::black_box};

use earley::{Limits, Recovered, Tree};
use fastrand::Rng;

use crate::damage::Damage;
use crate::lua::Chunk;
use crate::python::Module;
use crate::sources::{self, Folder};
use crate::{HEADING, Run, row};

pub struct Language {
    folder: Folder,
    peer: fn() -> tree_sitter::Language,
    statements: &'static [&'static str],
    tree: fn(&str) -> Recovered<Tree<'_>>,
    parse: fn(&str) -> bool,
    recover: fn(&str) -> bool,
}

pub const LUA: Language = Language {
    folder: sources::LUA,
    peer: || tree_sitter_lua::LANGUAGE.into(),
    statements: &["stat", "retstat"],
    tree: |text| Chunk::parser().recover_tree(text),
    parse: |text| black_box(Chunk::parse(text)).is_ok(),
    recover: |text| black_box(Chunk::parser().recover(text)).value().is_some(),
};

pub const PYTHON: Language = Language {
    folder: sources::PYTHON,
    peer: || tree_sitter_python::LANGUAGE.into(),
    statements: &["statement"],
    tree: |text| Module::parser().recover_tree(text),
    parse: |text| black_box(Module::parse(text)).is_ok(),
    recover: |text| black_box(Module::parser().recover(text)).value().is_some(),
};

/// A file that both parsers accept, and a damaged copy that the grammar rejects.
struct Sample {
    sound: String,
    damage: Damage,
    damaged: String,
    tokens: Vec<Range<usize>>,
    /// The spans of the nodes of tree-sitter's tree of the sound text.
    nodes: HashSet<Range<usize>>,
}

/// The spans of the tokens, and of the named nodes that are no errors. A string is one token.
fn outline(tree: &tree_sitter::Tree) -> (Vec<Range<usize>>, HashSet<Range<usize>>) {
    let (mut tokens, mut nodes, mut cursor) = (Vec::new(), HashSet::new(), tree.walk());
    loop {
        let node = cursor.node();
        nodes.extend((node.is_named() && !node.is_error()).then(|| node.byte_range()));
        if node.kind() != "string" && !node.is_extra() && cursor.goto_first_child() {
            continue;
        }
        tokens.extend(Some(node.byte_range()).filter(|span| !span.is_empty() && !node.is_extra()));
        while !cursor.goto_next_sibling() {
            if !cursor.goto_parent() {
                return (tokens, nodes);
            }
        }
    }
}

impl Language {
    fn peer(&self) -> Result<tree_sitter::Parser, Box<dyn Error>> {
        let mut peer = tree_sitter::Parser::new();
        peer.set_language(&(self.peer)())?;
        Ok(peer)
    }

    fn samples(&self, run: &Run) -> Result<impl Iterator<Item = Sample>, Box<dyn Error>> {
        let (files, mut random, mut peer) =
            (self.folder.files()?, Rng::with_seed(run.seed), self.peer()?);
        let sample = move || {
            let sound = fs::read_to_string(&files[random.usize(..files.len())]).ok()?;
            let tree = peer
                .parse(&sound, None)
                .filter(|tree| !tree.root_node().has_error())?;
            let (tokens, nodes) =
                Some(outline(&tree)).filter(|found| !found.0.is_empty() && (self.parse)(&sound))?;
            let mut damages =
                (0..20).map(|_| Damage::new(&sound, &tokens, 0..tokens.len(), &mut random));
            let damage = damages.find(|damage| !(self.parse)(&damage.apply(&sound)))?;
            let damaged = damage.apply(&sound);
            Some(Sample {
                sound,
                damage,
                damaged,
                tokens,
                nodes,
            })
        };
        Ok(std::iter::repeat_with(sample).flatten().take(run.count))
    }

    fn statements(&self, tree: Option<&Tree<'_>>) -> HashSet<Range<usize>> {
        let nodes = tree.into_iter().flat_map(Tree::nodes);
        nodes
            .filter(|node| self.statements.contains(&node.rule()))
            .map(|node| node.span())
            .collect()
    }
}

pub fn measure(language: &Language, run: &Run) -> Result<(), Box<dyn Error>> {
    let (mut once, mut whole, mut statements, mut ours, mut theirs) = (0, 0, 0, 0, 0);
    let (mut peer, mut ratios) = (language.peer()?, Vec::new());
    for Sample {
        sound,
        damage,
        damaged,
        tokens,
        nodes,
    } in language.samples(run)?
    {
        let recovered = (language.tree)(&damaged);
        // No list item is counted as dropped if each repair leaves out one token at most.
        let new_token = damage.range.start..damage.range.start + damage.text.len();
        let tokens: Vec<_> = tokens
            .iter()
            .filter_map(|token| damage.moved(token))
            .chain([new_token])
            .collect();
        let is_small = |gone: &Range<usize>| {
            tokens
                .iter()
                .filter(|token| {
                    token.start < gone.end
                        && gone.start < token.end
                        && !damaged[(*token).clone()].trim().is_empty()
                })
                .count()
                <= 1
        };
        let is_whole = recovered.value().is_some() && recovered.left_out().iter().all(is_small);
        once += usize::from(recovered.errors().len() == 1);
        whole += usize::from(is_whole);

        let before = language.statements((language.tree)(&sound).value());
        let undamaged: Vec<_> = before
            .intersection(&nodes)
            .filter_map(|span| damage.moved(span))
            .collect();
        let kept = |spans: HashSet<_>| {
            undamaged
                .iter()
                .filter(|span| spans.contains(*span))
                .count()
        };
        let own = kept(language.statements(recovered.value()));
        statements += undamaged.len();
        ours += own;
        theirs += kept(outline(&peer.parse(&damaged, None).ok_or("tree-sitter gave up")?).1);
        let ratio =
            cpu_time(|| (language.recover)(&damaged)) / cpu_time(|| (language.parse)(&sound));
        ratios.push(ratio);
        if run.shows
            && (recovered.errors().len() != 1
                || !is_whole
                || own + 3 < undamaged.len()
                || ratio > 30.0)
        {
            println!(
                "{} ({} lost, {ratio:.1} times)",
                damage.describe(&sound),
                undamaged.len() - own
            );
            recovered
                .errors()
                .iter()
                .take(3)
                .for_each(|error| println!("    {error:#}"));
        }
    }
    println!("{HEADING}");
    row(
        "Files with exactly one error",
        (once, run.count),
        Some(90.0),
    );
    row("Files with nothing dropped", (whole, run.count), Some(98.0));
    row(
        "Undamaged statements kept by tree-sitter",
        (theirs, statements),
        None,
    );
    row(
        "Undamaged statements kept",
        (ours, statements),
        Some(100.0 * theirs as f64 / statements as f64),
    );
    ratios.sort_by(f64::total_cmp);
    let [median, high] = [50, 90].map(|percent| ratios[ratios.len() * percent / 100]);
    let verdict = if median <= 3.0 { "met" } else { "MISSED" };
    println!(
        "| CPU time over a clean parse: median (90th percentile) | | {median:.2} ({high:.2}) | 3, {verdict} |"
    );
    Ok(())
}

/// Prints our message and that of `luac -p` for each damaged file.
pub fn beside_luac(run: &Run) -> Result<(), Box<dyn Error>> {
    for (
        number,
        Sample {
            sound,
            damage,
            damaged,
            ..
        },
    ) in (1..).zip(LUA.samples(run)?)
    {
        let mut luac = Command::new("luac")
            .args(["-p", "-"])
            .stdin(Stdio::piped())
            .stderr(Stdio::piped())
            .spawn()?;
        // It may stop reading at the error.
        _ = luac
            .stdin
            .take()
            .ok_or("no pipe")?
            .write_all(damaged.as_bytes());
        let theirs = String::from_utf8_lossy(&luac.wait_with_output()?.stderr).into_owned();
        let ours = Chunk::recognize(&damaged).err().ok_or("it was accepted")?;
        println!(
            "{number}. {}\n    {ours}\n    {}",
            damage.describe(&sound),
            theirs.trim()
        );
    }
    Ok(())
}

/// Prints how long `count` bytes of noise take, and as many bytes of statements with an error each.
pub fn noise(run: &Run) -> Result<(), Box<dyn Error>> {
    let mut random = Rng::with_seed(run.seed);
    let noise: String = (0..run.count)
        .map(|_| {
            random
                .choice((' '..='~').chain(['\n']).collect::<Vec<_>>())
                .unwrap_or(' ')
        })
        .collect();
    let mistakes = "x = = 1\nf(x)\n".repeat(run.count / 13);
    for (name, text) in [("noise", noise), ("mistakes", mistakes)] {
        for limit in [100, usize::MAX] {
            let (parser, start) = (
                Chunk::parser().with_limits(Limits::new().errors(limit)),
                now(),
            );
            let recovered = parser.recover_tree(&text);
            let (errors, seconds) = (recovered.errors(), now() - start);
            let last = errors.last().map(earley::Error::kind);
            println!(
                "{name}, at most {limit} errors: {} errors, the last {last:?}, {seconds:.2} s",
                errors.len()
            );
        }
    }
    Ok(())
}

/// The least of three runs, in seconds.
fn cpu_time(work: impl Fn() -> bool) -> f64 {
    let once = |_| {
        let start = now();
        black_box(work());
        now() - start
    };
    (0..3).map(once).fold(f64::INFINITY, f64::min)
}

/// The CPU time of this thread, which other load hardly changes.
fn now() -> f64 {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.tv_sec as f64 + time.tv_nsec as f64 / 1e9
}
