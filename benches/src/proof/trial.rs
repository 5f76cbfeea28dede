//! Compares the trees of one grammar with what a reference says of the same files.

use std::collections::BTreeSet;
use std::error::Error;
use std::ops::Range;
use std::path::Path;

use earley::{ErrorKind, Limits, Tree};
use earley_core::parser::{Engines, RawParser};
use earley_tables::StartId;

/// What is compared of an accepted file.
#[derive(Default)]
pub struct Outline {
    pub statements: Vec<Range<usize>>,
    /// Each operator with its operands.
    pub operations: Vec<Range<usize>>,
}

pub struct Trial {
    /// The cached engine alone, which keeps its cache from file to file.
    warm: RawParser,
    files: usize,
    bytes: usize,
    rejected: usize,
    left_out: usize,
    statements: usize,
    operations: usize,
    disagreements: usize,
    /// How many files the cached engine gave up on, with a warm and with a cold cache.
    falls: [usize; 2],
}

impl Trial {
    pub fn new(engine: &RawParser) -> Self {
        Self {
            warm: cached_only(engine),
            files: 0,
            bytes: 0,
            rejected: 0,
            left_out: 0,
            statements: 0,
            operations: 0,
            disagreements: 0,
            falls: [0; 2],
        }
    }

    pub fn leave_out(&mut self, path: &Path, why: &str) {
        println!("{}: left out: {why}", path.display());
        self.left_out += 1;
    }

    /// `theirs` is the reference's outline, or why it rejects the file.
    pub fn compare(
        &mut self,
        (path, text): (&Path, &str),
        ours: Result<Tree<'_>, earley::Error>,
        outline: impl FnOnce(&Tree<'_>) -> Outline,
        theirs: Result<Outline, String>,
    ) {
        self.files += 1;
        self.bytes += text.len();
        let mut problems = Vec::new();
        match (&ours, theirs) {
            (Err(error), Err(_)) if error.kind() == ErrorKind::Rejected => self.rejected += 1,
            (Err(error), _) => problems.push(format!("only the grammar fails: {error}")),
            (Ok(_), Err(why)) => problems.push(format!("only the reference rejects it: {why}")),
            (Ok(tree), Ok(theirs)) => {
                let ours = outline(tree);
                self.statements += theirs.statements.len();
                self.operations += theirs.operations.len();
                problems.extend(difference("statement", ours.statements, theirs.statements));
                problems.extend(difference("operation", ours.operations, theirs.operations));
            }
        }
        let cold = cached_only(&self.warm);
        for (index, (cache, engine)) in [("warm", &self.warm), ("cold", &cold)].iter().enumerate() {
            match (
                engine.derive(StartId(0), text.as_bytes(), &Limits::new()),
                &ours,
            ) {
                (Err(error), _) if matches!(error.kind(), ErrorKind::Limit(_)) => {
                    println!("{}: with a {cache} cache: {error}", path.display());
                    self.falls[index] += 1;
                }
                (Err(_), Err(_)) => {}
                (Ok(alone), Ok(tree))
                    if (alone.nodes.iter())
                        .map(|node| node.start as usize..node.end as usize)
                        .eq(tree.nodes().map(|node| node.span())) => {}
                _ => problems.push(format!("a {cache} cache gives another answer")),
            }
        }
        for problem in &problems {
            println!("{}: {problem}", path.display());
        }
        self.disagreements += usize::from(!problems.is_empty());
    }

    /// Prints the totals. It fails if any file disagreed or fell to the general engine.
    pub fn conclude(self) -> Result<(), Box<dyn Error>> {
        println!("\n| What | Count |\n|---|--:|");
        for (what, count) in [
            ("Files compared", self.files),
            ("Their bytes", self.bytes),
            ("Files that both reject", self.rejected),
            ("Files left out", self.left_out),
            ("Statements", self.statements),
            ("Operations", self.operations),
            ("Files that disagree", self.disagreements),
            ("Falls to the general engine, warm", self.falls[0]),
            ("Falls to the general engine, cold", self.falls[1]),
        ] {
            println!("| {what} | {count} |");
        }
        match (self.disagreements, self.falls) {
            (0, [0, 0]) => Ok(()),
            _ => Err("the proof failed on the files above".into()),
        }
    }
}

/// A parser with an empty cache, which reports a limit where another would change engines.
fn cached_only(engine: &RawParser) -> RawParser {
    RawParser::new(engine.tables().clone(), engine.matchers().into()).only(Engines::Cached)
}

fn difference(what: &str, ours: Vec<Range<usize>>, theirs: Vec<Range<usize>>) -> Option<String> {
    let counts = (ours.len(), theirs.len());
    let [ours, theirs] = [ours, theirs]
        .map(|spans| BTreeSet::from_iter(spans.into_iter().map(|span| (span.start, span.end))));
    let (our, their) = (
        ours.difference(&theirs).next(),
        theirs.difference(&ours).next(),
    );
    (counts.0 != counts.1 || ours != theirs).then(|| {
        format!("{what}s differ: {counts:?} of them; only ours {our:?}, only theirs {their:?}")
    })
}
