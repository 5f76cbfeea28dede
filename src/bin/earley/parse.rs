//! `earley parse`.

use std::fs::File;
use std::io::{self, BufRead, BufReader, IsTerminal, Read, Write};

use earley::{Error, ErrorKind, Grammar, Hint, Limit, Stats};

use crate::args::{Format, Parse};
use crate::escape::{Json, Quoted, Visible};
use crate::load::{Input, Purpose, for_input, load};
use crate::{Failure, Out, Outcome, Status, print, terminal};

/// How many bytes are read past the limit on the input: enough for a line end or two characters.
const OVERREAD: u64 = 8;

pub fn run(args: &Parse, out: &mut Out) -> Outcome {
    for_input!(args.grammar, parse(args, out))
}

fn parse<I: Input + ?Sized>(args: &Parse, out: &mut Out) -> Outcome {
    let grammar = load::<I>(&args.grammar, Purpose::Run)?.with_limits(args.limits.limits());
    if args.comments && grammar.__parser().tables().lexer.is_none() {
        return Err(Failure::report(
            Status::Usage,
            "`--comments` needs `--language`",
        ));
    }
    let path = args.input.as_ref().filter(|path| path.as_os_str() != "-");
    let name = path.map_or("<stdin>".into(), |path| path.display().to_string());
    let reader: Box<dyn Read> = match path {
        Some(path) => {
            Box::new(File::open(path).map_err(|error| Failure::unreadable(&name, &error))?)
        }
        None => Box::new(io::stdin()),
    };
    let job = Job {
        grammar,
        args,
        name,
    };
    let is_interactive = io::stdout().is_terminal() && !args.recognize
        || path.is_none() && io::stdin().is_terminal();
    match (args.lines, is_interactive) {
        (false, _) => job.whole(reader, out),
        (true, true) => job.lines(reader, out),
        (true, false) => terminal::with_progress("parsing", || job.lines(reader, out)),
    }
}

struct Job<'a, I: ?Sized> {
    grammar: Grammar<I>,
    args: &'a Parse,
    /// What messages call the input.
    name: String,
}

/// Why one input has no answer.
enum Refusal {
    Parse(Error),
    /// It has these errors, and the tree of the repaired input is printed.
    Repaired(Vec<Error>),
    Output(io::Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Parse(error)
    }
}

impl From<io::Error> for Refusal {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

impl<I: Input + ?Sized> Job<'_, I> {
    /// The longest input. Little more than that is ever held.
    fn max_input(&self) -> u64 {
        self.args
            .limits
            .max_input
            .map_or(u64::MAX, |length| length as u64)
            .min(u32::MAX.into())
    }

    fn whole(&self, reader: impl Read, out: &mut Out) -> Outcome {
        let mut input = Vec::new();
        let read = reader
            .take(self.max_input() + OVERREAD)
            .read_to_end(&mut input);
        read.map_err(|error| Failure::unreadable(&self.name, &error))?;
        self.one(&input, None, out)
    }

    fn lines(&self, reader: impl Read, out: &mut Out) -> Outcome {
        let unreadable = |error| Failure::unreadable(&self.name, &error);
        let mut reader = BufReader::with_capacity(1 << 16, reader);
        let (mut worst, mut buffer) = (Status::Success, Vec::new());
        for number in 1.. {
            // Whoever feeds us may be waiting for the answers so far.
            if reader.buffer().is_empty() {
                out.flush().map_err(|error| Failure::Output(error, worst))?;
            }
            buffer.clear();
            let mut limited = reader.by_ref().take(self.max_input() + OVERREAD);
            if limited.read_until(b'\n', &mut buffer).map_err(unreadable)? == 0 {
                break;
            }
            if limited.limit() == 0 && !buffer.ends_with(b"\n") {
                reader.skip_until(b'\n').map_err(unreadable)?;
            }
            let line = buffer.strip_suffix(b"\r\n").or(buffer.strip_suffix(b"\n"));
            let outcome = self.one(line.unwrap_or(&buffer), Some(number), out);
            worst = worst.max(outcome.map_err(|failure| failure.after(worst))?);
        }
        Ok(worst)
    }

