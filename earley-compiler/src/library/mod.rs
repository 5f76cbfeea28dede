//! Takes the rules that a grammar lacks from the RFCs that it cites.
//!
//! This runs before [`resolve`](crate::resolve()), in rounds. [`wants`] finds the names that the
//! rules reached so far lack. [`search`] picks a lender for each, by what the borrower says, and
//! [`shelf`] adds the documents that it opens to the sources, each as an import called `rfcNNNN`.
//! The borrowed rules may lack names in turn, which the next round finds.

mod compare;
mod flatten;
mod listing;
mod search;
mod shelf;
mod wants;

use std::collections::HashSet;

pub use self::flatten::flatten;
pub use self::listing::list_borrowed;
use self::search::Search;
use self::shelf::Shelf;
pub use self::shelf::{Folder, Library, LibraryFile};
use crate::ast::SourceId;
use crate::definition::Options;
use crate::resolve::scope::Scope;
use crate::sources::Sources;

/// Adds to `sources` what they lack and `library` has, and returns the sources that it added.
/// Call it once, when all the others are there.
///
/// What cannot be found is no error yet: [`resolve`](crate::resolve()) reports it, with the reason,
/// if a start rule reaches it.
pub fn borrow(
    sources: &mut Sources,
    options: &Options,
    library: &mut dyn Library,
) -> Vec<SourceId> {
    let named = wants::named_rfcs(sources, options);
    let mut shelf = Shelf::new(sources, library);
    for rfc in named {
        _ = shelf.open(rfc);
    }
    let mut search = Search::new(shelf);
    let mut asked = HashSet::new();
    loop {
        let scope = Scope::new(search.shelf.sources, &mut Vec::new());
        let mut wants = wants::find(&scope, options);
        wants.retain(|want| asked.insert((want.borrower, want.need())));
        if wants.is_empty() {
            let sources = &*search.shelf.sources;
            return sources
                .ids()
                .filter(|&id| sources.is_from_library(id))
                .collect();
        }
        for want in wants {
            search.settle(&want);
        }
    }
}
