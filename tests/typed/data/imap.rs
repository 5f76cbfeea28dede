//! RFC 3501 as published, with one rule replaced, on a trace full of literals.

use earley::Scan;

earley::grammar! {
    #![include = "$EARLEY_CORPUS/rfc/rfc3501.txt"]
    #![bytes]
    #![start(trace, response)]
    #![keep(literal)]
    trace   = 1*response;
    literal = @counted;
}

/// `{`, a count, `}`, CRLF and that many bytes.
fn counted(input: &[u8]) -> Scan {
    let Some(rest) = input.strip_prefix(b"{") else {
        return Scan::NoMatch;
    };
    let (digits, rest) = rest.split_at(rest.iter().take_while(|byte| byte.is_ascii_digit()).count());
    match str::from_utf8(digits).unwrap().parse::<usize>() {
        Ok(count) if rest.starts_with(b"}\r\n") => Scan::Match(digits.len() + 4 + count),
        _ if b"}\r\n".starts_with(rest) => Scan::Incomplete,
        _ => Scan::NoMatch,
    }
}

/// Gives one byte for each read.
struct Trickle<'a>(&'a [u8]);

impl std::io::Read for Trickle<'_> {
    fn read(&mut self, room: &mut [u8]) -> std::io::Result<usize> {
        self.0.read(&mut room[..1])
    }
}

/// The spans of the literals, read one response after another.
fn streamed(input: &[u8]) -> Vec<std::ops::Range<usize>> {
    let (mut responses, mut spans) = (Response::parser().messages(Trickle(input)), Vec::new());
    while let Some(response) = responses.next_message() {
        let response = response.unwrap();
        let (tree, at) = (response.tree().unwrap(), response.offset() as usize);
        let literals = tree.nodes().filter(|node| node.rule() == "literal");
        spans.extend(literals.map(|node| at + node.span().start..at + node.span().end));
    }
    spans
}

fn main() {
    let input = include_bytes!(concat!(env!("EARLEY_CORPUS"), "/inputs/imap/literals.imap"));
    let typed = format!("{:?}", Trace::parse(input).unwrap());
    let tree = Trace::tree(input).unwrap();
    let literals = tree.nodes().filter(|node| node.rule() == "literal");
    let spans: Vec<_> = literals.map(|node| node.span()).collect();
    assert_eq!(streamed(input), spans);
    let literals = spans.len();
    assert_eq!(typed.matches("(Literal(b\"{").count(), literals);
    println!("{literals} literals");
}
