//! Diagnostics as text, with the source line underlined.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::ast::Location;
use super::diagnostic::{Diagnostic, Severity};
use super::sources::Sources;

/// How many bytes of a line, from the start of the underline on, may be shown.
const SHOWN: usize = 400;

impl Sources {
    /// Shows a diagnostic as a compiler would, without a final line end.
    pub fn render(&self, diagnostic: &Diagnostic, color: bool) -> String {
        let title = match diagnostic.severity {
            Severity::Error => Level::ERROR.primary_title(masked(&diagnostic.message)),
            Severity::Warning(lint) => Level::WARNING
                .primary_title(masked(&diagnostic.message))
                .id(lint.name()),
        };
        let renderer = if color {
            Renderer::styled()
        } else {
            Renderer::plain()
        };
        renderer.render(&[self.report(Group::with_title(title), diagnostic)])
    }

    /// The same without the leading `error:`, which rustc adds to what a macro reports.
    pub fn render_untitled(&self, diagnostic: &Diagnostic) -> String {
        let title = Level::ERROR
            .no_name()
            .primary_title(masked(&diagnostic.message));
        Renderer::plain().render(&[self.report(Group::with_title(title), diagnostic)])
    }

    fn report<'a>(&'a self, group: Group<'a>, diagnostic: &'a Diagnostic) -> Group<'a> {
        let related = (diagnostic.related.iter())
            .filter_map(|(location, note)| self.snippet(*location, Some(note)));
        let notes = diagnostic.notes.iter().map(|note| {
            let lines: Vec<_> = note.split('\n').map(escaped).collect();
            Level::NOTE.message(lines.join("\n"))
        });
        group
            .elements(self.snippet(diagnostic.location, None))
            .elements(related)
            .elements(notes)
            .element(Level::HELP.message(escaped(&diagnostic.help)))
    }

    /// The first line of `location`, underlined.
    fn snippet<'a>(
        &'a self,
        location: Location,
        note: Option<&'a str>,
    ) -> Option<Snippet<'a, Annotation<'a>>> {
        let (source, location) = self.in_text(location)?;
        let index = source.line_of(location.start);
        let (offset, text) = source.line(index);
        let span =
            (location.start - offset) as usize..text.len().min((location.end - offset) as usize);
        // The renderer clips long lines too, but only after it has measured all of them.
        let cut = (span.start + SHOWN..text.len()).find(|&at| text.is_char_boundary(at));
        let text = &text[..cut.unwrap_or(text.len())];
        let span = span.start..span.end.min(text.len());
        let annotation = match note {
            Some(note) => AnnotationKind::Context.span(span).label(escaped(note)),
            None => AnnotationKind::Primary.span(span),
        };
        Some(
            Snippet::source(masked(text))
                .path(escaped(&source.name))
                .line_start(source.line_number(index))
                .annotation(annotation),
        )
    }
}

/// For help, labels and paths, which the renderer prints as they are given.
fn escaped(text: &str) -> String {
    let escape = |c: char| match c.is_control() {
        true => c.escape_default().to_string(),
        false => c.into(),
    };
    text.chars().map(escape).collect()
}

/// For titles and source lines, where the renderer replaces only the ASCII controls. The stand-in
/// has as many bytes as the others, so spans stay right.
fn masked(text: &str) -> String {
    text.replace(|c| matches!(c, '\u{80}'..='\u{9F}'), "¿")
}
