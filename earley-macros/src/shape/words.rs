//! From the names of rules, and from keywords, to Rust's names.

use proc_macro2::{Ident, Span};

const DIGITS: [&str; 10] = [
    "zero", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine",
];

/// Keywords that `r#` cannot turn into names.
const UNESCAPABLE: &str = "crate self Self super _";
const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";

const SYMBOLS: &str = "+ Plus - Minus * Star / Slash % Percent ^ Caret & Amp | Bar ! Bang ? Question \
    = Eq < Lt > Gt . Dot , Comma : Colon ; Semicolon @ At # Hash $ Dollar ~ Tilde _ Underscore \
    \\ Backslash ' Apostrophe \" Quote ` Backtick ( Paren ) CloseParen [ Bracket ] CloseBracket \
    { Brace } CloseBrace != NotEq -> Arrow => FatArrow";

/// `name` as an identifier, even if it is a keyword.
pub fn ident(name: &str, span: Span) -> Ident {
    if KEYWORDS.split(' ').any(|keyword| keyword == name) {
        Ident::new_raw(name, span)
    } else {
        Ident::new(&escaped(name), span)
    }
}

/// `name`, or what stands for it where it can be no identifier.
pub fn escaped(name: &str) -> String {
    let is_reserved = UNESCAPABLE.split(' ').any(|keyword| keyword == name);
    if is_reserved {
        format!("{name}_")
    } else {
        name.into()
    }
}

/// `JSON-text` gives `JsonText`.
pub fn upper_camel(name: &str) -> String {
    let mut camel = String::new();
    for word in words(name) {
        let ends_in_digit = camel.ends_with(|c: char| c.is_ascii_digit());
        if ends_in_digit && word.starts_with(|c: char| c.is_ascii_digit()) {
            camel.push('_');
        }
        let mut starts = true;
        for c in word.chars() {
            if starts {
                camel.extend(c.to_uppercase());
            } else {
                camel.push(c);
            }
            starts = c.is_ascii_digit();
        }
    }
    escaped(&camel)
}

/// `IPv4address` gives `ipv4_address`.
pub fn snake(name: &str) -> String {
    words(name).join("_")
}

/// The words of a name, in lower case. There is one at least, and it starts with a letter.
fn words(name: &str) -> Vec<String> {
    let name = name.replace(|c: char| c.is_ascii() && !c.is_ascii_alphanumeric(), " ");
    let mut words = Vec::new();
    for chunk in name.split_whitespace() {
        let mut start = 0;
        for end in (1..chunk.len())
            .filter(|&at| starts_word(chunk.as_bytes(), at))
            .chain([chunk.len()])
        {
            words.push(chunk[start..end].to_lowercase());
            start = end;
        }
    }
    let is_number = words
        .get(1)
        .is_some_and(|word| word.starts_with(|c: char| c.is_ascii_digit()));
    let Some(first) = words.first_mut() else {
        return vec!["unnamed".into()];
    };
    match first.bytes().take_while(u8::is_ascii_digit).count() {
        0 => {}
        1 if !is_number => {
            let digit = DIGITS[usize::from(first.remove(0) as u8 - b'0')];
            words.insert(0, digit.into());
            words.retain(|word| !word.is_empty());
        }
        _ => first.insert(0, 'n'),
    }
    words
}

fn starts_word(chunk: &[u8], at: usize) -> bool {
    let (before, here) = (chunk[at - 1], chunk[at]);
    let run = |from: usize, test: fn(&u8) -> bool| {
        chunk
            .get(from..from + 2)
            .is_some_and(|two| two.iter().all(test))
    };
    let ends_acronym =
        at >= 2 && run(at - 2, u8::is_ascii_uppercase) && run(at + 1, u8::is_ascii_lowercase);
    let ends_number =
        before.is_ascii_digit() && !chunk[0].is_ascii_digit() && run(at, u8::is_ascii_alphabetic);
    ends_number || here.is_ascii_uppercase() && (before.is_ascii_lowercase() || ends_acronym)
}

