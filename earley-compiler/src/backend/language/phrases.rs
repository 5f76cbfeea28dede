//! Rewrites a grammar over characters as one over tokens, and gathers those tokens.
//!
//! Which codes stand for a token is known only once the lexer is built. So each token becomes a
//! reference to a new rule with an empty body, a *slot*, which is filled in then.

use earley_tables::lexer::{LayoutTokens, TokenId, TokenRole};
use earley_tables::{KindId, SpanMark};

use super::forms::{Expr, aliases, meaning, text, unwrapped};
use super::uses::{Use, has_layout};
use super::vocabulary::Vocabulary;
use crate::analysis::{Emptiness, Leaves, Nullability};
use crate::ast::{Case, ExprKind, Location};
use crate::backend::error::BuildError;
use crate::backend::terminals::spelling;
use crate::hash::Map;
use crate::resolved::{Language, Resolved, ResolvedRule, Spacing, Visibility};

/// What a slot is to match.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Token(TokenId),
    /// The tokens that start with a character of this one of [`Vocabulary::lookaheads`].
    Initial(usize),
    /// The tokens that come after skipped text.
    AfterGap,
}

/// What makes two tokens one.
#[derive(PartialEq, Eq, Hash)]
enum Identity {
    Rule(KindId),
    /// A string is no keyword in a tight rule, so there it is another token.
    Terminal {
        name: String,
        ignores_case: bool,
        is_spaced: bool,
    },
}

/// Where an expression stands.
#[derive(Clone, Copy)]
struct Site {
    rule: KindId,
    /// Whether all that comes before it in the rule can be empty.
    is_first: bool,
}

pub(super) struct Phrases<'g> {
    pub(super) written: &'g Resolved,
    language: &'g Language,
    uses: &'g [Use],
    nullability: &'g Nullability,
    leaves: Leaves,
    identities: Map<Identity, TokenId>,
    slot_rules: Map<Slot, KindId>,
    /// Whether the rule in hand can start with a capture that is empty.
    may_start_with_empty_span: bool,
    /// The rules over tokens. Those of `written` keep their IDs.
    pub(super) rules: Vec<ResolvedRule>,
    pub(super) slots: Vec<(KindId, Slot)>,
    pub(super) vocabulary: Vocabulary,
    pub(super) layout: Option<LayoutTokens>,
    pub(super) errors: Vec<BuildError>,
}

impl<'g> Phrases<'g> {
    pub(super) fn new(
        written: &'g Resolved,
        language: &'g Language,
        uses: &'g [Use],
        nullability: &'g Nullability,
    ) -> Self {
        let mut vocabulary = Vocabulary::default();
        let layout = language.indent.then(|| {
            let [newline, indent, dedent] =
                Language::LAYOUT.map(|name| vocabulary.supply(name, KindId(0)));
            LayoutTokens {
                newline,
                indent,
                dedent,
            }
        });
        let emptied = |rule: &ResolvedRule| ResolvedRule {
            spacing: rule.spacing,
            label: rule.label.clone(),
            ..blank_rule(&rule.name, rule.location, rule.visibility)
        };
        let mut this = Self {
            written,
            language,
            uses,
            nullability,
            leaves: Leaves::new(written, &|_| false),
            identities: Map::default(),
            slot_rules: Map::default(),
            may_start_with_empty_span: false,
            rules: written.rules.iter().map(emptied).collect(),
            slots: Vec::new(),
            vocabulary,
            layout,
            errors: Vec::new(),
        };
        for (index, found) in uses.iter().enumerate().filter(|(_, found)| found.is_used) {
            this.rewrite_rule(KindId::new(index), *found);
        }
        this
    }

    fn rewrite_rule(&mut self, id: KindId, found: Use) {
        let rule = self.written.rule(id);
        let site = Site {
            rule: id,
            is_first: true,
        };
        let mut body = match found.is_token {
            true => self.token(&Expr::new(ExprKind::Rule(id), rule.location), site, &[]),
            false => self.rewrite(&rule.body, site, &[]),
        };
        if core::mem::take(&mut self.may_start_with_empty_span) {
            tag_alternatives(&mut body, SpanMark::Node(id).tag());
        }
        let rewritten = &mut self.rules[id.index()];
        rewritten.body = body;
        // A hidden token is named in messages like any other.
        rewritten.visibility = match rule.visibility {
            Visibility::Hidden if found.is_token => Visibility::Core,
            Visibility::Hidden => Visibility::Dropped,
            other => other,
        };
    }

