//! The definitions of structs and enums.

use proc_macro2::TokenStream;
use quote::quote;

use super::docs::variant_docs;
use super::{Emitter, name, type_path, unlinted};
use crate::shape::{FieldId, Layout, Link, Output, Type, Variant};

impl Emitter<'_> {
    pub(super) fn definition(&self, own: &Type) -> TokenStream {
        let docs = if own.is_node {
            self.rule_docs(own.rule)
        } else {
            self.helper_docs(own.rule)
        };
        let (path, derives) = (type_path(own), self.derives(own));
        let item = if own.is_enum {
            let variants = own.variants.iter().map(|variant| {
                let (name, docs, body) = (
                    variant.name.clone().map(unlinted),
                    variant_docs(variant),
                    self.body(own, variant),
                );
                quote!(#docs #name #body)
            });
            quote!(pub enum #path { #(#variants),* })
        } else {
            let body = self.body(own, &own.variants[0]);
            quote!(pub struct #path #body)
        };
        quote! {
            #docs
            #derives
            #[allow(private_interfaces, clippy::all, clippy::pedantic)]
            #item
        }
    }

    /// A start rule with a value has a type only for its entry points.
    pub(super) fn value_starts(&self) -> TokenStream {
        let marker = |&rule| {
            let shape = self.shapes.rule(rule);
            let (docs, name) = (self.rule_docs(rule), name(&shape.name));
            matches!(shape.output, Output::Value(_))
                .then(|| quote!(#docs #[derive(Clone, Copy, Debug)] pub struct #name;))
        };
        self.resolution
            .grammar
            .starts
            .iter()
            .filter_map(marker)
            .collect()
    }

    /// Whether the type holds itself through `Vec`s, so that its traits have to look at the stack.
    pub(super) fn needs_guards(&self, own: &Type) -> bool {
        own.fields().any(|field| self.is_unboxed(field))
    }

    fn is_unboxed(&self, field: FieldId) -> bool {
        self.shapes[self.shapes.innermost(field)].link == Link::Unboxed
    }

    fn derives(&self, own: &Type) -> Option<TokenStream> {
        let mut given = vec!["Clone", "PartialEq"];
        if own.fields().next().is_none() {
            if !own.is_node || self.input.settings.spans_borrow() {
                given.push("Copy");
            }
            if !own.is_node || self.lexer().is_none() {
                given.push("Eq");
            }
        }
        let is_new = |path: &&TokenStream| {
            !given
                .iter()
                .chain(&["Debug"])
                .any(|name| ends_with(path, name))
        };
        let extra = self.input.settings.derives.iter().filter(is_new).cloned();
        let derived = given
            .iter()
            .filter(|_| !self.needs_guards(own))
            .map(|text| {
                let name = name(text);
                quote!(::core::prelude::v1::#name)
            });
        let all: Vec<_> = derived.chain(extra).collect();
        (!all.is_empty()).then(|| quote!(#[derive(#(#all),*)]))
    }

    fn body(&self, own: &Type, variant: &Variant) -> TokenStream {
        let span = self.span_type();
        let public = (!own.is_enum).then(|| quote!(pub));
        let field = |&id: &FieldId| {
            let (serde, item) = (self.serde_guard(id), self.field_type(id));
            if variant.layout != Layout::Named {
                return quote!(#serde #item);
            }
            let (docs, name) = (self.field_docs(id), unlinted(self.field_name(id)));
            quote!(#docs #serde #public #name: #item)
        };
        let fields = variant.fields.iter().map(field);
        match variant.layout {
            Layout::Named if own.is_node => {
                let has_text = !variant.fields.is_empty() && self.lexer().is_none();
                let serde = self
                    .serialize_with(if self.is_owned() {
                        "owned_range"
                    } else {
                        "range"
                    })
                    .filter(|_| has_text);
                quote!({ #(#fields,)* #[doc = "All that it matched."] #serde #public span: #span })
            }
            Layout::Named => quote!({ #(#fields),* }),
            Layout::Wrapper => quote!((#(#fields)*)),
            Layout::Empty if own.is_node => quote!((#span)),
            Layout::Empty => TokenStream::new(),
        }
    }

    /// Whether serde's `Serialize` is derived.
    pub(super) fn serializes(&self) -> bool {
        let is_serde = |path: &TokenStream| {
            path.clone().into_iter().count() == 1 || path.to_string().contains("serde")
        };
        self.input
            .settings
            .derives
            .iter()
            .any(|path| ends_with(path, "Serialize") && is_serde(path))
    }

    fn serde_guard(&self, field: FieldId) -> Option<TokenStream> {
        self.is_unboxed(field)
            .then(|| self.serialize_with("guarded"))?
    }

    fn serialize_with(&self, function: &str) -> Option<TokenStream> {
        // serde wants the path as a string, which cannot hold `$crate`.
        let krate = self
            .serializes()
            .then(|| self.krate.to_string())
            .filter(|path| !path.contains('$'))?;
        let path = format!(
            "{}::__private::serialize::{function}",
            krate.replace(' ', "")
        );
        Some(quote!(#[serde(serialize_with = #path)]))
    }
}

fn ends_with(path: &TokenStream, name: &str) -> bool {
    path.clone()
        .into_iter()
        .last()
        .is_some_and(|last| last.to_string() == name)
}
