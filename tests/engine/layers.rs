//! Imports between modules run one way, as `docs/architecture.md` says.
//!
//! The sources are read as text, which is enough for code that `rustfmt` has laid out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

/// The layers of the runtime, from the bottom up. A module that is not listed is held only to
/// having no cycles.
const LAYERS: &[&[&str]] = &[
    &[
        "limits",
        "matcher",
        "derivation",
        "tree",
        "error",
        "job",
        "resumable",
        "stepper",
        "tokens",
    ],
    &["explain"],
    &["cached", "direct", "general"],
    &["language"],
    &["forest"],
    &["parser"],
    &["recovery"],
    &["stream", "typed"],
];

/// A module's path within its crate.
type Module = Vec<String>;
type Sources = BTreeMap<Module, String>;

fn sources(directory: &str) -> Sources {
    let mut sources = Sources::new();
    let mut pending = vec![(
        Path::new(env!("CARGO_MANIFEST_DIR")).join(directory),
        Module::new(),
    )];
    while let Some((directory, module)) = pending.pop() {
        for entry in fs::read_dir(directory).unwrap() {
            let path = entry.unwrap().path();
            let name = path.file_stem().unwrap().to_str().unwrap();
            let mut inner = module.clone();
            inner.extend((!["mod", "lib", "main"].contains(&name)).then(|| name.into()));
            if path.is_dir() {
                pending.push((path, inner));
            } else if path.extension().is_some_and(|extension| extension == "rs") {
                sources.insert(inner, fs::read_to_string(path).unwrap());
            }
        }
    }
    sources
}

/// Every path in a line of code or a whole `use`. `a::{b, c::d}` gives `a::b` and `a::c::d`.
fn paths(code: &str) -> Vec<Vec<&str>> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let (mut found, mut groups, mut rest) = (Vec::new(), Vec::<Vec<&str>>::new(), code);
    while let Some(first) = rest.chars().next() {
        if !is_word(first) {
            groups.pop_if(|_| first == '}');
            rest = &rest[first.len_utf8()..];
            continue;
        }
        let end = rest.find(|c| !is_word(c) && c != ':').unwrap_or(rest.len());
        let (text, after) = rest.split_at(end);
        let mut path = groups.last().cloned().unwrap_or_default();
        path.extend(text.split("::").filter(|name| !name.is_empty()));
        if text.ends_with("::") && after.starts_with('{') {
            groups.push(path);
        } else if path.len() > 1 || text.ends_with("::") {
            found.push(path);
        }
        rest = after;
    }
    found
}

/// The modules of its own crate that a file names, outside its comments and unit tests.
fn imports(sources: &Sources, module: &Module) -> BTreeSet<Module> {
    // Each piece of code with the module that it is in, which may be an inline one.
    let mut pieces = vec![(module.clone(), String::new())];
    for line in sources[module].lines() {
        if let Some(name) = line
            .strip_suffix(" {")
            .and_then(|line| line.split_once("mod "))
            && (name.0.is_empty() || name.0.starts_with("pub"))
        {
            pieces.push(([&module[..], &[name.1.into()]].concat(), String::new()));
        } else if line == "}" {
            pieces.push((module.clone(), String::new()));
        } else if !line.trim_start().starts_with("//") {
            // A visibility names a module, but takes nothing from it.
            let code = line.replace("pub(in crate::", "pub(in ");
            pieces.last_mut().unwrap().1 += &(code + "\n");
        }
    }
    pieces.retain(|(inside, _)| inside.last().is_none_or(|name| name != "tests"));
    let mut imports = BTreeSet::new();
    for (inside, code) in &pieces {
        for path in paths(code) {
            let mut target = inside.clone();
            for name in path {
                match name {
                    "crate" => target.clear(),
                    "super" => drop(target.pop()),
                    "self" => {}
                    _ => target.push(name.into()),
                }
            }
            while !sources.contains_key(&target) {
                target.pop();
            }
            imports.extend((target != *module).then_some(target));
        }
    }
    imports
}

/// An import, as the names of the two modules.
type Edge = (String, String);

