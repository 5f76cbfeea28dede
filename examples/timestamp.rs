//! A timestamp library in one page: `FromStr`, range checks and `Display`, with one error type.
//!
//!     printf '1985-04-12t23:20:50.520z\n2023-02-29T12:00:00Z\n' | cargo run --example timestamp

use std::ops::RangeInclusive;
use std::process::ExitCode;
use std::{fmt, str::FromStr};

mod support;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Timestamp {
    date: (u16, u8, u8),
    time: (u8, u8, u8),
    nanosecond: u32,
    /// Minutes east of UTC.
    offset: i16,
}

earley::grammar! {
    #![error]

    timestamp -> Timestamp = date:date "T" h:hour ":" m:minute ":" s:second part:[fraction] offset:zone => {
        let utc = (i16::from(h) * 60 + i16::from(m) - offset).rem_euclid(24 * 60);
        if s == 60 && utc != 23 * 60 + 59 {
            return Err("a leap second comes only at 23:59 UTC".into());
        }
        Timestamp { date, time: (h, m, s), nanosecond: part.unwrap_or(0), offset }
    };
    date -> (u16, u8, u8) = y:year "-" m:month "-" d:2DIGIT => { (y, m, within(d, "day", 1..=days_in(y, m))?) };
    zone -> i16 = "Z" => { 0 } / "+" distance / "-" west:distance => { -west };
    distance -> i16 = h:hour ":" m:minute => { i16::from(h) * 60 + i16::from(m) };

    year   -> u16 = 4DIGIT;
    month  -> u8  = 2DIGIT => { within(span, "month", 1..=12)? };
    hour   -> u8  = 2DIGIT => { within(span, "hour", 0..=23)? };
    minute -> u8  = 2DIGIT => { within(span, "minute", 0..=59)? };
    second -> u8  = 2DIGIT => { within(span, "second", 0..=60)? };
    // Digits beyond the ninth are dropped.
    fraction -> u32 = "." digits:1*DIGIT => { format!("{digits:0<9.9}").parse()? };
}

fn within(
    digits: earley::Span,
    what: &str,
    range: RangeInclusive<u8>,
) -> Result<u8, earley::Error> {
    let (least, most) = (range.start(), range.end());
    let value = digits.parse().ok().filter(|value| range.contains(value));
    value.ok_or_else(|| digits.error(format!("the {what} must be from {least} to {most}")))
}

fn days_in(year: u16, month: u8) -> u8 {
    let is_leap = year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400));
    match month {
        2 => 28 + u8::from(is_leap),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl FromStr for Timestamp {
    type Err = earley::Error;

    fn from_str(text: &str) -> Result<Self, earley::Error> {
        TimestampParser::parse(text)
    }
}

impl fmt::Display for Timestamp {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let ((year, month, day), (hour, minute, second)) = (self.date, self.time);
        write!(f, "{year:04}-{month:02}-{day:02}T")?;
        write!(f, "{hour:02}:{minute:02}:{second:02}")?;
        let fraction = format!(".{:09}", self.nanosecond);
        f.write_str(fraction.trim_end_matches('0').trim_end_matches('.'))?;
        let (sign, distance) = (if self.offset < 0 { '-' } else { '+' }, self.offset.abs());
        match distance {
            0 => f.write_str("Z"),
            _ => write!(f, "{sign}{:02}:{:02}", distance / 60, distance % 60),
        }
    }
}

fn main() -> ExitCode {
    support::run_on_lines(|line| match line.parse::<Timestamp>() {
        Ok(timestamp) => Ok(timestamp.to_string()),
        Err(error) => Err(format!("\n{}", error.render(line)).into()),
    })
}
