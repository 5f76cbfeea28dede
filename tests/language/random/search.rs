//! Draws a language and its inputs, and cuts a failure down.

use std::panic::{AssertUnwindSafe, catch_unwind};

use earley_test_support::reference::Dice;
use earley_test_support::reference::language::{Language, Model};

use super::subject::{Subject, Tally, Verdict};

/// Streams are tried on inputs of up to this many bytes.
const MOST_STREAMED: usize = 20;

/// What a random grammar may rightly be refused for.
const REFUSALS: [&str; 2] = [
    "stands neither right after a token",
    "can be empty, and has a `!`",
];

pub fn try_a_language(dice: &mut Dice<'_>, tally: &Tally) -> Verdict {
    let language = Language::random(dice);
    let model = Model::new(&language).expect("a random language has no barren rule");
    let subject = Subject::new(&language, tally);
    tally.refused.count(subject.is_err());
    let subject = match subject {
        Ok(subject) => subject,
        Err(error) if REFUSALS.iter().any(|reason| error.contains(reason)) => return Ok(()),
        Err(error) => return Err(format!("refused: {error}\n{language:?}")),
    };
    let mut inputs = vec![String::new()];
    for length in [2, 3, 4, 5, 7, 9, 14] {
        inputs.push(model.sentence(dice, length));
        inputs.push(model.near_sentence(dice, length));
    }
    // Few long strings of tokens are read as they were meant, so the model picks among some.
    for length in [24, 40] {
        let mut tries = (0..4).map(|_| model.sentence(dice, length));
        inputs.extend(tries.find(|input| model.parse(input).verdict.is_ok()));
    }
    inputs.sort_by(|a, b| (a.len(), a).cmp(&(b.len(), b)));
    inputs.dedup();
    for input in inputs {
        if let Err(fault) = compare(&subject, &model, &input) {
            return Err(shrink(language.clone(), input, fault));
        }
    }
    Ok(())
}

fn compare(subject: &Subject<'_>, model: &Model<'_>, input: &str) -> Verdict {
    let compare = || {
        let parse = model.parse(input);
        if subject.compare_whole(input, &parse)? && input.len() <= MOST_STREAMED {
            subject.compare_streams(input, &parse)?;
        }
        Ok(())
    };
    catch_unwind(AssertUnwindSafe(compare)).unwrap_or_else(|_| Err("a panic".into()))
}

/// Describes the simplest language and input that it finds with the same kind of fault.
fn shrink(mut language: Language, mut input: String, mut fault: String) -> String {
    let tally = Tally::default();
    let kind = |fault: &str| fault.split(':').next().map(String::from);
    let wanted = kind(&fault);
    let fault_in = |language: &Language, inputs: &[String]| {
        let (model, subject) = (Model::new(language)?, Subject::new(language, &tally).ok()?);
        inputs.iter().find_map(|input| {
            let fault = compare(&subject, &model, input).err()?;
            (kind(&fault) == wanted).then(|| (input.clone(), fault))
        })
    };
    loop {
        while let Some(found) = fault_in(&language, &shorter(&input)) {
            (input, fault) = found;
        }
        let inputs = [input.clone()];
        let with_fault = |simpler: Language| Some((fault_in(&simpler, &inputs)?.1, simpler));
        match language.simpler().into_iter().find_map(with_fault) {
            Some(found) => (fault, language) = found,
            None => return format!("{language:?}on {input:?}, {fault}"),
        }
    }
}

/// The input without a few characters in a row, in every way.
fn shorter(input: &str) -> Vec<String> {
    let characters: Vec<_> = input.chars().collect();
    let without = |start: usize, end: usize| {
        Some(
            characters[..start]
                .iter()
                .chain(characters.get(end..)?)
                .collect(),
        )
    };
    let starts = 0..characters.len();
    let cuts = |length| {
        starts
            .clone()
            .filter_map(move |start| without(start, start + length))
    };
    [8, 4, 3, 2, 1].into_iter().flat_map(cuts).collect()
}
