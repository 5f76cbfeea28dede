//! From the list of tokens to the lexer's tables.

use earley_tables::lexer::{
    Detour, LayoutTokens, Lexer, LexerState, LexerStateId, Moves, Outcome, OutcomeId, Probes,
    Token, TokenId, TokenRole, TokenSetId,
};
use earley_tables::{Alphabet, Class, KindId, Op, Unit};

use super::automaton::{self, Automaton, Spelling, Verdict};
use super::forms::{Expr, reached};
use super::minimise::{has_detours, minimise};
use super::phrases::blank_rule;
use super::sets::Sets;
use super::vocabulary::Vocabulary;
use crate::backend::error::BuildError;
use crate::backend::plain;
use crate::hash::Map;
use crate::resolved::{Language, Resolved, ResolvedRule, Visibility};
use crate::suggest::closest;

/// A lexer, with what the rules over its tokens need to know besides.
pub(super) struct Built {
    pub(super) lexer: Lexer,
    /// For each value of [`Lexer::initials`], which of the lookaheads name its characters.
    pub(super) initials: Vec<Vec<bool>>,
}

pub(super) fn build(
    (written, language): (&Resolved, &Language),
    vocabulary: &mut Vocabulary,
    probes: Probes,
    layout: Option<LayoutTokens>,
) -> Result<Built, Vec<BuildError>> {
    let mut grammar = lexical_grammar(written, vocabulary);
    let (program, alphabet, entries) = plain::program(&grammar)?;
    let (rules, lookaheads) = entries.split_at(vocabulary.terms.len());
    let spelling = Spelling {
        program: &program,
        alphabet: &alphabet,
        rules,
    };
    let spaced = vocabulary.ids().filter(|&id| vocabulary.term(id).is_spaced);
    let starts = [vocabulary.ids().collect(), spaced.collect()];
    let mut automaton = automaton::build(spelling, &starts).map_err(|token| {
        let help = "lower its counts, or check the length after parsing";
        token_error(
            written,
            vocabulary,
            token,
            "makes the lexer too large",
            help,
        )
    })?;
    find_keywords((written, language), &mut automaton, &alphabet, vocabulary)?;
    minimise(&mut automaton);
    let sets = Sets::new(&automaton, spelling, vocabulary).map_err(|token| {
        let help = "a matcher function can start with any character: \
                    put its first character in the grammar, as in `\"[\" @rest`";
        token_error(
            written,
            vocabulary,
            token,
            "can tie with too many others",
            help,
        )
    })?;

    let guarded = |class: Class| -> Vec<bool> {
        let names = |&rule| match program.op(program.rule(rule).entry) {
            Op::Guard { set, .. } => alphabet.contains(set, class),
            _ => false,
        };
        lookaheads.iter().map(names).collect()
    };
    let mut initials = vec![vec![false; lookaheads.len()]];
    let classes = (0..alphabet.classes).filter(|_| !lookaheads.is_empty());
    let by_class = classes.map(|class| place_in(&mut initials, guarded(Class(class))) as u32);
    let by_class = by_class.collect();

    let nested_rules = automaton.nested.iter().map(|at| grammar.starts[at.index()]);
    grammar.starts = nested_rules.collect();
    let nested = (!grammar.starts.is_empty()).then(|| plain::build(&grammar).map(Box::new));
    let (states, outcomes) = outcomes(&automaton, &sets);
    let token = |id| {
        let term = vocabulary.term(id);
        Token {
            name: term.name.as_str().into(),
            role: term.role,
            alone: sets.id(&[id]),
        }
    };
    let plain_states = automaton.states.iter().take_while(|at| !has_detours(at));
    let first_with_detours = LexerStateId::new(plain_states.count());
    let rows = Vec::from_iter(automaton.states.iter().map(|at| &at.moves[..]));
    let mut lexer = Lexer {
        tokens: vocabulary.ids().map(token).collect(),
        sets: sets.describe(vocabulary, layout.is_some()),
        states,
        outcomes,
        moves: Moves::new(&alphabet, &rows, first_with_detours),
        plain_sets: Vec::new(),
        first_with_detours,
        tight_start: automaton.starts[0],
        spaced_start: automaton.starts[1],
        blanks: Vec::new(),
        initials: by_class,
        probes,
        layout,
        nested: nested.transpose()?,
        alphabet,
    };
    lexer.blanks = (0..=u8::MAX).map(|byte| is_blank(&lexer, byte)).collect();
    lexer.plain_sets = lexer
        .states
        .iter()
        .map(|state| plain_set(&lexer, state))
        .collect();
    Ok(Built { lexer, initials })
}

