//! Placeholders of generated types, which builders fill in where they lie.
//!
//! A node that is returned by value is copied into its parent, and again with that parent. For the
//! nested types of a programming language that takes longer than making it. Safe Rust cannot write an
//! enum's fields one by one, however, unless there is a value of it already. So the parent is first
//! made with a *blank* for each child: a cheap value, with empty spans, lists and boxes. For
//! `pair = key "=" value`, that gives:
//!
//! ```text
//! fn build_pair(reader, slot: &mut Pair) {
//!     let Pair { key, value, span } = slot;
//!     *span = …;
//!     build_key(reader, key);
//!     build_value(reader, value);
//! }
//! ```

use earley_tables::KindId;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, format_ident, quote};

use super::{Emitter, tuple, type_path};
use crate::shape::{Count, FieldId, Item, Link, Output, Type, TypeId, Variant};

impl Emitter<'_> {
    /// Whether builders fill in blanks. The user's values, tokens and owned spans have none.
    pub(super) fn builds_in_place(&self) -> bool {
        self.input.settings.spans_borrow() && !self.shapes.recursion.stops_if_too_deep
    }

    /// A function for each type, which makes its blank.
    pub(super) fn blanks(&self) -> TokenStream {
        let function = |(index, own): (usize, &Type)| {
            let cheapest = own.variants.iter().min_by_key(|it| self.inner_blanks(it));
            let value = self.blank_variant(own, cheapest.expect("a type has a variant"));
            let (name, output) = (blank_name(TypeId(index)), type_path(own));
            quote!(#[inline] fn #name<'a>() -> #output { #value })
        };
        self.shapes.types.iter().enumerate().map(function).collect()
    }

    /// How many blanks of other types the blank of this variant holds.
    fn inner_blanks(&self, variant: &Variant) -> usize {
        let fields = variant.fields.iter().map(|&id| &self.shapes[id]);
        fields
            .filter(|it| it.count == Count::One && it.link != Link::Boxed && it.item != Item::Span)
            .count()
    }

    pub(super) fn blank_variant(&self, own: &Type, variant: &Variant) -> TokenStream {
        self.construct(
            own,
            variant,
            |id| self.blank_field(id),
            quote!(__rt::blank_span()),
        )
    }

    /// The function that makes the blank of a rule's node.
    pub(super) fn node_blanker(&self, rule: KindId) -> Ident {
        let Output::Node(id) = self.shapes.rule(rule).output else {
            unreachable!("a grammar with values is not built in place")
        };
        blank_name(id)
    }

    fn blank_field(&self, id: FieldId) -> TokenStream {
        match self.shapes[id].count {
            Count::One => self.blank_item(id),
            Count::Optional => quote!(__rt::None),
            Count::Many => quote!(__rt::Vec::new()),
        }
    }

    fn blank_item(&self, id: FieldId) -> TokenStream {
        match (&self.shapes[id].item, self.item_blanker(id)) {
            (Item::Tuple(fields), None) => tuple(&Vec::from_iter(
                fields.iter().map(|&id| self.blank_field(id)),
            )),
            (_, function) => quote!(#function()),
        }
    }

    /// The function that makes a blank item of the field, unless that is a tuple.
    fn item_blanker(&self, id: FieldId) -> Option<TokenStream> {
        Some(match self.shapes[id].item {
            _ if self.shapes[id].link == Link::Boxed => quote!(__rt::blank_box),
            Item::Rule(rule) => self.node_blanker(rule).into_token_stream(),
            Item::Helper(helper) => blank_name(helper).into_token_stream(),
            Item::Span => quote!(__rt::blank_span),
            Item::Tuple(_) => return None,
            Item::Payload(_) => unreachable!("a grammar over tokens is not built in place"),
        })
    }

    /// Adds a blank item to the field, to which its variable refers, and gives a reference to that.
    pub(super) fn new_item(&self, id: FieldId) -> TokenStream {
        let (variable, blank) = (super::variable(id), self.blank_item(id));
        // Each closure would have a copy of the runtime's function compiled for it.
        let blanker = (self.item_blanker(id)).unwrap_or_else(|| quote!(|| #blank));
        match self.shapes[id].count {
            Count::One => quote!(&mut *#variable),
            Count::Optional => quote!(__rt::fill_option(#variable, #blanker)),
            Count::Many => quote!(__rt::add_to_vec(#variable, #blanker)),
        }
    }
}

fn blank_name(id: TypeId) -> Ident {
    format_ident!("__blank{}", id.0)
}
