//! What is wrong with a grammar, as data. [`Sources::render`](super::Sources::render) shows it.

use super::ast::Location;
use super::backend::BuildError;

/// A kind of warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Lint {
    /// No start rule reaches a rule.
    UnusedRule,
    /// A rule derives no input at all.
    MatchesNothing,
    /// A rule can derive itself without consuming anything.
    Cycle,
    /// An unbounded repetition of something that can match the empty string.
    EmptyRepetition,
    /// A comment in the skip rule can stop before its end, or run on past it.
    OpenComment,
    /// Text that is not valid ABNF, but whose intent is plain or whose rule is not used.
    InvalidAbnf,
    /// Text in an RFC that looks like a rule, and was not taken for one.
    DroppedText,
    /// `%i` stands before a string with letters whose case it does not ignore.
    AsciiCase,
    /// Under `skip`, the rules can read the start of a comment as something else.
    SpelledComment,
    /// Under `skip`, text that the rules want can be skipped instead.
    SkippedPart,
    /// Under `language`, text can be skipped between the letters or digits of a rule.
    MissingText,
    /// Some input has two readings that divide it differently into nodes.
    Ambiguous,
    /// Rules in a notation older than ABNF, which may imply white space that is not matched.
    OlderNotation,
    /// Rules that spell out the octets of UTF-8, in a grammar whose terminals are characters.
    Utf8Octets,
    /// Prose in an RFC that is read as one character, where many are probably meant.
    ProseCharacter,
}

impl Lint {
    /// Every lint.
    pub const ALL: &[Lint] = &[
        Lint::UnusedRule,
        Lint::MatchesNothing,
        Lint::Cycle,
        Lint::EmptyRepetition,
        Lint::OpenComment,
        Lint::InvalidAbnf,
        Lint::DroppedText,
        Lint::AsciiCase,
        Lint::SpelledComment,
        Lint::SkippedPart,
        Lint::MissingText,
        Lint::Ambiguous,
        Lint::OlderNotation,
        Lint::Utf8Octets,
        Lint::ProseCharacter,
    ];

    /// Its name in `allow(…)`.
    pub fn name(self) -> &'static str {
        match self {
            Lint::UnusedRule => "unused_rule",
            Lint::MatchesNothing => "matches_nothing",
            Lint::Cycle => "cycle",
            Lint::EmptyRepetition => "empty_repetition",
            Lint::OpenComment => "open_comment",
            Lint::InvalidAbnf => "invalid_abnf",
            Lint::DroppedText => "dropped_text",
            Lint::AsciiCase => "ascii_case",
            Lint::SpelledComment => "spelled_comment",
            Lint::SkippedPart => "skipped_part",
            Lint::MissingText => "missing_text",
            Lint::Ambiguous => "ambiguous",
            Lint::OlderNotation => "older_notation",
            Lint::Utf8Octets => "utf8_octets",
            Lint::ProseCharacter => "prose_character",
        }
    }

    /// Whether it says that the grammar, used as it is, answers otherwise than its authors meant.
    /// Such a warning is given about other people's files too.
    #[doc(hidden)]
    pub fn changes_answers(self) -> bool {
        matches!(
            self,
            Lint::OlderNotation | Lint::Utf8Octets | Lint::ProseCharacter | Lint::Ambiguous
        )
    }

    /// The lint with this name.
    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.iter().copied().find(|lint| lint.name() == name)
    }
}

/// Whether a diagnostic stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// It does.
    Error,
    /// It does not, and can be allowed.
    Warning(Lint),
}

/// An error or warning.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Whether it stops the build.
    pub severity: Severity,
    /// What is wrong.
    pub message: String,
    /// What to do about it.
    pub help: String,
    /// Where.
    pub location: Location,
    /// Other places that bear on it, each with a few words.
    pub related: Vec<(Location, String)>,
    /// The evidence. A note may have several lines.
    pub notes: Vec<String>,
}

impl Diagnostic {
    /// An error.
    pub fn error(location: Location, message: impl Into<String>, help: impl Into<String>) -> Self {
        Self {
            severity: Severity::Error,
            message: message.into(),
            help: help.into(),
            location,
            related: Vec::new(),
            notes: Vec::new(),
        }
    }

    /// A warning.
    pub fn warning(
        lint: Lint,
        location: Location,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self {
            severity: Severity::Warning(lint),
            ..Self::error(location, message, help)
        }
    }

    /// Points at another place too.
    #[must_use]
    pub fn with_related(mut self, location: Location, note: impl Into<String>) -> Self {
        self.related.push((location, note.into()));
        self
    }

    /// Whether it stops the build.
    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }
}

impl From<BuildError> for Diagnostic {
    fn from(error: BuildError) -> Self {
        Self::error(error.location, error.message, error.help)
    }
}
