//! Writes a sketch as text, and reads that again to be sure that it gives the terminals meant.

use std::ops::Range;

use earley_tables::lexer::{Detour, Lexer, LexerStateId, Setting, TokenSetId};
use earley_tables::{Class, Tables};

use super::chart::Chart;
use super::letters::{Form, Letter, Letters};
use super::replay::{Demand, Sketch};
use crate::spell::{Page, push_terminal};

/// An input, with the place of each terminal in it.
pub(super) struct Written {
    pub(super) text: Vec<u8>,
    pub(super) spans: Vec<Range<usize>>,
}

/// The most readable letter for each terminal, unless the guards leave one without any.
pub(super) fn choose<'l>(
    tables: &Tables,
    letters: &'l Letters,
    sketch: &Sketch,
    steps: &mut usize,
) -> Option<Vec<&'l Letter>> {
    let mut letter = |demand: &Demand| {
        let index = (letters.list.iter()).position(|at| demand.admits(tables, at.class))?;
        *steps += 1 + index / 4;
        Some(&letters.list[index])
    };
    sketch.demands.iter().map(&mut letter).collect()
}

/// Writes the letters, and has the chart read them to the end.
pub(super) fn write(
    chart: &mut Chart<'_>,
    sketch: &Sketch,
    letters: &[&Letter],
    gap: &[u8],
) -> Option<Written> {
    let written = match &chart.tables.lexer {
        Some(lexer) => {
            let written = lay_out(lexer, letters, gap)?;
            let mut reader = Reader {
                lexer,
                text: &written.text,
                skips_around: chart.tables.starts[sketch.start.index()].skips,
                chart,
            };
            reader.read(sketch, letters, &written.spans)?;
            written
        }
        None => write_plain(chart, sketch, letters)?,
    };
    chart.read(chart.tables.alphabet.end())?;
    Some(written)
}

fn write_plain(chart: &mut Chart<'_>, sketch: &Sketch, letters: &[&Letter]) -> Option<Written> {
    let (tables, mut text, mut spans) = (chart.tables, Vec::new(), Vec::new());
    for (letter, demand) in letters.iter().zip(&sketch.demands) {
        let Form::Plain(mut value) = letter.form else {
            return None;
        };
        // A string that ignores case is shown as the grammar spells it.
        if let Some(upper) = char::from_u32(value).map(|letter| letter.to_ascii_uppercase()) {
            let is_upper = |name: &str| {
                name.starts_with('"') && name.contains(upper) && !name.contains(char::is_lowercase)
            };
            if demand
                .names
                .iter()
                .any(|name| is_upper(&tables.names[name.index()]))
                && demand.admits(tables, tables.alphabet.class_of(upper.into()))
            {
                value = upper.into();
            }
        }
        chart.read(tables.alphabet.class_of(value))?;
        let start = text.len();
        push_terminal(&mut text, value, tables.alphabet.unit);
        spans.push(start..text.len());
    }
    Some(Written { text, spans })
}

fn lay_out(lexer: &Lexer, letters: &[&Letter], gap: &[u8]) -> Option<Written> {
    let (mut page, mut spans) = (Page::new(lexer), Vec::<Range<usize>>::new());
    for letter in letters {
        let end = spans.last().map_or(0, |last| last.end);
        spans.push(match &letter.form {
            Form::Word {
                set,
                text,
                after_gap,
            } => {
                let start = page.token(*set, text, if *after_gap { gap } else { b"" });
                start..start + text.len()
            }
            Form::Supplied(token) => page.supply(*token).map(|()| end..end)?,
            Form::Plain(_) => return None,
        });
    }
    // An `INDENT` stands at the token after it, and the other two at the one before.
    for (index, letter) in letters.iter().enumerate() {
        if matches!(letter.form, Form::Supplied(token) if lexer.layout?.indent == token) {
            let start = spans.get(index + 1)?.start;
            spans[index] = start..start;
        }
    }
    let text = page.finish()?;
    Some(Written { text, spans })
}

/// Checks that the runtime's lexer would cut a text as it was meant. In doubt it says no.
struct Reader<'r, 't> {
    lexer: &'r Lexer,
    text: &'r [u8],
    skips_around: bool,
    chart: &'r mut Chart<'t>,
}

