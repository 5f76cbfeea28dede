//! Finds the phrase that is still open where an input is rejected.
//!
//! It is the one that the shortest closing of the input closes first. At the end of the input that
//! may be the wrong one to blame. If an inner `end` is missing, each `end` after it closes a block
//! one level too deep, and only the outermost stays open. So the blame goes to the first phrase
//! whose closer is indented less than its opener.

use alloc::{string::String, vec::Vec};
use core::ops::Range;

use earley_tables::lexer::TokenRole;
use earley_tables::{Op, OpId, Unit};

use super::dispatch::{Engines, RawParser};
use crate::error::{Opener, Position, unquote};
use crate::explain::{Distances, Frontier, ends_rule, modest_meter, replayed, samples};
use crate::job::Job;
use crate::limits::Limits;
use crate::tokens::Tokens;

/// How far back the start of a line is looked for.
const LONGEST_LINE: usize = 1000;

/// The positions of an opener and of its closer.
type Pair = (usize, usize);

impl RawParser {
    /// The `Scan`s of a shortest way to go on from the job's input to an end.
    pub(crate) fn closing(
        &self,
        job: Job<'_>,
        distances: Option<&Distances>,
        limits: &Limits,
    ) -> Option<Vec<OpId>> {
        let meter = &mut modest_meter(limits, job.input.len());
        let by_threads = || self.pool.with(|caches| caches.frontier(job, meter));
        let frontier: Frontier = ((self.engines != Engines::General)
            .then(by_threads)
            .flatten())
        .or_else(|| replayed(job, &mut modest_meter(limits, 0)).ok())?;
        let of_all = || (self.distances).call_once(|| Distances::new(job.tables, &|_| true));
        distances
            .unwrap_or_else(of_all)
            .closing(job.tables, &frontier)
    }

    /// What is open after `tokens`, which were read from the job's text.
    pub(crate) fn unclosed(
        &self,
        job: Job<'_>,
        tokens: &Tokens,
        is_at_end: bool,
        limits: &Limits,
    ) -> Option<Opener> {
        let (tables, text) = (job.tables, job.input);
        let closing = self.closing(job.over(&tokens.codes), None, limits)?;
        let Op::Scan { set, name, .. } = tables.program.op(*closing.first()?) else {
            return None;
        };
        let closer: String = match tables.lexer {
            Some(_) => unquote(&tables.names[name.index()])?,
            None => {
                let samples = samples(tables, &|class| tables.alphabet.contains(set, class));
                char::from_u32(*samples.first()?)?.into()
            }
        };
        let is_word = closer.starts_with(char::is_alphabetic);
        // `nil` ends its rule too, but nothing was open before it.
        let first = tables.program.rule(tables.program.owner(closing[0])).first;
        let starts_rule =
            |class| tables.alphabet.contains(set, class) && tables.alphabet.contains(first, class);
        let (open, closed) = match ["()", "[]", "{}"].iter().find(|pair| pair[1..] == closer) {
            Some(pair) => brackets(text, tokens, pair.as_bytes())?,
            None if tables.lexer.is_some()
                && is_word
                && samples(tables, &starts_rule).is_empty()
                && (is_at_end || ends_rule(tables, closing[0])) =>
            {
                self.blocks(job, tokens, (&closing, &closer), limits)?
            }
            None => return None,
        };
        let has_stolen = |&&(first, last): &&Pair| {
            let (opener, closer) = (tokens.span(first).start, tokens.span(last).start);
            let before = text[..closer].iter().rev();
            let blanks = before.take_while(|byte| b" \t".contains(byte)).count();
            first > open
                && text[..closer - blanks].ends_with(b"\n")
                && blanks < indentation(text, opener)
        };
        let thieves = closed.iter().filter(|_| is_at_end).filter(has_stolen);
        let first = thieves.min_by_key(|&&(first, last)| (last, usize::MAX - first));
        let mut span = tokens.span(first.map_or(open, |pair| pair.0));
        if is_word {
            span = keyword_before(job, tokens, first.map_or(open, |pair| pair.0)).unwrap_or(span);
        }
        Some(Opener {
            line: Position::START.after(&text[..span.start], Unit::Octet).line,
            text: String::from_utf8_lossy(&text[span.clone()])
                .chars()
                .take(40)
                .collect(),
            span,
            closer,
        })
    }

