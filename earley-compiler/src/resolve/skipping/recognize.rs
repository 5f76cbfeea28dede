//! A recogniser for short ASCII inputs, which works on the rules as they are written.
//!
//! The engine cannot serve here: the macro does not link it, and it cannot be told who is to take
//! the text at one place. Matcher functions cannot be called either, so they match nothing.

use earley_tables::KindId;

use super::fixpoint::Fixpoint;
use crate::analysis::Skipping;
use crate::ast::{Case, ExprKind};
use crate::resolved::Resolved;

type Expr = crate::ast::Expr<KindId>;

/// Stands in an input at the place in question. Only a place where text may be skipped can pass it.
pub(super) const MARK: u8 = 0xFF;

/// Who must take the text after the [`MARK`].
#[derive(Clone, Copy)]
pub(super) enum AtMark {
    /// The rules take at least this many characters.
    RulesTake(usize),
    SkipTakes,
}

/// A set of offsets into the input.
type Offsets = u128;

/// Where a rule can have got to. Text is skipped only once it has consumed something.
#[derive(Clone, Copy, Default, PartialEq)]
struct Reach {
    still: Offsets,
    moved: Offsets,
}

impl Reach {
    fn at(offset: usize) -> Self {
        Self {
            still: 1 << offset,
            moved: 0,
        }
    }

    fn or(self, other: Self) -> Self {
        Self {
            still: self.still | other.still,
            moved: self.moved | other.moved,
        }
    }

    fn all(self) -> Offsets {
        self.still | self.moved
    }
}

/// Whether a start rule derives `input`.
pub(super) fn accepts(grammar: &Resolved, input: &[u8], at_mark: AtMark) -> bool {
    let ends = Recognizer::run(grammar, input, at_mark, &|this| {
        let mut ends = 0;
        for &start in &grammar.starts {
            let skipping = Skipping::On.inside(grammar.rule(start));
            for offset in each(this.gap(1, skipping)) {
                let own = *this.ends.ask((start, skipping, offset));
                ends |= this.gap(own, skipping);
            }
        }
        ends
    });
    ends.checked_shr(input.len() as u32) == Some(1)
}

/// Whether the skip rule matches a start of `input` that is at least `length` long.
pub(super) fn skips_start_of(grammar: &Resolved, input: &[u8], length: usize) -> bool {
    let ends = Recognizer::run(grammar, input, AtMark::SkipTakes, &|this| this.skip_once(1));
    ends >> length != 0
}

/// Whether `expr` matches all of `input`, with no skipping.
pub(super) fn matches(grammar: &Resolved, expr: &Expr, input: &[u8]) -> bool {
    let ends = Recognizer::run(grammar, input, AtMark::SkipTakes, &|this| {
        this.plain(expr, 0)
    });
    ends.checked_shr(input.len() as u32) == Some(1)
}

struct Recognizer<'a> {
    grammar: &'a Resolved,
    input: &'a [u8],
    /// The offset of the [`MARK`], as a set.
    mark: Offsets,
    at_mark: AtMark,
    /// Where a rule can end, by the rule, the skipping inside it, and its start.
    ends: Fixpoint<(KindId, Skipping, usize), Offsets>,
}

