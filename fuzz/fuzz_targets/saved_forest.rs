//! Any text is loaded or refused with a message, and what loads is a forest like any other.
#![no_main]

use std::hint::black_box;

use earley::forest::SavedForest;

libfuzzer_sys::fuzz_target!(|json: &str| {
    let saved = match SavedForest::from_json(json) {
        Ok(saved) => saved,
        Err(error) => return assert!(!error.to_string().is_empty()),
    };
    let forest = saved.byte_forest();
    black_box((forest.to_string(), forest.dot().to_string()));
    black_box(
        forest
            .ambiguities()
            .map(|a| a.to_string())
            .collect::<Vec<_>>(),
    );
    black_box(forest.choose(|node| node.readings().nth(1)));
    black_box(
        forest
            .trees()
            .take(3)
            .map(|tree| format!("{tree:?}"))
            .collect::<Vec<_>>(),
    );
    if let Some(text) = saved.forest() {
        black_box(text.nodes().map(|node| node.as_str()).collect::<Vec<_>>());
    }
    let again = SavedForest::from_json(&forest.to_json()).expect("what was saved loads");
    assert_eq!(again.byte_forest().count().ok(), forest.count().ok());
});
