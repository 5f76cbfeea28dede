//! Grammars as data.

/// A grammar. Rule `i` is named `r{i}`, and `r0` is the first start rule.
#[derive(Clone, PartialEq, Eq)]
pub struct Grammar {
    /// Whether terminals are octets, rather than Unicode scalar values.
    pub bytes: bool,
    /// The rules.
    pub rules: Vec<Rule>,
    /// The rule that may stand between the parts of others.
    pub skip: Option<usize>,
}

/// A rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Rule {
    /// Its right-hand side.
    pub body: Expr,
    /// What it shows in a tree.
    pub visibility: Visibility,
    /// Whether text is skipped between its parts.
    pub spacing: Spacing,
}

impl Rule {
    /// A rule that skips where its caller does.
    pub fn new(body: Expr, visibility: Visibility) -> Self {
        let spacing = Spacing::Inherited;
        Self {
            body,
            visibility,
            spacing,
        }
    }
}

/// Whether text is skipped between the parts of a rule. Under a text or hidden rule it never is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Spacing {
    /// As in its caller.
    Inherited,
    /// It is not.
    Tight,
    /// It is.
    Spaced,
}

/// What a rule shows in a tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Visibility {
    /// A node with children.
    Node,
    /// A leaf, with no skipping inside.
    Text,
    /// Nothing, with no skipping inside.
    Hidden,
    /// Nothing, as when `keep` leaves it out; skipping goes on inside.
    Dropped,
}

/// A right-hand side.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Expr {
    /// Alternatives; with none it matches nothing.
    Alt(Vec<Expr>),
    /// A sequence.
    Seq(Vec<Expr>),
    /// At least so many rounds, and perhaps at most so many.
    Repeat(u32, Option<u32>, Box<Expr>),
    /// A list of at least so many elements, and perhaps at most so many: HTTP's `#`.
    List(u32, Option<u32>, Box<Expr>),
    /// A string, in either ASCII case.
    AnyCase(String),
    /// A string, exactly.
    Exact(String),
    /// A terminal in an inclusive range.
    Range(u32, u32),
    /// A lexer's token: an octet.
    Token(u8),
    /// A rule.
    Rule(usize),
    /// What the first matches and the second does not. It makes a leaf if the first is a rule
    /// whose nodes are leaves, and otherwise nothing.
    Except(Box<Expr>, Box<Expr>),
    /// Nothing, unless the next terminal is in the inclusive range.
    NotBefore(u32, u32),
    /// What a function matches.
    Matcher(Matcher),
    /// Writes the number to the tape, then matches.
    Tag(u32, Box<Expr>),
    /// Writes the span of the match to the tape, and hides all inside.
    Capture(Box<Expr>),
}

/// The functions that random grammars use as terminals. They match only ASCII.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Matcher {
    /// The same letter twice.
    Pair,
    /// `a`, `b` or `c`, then one, two or three bytes respectively.
    Counted,
    /// Any number of `a`, then `b`.
    Run,
}

/// What a [`Matcher`] says.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    /// It matches this many bytes.
    Match(usize),
    /// It does not match.
    NoMatch,
    /// It needs more input.
    Incomplete,
}

impl Matcher {
    /// All of them, in the order of their discriminants.
    pub const ALL: [Self; 3] = [Self::Pair, Self::Counted, Self::Run];

    /// Matches the beginning of `rest`.
    pub fn scan(self, rest: &[u8]) -> Answer {
        let length = match (self, rest) {
            (_, []) | (Self::Pair, [_]) => return Answer::Incomplete,
            (Self::Pair, [a @ b'a'..=b'z', b, ..]) if a == b => 2,
            (Self::Counted, [count @ b'a'..=b'c', ..]) => usize::from(count - b'a') + 2,
            (Self::Run, _) => match rest.iter().position(|&byte| byte != b'a') {
                Some(at) if rest[at] == b'b' => at + 1,
                Some(_) => return Answer::NoMatch,
                None => return Answer::Incomplete,
            },
            _ => return Answer::NoMatch,
        };
        match rest.get(..length) {
            Some(matched) if matched.is_ascii() => Answer::Match(length),
            Some(_) => Answer::NoMatch,
            None => Answer::Incomplete,
        }
    }

