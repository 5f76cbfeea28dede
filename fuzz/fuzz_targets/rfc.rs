//! Any file is decoded and searched for rules, and all that is said of it can be shown.
//!
//! What follows each `@@` is one more file: RFC 1, 2 and so on of a library. The first file borrows
//! from those, and if it then loads, so must the one text that `extract --library` makes of it.
#![no_main]

use earley_compiler::{Options, Sources, borrow, flatten, list_borrowed, resolve};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let options = Options {
        every_rule: true,
        ..Options::default()
    };
    let mut sources = Sources::new();
    let source = sources.add_file("rfc.txt", file, None);
    for id in sources.definitions(source) {
        assert!(sources.abnf(id).is_some());
    }
    loads(&sources, &options);

    let text = String::from_utf8_lossy(file);
    let mut files = (0..).zip(text.split("@@"));
    let mut sources = Sources::new();
    let source = sources.add_text("rfc0.txt", files.next().unwrap().1, None);
    let library: Vec<_> = files.map(|(rfc, text)| (rfc, "cited.txt", text)).collect();
    borrow(&mut sources, &options, &mut &library[..]);
    let is_sound = loads(&sources, &options);
    if sources.templates().is_empty() {
        let flat = flatten(&sources, source);
        let mut alone = Sources::new();
        alone.add_text("flat.abnf", &flat, None);
        assert!(!is_sound || loads(&alone, &options), "{flat}");
    }
});

fn loads(sources: &Sources, options: &Options) -> bool {
    let resolution = resolve(sources, options);
    list_borrowed(sources, options, &resolution);
    for diagnostic in resolution.diagnostics.iter().take(20) {
        assert!(!sources.render(diagnostic, false).contains('\x1b'));
    }
    !resolution.has_errors()
}
