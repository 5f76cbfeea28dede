//! A loop is given up or shared only after many runs, which the short random inputs seldom have.

use earley::Limits;
use earley_core::parser::Engines;
use earley_test_support::property::for_dice;
use earley_test_support::reference::Dice;

use crate::shapes::{START, parser};

/// More kinds of run than there are favourite loops.
const KINDS: usize = 16;
const LETTERS: [char; 8] = ['a', 'b', 'c', 'd', 'e', 'f', 'é', '€'];

/// Runs of some of the letters, each after a capital that tells which kind it is.
struct Kind {
    letters: Vec<char>,
    /// Whether each letter is a node, so that the length of a run shows in the tree.
    has_nodes: bool,
    longest: usize,
}

impl Kind {
    fn new(dice: &mut Dice<'_>) -> Self {
        let mut letters = Vec::from_iter(LETTERS.into_iter().filter(|_| dice.below(3) > 0));
        letters.push('z');
        Self {
            letters,
            has_nodes: dice.below(6) == 0,
            longest: dice.pick(&[3, 60, 60]),
        }
    }

    fn rules(&self, index: usize) -> String {
        let letters = self.letters.iter().map(|&it| format!("%x{:X}", it as u32));
        let (letters, capital) = (Vec::from_iter(letters).join(" / "), 0x41 + index);
        match self.has_nodes {
            true => format!("run =/ %x{capital:X} *one{index}\none{index} = {letters}\n"),
            false => format!("run =/ %x{capital:X} *({letters})\n"),
        }
    }
}

#[test]
fn loops_that_are_dropped_or_shared_read_the_same() {
    for_dice(3, |dice| {
        let kinds = Vec::from_iter((0..KINDS).map(|_| Kind::new(dice)));
        let rules = kinds.iter().enumerate().map(|(at, kind)| kind.rules(at));
        let abnf = format!("text = *run\nrun = \";\"\n{}", String::from_iter(rules));
        let [cached, general] = [Engines::Cached, Engines::General].map(|it| parser(&abnf, it));
        // Each input has more of the letters, so loops grow after they have become favourites.
        for letters in [1, 3, LETTERS.len() + 1] {
            let mut text = String::new();
            for _ in 0..60 * KINDS {
                let index = dice.below(KINDS);
                let (kind, capital) = (&kinds[index], char::from(b'A' + index as u8));
                let known = &kind.letters[..letters.min(kind.letters.len())];
                text.push(capital);
                text.extend((0..dice.below(kind.longest) + 2).map(|_| dice.pick(known)));
            }
            let strays = LETTERS.map(|letter| format!("{text}{letter}"));
            for input in [&text, &strays[dice.below(strays.len())]].map(String::as_bytes) {
                let wanted = general.derive(START, input, &Limits::new());
                let verdict = wanted.as_ref().map(drop).map_err(Clone::clone);
                if cached.derive(START, input, &Limits::new()) != wanted
                    || cached.recognize(START, input, &Limits::new()) != verdict
                {
                    return Err(format!(
                        "the engines differ with {letters} letters on\n{abnf}"
                    ));
                }
            }
        }
        Ok(())
    });
}
