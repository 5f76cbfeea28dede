//! Right-hand sides: alternatives, sequences, labels and repetitions.

use earley_compiler::Name;
use earley_compiler::ast::{Expr, ExprKind, Location, MAX_DEPTH, NoteId};
use proc_macro2::{Delimiter, TokenTree};

use super::attributes::{AlternativeAttributes, Operator};
use super::{Note, Read, Reader, fail};

/// Where in a rule an alternative stands.
#[derive(Clone, Copy)]
enum Level<'n> {
    /// It is one of the alternatives of this rule.
    Top(&'n Name),
    /// It is inside this many brackets.
    Nested(usize),
}

/// The counts before an element.
struct Counts {
    min: u32,
    max: Option<u32>,
    is_list: bool,
    /// The start of a name that Rust took for the suffix of the last count, as in `4DIGIT`.
    suffix: String,
}

impl Reader {
    pub(super) fn body(&mut self, rule: &Name) -> Read<Expr<Name>> {
        self.alternatives(Level::Top(rule))
    }

    /// Reads alternatives that are inside `depth` brackets.
    pub(super) fn nested(&mut self, depth: usize) -> Read<Expr<Name>> {
        self.alternatives(Level::Nested(depth))
    }

    fn alternatives(&mut self, level: Level<'_>) -> Read<Expr<Name>> {
        let start = self.stream.position();
        let (mut alternatives, mut any_removed) = (Vec::new(), false);
        loop {
            let attributes = self.alternative_attributes();
            if attributes.is_removed {
                any_removed = true;
                self.skip_alternative();
            } else if let Some(mistake) = attributes.error {
                let index = self.input.mistakes.len();
                self.input.mistakes.push(mistake);
                if self.keeps_mistakes {
                    let alternative = self.alternative(AlternativeAttributes::default(), level)?;
                    alternatives.push(self.with_dead_end(alternative, index));
                } else {
                    self.skip_alternative();
                }
            } else {
                alternatives.push(self.alternative(attributes, level)?);
            }
            if !self.stream.eat("/") {
                break;
            }
        }
        let is_last_left = any_removed && alternatives.len() == 1;
        let expr = self.one_or(ExprKind::Alt, alternatives, start);
        // An operator or a group of alternatives makes variants anyway, and must stay outermost.
        if is_last_left && !matches!(expr.kind, ExprKind::Operator(..) | ExprKind::Alt(_)) {
            let location = expr.location;
            return Ok(self.noted(Note::LastLeft, expr, location));
        }
        Ok(expr)
    }

    fn alternative(
        &mut self,
        attributes: AlternativeAttributes,
        level: Level<'_>,
    ) -> Read<Expr<Name>> {
        let mut expr = self.sequence(match level {
            Level::Top(_) => 0,
            Level::Nested(depth) => depth,
        })?;
        let location = expr.location;
        let operator = attributes.operator.filter(|operator| {
            let fits = check_operator(operator, &expr, level);
            self.recover(fits).is_some()
        });
        if self.stream.eat("=>") {
            let (note, location) = self.outcome(level)?;
            expr = self.noted(note, expr, location);
        }
        if !attributes.docs.is_empty() {
            expr = self.noted(Note::Docs(attributes.docs), expr, location);
        }
        if let Some(operator) = operator {
            let kind = ExprKind::Operator(operator.precedence, Box::new(expr));
            expr = Expr::new(kind, operator.location);
        }
        Ok(expr)
    }

    /// Reads what follows `=>`.
    fn outcome(&mut self, level: Level<'_>) -> Read<(Note, Location)> {
        let start = self.stream.position();
        let help = "write `=> Name` to name a variant, or `=> { … }` for an action";
        let note = if let Some(block) = self.stream.group(0, Delimiter::Brace).cloned() {
            self.stream.take();
            if let Level::Nested(_) = level {
                let help =
                    "only a whole alternative of a rule has an action: make this group a rule";
                return fail(
                    self.stream.since(start),
                    "this action is inside brackets",
                    help,
                );
            }
            Note::Action(block)
        } else if let Some(name) = self.stream.take_ident() {
            Note::Variant(name)
        } else {
            return self.stream.unexpected("a name or a block", help);
        };
        let ends = self.stream.is_done() || self.stream.sees("/") || self.stream.sees(";");
        let ends_argument =
            matches!(level, Level::Nested(_)) && (self.stream.sees(",") || self.stream.sees(">"));
        if !ends && !ends_argument && !self.sees_next_item() {
            return self.stream.unexpected("the end of the alternative", help);
        }
        Ok((note, self.stream.since(start)))
    }