    /// `lookaheads` are the `!`s that stand right after `expr`. They become part of its last token.
    fn rewrite(&mut self, expr: &Expr, site: Site, lookaheads: &[&Expr]) -> Expr {
        let mut inside = |inner: &Expr| Box::new(self.rewrite(inner, site, lookaheads));
        let kind = match &expr.kind {
            ExprKind::Alt(parts) if parts.len() > 1 && parts.iter().all(is_range) => {
                return self.token(expr, site, lookaheads);
            }
            ExprKind::Alt(parts) => ExprKind::Alt(parts.iter().map(|at| *inside(at)).collect()),
            ExprKind::Operator(level, inner) => ExprKind::Operator(*level, inside(inner)),
            ExprKind::Note(note, inner) => ExprKind::Note(*note, inside(inner)),
            ExprKind::Tag(tag, inner) => ExprKind::Tag(*tag, inside(inner)),
            ExprKind::Capture(inner) => {
                let capture = Expr::new(ExprKind::Capture(inside(inner)), expr.location);
                self.may_start_with_empty_span |=
                    site.is_first && self.nullability.is_nullable(inner);
                ExprKind::Tag(SpanMark::Span.tag(), Box::new(capture))
            }
            ExprKind::Seq(parts) => self.sequence(parts, site, lookaheads),
            &ExprKind::Repeat { min, max, ref body } => {
                self.refuse_lookaheads(site, lookaheads);
                let body = Box::new(self.rewrite(body, site, &[]));
                ExprKind::Repeat { min, max, body }
            }
            ExprKind::NotBefore(_) => {
                let index = self.vocabulary.lookaheads.len();
                self.vocabulary.lookaheads.push((expr.clone(), site.rule));
                ExprKind::NotBefore(Box::new(self.slot(Slot::Initial(index), expr.location)))
            }
            ExprKind::Literal { text, .. } if text.is_empty() => {
                self.sequence(&[], site, lookaheads)
            }
            &ExprKind::Rule(rule) if lookaheads.is_empty() || !self.uses[rule.index()].is_token => {
                self.refuse_lookaheads(site, lookaheads);
                self.refuse_guarded_emptiness(rule, site, expr);
                ExprKind::Rule(rule)
            }
            _ => return self.token_with_node(expr, site, lookaheads),
        };
        Expr::new(kind, expr.location)
    }

    fn sequence(&mut self, parts: &[Expr], mut site: Site, last: &[&Expr]) -> ExprKind<KindId> {
        let is_lookahead = |part: &&Expr| matches!(unwrapped(part).kind, ExprKind::NotBefore(_));
        if parts.iter().all(|part| is_lookahead(&part)) {
            self.refuse_lookaheads(site, last);
        }
        let mut rewritten = Vec::new();
        let mut is_folded = false;
        for (index, part) in parts.iter().enumerate() {
            rewritten.push(if !is_lookahead(&part) {
                let after = &parts[index + 1..];
                let mut lookaheads: Vec<_> = after.iter().take_while(is_lookahead).collect();
                if lookaheads.len() == after.len() {
                    lookaheads.extend(last);
                }
                is_folded = true;
                self.rewrite(part, site, &lookaheads)
            } else if is_folded {
                // The macro's wrappers stay, since its builders read what they write.
                let mut wrappers = part.clone();
                erase_lookahead(&mut wrappers);
                self.rewrite(&wrappers, site, &[])
            } else {
                self.rewrite(part, site, &[])
            });
            site.is_first &= self.nullability.is_nullable(part);
        }
        ExprKind::Seq(rewritten)
    }

    fn refuse_lookaheads(&mut self, site: Site, lookaheads: &[&Expr]) {
        if let Some(lookahead) = lookaheads.first() {
            let problem = "this `!` stands neither right after a token nor at the start of a group";
            let help = "under `language` the longest token and the longest phrase win, so it may \
                        not be needed; else mark the rule `#[text]`, or write `(!x)` and what \
                        follows as one group, to look at the first character of the next token";
            self.error(site, problem, help, lookahead.location);
        }
    }

