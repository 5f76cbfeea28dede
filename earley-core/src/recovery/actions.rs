//! Keeps invented text from actions.
//!
//! An action trusts the grammar: it may unwrap the parse of its digits, or cut the quotes off its
//! string. So where it would see text that is not what the grammar matched, its rule gives its
//! fallback. If the rule has none, the smallest part of the sentence around that text that the
//! grammar can do without is removed, and the sentence is derived again.

use alloc::{vec, vec::Vec};
use core::ops::Range;

use earley_tables::lexer::TokenRole;
use earley_tables::rule_use::{ACTION, CAPTURES, FALLBACK, READS_SPAN};

use super::reader::Reader;
use crate::derivation::RawNode;
use crate::job::Job;
use crate::resumable::Halt;
use crate::stepper::{State, Stepper};
use crate::tokens::Tokens;

/// Where a sentence differs from the input.
pub(super) struct Changes {
    /// The positions of invented terminals, in order.
    invented: Vec<u32>,
    /// The positions of the tokens of `indent`, which are neither invented nor text.
    supplied: Vec<u32>,
    /// The positions that text was left out before. Between tokens that is no change to any.
    gaps: Vec<u32>,
}

#[inline]
fn count(positions: &[u32], range: Range<u32>) -> usize {
    let before = |end| positions.partition_point(|&position| position < end);
    before(range.end).saturating_sub(before(range.start))
}

impl Changes {
    #[inline]
    pub(super) fn new(job: Job<'_>, sentence: &Tokens, is_over_characters: bool) -> Self {
        let (mut invented, mut supplied, mut gaps, mut last_end) =
            (Vec::new(), Vec::new(), Vec::new(), 0);
        let is_supplied = |position: usize| {
            let first = sentence.codes[..=position]
                .iter()
                .rposition(|byte| byte & 0xC0 != 0x80);
            let bytes = &sentence.codes[first.unwrap_or(0)..];
            let code = bytes[..bytes.len().min(4)]
                .utf8_chunks()
                .next()
                .and_then(|chunk| chunk.valid().chars().next());
            (job.tables.lexer.as_ref().zip(code)).is_some_and(|(lexer, code)| {
                lexer.token(lexer.set_of_code(code.into()).tokens[0]).role == TokenRole::Supplied
            })
        };
        for position in 0..sentence.codes.len() {
            let span = sentence.span(position);
            if span.is_empty() {
                let is_supplied = job.tables.lexer.is_some() && is_supplied(position);
                (if is_supplied {
                    &mut supplied
                } else {
                    &mut invented
                })
                .push(position as u32);
            }
            gaps.extend((is_over_characters && span.start > last_end).then_some(position as u32));
            last_end = span.end;
        }
        Self {
            invented,
            supplied,
            gaps,
        }
    }

    #[inline]
    pub(super) fn is_invented(&self, node: &RawNode) -> bool {
        let invented = count(&self.invented, node.start..node.end);
        invented > 0
            && invented + count(&self.supplied, node.start..node.end)
                == (node.end - node.start) as usize
    }

    #[inline]
    pub(super) fn has_invented(&self, node: &RawNode) -> bool {
        count(&self.invented, node.start..node.end) > 0
    }

    #[inline]
    fn within(&self, node: &RawNode) -> usize {
        count(&self.invented, node.start..node.end) + count(&self.gaps, node.start + 1..node.end)
    }
}

/// What must be done so that no action sees invented text.
#[derive(Default)]
pub(super) struct Verdict {
    /// The nodes whose rules give their fallbacks.
    pub(super) fallbacks: Vec<usize>,
    /// For each node that has to go, the ranges that would remove it, the smallest first.
    pub(super) doomed: Vec<Vec<Range<usize>>>,
}

/// How many of the nodes around a doomed one are tried, from the inside and from the outside.
const MOST_AROUND: usize = 32;

#[inline]
fn children(nodes: &[RawNode], parent: usize) -> impl Iterator<Item = usize> {
    let after = move |index: usize| index + 1 + nodes[index].descendants as usize;
    let within = move |index: usize| (index < after(parent)).then_some(index);
    core::iter::successors(within(parent + 1), move |&child| within(after(child)))
}

