//! Rules and alternatives as text, for the documentation of types and the names of templates.

use crate::ast::{Case, Expr, ExprKind};
use crate::definition::{Definition, Effect};

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
enum Binding {
    Choice,
    Sequence,
    Exclusion,
    Repetition,
    Element,
}

/// The definition without its labels, attributes and actions. Of an annotation nothing is left.
pub fn abnf(definition: &Definition) -> String {
    let sign = match definition.effect {
        Effect::Define => "=",
        Effect::Extend => "=/",
        Effect::Annotate => return String::new(),
    };
    let mut name = definition.name.to_string();
    if !definition.parameters.is_empty() {
        name += &format!("<{}>", definition.parameters.join(", "));
    }
    let names = &ToString::to_string;
    let mut body = print(&definition.body, Binding::Choice, names);
    if let (ExprKind::Alt(parts), 60..) = (&definition.body.kind, body.len()) {
        let indent = name.chars().count() + sign.len();
        body = join(
            parts,
            Binding::Sequence,
            &format!("\n{:indent$}/ ", ""),
            names,
        );
    }
    format!("{name} {sign} {body}")
}

/// Says what a rule is called.
type Names<'n, R> = &'n dyn Fn(&R) -> String;

/// One alternative, without its labels.
pub fn alternative<R>(expr: &Expr<R>, names: Names<'_, R>) -> String {
    print(expr, Binding::Choice, names)
}

fn print<R>(expr: &Expr<R>, needed: Binding, names: Names<'_, R>) -> String {
    use ExprKind::*;
    let element = |body| print(body, Binding::Element, names);
    let (text, binding) = match &expr.kind {
        Alt(parts) if parts.is_empty() => return "<nothing>".into(),
        Alt(parts) => (
            join(parts, Binding::Sequence, " / ", names),
            Binding::Choice,
        ),
        Seq(parts) if parts.is_empty() => ("\"\"".into(), Binding::Element),
        Seq(parts) => (
            join(parts, Binding::Exclusion, " ", names),
            Binding::Sequence,
        ),
        Repeat {
            min: 0,
            max: Some(1),
            body,
        } => (
            format!("[{}]", print(body, Binding::Choice, names)),
            Binding::Element,
        ),
        Repeat {
            min: 1,
            max: Some(1),
            body,
        } => return print(body, needed, names),
        Repeat { min, max, body } if Some(*min) == *max => {
            (format!("{min}{}", element(body)), Binding::Repetition)
        }
        Repeat { min, max, body } => (
            counts(*min, '*', *max) + &element(body),
            Binding::Repetition,
        ),
        List { min, max, body } => (
            counts(*min, '#', *max) + &element(body),
            Binding::Repetition,
        ),
        Except(kept, excluded) => {
            let [kept, excluded] =
                [kept, excluded].map(|side| print(side, Binding::Repetition, names));
            (format!("{kept} except {excluded}"), Binding::Exclusion)
        }
        NotBefore(class) => (format!("!{}", element(class)), Binding::Repetition),
        Operator(_, body) | Note(_, body) | Tag(_, body) | Capture(body) => {
            return print(body, needed, names);
        }
        Literal {
            text,
            case: Case::Insensitive | Case::Unmarked,
        } => return format!("{text:?}"),
        Literal {
            text,
            case: Case::Sensitive,
        } => return format!("%s{text:?}"),
        Series(values) => {
            let values: Vec<_> = values.iter().map(|value| format!("{value:02X}")).collect();
            return format!("%x{}", values.join("."));
        }
        Range(first, last) => return format!("%x{first:02X}-{last:02X}"),
        Prose(text) => return format!("<{text}>"),
        Rule(rule) => return names(rule),
        Apply(rule, arguments) => {
            let arguments = join(arguments, Binding::Choice, ", ", names);
            return format!("{}<{arguments}>", names(rule));
        }
        Matcher { name, .. } => return format!("@{name}"),
        Token { name, .. } => return name.clone(),
    };
    if binding < needed {
        format!("({text})")
    } else {
        text
    }
}

fn join<R>(parts: &[Expr<R>], needed: Binding, separator: &str, names: Names<'_, R>) -> String {
    let parts: Vec<_> = parts
        .iter()
        .map(|part| print(part, needed, names))
        .collect();
    parts.join(separator)
}

fn counts(min: u32, sign: char, max: Option<u32>) -> String {
    let text = |count: Option<u32>| count.map_or_else(String::new, |count| count.to_string());
    format!(
        "{}{sign}{}",
        text(Some(min).filter(|&min| min > 0)),
        text(max)
    )
}
