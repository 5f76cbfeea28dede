//! RFC 3501, unedited but for the count of a literal.

use std::hint::black_box;
use std::io::{self, Read};

use crate::suite::Bound::{self, AtLeast};
use crate::suite::{Job, Suite, ok};
use rfc3501::{Response, Trace};

mod rfc3501 {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/grammars/rfc3501.abnf"]
        #![include = "$EARLEY_CORPUS/grammars/supplements/rfc3501-prose.abnf"]
        #![bytes]
        #![start(trace, response)]
        // The values that imap-proto returns. Every rule that can hold one is kept too.
        #![keep(
            tag, text, capability, flag, flag-fetch, flag-perm, mailbox, mbx-list-oflag,
            mbx-list-sflag, status-att, number, nz-number, date-time, astring, nstring, string,
            section-text, section-msgtext
        )]
        #![text(
            capability, flag, flag-fetch, flag-perm, mailbox, mbx-list-oflag, astring, nstring,
            string, date-time
        )]
        trace = 1*response;
        literal = "{" @super::literal;
    }
}

/// A count, `}`, CRLF and that many bytes.
fn literal(rest: &[u8]) -> earley::Scan {
    let digits = rest.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let count = str::from_utf8(&rest[..digits])
        .ok()
        .and_then(|digits| digits.parse::<u32>().ok());
    match (count, &rest[digits..]) {
        (Some(count), [b'}', b'\r', b'\n', ..]) => earley::Scan::Match(digits + 3 + count as usize),
        (_, [] | [b'}'] | [b'}', b'\r']) => earley::Scan::Incomplete,
        _ => earley::Scan::NoMatch,
    }
}

/// A text over and over, and what is left of this round.
struct Cycle<'a>(&'a [u8], &'a [u8]);

impl Read for Cycle<'_> {
    fn read(&mut self, room: &mut [u8]) -> io::Result<usize> {
        if self.1.is_empty() {
            self.1 = self.0;
        }
        self.1.read(room)
    }
}

/// Splits 1 GB of responses, with and without literals, that a reader gives.
fn stream() -> Job {
    let round = ["large", "literals"]
        .map(|file| super::input(&format!("imap/{file}.imap")))
        .concat();
    let bytes = 1_000_000_000usize.next_multiple_of(round.len());
    Job::new(bytes, move || {
        let mut responses = Response::parser().messages(Cycle(&round, &[]).take(bytes as u64));
        let mut read = 0;
        while let Some(response) = responses.next_message() {
            read += response
                .expect("each response is accepted")
                .as_bytes()
                .len();
        }
        assert_eq!(read, bytes);
    })
}

fn imap_proto(mut rest: &[u8]) -> bool {
    while let Ok((after, response)) = imap_proto::Response::parse(rest) {
        black_box(response);
        rest = after;
    }
    rest.is_empty()
}

/// The responses of a trace, without the lines that imap-proto rejects though RFC 3501 derives them.
fn common(mut rest: &[u8]) -> Vec<&[u8]> {
    let mut kept = Vec::new();
    while !rest.is_empty() {
        if let Ok((after, _)) = imap_proto::Response::parse(rest) {
            kept.push(&rest[..rest.len() - after.len()]);
            rest = after;
        } else {
            let mut halves = rest.splitn(2, |&byte| byte == b'\n');
            rest = halves.nth(1).unwrap_or_default();
        }
    }
    kept
}

/// The large trace, once the parser has been given those responses of the others that are not in it.
fn unseen(parser: fn(&[u8]) -> bool) -> Job {
    let [large, others @ ..] =
        ["large", "small", "literals"].map(|file| super::input(&format!("imap/{file}.imap")));
    let (large, others) = (common(&large), others.concat());
    let mut others = common(&others);
    others.retain(|response| !large.contains(response));
    assert!(parser(&others.concat()));
    Job::on(large.concat(), move |trace| parser(trace))
}

pub fn add(suite: &mut Suite) {
    type Parser = (&'static str, fn(&[u8]) -> bool);
    let parsers: [Parser; 4] = [
        ("recognize", |trace| ok(Trace::recognize(trace))),
        ("tree", |trace| ok(Trace::tree(trace))),
        ("parse", |trace| ok(Trace::parse(trace))),
        ("imap-proto", imap_proto),
    ];
    suite.add("imap/stream-1GB/messages", stream);
    for (name, parser) in parsers.into_iter().filter(|parser| parser.0 != "tree") {
        suite.add(format!("imap/large-unseen/{name}"), move || unseen(parser));
    }
    suite.first_speed("imap/large-unseen", "parse", "imap-proto", Bound::None);
    for file in ["small", "large", "literals"] {
        let input = &format!("imap/{file}");
        let trace = move || super::input(&format!("imap/{file}.imap"));
        for (name, parser) in parsers {
            let job = move |trace| Job::on(trace, move |trace: &Vec<u8>| parser(trace));
            suite.add(format!("{input}/{name}"), move || {
                job(common(&trace()).concat())
            });
            if file == "large" && name != "imap-proto" {
                suite.add(format!("{input}-whole/{name}"), move || job(trace()));
            }
        }
        suite.speed(input, "recognize", "imap-proto", AtLeast(3.0));
        suite.speed(input, "parse", "imap-proto", AtLeast(1.2));
    }
}
