// Mistakes in the user's Rust are shown there.
earley::grammar! {
    sum -> i64 = a:term "+" b:term => { a + b.len() }
               / "-" term => { "minus" }
               / word;
    term -> i64 = DIGIT @not_a_matcher => { span.parse()? };
    word = 1*ALPHA;
}

fn not_a_matcher(_: &str) -> usize {
    0
}

enum Token {
    Number(u8),
}

earley::grammar! {
    #![tokens(Token { number = Token::Number(String), "+" = Token::Plus })]
    numbers = number *("+" number);
}

fn main() {}
