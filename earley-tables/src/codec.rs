//! Tables as one string of bytes. The macro embeds that string, which costs
//! rustc far less than nested array literals would. Writer and reader are always the same
//! version, so the format is neither stable nor checked.

use alloc::{borrow::Cow, boxed::Box, vec::Vec};

use super::lexer::*;
use super::*;

impl Tables {
    /// The form that generated code embeds.
    pub fn encode(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        self.write(&mut bytes);
        bytes
    }

    /// Reads what [`Self::encode`] wrote.
    pub fn decode(mut bytes: &'static [u8]) -> Self {
        Self::read(&mut bytes)
    }
}

const OWN_TABLES: &str = "the tables come from this version's compiler";

trait Codec {
    fn write(&self, out: &mut Vec<u8>);
    fn read(bytes: &mut &'static [u8]) -> Self;
}

impl Codec for u64 {
    fn write(&self, out: &mut Vec<u8>) {
        out.extend(self.to_le_bytes());
    }

    #[inline]
    fn read(bytes: &mut &'static [u8]) -> Self {
        Self::from_le_bytes(take(bytes))
    }
}

impl Codec for u8 {
    fn write(&self, out: &mut Vec<u8>) {
        out.push(*self);
    }

    #[inline]
    fn read(bytes: &mut &'static [u8]) -> Self {
        Self::from_le_bytes(take(bytes))
    }
}

/// Two bytes, or for a larger number `u16::MAX` and then four. With nearly all numbers of one
/// length, the processor knows where the next one starts without waiting for this one.
impl Codec for u32 {
    fn write(&self, out: &mut Vec<u8>) {
        let short = u16::try_from(*self).unwrap_or(u16::MAX);
        out.extend(short.to_le_bytes());
        if short == u16::MAX {
            out.extend(self.to_le_bytes());
        }
    }

    #[inline(always)]
    fn read(bytes: &mut &'static [u8]) -> Self {
        match u16::from_le_bytes(take(bytes)) {
            u16::MAX => Self::from_le_bytes(take(bytes)),
            short => short.into(),
        }
    }
}

#[inline(always)]
fn take<const N: usize>(bytes: &mut &'static [u8]) -> [u8; N] {
    let (taken, rest) = bytes.split_first_chunk().expect(OWN_TABLES);
    *bytes = rest;
    *taken
}

/// Stores a type as another, given the conversions both ways.
macro_rules! codec_via {
    ($type:ty, $stored:ty, $to:expr, $from:expr) => {
        impl Codec for $type {
            fn write(&self, out: &mut Vec<u8>) {
                let to: fn(&Self) -> $stored = $to;
                to(self).write(out);
            }

            #[inline]
            fn read(bytes: &mut &'static [u8]) -> Self {
                let from: fn($stored) -> Self = $from;
                from(Codec::read(bytes))
            }
        }
    };
}

macro_rules! codec_ids {
    ($($id:ident)*) => { $(codec_via!($id, u32, |id| id.0, $id);)* };
}

macro_rules! codec_struct {
    ($type:ident: $($field:ident)*) => {
        impl Codec for $type {
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }

            #[inline]
            fn read(bytes: &mut &'static [u8]) -> Self {
                Self { $($field: Codec::read(bytes)),* }
            }
        }
    };
}

macro_rules! codec_enum {
    ($type:ident: $($tag:literal $variant:ident { $($field:tt: $name:ident),* })*) => {
        impl Codec for $type {
            fn write(&self, out: &mut Vec<u8>) {
                match self {
                    $(Self::$variant { $($field: $name),* } => {
                        out.push($tag);
                        $($name.write(out);)*
                    })*
                }
            }

            #[inline]
            fn read(bytes: &mut &'static [u8]) -> Self {
                match u8::read(bytes) {
                    $($tag => Self::$variant { $($field: Codec::read(bytes)),* },)*
                    _ => unreachable!("{OWN_TABLES}"),
                }
            }
        }
    };
}

