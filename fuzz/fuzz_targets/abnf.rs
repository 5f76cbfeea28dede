//! Any text is compiled or refused with a message, and what compiles can be run.
#![no_main]

use earley::{ErrorKind, Grammar, Limits};

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (abnf, input) = text.split_once('\0').unwrap_or((text, ""));
    let builder = Grammar::builder().abnf(abnf).start_anywhere();
    let grammar = match builder.build() {
        Ok(grammar) => grammar.with_limits(Limits::new().work(1_000_000)),
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    assert!(
        grammar
            .warnings()
            .all(|warning| !warning.to_string().is_empty())
    );
    let verdict = |result: Result<(), earley::Error>| match result {
        Ok(()) => Some(Ok(())),
        Err(error) if error.kind() == ErrorKind::Rejected => Some(Err(error.to_string())),
        Err(_) => None,
    };
    for rule in grammar.starts().take(3) {
        let answers = verdict(rule.recognize(input)).zip(verdict(rule.tree(input).map(drop)));
        if let Some((recognized, built)) = answers {
            assert_eq!(recognized, built);
        }
    }
});
