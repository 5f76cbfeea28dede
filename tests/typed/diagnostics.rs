//! What the compiler says of bad grammars. Run with `TRYBUILD=overwrite` after changing a message.

#[test]
fn mistakes_are_explained() {
    trybuild::TestCases::new().compile_fail("tests/typed/ui/*.rs");
}
