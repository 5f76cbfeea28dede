//! Finds a shortest input in which the rules spell an opener where text may be skipped.
//!
//! Reading such an input passes through *stages*: before the place, at it, after each character of
//! the opener, and so at last behind it. For each rule the search keeps the shortest text that
//! leads from each stage to each other. With the opener `--`, the string `"-"` leads from the place
//! to its first character, and also from there to the end. A sequence joins the texts of its parts.

use earley_tables::KindId;

use super::fixpoint::Fixpoint;
use super::recognize::{self, MARK, string_has, string_length, string_sample};
use crate::analysis::{Nullability, Skipping};
use crate::ast::{ExprKind, Location};
use crate::resolved::{Resolved, Visibility};

type Expr = crate::ast::Expr<KindId>;

/// Stands in an example wherever white space may be put.
const GAP: u8 = 0xFE;
/// The longest example, with its gaps.
const LONGEST: usize = 60;

/// The first two stages. Stage `AT_PLACE + n` is after `n` characters of the opener.
const BEFORE: usize = 0;
const AT_PLACE: usize = 1;

/// Which parts may spell the opener.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Site {
    Anywhere,
    /// An item of a list that is the opener and no more, as `plain` can be a space in `*plain`.
    ListItem,
    /// A part that is the opener and no more, and that a sequence needs, as in `1*word LF`.
    RequiredPart,
}

/// A text, with [`GAP`]s and perhaps a [`MARK`] in it.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Example {
    text: Vec<u8>,
    /// The rule and the part before which the mark stands.
    pub site: Option<(KindId, Location)>,
}

impl Example {
    /// Whether all of the opener lies in one part, with no gap inside it.
    pub fn is_one_part(&self, opener: &[u8]) -> bool {
        let after = self.text.iter().skip_while(|&&byte| byte != MARK).skip(1);
        after
            .skip_while(|&&byte| byte == GAP)
            .take(opener.len())
            .eq(opener)
    }

    /// The text with `blank` in the gaps that part two words, outside the opener.
    pub fn input(&self, opener: &[u8], blank: Option<u8>) -> Vec<u8> {
        let (mut input, mut opener_left) = (Vec::new(), 0usize);
        for &byte in &self.text {
            match byte {
                GAP if opener_left == 0 && input.last().is_some_and(u8::is_ascii_alphanumeric) => {
                    input.extend(blank)
                }
                GAP => {}
                _ => {
                    opener_left = if byte == MARK {
                        opener.len()
                    } else {
                        opener_left.saturating_sub(1)
                    };
                    input.push(byte);
                }
            }
        }
        input
    }

    fn characters(&self) -> Vec<u8> {
        self.text.iter().copied().filter(u8::is_ascii).collect()
    }
}

/// The shortest text from one stage to another.
#[derive(Clone, PartialEq)]
struct Step {
    from: usize,
    to: usize,
    example: Example,
}

type Steps = Vec<Step>;

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Context {
    rule: KindId,
    skipping: Skipping,
    /// Whether it can be a whole round of an unbounded repetition.
    in_list: bool,
}

pub(super) struct Search<'a> {
    grammar: &'a Resolved,
    nullability: &'a Nullability,
    opener: &'a [u8],
    site: Site,
    /// By the rule, and the skipping inside it.
    rules: Fixpoint<(KindId, Skipping), Steps>,
}

impl<'a> Search<'a> {
    pub fn new(
        grammar: &'a Resolved,
        nullability: &'a Nullability,
        opener: &'a [u8],
        site: Site,
    ) -> Self {
        let rules = Fixpoint::new();
        Self {
            grammar,
            nullability,
            opener,
            site,
            rules,
        }
    }

    /// A sentence of a start rule.
    pub fn sentence(mut self) -> Option<Example> {
        let grammar = self.grammar;
        let mut starts = grammar.starts.iter();
        starts
            .find_map(|&start| self.solve(start, Skipping::On.inside(grammar.rule(start)), BEFORE))
    }

    /// A match of `rule` that starts with the opener.
    pub fn starting_with_opener(mut self, rule: KindId) -> Option<Vec<u8>> {
        Some(self.solve(rule, Skipping::Off, AT_PLACE)?.characters())
    }

    /// The stage after the whole opener.
    fn behind(&self) -> usize {
        AT_PLACE + self.opener.len()
    }

    fn solve(&mut self, rule: KindId, skipping: Skipping, from: usize) -> Option<Example> {
        self.rules.ask((rule, skipping));
        while let Some((rule, skipping)) = self.rules.next() {
            let context = Context {
                rule,
                skipping,
                in_list: false,
            };
            let new = self.steps(&self.grammar.rule(rule).body, context);
            // Only a shorter text replaces an earlier one, so the search comes to an end.
            let mut steps = self.rules.ask((rule, skipping)).clone();
            new.into_iter().for_each(|step| offer(&mut steps, step));
            self.rules.settle(steps);
        }
        let stages = (from, self.behind());
        let mut steps = self.rules.ask((rule, skipping)).iter();
        Some(
            steps
                .find(|step| (step.from, step.to) == stages)?
                .example
                .clone(),
        )
    }