/// `uses` says by kind of node what its builder does.
#[inline]
pub(super) fn judge(nodes: &[RawNode], changes: &Changes, uses: &[u8]) -> Verdict {
    let has = |index: usize, flag: u8| {
        uses.get(nodes[index].kind.index())
            .is_some_and(|flags| flags & flag != 0)
    };
    let (mut verdict, mut path) = (Verdict::default(), Vec::new());
    // Each entry has a node, the text around it that its parent owns, its depth, and the nearest
    // action above it.
    let mut pending = vec![(0, nodes[0].start..nodes[0].end, 0, None)];
    while let Some((index, around, depth, above)) = pending.pop() {
        let (node, changed) = (&nodes[index], changes.within(&nodes[index]));
        if changed == 0 {
            continue;
        }
        path.truncate(depth);
        path.push((node.start as usize..node.end as usize, around));
        let action = has(index, ACTION).then_some(index).or(above);
        let below: Vec<_> = children(nodes, index).collect();
        let is_own = changed
            > below
                .iter()
                .map(|&child| changes.within(&nodes[child]))
                .sum();
        let is_all_invented = changes.is_invented(node);
        let is_seen = is_own && has(index, CAPTURES)
            || is_all_invented && has(index, READS_SPAN)
            || below.is_empty()
                && (is_all_invented || !has(index, ACTION) || has(index, READS_SPAN));
        match action.filter(|_| is_seen) {
            Some(action) if has(action, FALLBACK) => verdict.fallbacks.push(action),
            Some(_) => verdict.doomed.push(removals(&path)),
            None => {}
        }
        for (at, &child) in below.iter().enumerate().rev() {
            let start = at
                .checked_sub(1)
                .map_or(node.start, |before| nodes[below[before]].end);
            let end = below
                .get(at + 1)
                .map_or(node.end, |&after| nodes[after].start);
            pending.push((child, start..end, depth + 1, action));
        }
    }
    verdict
}

/// Each node of the path, from the inside out: alone, and with a separator on either side.
#[inline]
fn removals(path: &[(Range<usize>, Range<u32>)]) -> Vec<Range<usize>> {
    let is_tried = |&depth: &usize| depth <= MOST_AROUND || path.len() - depth <= MOST_AROUND;
    let mut ranges = Vec::new();
    for (Range { start, end }, around) in (1..path.len())
        .rev()
        .filter(is_tried)
        .map(|depth| path[depth].clone())
    {
        let (first, last) = (around.start as usize, around.end as usize);
        let near = [
            start.saturating_sub(1).max(first)..end,
            start..(end + 1).min(last),
        ];
        for range in [start..end, first..end, start..last]
            .into_iter()
            .chain(near)
        {
            ranges.extend((!ranges.contains(&range)).then_some(range));
        }
    }
    ranges
}

impl<S: Stepper + ?Sized> Reader<'_, S> {
    /// Chooses for each doomed node the first removal after which the sentence is still one. Those
    /// that come too close to an earlier one are left for the next round.
    pub(super) fn removable(
        &mut self,
        sentence: &Tokens,
        doomed: &[Vec<Range<usize>>],
    ) -> Result<Vec<Range<usize>>, Halt> {
        let codes = self.job.over(&sentence.codes);
        let (length, alphabet) = (codes.input.len(), &codes.tables.alphabet);
        let step = |reader: &mut Self, state: State, at: usize| {
            let (class, width) = alphabet.read(codes.input, at);
            let site = (width > 0).then_some((&codes, at, width));
            reader.spend(2)?;
            Ok::<_, Halt>((
                reader
                    .engine
                    .stepper
                    .step(state, class, site, &mut reader.meter)?,
                at + width,
            ))
        };
        // The state before each terminal. There is none in the middle of a character.
        let mut states = vec![None; length + 1];
        let (mut state, mut at) = (Some(self.engine.stepper.start()), 0);
        while let Some(here) = state {
            states[at] = state;
            (state, at) = if at < length {
                step(self, here, at)?
            } else {
                (None, at)
            };
        }
        let (mut removed, mut settled) = (Vec::new(), 0);
        for ranges in doomed {
            'ranges: for range in ranges.iter().filter(|range| states[range.end].is_some()) {
                if range.start < settled {
                    break;
                }
                let (mut state, mut at) = (
                    states[range.start].filter(|state| state.match_end == 0),
                    range.end,
                );
                while let Some(here) = state {
                    let has_met = state == states[at];
                    let (next, after) = step(self, here, at)?;
                    if has_met || at == length && next.is_some() {
                        removed.push(range.clone());
                        settled = at;
                        break 'ranges;
                    }
                    (state, at) = (next, after);
                }
            }
        }
        Ok(removed)
    }
}
