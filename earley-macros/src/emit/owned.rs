//! The traits that `#![owned]` adds: `Display`, and `FromStr` for start rules.

use proc_macro2::TokenStream;
use quote::quote;

use super::{Emitter, name};
use crate::shape::Type;
use crate::syntax::ActionErrors;

impl Emitter<'_> {
    pub(super) fn owned_traits(&self, own: &Type) -> Option<TokenStream> {
        if !self.is_owned() || !own.is_node {
            return None;
        }
        let (path, from_str) = (name(&own.name), self.parse_trait(own));
        let span = if own.is_enum {
            quote!(self.__span())
        } else {
            quote!(&self.span)
        };
        Some(quote! {
            #[automatically_derived]
            impl ::core::fmt::Display for #path {
                #[inline]
                fn fmt(&self, __f: &mut __rt::Formatter<'_>) -> __rt::FmtResult {
                    ::core::fmt::Display::fmt(#span, __f)
                }
            }
            #from_str
        })
    }

    /// `from_str` has no way to take a state, so a grammar with one goes without.
    fn parse_trait(&self, own: &Type) -> Option<TokenStream> {
        let settings = &self.input.settings;
        if settings.state.is_some() || !self.resolution.grammar.starts.contains(&own.rule) {
            return None;
        }
        let (krate, path) = (&self.krate, name(&own.name));
        let as_input = self.is_over_bytes().then(|| quote!(.as_bytes()));
        // The user's error may be private, and then could not be `Err`. If it cannot be displayed,
        // a bound with a `for` leaves the trait out, where a plain one would stop the build.
        let (bound, locate) = match &settings.error {
            ActionErrors::Typed(error) => (
                quote!(where for<'a> #error: ::core::fmt::Display),
                quote!(.map_err(|__error| __error.locate(__text))),
            ),
            _ => Default::default(),
        };
        Some(quote! {
            #[automatically_derived]
            impl ::core::str::FromStr for #path #bound {
                type Err = #krate::Error;
                fn from_str(__text: &::core::primitive::str) -> ::core::result::Result<Self, #krate::Error> {
                    Self::parse(__text #as_input) #locate
                }
            }
        })
    }
}
