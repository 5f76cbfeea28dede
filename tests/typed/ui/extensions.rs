mod actions {
    earley::grammar! {
        s = untyped two named nested hidden choosy (parts except "x") (inside:ALPHA !(more:DIGIT));
        untyped = "a" => { 1 };
        two -> u8 = one one;
        one -> u8 = "1" => { 1 };
        named -> u8 = "a" => Name;
        nested -> u8 = ("a" => { 1 }) "b";
        #[hide] hidden -> u8 = "a" => { 1 };
        #[text] choosy -> u8 = "a" => { 1 } / "b" => { 2 };
        parts -> u8 = one "!";
    }
}

mod state {
    earley::grammar! {
        #![state(total: u8)]
        s -> () = total:DIGIT => {};
    }
}

mod shadowing {
    earley::grammar! {
        value -> String = s:string => { s.as_str().into() };
        string = 1*ALPHA;
    }
}

mod precedence {
    earley::grammar! {
        e = #[left(1)] "-" e
          / #[prefix(2)] e "!"
          / #[left(3)] "1"
          / #[left] e "*" e
          / (#[left(4)] e "%" e) "x"
          / #[left(5)] e "+" e
          / #[right(5)] e "^" e
          / "0";
    }
}

mod exclusion {
    earley::grammar! {
        s = 1*VCHAR except nest;
        nest = "(" [nest] ")";
    }
}

mod tail {
    earley::grammar! {
        s = ALPHA *ALPHA except "if";
    }
}

mod boundary {
    earley::grammar! {
        s = "if" !"then" other !"else";
        other = "x" !("y" "z");
    }
}

mod lexer {
    earley::grammar! {
        #![tokens(Token { "let" = Token::Let, "lett" = Token::Let, "+" = Token::Plus, "+" = Token::Add, number = Token::Number })]
        #![bytes]
        s = a b c;
        a = "-";
        b = DIGIT / 'x' / @scan;
        c = nubmer;
    }
}

fn main() {}
