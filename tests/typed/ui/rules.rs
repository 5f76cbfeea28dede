mod names {
    earley::grammar! {
        s      = nubmer twice later prose reversed counts;
        number = 1*DIGIT;
        twice  = "a";
        Twice  = "b";
        later  =/ "c";
        prose  = <a few words>;
        reversed = 'z'..='a';
        counts = 3*2DIGIT;
    }
}

mod octets {
    earley::grammar! {
        #![bytes]
        s = %x100;
    }
}

mod barren {
    earley::grammar! {
        s = "(" s ")";
    }
}

mod empty {
    earley::grammar! {}
}

mod huge {
    earley::grammar! {
        s = 4000000000(item ",");
        item = DIGIT;
    }
}

mod clashes {
    earley::grammar! {
        s = x:a x:b span:a c d;
        a = "a";
        b = "b";
        c = a => Same / b => Same;
        #[text] d = inner:a;
    }
}

fn main() {
    earley::grammar! {
        explodes = *("a" / "b") "a" 40("a" / "b" / "cc");
    }
    Explodes::parse("a").unwrap();
}
