#![deny(warnings)]

mod warned {
    earley::grammar! {
        s       = cyclic / nothing / *["a"];
        cyclic  = cyclic / "c";
        nothing = "n" nothing;
        unused  = "u";
    }
}

mod comments {
    earley::grammar! {
        #![skip(blank)]
        s      = *ALPHA;
        blank  = *(SP / ended / closed / open);
        ended  = "#" *VCHAR !VCHAR;
        closed = "{" *ALPHA "}";
        open   = ";" *(VCHAR / SP) [LF];
    }
}

mod half_guarded {
    earley::grammar! {
        #![skip(blank)]
        s     = *ALPHA;
        blank = SP / "#" *(VCHAR / SP) !VCHAR;
    }
}

mod block {
    earley::grammar! {
        #![skip(blank)]
        s     = *ALPHA;
        blank = SP / "/*" *VCHAR "*/";
    }
}

mod allowed {
    earley::grammar! {
        #![allow(cycle, empty_repetition)]
        s       = cyclic / nothing / *["a"];
        cyclic  = cyclic / "c";
        #[allow(matches_nothing)] nothing = "n" nothing;
        #[allow(unused_rule)] unused = "u";
    }
}

fn main() {}
