//! Any text is read in each markup. Every place in it is on one of its lines, and all that is said
//! of it can be shown.
#![no_main]

use earley_compiler::Sources;

const NAMES: [&str; 5] = ["spec.md", "spec.xml", "spec.rst", "spec.txt", "spec"];

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let text = String::from_utf8_lossy(file);
    let lines = 1 + text.matches(['\n', '\r']).count();
    let mut sources = Sources::new();
    let source = sources.add_text(NAMES[file.len() % NAMES.len()], &text, None);
    let is_on_a_line = |location| (1..=lines).contains(&sources.position(location).unwrap().1);
    let mut problems = Vec::from_iter(sources.problems(source));
    for id in sources.definitions(source) {
        assert!(sources.abnf(id).is_some());
        assert!(is_on_a_line(sources.definition(id).location));
        problems.extend(&sources.definition(id).problems);
    }
    assert!(
        problems
            .iter()
            .all(|problem| is_on_a_line(problem.location))
    );
    for problem in problems.into_iter().take(5) {
        assert!(!sources.render(problem, false).contains('\x1b'));
    }
});