    fn steps(&mut self, expr: &Expr, context: Context) -> Steps {
        match &expr.kind {
            ExprKind::Alt(parts) => {
                let mut all = Steps::new();
                // Examples are ASCII, so most ranges of a Unicode class are of no use.
                for part in parts
                    .iter()
                    .filter(|part| !matches!(part.kind, ExprKind::Range(0x80.., _)))
                {
                    self.steps(part, context)
                        .into_iter()
                        .for_each(|step| offer(&mut all, step));
                }
                all
            }
            ExprKind::Seq(parts) => self.sequence(parts, context),
            ExprKind::Repeat { min, max, body } => {
                let in_list = context.in_list || max.is_none();
                let round = self.steps(body, Context { in_list, ..context });
                let required = (0..*min).take(LONGEST + 1);
                let mut all = required.fold(self.nothing(), |all, _| join(&all, &round));
                // A round is of use only if it leads to a later stage.
                for _ in (*min..max.unwrap_or(u32::MAX)).take(self.behind()) {
                    join(&all, &round)
                        .into_iter()
                        .for_each(|step| offer(&mut all, step));
                }
                all
            }
            ExprKind::NotBefore(_) => self.nothing(),
            ExprKind::Operator(_, inner) | ExprKind::Note(_, inner) => self.steps(inner, context),
            _ => self.part(expr, context),
        }
    }

    fn sequence(&mut self, parts: &[Expr], context: Context) -> Steps {
        let nullability = self.nullability;
        let is_required = |part: &Expr| !nullability.is_nullable(part);
        let required = parts.iter().filter(|part| is_required(part)).count();
        let has_sites =
            self.site == Site::RequiredPart && context.skipping == Skipping::On && required > 1;
        let mut all = self.nothing();
        for part in parts {
            let in_list = context.in_list && required == usize::from(is_required(part));
            let mut steps = self.steps(part, Context { in_list, ..context });
            if has_sites && is_required(part) {
                self.add_site(&mut steps, part, context);
            }
            all = join(&all, &steps);
        }
        all
    }

    /// A terminal, a rule or an exclusion.
    fn part(&mut self, expr: &Expr, context: Context) -> Steps {
        let (mut inside, mut makes_node) = (Skipping::Off, false);
        let mut steps = match &expr.kind {
            &ExprKind::Rule(id) => {
                let rule = self.grammar.rule(id);
                inside = context.skipping.inside(rule);
                makes_node = matches!(rule.visibility, Visibility::Node | Visibility::Text);
                self.rules.ask((id, inside)).clone()
            }
            ExprKind::Except(kept, excluded) => {
                let skipping = Skipping::Off;
                let mut steps = self.steps(
                    kept,
                    Context {
                        skipping,
                        ..context
                    },
                );
                steps.retain(|step| {
                    !recognize::matches(self.grammar, excluded, &step.example.characters())
                });
                steps
            }
            _ => self.string(expr),
        };
        if context.skipping != Skipping::On {
            return steps;
        }
        // A rule that skips has a gap before its own first part.
        if inside != Skipping::On {
            let consuming = steps
                .iter_mut()
                .filter(|step| !step.example.text.is_empty());
            consuming.for_each(|step| step.example.text.insert(0, GAP));
        }
        let is_site = match self.site {
            Site::Anywhere => inside != Skipping::On,
            Site::ListItem => context.in_list && makes_node,
            Site::RequiredPart => false,
        };
        if is_site {
            self.add_site(&mut steps, expr, context);
        }
        steps
    }

    /// Lets the place be just before the part that has these steps.
    fn add_site(&self, steps: &mut Steps, part: &Expr, context: Context) {
        for mut step in steps.clone() {
            let fits = self.site == Site::Anywhere || step.example.characters() == self.opener;
            if step.from == AT_PLACE && step.to > AT_PLACE && fits {
                step.from = BEFORE;
                let gap = if self.site == Site::Anywhere {
                    &[GAP][..]
                } else {
                    &[]
                };
                step.example.text = [gap, &[MARK], &step.example.text].concat();
                step.example.site = Some((context.rule, part.location));
                offer(steps, step);
            }
        }
    }

    fn string(&self, expr: &Expr) -> Steps {
        let Some(length) = string_length(expr) else {
            return Steps::new();
        };
        let step = |from: usize| {
            let (mut to, mut example) = (from, Example::default());
            for index in 0..length {
                let wanted = to.checked_sub(AT_PLACE).and_then(|at| self.opener.get(at));
                example.text.push(match wanted {
                    Some(&wanted) => string_has(expr, index, wanted).then_some(wanted)?,
                    None => string_sample(expr, index)?,
                });
                to += usize::from(wanted.is_some());
            }
            Some(Step { from, to, example })
        };
        (BEFORE..=self.behind()).filter_map(step).collect()
    }

    /// The steps of the empty string.
    fn nothing(&self) -> Steps {
        let stay = |stage| Step {
            from: stage,
            to: stage,
            example: Example::default(),
        };
        (BEFORE..=self.behind()).map(stay).collect()
    }
}

/// Keeps `new` if it is the shortest between its stages.
fn offer(steps: &mut Steps, new: Step) {
    match steps
        .iter_mut()
        .find(|old| old.from == new.from && old.to == new.to)
    {
        Some(old) if new.example.text.len() < old.example.text.len() => *old = new,
        Some(_) => {}
        None => steps.push(new),
    }
}

fn join(first: &Steps, second: &Steps) -> Steps {
    let mut all = Steps::new();
    for a in first {
        for b in second {
            if a.to == b.from && a.example.text.len() + b.example.text.len() <= LONGEST {
                let mut step = a.clone();
                step.to = b.to;
                step.example.text.extend_from_slice(&b.example.text);
                step.example.site = a.example.site.or(b.example.site);
                offer(&mut all, step);
            }
        }
    }
    all
}
