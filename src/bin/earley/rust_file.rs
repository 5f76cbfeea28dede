//! Reads a `grammar!` from a Rust file, with the macro's own reader.
//!
//! No Rust is compiled. So no action runs, and a matcher function matches nothing.

use std::fs;
use std::path::{Path, PathBuf};

use earley::{GrammarBuilder, Scan};
use earley_compiler::Name;
use earley_compiler::resolved::Resolved;
use earley_notation::load::{Loaded, load};
use earley_notation::syntax::Input;
use earley_notation::terminals::use_tokens;
use proc_macro2::{Delimiter, TokenStream, TokenTree};

use crate::args::GrammarOptions;
use crate::escape::Visible;
use crate::load::counted;
use crate::{Failure, Status, terminal};

/// How deeply brackets may nest in a file. Tokens are cloned and printed by recursion.
const DEEPEST: usize = 256;

/// One call of the macro.
struct Call {
    tokens: TokenStream,
    line: usize,
    /// The modules and functions around it.
    scopes: Vec<String>,
}

fn usage(message: &str) -> Failure {
    Failure::report(Status::Usage, message)
}

fn note(text: &str) {
    terminal::show(&format!("note: {}", Visible(text.as_bytes())));
}

/// If the grammar is a Rust file, reads it into the options. A command that `reads_text` cannot
/// take a grammar over a lexer's tokens.
pub fn read(options: &mut GrammarOptions, reads_text: bool) -> Result<(), Failure> {
    let is_rust = |path: &&PathBuf| path.extension().is_some_and(|extension| extension == "rs");
    let Some(path) = options.grammars.iter().find(is_rust) else {
        return match options.which.is_none() && options.cfg.is_empty() {
            true => Ok(()),
            false => Err(usage(
                "`--which` and `--cfg` need a `.rs` file that holds `grammar!`",
            )),
        };
    };
    let name = path.display().to_string();
    if options.grammars.len() > 1 {
        return Err(usage(&format!(
            "`{name}` must be the only grammar; name the others in it, with `#![include]`"
        )));
    }
    let text = fs::read_to_string(path).map_err(|error| Failure::unreadable(&name, &error))?;
    let text = text.trim_start_matches('\u{FEFF}').replace("\r\n", "\n");
    let file = text.parse::<TokenStream>().map_err(|error| {
        let line = error.span().start().line;
        usage(&format!(
            "{name}:{line}: this is not Rust: a bracket, quote or comment does not match"
        ))
    })?;
    let calls = calls(file)
        .ok_or_else(|| usage(&format!("`{name}` nests brackets more than {DEEPEST} deep")))?;
    let call = choose(&name, &calls, options)?;

    let (mut input, mut loaded) = read_call(call, &package_root(path), &options.cfg);
    let mut problems = std::mem::take(&mut input.diagnostics);
    problems.append(&mut loaded.failures);
    let mut compiler_options = earley_notation::options::options(&input, &mut problems);
    let spans = input.spans.iter().map(|span| span.byte_range());
    loaded.sources.set_rust_file(&name, text, spans.collect());
    for problem in &problems {
        terminal::show(&(loaded.sources.render(problem, terminal::has_color()) + "\n"));
    }
    match problems.iter().filter(|found| found.is_error()).count() {
        0 => {}
        errors => {
            return Err(usage(&format!(
                "the grammar has {}",
                counted(errors, "error")
            )));
        }
    }

    let has_lexer = input.settings.lexer.is_some();
    if has_lexer && reads_text {
        return Err(usage(
            "the grammar reads the tokens of a lexer written in Rust, so only `check`, `graph` and `railroad` take it",
        ));
    }
    if !input.matchers.is_empty() {
        let paths = input
            .matchers
            .iter()
            .map(|path| format!("`@{}`", compact(path)));
        let mut paths = Vec::from_iter(paths);
        paths.sort();
        paths.dedup();
        note(&format!(
            "no Rust is run here, so matcher functions match nothing: {}",
            paths.join(", ")
        ));
    }
    let never: fn(&[u8]) -> Scan = |_| Scan::NoMatch;
    let fit: fn(&mut Resolved) = |rules| use_tokens(rules, &mut Vec::new());
    options.bytes |= compiler_options.bytes;
    let matchers = vec![never; input.matchers.len()];
    if options.rule.is_some() {
        compiler_options.start.clear();
    }
    options.rust = Some(GrammarBuilder::__of_macro(
        loaded.sources,
        compiler_options,
        matchers,
        has_lexer.then_some(fit),
    ));
    Ok(())
}

/// The calls of `grammar!` in a file, in order, unless it nests too deeply.
fn calls(file: TokenStream) -> Option<Vec<Call>> {
    let mut calls = Vec::new();
    // For each open group: the rest of it, the item that it is the body of, and the latest item in it.
    let mut open = vec![(file.into_iter(), None::<String>, None)];
    let mut last = [None::<TokenTree>, None];
    while let Some((rest, _, item)) = open.last_mut() {
        let Some(tree) = rest.next() else {
            open.pop();
            last = [None, None];
            continue;
        };
        match (&last, &tree) {
            ([_, Some(TokenTree::Ident(keyword))], TokenTree::Ident(name))
                if keyword == "mod" || keyword == "fn" =>
            {
                *item = Some(name.to_string());
            }
            (_, TokenTree::Punct(punct)) if punct.as_char() == ';' => *item = None,
            (before, TokenTree::Group(group)) => {
                let scope = item.take_if(|_| group.delimiter() == Delimiter::Brace);
                if let [Some(TokenTree::Ident(name)), Some(TokenTree::Punct(bang))] = before
                    && name == "grammar"
                    && bang.as_char() == '!'
                {
                    calls.push(Call {
                        tokens: group.stream(),
                        line: name.span().start().line,
                        scopes: open.iter().filter_map(|group| group.1.clone()).collect(),
                    });
                }
                open.push((group.stream().into_iter(), scope, None));
                (open.len() <= DEEPEST).then_some(())?;
                last = [None, None];
                continue;
            }
            _ => {}
        }
        last = [last[1].take(), Some(tree)];
    }
    Some(calls)
}

