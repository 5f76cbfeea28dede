//! `earley railroad`. Rules are drawn as they were written, with their lists and prose.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, Write};

use earley_compiler::ast::{Case, Expr, ExprKind};
use earley_compiler::{Name, Resolution, Sources, print};
use railroad::{
    Choice, Comment, Diagram, Empty, LabeledBox, Link, Node, NonTerminal, Optional, Repeat,
    Sequence, SimpleEnd, SimpleStart, Stack, Stylesheet, Terminal, VerticalGrid,
};

use crate::args::{GrammarOptions, Railroad};
use crate::escape::Html;
use crate::load::{Input, Purpose, for_input, load};
use crate::{Out, Outcome, Status};

/// A sequence wider than this many pixels goes on in the next row.
const ROW_WIDTH: i64 = 900;

const PAGE_STYLE: &str = "
body { font-family: sans-serif; margin: 2em; color: #222; background: white }
nav a, h2, section p a { font-family: monospace }
nav a { margin-right: 1em; white-space: nowrap; line-height: 1.6 }
section { border-top: 1px solid #ccc; margin-top: 1.5em; overflow-x: auto }
section:target h2 { background: #ffe9a8 }
pre { color: #555 }
";
const DIAGRAM_STYLE: &str = "
svg.railroad { background: white }
svg.railroad rect.railroad_canvas { fill: white }
svg.railroad path, svg.railroad rect { stroke-width: 1.5px }
svg.railroad .terminal rect { fill: #e4f4dc }
svg.railroad .nonterminal rect { fill: #f0f0f0 }
svg.railroad a .nonterminal rect { fill: #dde9fb }
";

type Part = Box<dyn Node>;

pub fn run(args: Railroad, out: &mut Out) -> Outcome {
    let options = args.grammar.into_options();
    for_input!(options, draw(&options, args.svg, out))
}

fn draw<I: Input + ?Sized>(options: &GrammarOptions, svg: bool, out: &mut Out) -> Outcome {
    let grammar = load::<I>(options, Purpose::Draw)?;
    let mut atlas = Atlas::new(grammar.__sources(), grammar.__resolution());
    if svg {
        atlas.write_image(out)?;
    } else {
        let files = options
            .grammars
            .iter()
            .filter_map(|path| Some(path.file_name()?.to_string_lossy()));
        atlas.write_page(&files.collect::<Vec<_>>().join(", "), out)?;
    }
    Ok(Status::Success)
}

/// The diagrams of a grammar. Rules are known by their index in the resolution.
struct Atlas<'a> {
    sources: &'a Sources,
    resolution: &'a Resolution,
    /// The rules that are not implied, by their name in lower case.
    named: HashMap<String, Vec<usize>>,
    /// The rules that name each rule.
    users: Vec<BTreeSet<usize>>,
}

impl<'a> Atlas<'a> {
    fn new(sources: &'a Sources, resolution: &'a Resolution) -> Self {
        let users = vec![BTreeSet::new(); resolution.origins.len()];
        let mut atlas = Self {
            sources,
            resolution,
            named: HashMap::new(),
            users,
        };
        for rule in atlas.rules() {
            let name = resolution.grammar.rules[rule].name.to_ascii_lowercase();
            atlas.named.entry(name).or_default().push(rule);
        }
        atlas
    }

    fn rules(&self) -> impl Iterator<Item = usize> + use<'a> {
        let origins = &self.resolution.origins;
        (0..origins.len()).filter(|&rule| !origins[rule].definitions.is_empty())
    }

    fn title(&self, rule: usize) -> String {
        let namespace = self.resolution.origins[rule].namespace.clone();
        Name {
            namespace,
            rule: self.resolution.grammar.rules[rule].name.clone(),
        }
        .to_string()
    }

    fn write_page(&mut self, title: &str, out: &mut Out) -> io::Result<()> {
        let diagrams: Vec<_> = self
            .rules()
            .map(|rule| (rule, svg(self.rule(rule), false)))
            .collect();
        let link = |rule: usize| format!(r##"<a href="#{0}">{0}</a>"##, Html(&self.title(rule)));
        let styles = [
            Stylesheet::LightRendersafe.stylesheet(),
            DIAGRAM_STYLE,
            PAGE_STYLE,
        ]
        .concat();
        writeln!(
            out,
            "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">"
        )?;
        writeln!(
            out,
            "<title>{0}</title>\n<style>{styles}</style>\n</head>\n<body>\n<h1>{0}</h1>",
            Html(title)
        )?;
        writeln!(
            out,
            "<nav>\n{}\n</nav>",
            self.rules().map(link).collect::<Vec<_>>().join("\n")
        )?;
        for (rule, diagram) in diagrams {
            let definitions = self.resolution.origins[rule].definitions.iter();
            let abnf: Vec<_> = definitions
                .map(|&id| {
                    (self.sources.abnf(id))
                        .unwrap_or_else(|| print::abnf(self.sources.definition(id)))
                })
                .collect();
            writeln!(
                out,
                "<section id=\"{0}\">\n<h2>{0}</h2>\n{diagram}",
                Html(&self.title(rule))
            )?;
            writeln!(out, "<pre>{}</pre>", Html(&abnf.join("\n")))?;
            let users: Vec<_> = self.users[rule].iter().copied().map(link).collect();
            if !users.is_empty() {
                writeln!(out, "<p>Used by {}</p>", users.join(", "))?;
            }
            writeln!(out, "</section>")?;
        }
        writeln!(out, "</body>\n</html>")
    }

    fn write_image(&mut self, out: &mut Out) -> io::Result<()> {
        let mut rows: Vec<Part> = Vec::new();
        for rule in self.rules() {
            let mut title = Comment::new(self.title(rule));
            title.attr("id".into()).or_insert(self.title(rule));
            rows.extend([Box::new(title), self.rule(rule)]);
        }
        writeln!(out, "{}", svg(Box::new(VerticalGrid::new(rows)), true))
    }

    fn rule(&mut self, rule: usize) -> Part {
        let mut alternatives = Vec::new();
        for &id in &self.resolution.origins[rule].definitions {
            let body = &self.sources.definition(id).body;
            match &body.kind {
                ExprKind::Alt(parts) => {
                    alternatives.extend(parts.iter().map(|part| self.part(part, rule)))
                }
                _ => alternatives.push(self.part(body, rule)),
            }
        }
        let body = if alternatives.len() == 1 {
            alternatives.remove(0)
        } else {
            Box::new(Choice::new(alternatives))
        };
        Box::new(Sequence::<Part>::new(vec![
            Box::new(SimpleStart),
            body,
            Box::new(SimpleEnd),
        ]))
    }

    fn part(&mut self, expr: &Expr<Name>, owner: usize) -> Part {
        let terminal = |label: String| Box::new(Terminal::new(label));
        match &expr.kind {
            ExprKind::Alt(parts) => Box::new(Choice::new(
                parts.iter().map(|part| self.part(part, owner)).collect(),
            )),
            ExprKind::Repeat { max: Some(0), .. } => Box::new(Empty),
            ExprKind::Repeat { min, max, body } => {
                repetition(self.part(body, owner), *min, *max, "")
            }
            ExprKind::List { min, max, body } => {
                repetition(self.part(body, owner), *min, *max, "comma-separated")
            }
            ExprKind::Literal {
                text,
                case: Case::Insensitive | Case::Unmarked,
            } => terminal(format!("\"{}\"", printable(text))),
            ExprKind::Literal {
                text,
                case: Case::Sensitive,
            } => terminal(format!("%s\"{}\"", printable(text))),
            ExprKind::Series(values) => terminal(series(values)),
            ExprKind::Range(first, last) => terminal(format!("%x{first:02X}-{last:02X}")),
            ExprKind::Prose(text) => Box::new(NonTerminal::new(format!(
                "<{}>",
                text.replace(is_unfit_for_xml, " ")
            ))),
            ExprKind::Rule(name) => self.reference(name, owner),
            ExprKind::Token { name, .. } => terminal(printable(name)),
            ExprKind::Matcher { name, .. } => Box::new(NonTerminal::new(format!("@{name}"))),
            ExprKind::Except(kept, excluded) => {
                let word: Part = Box::new(Comment::new("except".into()));
                let excluded = Box::new(LabeledBox::new(self.part(excluded, owner), word));
                rows([self.part(kept, owner), excluded].into_iter())
            }
            ExprKind::NotBefore(class) => {
                let word: Part = Box::new(Comment::new("not before".into()));
                Box::new(LabeledBox::new(self.part(class, owner), word))
            }
            ExprKind::Apply(name, arguments) => {
                let arguments = arguments.iter().map(|part| self.part(part, owner));
                Box::new(LabeledBox::new(
                    rows(arguments),
                    self.reference(name, owner),
                ))
            }
            _ => rows(expr.children().map(|part| self.part(part, owner))),
        }
    }

    fn reference(&mut self, name: &Name, owner: usize) -> Part {
        let origins = &self.resolution.origins;
        let wanted = name
            .namespace
            .as_ref()
            .or(origins[owner].namespace.as_ref());
        let is_elsewhere = |&rule: &usize| {
            origins[rule]
                .namespace
                .as_ref()
                .map(|own| own.to_lowercase())
                != wanted.map(|own| own.to_lowercase())
        };
        let same_name = self
            .named
            .get(&name.rule.to_ascii_lowercase())
            .into_iter()
            .flatten();
        let node = NonTerminal::new(name.to_string());
        let Some(target) = same_name.copied().min_by_key(is_elsewhere) else {
            return Box::new(node);
        };
        self.users[target].insert(owner);
        Box::new(Link::new(node, format!("#{}", self.title(target))))
    }
}

/// A string of the token notation can hold what no image can.
fn printable(text: &str) -> String {
    let escape = |c: char| match is_unfit_for_xml(c) {
        true => c.escape_default().to_string(),
        false => c.into(),
    };
    text.chars().map(escape).collect()
}

fn is_unfit_for_xml(c: char) -> bool {
    c.is_control() || matches!(c, '\u{FFFE}' | '\u{FFFF}')
}

fn svg(root: Part, stands_alone: bool) -> String {
    let mut diagram = Diagram::new(root);
    if stands_alone {
        diagram.add_css(&[Stylesheet::LightRendersafe.stylesheet(), DIAGRAM_STYLE].concat());
    }
    // `width()` takes time exponential in the depth.
    let width = diagram.compute_geometry().width;
    diagram.attr("width".into()).or_insert(width.to_string());
    diagram.to_string()
}

/// A sequence, broken into rows where it would be too wide.
fn rows(parts: impl Iterator<Item = Part>) -> Part {
    let (mut rows, mut width) = (vec![Vec::new()], 0);
    for part in parts {
        let own = part.compute_geometry().width;
        match rows.last_mut() {
            Some(row) if row.is_empty() || width + own <= ROW_WIDTH => row.push(part),
            _ => {
                rows.push(vec![part]);
                width = 0;
            }
        }
        width += own;
    }
    let mut rows: Vec<_> = rows.into_iter().map(Sequence::new).collect();
    if rows.len() == 1 {
        Box::new(rows.remove(0))
    } else {
        Box::new(Stack::new(rows))
    }
}

fn repetition(body: Part, min: u32, max: Option<u32>, manner: &str) -> Part {
    let count = match (min, max) {
        (0 | 1, None) => String::new(),
        (_, None) => format!("{min} or more times"),
        (0, Some(max)) => format!("up to {max} times"),
        (_, Some(max)) if min == max => format!("{max} times"),
        (_, Some(max)) => format!("{min} to {max} times"),
    };
    let note = [manner, &count].join(" ").trim().to_owned();
    let once_or_more: Part = match max {
        Some(1) => body,
        _ if note.is_empty() => Box::new(Repeat::new(body, Empty)),
        _ => Box::new(Repeat::new(body, Comment::new(note))),
    };
    if min == 0 {
        Box::new(Optional::new(once_or_more))
    } else {
        once_or_more
    }
}

/// Values that spell printable text are shown as that text.
fn series(values: &[u32]) -> String {
    let printable =
        |&value: &u32| char::from_u32(value).filter(|&c| c.is_ascii_graphic() && c != '"');
    match values.iter().map(printable).collect::<Option<String>>() {
        Some(text) if text.contains(char::is_alphabetic) => format!("%s\"{text}\""),
        Some(text) => format!("\"{text}\""),
        None => format!(
            "%x{}",
            values
                .iter()
                .map(|value| format!("{value:02X}"))
                .collect::<Vec<_>>()
                .join(".")
        ),
    }
}
