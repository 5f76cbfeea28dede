//! Earley's algorithm over the program, for where the cached threads give up. It is slow, but at
//! worst cubic, and it keeps the names that the transducer has lost.

use alloc::{collections::BTreeMap, vec, vec::Vec};

use earley_tables::{Op, RuleId};

use super::calls::{Calls, Frontier, Place};
use crate::error::{Stop, stop_at};
use crate::job::Job;
use crate::limits::Meter;
use crate::matcher::Scan;

/// The ways to read the job's input as the start of `rule`.
pub(super) fn replay(job: Job<'_>, rule: RuleId, meter: &mut Meter) -> Result<Frontier, Stop> {
    let length = job.input.len();
    let (alphabet, program) = (&job.tables.alphabet, &job.tables.program);
    let mut calls = Calls::default();
    let start = (program.rule(rule).entry, calls.root(rule));
    let mut ahead: BTreeMap<usize, Vec<Place>> = BTreeMap::from([(0, vec![start])]);
    let mut matching = Vec::new();
    while let Some(entry) = ahead.first_entry().filter(|entry| *entry.key() < length) {
        let (at, seeds) = entry.remove_entry();
        let (class, width) = alphabet.read(job.input, at);
        let closure = calls.close(job.tables, &seeds, (class, Some(class)), meter);
        for (op, call) in closure.map_err(stop_at(at))?.waiting {
            let (next, width) = match program.op(op) {
                Op::Scan { set, next, .. } if alphabet.contains(set, class) => (next, width),
                Op::Match { matcher, next, .. } => match job.scan(matcher, at)? {
                    Scan::Match(length) => (next, length),
                    Scan::NoMatch => continue,
                    Scan::Incomplete => {
                        matching.push((op, call));
                        continue;
                    }
                },
                _ => continue,
            };
            ahead.entry(at + width).or_default().push((next, call));
        }
    }
    Ok(Frontier {
        calls,
        places: ahead.remove(&length).unwrap_or_default(),
        matching,
    })
}
