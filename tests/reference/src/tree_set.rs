//! Every tree of a short input, by brute force.

use std::collections::{BTreeSet, HashMap};

use crate::bnf::{Nonterminal, Symbol};
use crate::chart::Chart;
use crate::tree::{Derivation, Event, Tree};

/// The trees of an input.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TreeSet {
    /// All of them; none if the input is rejected.
    Finite(BTreeSet<Tree>),
    /// Finitely many, but more than were asked for.
    TooMany,
    /// Infinitely many.
    Infinite,
}

#[derive(Clone, Copy)]
enum Piece {
    Event(Event, usize),
    /// An index into the readings.
    Span(usize),
}

/// For each span that some derivation uses, the ways to split it. The whole input comes first.
type Readings = Vec<Vec<Vec<Piece>>>;

pub(crate) fn all(chart: &Chart<'_>, most: usize) -> TreeSet {
    let readings = readings(chart);
    if is_infinite(&readings) {
        return TreeSet::Infinite;
    }
    match spell_out(&readings, most) {
        Some(all) => TreeSet::Finite(all.iter().map(|e| Derivation::read(e).tree).collect()),
        None => TreeSet::TooMany,
    }
}

fn readings(chart: &Chart<'_>) -> Readings {
    let mut spans = vec![(chart.bnf.start, 0, chart.word.len())];
    let mut numbers = HashMap::<(Nonterminal, usize, usize), usize>::new();
    let mut readings = Readings::new();
    while let Some(&(owner, start, end)) = spans.get(readings.len()) {
        let mut found = Vec::new();
        for production in &chart.bnf.productions[owner] {
            if !chart.holds(production.condition, start, end) {
                continue;
            }
            for cuts in splits(chart, &production.symbols, start, end) {
                let parts = production.symbols.iter().zip(cuts.windows(2));
                let pieces = parts.filter_map(|(symbol, cut)| match *symbol {
                    Symbol::Call(callee) => {
                        let span = (callee, cut[0], cut[1]);
                        Some(Piece::Span(*numbers.entry(span).or_insert_with(|| {
                            spans.push(span);
                            spans.len() - 1
                        })))
                    }
                    Symbol::Event(Event::Tag(_) | Event::Capture | Event::Release) => None,
                    Symbol::Event(event) => Some(Piece::Event(event, chart.word.offset(cut[0]))),
                    _ => None,
                });
                found.push(pieces.collect());
            }
        }
        readings.push(found);
    }
    readings
}

/// Every way to give each symbol its part of the span, as the positions between them.
fn splits(chart: &Chart<'_>, symbols: &[Symbol], start: usize, end: usize) -> Vec<Vec<usize>> {
    let mut splits = vec![vec![start]];
    for (dot, symbol) in symbols.iter().enumerate() {
        let extend = |cuts: Vec<usize>| {
            let ends = chart.ends(symbol, cuts[dot]).into_iter();
            (ends.filter(|&at| at <= end)).map(move |at| [&cuts[..], &[at]].concat())
        };
        splits = splits.into_iter().flat_map(extend).collect();
    }
    splits.retain(|cuts| cuts.last() == Some(&end));
    splits
}

/// Whether some span lies under itself, with a node added on the way round.
fn is_infinite(readings: &Readings) -> bool {
    let below: Vec<_> = (0..readings.len()).map(|s| under(readings, s)).collect();
    let opens = |piece: &Piece| matches!(piece, Piece::Event(Event::Open(_), _));
    let has_node = |piece: &Piece| match *piece {
        Piece::Span(span) => (below[span].iter()).any(|&s| readings[s].iter().flatten().any(opens)),
        Piece::Event(..) => opens(piece),
    };
    let grows = |span: usize, pieces: &[Piece]| {
        pieces.iter().enumerate().any(|(index, piece)| {
            let mut others = pieces[..index].iter().chain(&pieces[index + 1..]);
            matches!(*piece, Piece::Span(child) if below[child].contains(&span))
                && others.any(has_node)
        })
    };
    (readings.iter().enumerate()).any(|(span, all)| all.iter().any(|pieces| grows(span, pieces)))
}

/// The span and all under it.
fn under(readings: &Readings, span: usize) -> Vec<usize> {
    let mut seen = vec![false; readings.len()];
    let mut todo = vec![Piece::Span(span)];
    while let Some(piece) = todo.pop() {
        if let Piece::Span(span) = piece
            && !std::mem::replace(&mut seen[span], true)
        {
            todo.extend(readings[span].iter().flatten());
        }
    }
    (0..seen.len()).filter(|&span| seen[span]).collect()
}

type Spelling = Vec<(Event, usize)>;

fn spell_out(readings: &Readings, most: usize) -> Option<BTreeSet<Spelling>> {
    let mut known = vec![BTreeSet::new(); readings.len()];
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for (span, all) in readings.iter().enumerate().rev() {
            for pieces in all {
                for spelling in product(pieces, &known, most)? {
                    changed |= known[span].insert(spelling);
                }
            }
            if known[span].len() > most {
                return None;
            }
        }
    }
    Some(known.swap_remove(0))
}

fn product(pieces: &[Piece], known: &[BTreeSet<Spelling>], most: usize) -> Option<Vec<Spelling>> {
    let mut product = BTreeSet::from([Vec::new()]);
    for piece in pieces {
        let single;
        let endings = match *piece {
            Piece::Span(span) => &known[span],
            Piece::Event(event, at) => {
                single = BTreeSet::from([vec![(event, at)]]);
                &single
            }
        };
        let joined = |head| endings.iter().map(move |tail| [head, &tail[..]].concat());
        product = product.iter().flat_map(|head| joined(&head[..])).collect();
        if product.len() > most {
            return None;
        }
    }
    Some(product.into_iter().collect())
}