/// The call that `--which` names or, without that, the only one, or the only one with the `--rule`.
fn choose<'c>(
    name: &str,
    calls: &'c [Call],
    options: &GrammarOptions,
) -> Result<&'c Call, Failure> {
    if calls.is_empty() {
        return Err(usage(&format!("`{name}` holds no `grammar!`")));
    }
    let rules = |call: &Call| {
        let definitions = Input::read(call.tokens.clone(), Vec::new()).definitions;
        Vec::from_iter(
            definitions
                .into_iter()
                .map(|definition| definition.name.rule),
        )
    };
    let defines = |call: &Call, wanted: &str| {
        let wanted = wanted.replace('_', "-");
        (rules(call).iter()).any(|rule| rule.replace('_', "-").eq_ignore_ascii_case(&wanted))
    };
    let matching = |is_meant: &dyn Fn(usize, &Call) -> bool| {
        Vec::from_iter(
            (1..)
                .zip(calls)
                .filter(|(number, call)| is_meant(*number, call)),
        )
    };
    let mut chosen = match (&options.which, &options.rule) {
        (Some(which), _) => {
            matching(&|number, call| which.parse() == Ok(number) || call.scopes.contains(which))
        }
        (None, Some(rule)) if calls.len() > 1 => matching(&|_, call| defines(call, rule)),
        (None, _) => matching(&|_, _| true),
    };
    if let Some(which) = options.which.as_ref().filter(|_| chosen.is_empty()) {
        chosen = matching(&|_, call| defines(call, which));
    }
    if let [(_, call)] = chosen[..] {
        return Ok(call);
    }
    terminal::error(&format!(
        "`{name}` holds {}; choose one with `--which` and its number, its module or one of its rules",
        counted(calls.len(), "grammar")
    ));
    for (number, call) in (1..).zip(calls) {
        let scope = call.scopes.last().map(|scope| format!(", in `{scope}`"));
        let first = rules(call)
            .first()
            .map(|rule| format!(", first rule `{rule}`"));
        let (scope, first) = (scope.unwrap_or_default(), first.unwrap_or_default());
        terminal::show(&format!("  {number}: line {}{scope}{first}", call.line));
    }
    Err(Failure::Reported(Status::Usage))
}

/// Reads a call again until its `cfg` predicates and its templates are known, as the macro does.
fn read_call(call: &Call, root: &Path, cfg: &[String]) -> (Input, Loaded) {
    let (mut tokens, mut templates) = (call.tokens.clone(), None::<Vec<Name>>);
    loop {
        let input = Input::read(tokens.clone(), templates.clone().unwrap_or_default());
        if let Some(predicate) = &input.open_condition {
            let holds = holds(predicate.clone(), cfg);
            if cfg.is_empty() {
                note(&format!(
                    "`cfg({predicate})` is taken to be {holds}; `--cfg` sets options"
                ));
            }
            tokens = earley_notation::syntax::with_answer(predicate, holds, &tokens);
            continue;
        }
        let mut loaded = load(&input, root);
        let found = loaded.sources.templates();
        if templates.is_some() || found.is_empty() {
            loaded.borrow(&input);
            return (input, loaded);
        }
        templates = Some(found);
    }
}

/// Whether a `cfg` predicate holds, if just the options of `set` are set.
fn holds(predicate: TokenStream, set: &[String]) -> bool {
    let trees = Vec::from_iter(predicate.clone());
    let [TokenTree::Ident(operator), TokenTree::Group(group)] = &trees[..] else {
        let option = compact(&predicate);
        return option == "true" || set.iter().any(|given| compact(given) == option);
    };
    let trees = Vec::from_iter(group.stream());
    let parts =
        trees.split(|tree| matches!(tree, TokenTree::Punct(punct) if punct.as_char() == ','));
    let parts = parts.filter(|part| !part.is_empty());
    let mut values = parts.map(|part| holds(part.iter().cloned().collect(), set));
    match &*operator.to_string() {
        "not" => !values.any(|value| value),
        "all" => values.all(|value| value),
        _ => values.any(|value| value),
    }
}

/// Some Rust without its spaces and quotes, which a shell would take away.
fn compact(code: &impl ToString) -> String {
    code.to_string().replace([' ', '"'], "")
}

/// The nearest directory above a file that has a `Cargo.toml`, or else the file's own.
fn package_root(file: &Path) -> PathBuf {
    let file = std::path::absolute(file).unwrap_or_else(|_| file.into());
    let directories = || file.ancestors().skip(1);
    let root = directories().find(|directory| directory.join("Cargo.toml").is_file());
    root.or(directories().next()).unwrap_or(&file).into()
}
