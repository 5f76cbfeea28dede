// Every mistake is reported in one build, and uses of the types add nothing.
earley::grammar! {
    s      = a b c d e f g h i j k l m n
    a      = "x" | "y";
    b      = DIGIT+;
    c      = DIGIT*;
    d      = ("x" / );
    e      = %xZZ;
    f      = 'a'..'z';
    g      = user-name:ALPHA;
    h      = "x" => ;
    i      = 99999999999DIGIT;
    j      "x";
    k      = "x"DIGIT;
    l      = <no end;
    m      = @;
    n      = only-here ?;
    only-here = "x";
}

fn uses(s: S<'_>, other: &OnlyHere<'_>) -> usize {
    let S { a, missing, .. } = s;
    match a {
        A::X(text) => text.len() + missing + other.span().len(),
        A::Y { .. } => S::parse("").unwrap().b.as_str().len(),
    }
}

fn main() {}
