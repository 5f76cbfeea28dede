//! What becomes of an action that fails, or of text that does not convert.

use alloc::string::{String, ToString};
use core::any::Any;
use core::fmt::Display;
use core::str::FromStr;

use super::action::ActionError;
use super::reader::{EnteredNode, NodeReader};
use super::source::Source;
use crate::error::Error;

/// What an action returns under `#![error]`. Anything that can be displayed converts to it.
pub struct Objection(Grounds);

enum Grounds {
    Message(String),
    /// It may know its place better than the action's rule does.
    Error(Error),
}

impl<E: Display + 'static> From<E> for Objection {
    #[cold]
    fn from(error: E) -> Self {
        Self(match (&error as &dyn Any).downcast_ref::<Error>() {
            Some(error) => Grounds::Error(error.clone()),
            None => Grounds::Message(error.to_string()),
        })
    }
}

impl Objection {
    /// What is wrong, without any place.
    fn message(self) -> String {
        match self.0 {
            Grounds::Message(message) => message,
            Grounds::Error(error) => error.message().to_string(),
        }
    }
}

/// The type of a rule that is converted from its text. It is there to word the compiler's error.
#[diagnostic::on_unimplemented(
    message = "a rule's text cannot be converted to `{Self}`",
    label = "this needs `FromStr`, with an error that implements `Display`",
    note = "or compute the value in an action: `rule -> Type = super => {{ … }};`"
)]
pub trait FromText: Sized {
    /// As `FromStr::from_str`.
    fn from_text(text: &str) -> Result<Self, Objection>;
}

#[diagnostic::do_not_recommend]
impl<T: FromStr<Err: Display + 'static>> FromText for T {
    #[inline]
    fn from_text(text: &str) -> Result<Self, Objection> {
        Ok(text.parse()?)
    }
}

impl<S: Source, E: From<Error>> NodeReader<'_, S, E> {
    /// Converts the text of `node`, whose rule is called `rule`.
    #[inline]
    pub fn convert<T: FromText>(&mut self, node: EnteredNode, rule: &str) -> Option<T> {
        let objection = match str::from_utf8(&self.source.octets()[self.range(node)]) {
            Ok(text) => match T::from_text(text) {
                Ok(value) => return Some(value),
                Err(objection) => objection,
            },
            Err(_) => "it is not UTF-8".into(),
        };
        self.fail_to_convert(node, rule, objection);
        None
    }

    #[cold]
    fn fail_to_convert(&mut self, node: EnteredNode, rule: &str, objection: Objection) {
        let message = objection.message();
        let error = self.invalid(node, &format_args!("invalid {rule}: {message}"));
        self.fail(error.into());
    }

    fn invalid(&self, node: EnteredNode, message: &dyn Display) -> Error {
        let text = self.source.text().map(|text| (text, self.unit));
        Error::invalid_in(text, self.range(node), message)
    }
}

impl<S: Source> NodeReader<'_, S, Error> {
    /// Takes the outcome of the action of `node`, under `#![error]`.
    #[inline]
    pub fn check<T>(&mut self, node: EnteredNode, outcome: Result<T, Objection>) -> Option<T> {
        outcome.map_err(|found| self.object(node, found)).ok()
    }

    #[cold]
    fn object(&mut self, node: EnteredNode, objection: Objection) {
        let error = match objection.0 {
            Grounds::Error(error) if error.is_invalid_in(self.source.text()) => error,
            _ => self.invalid(node, &objection.message()),
        };
        self.fail(error);
    }
}

impl<S: Source, E> NodeReader<'_, S, ActionError<E>> {
    /// Takes the outcome of the action of `node`, under `#![error(E)]`.
    #[inline]
    pub fn check<T>(&mut self, node: EnteredNode, outcome: Result<T, E>) -> Option<T> {
        let fail = |error| {
            let span = self.range(node);
            self.fail(ActionError::Action { error, span });
        };
        outcome.map_err(fail).ok()
    }
}
