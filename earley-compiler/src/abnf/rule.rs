//! One rule, gathered line by line. Slips of layout that published grammars have are read past
//! here, with a warning.

use super::lex::{Kind, Token, lex, prose_length};
use super::line::{Line, is_name};
use super::parse::{parse, repaired};
use super::templates;
use crate::ast::{Case, Expr, ExprKind, Location};
use crate::definition::{Definition, Effect};
use crate::diagnostic::Diagnostic;

/// The lines of a rule so far.
#[derive(Clone, Debug)]
pub(crate) struct RuleText<'a> {
    pub head: Line<'a>,
    has_templates: bool,
    /// Where each line stands, comments included.
    lines: Vec<Location>,
    tokens: Vec<Token>,
    warnings: Vec<Diagnostic>,
    open_brackets: usize,
    /// The comment that ends the last line.
    comment: Option<&'a str>,
    /// The text so far of a prose value that the last line left open.
    open_prose: Option<String>,
    /// Whether it has a token of the notations that came before ABNF.
    is_older: bool,
    /// Whether its right-hand side is a sentence, which its last token holds.
    is_sentence: bool,
}

impl<'a> RuleText<'a> {
    /// Starts at a line that begins with a name.
    pub fn new(head: Line<'a>) -> Self {
        Self::start(head, false)
    }

    /// As [`Self::new`], in a text that may define and use templates. A whole document may not.
    pub fn with_templates(head: Line<'a>) -> Self {
        Self::start(head, true)
    }

    fn start(head: Line<'a>, has_templates: bool) -> Self {
        let mut rule = Self {
            head,
            has_templates,
            lines: Vec::new(),
            tokens: Vec::new(),
            warnings: Vec::new(),
            open_brackets: 0,
            comment: None,
            open_prose: None,
            is_older: false,
            is_sentence: false,
        };
        rule.push(head);
        rule.read_as_sentence();
        rule
    }

    /// Where names stand in angle brackets, prose stands outside them, as in RFC 1035's
    /// `<digit> ::= any one of the ten digits 0 through 9`.
    fn read_as_sentence(&mut self) {
        let (head, Some(first)) = (self.head, self.tokens.get(2)) else {
            return;
        };
        let start = (first.location.start - head.location.start) as usize;
        if head.split_bracketed_name().is_some() && head.text[start..].starts_with("any ") {
            self.tokens.truncate(2);
            self.tokens.push(Token {
                kind: Kind::Element(ExprKind::Prose(head.text[start..].into())),
                location: head.at(start, head.text.len()),
            });
            (self.is_sentence, self.open_prose, self.open_brackets) = (true, None, 0);
        }
    }

    /// Whether the rule cannot end where it now does.
    pub fn is_unfinished(&self) -> bool {
        let last = self.tokens.last().map(|token| &token.kind);
        self.open_brackets > 0
            || self.open_prose.is_some()
            || self.tokens.len() < 2
            || matches!(
                last,
                Some(Kind::Slash | Kind::Equals(_) | Kind::Count { .. })
            )
    }

    pub fn is_in_prose(&self) -> bool {
        self.open_prose.is_some() || self.is_sentence
    }

    pub fn tokens(&self) -> &[Token] {
        &self.tokens
    }

    pub fn warn(&mut self, location: Location, message: &str, help: &str) {
        self.warnings.push(repaired(location, message, help));
    }

    /// Says that `line` is read as part of it, though it is not indented.
    pub fn warn_unindented(&mut self, line: &Line<'_>) {
        if self.is_sentence {
            return;
        }
        let help = "it is read as part of the rule above; indent it";
        self.warn(
            line.location,
            "this line carries on a rule but is not indented",
            help,
        );
    }

    /// Says that `line` is read as a comment, though it has no `;`.
    pub fn warn_wrapped(&mut self, line: &Line<'_>) {
        self.warn(
            line.location,
            "this line carries on the comment above without a `;`",
            "it is read as a comment; start it with `;`",
        );
    }

