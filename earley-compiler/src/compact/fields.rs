//! Marks the text in a rule that makes no node and is worth a field, as a user would with labels.
//!
//! A `Capture` goes around each run of text that varies, and around an optional string. A `Tag` goes
//! on each alternative that is a fixed string. In `("+" / "-") "P" nonzero *DIGIT`, both signs are
//! tagged, and `nonzero *DIGIT` is one run.

use core::ops::Range;

use super::alphabet::Alphabet;
use super::spelling::{Expr, Sort, Speller, Spelling};
use crate::ast::ExprKind;

/// What a part of a sequence is to those around it.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Piece {
    /// It tells nothing.
    Padding,
    Fixed,
    Quote,
    /// A choice of fixed strings.
    Choice,
    /// Text that is read as a whole.
    Run,
    /// Something with nodes, or with fields of its own.
    Group,
}

impl Speller {
    /// Whether `body` is one run, perhaps in quotes, so that its rule needs no field.
    pub(super) fn is_one_run(&self, body: &Expr) -> bool {
        let ExprKind::Seq(parts) = &body.kind else {
            return matches!(self.piece(body).0, Piece::Run | Piece::Fixed | Piece::Quote);
        };
        let pieces: Vec<_> = self.pieces(parts).into_iter().map(|at| at.0).collect();
        matches!(
            pieces[..],
            [Piece::Run] | [Piece::Quote, Piece::Run, Piece::Quote]
        )
    }

    /// A copy of `expr` with its marks. Its language and the order of its choices are the same.
    pub(super) fn mark(&self, expr: &Expr) -> Expr {
        let at = |kind| Expr::new(kind, expr.location);
        match (&expr.kind, self.piece(expr).0) {
            (_, Piece::Padding | Piece::Fixed | Piece::Quote) => expr.clone(),
            (_, Piece::Run) | (ExprKind::Except(..) | ExprKind::Rule(_), Piece::Choice) => {
                capture(expr.clone())
            }
            (ExprKind::Except(..), _) => capture(expr.clone()),
            (ExprKind::Seq(parts), _) => at(ExprKind::Seq(self.mark_sequence(parts))),
            (ExprKind::Alt(parts), _) => at(ExprKind::Alt(self.mark_choice(parts))),
            (ExprKind::Repeat { body, .. }, Piece::Choice) if self.is_fixed(body) => {
                with_children(expr, |body| capture(body.clone()))
            }
            _ => with_children(expr, |child| self.mark(child)),
        }
    }

    fn mark_sequence(&self, parts: &[Expr]) -> Vec<Expr> {
        let (mut marked, mut done) = (Vec::new(), 0);
        for (piece, extent) in self.pieces(parts) {
            marked.extend_from_slice(&parts[done..extent.start]);
            done = extent.end;
            marked.push(match &parts[extent] {
                [only] if piece != Piece::Run => self.mark(only),
                run => capture(joined(run, ExprKind::Seq)),
            });
        }
        marked.extend_from_slice(&parts[done..]);
        marked
    }

    /// Runs of one name that follow each other, as in `"GMT" / %x41-49 / %x4B-5A`, become one.
    fn mark_choice(&self, parts: &[Expr]) -> Vec<Expr> {
        let run_name = |part: &Expr| {
            let (piece, spelling) = self.piece(part);
            (piece == Piece::Run && part.rule().is_none()).then(|| run_name(&spelling))
        };
        let named: Vec<_> = parts.iter().map(|part| (run_name(part), part)).collect();
        let mark = |alike: &[(Option<&str>, &Expr)]| match *alike {
            [(None, only)] if self.is_string(only) => {
                Expr::new(ExprKind::Tag(0, Box::new(only.clone())), only.location)
            }
            [(None, only)] => self.mark(only),
            _ => {
                let runs: Vec<_> = alike.iter().map(|run| run.1.clone()).collect();
                capture(joined(&runs, ExprKind::Alt))
            }
        };
        (named.chunk_by(|a, b| a.0.is_some() && a.0 == b.0).map(mark)).collect()
    }

    fn is_fixed(&self, expr: &Expr) -> bool {
        self.spell(expr).fixed_text().is_some()
    }

    /// Whether it is a fixed string, or an optional one like the first of `["+"] / "-"`.
    fn is_string(&self, expr: &Expr) -> bool {
        match &expr.kind {
            ExprKind::Repeat {
                max: Some(1), body, ..
            } => self.is_fixed(body),
            _ => self.is_fixed(expr),
        }
    }