    fn sequence(&mut self, depth: usize) -> Read<Expr<Name>> {
        let start = self.stream.position();
        let mut parts = vec![self.labelled(depth)?];
        while self.sees_element() {
            let is_tail = self.stream.sees("*");
            let part = self.labelled(depth)?;
            // `ALPHA *ALPHA except keyword` would accept `if`, and reject `gif`.
            if is_tail && matches!(part.kind, ExprKind::Except(..)) {
                let help = "add brackets: `(a *b) except c` excludes from the whole, and `a (*b except c)` from the rest";
                self.report(
                    part.location,
                    "this `except` leaves out what comes before the `*`",
                    help,
                );
            }
            parts.push(part);
        }
        Ok(self.one_or(ExprKind::Seq, parts, start))
    }

    fn sees_element(&mut self) -> bool {
        let starts = match self.stream.peek(0) {
            Some(TokenTree::Punct(punct)) => "*#%<!@".contains(punct.as_char()),
            Some(TokenTree::Group(group)) => group.delimiter() != Delimiter::Brace,
            other => other.is_some(),
        };
        starts && !self.sees_next_item()
    }

    fn labelled(&mut self, depth: usize) -> Read<Expr<Name>> {
        let start = self.stream.position();
        let word = self.word();
        if word.is_none() || self.stream.sees("::") || !self.stream.sees(":") {
            self.stream.rewind(start);
            return self.exclusion(depth);
        }
        let location = self.stream.since(start);
        self.stream.rewind(start);
        let label = self.stream.take_ident().filter(|label| label != "_");
        let Some(label) = label.filter(|_| self.stream.eat(":")) else {
            return fail(
                location,
                "this label is not a Rust name",
                "write it as a field's name, such as `user_name`",
            );
        };
        let expr = self.exclusion(depth)?;
        Ok(self.noted(Note::Label(label), expr, location))
    }

    fn exclusion(&mut self, depth: usize) -> Read<Expr<Name>> {
        let start = self.stream.position();
        let kept = self.repetition(depth)?;
        let (mut excluded, excluded_start) = (Vec::new(), self.stream.position() + 1);
        while self.eat_except() {
            excluded.push(self.repetition(depth)?);
        }
        if excluded.is_empty() {
            return Ok(kept);
        }
        let excluded = self.one_or(ExprKind::Alt, excluded, excluded_start);
        let kind = ExprKind::Except(Box::new(kept), Box::new(excluded));
        Ok(Expr::new(kind, self.stream.since(start)))
    }

    /// `except` is an operator only between two elements. Anywhere else it names a rule.
    fn eat_except(&mut self) -> bool {
        let start = self.stream.position();
        let found = self.word().is_some_and(|word| word == "except") && self.sees_element();
        if !found {
            self.stream.rewind(start);
        }
        found
    }

    fn repetition(&mut self, depth: usize) -> Read<Expr<Name>> {
        let start = self.stream.position();

        let Some(Counts {
            min,
            max,
            is_list,
            suffix,
        }) = self.counts()?
        else {
            return self.element(depth);
        };
        let body = Box::new(if suffix.is_empty() {
            self.element(depth)?
        } else {
            let name_start = self.stream.position() - 1;
            let word = self.rest_of_word(suffix);
            let name = self.rest_of_name(word)?;
            Expr::new(self.reference(name, depth)?, self.stream.since(name_start))
        });
        let kind = if is_list {
            ExprKind::List { min, max, body }
        } else {
            ExprKind::Repeat { min, max, body }
        };
        Ok(Expr::new(kind, self.stream.since(start)))
    }

    fn counts(&mut self) -> Read<Option<Counts>> {
        let (min, suffix) = self.count()?.unzip();
        let mut counts = Counts {
            min: min.unwrap_or(0),
            max: min,
            is_list: false,
            suffix: suffix.unwrap_or_default(),
        };
        if !counts.suffix.is_empty() || !(self.stream.sees("*") || self.stream.sees("#")) {
            return Ok(min.map(|_| counts));
        }
        counts.is_list = self.stream.sees("#");
        self.stream.take();
        let (max, suffix) = self.count()?.unzip();
        (counts.max, counts.suffix) = (max, suffix.unwrap_or_default());
        Ok(Some(counts))
    }

    fn count(&mut self) -> Read<Option<(u32, String)>> {
        let Some(text) = self.stream.number(0).filter(|_| !self.sees_value()) else {
            return Ok(None);
        };
        let suffix = text.trim_start_matches(|c: char| c.is_ascii_digit() || c == '_');
        let digits = text[..text.len() - suffix.len()].replace('_', "");
        if suffix.starts_with('.') {
            return self.stream.unexpected(
                "a count",
                "a count is a whole number; a series is written `%d13.10`",
            );
        }
        let Ok(count) = digits.parse() else {
            let help = "leave the upper count out to allow any number";
            return fail(
                self.stream.here(),
                format!("the count {digits} is too large"),
                help,
            );
        };
        self.stream.take();
        Ok(Some((count, suffix.into())))
    }

    fn element(&mut self, depth: usize) -> Read<Expr<Name>> {
        let start = self.stream.position();
        if !self.stream.eat("!") {
            return self.plain_element(depth);
        }
        let class = Box::new(self.plain_element(depth)?);
        Ok(Expr::new(
            ExprKind::NotBefore(class),
            self.stream.since(start),
        ))
    }

