//! `#[cfg]` and `#[cfg_attr]`.
//!
//! A macro cannot evaluate a predicate, so it lets the compiler do that. On meeting `#[cfg(unix)]`
//! it expands to two calls of itself, of which the compiler keeps one:
//!
//! ```text
//! #[cfg(unix)]      grammar! { @cfg(true, unix)  …the same tokens… }
//! #[cfg(not(unix))] grammar! { @cfg(false, unix) …the same tokens… }
//! ```
//!
//! That call knows the answer, and asks about the next predicate. Only the last one compiles anything.

use proc_macro2::{Delimiter, TokenStream};
use quote::quote;

use super::{Read, Reader};

const PREDICATE_FORM: &str =
    "write it as in `#[cfg(feature = \"json\")]` or `#![cfg_attr(test, start(a))]`";

/// The two calls that settle `predicate`. `krate` is the path of the library.
pub fn ask_compiler(
    predicate: &TokenStream,
    krate: &TokenStream,
    tokens: &TokenStream,
) -> TokenStream {
    let [if_true, if_false] = [true, false].map(|holds| with_answer(predicate, holds, tokens));
    quote! {
        #[cfg(#predicate)]
        #krate::grammar! { #if_true }
        #[cfg(not(#predicate))]
        #krate::grammar! { #if_false }
    }
}

/// The tokens of a grammar, behind the value of one of its predicates.
pub fn with_answer(predicate: &TokenStream, holds: bool, tokens: &TokenStream) -> TokenStream {
    quote!(@cfg(#holds, #predicate) #tokens)
}

impl Reader {
    /// Reads the answers that [`ask_compiler`] has put in front of the grammar.
    pub(super) fn settled_conditions(&mut self) {
        while self.stream.sees("@")
            && self.stream.ident(1).is_some_and(|name| name == "cfg")
            && self.stream.group(2, Delimiter::Parenthesis).is_some()
        {
            self.stream.eat("@");
            self.stream.take();
            let answer = self.inside(|reader| {
                let holds = reader
                    .stream
                    .take_ident()
                    .is_some_and(|value| value == "true");
                reader.stream.expect(",", PREDICATE_FORM)?;
                Ok((reader.predicate()?.to_string(), holds))
            });
            let answer = self.recover(answer);
            self.conditions.extend(answer);
        }
    }

    /// Reads a predicate, and says whether it holds. An open one is noted, and taken to be false.
    pub(super) fn condition(&mut self) -> Read<bool> {
        let predicate = self.predicate()?;
        let text = predicate.to_string();
        let known = self.conditions.iter().find(|known| known.0 == text);
        if known.is_none() {
            self.input.open_condition.get_or_insert(predicate);
        }
        Ok(known.is_some_and(|known| known.1))
    }

    fn predicate(&mut self) -> Read<TokenStream> {
        if self.stream.ident(0).is_none() {
            return self.stream.unexpected("a predicate", PREDICATE_FORM);
        }
        Ok(self.stream.up_to_comma())
    }

    /// Reads the inside of one `#[…]` with `read`, which sees through any `cfg_attr`.
    pub(super) fn attribute(&mut self, read: &mut dyn FnMut(&mut Self) -> Read<()>) -> Read<()> {
        if self.stream.ident(0).is_none_or(|name| name != "cfg_attr") {
            return read(self);
        }
        self.stream.take();
        if self.stream.group(0, Delimiter::Parenthesis).is_none() {
            return self.stream.unexpected("`(`", PREDICATE_FORM);
        }
        self.inside(|reader| {
            let holds = reader.condition()?;
            reader.stream.expect(",", PREDICATE_FORM)?;
            if holds {
                reader.commas(|reader| reader.attribute(read))?;
            }
            while reader.stream.take().is_some() {}
            Ok(())
        })
    }

    /// Moves past an alternative that `#[cfg]` removes. It is not read, since it may name
    /// functions and tokens that do not exist.
    pub(super) fn skip_alternative(&mut self) {
        let mut angles = 0;
        while !self.stream.is_done() && !self.stream.sees(";") {
            let ends = ["/", ",", ">"].iter().any(|end| self.stream.sees(end));
            if angles == 0 && ends {
                return;
            } else if self.stream.eat("=>") {
                continue;
            }
            angles += i32::from(self.stream.sees("<")) - i32::from(self.stream.sees(">"));
            self.stream.take();
        }
    }
}
