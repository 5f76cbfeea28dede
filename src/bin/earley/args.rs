//! The command line.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::{Args, Parser, ValueEnum};
use earley::{GrammarBuilder, Limits, Lint};

const EXIT_STATUS: &str =
    "Exit status: 0 accepted, 1 rejected, 2 bad grammar or usage, 3 a limit was reached.";

/// Check, run and draw ABNF grammars. Wherever a grammar is wanted, a whole RFC will do, or a
/// Rust file that holds `grammar!`. No Rust is run: actions are ignored, and matchers match nothing.
#[derive(Parser)]
#[command(name = "earley", version, after_help = EXIT_STATUS)]
pub enum Command {
    /// Report what is wrong or ambiguous in a grammar, and its size. Without --rule, check every rule
    Check(Check),
    /// Parse a file or standard input
    #[command(after_help = EXIT_STATUS)]
    Parse(Parse),
    /// Print the ABNF in an RFC
    Extract(Extract),
    /// Print random sentences of a rule
    Generate(Generate),
    /// Print the compiled grammar as Graphviz DOT
    Graph(Graph),
    /// Print one HTML page of linked railroad diagrams. Without --rule, draw every rule
    Railroad(Railroad),
}

/// What every command that compiles a grammar takes.
#[derive(Args)]
#[command(next_help_heading = "Grammar")]
pub struct GrammarOptions {
    /// A grammar file; each adds to those before it, or replaces their rules
    #[arg(short, long = "grammar", value_name = "GRAMMAR", required = true)]
    pub grammars: Vec<PathBuf>,
    /// Of several `grammar!`s in a Rust file, the one with this number, module, function or rule
    #[arg(long, value_name = "NAME")]
    pub which: Option<String>,
    /// Set an option for the `cfg` attributes in a `grammar!`, such as `unix` or `feature=json`
    #[arg(long, value_name = "OPTION")]
    pub cfg: Vec<String>,
    /// The `grammar!` of a Rust file, once that has been read.
    #[arg(skip)]
    pub rust: Option<GrammarBuilder>,
    /// Make a file's rules available as NAME::rule, and to prose that cites it
    #[arg(long, value_name = "NAME=FILE", value_parser = import)]
    pub import: Vec<(String, PathBuf)>,
    /// Take the rules that the grammar lacks from the RFCs that it cites: files called rfcNNNN.txt
    #[arg(long, value_name = "DIR")]
    pub library: Option<PathBuf>,
    /// The rule to start at [default: the first]
    #[arg(short, long, visible_alias = "start", value_name = "R")]
    pub rule: Option<String>,
    /// Terminals are octets, not Unicode scalar values
    #[arg(long)]
    pub bytes: bool,
    /// Undefined names and prose values match nothing
    #[arg(long)]
    pub lenient: bool,
    /// Make no nodes for characters, escapes, punctuation or white space; --keep then adds nodes
    #[arg(long)]
    pub compact: bool,
    /// Make nodes only for these rules, those that can hold them, and the start rule
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub keep: Vec<String>,
    /// Make no node for these rules, or anything under them
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub hide: Vec<String>,
    /// Make these rules leaves
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub text: Vec<String>,
    /// Let this rule stand around and between the parts of other rules
    #[arg(long, value_name = "R")]
    pub skip: Option<String>,
    /// Read tokens, as a programming language does: the longest token and the longest phrase win
    #[arg(long)]
    pub language: bool,
    /// Make keywords of the strings that this rule matches (implies --language)
    #[arg(long, value_name = "R")]
    pub word: Option<String>,
    /// Let the word rule match these keywords too
    #[arg(
        long,
        value_name = "KEYWORDS",
        value_delimiter = ',',
        requires = "word"
    )]
    pub soft: Vec<String>,
    /// Make keywords ignore case unless they are marked %s (implies --language)
    #[arg(long)]
    pub any_case: bool,
    /// Supply NEWLINE, INDENT and DEDENT by Python's rules (implies --language)
    #[arg(long)]
    pub indent: bool,
    /// Skip nothing inside these rules, which keep their children
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub tight: Vec<String>,
    /// Skip inside these rules, even under a tight one
    #[arg(long, value_name = "RULES", value_delimiter = ',')]
    pub spaced: Vec<String>,
    /// Do not give these warnings
    #[arg(long, value_name = "LINTS", value_delimiter = ',', value_parser = lint())]
    pub allow: Vec<Lint>,
    /// Give these warnings, though the command would not
    #[arg(long, value_name = "LINTS", value_delimiter = ',', value_parser = lint())]
    pub warn: Vec<Lint>,
    /// Give these warnings as errors
    #[arg(long, value_name = "LINTS", value_delimiter = ',', value_parser = lint())]
    pub deny: Vec<Lint>,
}