    /// Takes in the comments that stand directly above it.
    pub fn prepend(&mut self, comments: &[Line<'a>]) {
        self.lines
            .splice(..0, comments.iter().map(|line| line.location));
    }

    /// Adds a line.
    pub fn push(&mut self, mut line: Line<'a>) {
        self.lines.push(line.location);
        if self.is_sentence
            && let Kind::Element(ExprKind::Prose(sentence)) = &mut self.tokens[2].kind
        {
            return sentence.extend([" ", line.text].into_iter().filter(|_| line.is_code()));
        }
        if self.open_prose.is_some() {
            line = self.continue_prose(line);
        }
        if self.wraps_comment(&line) {
            return self.warn_wrapped(&line);
        }
        let (mut tokens, comment) = if self.has_templates {
            templates::lex_line(&line)
        } else {
            lex(&line)
        };
        self.comment = comment;
        if let Some(first) = tokens.first_mut()
            && first.kind == Kind::Equals(Effect::Extend)
            && !self.is_unfinished()
        {
            first.kind = Kind::Slash;
            let help = "it is read as one more alternative of the rule above; write `/`";
            self.warn(first.location, "`=/` has no rule name before it", help);
        }
        if let [
            Token {
                kind: Kind::Slash,
                location,
            },
        ] = tokens[..]
            && comment.is_some_and(|text| text.trim_start_matches([';', ' ']) == "empty")
        {
            let kind = Kind::Element(ExprKind::Literal {
                text: String::new(),
                case: Case::Insensitive,
            });
            let help = "it is read as the empty string, as the comment says; write `\"\"`";
            self.warn(location, "no alternative follows this `/`", help);
            tokens.push(Token { kind, location });
        }
        let has_bracketed_names = self.head.split_bracketed_name().is_some();
        for token in &mut tokens {
            let text = &line.text[(token.location.start - line.location.start) as usize..];
            self.is_older |= line.reads_older && is_older(&token.kind, text);
            match &token.kind {
                Kind::Element(ExprKind::Prose(name)) if has_bracketed_names && is_name(name) => {
                    token.kind = Kind::Element(ExprKind::Rule(name.as_str().into()));
                    self.is_older = true;
                }
                Kind::Open(_) => self.open_brackets += 1,
                Kind::Close(_) => self.open_brackets = self.open_brackets.saturating_sub(1),
                Kind::Invalid(_) => {
                    let prose = text.strip_prefix('<');
                    self.open_prose = prose.map(|prose| without_comment(prose, &line).into());
                }
                _ => {}
            }
        }
        self.tokens.append(&mut tokens);
    }

    /// Adds to the open prose value, and returns what is left of the line.
    fn continue_prose(&mut self, line: Line<'a>) -> Line<'a> {
        let end = prose_length(line.text, &line);
        let (more, rest) = match end {
            Some(end) => (&line.text[..end], &line.text[end + 1..]),
            None => (without_comment(line.text, &line), ""),
        };
        let mut prose = self.open_prose.take().unwrap_or_default();
        prose.extend([" ", more]);
        if end.is_none() {
            self.open_prose = Some(prose);
        } else if let Some(token) = self.tokens.last_mut() {
            self.is_older |= line.reads_older && prose.contains("<\">");
            token.kind = Kind::Element(ExprKind::Prose(prose));
            let location = token.location;
            let help = "it is read up to its `>`; put it on one line";
            self.warn(location, "this prose value runs over several lines", help);
        }
        let location = line.at(line.text.len() - rest.len(), line.text.len());
        Line {
            text: rest,
            location,
            ..line
        }
    }

    /// Whether a line is the rest of the comment above: that broke off in mid-sentence, the rule
    /// needs no more, and these are plain words with a full stop, which no slip in ABNF gives.
    pub fn wraps_comment(&self, line: &Line<'_>) -> bool {
        let is_plain = |c: char| c.is_ascii_alphanumeric() || " .,-/'".contains(c);
        self.comment.is_some_and(breaks_off)
            && !self.is_unfinished()
            && line
                .split_name()
                .is_some_and(|(_, rest)| rest.contains('.'))
            && line.text.chars().all(is_plain)
    }

    /// Parses it. A rule with a syntax error keeps the names in it, so that they count as used.
    pub fn finish(mut self) -> Definition {
        let head = self.tokens[0].clone();
        let name = head.name().cloned().unwrap_or_else(|| "".into());
        if let Some(token) = (self.tokens.iter()).find(|token| {
            token.name().is_some_and(|name| {
                name.rule.contains('_') && !crate::unicode::is_class(&name.rule)
            })
        }) {
            let help = "it is read as part of the name; standard ABNF has `-` only";
            self.warn(token.location, "a rule name holds `_`", help);
        }
        let names: Vec<_> = (self.tokens[1..].iter())
            .filter_map(|token| {
                Some(Expr::new(
                    ExprKind::Rule(token.name()?.clone()),
                    token.location,
                ))
            })
            .collect();
        let parameters = templates::parameters(&self.head).filter(|_| self.has_templates);
        if parameters.is_some() {
            self.tokens.remove(1);
        }
        let (effect, body) = match self.tokens.get(1) {
            Some(&Token {
                kind: Kind::Equals(effect),
                location,
            }) => (
                effect,
                parse(self.tokens.split_off(2), location, &mut self.warnings),
            ),
            _ => (Effect::Define, Err(self.missing_equals())),
        };
        let broken = body.is_err();
        let body = body.unwrap_or_else(|error| {
            self.warnings = Vec::from([error]);
            Expr::new(ExprKind::Seq(names), head.location)
        });
        Definition {
            parameters: parameters.unwrap_or_default(),
            broken,
            problems: self.warnings,
            lines: self.lines,
            is_older: self.is_older,
            ..Definition::new(name, head.location, effect, body)
        }
    }

    fn missing_equals(&self) -> Diagnostic {
        if let Some(Token {
            kind: Kind::Invalid(error),
            ..
        }) = self.tokens.get(1)
        {
            return (**error).clone();
        }
        let name = self.head.split_name().unwrap_or_default().0;
        Diagnostic::error(
            self.tokens[0].location,
            format!("expected `=` after `{name}`"),
            "write a rule as `name = elements`, indent a line that carries on the rule above, \
             and start a comment with `;`",
        )
    }
}

/// Whether a token, which `text` starts with, belongs to the notations that came before ABNF.
fn is_older(kind: &Kind, text: &str) -> bool {
    match kind {
        Kind::Slash | Kind::Equals(_) => text.starts_with(['|', ':']),
        Kind::Element(ExprKind::Series(_)) => text.starts_with('<'),
        Kind::Element(ExprKind::Prose(prose)) => prose.contains("<\">"),
        _ => false,
    }
}

/// One line of a prose value that has several. RFC 822 sets a column of comments beside those.
fn without_comment<'t>(prose: &'t str, line: &Line<'_>) -> &'t str {
    match prose.split_once("  ; ") {
        Some((before, _)) if line.reads_older => before.trim_ascii_end(),
        _ => prose,
    }
}

/// Whether a comment stops in mid-sentence.
pub(crate) fn breaks_off(comment: &str) -> bool {
    comment.ends_with(|c: char| c.is_alphanumeric() || c == ',')
}