    /// Where the node starts that the closing closes first, and the nodes that `closer` has closed.
    fn blocks(
        &self,
        job: Job<'_>,
        tokens: &Tokens,
        (closing, closer): (&[OpId], &str),
        limits: &Limits,
    ) -> Option<(usize, Vec<Pair>)> {
        let (tables, end, mut sentence) = (job.tables, tokens.codes.len(), tokens.clone());
        for &op in closing {
            if let Op::Scan { set, .. } = tables.program.op(op) {
                let samples = samples(tables, &|class| tables.alphabet.contains(set, class));
                sentence.push(*samples.first()?, tokens.end()..tokens.end());
            }
        }
        let meter = &mut modest_meter(limits, end);
        let nodes = self.derive_sentence(job, &sentence, meter).ok()?.nodes;
        let spans = nodes
            .iter()
            .map(|node| (node.start as usize, node.end as usize));
        let (open, _) = spans.clone().rfind(|span| span.0 < end && end < span.1)?;
        let is_closed = |&(start, stop): &Pair| {
            start + 1 < stop
                && job.input[sentence.span(stop - 1)].eq_ignore_ascii_case(closer.as_bytes())
        };
        let closed = spans.filter(is_closed).map(|span| (span.0, span.1 - 1));
        Some((open, closed.collect()))
    }
}

/// The last bracket of this kind that is open, and those that are closed.
fn brackets(text: &[u8], tokens: &Tokens, pair: &[u8]) -> Option<(usize, Vec<Pair>)> {
    let (mut open, mut closed) = (Vec::new(), Vec::new());
    // A code of several bytes has several positions.
    let mut last = 0..0;
    for position in 0..tokens.codes.len() {
        let span = tokens.span(position);
        match text[span.clone()] {
            _ if span == last => {}
            [only] | [b'!'..=b'@', only] if only == pair[0] => open.push(position),
            [only] if only == pair[1] => closed.extend(open.pop().map(|first| (first, position))),
            _ => {}
        }
        last = span;
    }
    Some((open.pop()?, closed))
}

/// The nearest keyword on the same line, from `position` back. A function's body may start at its
/// `(`, but a reader looks for `function`.
fn keyword_before(job: Job<'_>, tokens: &Tokens, position: usize) -> Option<Range<usize>> {
    let lexer = job.tables.lexer.as_ref()?;
    let line = line_start(job.input, tokens.span(position).start);
    let is_keyword = |span: &Range<usize>| {
        let mut keywords =
            (lexer.tokens.iter()).filter(|token| matches!(token.role, TokenRole::Keyword { .. }));
        let text = &job.input[span.clone()];
        keywords.any(|token| {
            token
                .name
                .trim_matches('"')
                .as_bytes()
                .eq_ignore_ascii_case(text)
        })
    };
    let before = (0..=position).rev().map(|at| tokens.span(at));
    before
        .take_while(|span| span.start >= line)
        .find(is_keyword)
}

/// Where the line of `offset` starts, or a place well before it in a very long line.
pub(crate) fn line_start(text: &[u8], offset: usize) -> usize {
    let near = offset.saturating_sub(LONGEST_LINE);
    let found = text[near..offset].iter().rposition(|&byte| byte == b'\n');
    found.map_or(near, |at| near + at + 1)
}

/// How many spaces and tabs the line of `offset` starts with.
pub(crate) fn indentation(text: &[u8], offset: usize) -> usize {
    let line = text[line_start(text, offset)..].iter();
    line.take_while(|byte| b" \t".contains(byte)).count()
}