    /// A token that is empty is simply absent, so nothing would look at a `!` in it.
    fn refuse_guarded_emptiness(&mut self, rule: KindId, site: Site, call: &Expr) {
        if self.uses[rule.index()].is_token
            && self.nullability.emptiness(call) == Emptiness::Guarded
        {
            let name = &self.written.rule(rule).name;
            let problem = format!("the token `{name}` can be empty, and has a `!` there");
            let help = "under `language` the longest token wins, so the `!` may not be needed; \
                        else let the token match at least one character, and use it in `[…]`";
            self.error(site, &problem, help, call.location);
        }
    }

    fn error(&mut self, site: Site, problem: &str, help: &'static str, location: Location) {
        let name = &self.written.rule(site.rule).name;
        let error = BuildError::in_rule(name, problem, help, location);
        if !self.errors.contains(&error) {
            self.errors.push(error);
        }
    }

    /// A token that is not just a rule, and that makes a node if the rule in it would.
    fn token_with_node(&mut self, expr: &Expr, site: Site, lookaheads: &[&Expr]) -> Expr {
        let token = self.token(expr, site, lookaheads);
        let node = match &expr.kind {
            ExprKind::Except(kept, _) => self.leaves.node_of(kept),
            &ExprKind::Rule(rule) => {
                Some(rule).filter(|&rule| self.written.rule(rule).visibility == Visibility::Text)
            }
            _ => None,
        };
        let Some(node) = node else {
            return token;
        };
        let written = self.written.rule(node);
        let rule = ResolvedRule {
            body: token,
            label: written.label.clone(),
            stands_for: Some(node),
            ..blank_rule(&written.name, written.location, Visibility::Text)
        };
        self.add_rule(rule, expr.location)
    }

    /// Makes all of `expr` one token. If it can be empty, the token is optional.
    fn token(&mut self, expr: &Expr, site: Site, lookaheads: &[&Expr]) -> Expr {
        let location = expr.location;
        if let (ExprKind::Token { code, .. }, true) =
            (&meaning(self.written, expr).kind, lookaheads.is_empty())
        {
            // The tokens of `indent` come first in the vocabulary, in the order of their codes.
            return self.slot(Slot::Token(TokenId((*code).into())), location);
        }
        if has_layout(self.written, expr) {
            let problem = "`NEWLINE`, `INDENT` or `DEDENT` is inside another token";
            let help = "these match no text: use them only in rules that are not `text`";
            self.error(site, problem, help, location);
        }
        let id = self.token_id(expr, site, lookaheads);
        let found = self.uses[site.rule.index()];
        self.vocabulary.terms[id.index()].is_spaced |=
            found.is_spaced || site.is_first && found.follows_gap;
        let body = Box::new(self.slot(Slot::Token(id), location));
        if !self.nullability.is_nullable(expr) {
            return *body;
        }
        self.refuse_lookaheads(site, lookaheads);
        let (min, max) = (0, Some(1));
        Expr::new(ExprKind::Repeat { min, max, body }, location)
    }

    fn token_id(&mut self, expr: &Expr, site: Site, lookaheads: &[&Expr]) -> TokenId {
        let is_spaced = self.uses[site.rule.index()].is_spaced;
        let mut pattern = expr.clone();
        let mut ignores_case = false;
        if let ExprKind::Literal { case, .. } = &mut pattern.kind {
            if *case == Case::Unmarked && is_spaced && self.language.any_case {
                *case = Case::Insensitive;
            }
            ignores_case = *case == Case::Insensitive;
        }
        let (name, role) = (self.name(expr, site), self.role(expr));
        let identity = match expr.kind {
            _ if !lookaheads.is_empty() => None,
            ExprKind::Rule(rule) => Some(Identity::Rule(rule)),
            _ => spelling(expr).map(|name| Identity::Terminal {
                name,
                ignores_case,
                is_spaced,
            }),
        };
        if let Some(&known) = identity.as_ref().and_then(|key| self.identities.get(key)) {
            return known;
        }
        if !lookaheads.is_empty() {
            if role == TokenRole::Symbol && is_spaced && self.language.word.is_some() {
                // A keyword is no word even where its `!` fails, so the lexer needs it bare too.
                let bare = self.token_id(expr, site, &[]);
                self.vocabulary.terms[bare.index()].is_spaced = true;
            }
            let parts = [&pattern].into_iter().chain(lookaheads.iter().copied());
            pattern = Expr::new(ExprKind::Seq(parts.cloned().collect()), expr.location);
        }
        let id = self.vocabulary.add(pattern, &name, role, site.rule);
        let term = &mut self.vocabulary.terms[id.index()];
        if is_spaced || matches!(expr.kind, ExprKind::Rule(_)) {
            term.string = text(meaning(self.written, expr));
        }
        term.ignores_case = ignores_case;
        term.is_quoted = is_spaced
            && match &expr.kind {
                ExprKind::Series(values) => values.len() > 1,
                kind => matches!(kind, ExprKind::Literal { .. }),
            };
        self.identities.extend(identity.map(|key| (key, id)));
        id
    }