    pub(crate) fn examples(self) -> &'static [&'static str] {
        match self {
            Self::Pair => &["aa", "bb"],
            Self::Counted => &["aa", "ab", "bab", "cbba"],
            Self::Run => &["b", "ab", "aaaaaaaaaaaaaaaaaab"],
        }
    }
}

impl Expr {
    /// A `#` list in plain ABNF, as RFC 9110 section 5.6.1.2 tells a recipient to read it: commas
    /// may have nothing between them, and only the elements that are there count.
    pub fn spelled_list(min: u32, max: Option<u32>, element: &Expr) -> Expr {
        use Expr::{Alt, Exact, Seq};
        let repeat = |min, max, body: &Expr| Expr::Repeat(min, max, Box::new(body.clone()));
        let space = repeat(0, None, &Alt(vec![Exact(" ".into()), Exact("\t".into())]));
        let comma = Seq(vec![space.clone(), Exact(",".into()), space]);
        // Nothing is skipped inside an exclusion, so one of nothing makes a single lexeme.
        let comma = Expr::Except(Box::new(comma), Box::new(Alt(Vec::new())));
        let commas = repeat(0, None, &comma);
        match (min, max) {
            (0, None) => {
                let slot = repeat(0, Some(1), element);
                Seq(vec![slot.clone(), repeat(0, None, &Seq(vec![comma, slot]))])
            }
            (0, Some(0)) => commas,
            (0, _) => Alt(vec![Self::spelled_list(1, max, element), commas]),
            _ => {
                let next = Seq(vec![repeat(1, None, &comma), element.clone()]);
                let others = repeat(min - 1, max.map(|max| max - 1), &next);
                Seq(vec![commas.clone(), element.clone(), others, commas])
            }
        }
    }

    /// The expressions directly inside this one.
    pub fn children(&self) -> Vec<&Expr> {
        match self {
            Self::Alt(parts) | Self::Seq(parts) => parts.iter().collect(),
            Self::Except(kept, excluded) => vec![kept, excluded],
            Self::Repeat(_, _, body)
            | Self::List(_, _, body)
            | Self::Tag(_, body)
            | Self::Capture(body) => vec![body],
            _ => Vec::new(),
        }
    }

    pub(crate) fn children_mut(&mut self) -> Vec<&mut Expr> {
        match self {
            Self::Alt(parts) | Self::Seq(parts) => parts.iter_mut().collect(),
            Self::Except(kept, excluded) => vec![kept, excluded],
            Self::Repeat(_, _, body)
            | Self::List(_, _, body)
            | Self::Tag(_, body)
            | Self::Capture(body) => vec![body],
            _ => Vec::new(),
        }
    }

    /// This expression and all inside it.
    pub fn walk(&self) -> Vec<&Expr> {
        let inside = self.children().into_iter().flat_map(Expr::walk);
        std::iter::once(self).chain(inside).collect()
    }
}

impl Grammar {
    /// Whether any expression in it passes `test`.
    pub fn has(&self, test: impl Fn(&Expr) -> bool) -> bool {
        self.rules.iter().flat_map(|r| r.body.walk()).any(test)
    }

    /// The same grammar with a node for every rule, where that leaves skipping as it is.
    pub fn unhidden(&self) -> Self {
        let mut shown = self.clone();
        for rule in &mut shown.rules {
            if self.skip.is_none() || rule.visibility == Visibility::Dropped {
                rule.visibility = Visibility::Node;
            }
        }
        shown
    }

    /// The terminals that `text` stands for.
    pub(crate) fn terminals(&self, text: &str) -> Vec<u32> {
        if self.bytes {
            text.bytes().map(u32::from).collect()
        } else {
            text.chars().map(u32::from).collect()
        }
    }
}