/// A string of a grammar in UpperCamelCase: its words or, if it has none, its symbols' names.
pub fn spoken(text: &str) -> String {
    // Other scripts could be no identifiers, or raise lints that only a whole crate can allow.
    let is_latin = |c: char| c.is_alphanumeric() && (c.is_ascii() || ('À'..='þ').contains(&c));
    if text.contains(is_latin) {
        let spelled = |c: char| match c {
            _ if is_latin(c) => c.into(),
            _ if c.is_alphanumeric() => format!(" u{:04x} ", u32::from(c)),
            _ => " ".into(),
        };
        return upper_camel(&text.chars().map(spelled).collect::<String>());
    }
    let name = |symbol: &str| {
        let mut table = SYMBOLS.split(' ');
        std::iter::from_fn(|| table.next().zip(table.next()))
            .find(|entry| entry.0 == symbol)
            .map(|entry| entry.1.to_owned())
    };
    let of_char = |c: char| match c {
        ' ' => "Space".into(),
        '\t' => "Tab".into(),
        '\n' => "Lf".into(),
        '\r' => "Cr".into(),
        _ => name(&c.to_string()).unwrap_or_else(|| format!("U{:04X}", u32::from(c))),
    };
    name(text).unwrap_or_else(|| text.chars().map(of_char).collect())
}

/// The English plural of a name in either case, by the regular rules. Plurals stay as they are.
pub fn plural(name: &str) -> String {
    let lower = name.to_ascii_lowercase();
    let ends = |endings: &[&str]| endings.iter().any(|ending| lower.ends_with(ending));
    if ends(&["child"]) {
        format!("{name}ren")
    } else if ends(&["ss", "us", "x", "ch", "sh"]) && name.len() > 1 {
        format!("{name}es")
    } else if ends(&["s", "children", "data", "info", "ed", "_"]) {
        name.into()
    } else if name.ends_with('y') && !ends(&["ay", "ey", "oy", "uy"]) && name.len() > 2 {
        format!("{}ies", &name[..name.len() - 1])
    } else {
        format!("{name}s")
    }
}

/// Undoes [`plural`] where that is safe.
pub fn singular(name: &str) -> String {
    let stems = [
        ("ildren", "ild"),
        ("ies", "y"),
        ("sses", "ss"),
        ("xes", "x"),
        ("ches", "ch"),
        ("ss", "ss"),
        ("us", "us"),
        ("s", ""),
    ];
    let stem = |(ending, stem)| {
        Some(format!(
            "{}{stem}",
            name.strip_suffix(ending)
                .filter(|rest: &&str| rest.len() > 1)?
        ))
    };
    stems
        .into_iter()
        .find_map(stem)
        .unwrap_or_else(|| name.into())
}

/// `name` with a number after it.
pub fn numbered(name: &str, number: usize) -> String {
    let gap = if name.ends_with(|c: char| c.is_ascii_digit()) {
        "_"
    } else {
        ""
    };
    format!("{}{gap}{number}", name.trim_end_matches('_'))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_become_rust_names() {
        for (name, camel, field) in [
            ("JSON-text", "JsonText", "json_text"),
            ("URI", "Uri", "uri"),
            ("IPv4address", "Ipv4Address", "ipv4_address"),
            ("IPvFuture", "IpvFuture", "ipv_future"),
            ("HTTPVersion", "HttpVersion", "http_version"),
            ("body-type-1part", "BodyType1Part", "body_type_1part"),
            ("digit1-9", "Digit1_9", "digit1_9"),
            ("7BIT", "SevenBit", "seven_bit"),
            ("250", "N250", "n250"),
            ("self", "Self_", "self"),
            ("über-größe", "ÜberGröße", "über_größe"),
        ] {
            assert_eq!((&*upper_camel(name), &*snake(name)), (camel, field));
        }
    }

    #[test]
    fn strings_are_spoken() {
        let spoken = ["\\Answered", "HEADER.FIELDS", "<=", "!=", "\r\n", "→"].map(spoken);
        assert_eq!(
            spoken,
            ["Answered", "HeaderFields", "LtEq", "NotEq", "CrLf", "U2192"]
        );
    }

    #[test]
    fn words_keep_their_letters() {
        let spoken = ["äpfel", "straße", "łuk", "é", "1.0", "3d"].map(spoken);
        assert_eq!(
            spoken,
            ["Äpfel", "Straße", "U0142Uk", "É", "N1_0", "ThreeD"]
        );
    }

    #[test]
    fn plurals_and_back() {
        for (one, many) in [
            ("entry", "entries"),
            ("key", "keys"),
            ("child", "children"),
            ("address", "addresses"),
            ("mailbox", "mailboxes"),
        ] {
            assert_eq!((&*plural(one), &*singular(many)), (many, one));
        }
    }
}
