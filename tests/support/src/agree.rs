//! Holds the engine, in every way it can run, to the reference.

use std::cell::Cell;
use std::fmt::Debug;

use earley_core::error::{Error, ErrorKind};
use earley_core::limits::{Limit, Limits};
use earley_core::parser::{self, RawParser};
use earley_reference::{Derivation, Dice, Expr, Grammar, Reference, Tree, Visibility};
use earley_tables::{StartId, Tables};

use crate::share::{Share, only_a_warm_cache};
use crate::{bridge, property};

/// Longer inputs are not tried once the reference needs more steps than this for one.
const MOST_WORK: usize = 6_000;

/// The engine must answer inputs of up to this many bytes, however much work that takes.
const ALWAYS_ANSWERED: usize = 6;

/// The work it is allowed for a longer one, before `EARLEY_TEST_SCALE`, and for each of its bytes.
const WORK: u64 = 10_000;
const WORK_PER_BYTE: u64 = 100;

/// What the comparisons of one test have covered, and what they have not.
#[derive(Debug, Default)]
pub struct Coverage {
    /// Inputs accepted.
    pub accepted: Cell<usize>,
    /// Inputs rejected.
    pub rejected: Cell<usize>,
    /// Accepted inputs of 100 bytes or more.
    pub long: Cell<usize>,
    /// Of all inputs, those that were too much work for the engine to be compared at all.
    pub costly: Share,
    /// Of the comparisons between ways to run the engine, those that reached the work limit.
    pub dropped: Share,
    /// Of the accepted inputs, those on which the cached engine gave up when recognising.
    pub recognize_gave_up: Share,
    /// Of the accepted inputs, those on which it gave up when choosing a tree.
    pub derive_gave_up: Share,
    /// Of the accepted inputs, those on which the direct engine gave up.
    pub direct_gave_up: Share,
    /// Of the accepted inputs, those whose tree was only checked to be valid, because none is first.
    pub cyclic: Share,
}

/// Compares engine and reference on inputs drawn for the grammar, and reports any difference.
pub fn grammar(grammar: &Grammar, dice: &mut Dice<'_>, coverage: &Coverage) -> Result<(), String> {
    let mut starts = vec![0];
    let other = dice.below(3 * grammar.rules.len());
    if other > 0 && (grammar.rules.get(other)).is_some_and(|r| r.visibility == Visibility::Node) {
        starts.push(other);
    }
    let engines = Engines::new(&bridge::resolved(grammar, &starts), dice)?;
    for (start, &rule) in starts.iter().enumerate() {
        let trial = Trial {
            grammar,
            reference: Reference::new(grammar, rule),
            engines: &engines,
            start: StartId::new(start),
            starts: &starts,
            coverage,
        };
        trial.run(dice)?;
    }
    Ok(())
}

/// All short strings, then sentences and near misses, as long as the grammar allows cheaply.
pub fn inputs(reference: &Reference, dice: &mut Dice<'_>) -> Vec<Vec<u8>> {
    let mut inputs = reference.short_inputs(if reference.is_barren() { 3 } else { 16 });
    for length in [3, 5, 8, 12, 24, 48, 150, 600] {
        let sentence = reference.sentence(dice, length);
        let near = reference.near_sentence(dice, length);
        let steps = MOST_WORK + 40 * length;
        let parses = [&sentence, &near].map(|input| reference.parse_within(input, steps));
        let [Some(parse), Some(_)] = parses else {
            break;
        };
        // The general engine, which cyclic grammars are left to, is slow when unoptimised.
        if sentence.len() > 40 && parse.accepted() && parse.first().is_none() {
            break;
        }
        inputs.extend([sentence, near]);
    }
    inputs.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    inputs.dedup();
    inputs
}

/// One grammar, set up in each way that the engine can run it.
pub struct Engines {
    warm: RawParser,
    cramped: RawParser,
    general: RawParser,
    tiny_cache: usize,
}

/// A derivation, or the offset of a rejection.
pub type Outcome = Result<Derivation, usize>;

impl Engines {
    /// Compiles the grammar, and passes its tables through their encoding as the macro does.
    pub fn new(
        grammar: &earley_compiler::resolved::Resolved,
        dice: &mut Dice<'_>,
    ) -> Result<Self, String> {
        let warm = bridge::parser(grammar)?;
        let decoded = Tables::decode(warm.tables().encode().leak());
        let general = RawParser::new(decoded.clone(), bridge::MATCHERS.into());
        Ok(Self {
            warm,
            general: general.only(parser::Engines::General),
            cramped: RawParser::new(decoded, bridge::MATCHERS.into()),
            tiny_cache: dice.pick(&[0, 500, 2_000, 10_000, 15_000]),
        })
    }