/// The same for commands that have no input, and so take grammar files without `-g` too.
#[derive(Args)]
#[command(mut_arg("grammars", |arg| arg.required(false)))]
pub struct GrammarFiles {
    /// Grammar files; each adds to those before it, or replaces their rules
    // Order matters, and two lists would lose it.
    #[arg(
        value_name = "GRAMMAR",
        required_unless_present = "grammars",
        conflicts_with = "grammars"
    )]
    files: Vec<PathBuf>,
    #[command(flatten)]
    options: GrammarOptions,
}

impl GrammarFiles {
    pub fn options_mut(&mut self) -> &mut GrammarOptions {
        self.options.grammars.append(&mut self.files);
        &mut self.options
    }

    pub fn into_options(mut self) -> GrammarOptions {
        self.options_mut();
        self.options
    }
}

#[derive(Args)]
#[command(next_help_heading = "Limits (sizes may end in K, M or G)")]
pub struct LimitOptions {
    /// The longest input, in bytes
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_input: Option<usize>,
    /// How deeply rules may nest
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_nesting: Option<usize>,
    /// How many steps a parse may take
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_work: Option<usize>,
    /// How many bytes a parse may hold, beside the input and the cache
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,
    /// How many bytes the cache may hold
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_cache: Option<usize>,
    /// How many errors --recover repairs [default: 100]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_errors: Option<usize>,
}

impl LimitOptions {
    pub fn limits(&self) -> Limits {
        let set = |limits, value: Option<usize>, setter: fn(Limits, usize) -> Limits| {
            value.map_or(limits, |value| setter(limits, value))
        };
        let limits = set(Limits::new(), self.max_input, Limits::input);
        let limits = set(limits, self.max_nesting, Limits::nesting);
        let limits = set(limits, self.max_work, |limits, steps| {
            limits.work(steps as u64)
        });
        let limits = set(limits, self.max_memory, Limits::memory);
        let limits = set(limits, self.max_errors, Limits::errors);
        set(limits, self.max_cache, Limits::cache)
    }
}

#[derive(Args)]
pub struct Check {
    /// Also search random sentences for any two trees; the exit status is 1 if a search finds some
    #[arg(long)]
    pub ambiguity: bool,
    /// How many sentences that search makes for each start rule
    #[arg(
        long,
        value_name = "N",
        default_value_t = 10_000,
        requires = "ambiguity"
    )]
    pub attempts: usize,
    /// Let the exact search for ambiguity take N times the steps that a build gives it
    #[arg(long, value_name = "N", default_value_t = 8, value_parser = clap::value_parser!(u8).range(1..=100))]
    pub effort: u8,
    #[command(flatten)]
    pub grammar: GrammarFiles,
}

