//! Grammars that change at run time, and their actions.

use earley::{ActionError, Associativity, Edit, Evaluator, Grammar, GrammarError, Scan};
use earley_test_support::property::for_grammars;
use earley_test_support::reference::{Features, Reference};

const SUMS: &str = r#"
statement = sum ";" / "flip;" / "break;"
sum       = sum "-" number / number
number    = 1*DIGIT
"#;

fn sums() -> Evaluator<i64> {
    let mut sums = Evaluator::<i64>::new(&SUMS.parse().unwrap()).unwrap();
    sums.on("number", |call| Ok(call.as_str().parse()?))
        .unwrap();
    sums.on(r#"sum = sum "-" number"#, |call| Ok(call[0] - call[1]))
        .unwrap();
    sums
}

#[track_caller]
fn refused(outcome: Result<(), GrammarError>, wanted: &str) {
    let shown = outcome.unwrap_err().to_string();
    assert!(shown.contains(wanted), "{shown}");
}

#[test]
fn alternatives_come_and_go() -> Result<(), GrammarError> {
    let mut grammar: Grammar = SUMS.parse()?;
    let before = grammar.clone();
    let edit = Edit::new()
        .remove("SUM = Sum  %x2D number")
        .add("sum =/ sum \"+\" hex\nhex = 1*HEXDIG");
    grammar.apply(&edit)?;
    let tree = grammar.tree("1+f;").unwrap();
    assert_eq!(
        format!("{tree:?}"),
        "(statement 0..4 (sum 0..3 (sum 0..1 (number 0..1)) (hex 2..3)))"
    );
    assert!(grammar.recognize("1-2;").is_err() && before.recognize("1-2;").is_ok());

    grammar.apply(&Edit::new().remove("hex").add("hex = \"x\"").hide("hex"))?;
    assert!(grammar.recognize("1+f;").is_err());
    assert_eq!(grammar.tree("1+x;").unwrap().nodes().len(), 4);
    Ok(())
}

#[test]
fn a_bad_edit_changes_nothing() {
    let mut grammar: Grammar = SUMS.parse().unwrap();
    let start = Edit::new().remove(r#"statement = "flip;""#);
    for (edit, message) in [
        (
            start.clone().add("sum = numbr \"!\""),
            "did you mean `number`",
        ),
        (start.clone().add("sum = (\"a\""), "<edit>:1:"),
        (
            start.clone().add("sum = NUMBER"),
            "`sum` already has this alternative",
        ),
        (start.clone().add("sum = %x39-30"), "<edit>:1:7"),
        (start.clone().add("; nothing"), "the edit has no rule"),
        (start.clone().add("sum"), "<edit>:1:"),
        (
            start.clone().remove("sum = \"x\""),
            r#"it has: sum "-" number / number"#,
        ),
        (start.clone().remove("summ"), "did you mean `sum`"),
        (start.clone().remove("DIGIT"), "is a core rule"),
        (
            start.clone().remove("statement"),
            "`statement` would match nothing",
        ),
        (start.clone().text("nobody"), "nobody"),
        (
            start
                .clone()
                .add_operator("sum = \"?\"", 1, Associativity::Left),
            "no operand",
        ),
        (start.clone().reuse("sum", "number", [0]), "has no actions"),
    ] {
        refused(grammar.apply(&edit), message);
        assert!(grammar.recognize("flip;").is_ok(), "{edit:?}");
    }
}

#[test]
fn imported_and_replaced_rules_are_edited_where_they_are_in_force() -> Result<(), GrammarError> {
    let rules = Grammar::builder()
        .abnf("s = t net::host\nt = \"old\"")
        .abnf("t = \"new\"");
    let mut grammar = rules.import_abnf("net", "host = \"a\" / \"b\"").build()?;
    refused(
        grammar.apply(&Edit::new().remove("t = \"old\"")),
        "no such alternative",
    );
    grammar.apply(
        &Edit::new()
            .remove("net::host = \"a\"")
            .add("net::host = \"c\""),
    )?;
    assert!(grammar.recognize("newc").is_ok() && grammar.recognize("newa").is_err());
    let mut hosts = Evaluator::<u8>::new(&grammar)?;
    hosts.on("net::host", |_| Ok(1))?;
    hosts.on("net::host = \"b\"", |_| Ok(2))?;
    assert_eq!(hosts.run("newcnewb", &mut ()).unwrap(), [1, 2]);
    Ok(())
}

#[test]
fn an_action_is_reused_with_its_operands_rearranged() -> Result<(), GrammarError> {
    let mut sums = sums();
    let (minus, from, twice) = (
        r#"sum = sum "-" number"#,
        r#"sum = number "<" number"#,
        r#"sum = "z" number "," number"#,
    );
    sums.apply(
        &Edit::new()
            .remove(minus)
            .add(from)
            .reuse(from, minus, [1, 0]),
    )?;
    assert_eq!(sums.evaluate("3<10;", &mut ()).unwrap(), [7]);
    // Rearrangements compose.
    sums.apply(&Edit::new().add(twice).reuse(twice, from, [1, 0]))?;
    assert_eq!(sums.evaluate("z3,10;", &mut ()).unwrap(), [-7]);

    refused(
        sums.apply(&Edit::new().reuse(from, "statement", [0])),
        "no action to reuse",
    );
    refused(
        sums.apply(&Edit::new().reuse(twice, from, [0])),
        "wants operand 1",
    );
    sums.apply(&Edit::new().reuse(from, minus, [0, 2]))?;
    let error = sums.evaluate("3<10;", &mut ()).unwrap_err().to_string();
    assert_eq!(
        error,
        "the reused action wants operand 2, counting from 0, of 2 at 0..4"
    );
    Ok(())
}

#[test]
fn an_action_changes_the_rest_of_the_input() -> Result<(), GrammarError> {
    let mut sums = sums();
    sums.on(r#"statement = "flip;""#, |call| {
        call.apply(&Edit::new().add(r#"sum = "~" number"#));
        call.on(r#"sum = "~" number"#, |call| Ok(-call[0]));
        Ok(0)
    })?;
    sums.on(r#"statement = "break;""#, |call| {
        call.apply(&Edit::new().remove(r#"sum = sum "-" number"#));
        call.apply(&Edit::new().add("sum = missing"));
        Ok(0)
    })?;
    let Err(ActionError::Parse(error)) = sums.clone().run("5-1;~2;flip;", &mut ()) else {
        panic!("`~` is not there yet");
    };
    assert_eq!((error.offset(), error.column()), (4, Some(5)));
    assert_eq!(sums.run("5-1;flip;~2-1;", &mut ()).unwrap(), [4, 0, -3]);

    let Err(ActionError::Action { error, span }) = sums.run("1;break;", &mut ()) else {
        panic!("the edit is bad");
    };
    assert!(error.is::<GrammarError>() && span == (2..8));
    assert_eq!(sums.run("~2-1;", &mut ()).unwrap(), [-3]);
    assert!(sums.run("", &mut ()).unwrap().is_empty());
    Ok(())
}

#[test]
fn an_action_that_would_never_run_is_refused() {
    let grammar = Grammar::builder()
        .abnf(SUMS)
        .text(["number"])
        .build()
        .unwrap();
    let mut sums = Evaluator::<u8>::new(&grammar).unwrap();
    refused(sums.on("DIGIT", |_| Ok(0)), "makes no node");
    refused(sums.on("number = 1*DIGIT", |_| Ok(0)), "is a leaf");
    refused(
        sums.on("sum = sum \"+\" number", |_| Ok(0)),
        "no such alternative",
    );
}

#[test]
fn depth_is_no_trouble() {
    let input = "1-".repeat(50_000) + "1;";
    assert_eq!(sums().evaluate(&input, &mut ()).unwrap(), [-49_999]);
}

/// With the action of each rule writing its node, the value spells the tree.
#[test]
fn actions_run_on_the_chosen_tree() {
    for_grammars(
        100,
        |_| Features::default(),
        |rules, dice| {
            let builder = Grammar::builder().abnf(&rules.to_abnf()).bytes();
            let Ok(grammar) = builder.build() else {
                return Ok(());
            };
            let mut writer =
                Evaluator::<String, (), [u8]>::new(&grammar).map_err(|e| e.to_string())?;
            for rule in (0..rules.rules.len()).map(|index| format!("r{index}")) {
                let attached = writer.on(&rule.clone(), move |call| {
                    let children: String = call
                        .operands()
                        .iter()
                        .map(|child| format!(" {child}"))
                        .collect();
                    Ok(format!("({rule} {:?}{children})", call.span()))
                });
                attached.map_err(|error| error.to_string())?;
            }
            for length in [0, 3, 9] {
                let input = Reference::new(rules, 0).sentence(dice, length);
                let tree = grammar
                    .tree(&input)
                    .ok()
                    .map(|tree| vec![format!("{tree:?}")]);
                assert_eq!(writer.evaluate(&input, &mut ()).ok(), tree);
            }
            Ok(())
        },
    );
}

fn pair(input: &[u8]) -> Scan {
    match input {
        [b'#', _, _, ..] => Scan::Match(3),
        [] | [b'#', ..] => Scan::Incomplete,
        _ => Scan::NoMatch,
    }
}

earley::grammar! {
    #![editable]
    #![abnf = "number = 1*DIGIT"]
    #![start(list, expr)]
    #![text(number)]
    #![skip(blank)]
    list = "[" [items:expr *("," items:expr)] "]";
    expr = #[left(1)] expr '+' expr => Sum / #[prefix(3)] "-" expr / number !ALPHA / name except %s "nil" / "!" @pair;
    #[label = "a name"] #[text] name = 1*('a'..='z');
    #[hide] blank = SP;
}

#[test]
fn a_macro_becomes_a_grammar() -> Result<(), GrammarError> {
    let lists = List::grammar();
    for input in ["[1 + -a + 2, !#]], b]", "[nil]", "[1 +]", "[!#"] {
        assert_eq!(lists.tree(input), List::tree(input), "{input}");
    }

    let mut exprs = Evaluator::<i64>::new(&Expr::grammar())?;
    exprs.apply(&Edit::new().add_operator(r#"expr = expr "*" expr"#, 2, Associativity::Left))?;
    exprs.on("number", |call| Ok(call.as_str().parse()?))?;
    exprs.on("expr = name", |call| Ok(call.as_str().len() as i64))?;
    exprs.on(r#"expr = "!" <pair>"#, |_| Ok(100))?;
    exprs.on(r#"expr = expr "+" expr"#, |call| Ok(call[0] + call[1]))?;
    exprs.on(r#"expr = expr "*" expr"#, |call| Ok(call[0] * call[1]))?;
    exprs.on(r#"expr = "-" expr"#, |call| Ok(-call[0]))?;
    assert_eq!(
        exprs.evaluate("2 + -abc * 4 + !#..", &mut ()).unwrap(),
        [90]
    );
    assert!(Expr::recognize("2 * 4").is_err());
    Ok(())
}
