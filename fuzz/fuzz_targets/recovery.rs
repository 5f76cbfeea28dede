//! Recovery on any text: as Lua, under `indent`, and in a grammar that the bytes choose.
#![no_main]

use std::sync::LazyLock;

use earley::__private::Start;
use earley::Limits;
use earley_test_support::reference::{Dice, Features, Grammar, Reference};
use earley_test_support::{bridge, recovery};

#[path = "../../examples/grammars/lua.rs"]
mod lua;

earley::grammar! {
    #![language(skip = blank, word = name, indent)]
    #![allow(ambiguous)]
    file -> usize = stats:*stat => { stats.iter().sum() };
    stat -> usize = value NEWLINE / "if" a:value ":" NEWLINE INDENT body:1*stat DEDENT => { a + body.len() };
    value -> usize = name / number / string / "(" items:*value ")" => { items.len() };
    #[text] name -> usize = 1*ALPHA => { span.as_str().len() - 1 };
    #[fallback = 0]
    #[text] number -> usize = 1*DIGIT => { usize::from(span.as_str().as_bytes()[0]) };
    #[tight] string -> usize = '"' parts:*(plain / hole) '"' => { parts.len() };
    #[spaced] hole -> usize = "{" value "}";
    #[text] plain -> usize = 1*(ALPHA / SP) => { span.as_str().len() - 1 };
    blank = SP / HTAB / "#" *(0x20..=0x7E);
}

static LIMITS: LazyLock<Limits> = LazyLock::new(|| Limits::new().work(3_000_000).errors(20));

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&choice, input)) = input.split_first() else {
        return;
    };
    let text = &*String::from_utf8_lossy(input);
    if choice % 4 == 0 {
        recovery::in_order(File::engine(), text.as_bytes(), &LIMITS);
        // Each of these actions panics on invented text.
        _ = File::parser().with_limits(*LIMITS).recover(text);
    } else if choice % 4 == 1 {
        let mut dice = Dice::scripted(input);
        let features = Features::random(&mut dice);
        let grammar = Grammar::random(&mut dice, features);
        let (dice, reference) = (
            &mut Dice::seeded(choice.into()),
            Reference::new(&grammar, 0),
        );
        if reference.is_barren() {
            return;
        }
        let input = [
            reference.near_sentence(dice, 8),
            reference.near_sentence(dice, 4),
        ]
        .concat();
        if let Ok(parser) = bridge::parser(&bridge::resolved(&grammar, &[0])) {
            recovery::check(&parser, &input, &LIMITS, None);
        }
    } else {
        recovery::in_order(lua::Chunk::engine(), text.as_bytes(), &LIMITS);
        _ = lua::Chunk::parser().with_limits(*LIMITS).recover(text);
    }
});
