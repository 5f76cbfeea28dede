//! Inputs worth trying on a language.

use super::grammar::{DEDENT, INDENT, NEWLINE};
use super::model::Model;
use super::phrases::{Symbol, height};
use super::text::Text;
use super::tokens::Class;
use crate::grammar::Expr;
use crate::random::Dice;

impl Model<'_> {
    /// The spellings of about `length` tokens that the rules derive. They are not always a
    /// sentence, because two may run together or a word may come out as a keyword.
    pub fn sentence(&self, dice: &mut Dice<'_>, length: usize) -> String {
        // How often in eight times there is skipped text where it is allowed.
        let airiness = dice.pick(&[2, 6, 8, 8]);
        let (mut text, mut margins, mut starts_line) = (String::new(), vec![String::new()], false);
        for (token, may_skip) in self.derive(dice, length) {
            match self.phrases.tokens[token].pattern {
                Expr::Token(NEWLINE) => {
                    if dice.one_in(4) {
                        self.gap(dice, &mut text);
                    }
                    text += dice.pick(&["\n", "\n", "\n", "\r\n", "\n\n", "\n \n"]);
                    starts_line = true;
                }
                Expr::Token(INDENT) => margins.push(dice.pick(&[" ", " ", "  ", "\t"]).into()),
                Expr::Token(DEDENT) => drop(margins.pop()),
                _ => {
                    if std::mem::take(&mut starts_line) {
                        text += &margins.concat();
                    } else if may_skip && dice.below(8) < airiness {
                        let is_indented = text.is_empty() && self.phrases.language.indent;
                        if !is_indented {
                            self.gap(dice, &mut text);
                        }
                    }
                    text += &self.spelling(dice, token);
                    let opens = self.phrases.tokens[token].class == Class::Opening;
                    if opens && self.phrases.language.indent && dice.one_in(2) {
                        text += dice.pick(&["\n", "\n\t", "\n\n  "]);
                    }
                }
            }
        }
        match dice.below(4) {
            0 => self.gap(dice, &mut text),
            1 if starts_line => text.truncate(text.trim_end().len()),
            _ => {}
        }
        text
    }

    /// A sentence with one mistake, which may leave it a sentence.
    pub fn near_sentence(&self, dice: &mut Dice<'_>, length: usize) -> String {
        let mut text: Vec<_> = self.sentence(dice, length).chars().collect();
        let at = dice.below(text.len() + 1);
        let end = text.len().min(at + 1);
        let mut other = String::new();
        match dice.below(4) {
            0 => self.gap(dice, &mut other),
            1 => other.push(dice.pick(&['a', 'B', '-', '<', ' ', '\n', '\t', 'é', '?'])),
            _ if self.phrases.tokens.is_empty() => {}
            _ => {
                let token = dice.below(self.phrases.tokens.len());
                other = self.spelling(dice, token);
            }
        }
        match dice.below(5) {
            0 | 1 => drop(text.splice(at..at, other.chars())),
            2 => drop(text.drain(at..end)),
            3 => drop(text.splice(at..end, other.chars())),
            _ => text.truncate(at),
        }
        text.into_iter().collect()
    }

    /// Tokens, each with whether text may be skipped before it.
    fn derive(&self, dice: &mut Dice<'_>, length: usize) -> Vec<(usize, bool)> {
        let (all, heights) = (&self.phrases.all, self.phrases.heights(|_| true));
        let height = |symbols: &&Vec<Symbol>| height(symbols, &heights, |_| true);
        let (mut tokens, mut steps) = (Vec::new(), 0);
        let mut may_skip = self.phrases.skips_around();
        // Each symbol to come has the phrase that it is in, and the number of tokens before that.
        let mut todo = vec![(&Symbol::Call(0), 0, 0)];
        while let Some((symbol, owner, start)) = todo.pop() {
            if tokens.len() > start {
                may_skip = !all[owner].is_tight;
            }
            match *symbol {
                Symbol::Token(token) => tokens.push((token, may_skip)),
                Symbol::Call(callee) => {
                    let productions = &all[callee].productions;
                    steps += 1;
                    let chosen = if tokens.len() + todo.len() >= length || steps > 12 * length {
                        productions.iter().min_by_key(height)
                    } else {
                        // The taller of two, or the last thing to do would often end it early.
                        let draws = if todo.len() < 2 { 3 } else { 1 + dice.below(2) };
                        let drawn = (0..draws).map(|_| &productions[dice.below(productions.len())]);
                        drawn.max_by_key(height)
                    };
                    let symbols = chosen.into_iter().flatten().rev();
                    todo.extend(symbols.map(|symbol| (symbol, callee, tokens.len())));
                }
                Symbol::Guard(..) | Symbol::Event(_) => {}
            }
        }
        tokens
    }

    /// Text that is the token when it stands alone, if a few tries find such.
    fn spelling(&self, dice: &mut Dice<'_>, token: usize) -> String {
        let (language, tokens) = (self.phrases.language, &self.phrases.tokens);
        let mut text = String::new();
        for _ in 0..4 {
            text.clear();
            self.spell(dice, &tokens[token].pattern, 0, &mut text);
            let alone = Text::new(&language.grammar, &text);
            if (language.ends(&tokens[token], tokens, &alone, 0)).contains(&text.len()) {
                break;
            }
        }
        text
    }

    fn gap(&self, dice: &mut Dice<'_>, text: &mut String) {
        if self.pieces.is_empty() {
            return;
        }
        if !dice.one_in(4) {
            return text.push(' ');
        }
        text.extend(dice.one_in(2).then_some(' '));
        let piece = &self.pieces[dice.below(self.pieces.len())];
        self.spell(dice, &piece.pattern, 0, text);
        text.extend((piece.is_comment && dice.one_in(2)).then_some('\n'));
    }

    fn spell(&self, dice: &mut Dice<'_>, pattern: &Expr, depth: usize, text: &mut String) {
        match pattern {
            Expr::Alt(parts) => {
                let part = &parts[dice.below(parts.len())];
                self.spell(dice, part, depth, text);
            }
            Expr::Seq(parts) => (parts.iter()).for_each(|p| self.spell(dice, p, depth, text)),
            Expr::Repeat(min, max, body) => {
                let rounds = min + dice.pick(&[0, 0, 1, 1, 2]);
                for _ in 0..max.map_or(rounds, |max| rounds.min(max)) {
                    self.spell(dice, body, depth, text);
                }
            }
            Expr::AnyCase(string) if dice.one_in(3) => *text += &string.to_ascii_uppercase(),
            Expr::AnyCase(string) | Expr::Exact(string) => *text += string,
            Expr::Range(low, high) => {
                let usual = "ab-<> é".chars().map(u32::from);
                let mut choices: Vec<_> = usual.filter(|c| (low..=high).contains(&c)).collect();
                choices.extend([low, high]);
                text.extend(char::from_u32(dice.pick(&choices)));
            }
            Expr::Rule(rule) if depth < 8 => {
                self.spell(dice, self.phrases.language.body(*rule), depth + 1, text);
            }
            Expr::Matcher(matcher) => *text += dice.pick(&matcher.examples()[..2]),
            Expr::Except(body, _) => self.spell(dice, body, depth, text),
            _ => {}
        }
    }
}
