//! The reference's grammars in the engine's terms, and the engine's trees in the reference's.

use earley_compiler::ast::{self, Case, ExprKind, Location};
use earley_compiler::backend;
use earley_compiler::resolved::{self, Resolved, ResolvedRule};
use earley_core::derivation::{self, RawNode};
use earley_core::matcher::{self, Scan};
use earley_core::parser::RawParser;
use earley_reference::{
    Answer, Derivation, Expr, Grammar, Matcher, Node, Spacing, Tree, Visibility,
};
use earley_tables::{KindId, MatcherId, Unit};

/// The grammar as the front end would hand it on. Rule `i` is kind `i`.
pub fn resolved(grammar: &Grammar, starts: &[usize]) -> Resolved {
    let rules = grammar.rules.iter().enumerate();
    let rules = rules.map(|(index, rule)| ResolvedRule {
        name: format!("r{index}"),
        location: Location::default(),
        body: expr(&rule.body),
        visibility: match rule.visibility {
            Visibility::Node => resolved::Visibility::Node,
            Visibility::Text => resolved::Visibility::Text,
            Visibility::Hidden => resolved::Visibility::Hidden,
            Visibility::Dropped => resolved::Visibility::Dropped,
        },
        spacing: match rule.spacing {
            Spacing::Inherited => resolved::Spacing::Inherited,
            Spacing::Tight => resolved::Spacing::Tight,
            Spacing::Spaced => resolved::Spacing::Spaced,
        },
        label: None,
        stands_for: None,
    });
    Resolved {
        language: None,
        unit: if grammar.bytes {
            Unit::Octet
        } else {
            Unit::Scalar
        },
        rules: rules.collect(),
        starts: starts.iter().copied().map(KindId::new).collect(),
        skip: grammar.skip.map(KindId::new),
    }
}

fn expr(source: &Expr) -> ast::Expr<KindId> {
    let boxed = |inner: &Expr| Box::new(expr(inner));
    let literal = |text: &String, case| ExprKind::Literal {
        text: text.clone(),
        case,
    };
    let kind = match source {
        Expr::Alt(parts) => ExprKind::Alt(parts.iter().map(expr).collect()),
        Expr::Seq(parts) => ExprKind::Seq(parts.iter().map(expr).collect()),
        Expr::Repeat(min, max, body) => ExprKind::Repeat {
            min: *min,
            max: *max,
            body: boxed(body),
        },
        Expr::List(min, max, element) => return expr(&Expr::spelled_list(*min, *max, element)),
        Expr::AnyCase(text) => literal(text, Case::Insensitive),
        Expr::Exact(text) => literal(text, Case::Sensitive),
        Expr::Range(low, high) => ExprKind::Range(*low, *high),
        Expr::Token(code) => ExprKind::Token {
            code: *code,
            name: format!("token {code}"),
        },
        Expr::Rule(rule) => ExprKind::Rule(KindId::new(*rule)),
        Expr::Except(kept, excluded) => ExprKind::Except(boxed(kept), boxed(excluded)),
        Expr::NotBefore(low, high) => ExprKind::NotBefore(boxed(&Expr::Range(*low, *high))),
        Expr::Matcher(matcher) => ExprKind::Matcher {
            id: MatcherId::new(*matcher as usize),
            name: format!("{matcher:?}"),
        },
        Expr::Tag(value, body) => ExprKind::Tag(*value, boxed(body)),
        Expr::Capture(body) => ExprKind::Capture(boxed(body)),
    };
    ast::Expr::new(kind, Location::default())
}

/// The functions behind [`Matcher::ALL`], by [`MatcherId`].
pub const MATCHERS: [matcher::Matcher; 3] = [scan::<0>, scan::<1>, scan::<2>];

fn scan<const INDEX: usize>(rest: &[u8]) -> Scan {
    match Matcher::ALL[INDEX].scan(rest) {
        Answer::Match(length) => Scan::Match(length),
        Answer::NoMatch => Scan::NoMatch,
        Answer::Incomplete => Scan::Incomplete,
    }
}

/// Compiles the grammar, or says why the compiler refused.
pub fn parser(grammar: &Resolved) -> Result<RawParser, String> {
    let tables = backend::build(grammar).map_err(|errors| errors[0].message.clone())?;
    Ok(RawParser::new(tables, MATCHERS.into()))
}

/// The tree that the engine's nodes spell.
pub fn tree(nodes: &[RawNode]) -> Tree {
    let node = |raw: &RawNode| Node {
        rule: raw.kind.index(),
        start: raw.start as usize,
        end: raw.end as usize,
        descendants: raw.descendants as usize,
    };
    Tree(nodes.iter().map(node).collect())
}

/// The engine's tree and tape.
pub fn derivation(found: derivation::Derivation) -> Derivation {
    Derivation {
        tree: tree(&found.nodes),
        tape: found.tape,
    }
}
