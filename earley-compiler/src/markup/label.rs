//! Which language an author says that a block is in.

/// Labels that say how to show a block, and not what is in it.
const NO_LANGUAGE: &[&str] = &[
    "",
    "ascii-art",
    "bnf",
    "code",
    "default",
    "grammar",
    "inline",
    "nohighlight",
    "none",
    "plain",
    "plaintext",
    "sourcecode",
    "syntax",
    "text",
    "txt",
];

/// Most HTML classes are only styles. These are the ones that are taken to name another language.
const LANGUAGE_CLASSES: &str = "asn1 bash c cddl cpp css ebnf example go html http idl ini java \
    javascript js json lua python ruby rust sh shell sql toml typescript webidl xml yaml yang";

/// What highlighters and site generators put before a language's name, in a class.
const CLASS_PREFIXES: &[&str] = &[
    "language-",
    "lang-",
    "highlight-source-",
    "highlight-",
    "art-",
];

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) enum Label {
    #[default]
    None,
    Abnf,
    Other(String),
}

impl Label {
    /// The label that is the name of a language, such as `json` or `ABNF`.
    pub fn named(name: &str) -> Self {
        let name = name.trim_ascii().to_ascii_lowercase();
        // The number in `abnf7230` names the RFC whose extensions are used.
        let is_number = |rest: &str| rest.bytes().all(|byte| byte.is_ascii_digit());
        match name.strip_prefix("abnf") {
            Some(rest) if is_number(rest) => Self::Abnf,
            // Drafts mark mere illustrations in such ways as `abnf;old`.
            Some(_) => Self::None,
            None if NO_LANGUAGE.contains(&name.as_str()) => Self::None,
            None => Self::Other(name),
        }
    }

    /// The label after a Markdown fence: `abnf`, `abnf title="x"`, `{.abnf}`, `{code-block} abnf`.
    pub fn of_fence(info: &str) -> Self {
        let words = info.split([' ', '\t', ',', ':', '{', '}']);
        let is_name = |word: &&str| {
            !word.contains(['=', '#', '"'])
                && !["", "code", "code-block", "sourcecode"].contains(word)
        };
        let mut words = words.take_while(|word| !word.contains('"')).filter(is_name);
        let name = words.next().unwrap_or_default().trim_start_matches('.');
        Self::named(without_prefix(name).unwrap_or(name))
    }

    /// The label in a list of HTML classes, such as `sourcecode lang-abnf`.
    pub fn of_classes(classes: &str) -> Self {
        let label = |class: &str| match without_prefix(class) {
            Some(name) => Self::named(name),
            None if LANGUAGE_CLASSES.split(' ').any(|name| name == class) => Self::named(class),
            None if Self::named(class) == Self::Abnf => Self::Abnf,
            None => Self::None,
        };
        let labels = classes.split_ascii_whitespace().map(label);
        labels.fold(Self::None, Self::or)
    }

    /// The label of a block that has two. If either says ABNF, that holds.
    pub fn or(self, other: Self) -> Self {
        if self == Self::None || other == Self::Abnf {
            other
        } else {
            self
        }
    }
}

fn without_prefix(class: &str) -> Option<&str> {
    (CLASS_PREFIXES.iter()).find_map(|prefix| class.strip_prefix(prefix))
}