    /// Answers for one input, which is the whole or the line with this number.
    fn one(&self, input: &[u8], line: Option<usize>, out: &mut Out) -> Outcome {
        if self.args.stats
            && let Ok(text) = I::from_bytes(input)
        {
            out.flush()?;
            self.show_stats(&self.working(|| self.grammar.stats(text)), input, line);
        }
        let error = match self.answer(input, out) {
            Ok(()) => return Ok(Status::Success),
            Err(Refusal::Output(error)) => return Err(error.into()),
            Err(Refusal::Parse(error)) => error,
            Err(Refusal::Repaired(errors)) => return self.explain_all(&errors, input, line, out),
        };
        let status = match error.kind() {
            ErrorKind::Limit(_) => Status::Limit,
            _ => Status::Rejected,
        };
        if line.is_some() && self.args.format == Format::Json {
            let message = match error.hint() {
                Some(hint) => format!("{}; {}", error.message(), advice(hint)),
                None => error.message().to_string(),
            };
            let offset = error.offset();
            writeln!(out, r#"{{"error":{},"offset":{offset}}}"#, Json(&message))
        } else {
            let written = match (self.args.count, status) {
                (true, Status::Rejected) => writeln!(out, "0"),
                (true, _) if line.is_some() => writeln!(out, "unknown"),
                _ => Ok(()),
            };
            let flushed = written.and_then(|()| out.flush());
            self.explain(&error, input, line.unwrap_or(1));
            flushed
        }
        .map_err(|error| Failure::Output(error, status))?;
        Ok(status)
    }

    fn explain_all(
        &self,
        errors: &[Error],
        input: &[u8],
        line: Option<usize>,
        out: &mut Out,
    ) -> Outcome {
        // Too many errors is still a verdict on the input, which the other limits are not.
        let is_limit = |error: &Error| matches!(error.kind(), ErrorKind::Limit(limit) if limit != Limit::Errors);
        let status = if errors.iter().any(is_limit) {
            Status::Limit
        } else {
            Status::Rejected
        };
        let flushed = out.flush();
        errors
            .iter()
            .for_each(|error| self.explain(error, input, line.unwrap_or(1)));
        flushed.map_err(|error| Failure::Output(error, status))?;
        Ok(status)
    }

    /// Names the place as a message does: where the cached engine gave up, or else the input.
    fn show_stats(&self, stats: &Stats, input: &[u8], line: Option<usize>) {
        let place = match (stats.gave_up_at(), line) {
            (Some(offset), _) => {
                let mut lines = input[..offset].rsplit(|&byte| byte == b'\n');
                let last = String::from_utf8_lossy(lines.next().unwrap_or_default());
                format!(
                    ":{}:{}",
                    line.unwrap_or(1) + lines.count(),
                    last.chars().count() + 1
                )
            }
            (None, Some(line)) => format!(":{line}"),
            (None, None) => String::new(),
        };
        let advice = if stats.cache_overflowed() {
            ", so raise `--max-cache`"
        } else {
            ""
        };
        let name = Visible(self.name.as_bytes());
        terminal::show(&format!("stats: {name}{place}: {stats}{advice}"));
    }

    fn explain(&self, error: &Error, input: &[u8], first_line: usize) {
        let name = Visible(self.name.as_bytes()).to_string();
        let rendered = error
            .render(input)
            .file(&name)
            .first_line(first_line)
            .colored(terminal::has_color());
        let prose = self.grammar.__resolution().prose.iter();
        let doubts = prose
            .filter(|_| !matches!(error.kind(), ErrorKind::Limit(_)))
            .filter_map(|note| {
                let text = format!("{}; {}", note.message, note.doubt.as_ref()?);
                Some(Visible(text.as_bytes()).to_string())
            });
        let help: Vec<_> = error.hint().map(advice).into_iter().chain(doubts).collect();
        let rendered = help.iter().fold(rendered, |text, help| text.help(help));
        terminal::show(&rendered.to_string());
    }

    fn answer(&self, mut input: &[u8], out: &mut Out) -> Result<(), Refusal> {
        // Reading stops just past the limit, perhaps inside a character, which is no fault.
        if input.len() as u64 > self.max_input()
            && let Err(error) = str::from_utf8(input)
            && error.error_len().is_none()
            && error.valid_up_to() as u64 > self.max_input()
        {
            input = &input[..error.valid_up_to()];
        }
        let input = I::from_bytes(input)?;
        let (args, grammar) = (self.args, &self.grammar);
        if args.recognize {
            self.working(|| grammar.recognize(input))?;
        } else if args.count {
            let count = self.working(|| grammar.forest(input)?.count())?;
            writeln!(out, "{count}")?;
        } else if args.forest {
            print::forest(&self.working(|| grammar.forest(input))?, args.format, out)?;
        } else if args.ambiguities {
            print::ambiguities(&self.working(|| grammar.forest(input))?, out)?;
        } else if args.comments {
            for comment in self.working(|| grammar.comments(input))? {
                let range = comment.range();
                writeln!(out, "{range:?} {}", Quoted(&input.as_ref()[range.clone()]))?;
            }
        } else if args.recover {
            let (tree, mut errors) = self.working(|| grammar.recover_tree(input)).into_parts();
            match tree {
                Some(tree) => print::tree(&tree, args.format, out)?,
                None if errors.len() == 1 => return Err(errors.remove(0).into()),
                None => {}
            }
            if !errors.is_empty() {
                return Err(Refusal::Repaired(errors));
            }
        } else if args.trace {
            for start in grammar.starts() {
                writeln!(out, "{}", start.__trace(input))?;
            }
            grammar.recognize(input)?;
        } else {
            let parse = if args.strict {
                Grammar::tree_strict
            } else {
                Grammar::tree
            };
            print::tree(&self.working(|| parse(grammar, input))?, args.format, out)?;
        }
        Ok(())
    }

    fn working<T>(&self, work: impl FnOnce() -> T) -> T {
        if self.args.lines {
            work()
        } else {
            terminal::with_progress("parsing", work)
        }
    }
}

/// A hint, in terms of the command line.
fn advice(hint: Hint) -> String {
    match hint {
        Hint::NotUtf8 => {
            "the input is not UTF-8: convert it, or parse octets with `--bytes`".into()
        }
        Hint::WantsOctets => {
            "the grammar spells out the octets of UTF-8: parse with `--bytes`".into()
        }
        Hint::Raise(Limit::Input) => "raise `--max-input`".into(),
        Hint::Raise(Limit::Nesting) => "raise `--max-nesting`".into(),
        Hint::Raise(Limit::Errors) => "raise `--max-errors`".into(),
        Hint::Raise(Limit::Work) => "raise `--max-work`".into(),
        Hint::Raise(Limit::Memory) => "raise `--max-memory`".into(),
        _ => hint.to_string(),
    }
}
