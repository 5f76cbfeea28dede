//! Read by the command, and never compiled.

mod sums {
    earley::grammar! {
        #![language(skip = SP)]
        e -> i64 = #[left(1)] a:e "+" b:e => { a + b } / a:e "-" b:e => { a - b } / n;
        #[text] n -> i64 = 1*DIGIT => { span.parse().unwrap() };
    }
}

fn lists() {
    grammar! {
        #![bytes]
        items = list<item> !";";
        list<x> = x *("," x);
        item = (ALPHA except "z") / "#" @counted / #[cfg(feature = "digits")] DIGIT;
    }
}

mod cyclic {
    earley::grammar!(s = *(ALPHA / LF) [last]; last = "=" again; again = again / "1";);
}

mod included {
    earley::grammar! { #![include = "tests/cli/sum.abnf"] #![start(n)] }
}

mod lexed {
    earley::grammar! {
        #![tokens(Token { "+" = Token::Plus, number = Token::Number(i64) })]
        sum = sum "+" sum / number;
    }
}

mod wrong {
    earley::grammar! { s = itme; item = "a"; }
}
