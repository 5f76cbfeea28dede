//! Chunks, prefixes and completion, against whole parses.

use earley_core::limits::Limits;
use earley_core::stream::{Entry, Progress};
use earley_test_support::reference::Expr;
use earley_test_support::reference::language::Parse;

use super::subject::{START, Subject, Verdict, same};

impl Subject<'_> {
    pub fn compare_streams(&self, input: &str, model: &Parse<'_>) -> Verdict {
        let parser = [&self.both, &self.both, &self.general][input.len() % 3];
        let entry = Entry::new(parser, START, Limits::new());
        self.compare_chunks(entry, input, [1, 1, 2, 3, 5][input.len() % 5])?;
        self.compare_prefix(entry, input, model)?;
        // Completion tries every character, which is slow, so it is asked at one place.
        let place = input.bytes().map(usize::from).sum::<usize>() % (4 * input.len() + 1);
        match input.is_char_boundary(place) {
            true => self.compare_completion(entry, input, place),
            false => Ok(()),
        }
    }

    fn verdict(&self, input: &str) -> Result<(), usize> {
        let verdict = self.both.recognize(START, input.as_bytes(), &Limits::new());
        verdict.map_err(|error| error.offset())
    }

    fn compare_chunks(&self, entry: Entry<'_, str>, input: &str, size: usize) -> Verdict {
        let (mut feeder, mut length) = (entry.feeder(), 0);
        for chunk in input.as_bytes().chunks(size) {
            length += chunk.len();
            match feeder.feed(chunk) {
                Ok(progress) => {
                    let is_sentence = input
                        .get(..length)
                        .is_some_and(|so_far| self.verdict(so_far).is_ok());
                    same(
                        "being complete",
                        progress == Progress::Complete,
                        is_sentence,
                    )?;
                }
                Err(error) => return same("feeding", Err(error.offset()), self.verdict(input)),
            }
        }
        let verdict = feeder.finish().map(drop).map_err(|error| error.offset());
        same("finishing", verdict, self.verdict(input))
    }

    fn compare_prefix(&self, entry: Entry<'_, str>, input: &str, model: &Parse<'_>) -> Verdict {
        let prefix = entry.prefix(input).map(|(prefix, _)| prefix);
        let length = (prefix.as_ref().map(|prefix| prefix.as_str().len())).map_err(|e| e.offset());
        match model.verdict {
            Ok(()) => same("the prefix of a sentence", length, Ok(input.len()))?,
            Err(offset) if !self.language.indent => {
                same("the prefix", length, model.prefix().ok_or(offset))?;
            }
            Err(_) => {}
        }
        let Ok(prefix) = prefix else {
            return Ok(());
        };
        let derivation = prefix.derivation();
        let derivation = derivation.map_err(|error| format!("the prefix has no tree: {error}"))?;
        // A `!`, a matcher, the word rule or a comment that leaves its line end to `indent` may
        // have seen what comes after the prefix.
        let looks = |expr: &Expr| matches!(expr, Expr::NotBefore(..) | Expr::Matcher(_));
        let may_have_seen = self.language.word.is_some()
            || self.language.indent
            || self.language.grammar.has(looks);
        if !may_have_seen || prefix.as_str() == input {
            let alone = self.both.derive(START, prefix.as_bytes(), &Limits::new());
            same("the tree of the prefix", Some(derivation), alone.ok())?;
        }
        Ok(())
    }

    fn compare_completion(&self, entry: Entry<'_, str>, input: &str, place: usize) -> Verdict {
        let (before, after) = input.split_at(place);
        let is_viable = |text: &str| entry.feeder().feed(text).is_ok();
        let completion = entry.completion(before);
        same("having a completion", completion.is_ok(), is_viable(before))?;
        let Ok(completion) = completion else {
            return Ok(());
        };
        same(
            "is_complete",
            completion.is_complete(),
            self.verdict(before).is_ok(),
        )?;
        // A sentence is viable all the way, or feeding it would have failed.
        for next in after.chars().take(1).chain("a-< \né".chars()) {
            let wanted = is_viable(&format!("{before}{next}"));
            same("allows", (next, completion.allows(next)), (next, wanted))?;
        }
        Ok(())
    }
}
