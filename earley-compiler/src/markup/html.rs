//! HTML and xml2rfc. One reader serves both, since their elements for code and headings differ only
//! in name.

use std::collections::HashMap;

use super::citations::Bibliography;
use super::document::{Document, Piece, Role};
use super::entities::Entities;
use super::label::Label;
use super::row::Row;
use super::tags::{Kind, Token, tokens};

const BLOCKS: &[&str] = &["pre", "sourcecode", "artwork", "xmp"];
const HEADINGS: &[&str] = &["h1", "h2", "h3", "h4", "h5", "h6"];
/// Elements whose content a reader does not see, or sees struck out.
const UNSEEN: &[&str] = &[
    "script", "style", "svg", "template", "title", "cref", "del", "s",
];
/// Elements that do not end a paragraph.
const INLINE: &[&str] = &[
    "a", "abbr", "b", "bcp14", "cite", "code", "dfn", "em", "eref", "i", "iref", "ref", "relref",
    "span", "spanx", "strong", "sub", "sup", "tt", "var", "xref",
];

/// Whether an element for code opens in a line.
pub(super) fn has_block(line: &str) -> bool {
    (tokens(line, 1).iter()).any(|token| token.kind == Kind::Open && token.is_any(BLOCKS))
}

/// Whether an element for code closes in a line.
pub(super) fn ends_block(line: &str) -> bool {
    let mut tags = line
        .split("</")
        .skip(1)
        .filter_map(|rest| rest.split_once('>'));
    tags.any(|(name, _)| BLOCKS.iter().any(|block| block.eq_ignore_ascii_case(name)))
}

/// Reads a text whose first line has the number `line`.
pub(super) fn read(text: &str, line: usize, document: &mut Document) {
    let mut reader = Reader {
        document,
        entities: Entities::default(),
        bibliography: Bibliography::default(),
        paragraph: Text::default(),
        sections: 0,
        wrapper: Label::None,
        last_tag: None,
    };
    let tokens = tokens(text, line);
    let mut at = 0;
    while let Some(token) = tokens.get(at) {
        at += 1 + reader.token(token, &tokens[at + 1..]);
    }
    reader.end_paragraph();
}

struct Reader<'d, 'a> {
    document: &'d mut Document,
    entities: Entities,
    bibliography: Bibliography,
    paragraph: Text,
    /// How many sections are open.
    sections: usize,
    /// The label on the elements that have just opened, as in `<div class="lang-abnf"><pre>`.
    wrapper: Label,
    last_tag: Option<Token<'a>>,
}

impl<'a> Reader<'_, 'a> {
    /// Reads a token, and returns how many of those after it were read with it.
    fn token(&mut self, token: &Token<'a>, after: &[Token<'a>]) -> usize {
        self.document
            .references
            .extend(self.bibliography.entry(token));
        match token.kind {
            Kind::Declaration => self.entities.declare(token.text),
            Kind::Comment => {}
            Kind::Text | Kind::Literal => {
                if !token.text.trim_ascii().is_empty() {
                    self.wrapper = Label::None;
                }
                self.paragraph.add(token, &self.entities);
            }
            Kind::Open | Kind::Empty | Kind::Close => {
                let used = self.tag(token, after);
                self.last_tag = Some(*token);
                return used;
            }
        }
        0
    }

    fn tag(&mut self, tag: &Token<'a>, after: &[Token<'a>]) -> usize {
        let wrapper = core::mem::take(&mut self.wrapper);
        if tag.is_any(INLINE) {
            self.paragraph.add(tag, &self.entities);
            return 0;
        }
        self.end_paragraph();
        let is_section = |tag: &Token<'_>| tag.is_any(&["section", "appendix"]);
        if tag.kind == Kind::Close {
            self.sections = self.sections.saturating_sub(usize::from(is_section(tag)));
            return 0;
        }
        let names_section = tag.is("name")
            && (self.last_tag).is_some_and(|last| last.kind == Kind::Open && is_section(&last));
        let level = HEADINGS.iter().position(|name| tag.is(name));
        if tag.is_any(BLOCKS) {
            let content = content(tag, after);
            self.block(tag, wrapper, content);
            return content.len();
        } else if let Some(level) = level.or(names_section.then_some(self.sections)) {
            // A heading that is never closed must not take a block with it.
            let content = after
                .iter()
                .take_while(|token| token.name.is_empty() || token.is_any(INLINE));
            let mut title = Text::default();
            let used = content
                .map(|token| title.add(token, &self.entities))
                .count();
            let words = title
                .rows
                .iter()
                .flat_map(|row| row.text.split_ascii_whitespace());
            self.document
                .heading(level, Row::new(tag.line, Vec::from_iter(words).join(" ")));
            return used;
        } else if tag.is_any(UNSEEN) {
            return content(tag, after).len();
        } else if tag.is("back") {
            self.document.pieces.push(Piece::Appendices);
        } else if is_section(tag) && tag.kind == Kind::Open {
            self.sections += 1;
            if let Some(title) = tag.attribute("title") {
                let title = Row::new(tag.line, title.replace('\n', " "));
                self.document.heading(self.sections, title);
            }
        } else if tag.is_any(&["div", "figure"]) && tag.kind == Kind::Open {
            self.wrapper = wrapper.or(label(tag));
        }
        0
    }

    fn end_paragraph(&mut self) {
        for row in core::mem::take(&mut self.paragraph).rows {
            if !row.is_blank() {
                self.document.line(Role::Prose, row);
            }
        }
        self.document.end_run();
    }

    fn block(&mut self, tag: &Token<'_>, wrapper: Label, content: &[Token<'_>]) {
        let code = content.iter().find(|token| token.is("code"));
        let label = label(tag)
            .or(code.map(label).unwrap_or_default())
            .or(wrapper);
        let mut text = Text::default();
        let closings = closings(content);
        let mut at = 0;
        while let Some(token) = content.get(at) {
            let is_line_number = token
                .attribute("class")
                .is_some_and(|class| class.contains("lineno"));
            match (token.kind, closings[at]) {
                _ if token.is("br") => text.break_line(token.line),
                (Kind::Close, _) if token.is("div") => text.end_line(token.line),
                (Kind::Open, Some(end)) if token.is_any(UNSEEN) || is_line_number => at = end,
                // Authors forget to escape prose such as `<any character>`, which is then no tag.
                (Kind::Open, None) if !token.is("wbr") => {
                    text.add(
                        &Token {
                            kind: Kind::Text,
                            ..*token
                        },
                        &self.entities,
                    );
                }
                _ => text.add(token, &self.entities),
            }
            at += 1;
        }
        let file = tag.attribute("src").or(tag.attribute("data-include"));
        if let Some(file) = file.filter(|_| text.rows.iter().all(Row::is_blank)) {
            self.document
                .included_file(&label, Row::new(tag.line, file.replace('\n', " ")));
        }
        for entity in text.unknown.into_iter().filter(|_| label == Label::Abnf) {
            self.document.line(Role::Missing, entity);
        }
        self.document.block(label, text.rows);
    }
}

