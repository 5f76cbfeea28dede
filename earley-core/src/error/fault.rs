//! Rejections that have a message of their own. The lexer of a `#![language]` grammar finds most.

use alloc::boxed::Box;
use core::fmt;

use super::terms::Found;

/// What is wrong, where a list of what was expected would not say it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// The token of this name begins here, and the line or the input ends inside it.
    Unclosed(Box<str>),
    /// The token of this name begins here, and comes to a character that it cannot hold.
    Broken(Box<str>, Found),
    /// A line is indented where no block can start.
    Indented,
    /// A line goes back to an indentation that no enclosing block has.
    UnknownLevel,
    /// Which block a line is in depends on how wide a tab is.
    MixedTabs,
    /// The input matches an alternative with this `#[error]`.
    Mistake(Box<str>),
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Unclosed(name) => write!(f, "the {} that starts here is not closed", bare(name)),
            Self::Broken(name, found) => {
                let name = bare(name);
                write!(f, "the {name} that starts here cannot go on with {found}")
            }
            Self::Mistake(message) => f.write_str(message),
            Self::Indented => f.write_str("this line is indented, but no block starts here"),
            Self::UnknownLevel => {
                f.write_str("this line goes back to an indentation that no outer block has")
            }
            Self::MixedTabs => f.write_str(
                "this line mixes tabs and spaces unlike the lines before it, \
                 so its block depends on the width of a tab",
            ),
        }
    }
}

/// A label such as "a string" without its article.
fn bare(name: &str) -> &str {
    let mut articles = ["a ", "an ", "the "].into_iter();
    (articles.find_map(|article| name.strip_prefix(article))).unwrap_or(name)
}
