//! `#![language]`: a lexer derived from the grammar, and the rules over its tokens.
//!
//! In `stat = "if" name "then" stat`, the two strings and the text rule `name` are tokens. They go
//! into one automaton, along with the parts of the skip rule. What is left is an ordinary grammar
//! whose terminals are the lexer's codes, and the rest of the backend compiles it as any other.

mod automaton;
mod forms;
mod lexer;
mod minimise;
mod phrases;
mod sets;
mod skipped;
mod uses;
mod vocabulary;

use earley_tables::lexer::{Lexer, Probes, Setting, TokenId, TokenRole, TokenSetId};
use earley_tables::{KindId, Tables, Unit};

use self::forms::Expr;
use self::lexer::Built;
use self::phrases::{Phrases, Slot, blank_rule};
use super::error::BuildError;
use super::plain;
use super::terminals::SURROGATES;
use crate::analysis::Nullability;
use crate::ast::{ExprKind, Location};
use crate::resolved::{Language, Resolved, ResolvedRule, Spacing, Visibility};

pub(super) fn build(grammar: &Resolved, language: &Language) -> Result<Tables, Vec<BuildError>> {
    let nullability = Nullability::new(grammar);
    let mut written = grammar.clone();
    let uses = uses::find(&mut written, &nullability);
    let mut phrases = Phrases::new(&written, language, &uses, &nullability);
    if !phrases.errors.is_empty() {
        return Err(phrases.errors);
    }

    let vocabulary = &mut phrases.vocabulary;
    if let Some(skip) = written.skip {
        skipped::add_skipped(&written, skip, &nullability, vocabulary);
    }
    if let Some(word) = language.word {
        let rule = written.rule(word);
        let pattern = Expr::new(ExprKind::Rule(word), rule.location);
        vocabulary.add(pattern, &rule.name, TokenRole::WholeWord, word);
    }
    let has_tight = uses.iter().any(|found| found.is_tight);
    let probes = Probes {
        any: vocabulary.supply("", KindId(0)),
        tight: has_tight.then(|| vocabulary.supply("", KindId(0))),
    };
    let built = lexer::build((&written, language), vocabulary, probes, phrases.layout)?;

    let joint = probes.tight.map(|probe| joint(&mut phrases, probe));
    let Phrases {
        mut rules, slots, ..
    } = phrases;
    let codes = codes(&built).ok_or_else(|| {
        let help = "drop some of the `!`s between tokens, each of which multiplies them";
        vec![BuildError {
            message: "the grammar has too many kinds of token".into(),
            help: help.into(),
            location: written.rule(written.starts[0]).location,
        }]
    })?;
    for (rule, slot) in slots {
        let body = &mut rules[rule.index()].body;
        let ranges = ranges(codes.iter().filter(|code| code.fits(slot, &built)));
        let range = |(first, last)| Expr::new(ExprKind::Range(first, last), body.location);
        body.kind = ExprKind::Alt(ranges.into_iter().map(range).collect());
    }

    let mut tables = plain::build(&Resolved {
        unit: Unit::Scalar,
        rules,
        starts: written.starts.clone(),
        skip: joint,
        language: Some(language.clone()),
    })?;
    tables.kinds = tables.kinds[..written.rules.len()].to_vec().into();
    for (start, rule) in tables.starts.iter_mut().zip(&written.starts) {
        start.skips = !uses[rule.index()].is_token && written.rule(*rule).spacing != Spacing::Tight;
    }
    tables.lexer = Some(Box::new(built.lexer));
    Ok(tables)
}

/// Adds the rule that stands between the parts of a tight rule. It forbids skipped text, and takes
/// the probe by which the lexer learns that it is there.
///
/// It belongs just where a skip rule does not. So it becomes the skip rule of the grammar over
/// tokens, in which the tight and the spaced rules change places.
fn joint(phrases: &mut Phrases<'_>, probe: TokenId) -> KindId {
    for rule in &mut phrases.rules {
        rule.spacing = match rule.spacing {
            Spacing::Inherited => Spacing::Inherited,
            Spacing::Tight => Spacing::Spaced,
            Spacing::Spaced => Spacing::Tight,
        };
    }
    let location = Location::default();
    let after_gap = Box::new(phrases.slot(Slot::AfterGap, location));
    let ways = vec![
        Expr::new(ExprKind::NotBefore(after_gap), location),
        phrases.slot(Slot::Token(probe), location),
    ];
    phrases.rules.push(ResolvedRule {
        body: Expr::new(ExprKind::Alt(ways), location),
        ..blank_rule("", location, Visibility::Core)
    });
    KindId::new(phrases.rules.len() - 1)
}

/// One terminal of the rules over tokens.
struct Code {
    value: u32,
    set: TokenSetId,
    setting: Setting,
}

/// All codes in order, unless they are too many to be written as characters.
fn codes(Built { lexer, initials }: &Built) -> Option<Vec<Code>> {
    let gaps = &[false, true][..1 + usize::from(lexer.probes.tight.is_some())];
    let mut codes = Vec::new();
    for initial in 0..initials.len() as u32 {
        for &after_gap in gaps {
            let setting = Setting { after_gap, initial };
            codes.extend((0..lexer.sets.len()).map(TokenSetId::new).map(|set| Code {
                value: lexer.code(set, setting),
                set,
                setting,
            }));
        }
    }
    (codes.len() <= SURROGATES.0 as usize).then_some(codes)
}

impl Code {
    fn fits(&self, slot: Slot, Built { lexer, initials }: &Built) -> bool {
        let tokens = &lexer.set(self.set).tokens;
        match slot {
            Slot::Token(token) if lexer.probes.tight == Some(token) => tokens.contains(&token),
            Slot::Token(token) if tokens.contains(&token) => can_match(lexer, token),
            Slot::Token(token) => **tokens == [lexer.probes.any] && can_match(lexer, token),
            Slot::Initial(index) => initials[self.setting.initial as usize][index],
            Slot::AfterGap => self.setting.after_gap,
        }
    }
}

fn can_match(lexer: &Lexer, token: TokenId) -> bool {
    let at_start = &lexer.state(lexer.tight_start).unfinished;
    lexer.token(token).role == TokenRole::Supplied || at_start.binary_search(&token).is_ok()
}

fn ranges<'c>(codes: impl Iterator<Item = &'c Code>) -> Vec<(u32, u32)> {
    let mut ranges: Vec<(u32, u32)> = Vec::new();
    for &Code { value, .. } in codes {
        match ranges.last_mut() {
            Some((_, last)) if *last + 1 == value => *last = value,
            _ => ranges.push((value, value)),
        }
    }
    ranges
}
