//! `parse --stats`, and the same from the library.

use earley::{Engine, Grammar, Limits};

use crate::run;

const CYCLIC: &str =
    "s = *(word SP) [last]\nword = 1*ALPHA\nlast = \"=\" loop\nloop = loop / \"1\"";

#[test]
fn the_command_says_which_engine_answers() {
    let (status, out, err) = run("parse -g sum.abnf --stats", "1-2");
    assert_eq!((status, out), (0, run("parse -g sum.abnf", "1-2").1));
    assert_eq!(
        err,
        "stats: <stdin>: the cached engine answered; the cache did not overflow\n"
    );

    let err = run(
        "parse -g sum.abnf --stats --lines --max-cache 1",
        "1-2\n1-x",
    )
    .2;
    assert!(
        err.contains("<stdin>:2: the cached engine answered; the cache overflowed"),
        "{err}"
    );

    let err = run("parse -g rust/several.rs --which cyclic --stats", "a\nb=1").2;
    assert!(
        err.contains("<stdin>:2:3: the general engine answered"),
        "{err}"
    );
    assert!(err.contains("gave up at byte 4, in `last`"), "{err}");
}

#[test]
fn where_the_cached_engine_gives_up() {
    let plain = Grammar::from_abnf(CYCLIC).unwrap();
    assert_eq!(plain.stats("ab cd ").engine(), Engine::Cached);
    assert_eq!(plain.stats("ab ?").engine(), Engine::Cached);
    let language = Grammar::builder()
        .abnf(CYCLIC)
        .word("word")
        .build()
        .unwrap();
    for grammar in [plain, language] {
        let stats = grammar.stats("ab cd =1");
        assert_eq!(stats.engine(), Engine::General);
        assert_eq!(
            (stats.gave_up_at(), stats.gave_up_in()),
            (Some(7), Some("last"))
        );
        assert!(!stats.cache_overflowed());
    }
}

#[test]
fn an_overflow_is_of_one_parse() {
    earley::grammar! { list = "[" *list "]"; }
    let cramped = List::parser().with_limits(Limits::new().cache(1));
    assert!(cramped.stats("[[][]]").cache_overflowed());
    cramped.tree("[[][]]").unwrap();
    assert!(!List::parser().stats("[[][]]").cache_overflowed());
}