/// A grammar over characters with a start rule for each token, and then one for each lookahead.
fn lexical_grammar(written: &Resolved, vocabulary: &Vocabulary) -> Resolved {
    let tokens = (vocabulary.terms.iter()).map(|term| (&term.pattern, term.owner));
    let lookaheads = (vocabulary.lookaheads.iter()).map(|(expr, owner)| (expr, *owner));
    let patterns: Vec<(&Expr, KindId)> = tokens.chain(lookaheads).collect();
    let is_needed = reached(written, patterns.iter().map(|pattern| pattern.0));
    let leaf = |rule: &ResolvedRule| blank_rule(&rule.name, rule.location, Visibility::Text);
    let mut rules: Vec<_> = (written.rules.iter().zip(is_needed))
        .map(|(rule, is_needed)| if is_needed { rule.clone() } else { leaf(rule) })
        .collect();
    rules.extend(patterns.iter().map(|&(pattern, owner)| ResolvedRule {
        body: pattern.clone(),
        ..leaf(written.rule(owner))
    }));
    Resolved {
        unit: written.unit,
        starts: (written.rules.len()..rules.len())
            .map(KindId::new)
            .collect(),
        rules,
        skip: None,
        language: None,
    }
}

fn token_error(
    written: &Resolved,
    vocabulary: &Vocabulary,
    token: TokenId,
    problem: &str,
    help: &str,
) -> Vec<BuildError> {
    let term = vocabulary.term(token);
    let problem = format!("the token `{}` {problem}", term.name);
    let owner = &written.rule(term.owner).name;
    vec![BuildError::in_rule(
        owner,
        &problem,
        help,
        term.pattern.location,
    )]
}

