//! Any file is decoded and searched for rules, and all that is said of it can be shown.
#![no_main]

use earley_compiler::{Options, Sources, resolve};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let mut sources = Sources::new();
    let source = sources.add_file("rfc.txt", file, None);
    for id in sources.definitions(source) {
        assert!(sources.abnf(id).is_some());
    }
    let options = Options {
        every_rule: true,
        ..Options::default()
    };
    let diagnostics = resolve(&sources, &options).diagnostics;
    for diagnostic in sources.problems(source).iter().chain(&diagnostics).take(20) {
        assert!(!sources.render(diagnostic, false).contains('\x1b'));
    }
});
