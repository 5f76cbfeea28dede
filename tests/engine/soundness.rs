//! Generated code reaches the engine through `__private`, so safe code can hand it any tables.
//! Wrong ones may cause a panic, but must never reach the unchecked reads of the inner loop.
#![forbid(unsafe_code)]

use earley::__private::Engine;
use earley::Limits;
use earley_compiler::{Options, Sources, backend, resolve};
use earley_tables::{Alphabet, Class, StartId};

/// Parses twice, because only the second parse finds its steps in the table.
fn parse_with(change: impl FnOnce(&mut Alphabet)) {
    let mut sources = Sources::new();
    sources.add_text("test", "s = *(\"ab\" / %xE9)\n", None);
    let mut tables = backend::build(&resolve(&sources, &Options::default()).grammar).unwrap();
    change(&mut tables.alphabet);
    let engine = Engine::new(tables, Vec::new());
    for _ in 0..2 {
        (engine.recognize(StartId(0), "abéabé".as_bytes(), &Limits::new())).unwrap();
    }
}

#[test]
fn tables_as_compiled_are_accepted() {
    parse_with(|_| {});
}

/// Two columns after the end of the input, a row holds its state's index, which is no transition.
#[test]
#[should_panic = "the tables have a class that is out of range"]
fn a_wide_class_beyond_the_last_is_refused() {
    parse_with(|alphabet| {
        let beyond = Class(alphabet.end().0 + 2);
        alphabet.wide.iter_mut().for_each(|range| range.1 = beyond);
    });
}

#[test]
#[should_panic = "the tables have a class that is out of range"]
fn a_narrow_class_beyond_the_last_is_refused() {
    parse_with(|alphabet| alphabet.narrow[usize::from(b'a')] = Class(1 << 20));
}

#[test]
#[should_panic = "the tables have a class that is out of range"]
fn a_count_of_classes_that_would_overflow_is_refused() {
    parse_with(|alphabet| alphabet.classes = u32::MAX);
}
