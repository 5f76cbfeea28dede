//! What the headings of a document say of the rules under them.

/// How a section presents its rules, from the least authority to the most.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Purpose {
    Examples,
    #[default]
    General,
    /// "Formal Syntax", "ABNF", "Grammar".
    Formal,
    /// "Collected ABNF".
    Collected,
}

/// Where in a document a line stands.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Section {
    /// Counts top-level sections and appendices.
    pub chapter: usize,
    pub is_appendix: bool,
    pub purpose: Purpose,
}

/// The headings above the current line.
#[derive(Default)]
pub(super) struct Outline {
    pub current: Section,
    /// The depth and purpose of each.
    open: Vec<(usize, Purpose)>,
}

impl Outline {
    /// Moves on to a new section, if `text` is a numbered heading.
    pub fn enter(&mut self, text: &str) -> bool {
        let appendix = text
            .strip_prefix("Appendix ")
            .or(text.strip_prefix("APPENDIX "));
        let rest = appendix.unwrap_or(text);
        let (number, title) = rest.split_once([' ', '\t']).unwrap_or((rest, ""));
        let is_lettered = number.starts_with(|c: char| c.is_ascii_uppercase());
        let is_part = |part: &str| {
            part.parse::<u8>().is_ok()
                || part.len() == 1 && is_lettered && (appendix.is_some() || number.contains('.'))
        };
        let parts = number.trim_end_matches(['.', ':']).split('.');
        if !parts.clone().all(is_part) {
            return false;
        }
        let depth = parts.count();
        // An appendix's own heading may have been missed: `C Notation` could be a sentence.
        let is_chapter = depth == 1 || is_lettered && !self.current.is_appendix;
        self.open.retain(|above| above.0 < depth && !is_chapter);
        let inherited = self.open.last().map(|above| above.1).unwrap_or_default();
        let purpose = match purpose(&title.to_ascii_lowercase()) {
            _ if inherited == Purpose::Examples => inherited,
            Purpose::Examples => Purpose::Examples,
            own => own.max(inherited),
        };
        self.open.push((depth, purpose));
        let chapter = self.current.chapter + usize::from(is_chapter);
        self.current = Section {
            chapter,
            is_appendix: is_lettered,
            purpose,
        };
        true
    }
}

fn purpose(title: &str) -> Purpose {
    let has = |words: &[&str]| words.iter().any(|word| title.contains(word));
    let is_formal = has(&[
        "bnf",
        "grammar",
        "formal syntax",
        "formal definition",
        "backus",
    ]);
    // Other titles with "Changes" head new rules.
    let is_history = has(&[
        "changes from",
        "changes since",
        "changes between",
        "changes in ",
        "change log",
        "differences ",
    ]);
    if (is_history || has(&["example", "sample"])) && !is_formal {
        Purpose::Examples
    } else if has(&["collected", "complete", "consolidated"]) && (is_formal || has(&["syntax"])) {
        Purpose::Collected
    } else if is_formal {
        Purpose::Formal
    } else {
        Purpose::General
    }
}