impl Reader<'_, '_> {
    fn read(&mut self, sketch: &Sketch, letters: &[&Letter], spans: &[Range<usize>]) -> Option<()> {
        let (lexer, tables, mut at) = (self.lexer, self.chart.tables, 0);
        let mut begins_line = true;
        for (index, span) in spans.iter().enumerate() {
            let class = match letters[index].form {
                Form::Supplied(token) => {
                    // At the end of the input, blocks are closed only as far as they need it.
                    let is_last = spans[index..].iter().all(Range::is_empty);
                    if is_last && begins_line && self.chart.takes(tables.alphabet.end()) {
                        return None;
                    }
                    begins_line = true;
                    self.class(lexer.token(token).alone, Setting::default())
                }
                Form::Word { set: meant, .. } => {
                    let after_gap = at < span.start;
                    if after_gap && !begins_line {
                        let (set, class) = self.winner(at..span.start, false)?;
                        let set = lexer.set(set);
                        (set.is_skipped && !(set.is_parsed && self.chart.takes(class)))
                            .then_some(())?;
                    }
                    if lexer.layout.is_some() && self.text[span.start].is_ascii_whitespace() {
                        return None;
                    }
                    let (set, class) = self.winner(span.clone(), after_gap)?;
                    let (set, meant) = (lexer.set(set), lexer.set(meant));
                    (set.is_parsed && set.brackets == meant.brackets).then_some(())?;
                    (at, begins_line) = (span.end, false);
                    class
                }
                Form::Plain(_) => return None,
            };
            sketch.demands[index].admits(tables, class).then_some(())?;
            self.chart.read(class)?;
        }
        Some(())
    }

    fn class(&self, set: TokenSetId, setting: Setting) -> Class {
        (self.chart.tables.alphabet).class_of(self.lexer.code(set, setting))
    }

    fn first_state(&mut self, after_gap: bool) -> LexerStateId {
        let lexer = self.lexer;
        let is_spaced = after_gap
            || self.skips_around
                && lexer.probes.tight.is_none_or(|probe| {
                    let class = self.class(lexer.token(probe).alone, Setting::default());
                    !self.chart.takes(class)
                });
        if is_spaced {
            lexer.spaced_start
        } else {
            lexer.tight_start
        }
    }

    /// The tokens that match `span`, and their class, if no longer token could win there.
    fn winner(&mut self, span: Range<usize>, after_gap: bool) -> Option<(TokenSetId, Class)> {
        let (lexer, mut at, mut ends) = (self.lexer, span.start, Vec::new());
        let mut state = self.first_state(after_gap);
        let first = lexer.alphabet.read(self.text, at).0;
        let initial = lexer.initials.get(first.index()).copied().unwrap_or(0);
        while state != LexerStateId::default() {
            let (class, width) = lexer.alphabet.read(self.text, at);
            let outcome = lexer.outcome(lexer.outcome_id(state, class));
            // Only the user's function could say what a detour finds.
            let is_wanted = |reader: &mut Self, token| {
                let role = lexer.token(token).role;
                let class = reader.class(lexer.token(token).alone, Setting { after_gap, initial });
                !role.is_parsed() || reader.chart.takes(class)
            };
            for detour in &outcome.detours {
                let tokens = match detour {
                    Detour::Match { tokens, .. } => tokens,
                    Detour::Nested { token, .. } => core::slice::from_ref(token),
                };
                (!tokens.iter().any(|&token| is_wanted(self, token))).then_some(())?;
            }
            ends.extend((at >= span.end).then_some((at, outcome.set)));
            if width == 0 {
                break;
            }
            (at, state) = (at + width, lexer.next(state, class));
        }
        let mut is_inside_word = false;
        for (end, whole) in ends.into_iter().rev() {
            let id = if is_inside_word {
                lexer.set(whole).inside_word
            } else {
                whole
            };
            is_inside_word |= lexer.set(whole).is_word;
            let (set, class) = (
                lexer.set(id),
                self.class(id, Setting { after_gap, initial }),
            );
            if set.opens.is_some() {
                return None;
            } else if end == span.end {
                return Some((id, class));
            } else if set.is_skipped || set.is_parsed && self.chart.takes(class) {
                return None;
            }
        }
        None
    }
}