#[derive(Args)]
pub struct Parse {
    /// The file to parse [default: standard input]
    pub input: Option<PathBuf>,
    /// Take each line, without its LF or CRLF, as one input
    #[arg(long)]
    pub lines: bool,
    /// Print nothing; the exit status is the answer
    #[arg(long, group = "mode", conflicts_with = "format")]
    pub recognize: bool,
    /// Print the number of trees, or `infinite`
    #[arg(long, group = "mode", conflicts_with = "format")]
    pub count: bool,
    /// Print the forest of all trees, in the chosen format
    #[arg(long, group = "mode")]
    pub forest: bool,
    /// Print the innermost rules and spans that have two readings
    #[arg(long, group = "mode", conflicts_with = "format")]
    pub ambiguities: bool,
    /// Print the comments that --language skips, each with its span
    #[arg(long, group = "mode", conflicts_with = "format")]
    pub comments: bool,
    /// Print the Earley sets, position by position
    #[arg(long, group = "mode", conflicts_with = "format")]
    pub trace: bool,
    /// Print the tree only if it is the only one; otherwise reject the input
    #[arg(long, group = "mode")]
    pub strict: bool,
    /// Repair each error and go on: print the tree all the same, and every error
    #[arg(long, group = "mode")]
    pub recover: bool,
    /// Say on standard error which engine builds the tree, and where the fast one gives up
    #[arg(long)]
    pub stats: bool,
    /// How to print the tree or forest
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
    #[command(flatten)]
    pub grammar: GrammarOptions,
    #[command(flatten)]
    pub limits: LimitOptions,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Indented text
    #[default]
    #[value(alias = "text")]
    Tree,
    /// JSON on one line
    Json,
    /// Graphviz DOT
    Dot,
}

#[derive(Args)]
pub struct Extract {
    /// An RFC or Internet-Draft, as plain text
    #[arg(value_name = "RFC.txt")]
    pub file: PathBuf,
    /// Add the rules that it takes from other RFCs, which are files called rfcNNNN.txt in DIR
    #[arg(long, value_name = "DIR")]
    pub library: Option<PathBuf>,
}

#[derive(Args)]
pub struct Generate {
    /// How many sentences to print
    #[arg(short = 'n', long, default_value_t = 10)]
    pub count: usize,
    /// The same seed gives the same sentences
    #[arg(long, default_value_t = 0)]
    pub seed: u64,
    /// The most bytes that a sentence may have [default: 100 more than the shortest]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub max_length: Option<usize>,
    /// How to print them
    #[arg(long, value_enum, default_value_t)]
    pub format: SentenceFormat,
    #[command(flatten)]
    pub grammar: GrammarFiles,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, ValueEnum)]
pub enum SentenceFormat {
    /// Each as it is, with LF after it. They hold no line break unless the grammar demands one
    #[default]
    Lines,
    /// Each as a JSON string on a line. With --bytes, each character stands for one octet
    Json,
}

#[derive(Args)]
pub struct Graph {
    /// Draw the grammar flow graph, from which trees are chosen
    #[arg(long)]
    pub flow: bool,
    /// Draw the transducer, which decides what is accepted [default]
    #[arg(long, conflicts_with = "flow")]
    pub transducer: bool,
    #[command(flatten)]
    pub grammar: GrammarFiles,
}

#[derive(Args)]
pub struct Railroad {
    /// Print one SVG image in place of the page
    #[arg(long)]
    pub svg: bool,
    #[command(flatten)]
    pub grammar: GrammarFiles,
}

fn import(text: &str) -> Result<(String, PathBuf), &'static str> {
    let is_name = |name: &str| {
        name.starts_with(|c: char| c.is_ascii_alphabetic())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c))
    };
    match text.split_once('=') {
        Some((name, path)) if is_name(name) => Ok((name.into(), path.into())),
        _ => Err("expected a name and a file, as in `uri=rfc3986.txt`"),
    }
}

fn lint() -> impl TypedValueParser<Value = Lint> {
    PossibleValuesParser::new(Lint::ALL.iter().map(|lint| lint.name()))
        .try_map(|name| Lint::from_name(&name).ok_or("no such lint"))
}

fn size(text: &str) -> Result<usize, &'static str> {
    let digits = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[digits.len()..].to_ascii_uppercase().as_str() {
        "" => 0,
        "K" | "KB" | "KIB" => 10,
        "M" | "MB" | "MIB" => 20,
        "G" | "GB" | "GIB" => 30,
        _ => return Err("expected a whole number, which may end in K, M or G"),
    };
    let number: usize = digits
        .parse()
        .or(Err("expected a whole number, which may end in K, M or G"))?;
    number
        .checked_mul(1 << shift)
        .ok_or("the number is too large")
}
