//! Errors as diagnostics of the `miette` crate.

use alloc::string::ToString;
use alloc::{boxed::Box, format};
use core::fmt::Display;

use miette::{Diagnostic, LabeledSpan};

use super::render::OPENED_HERE;
use super::report::Error;

/// An error does not hold its input, so attach that with `miette::Report::with_source_code`.
impl Diagnostic for Error {
    fn help(&self) -> Option<Box<dyn Display + '_>> {
        Some(Box::new(self.hint()?))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let found = self.found().map(|found| format!("found {found}"));
        let own = LabeledSpan::new_primary_with_span(found, self.span());
        let opener = (self.opener())
            .map(|span| LabeledSpan::new_with_span(Some(OPENED_HERE.to_string()), span));
        let repair = (self.repair())
            .map(|repair| LabeledSpan::new_with_span(Some(repair.to_string()), repair.left_out()));
        Some(Box::new([own].into_iter().chain(opener).chain(repair)))
    }
}