codec_via!(bool, u8, |&flag| flag.into(), |byte| byte != 0);
codec_via!(
    Forecast,
    u32,
    |forecast| forecast.classes.0 << 1 | u32::from(forecast.is_secluded),
    |word| Forecast {
        classes: SetId(word >> 1),
        is_secluded: word & 1 != 0,
    }
);
codec_ids!(Class SetId KindId NameId RuleId OpId MatcherId CornerId StateId);
codec_struct!(Tables: alphabet program transducer starts kinds names lexer);
codec_struct!(Start: rule state skips);
codec_struct!(Alphabet: unit classes narrow wide sets);
codec_struct!(Program: ops owners rules corners forecasts);
codec_struct!(Rule: entry role name label hidden nullable recursive first follow descent last_fork union);
codec_struct!(Corner: owner tags call resume);
codec_struct!(Transducer: states);
codec_struct!(State: scans gotos guards matches call outputs owners);
codec_ids!(StartId TokenId TokenSetId LexerStateId OutcomeId);
codec_struct!(Lexer:
    alphabet tokens sets states outcomes moves plain_sets first_with_detours spaced_start tight_start
    blanks initials probes layout nested
);
codec_struct!(Moves: states columns cells);
codec_struct!(Token: name role alone);
codec_struct!(TokenSet: tokens is_parsed is_skipped is_comment is_word inside_word opens brackets);
codec_struct!(Brackets: token opened closed);
codec_struct!(Outcome: set detours);
codec_struct!(LexerState: outcomes unfinished);
codec_struct!(LayoutTokens: newline indent dedent);
codec_struct!(Probes: any tight);
codec_enum!(TokenRole:
    0 Symbol {} 1 Keyword { reserved: reserved } 2 Word {} 3 Pattern {} 4 Supplied {} 5 Blank {}
    6 Comment {} 7 Opener { 0: comment } 8 WholeWord {}
);
codec_enum!(Detour:
    0 Match { matcher: matcher, tokens: tokens, resume: resume }
    1 Nested { token: token, start: start }
);
codec_enum!(Unit: 0 Scalar {} 1 Octet {});
codec_enum!(Role: 0 Node { 0: kind } 1 Quiet {} 2 Alias {});
codec_enum!(Descent: 0 Direct {} 1 Climb { 0: entry } 2 Never {});
codec_enum!(Op:
    0 Scan { set: set, name: name, next: next }
    1 Guard { set: set, next: next }
    2 Match { matcher: matcher, name: name, next: next }
    3 Call { rule: rule, next: next }
    4 Fork { first: first, second: second }
    5 Tag { value: value, next: next }
    6 Mark { next: next }
    7 BeginRound { next: next }
    8 EndRound { next: next }
    9 Return {}
    10 Fail {}
    11 Base { rule: rule, entry: entry, next: next }
    12 Climb { corner: corner, next: next }
);

impl<A: Codec, B: Codec> Codec for (A, B) {
    fn write(&self, out: &mut Vec<u8>) {
        self.0.write(out);
        self.1.write(out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        (A::read(bytes), B::read(bytes))
    }
}

impl<T: Codec> Codec for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        bool::read(bytes).then(|| T::read(bytes))
    }
}

impl<T: Codec> Codec for Box<T> {
    fn write(&self, out: &mut Vec<u8>) {
        T::write(self, out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        Box::new(T::read(bytes))
    }
}

impl<T: Codec> Codec for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        write_slice(self, out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        // Reading from a copy keeps the position in a register.
        let (length, mut rest) = (u32::read(bytes), *bytes);
        let mut items = Vec::with_capacity(length as usize);
        for _ in 0..length {
            items.push(T::read(&mut rest));
        }
        *bytes = rest;
        items
    }
}

impl<T: Codec> Codec for Box<[T]> {
    fn write(&self, out: &mut Vec<u8>) {
        write_slice(self, out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        Vec::read(bytes).into()
    }
}

impl<const N: usize> Codec for [u32; N] {
    fn write(&self, out: &mut Vec<u8>) {
        write_slice(self, out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        Vec::read(bytes).try_into().expect(OWN_TABLES)
    }
}

impl Codec for Cow<'static, [u8]> {
    fn write(&self, out: &mut Vec<u8>) {
        write_bytes(self, out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        read_bytes(bytes).into()
    }
}

impl Codec for Box<str> {
    fn write(&self, out: &mut Vec<u8>) {
        write_bytes(self.as_bytes(), out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        str::from_utf8(read_bytes(bytes)).expect(OWN_TABLES).into()
    }
}

impl<T: Codec> Codec for Packed<T> {
    fn write(&self, out: &mut Vec<u8>) {
        let mut encoded = Vec::new();
        T::write(self, &mut encoded);
        write_bytes(&encoded, out);
    }

    fn read(bytes: &mut &'static [u8]) -> Self {
        Self::new(read_bytes(bytes), |mut encoded| T::read(&mut encoded))
    }
}

fn write_bytes(bytes: &[u8], out: &mut Vec<u8>) {
    (bytes.len() as u32).write(out);
    out.extend_from_slice(bytes);
}

fn read_bytes(bytes: &mut &'static [u8]) -> &'static [u8] {
    let length = u32::read(bytes) as usize;
    bytes.split_off(..length).expect(OWN_TABLES)
}

fn write_slice<T: Codec>(items: &[T], out: &mut Vec<u8>) {
    (items.len() as u32).write(out);
    for item in items {
        item.write(out);
    }
}