    /// The pieces of a sequence, each with the parts that it is made of. A part that consumes
    /// nothing belongs to none, unless it follows a run.
    fn pieces(&self, parts: &[Expr]) -> Vec<(Piece, Range<usize>)> {
        let (mut pieces, spellings): (Vec<_>, Vec<_>) =
            parts.iter().map(|part| self.piece(part)).unzip();
        let mut absorb = |at: usize, run: usize, beyond: Option<usize>| {
            let is_quoted = beyond.and_then(|at| pieces.get(at)) == Some(&Piece::Quote);
            let joins = match pieces[at] {
                Piece::Padding => is_quoted,
                Piece::Fixed | Piece::Choice => continues(&spellings[at], &spellings[run]),
                _ => false,
            };
            if joins && pieces[run] == Piece::Run {
                pieces[at] = Piece::Run;
            }
        };
        (1..parts.len()).for_each(|at| absorb(at, at - 1, Some(at + 1)));
        ((1..parts.len()).rev()).for_each(|at| absorb(at - 1, at, at.checked_sub(2)));

        let mut found: Vec<(Piece, Range<usize>)> = Vec::new();
        for (at, &piece) in pieces.iter().enumerate() {
            let is_empty = piece == Piece::Padding && spellings[at].longest == 0;
            match found.last_mut() {
                Some((Piece::Run, run)) if piece == Piece::Run || is_empty => run.end = at + 1,
                _ if is_empty => {}
                _ => found.push((piece, at..at + 1)),
            }
        }
        found
    }

    fn piece(&self, expr: &Expr) -> (Piece, Spelling) {
        let spelling = self.spell(expr);
        let piece = match &spelling.sort {
            Sort::Padding => Piece::Padding,
            Sort::Fixed(text) if matches!(&**text, "\"" | "'" | "`") => Piece::Quote,
            Sort::Fixed(_) => Piece::Fixed,
            Sort::Choice if spelling.is_digits() && spelling.longest == 1 => Piece::Run,
            Sort::Choice => Piece::Choice,
            Sort::Text if spelling.is_character || spelling.is_digits() => Piece::Run,
            Sort::Text if !self.is_divided(expr) => Piece::Run,
            Sort::Text | Sort::Parts => Piece::Group,
        };
        (piece, spelling)
    }

    /// Whether text without nodes is better read in several fields, or variants, than as one run.
    fn is_divided(&self, expr: &Expr) -> bool {
        let is_run = |part: &Expr| self.piece(part).0 == Piece::Run;
        match &expr.kind {
            ExprKind::Seq(parts) => !matches!(self.pieces(parts)[..], [(Piece::Run, _)]),
            ExprKind::Alt(parts) => !parts.iter().all(is_run),
            ExprKind::Repeat { max, body, .. } if *max == Some(1) => !is_run(body),
            ExprKind::Repeat { body, .. } => self.is_list_item(body),
            _ => false,
        }
    }

    /// Whether each round of a repetition is an item. Those of `*("," 1*ALPHA)` and `*("ro" / "rw")`
    /// are. Those of `*("-" 1*ALPHA)` and `*([SP] VCHAR)` only go on with a word or a line.
    fn is_list_item(&self, round: &Expr) -> bool {
        let is_keyword = |at: &Spelling| {
            at.sort == Sort::Choice && at.has_words() && at.longest > 1 && !at.is_character
        };
        let ExprKind::Seq(parts) = &round.kind else {
            return is_keyword(&self.spell(round));
        };
        let spellings: Vec<_> = parts.iter().map(|part| self.spell(part)).collect();
        let is_word = |at: &Spelling| at.sort == Sort::Text && !at.is_character;
        let separates = |at: &Spelling| matches!(at.sort, Sort::Padding | Sort::Fixed(_));
        let joiners = Alphabet::POINT | Alphabet::SIGN | Alphabet::UNDERSCORE;
        let parts_words = spellings.iter().enumerate().any(|(index, at)| {
            let is_comma = at.alphabet.has_any(Alphabet::SEPARATOR);
            separates(at) && (is_comma || index == 0 && !at.alphabet.is_only(joiners))
        });
        let parts_numbers = spellings.iter().any(|at| separates(at) && !at.has_words());
        spellings.iter().any(|at| {
            is_keyword(at) || is_word(at) && (parts_words || parts_numbers && at.is_digits())
        })
    }
}

/// Whether a string, or a choice of strings, belongs to the run beside it. The `"1"` of `"1" 2DIGIT`
/// and the start of `("_" / "$") *ALPHA` do. A sign or a unit beside digits does not.
fn continues(string: &Spelling, run: &Spelling) -> bool {
    if run.is_digits() {
        return string.is_digits();
    }
    string.sort == Sort::Choice && string.longest == 1 && !string.alphabet.is_only(Alphabet::SIGN)
}

/// What the field of a run is called.
pub(super) fn run_name(run: &Spelling) -> &'static str {
    match run.alphabet {
        Alphabet::DIGIT => "digits",
        found if found == Alphabet::DIGIT | Alphabet::HEX_LETTER => "hex_digits",
        found if found.is_only(Alphabet::LETTER) => "letters",
        _ => "text",
    }
}

fn capture(expr: Expr) -> Expr {
    let location = expr.location;
    Expr::new(ExprKind::Capture(Box::new(expr)), location)
}

fn joined(parts: &[Expr], join: fn(Vec<Expr>) -> ExprKind<earley_tables::KindId>) -> Expr {
    match parts {
        [only] => only.clone(),
        _ => Expr::new(join(parts.into()), parts[0].location),
    }
}

fn with_children(expr: &Expr, replace: impl Fn(&Expr) -> Expr) -> Expr {
    let mut copy = expr.clone();
    copy.children_mut()
        .for_each(|child| *child = replace(child));
    copy
}