/// Marks the strings that the word rule matches as keywords, and takes the reserved ones away from
/// the words.
fn find_keywords(
    (written, language): (&Resolved, &Language),
    automaton: &mut Automaton,
    alphabet: &Alphabet,
    vocabulary: &mut Vocabulary,
) -> Result<(), Vec<BuildError>> {
    let is_word = |&id: &TokenId| vocabulary.term(id).role == TokenRole::WholeWord;
    let Some(word) = vocabulary.ids().find(is_word) else {
        return Ok(());
    };
    let verdicts = automaton.states.iter().flat_map(|state| &state.verdicts);
    let is_of_word = |detour: &Detour| match detour {
        Detour::Match { tokens, .. } => tokens.contains(&word),
        Detour::Nested { token, .. } => *token == word,
    };
    if verdicts.flat_map(|at| &at.detours).any(is_of_word) {
        let problem = "is the word rule, but is recursive or has a matcher function";
        let help = "keywords are found when the grammar is built: write it with repetitions";
        return Err(token_error(written, vocabulary, word, problem, help));
    }

    let matches = |text: &str| {
        let terminals: Vec<u32> = match alphabet.unit {
            Unit::Scalar => text.chars().map(u32::from).collect(),
            Unit::Octet => text.bytes().map(u32::from).collect(),
        };
        automaton.matches(word, terminals.into_iter().map(|at| alphabet.class_of(at)))
    };
    let (mut keywords, mut is_named) = (Vec::new(), vec![false; language.soft.len()]);
    for term in vocabulary.terms.iter_mut().filter(|term| term.is_quoted) {
        let Some(text) = &term.string else { continue };
        let mut spellings = vec![text.clone()];
        if term.ignores_case {
            spellings.extend([text.to_ascii_lowercase(), text.to_ascii_uppercase()]);
        }
        if !spellings.iter().any(|spelling| matches(spelling)) {
            continue;
        }
        let mut reserved = true;
        for ((soft, _), is_named) in language.soft.iter().zip(&mut is_named) {
            if soft == text || term.ignores_case && soft.eq_ignore_ascii_case(text) {
                (reserved, *is_named) = (false, true);
            }
        }
        term.role = TokenRole::Keyword { reserved };
        keywords.push(text.clone());
    }
    let unknown = language.soft.iter().zip(is_named).filter(|named| !named.1);
    let errors = Vec::from_iter(unknown.map(|((soft, location), _)| BuildError {
        message: format!("`soft` names {soft:?}, which is no keyword"),
        help: match closest(soft, keywords.iter().map(String::as_str)) {
            Some(keyword) => format!("did you mean {keyword:?}?"),
            None => "a keyword is a string in the rules that the word rule matches too".into(),
        },
        location: *location,
    }));

    let role = |token: &TokenId| vocabulary.term(*token).role;
    for Verdict { ended, .. } in automaton.states.iter_mut().flat_map(|at| &mut at.verdicts) {
        if (ended.iter()).any(|at| role(at) == TokenRole::Keyword { reserved: true }) {
            ended.retain(|token| role(token) != TokenRole::Word);
        }
    }
    if errors.is_empty() {
        Ok(())
    } else {
        Err(errors)
    }
}

fn outcomes(automaton: &Automaton, sets: &Sets) -> (Vec<LexerState>, Vec<Outcome>) {
    let (mut outcomes, mut ids) = (Vec::new(), Map::default());
    let mut states = Vec::new();
    for state in &automaton.states {
        let ids = state.verdicts.iter().map(|verdict| {
            *ids.entry(verdict).or_insert_with(|| {
                outcomes.push(Outcome {
                    set: sets.id(&verdict.ended),
                    detours: verdict.detours.as_slice().into(),
                });
                OutcomeId::new(outcomes.len() - 1)
            })
        });
        states.push(LexerState {
            outcomes: ids.collect(),
            unfinished: state.unfinished.as_slice().into(),
        });
    }
    (states, outcomes)
}

/// The state's entry in [`Lexer::plain_sets`].
fn plain_set(lexer: &Lexer, state: &LexerState) -> TokenSetId {
    let &[outcome] = &*state.outcomes else {
        return TokenSetId::default();
    };
    let id = lexer.outcome(outcome).set;
    let set = lexer.set(id);
    match set.is_parsed && !set.is_skipped && set.opens.is_none() && set.brackets.is_none() {
        true => id,
        false => TokenSetId::default(),
    }
}

/// Whether the byte, at the start of a token, can only be white space that is skipped by itself.
fn is_blank(lexer: &Lexer, byte: u8) -> bool {
    let ends_line = lexer.layout.is_some() && matches!(byte, b'\r' | b'\n');
    let Some(&class) = lexer.alphabet.narrow.get(usize::from(byte)) else {
        return false;
    };
    let state = lexer.next(lexer.spaced_start, class);
    let set = lexer.set(lexer.outcome(lexer.outcome_id(state, class)).set);
    let is_white = |&token: &TokenId| lexer.token(token).role == TokenRole::Blank;
    set.is_skipped
        && set.tokens.iter().all(is_white)
        && lexer.state(state).unfinished.is_empty()
        && lexer.spaced_start < lexer.first_with_detours
        && !ends_line
}

/// The index of `item`, which is added if it is new.
fn place_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items
        .iter()
        .position(|known| *known == item)
        .unwrap_or_else(|| {
            items.push(item);
            items.len() - 1
        })
}
