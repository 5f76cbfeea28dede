//! Prefixes, chunks, messages and completion on random grammars, on each engine.

use std::cell::Cell;
use std::fmt::Debug;

use earley::{Error, ErrorKind, Expected, Input, Limits, Progress, ReadError};
use earley_core::parser::{Engines, RawParser};
use earley_core::stream::Entry;
use earley_tables::StartId;
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{Dice, Expr, Features, Grammar, Reference, Rule, Visibility};
use earley_test_support::share::{Share, only_a_warm_cache};
use earley_test_support::{agree, bridge};

use crate::Chunks;

const START: StartId = StartId(0);

type Verdict = Result<(), String>;

/// One input of one grammar, on one engine.
struct Trial<'a> {
    grammar: &'a Grammar,
    parser: &'a RawParser,
    /// The same tables on the general engine alone.
    general: &'a RawParser,
    limits: Limits,
    input: &'a [u8],
}

/// Runs `test`, which says whether the trial was a telling one, and wants many that are.
#[track_caller]
fn for_trials(count: u32, test: impl Fn(&Trial<'_>, &mut Dice<'_>) -> Result<bool, String>) {
    let telling = Cell::new(0);
    let features = |dice: &mut Dice<'_>| Features {
        boundaries: dice.one_in(2),
        matchers: dice.one_in(3),
        overlap: dice.one_in(4),
        ..Features::random(dice)
    };
    for_grammars(count, features, |grammar, dice| {
        let both = bridge::parser(&bridge::resolved(grammar, &[0]))?;
        let general = RawParser::new(both.tables().clone(), bridge::MATCHERS.into());
        let general = &general.only(Engines::General);
        for input in agree::inputs(&Reference::new(grammar, 0), dice) {
            let trial = Trial {
                grammar,
                parser: if dice.one_in(4) { general } else { &both },
                general,
                limits: Limits::new().cache(dice.pick(&[0, 4_000, 1 << 20, 1 << 20])),
                input: &input[..],
            };
            let shown = String::from_utf8_lossy(&input);
            let outcome = test(&trial, dice).map_err(|fault| format!("on {shown:?}: {fault}"))?;
            telling.set(telling.get() + u32::from(outcome));
        }
        Ok(())
    });
    assert!(telling.get() > count, "{} telling trials", telling.get());
}

fn same<T: PartialEq + Debug>(what: &str, found: T, wanted: T) -> Verdict {
    match found == wanted {
        true => Ok(()),
        false => Err(format!("{what} is {found:?}, not {wanted:?}")),
    }
}

/// Calls a generic function with the trial's input type.
macro_rules! typed {
    ($function:ident) => {
        |trial, dice| match trial.grammar.bytes {
            true => $function::<[u8]>(trial, dice),
            false => $function::<str>(trial, dice),
        }
    };
}

impl Trial<'_> {
    fn entry<I: Input + ?Sized>(&self) -> Entry<'_, I> {
        Entry::new(self.parser, START, self.limits)
    }

    /// The offsets between terminals.
    fn boundaries(&self) -> Vec<usize> {
        let is_inside = |at: usize| !self.grammar.bytes && self.input[at] & 0xC0 == 0x80;
        let starts = (0..self.input.len()).filter(|&at| !is_inside(at));
        starts.chain([self.input.len()]).collect()
    }

    fn has(&self, test: fn(&Expr) -> bool) -> bool {
        self.grammar.has(test)
    }
}

fn cut<'a>(mut input: &'a [u8], dice: &mut Dice<'_>) -> Vec<&'a [u8]> {
    let (mut chunks, most) = (Vec::new(), dice.pick(&[2, 4, 40]));
    while !input.is_empty() {
        let length = dice.below(most).min(input.len());
        chunks.extend(input.split_off(..length));
    }
    chunks
}

fn place(error: Error) -> (ErrorKind, usize, Option<usize>) {
    (error.kind(), error.offset(), error.column())
}