    /// The outcome on which they all agree, unless the input is too costly to try.
    pub fn parse(
        &self,
        start: StartId,
        input: &[u8],
        coverage: &Coverage,
    ) -> Result<Option<Outcome>, String> {
        let cold = RawParser::new(self.warm.tables().clone(), bridge::MATCHERS.into());
        let thrifty = match input.len() {
            ..=ALWAYS_ANSWERED => Limits::new(),
            length => {
                Limits::new().work(property::effort() * (WORK + WORK_PER_BYTE * length as u64))
            }
        };
        let Some(agreed) = outcome(cold.derive(start, input, &thrifty))? else {
            return Ok(None);
        };
        let agreed = agreed.map(bridge::derivation);
        let direct = RawParser::new(self.warm.tables().clone(), bridge::MATCHERS.into());
        let direct = direct.starting_directly().derive_directly(start, input);
        if agreed.is_ok() {
            coverage.direct_gave_up.count(direct.is_none());
        }
        if let Some(found) = direct {
            let found = Ok(bridge::derivation(found));
            same(("the", "direct engine"), &found, "cold derive", &agreed)?;
        }
        let verdict = agreed.as_ref().map(drop).map_err(|&offset| offset);
        for (name, parser, limits) in [
            ("the general engine", &self.general, &thrifty),
            ("a warm cache", &self.warm, &thrifty),
            (
                "a tiny cache",
                &self.cramped,
                &thrifty.cache(self.tiny_cache),
            ),
        ] {
            let recognized = outcome(parser.recognize(start, input, limits))?;
            coverage.dropped.count(recognized.is_none());
            if let Some(found) = recognized {
                same(("recognize with", name), &found, "cold derive", &verdict)?;
            }
            let derived = outcome(parser.derive(start, input, limits))?;
            coverage.dropped.count(derived.is_none());
            if let Some(found) = derived {
                let found = found.map(bridge::derivation);
                same(("derive with", name), &found, "cold derive", &agreed)?;
            }
        }
        if agreed.is_ok() {
            let (warm, limits) = (&self.warm, &only_a_warm_cache(input));
            (coverage.recognize_gave_up).count(warm.recognize(start, input, limits).is_err());
            (coverage.derive_gave_up).count(warm.derive(start, input, limits).is_err());
        }
        Ok(Some(agreed))
    }
}

fn outcome<T>(result: Result<T, Error>) -> Result<Option<Result<T, usize>>, String> {
    match result {
        Ok(value) => Ok(Some(Ok(value))),
        Err(error) if error.kind() == ErrorKind::Rejected => Ok(Some(Err(error.offset()))),
        Err(error) if error.kind() == ErrorKind::Limit(Limit::Work) => Ok(None),
        Err(error) => Err(format!("no answer: {error}")),
    }
}

fn same<T: PartialEq + Debug>(
    (what, how): (&str, &str),
    found: &T,
    standard: &str,
    wanted: &T,
) -> Result<(), String> {
    if found == wanted {
        return Ok(());
    }
    Err(format!(
        "{what} {how} gives\n  {found:?}\nbut {standard} gives\n  {wanted:?}\n"
    ))
}

struct Trial<'a> {
    grammar: &'a Grammar,
    reference: Reference,
    engines: &'a Engines,
    start: StartId,
    starts: &'a [usize],
    coverage: &'a Coverage,
}

impl Trial<'_> {
    fn run(&self, dice: &mut Dice<'_>) -> Result<(), String> {
        for input in inputs(&self.reference, dice) {
            let accepted = self.input(&input).map_err(|difference| {
                let (rule, input) = (self.starts[self.start.index()], input.escape_ascii());
                format!("r{rule} on \"{input}\": {difference}")
            })?;
            self.coverage.costly.count(accepted.is_none());
            match accepted {
                Some(true) => {
                    self.coverage.accepted.update(|count| count + 1);
                    (self.coverage.long).update(|count| count + usize::from(input.len() >= 100));
                }
                Some(false) => self.coverage.rejected.update(|count| count + 1),
                None => {}
            }
        }
        Ok(())
    }

    fn input(&self, input: &[u8]) -> Result<Option<bool>, String> {
        const ENGINE: (&str, &str) = ("the", "engine");
        let parse = self.reference.parse(input);
        let Some(found) = self.engines.parse(self.start, input, self.coverage)? else {
            return match input.len() {
                ..=ALWAYS_ANSWERED => Err("the engine reached the default work limit".into()),
                _ => Ok(None),
            };
        };
        same(ENGINE, &found.is_ok(), "the reference", &parse.accepted())?;
        let first = parse.first();
        if found.is_ok() {
            self.coverage.cyclic.count(first.is_none());
        }
        match (found, first) {
            (Ok(found), Some(first)) => same(ENGINE, &found, "the reference", &first)?,
            (Ok(found), None) => self.cyclic(input, &found.tree)?,
            (Err(offset), _) => self.offset(offset, parse.viable_prefix())?,
        }
        Ok(Some(parse.accepted()))
    }

    fn offset(&self, found: usize, viable: usize) -> Result<(), String> {
        let restricts = |e: &Expr| matches!(e, Expr::Except(..) | Expr::NotBefore(..));
        let may_be_less = self.grammar.has(restricts);
        let may_be_more = self.grammar.has(|e| matches!(e, Expr::Matcher(_)));
        if found < viable && may_be_less || found > viable && may_be_more {
            return Ok(());
        }
        same(
            ("the", "offset of the rejection"),
            &found,
            "the reference",
            &viable,
        )
    }

    /// No tree is first, so any valid one will do, if it is the same whatever is hidden.
    fn cyclic(&self, input: &[u8], found: &Tree) -> Result<(), String> {
        if !self.reference.is_valid(input, found) {
            return Err(format!("{found:?} is not a tree of the input"));
        }
        let unhidden = self.grammar.unhidden();
        if unhidden == *self.grammar {
            return Ok(());
        }
        let parser = bridge::parser(&bridge::resolved(&unhidden, self.starts))?;
        let full = parser.derive(self.start, input, &Limits::new());
        let full = bridge::tree(&full.map_err(|error| error.to_string())?.nodes);
        let visibility = |rule: usize| self.grammar.rules[rule].visibility;
        let pruned = full.pruned(
            |rule| matches!(visibility(rule), Visibility::Node | Visibility::Text),
            |rule| visibility(rule) == Visibility::Text,
        );
        same(("the", "engine"), found, "hiding afterwards", &pruned)
    }
}