    /// What messages call a token.
    fn name(&self, expr: &Expr, site: Site) -> String {
        let rule = match &unwrapped(expr).kind {
            ExprKind::Except(kept, _) => return self.name(kept, site),
            ExprKind::Matcher { name, .. } => return name.clone(),
            &ExprKind::Rule(rule) => self.written.rule(rule),
            _ => match spelling(unwrapped(expr)) {
                Some(spelled) => return spelled,
                None => self.written.rule(site.rule),
            },
        };
        rule.label.as_ref().unwrap_or(&rule.name).clone()
    }

    fn role<'e>(&'e self, mut expr: &'e Expr) -> TokenRole {
        if text(expr).is_some() {
            return TokenRole::Symbol;
        }
        // `field = name`, and `name except "self"`, match no keyword either.
        for _ in 0..self.written.rules.len() {
            let is_word =
                |at: &Expr| self.language.word.map(ExprKind::Rule).as_ref() == Some(&at.kind);
            if aliases(self.written, expr).any(is_word) {
                return TokenRole::Word;
            }
            match &meaning(self.written, expr).kind {
                ExprKind::Except(kept, _) => expr = kept,
                _ => break,
            }
        }
        TokenRole::Pattern
    }

    /// A reference to the rule for `slot`.
    pub(super) fn slot(&mut self, slot: Slot, location: Location) -> Expr {
        if let Some(&rule) = self.slot_rules.get(&slot) {
            return Expr::new(ExprKind::Rule(rule), location);
        }
        let id = KindId::new(self.rules.len());
        self.slot_rules.insert(slot, id);
        self.slots.push((id, slot));
        let name = match slot {
            Slot::Token(token) => &self.vocabulary.term(token).name,
            Slot::Initial(_) | Slot::AfterGap => "",
        };
        self.add_rule(blank_rule(name, location, Visibility::Core), location)
    }

    fn add_rule(&mut self, rule: ResolvedRule, location: Location) -> Expr {
        self.rules.push(rule);
        Expr::new(ExprKind::Rule(KindId::new(self.rules.len() - 1)), location)
    }
}

/// A rule that matches nothing.
pub(super) fn blank_rule(name: &str, location: Location, visibility: Visibility) -> ResolvedRule {
    ResolvedRule {
        name: name.into(),
        location,
        body: Expr::new(ExprKind::Alt(Vec::new()), location),
        visibility,
        spacing: Spacing::Inherited,
        label: None,
        stands_for: None,
    }
}

/// Puts the tag on each alternative and not around them all, so that operators stay alternatives.
fn tag_alternatives(expr: &mut Expr, tag: u32) {
    match expr.kind {
        ExprKind::Alt(_) | ExprKind::Note(..) => {
            (expr.children_mut()).for_each(|inner| tag_alternatives(inner, tag));
        }
        _ => expr.kind = ExprKind::Tag(tag, Box::new(expr.clone())),
    }
}

fn is_range(expr: &Expr) -> bool {
    matches!(expr.kind, ExprKind::Range(..))
}

fn erase_lookahead(expr: &mut Expr) {
    match expr.kind {
        ExprKind::NotBefore(_) => expr.kind = ExprKind::Seq(Vec::new()),
        _ => expr.children_mut().for_each(erase_lookahead),
    }
}