#[test]
fn every_cut_gives_the_answer_of_the_whole() {
    fn check<I: Input + ?Sized>(trial: &Trial<'_>, dice: &mut Dice<'_>) -> Result<bool, String> {
        let Trial { parser, limits, .. } = trial;
        let mut feeder = trial.entry::<I>().feeder();
        let (mut fed, has_matchers) = (0, trial.has(|expr| matches!(expr, Expr::Matcher(_))));
        for chunk in cut(trial.input, dice) {
            let progress = feeder.feed(chunk).map_err(place);
            fed += chunk.len();
            let so_far = &trial.input[..fed];
            if fed > 24 {
                continue;
            }
            let at_once = trial.entry::<I>().feeder().feed(so_far).map_err(place);
            same("the progress", progress, at_once)?;
            let is_accepted = trial.boundaries().contains(&fed)
                && parser.recognize(START, so_far, limits).is_ok();
            if progress != Ok(Progress::NeedsMore) || !has_matchers {
                same("complete", progress == Ok(Progress::Complete), is_accepted)?;
            }
            if dice.one_in(3) {
                same("an early finish", feeder.finish().is_ok(), is_accepted)?;
            }
        }
        let streamed = feeder.finish().and_then(|found| found.derivation());
        let whole = parser.derive(START, trial.input, limits);
        same(
            "the outcome",
            streamed.map_err(place),
            whole.clone().map_err(place),
        )?;
        Ok(whole.is_ok() && trial.input.len() > 2)
    }
    for_trials(200, typed!(check));
}

/// The other tests compare answers, which are the same whichever engine gives them.
#[test]
fn streams_and_explanations_seldom_leave_the_cached_engine() {
    let [fed, prefixes, explained] = [(); 3].map(|()| Share::default());
    for_grammars(100, Features::random, |grammar, dice| {
        let parser = bridge::parser(&bridge::resolved(grammar, &[0]))?;
        for input in agree::inputs(&Reference::new(grammar, 0), dice) {
            // The first pass, with room for any engine, warms the cache for the second.
            let passes = [Limits::new(), only_a_warm_cache(&input)];
            let [full, cheap] = passes.map(|limits| parser.recognize(START, &input, &limits));
            if full.is_err() {
                explained.count(cheap != full);
                continue;
            }
            let entries = passes.map(|limits| Entry::<[u8]>::new(&parser, START, limits));
            fed.count(entries.map(|entry| entry.feeder().feed(&input).is_ok()) != [true; 2]);
            prefixes.count(entries.map(|entry| entry.prefix(&input).is_ok()) != [true; 2]);
        }
        Ok(())
    });
    fed.assert_at_most(10, "give-ups in feeders");
    prefixes.assert_at_most(10, "give-ups in prefixes");
    explained.assert_at_most(20, "give-ups in explaining a rejection");
}

/// The grammar whose new last rule is the first one and then `count` terminals of any kind.
fn followed_by(grammar: &Grammar, count: u32) -> Grammar {
    let any = Expr::Range(0, if grammar.bytes { 0xFF } else { 0x10_FFFF });
    let mut longer = grammar.clone();
    longer.rules.push(Rule::new(
        Expr::Seq(vec![
            Expr::Rule(0),
            Expr::Repeat(count, Some(count), any.into()),
        ]),
        Visibility::Node,
    ));
    longer
}

#[test]
fn prefixes_are_the_longest_and_see_the_rest() {
    fn check<I: Input + ?Sized>(trial: &Trial<'_>, _: &mut Dice<'_>) -> Result<bool, String> {
        let Trial { grammar, input, .. } = *trial;
        let looks_ahead = trial.has(|expr| matches!(expr, Expr::Matcher(_) | Expr::NotBefore(..)));
        let is_plain = grammar.skip.is_none() && grammar.rules[0].visibility == Visibility::Node;
        if input.len() > 12 || looks_ahead && !is_plain {
            return Ok(false);
        }
        let wanted = (trial.boundaries().into_iter().rev().zip(0..)).find_map(|(length, left)| {
            let (reference, input, wrappers) = match looks_ahead {
                true => (
                    Reference::new(&followed_by(grammar, left), grammar.rules.len()),
                    input,
                    1,
                ),
                false => (Reference::new(grammar, 0), &input[..length], 0),
            };
            let parse = reference.parse(input);
            let nodes = parse.first().map(|first| first.tree.0[wrappers..].to_vec());
            parse.accepted().then_some((length, nodes))
        });
        let found = trial.entry::<I>().prefix(I::from_checked(input)).ok();
        let length = found.map(|(prefix, _)| prefix.as_bytes().len());
        same("the length", length, wanted.as_ref().map(|wanted| wanted.0))?;
        if let (Some((prefix, _)), Some((_, Some(nodes)))) = (found, wanted) {
            let derivation = prefix.derivation().map_err(|error| error.to_string())?;
            same("the tree", bridge::tree(&derivation.nodes).0, nodes)?;
        }
        Ok(length.is_some_and(|length| 0 < length && length < input.len()))
    }
    for_trials(300, typed!(check));
}

