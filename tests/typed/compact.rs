//! The values in the types of `#![compact]`. The macro crate's own tests have the types' shapes.

#[test]
fn signs_and_digits_tell_inputs_apart() {
    earley::grammar! {
        #![compact]
        #![start(period, age, address)]
        period  = (["+"] / "-") "P" 1*DIGIT "H";
        age     = "Max-Age=" nonzero *DIGIT;
        nonzero = '1'..='9';
        address = n 3("." n);
        n       = 1*3DIGIT;
    }

    let period = |text| Period::parse(text).map(|found| (found.sign, found.digits.as_str()));
    assert_eq!(period("-P1H"), Ok((PeriodSign::Minus, "1")));
    assert_eq!(period("+P7H"), Ok((PeriodSign::Plus, "7")));
    assert_eq!(period("P24H"), Ok((PeriodSign::Plus, "24")));
    assert_eq!(Age::parse("Max-Age=3600").unwrap().digits, "3600");
    let address = Address::parse("10.0.0.255").unwrap();
    let numbers: Vec<_> = address.ns.iter().map(N::as_str).collect();
    assert_eq!(numbers, ["10", "0", "0", "255"]);
}

#[test]
fn white_space_is_left_out_of_a_field_unless_it_is_in_quotes() {
    earley::grammar! {
        #![compact] #![allow(ambiguous)]
        line    = *(word / quoted / gap ";");
        word    = [gap] 1*ALPHA [gap];
        quoted  = [gap] DQUOTE *([SP] ALPHA) [SP] DQUOTE;
        gap     = 1*(SP / comment);
        comment = "(" *(ALPHA / comment) ")";
    }

    let line = Line::parse(r#" (a(b)) one (c) " t wo ""#).unwrap();
    let [LineItem::Word(word), LineItem::Quoted(quoted)] = &line.items[..] else {
        panic!("{line:?}")
    };
    assert_eq!((&*word.letters, &*quoted.text), ("one", " t wo "));
}

#[test]
fn it_goes_with_values_owned_types_and_visitors() {
    earley::grammar! {
        #![abnf = r#"
            plan  = step *("," step) ["/" limit]
            step  = weeks / name
            weeks = ["-"] nz *DIGIT "W"
            name  = 1*letter
            limit = nz *DIGIT
            nz    = %x31-39
            letter = ALPHA
        "#]
        #![compact] #![owned] #![visit]
        weeks -> i32 = super => { digits.parse::<i32>().unwrap() * minus.map_or(1, |_| -1) };
        limit -> u8;
        name = super except "end";
    }
    struct Names(Vec<String>);
    impl Visit<'_> for Names {
        fn visit_name(&mut self, name: &Name) {
            self.0.push(name.to_string());
        }
    }

    let plan: Plan = String::from("-12W,rest/200").parse().unwrap();
    assert!(matches!(plan.steps[0], Step::Weeks { weeks: -12, .. }));
    assert_eq!(plan.limit, Some(200));
    let mut names = Names(Vec::new());
    names.visit_plan(&plan);
    assert_eq!(names.0, ["rest"]);
    assert!("end".parse::<Plan>().is_err());
}

#[test]
fn it_goes_with_a_language_and_its_templates() {
    earley::grammar! {
        #![language(skip = blank, word = name)]
        #![compact]
        call    = name open [list<sum>] close [bang];
        sum     = #[left(1)] sum sign sum / name;
        list<x> = x *(comma x);
        sign    = "+" / "-";
        open    = "(";
        close   = ")";
        comma   = ",";
        bang    = "!";
        name    = 1*ALPHA;
        blank   = SP;
    }

    let call = Call::parse("f ( a - b , c ) !").unwrap();
    assert_eq!((call.sums.len(), call.bang.unwrap().range()), (2, 16..17));
    assert!(matches!(
        call.sums[0],
        Sum::Sign {
            sign: Sign::Minus(_),
            ..
        }
    ));
}

#[test]
#[cfg(feature = "compile")]
fn an_editable_grammar_has_the_nodes_of_its_macro() {
    earley::grammar! {
        #![compact] #![editable]
        pair   = name equals value;
        name   = 1*letter;
        letter = ALPHA;
        equals = mark:"=";
        value  = [minus] whole;
        minus  = "-";
        whole  = 1*DIGIT;
    }

    let expected = "(pair 0..5 (name 0..2) (equals 2..3) (value 3..5))";
    assert_eq!(format!("{:?}", Pair::tree("ab=-1").unwrap()), expected);
    assert_eq!(
        format!("{:?}", Pair::grammar().tree("ab=-1").unwrap()),
        expected
    );
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn the_types_of_seven_rfcs() {
    let package = crate::scratch::Crate::new("compact");
    package.write("src/main.rs", include_str!("data/compact.rs"));
    assert_eq!(package.run(""), "checked 3 JSON files\n");
}

/// The manual's examples that need an RFC's text cannot be doctests, so they run here.
#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn the_manual_on_published_grammars() {
    use earley_test_support::corpus;

    let package = crate::scratch::Crate::new("manual");
    for (rfc, file) in [
        (3629, "grammars/rfc3629.abnf"),
        (3986, "rfc/rfc3986.txt"),
        (5424, "grammars/rfc5424.abnf"),
        (9110, "rfc/rfc9110.txt"),
    ] {
        package.write(&format!("specs/rfc{rfc}.txt"), &corpus::text(file));
    }
    let pages = [
        include_str!("../../README.md"),
        include_str!("../../docs/rfcs.md"),
    ];
    let examples = (pages
        .iter()
        .flat_map(|page| page.split("```rust,ignore\n").skip(1)))
    .map(|rest| rest.split_once("```").unwrap().0);
    // Each example goes inside the one before it, whose types it can use or hide.
    let examples: Vec<_> = examples.collect();
    let body = (examples.iter()).rfold("print!(\"done\");".into(), |inner: String, example| {
        format!("{example}{{ {inner} }}")
    });
    let main = format!("fn main() -> Result<(), earley::Error> {{ {body} Ok(()) }}");
    package.write("src/main.rs", &main);
    assert_eq!((examples.len(), &*package.run("")), (5, "done"));
}
