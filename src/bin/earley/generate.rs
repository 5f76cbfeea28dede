//! `earley generate`.

use std::io::{self, IsTerminal, Write};

use earley::{Grammar, Sentences};

use crate::args::{Generate, SentenceFormat};
use crate::escape::{Json, Visible};
use crate::load::{Purpose, load};
use crate::{Failure, Out, Outcome, Status, terminal};

/// How much longer than the shortest a sentence may be, unless `--max-length` says.
const SPARE_BYTES: usize = 100;
/// The longest sentence that is generated without `--max-length`.
const LONGEST: usize = 1 << 20;

struct Request {
    count: usize,
    seed: u64,
    max_length: Option<usize>,
    format: SentenceFormat,
}

pub fn run(args: Generate, out: &mut Out) -> Outcome {
    let Generate {
        count,
        seed,
        max_length,
        format,
        grammar,
    } = args;
    let (request, options) = (
        Request {
            count,
            seed,
            max_length,
            format,
        },
        grammar.into_options(),
    );
    if options.bytes {
        let grammar = load::<[u8]>(&options, Purpose::Run)?;
        let as_text = |bytes: &[u8]| bytes.iter().copied().map(char::from).collect();
        request.print(request.sentences(&grammar)?, as_text, out)
    } else {
        let grammar = load::<str>(&options, Purpose::Run)?;
        let as_text = |bytes: &[u8]| String::from_utf8_lossy(bytes).into_owned();
        request.print(request.sentences(&grammar)?, as_text, out)
    }
}

impl Request {
    fn sentences<'g, I: ?Sized>(
        &self,
        grammar: &'g Grammar<I>,
    ) -> Result<Sentences<'g, I>, Failure> {
        let most = self.max_length.unwrap_or(LONGEST);
        let mut sentences = grammar.generate(self.seed).single_line();
        let lexer = grammar.__parser().tables().lexer.as_ref();
        if self.format == SentenceFormat::Json
            || lexer.is_some_and(|lexer| lexer.layout.is_some())
            || sentences.shortest().is_none_or(|least| least > most)
        {
            sentences = grammar.generate(self.seed);
        }
        let message = match sentences.shortest() {
            Some(least) if least <= most => {
                return Ok(sentences.max_length(self.max_length.unwrap_or(least + SPARE_BYTES)));
            }
            Some(least) => format!("the shortest sentence has {least} bytes; raise `--max-length`"),
            None => "the rule has no sentence to generate".into(),
        };
        Err(Failure::report(Status::Usage, &message))
    }

    fn print(
        &self,
        mut sentences: impl Iterator<Item: AsRef<[u8]>>,
        as_text: fn(&[u8]) -> String,
        out: &mut Out,
    ) -> Outcome {
        let is_terminal = io::stdout().is_terminal();
        let mut print_all = || {
            for _ in 0..self.count {
                let Some(sentence) = sentences.next() else {
                    return Err(Failure::report(
                        Status::Limit,
                        "found no sentence that parses within the limits",
                    ));
                };
                match self.format {
                    SentenceFormat::Json => write!(out, "{}", Json(&as_text(sentence.as_ref())))?,
                    SentenceFormat::Lines if is_terminal => {
                        write!(out, "{}", Visible(sentence.as_ref()))?
                    }
                    SentenceFormat::Lines => out.write_all(sentence.as_ref())?,
                }
                writeln!(out)?;
            }
            Ok(Status::Success)
        };
        if is_terminal {
            print_all()
        } else {
            terminal::with_progress("generating", print_all)
        }
    }
}
