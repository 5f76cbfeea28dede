//! All the tokens that can start at one place, with those that need a detour.

use alloc::{collections::BTreeSet, string::String, vec::Vec};

use earley_tables::lexer::{Detour, Lexer, TokenId, TokenRole, TokenSetId};
use earley_tables::order::Order;
use earley_tables::{StartId, Unit};

use super::scanner::{Scanner, Spot};
use crate::error::{ErrorKind, Found, Stop, stop_at};
use crate::general::{Recognizer, Stepped};
use crate::job::Job;
use crate::limits::{Limits, Meter};
use crate::matcher::Scan;
use crate::resumable::Halt;

/// The longest token that a message quotes.
const MOST_QUOTED: usize = 40;

/// Says whether a token could be used here. Detours are taken only for those that could.
pub(super) type Wanted<'a> = &'a mut dyn FnMut(TokenId, &mut Meter) -> Result<bool, Halt>;

#[derive(Default)]
pub(super) struct Matches {
    /// Where tokens end, the longest first, with all that end at one offset as one set.
    pub(super) ends: Vec<(usize, TokenSetId)>,
    /// The tokens that run to the end of the text, and could go on if there were more.
    pub(super) unfinished: Vec<TokenId>,
    /// A token whose matcher function wants more than there is.
    pub(super) starved: Option<TokenId>,
    /// Whether a detour was not taken, because none of its tokens was wanted.
    pub(super) declined: bool,
    /// The furthest place that the automaton got to.
    pub(super) furthest: Spot,
}

impl Matches {
    /// Finds all that starts at `from`.
    pub(super) fn gather(
        &mut self,
        (lexer, text): (&Lexer, Job<'_>),
        from: Spot,
        scanner: &mut Scanner,
        wanted: Wanted<'_>,
        meter: &mut Meter,
    ) -> Result<(), Halt> {
        self.ends.clear();
        self.unfinished.clear();
        (self.starved, self.declined, self.furthest) = (None, false, from);
        scanner.forget_before(from.0);
        // A match leads to a later offset, so taking these in order visits each once.
        let (mut resumptions, mut nested) = (BTreeSet::new(), Vec::new());
        let mut next = Some(from);
        while let Some(spot) = next {
            (scanner.scan(lexer, text.input, spot, meter)).map_err(stop_at(from.0))?;
            let findings = &scanner.findings;
            self.ends
                .extend(findings.ends.iter().filter(|end| end.0 > from.0));
            self.furthest = self.furthest.max(findings.stop);
            if findings.stop.0 == text.input.len() {
                self.unfinished
                    .extend(&lexer.state(findings.stop.1).unfinished);
            }
            for &(at, outcome) in &findings.detours {
                for detour in &lexer.outcome(outcome).detours {
                    match *detour {
                        Detour::Nested { token, start } if !nested.contains(&(token, start)) => {
                            nested.push((token, start));
                        }
                        Detour::Match {
                            matcher,
                            ref tokens,
                            resume,
                        } if at < text.input.len() => {
                            let Some(token) = self.first_wanted(tokens, wanted, meter)? else {
                                continue;
                            };
                            match text.scan(matcher, at)? {
                                Scan::Match(length) => {
                                    _ = resumptions.insert((at + length, resume))
                                }
                                Scan::Incomplete => self.starved = Some(token),
                                Scan::NoMatch => {}
                            }
                        }
                        Detour::Nested { .. } | Detour::Match { .. } => {}
                    }
                }
            }
            next = resumptions.pop_first();
        }
        for (token, start) in nested {
            if self.first_wanted(&[token], wanted, meter)?.is_some() {
                self.nest((lexer, text), (token, start), from.0, meter)?;
            }
        }
        self.ends.order_by(|a, b| a.0 > b.0);
        self.ends.dedup_by(|tied, kept| {
            if tied.0 == kept.0 {
                kept.1 = lexer.union(kept.1, tied.1);
            }
            tied.0 == kept.0
        });
        Ok(())
    }

    fn first_wanted(
        &mut self,
        tokens: &[TokenId],
        wanted: Wanted<'_>,
        meter: &mut Meter,
    ) -> Result<Option<TokenId>, Halt> {
        for &token in tokens {
            if wanted(token, meter)? {
                return Ok(Some(token));
            }
        }
        self.declined = true;
        Ok(None)
    }

    /// Finds the longest match of a recursive token with the general engine.
    fn nest(
        &mut self,
        (lexer, text): (&Lexer, Job<'_>),
        (token, start): (TokenId, StartId),
        from: usize,
        meter: &mut Meter,
    ) -> Result<(), Stop> {
        let tables = lexer.nested.as_deref().expect("a detour has its rule");
        let job = Job::new(tables, text.matchers, start, &text.input[from..]);
        let shifted = |stop: Stop| Stop {
            offset: from + stop.offset,
            ..stop
        };
        let (mut recognizer, mut longest) = (Recognizer::new(tables, start), 0);
        loop {
            let at = recognizer.position();
            if (recognizer.accepts(tables, job.class_at(at), meter)).map_err(shifted)? {
                longest = at;
            }
            match recognizer.step(job, true, meter) {
                Ok(Stepped::Advanced) => continue,
                Ok(Stepped::Starved) if at == job.input.len() => self.unfinished.push(token),
                Ok(Stepped::Starved) => self.starved = Some(token),
                Err(stop) if stop.kind == ErrorKind::Rejected => {}
                Err(stop) => return Err(shifted(stop)),
            }
            let found = (from + longest, lexer.token(token).alone);
            self.ends.extend((longest > 0).then_some(found));
            return Ok(());
        }
    }
}

/// What a message says stands at `at`, and its length, if that is more than a character: a whole
/// word, or else the longest string of the grammar, or else any short token.
pub(crate) fn found_at(lexer: &Lexer, text: &[u8], at: usize) -> Option<(Found, usize)> {
    let mut scanner = Scanner::default();
    let meter = &mut Meter::new(&Limits::new());
    (scanner.scan(lexer, text, (at, lexer.spaced_start), meter)).ok()?;
    let has = |set, wanted: fn(TokenRole) -> bool| {
        (lexer.set(set).tokens.iter()).any(|&token| wanted(lexer.token(token).role))
    };
    let kinds: [fn(TokenRole) -> bool; 3] = [
        |role| role == TokenRole::WholeWord,
        |role| matches!(role, TokenRole::Symbol | TokenRole::Keyword { .. }),
        TokenRole::is_parsed,
    ];
    let longest = |wanted| scanner.findings.ends.iter().rfind(|end| has(end.1, wanted));
    let &(end, set) = kinds.into_iter().find_map(longest)?;
    let bytes = &text[at..end];
    let quoted = str::from_utf8(bytes)
        .ok()
        .filter(|_| bytes.len() <= MOST_QUOTED)?;
    let is_character = quoted.chars().nth(1).is_none() && lexer.alphabet.unit == Unit::Scalar;
    let found = match String::from(quoted) {
        word if has(set, |role| role == TokenRole::Keyword { reserved: true }) => {
            Found::Keyword(word)
        }
        _ if is_character || bytes.len() <= 1 || bytes.contains(&b'\n') => return None,
        other => Found::Text(other),
    };
    Some((found, bytes.len()))
}
