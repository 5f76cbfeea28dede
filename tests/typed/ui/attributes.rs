mod unknown {
    earley::grammar! {
        #![strat(s)]
        #![frobnicate]
        #![keep(nmae)]
        #![allow(cycles)]
        #![skip(SP, HTAB)]
        #![include("rules.abnf")]
        #![crate = "earley"]
        #![label = "x"]
        #[txet] s = name;
        #[start] name = 1*ALPHA;
    }
}

mod missing {
    earley::grammar! {
        #![include = "no/such/file.abnf"]
        #![import(uri = "$EARLEY_NO_SUCH_VARIABLE/uri.abnf")]
        #![start(from-the-file)]
    }

    fn uses() -> bool {
        FromTheFile::recognize("").is_ok()
    }
}

mod text {
    earley::grammar! {
        #![abnf = r#"
            greeting = "hello" SP nmae
            name     = 1*ALPHA / %x7A-61 / “quoted”
        "#]
        #![start(greeting, name)]
    }
}

fn main() {}