#[test]
fn messages_are_prefixes_for_every_cut() {
    fn check<I: Input + ?Sized>(trial: &Trial<'_>, dice: &mut Dice<'_>) -> Result<bool, String> {
        if trial.input.len() > 16 {
            return Ok(false);
        }
        let stream = [trial.input, trial.input, b"\n", trial.input].concat();
        let read = |chunks: Vec<&[u8]>| {
            let mut messages = trial.entry::<I>().messages(Chunks(chunks.into()));
            let mut all = Vec::new();
            while let Some(message) = messages.next_message() {
                all.push(match message {
                    Ok(found) => Ok((found.offset() as usize, found.derivation().unwrap())),
                    Err(ReadError::Parse(error)) => Err(place(error)),
                    Err(error) => panic!("{error}"),
                });
            }
            all
        };
        let at_once = read(vec![&stream]);
        same("the messages", &read(cut(&stream, dice)), &at_once)?;
        for (offset, derivation) in at_once.iter().flatten() {
            let rest = I::from_checked(&stream[*offset..]);
            let prefix = trial
                .entry::<I>()
                .prefix(rest)
                .and_then(|found| found.0.derivation());
            same("a message", Ok(derivation), prefix.as_ref())?;
        }
        Ok(at_once.iter().flatten().count() > 1)
    }
    for_trials(100, typed!(check));
}

#[test]
fn a_message_that_ends_in_a_lookahead_waits_for_what_follows() {
    let body = Expr::Seq(vec![Expr::Exact("a".into()), Expr::NotBefore(0x61, 0x61)]);
    let visibility = Visibility::Node;
    let grammar = &Grammar {
        bytes: false,
        rules: vec![Rule::new(body, visibility)],
        skip: None,
    };
    for engines in [Engines::Cached, Engines::General] {
        let parser = &bridge::parser(&bridge::resolved(grammar, &[0]))
            .unwrap()
            .only(engines);
        let trial = Trial {
            grammar,
            parser,
            general: parser,
            limits: Limits::new(),
            input: b"",
        };
        let mut messages = trial
            .entry::<str>()
            .messages(Chunks([&b"a"[..], b"a"].into()));
        assert!(matches!(messages.next_message(), Some(Err(_))));
    }
}

#[test]
fn completion_allows_exactly_what_the_parser_reads_on() {
    for_trials(200, |trial, dice| {
        let Trial { parser, limits, .. } = trial;
        let boundaries = trial.boundaries();
        let input = &trial.input[..dice.pick(&boundaries[..boundaries.len().min(60)])];
        let sorted = |parser: &RawParser| {
            let found = parser.completion(START, input, limits).map_err(place)?;
            let mut terminals: Vec<_> = found.terminals().iter().map(Expected::to_string).collect();
            terminals.sort();
            Ok::<_, (_, _, _)>((terminals, found.is_complete()))
        };
        same("the completion", sorted(parser), sorted(trial.general))?;
        let Ok(completion) = parser.completion(START, input, limits) else {
            return Ok(false);
        };
        let is_accepted = parser.recognize(START, input, limits).is_ok();
        same("complete", completion.is_complete(), is_accepted)?;
        if !trial.has(|expr| matches!(expr, Expr::Matcher(_))) {
            for next in *b"abcdAB \x00\x01" {
                let longer = [input, &[next]].concat();
                let error = parser.recognize(START, &longer, limits).err();
                let is_read = error.is_none_or(|error| error.offset() == longer.len());
                same(&format!("allows({next})"), completion.allows(next), is_read)?;
            }
        }
        Ok(!input.is_empty())
    });
}

#[test]
fn a_rejection_expects_the_end_exactly_if_that_would_do() {
    for_trials(150, |trial, _| {
        let Trial {
            parser,
            limits,
            input,
            ..
        } = trial;
        let Err(error) = parser.recognize(START, input, limits) else {
            return Ok(false);
        };
        if !trial.has(|expr| matches!(expr, Expr::Matcher(_))) {
            let would_do = parser
                .recognize(START, &input[..error.offset()], limits)
                .is_ok();
            same(
                "expects the end",
                error.expected().contains(&Expected::End),
                would_do,
            )?;
        }
        same("one line", error.to_string().lines().count(), 1)?;
        same(
            "rendered",
            error.render(input).to_string().contains('^'),
            true,
        )?;
        Ok(!error.expected().is_empty())
    });
}