/// The cycles of imports. A directory counts as one module to those outside it.
///
/// In many directories `mod.rs` defines a type whose methods are spread over the files beside it.
/// Where `is_strict` says so, a file's imports from there count too, which forbids that.
fn cycles(sources: &Sources, is_strict: impl Fn(&Module) -> bool) -> Vec<String> {
    let mut edges = BTreeSet::new();
    for from in sources.keys() {
        let counts = |to: &Module| is_strict(from) || !from.starts_with(to);
        for to in imports(sources, from).into_iter().filter(counts) {
            let shared = from.iter().zip(&to).take_while(|(a, b)| a == b).count();
            let name = |module: &Module| match module.get(..=shared) {
                Some(sibling) => sibling.join("::"),
                None => format!("the root of `{}`", module.join("::")),
            };
            edges.insert((name(from), name(&to)));
        }
    }
    std::iter::from_fn(|| break_a_cycle(&mut edges)).collect()
}

/// Finds a cycle, and removes one of its edges.
fn break_a_cycle(edges: &mut BTreeSet<Edge>) -> Option<String> {
    // Peel off what imports nothing. Whatever is left leads into a cycle.
    loop {
        let importers: BTreeSet<_> = edges.iter().map(|edge| edge.0.clone()).collect();
        let before = edges.len();
        edges.retain(|edge| importers.contains(&edge.1));
        if edges.len() == before {
            break;
        }
    }
    let mut trail = vec![edges.first()?.0.clone()];
    loop {
        let edge = edges
            .iter()
            .find(|edge| Some(&edge.0) == trail.last())?
            .clone();
        if let Some(start) = trail.iter().position(|earlier| *earlier == edge.1) {
            edges.remove(&edge);
            return Some(format!("{} -> {}", trail[start..].join(" -> "), edge.1));
        }
        trail.push(edge.1);
    }
}

#[test]
fn no_crate_has_a_cycle_of_imports() {
    let mut found = Vec::new();
    for name in ["tables", "core", "compiler", "notation", "macros"] {
        let cycles = cycles(&sources(&format!("earley-{name}/src")), |_| name == "core");
        found.extend(cycles.iter().map(|cycle| format!("{name}: {cycle}")));
    }
    assert!(found.is_empty(), "{found:#?}");
}

#[test]
fn no_layer_of_the_runtime_reaches_up() {
    let sources = sources("earley-core/src");
    let layer = |module: &Module| {
        let name = module.first()?.as_str();
        LAYERS.iter().position(|layer| layer.contains(&name))
    };
    for &name in LAYERS.iter().copied().flatten() {
        assert!(
            sources.contains_key(&vec![name.to_owned()]),
            "there is no `{name}`"
        );
    }
    for from in sources.keys().filter(|module| layer(module).is_some()) {
        for to in imports(&sources, from) {
            assert!(layer(&to) <= layer(from), "{from:?} imports {to:?}");
        }
    }
    for (module, text) in &sources {
        let is_at_home = module.first().is_some_and(|name| name == "parser");
        assert!(
            is_at_home || !text.contains("impl RawParser"),
            "{module:?} extends the parser"
        );
    }
}

#[test]
fn cycles_are_found_however_they_are_written() {
    let cycle_with = |inner: &str| {
        let files = [
            ("", "mod a;\nmod b;"),
            ("a", "use crate::{b::Thing, Other};"),
            ("b", "pub use inner::Thing;"),
            ("b inner", inner),
        ];
        let module = |path: &str| path.split_whitespace().map(String::from).collect();
        cycles(
            &files.map(|(path, text)| (module(path), text.into())).into(),
            |_| true,
        )
        .pop()
    };
    for upwards in [
        "use crate::a::A;",
        "use crate::{\n    x::{Y, Z},\n    a,\n};",
        "fn f() {\n    super::super::a::f()\n}",
    ] {
        assert_eq!(cycle_with(upwards).as_deref(), Some("a -> b -> a"));
    }
    let with_parent = "b::inner -> the root of `b` -> b::inner";
    assert_eq!(cycle_with("use super::*;").as_deref(), Some(with_parent));
    assert_eq!(
        cycle_with("// crate::a\nmod x {\n    use super::Thing;\n}"),
        None
    );
}
