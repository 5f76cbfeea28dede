//! The Earley sets of an input, for people to read.

use alloc::collections::BTreeMap;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use earley_tables::order::Order;
use earley_tables::{StartId, StateId};

use super::dispatch::RawParser;
use super::dotted::DottedRules;
use super::token_machine::TokenMachine;
use crate::display::{Excerpt, display};
use crate::error::{ErrorKind, Stop};
use crate::general::{Recognizer, Stepped};
use crate::job::Job;
use crate::limits::{Limits, Meter};
use crate::tokens::Tokens;

impl RawParser {
    /// Displays the Earley sets position by position, and then how the parse ended. Each item is
    /// a state of the transducer with its origins, over the dotted rules that the state stands for.
    pub fn trace<'a>(
        &'a self,
        start: StartId,
        input: &'a [u8],
        limits: Limits,
    ) -> impl fmt::Display {
        display(move |f| {
            let meter = &mut Meter::for_input(&limits, input.len());
            let outcome = match self.job(start, input, &limits) {
                Ok(job) if job.tables.lexer.is_some() => self.write_token_sets(f, job, meter)?,
                Ok(job) => write_sets(f, job, &Characters(input), meter)?,
                Err(stop) => Err(stop),
            };
            match outcome.map_err(|stop| (stop.kind, stop.offset)) {
                Ok(()) => writeln!(f, "accepted"),
                Err((ErrorKind::Limit(limit), at)) => {
                    writeln!(f, "stopped at {at} by the limit on {limit}")
                }
                Err((_, at)) => writeln!(f, "rejected at {at}"),
            }
        })
    }

    /// Lets the lexer choose its tokens, as far as it can, and then traces those.
    fn write_token_sets(
        &self,
        f: &mut fmt::Formatter<'_>,
        job: Job<'_>,
        meter: &mut Meter,
    ) -> Result<Result<(), Stop>, fmt::Error> {
        let mut machine = TokenMachine::new(self, job.start, &meter.limits);
        let lexed = machine.read(job, meter, |pass| pass.finish());
        let end = lexed
            .as_ref()
            .map_or_else(|stop| stop.offset, |()| job.input.len());
        let tokens = machine.tokenizer.into_tokens(end);
        let chosen = ChosenTokens { job, tokens };
        let traced = write_sets(f, job.over(&chosen.tokens.codes), &chosen, meter)?;
        Ok(lexed.and(traced.map_err(|stop| Stop {
            offset: chosen.offset(stop.offset),
            ..stop
        })))
    }
}

/// What the positions of the engine's input are in the user's text.
trait Positions {
    fn offset(&self, position: usize) -> usize;

    /// The terminal of this width that stands at `position`. `None` is the end of the text.
    fn terminal(&self, position: usize, width: usize) -> Option<String>;
}

struct Characters<'a>(&'a [u8]);

impl Positions for Characters<'_> {
    fn offset(&self, position: usize) -> usize {
        position
    }

    fn terminal(&self, position: usize, width: usize) -> Option<String> {
        (width > 0).then(|| Excerpt(&self.0[position..position + width]).to_string())
    }
}

struct ChosenTokens<'a> {
    job: Job<'a>,
    tokens: Tokens,
}

impl Positions for ChosenTokens<'_> {
    fn offset(&self, position: usize) -> usize {
        self.tokens.start(position)
    }

    fn terminal(&self, position: usize, width: usize) -> Option<String> {
        let (start, text) = (self.offset(position), self.job.input);
        if width == 0 {
            return (start < text.len()).then(|| "text that is no token which fits".into());
        }
        let end = self.tokens.offsets()[2 * (position + width)] as usize;
        if start < end {
            return Some(Excerpt(&text[start..end]).to_string());
        }
        // The tokens of `indent` have no text.
        let lexer = self.job.tables.lexer.as_ref()?;
        let code = str::from_utf8(&self.tokens.codes[position..position + width]).ok()?;
        let set = lexer.set_of_code(code.chars().next()?.into());
        Some(lexer.token(*set.tokens.first()?).name.to_string())
    }
}

fn write_sets(
    f: &mut fmt::Formatter<'_>,
    job: Job<'_>,
    positions: &dyn Positions,
    meter: &mut Meter,
) -> Result<Result<(), Stop>, fmt::Error> {
    let dotted_rules = DottedRules::new(job.tables);
    let mut described: BTreeMap<StateId, Vec<String>> = BTreeMap::new();
    let mut recognizer = Recognizer::new(job.tables, job.start);
    loop {
        let at = recognizer.position();
        let (class, width) = job.tables.alphabet.read(job.input, at);
        let (offset, terminal) = (positions.offset(at), positions.terminal(at, width));
        let mut origins: BTreeMap<StateId, Vec<u32>> = BTreeMap::new();
        // Where the lexer found no token that fits, all that could have come is shown.
        let next = (width > 0 || terminal.is_none()).then_some(class);
        match recognizer.live_items(job.tables, next, meter) {
            Ok(items) => items.for_each(|item| {
                origins.entry(item.state).or_default().extend(
                    item.origins
                        .iter()
                        .map(|at| positions.offset(at as usize) as u32),
                );
            }),
            Err(stop) => return Ok(Err(stop)),
        }
        match terminal {
            None => writeln!(f, "at {offset}, the end")?,
            Some(terminal) => writeln!(f, "at {offset}, before {terminal}")?,
        }
        for (state, origins) in origins {
            write_item(f, state, origins)?;
            for dotted_rule in described
                .entry(state)
                .or_insert_with(|| dotted_rules.of(state))
            {
                writeln!(f, "    {dotted_rule}")?;
            }
        }
        match recognizer.step(job, false, meter) {
            Ok(Stepped::Advanced) => {}
            Ok(Stepped::Starved) => return Ok(recognizer.finish(job, meter)),
            Err(stop) => return Ok(Err(stop)),
        }
    }
}

fn write_item(f: &mut fmt::Formatter<'_>, state: StateId, mut origins: Vec<u32>) -> fmt::Result {
    origins.order();
    origins.dedup();
    write!(f, "  state {} from", state.0)?;
    for (index, run) in origins.chunk_by(|a, b| a + 1 == *b).enumerate() {
        f.write_str(if index == 0 { " " } else { ", " })?;
        match run {
            [first, second] => write!(f, "{first}, {second}")?,
            [first, .., last] => write!(f, "{first} to {last}")?,
            _ => write!(f, "{}", run[0])?,
        }
    }
    writeln!(f)
}
