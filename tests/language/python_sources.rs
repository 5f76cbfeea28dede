//! The Python grammar of the examples. Each verdict here is also that of `ast.parse` in 3.11.

use earley_core::parser::{Engines, RawParser};
use earley_tables::StartId;

use crate::python::{Compound, Contexts, Module, Statement};

#[test]
fn it_accepts_python() {
    for source in [
        "",
        "# only a comment",
        "match = case = _ = 1\nmatch (x)\nmatch[x]: int",
        "match (x):\n case [a, *_] | {'k': 1 + 2j, **r} if a: pass\n case P(1, y=_) as p: pass",
        "größe = 1if π else.5e-3j",
        "def f(a, /, b=1, *c: *T, d, e=2, **f,) -> int: yield from g(*a, b=1, *c, **d)",
        "async def f():\n\tasync with a as (b, c), d: await x ** -y\n",
        "try: pass\nexcept* E as e: del (a), b[1:2, ::3]\nelse: pass",
        "x = [\n  1,  # a\n      2,\n] + \\\n  [lambda *, k=1: (y := k) for a, *b in c if not d]",
        "from ... import (a as b,)\r\nfrom.a import *\r\n",
        "s = r'\\x' f'{a!r}' '''a''b\n''' \"\"\nb = Rb'\\''",
    ] {
        Module::parse(source).unwrap_or_else(|error| panic!("{source}\n{error}"));
    }
}

#[test]
fn it_rejects_what_is_nearly_python() {
    for source in [
        "f() = 1",
        "a, b += 1",
        "a == not b",
        "def f(a=1, b): pass",
        "def f(*): pass",
        "f(a=1, b)",
        "f(**a, *b)",
        "f(x for x in y, 1)",
        "x = 012",
        "x = 1__0",
        "x = 'a' b'b'",
        "x = b'é'",
        "x = '\\x4'",
        "x = '''a'",
        "class = 1",
        "try: pass\nelse: pass",
        "match x:\n case a as _: pass",
        "if a:\n    b\n  c",
    ] {
        assert!(Module::recognize(source).is_err(), "{source}");
    }
}

#[test]
fn brackets_after_with_hold_contexts_unless_more_follows() {
    let contexts = |source| match &Module::parse(source).unwrap().statements[0] {
        Statement::Compound(Compound::With { contexts, .. }) => match contexts {
            Contexts::BracketedContexts(bracketed) => bracketed.contexts.len(),
            Contexts::Bare { contexts, .. } => contexts.len(),
        },
        other => panic!("{other:?}"),
    };
    assert_eq!(contexts("with (a, b): pass"), 2);
    assert_eq!(contexts("with (a, b) as c: pass"), 1);
}

/// Each bracket could open a group, a tuple, a generator or a target. Were those followed apart,
/// every level would multiply the threads.
#[test]
fn nested_brackets_stay_on_the_cached_engine() {
    let engine = <Module as earley::__private::Start>::engine();
    let cached = RawParser::new(engine.tables().clone(), engine.matchers().into());
    let cached = cached.only(Engines::Cached);
    for (before, open, close) in [("n = ", "(", ")"), ("", "[", "]"), ("del ", "(", ")")] {
        let source = format!("{before}{}s{}", open.repeat(8), close.repeat(8));
        (cached.derive(StartId(0), source.as_bytes(), &Default::default())).unwrap();
    }
}
