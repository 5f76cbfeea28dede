//! JSON to what serde_json gives: an owned `Value`, with strings unescaped and numbers converted.

use serde_json::{Number, Value};

/// A number out of range, or half of a surrogate pair. serde_json refuses both too.
pub type Invalid = &'static str;

earley::grammar! {
    #![skip(blank)]
    #![error(Invalid)]
    json -> Value
        = text:quoted => { Value::String(text) }
        / number:numeral => { Value::Number(number) }
        / "{" [members:member *("," members:member)] "}" => { Value::Object(members.into_iter().collect()) }
        / "[" [items:json *("," items:json)] "]" => { Value::Array(items) }
        / %s "true" => { Value::Bool(true) }
        / %s "false" => { Value::Bool(false) }
        / %s "null" => { Value::Null };
    member -> (String, Value) = key:quoted ":" value:json => { (key, value) };

    #[text] quoted -> String = '"' *(plain / '\\' escape) '"' => { unescape(span.as_str())? };
    #[text] numeral -> Number
        = ["-"] ("0" / '1'..='9' *DIGIT) ["." 1*DIGIT] ["e" ["+" / "-"] 1*DIGIT]
        => { convert(span.as_str())? };

    plain  = 0x20..=0x21 / 0x23..=0x5B / 0x5D..=0x10FFFF;
    escape = '"' / '\\' / '/' / 'b' / 'f' / 'n' / 'r' / 't' / 'u' 4HEXDIG;
    blank  = SP / HTAB / LF / CR;
}

/// The value of a string that a grammar has accepted, given with its quotes.
pub fn unescape(quoted: &str) -> Result<String, Invalid> {
    let mut rest = &quoted[1..quoted.len() - 1];
    let mut text = String::with_capacity(rest.len());
    while let Some((plain, escape)) = rest.split_once('\\') {
        let (character, length) = match escape.as_bytes()[0] {
            b'b' => ('\x08', 1),
            b'f' => ('\x0C', 1),
            b'n' => ('\n', 1),
            b'r' => ('\r', 1),
            b't' => ('\t', 1),
            b'u' => unicode(escape).ok_or("half of a surrogate pair")?,
            other => (char::from(other), 1),
        };
        text.push_str(plain);
        text.push(character);
        rest = &escape[length..];
    }
    text.push_str(rest);
    Ok(text)
}

/// The character and the length of `u00E9`, or of a pair such as `uD83D\uDE00`.
fn unicode(escape: &str) -> Option<(char, usize)> {
    let unit = |escape: &str| u16::from_str_radix(escape.get(..4)?, 16).ok();
    let first = unit(&escape[1..])?;
    if let Some(character) = char::from_u32(first.into()) {
        return Some((character, 5));
    }
    let second = unit(escape[5..].strip_prefix("\\u")?)?;
    Some((char::decode_utf16([first, second]).next()?.ok()?, 11))
}

/// The value of a number that a grammar has accepted: an integer if it is one that fits 64 bits.
pub fn convert(numeral: &str) -> Result<Number, Invalid> {
    let integer = match numeral.starts_with('-') {
        true => numeral.parse::<i64>().map(Number::from),
        false => numeral.parse::<u64>().map(Number::from),
    };
    let float = || Number::from_f64(numeral.parse().ok()?);
    integer.ok().or_else(float).ok_or("a number out of range")
}

/// Whether two values are the same. Floats may differ in their last bits, since Rust rounds them
/// correctly and serde_json by default does not.
pub fn agree(ours: &Value, theirs: &Value) -> bool {
    match (ours, theirs) {
        (Value::Array(a), Value::Array(b)) => {
            a.len() == b.len() && a.iter().zip(b).all(|(a, b)| agree(a, b))
        }
        (Value::Object(a), Value::Object(b)) => {
            a.keys().eq(b.keys()) && a.values().zip(b.values()).all(|(a, b)| agree(a, b))
        }
        (Value::Number(number), Value::Number(_)) if number.is_f64() || theirs.is_f64() => {
            let floats = ours.as_f64().zip(theirs.as_f64());
            floats.is_some_and(|(a, b)| (a - b).abs() <= 4.0 * f64::EPSILON * a.abs())
        }
        _ => ours == theirs,
    }
}
