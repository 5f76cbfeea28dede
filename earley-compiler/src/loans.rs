//! What a library had to say of each name that a source lacks.
//!
//! [`library`](crate::library) writes this record, and [`resolve`](crate::resolve()) follows it. A
//! source that lacks a name is the *borrower*, and the document that has it is the *lender*.

use std::collections::{BTreeMap, HashMap};

use crate::ast::{Location, SourceId};
use crate::rfc::evidence::Lead;

#[derive(Clone, Debug, Default)]
pub(crate) struct Loans {
    /// Whether there is a library at all.
    pub has_library: bool,
    /// The source of each RFC, whether the library or the user gave it.
    pub documents: BTreeMap<u32, SourceId>,
    /// In the order they were found.
    pub granted: Vec<Loan>,
    pub refused: HashMap<(SourceId, Need), Refusal>,
}

/// What a borrower lacks.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Need {
    /// A rule, by its name in lower case. It is undefined, only extended, or only cited in prose.
    Name(String),
    /// The meaning of the prose at this place.
    Prose(Location),
}

impl Need {
    pub fn name(name: &str) -> Self {
        Self::Name(name.to_ascii_lowercase())
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Loan {
    pub borrower: SourceId,
    pub need: Need,
    pub lender: SourceId,
    /// The rule's name in the lender.
    pub rule: String,
    /// What led to the lender.
    pub lead: Lead,
}

/// Why nothing was borrowed.
#[derive(Clone, Debug)]
pub(crate) enum Refusal {
    /// The library lacks these RFCs, which are the likeliest to have the rule.
    Absent(Vec<Lead>),
    /// The file of an RFC that may have the rule is there, but cannot be read.
    Unreadable(String),
    /// These RFCs define the rule differently, at these places, and nothing says which is meant.
    Differ(Vec<(u32, Location)>),
    /// Only these RFCs define the rule, at these places, and too little speaks for them.
    Doubtful(Vec<(u32, Location)>),
    /// The borrower names an RFC that has no such rule.
    NotThere(Lead),
    /// The borrower seems to define the rule itself, in text that was left out.
    OwnText,
    /// No cited RFC has the rule.
    Nowhere,
}
