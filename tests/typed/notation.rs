//! Tight rules, Unicode classes, and exclusions that can be empty.

#[test]
fn a_list_may_end_in_an_exclusion_that_can_be_empty() {
    earley::grammar! {
        l = "x" / "," 1*l (["a"] except "b") => More;
    }
    let input = ",".repeat(1100) + "x";
    let list = L::parse(&input).unwrap();
    let items = std::iter::successors(Some(&list), |list| match list {
        L::More { ls, .. } => Some(ls.first()?),
        L::X(_) => None,
    });
    assert_eq!(items.count(), 1101);
}

#[test]
fn a_documented_group_on_the_left_of_an_exclusion_is_still_its_leaf() {
    earley::grammar! {
        pair = (/** Any word. */ word) except "no" "," word;
        #[text] word = 1*ALPHA;
    }
    let pair = Pair::parse("yes,no").unwrap();
    assert_eq!((pair.word1.as_str(), pair.word2.as_str()), ("yes", "no"));
}

#[test]
fn a_tight_string_keeps_its_spaces_and_comments() {
    earley::grammar! {
        #![skip(blank)]
        #![spaced(hole)]
        sum = terms:(name / string) *("+" terms:(name / string));
        #[tight] string = '"' *(plain / hole) '"';
        hole = "{" sum "}";
        #[text] plain = 1*(0x20..=0x7E except ('"' / "{"));
        #[text] name = (1*XID_CONTINUE except "if") !XID_CONTINUE;
        blank = SP / "/*" *(ALPHA / SP) "*/";
    }
    let sum = Sum::parse(r#"größe + "  a /* x */{ b /* y */ + c }""#).unwrap();
    let SumTerm::String(string) = &sum.terms[1] else {
        panic!("{sum:?}")
    };
    let [StringItem::Plain(plain), StringItem::Hole(hole)] = &string.items[..] else {
        panic!("{string:?}")
    };
    assert_eq!(plain.as_str(), "  a /* x */");
    assert_eq!(hole.sum.as_str(), "b /* y */ + c");
    assert!(Sum::parse("if").is_err());
}

#[test]
fn a_kept_class_has_a_type() {
    earley::grammar! {
        #![keep(unicode::uppercase)]
        word = unicode::uppercase *unicode::lowercase;
    }
    let initial: UnicodeUppercase<'_> = Word::parse("Émile").unwrap().unicode_uppercase;
    assert_eq!(initial.as_str(), "É");
}

#[test]
fn beside_an_empty_operator_infix_beats_prefix_in_any_order() {
    macro_rules! check {
        ($($alternatives:tt)*) => {{
            earley::grammar! {
                #![skip(SP)]
                e -> i32 = $($alternatives)* / DIGIT => { span.as_str().parse().unwrap() };
                sum -> i32 = "+" => { 1 } / "-" => { -1 };
                unary -> i32 = "-" => { -1 } / "!" => { 10 };
                times = ["*"];
            }
            for (input, value) in [("1 + 5 - 2", 4), ("2 3 -1", 5), ("2 * -3", -6), ("2 !-3", -60)] {
                assert_eq!(E::parse(input), Ok(value), "{input}");
                assert!(!E::forest(input).unwrap().is_ambiguous(), "{input}");
            }
        }};
    }
    check!(#[left(1)] a:e s:sum b:e => { a + s * b }
        / #[left(2)] a:e times b:e => { a * b }
        / #[prefix(3)] s:unary a:e => { s * a });
    check!(#[prefix(3)] s:unary a:e => { s * a }
        / #[left(2)] a:e times b:e => { a * b }
        / #[left(1)] a:e s:sum b:e => { a + s * b });
}

#[test]
fn an_empty_operator_keeps_its_field() {
    earley::grammar! {
        e = #[left(2)] e star:["*"] e => Product
          / #[prefix(3)] ("-" / "!") e => Unary
          / #[left(1)] e "-" e => Difference
          / DIGIT;
    }
    assert!(matches!(E::parse("1-2"), Ok(E::Difference { .. })));
    assert!(matches!(E::parse("1!2"), Ok(E::Product { star: None, .. })));
    assert!(matches!(
        E::parse("1*-2"),
        Ok(E::Product { star: Some(_), .. })
    ));
}

#[test]
fn a_language_has_empty_operators_templates_and_unicode_classes() {
    earley::grammar! {
        #![language(skip = blank, word = name)]
        #![allow(ambiguous)]
        all -> Vec<i32> = "print" values:list<e> => { values };
        e -> i32 = #[prefix(3)] ("-" / "+") a:e => { -a }
            / #[left(2)] a:e ["*"] b:e => { a * b }
            / #[left(1)] a:e "+" b:e => { a + b }
            / #[left(1)] a:e "-" b:e => { a - b }
            / number
            / name => { 100 };
        list<x> = x *("," x);
        #[text] number -> i32 = 1*DIGIT => { span.as_str().parse().unwrap() };
        name = XID_START *XID_CONTINUE;
        blank = unicode::whitespace;
    }
    assert_eq!(
        All::parse("print 1 + 5 - 2,\u{a0}2 größe -1, 2 * -3"),
        Ok(vec![4, 199, -6])
    );
}