    fn plain_element(&mut self, depth: usize) -> Read<Expr<Name>> {
        let start = self.stream.position();
        let kind = if self.stream.group(0, Delimiter::Parenthesis).is_some() {
            return self.bracketed(depth);
        } else if self.stream.group(0, Delimiter::Bracket).is_some() {
            let body = Box::new(self.bracketed(depth)?);
            ExprKind::Repeat {
                min: 0,
                max: Some(1),
                body,
            }
        } else if self.stream.ident(0).is_some() {
            let name = self.name()?;
            self.reference(name, depth)?
        } else {
            self.terminal()?
        };
        Ok(Expr::new(kind, self.stream.since(start)))
    }

    /// Refuses to open one more bracket at `depth`, if that would be too deep.
    pub(super) fn check_depth(&self, depth: usize) -> Read<()> {
        if depth == MAX_DEPTH {
            let message = format!("brackets nest more than {MAX_DEPTH} deep");
            return fail(
                self.stream.here(),
                message,
                "make the inner part a rule of its own",
            );
        }
        Ok(())
    }

    fn bracketed(&mut self, depth: usize) -> Read<Expr<Name>> {
        self.check_depth(depth)?;
        self.inside(|reader| {
            let expr = reader.nested(depth + 1)?;
            if reader.stream.is_done() {
                return Ok(expr);
            }
            reader
                .stream
                .unexpected("`/` or the closing bracket", reader.hint())
        })
    }

    /// What to write instead of the token ahead, which is likely from another notation.
    pub(super) fn hint(&self) -> &'static str {
        let hints = [
            ("|", "alternatives are separated by `/`"),
            ("+", "one or more `x` is written `1*x`"),
            ("?", "an optional `x` is written `[x]`"),
            ("~", "the parts of a sequence are separated by spaces alone"),
            (",", "the parts of a sequence are separated by spaces alone"),
            ("..", "a range is written `'a'..='z'` or `0x20..=0x7E`"),
            ("-", "`a` without `b` is written `a except b`"),
        ];
        if self.stream.group(0, Delimiter::Brace).is_some() {
            return "an action is written `=> { … }`, and two to five `x` are `2*5x`";
        }
        let hint = hints
            .into_iter()
            .find(|(symbol, _)| self.stream.sees(symbol));
        hint.map_or(
            "an element is a name, a string, a value or a group; `*` goes before what it repeats, and `\"\"` is empty",
            |(_, hint)| hint,
        )
    }

    fn one_or(
        &self,
        many: fn(Vec<Expr<Name>>) -> ExprKind<Name>,
        parts: Vec<Expr<Name>>,
        start: usize,
    ) -> Expr<Name> {
        match <[_; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Expr::new(many(parts), self.stream.since(start)),
        }
    }

    fn noted(&mut self, note: Note, expr: Expr<Name>, location: Location) -> Expr<Name> {
        let id = NoteId::new(self.input.notes.len());
        self.input.notes.push(note);
        Expr::new(ExprKind::Note(id, Box::new(expr)), location)
    }
}

/// Checks that an alternative has its operands where its attribute says.
fn check_operator(operator: &Operator, expr: &Expr<Name>, level: Level<'_>) -> Read<()> {
    let Level::Top(rule) = level else {
        let help = "only a whole alternative of a rule has a precedence";
        return fail(
            operator.location,
            "this precedence is inside brackets",
            help,
        );
    };
    let operands = (
        is_at_edge(rule, expr, <[_]>::first),
        is_at_edge(rule, expr, <[_]>::last),
    );
    if operands == operator.operands {
        return Ok(());
    }
    let message = match operator.operands {
        (true, true) => format!("an infix operator starts and ends with `{rule}`"),
        (false, _) => format!("a prefix operator ends with `{rule}`, and does not start with it"),
        (true, false) => {
            format!("a postfix operator starts with `{rule}`, and does not end with it")
        }
    };
    let help = match operands {
        (true, true) => "this one is infix: use `left`, `right` or `nonassoc`",
        (false, true) => "this one is prefix: use `prefix`",
        (true, false) => "this one is postfix: use `postfix`",
        (false, false) => "this alternative needs no precedence: remove the attribute",
    };
    fail(operator.location, message, help)
}

fn is_at_edge(
    rule: &Name,
    expr: &Expr<Name>,
    edge: fn(&[Expr<Name>]) -> Option<&Expr<Name>>,
) -> bool {
    match &expr.kind {
        ExprKind::Rule(name) | ExprKind::Apply(name, _) => {
            name.to_string().eq_ignore_ascii_case(&rule.to_string())
        }
        ExprKind::Note(_, body) => is_at_edge(rule, body, edge),
        ExprKind::Seq(parts) => edge(parts).is_some_and(|part| is_at_edge(rule, part, edge)),
        _ => false,
    }
}
