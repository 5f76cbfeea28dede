//! Random languages against the reference's model of the mode.

mod search;
mod streams;
mod subject;
mod trees;

use earley_test_support::property::for_dice;
use earley_test_support::reference::language::Language;
use earley_test_support::reference::{Expr, Rule, Visibility};

use self::subject::{Subject, Tally};

#[test]
fn random_languages_agree_with_the_model() {
    let tally = Tally::default();
    for_dice(80, |dice| search::try_a_language(dice, &tally));
    tally.assert_little_was_let_off();
}

/// `r0 = r1 "b"; #[text] r1 = *"a" !"b";` would take `b`, which its author meant to rule out.
#[test]
fn a_lookahead_in_an_empty_token_is_refused() {
    let string = |text: &str| Expr::Exact(text.into());
    let letters = Expr::Repeat(0, None, Box::new(string("a")));
    let rules = [
        (vec![Expr::Rule(1), string("b")], Visibility::Node),
        (vec![letters, Expr::NotBefore(0x62, 0x62)], Visibility::Text),
    ];
    let rules = rules.map(|(parts, visibility)| Rule::new(Expr::Seq(parts), visibility));
    let language = Language::of(rules.into());
    let error = Subject::new(&language, &Tally::default()).err().unwrap();
    assert!(
        error.contains("the token `r1` can be empty, and has a `!` there"),
        "{error}"
    );
}