/// The tokens between a tag and the one that closes it.
fn content<'t, 'a>(tag: &Token<'_>, after: &'t [Token<'a>]) -> &'t [Token<'a>] {
    let is_inside = |token: &&Token<'_>| token.kind != Kind::Close || !token.is(tag.name);
    match tag.kind {
        Kind::Open => &after[..after.iter().take_while(is_inside).count()],
        _ => &[],
    }
}

/// For each token that opens an element, the index of the one that closes it.
fn closings(tokens: &[Token<'_>]) -> Vec<Option<usize>> {
    let mut closings = vec![None; tokens.len()];
    let mut open: HashMap<_, Vec<_>> = HashMap::new();
    for (at, token) in tokens
        .iter()
        .enumerate()
        .filter(|pair| !pair.1.name.is_empty())
    {
        let waiting = open.entry(token.name.to_ascii_lowercase()).or_default();
        if token.kind == Kind::Open {
            waiting.push(at);
        } else if token.kind == Kind::Close
            && let Some(opening) = waiting.pop()
        {
            closings[opening] = Some(at);
        }
    }
    closings
}

fn label(tag: &Token<'_>) -> Label {
    let values = |names: &'static [&str]| names.iter().filter_map(|name| tag.attribute(name));
    let named = values(&["type", "data-lang", "data-language", "highlight"]).map(Label::named);
    // `lang` may also name a human language, so it is read as warily as a class.
    let classes = values(&["class", "lang"]).map(Label::of_classes);
    named.chain(classes).fold(Label::None, Label::or)
}

/// The text of some tokens, in lines.
#[derive(Default)]
struct Text {
    rows: Vec<Row>,
    /// The entities that could not be decoded, but for those in ABNF's comments.
    unknown: Vec<Row>,
}

impl Text {
    fn add(&mut self, token: &Token<'_>, entities: &Entities) {
        if token.kind == Kind::Empty && token.is_any(&["xref", "relref"]) {
            let target = token.attribute("target").unwrap_or_default();
            self.push(token.line, &format!("[{target}]"));
        } else if matches!(token.kind, Kind::Text | Kind::Literal) {
            for (line, number) in token.text.split('\n').zip(token.line..) {
                if number > token.line {
                    self.break_line(number);
                }
                if token.kind == Kind::Literal {
                    self.push(number, line);
                    continue;
                }
                let mut unknown = Vec::new();
                let decoded = entities.decode(line, |entity| unknown.push(entity.to_owned()));
                self.push(number, &decoded);
                if let Some(entity) = unknown.into_iter().next()
                    && !is_in_comment(&decoded, &entity)
                {
                    self.unknown.push(Row::new(number, entity));
                }
            }
        }
    }

    /// Adds text from one of the author's lines. An entity may have put line ends into it.
    fn push(&mut self, number: usize, text: &str) {
        for (index, part) in text.split('\n').enumerate() {
            if index > 0 || self.rows.is_empty() {
                self.break_line(number);
            }
            if let Some(row) = self.rows.last_mut() {
                if row.text.is_empty() {
                    row.number = number;
                }
                row.text += part;
            }
        }
    }

    fn break_line(&mut self, number: usize) {
        self.rows.push(Row::new(number, ""));
    }

    fn end_line(&mut self, number: usize) {
        if self.rows.last().is_some_and(|row| !row.text.is_empty()) {
            self.break_line(number);
        }
    }
}

/// Whether a `;` outside quotes stands before `entity` in a line.
fn is_in_comment(line: &str, entity: &str) -> bool {
    let before = line.split_once(entity).map_or("", |parts| parts.0);
    before
        .split('"')
        .step_by(2)
        .any(|unquoted| unquoted.contains(';'))
}
