// Annotations, `super`, conversions, `owned` and checks.
mod misspelled {
    earley::grammar! {
        #![abnf = "date = date-month\ndate-month = 2DIGIT"]
        date-mnth -> u8;
        #[label = "a date"] dat;
    }
}

mod nothing_earlier {
    earley::grammar! {
        s = first twice extended;
        first = super / "a";
        twice = "a";
        twice = super "b";
        extended = "a";
        extended =/ super "b";
    }
}

mod forms {
    earley::grammar! {
        #![abnf = "s = a b c d\na = b b\nb = DIGIT\nc = DIGIT"]
        a -> u8 = super;
        b;
        c -> u8 => { 1 };
        d -> bool = "yes" / "no";
    }
}

mod not_converted {
    struct Number;
    earley::grammar! {
        #![abnf = "port = 1*DIGIT"]
        port -> Number;
    }
}

mod wrong_field {
    earley::grammar! {
        #![abnf = "size = width \"x\" height\nwidth = DIGIT\nheight = DIGIT"]
        size -> usize = super => { heigth.as_str().len() };
    }
}

mod checks {
    earley::grammar! {
        #![error]
        month -> u8 = 2DIGIT => { return Err("out of range") };
    }
}

mod borrowing {
    earley::grammar! {
        #![owned]
        name -> &'a str = 1*ALPHA => { span.as_str() };
    }
}

mod tokens {
    pub enum Token { A }
    earley::grammar! {
        #![tokens(Token { "a" = Token::A })]
        #![owned]
        s = "a";
        s -> u8;
    }
}

fn main() {}
