#![deny(warnings)]

mod misspelt_option {
    earley::grammar! { #![language(ident)] s = "a"; }
}

mod unknown_option {
    earley::grammar! { #![language(whitespace = SP)] s = "a"; }
}

mod twice {
    earley::grammar! { #![language(word = w, word = w)] s = w; w = 1*ALPHA; }
}

mod soft_without_brackets {
    earley::grammar! { #![language(word = w, soft = "a")] s = "a" w; w = 1*ALPHA; }
}

mod soft_without_quotes {
    earley::grammar! { #![language(word = w, soft(a))] s = "a" w; w = 1*ALPHA; }
}

mod soft_without_word {
    earley::grammar! { #![language(soft("a"))] s = "a"; }
}

mod soft_is_no_keyword {
    earley::grammar! { #![language(word = w, soft("matc"))] s = "match" w; w = 1*ALPHA; }
}

mod recursive_word {
    earley::grammar! { #![language(word = w)] s = w; w = ALPHA / "(" w ")"; }
}

mod without_indent {
    earley::grammar! { #![language] s = "a" NEWLINE; }
}

mod hidden_newline {
    earley::grammar! { #![language(indent)] s = "a" newline; newline = LF; }
}

mod newline_in_a_token {
    earley::grammar! { #![language(indent)] s = line; #[text] line = "a" NEWLINE; }
}

mod lookahead_after_a_phrase {
    earley::grammar! { #![language] s = pair !"c"; pair = "a" "b"; }
}

mod huge_token {
    earley::grammar! { #![language] s = t; #[text] t = *ALPHA "a" 16ALPHA; }
}

mod missing_text {
    earley::grammar! { #![language(skip = SP)] s = "n" number; number = 1*DIGIT; }
}

fn main() {}