impl<'a> Recognizer<'a> {
    fn run(
        grammar: &'a Resolved,
        input: &'a [u8],
        at_mark: AtMark,
        goal: &dyn Fn(&mut Recognizer<'_>) -> Offsets,
    ) -> Offsets {
        if input.len() >= Offsets::BITS as usize {
            return 0;
        }
        let mark = input
            .iter()
            .position(|&byte| byte == MARK)
            .map_or(0, |at| 1 << at);
        let ends = Fixpoint::new();
        let mut this = Self {
            grammar,
            input,
            mark,
            at_mark,
            ends,
        };
        loop {
            let (ends, mut is_final) = (goal(&mut this), true);
            while let Some((rule, skipping, start)) = this.ends.next() {
                let reach = this.advance(&grammar.rule(rule).body, skipping, Reach::at(start));
                this.ends.settle(reach.all());
                is_final = false;
            }
            if is_final {
                return if this.ends.gave_up() { 0 } else { ends };
            }
        }
    }

    fn advance(&mut self, expr: &Expr, skipping: Skipping, from: Reach) -> Reach {
        if from.all() == 0 {
            return from;
        }
        match &expr.kind {
            ExprKind::Alt(parts) => parts.iter().fold(Reach::default(), |all, part| {
                all.or(self.advance(part, skipping, from))
            }),
            ExprKind::Seq(parts) => parts
                .iter()
                .fold(from, |from, part| self.advance(part, skipping, from)),
            &ExprKind::Repeat { min, max, ref body } => {
                let (mut reach, mut all) = (from, Reach::default());
                // More rounds than the input has characters can reach nothing new.
                let most = self.input.len() as u32 + 1;
                for _ in 0..min.min(most) {
                    reach = self.advance(body, skipping, reach);
                }
                for _ in 0..max.map_or(most, |max| max - min) {
                    if all.or(reach) == all {
                        break;
                    }
                    all = all.or(reach);
                    reach = self.advance(body, skipping, reach);
                }
                all.or(reach)
            }
            ExprKind::NotBefore(class) => {
                let mut holds = from.all();
                for offset in each(holds) {
                    let next = offset + usize::from(self.mark >> offset == 1);
                    holds &= !(Offsets::from(self.plain(class, next) != 0) << offset);
                }
                Reach {
                    still: from.still & holds,
                    moved: from.moved & holds,
                }
            }
            ExprKind::Operator(_, inner)
            | ExprKind::Note(_, inner)
            | ExprKind::Tag(_, inner)
            | ExprKind::Capture(inner) => self.advance(inner, skipping, from),
            _ => self.part(expr, skipping, from),
        }
    }

    /// Passes a terminal, a rule or an exclusion, before which text is skipped if it consumes.
    fn part(&mut self, expr: &Expr, skipping: Skipping, from: Reach) -> Reach {
        let (starts, mut reach) = (
            from.still | self.gap(from.moved, skipping),
            Reach::default(),
        );
        for start in each(starts | from.moved) {
            let (ends, here) = (self.ends_of(expr, skipping, start), 1 << start);
            reach.still |= from.still & ends & here;
            reach.moved |= from.moved & ends & here;
            if starts & here != 0 {
                reach.moved |= ends & !here;
            }
        }
        reach
    }

    fn ends_of(&mut self, expr: &Expr, skipping: Skipping, start: usize) -> Offsets {
        let rest = &self.input[start..];
        let length = match &expr.kind {
            &ExprKind::Rule(rule) => {
                let inside = skipping.inside(self.grammar.rule(rule));
                return *self.ends.ask((rule, inside, start));
            }
            ExprKind::Except(kept, excluded) => {
                return self.plain(kept, start) & !self.plain(excluded, start);
            }
            _ => string_length(expr).filter(|&length| {
                length <= rest.len() && (0..length).all(|at| string_has(expr, at, rest[at]))
            }),
        };
        length.map_or(0, |length| 1 << (start + length))
    }

    fn plain(&mut self, expr: &Expr, start: usize) -> Offsets {
        self.advance(expr, Skipping::Off, Reach::at(start)).all()
    }

    /// Where skipping can lead from these offsets.
    fn gap(&mut self, from: Offsets, skipping: Skipping) -> Offsets {
        if skipping != Skipping::On {
            return from;
        }
        let before = self.skip_any(from);
        let after_mark = (before & self.mark) << 1;
        before
            | match self.at_mark {
                AtMark::RulesTake(_) => after_mark,
                AtMark::SkipTakes => {
                    let once = self.skip_once(after_mark) & !after_mark;
                    self.skip_any(once)
                }
            }
    }

    fn skip_any(&mut self, from: Offsets) -> Offsets {
        let (mut all, mut new) = (from, from);
        while new != 0 {
            new = self.skip_once(new) & !all;
            all |= new;
        }
        all
    }

    fn skip_once(&mut self, mut from: Offsets) -> Offsets {
        if let AtMark::RulesTake(length) = self.at_mark {
            (1..=length).for_each(|ahead| from &= !(self.mark << ahead));
        }
        let Some(skip) = self.grammar.skip else {
            return 0;
        };
        each(from).fold(0, |all, start| {
            all | self.ends.ask((skip, Skipping::Off, start))
        })
    }
}

fn each(mut offsets: Offsets) -> impl Iterator<Item = usize> {
    core::iter::from_fn(move || {
        let first = offsets.trailing_zeros() as usize;
        offsets &= offsets.checked_sub(1)?;
        Some(first)
    })
}

/// How many characters a quoted string, a series or a range has. Nothing else has any.
pub(super) fn string_length(expr: &Expr) -> Option<usize> {
    match &expr.kind {
        ExprKind::Literal { text, .. } => Some(text.len()),
        ExprKind::Series(values) => Some(values.len()),
        ExprKind::Range(..) => Some(1),
        _ => None,
    }
}

/// Whether such a string can have this character at this index.
pub(super) fn string_has(expr: &Expr, index: usize, character: u8) -> bool {
    character.is_ascii()
        && match &expr.kind {
            ExprKind::Literal {
                text,
                case: Case::Insensitive,
            } => text.as_bytes()[index].eq_ignore_ascii_case(&character),
            ExprKind::Literal { text, .. } => text.as_bytes()[index] == character,
            ExprKind::Series(values) => values[index] == u32::from(character),
            &ExprKind::Range(first, last) => (first..=last).contains(&character.into()),
            _ => false,
        }
}

/// A character that such a string can have at this index, and that reads well in an example.
pub(super) fn string_sample(expr: &Expr, index: usize) -> Option<u8> {
    let sample = match &expr.kind {
        ExprKind::Literal { text, .. } => text.as_bytes()[index],
        ExprKind::Series(values) => values[index].try_into().ok()?,
        &ExprKind::Range(first, _) => {
            let plain = b"aA1!"
                .iter()
                .copied()
                .find(|&plain| string_has(expr, 0, plain));
            plain.or(first.try_into().ok())?
        }
        _ => return None,
    };
    sample.is_ascii().then_some(sample)
}
