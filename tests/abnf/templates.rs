//! Templates in ABNF text.

use earley::{Edit, GrammarBuilder};

use crate::{assert_language, builder, reports, tree};

fn with_lists(rules: &str) -> GrammarBuilder {
    let lists = "list<x> = sep<x, \",\">\nsep<x, by> = x *(by x)\nn = DIGIT";
    builder(rules).abnf(lists)
}

#[test]
fn a_template_is_written_out_in_place() {
    let grammar = with_lists("a = \"(\" list<n> \")\"");
    assert_eq!(reports(grammar.clone()), [""; 0]);
    assert_eq!(tree(grammar, "(1,2)"), "(a 0..5 (n 1..2) (n 3..4))");
}

#[test]
fn any_expression_is_an_argument() {
    let rules = r#"a = sep<list<n / "x" 1*"y">, (">" / ";")> ; a comment"#;
    assert_language(with_lists(rules), &["1,xyy>2;3"], &["1,x", "1>"]);
    assert_language(
        with_lists("a = 2list<n> [list<\"x\">]"),
        &["1,23x,x"],
        &["1,2"],
    );
    assert_language(with_lists("a = LIST <n>"), &["1,2"], &["1,"]);
}

#[test]
fn a_parameter_hides_a_rule_only_in_its_own_template() {
    let rules = "a = t<\"1\">\nt<x> = x u\nu = x\nx = \"2\"";
    assert_language(builder(rules), &["12"], &["11", "22"]);
}

#[test]
fn the_first_rule_that_is_no_template_is_the_start() {
    let grammar = builder("twice<x> = x x\na = twice<\"a\">");
    assert_language(grammar.clone(), &["aa"], &["a"]);
    assert_eq!(reports(grammar.start_anywhere()), [""; 0]);
}

#[test]
fn a_recursive_or_marked_template_has_one_instance_for_each_argument() {
    let rules = "a = tree<n> tree<n> tree<\"x\">\ntree<x> = x / \"(\" *tree<x> \")\"\nn = DIGIT";
    assert_eq!(
        tree(builder(rules), "(1)2x"),
        "(a 0..5 (tree<n> 0..3 (tree<n> 1..2 (n 1..2))) (tree<n> 3..4 (n 3..4)) (tree<\"x\"> 4..5))"
    );
    assert_eq!(
        tree(with_lists("a = list<n>").text(["list"]), "1,2"),
        "(a 0..3 (list<n> 0..3))"
    );
    let swapping = "a = t<\"a\", \"b\">\nt<x, y> = x [t<y, x>]";
    assert_language(builder(swapping), &["a", "abab"], &["aa"]);
}

#[test]
fn templates_are_imported_extended_and_edited() {
    let library = "list<x> = x *(comma x)\ncomma = \",\"";
    let grammar = builder("a = lib::list<comma>\ncomma = \"c\"").import_abnf("lib", library);
    assert_language(grammar, &["c,c"], &["ccc", ",,,"]);
    assert_language(
        with_lists("a = list<n>").abnf("list<y> =/ \"-\" y"),
        &["-1"],
        &["-1,2"],
    );

    let mut grammar = with_lists("a = list<n>").build().unwrap();
    grammar
        .apply(&Edit::new().add("a = list<ALPHA>").remove("a = list<n>"))
        .unwrap();
    assert!(grammar.recognize("a,b").is_ok() && grammar.recognize("1,2").is_err());
}

#[test]
fn after_any_other_rule_angle_brackets_are_prose() {
    let grammar = with_lists("a = list<n> 2n<any ALPHA except \"x\">");
    assert_language(grammar.clone(), &["123y"], &["123x"]);
    assert_eq!(
        reports(grammar),
        ["1:15 a space is missing before this element"]
    );
    assert_language(
        builder("a = n<5\" disk> / \">\"\nn = DIGIT").lenient(),
        &[">"],
        &["1"],
    );
}

#[test]
fn mistakes_are_reported() {
    for (rules, report) in [
        (
            "a = list",
            "1:5 template `list` takes 1 argument, but is given 0",
        ),
        (
            "a = sep<n>",
            "1:5 template `sep` takes 2 arguments, but is given 1",
        ),
        ("a = list<m>", "1:9 undefined rule `m`"),
        ("a = list<>", "1:9 expected an element after this"),
        ("a = list<n /, é>", "1:9 expected an element after this"),
        (
            "a = t<n, n>\nt<x, X> = x",
            "2:1 template `t` has two parameters named `X`",
        ),
        (
            "a = t<n>\nt<x> = x\nt =/ n",
            "3:1 this `=/` does not have as many parameters as `t` has",
        ),
        (
            "a = t<n>\nt<x> = x / u<x>\nu<y> = t<(y y)>",
            "3:9 template `u` expands without end: this argument grows each time round",
        ),
    ] {
        assert_eq!(reports(with_lists(rules)), [report], "{rules}");
    }
    assert_eq!(
        reports(with_lists("a = n").start(["list"])),
        ["0:0 template `list` takes 1 argument, but is given 0"]
    );
}

#[test]
fn runaway_expansion_is_an_error() {
    let chain = |count: usize, body: &str| {
        let link = |at: usize| {
            format!(
                "t{at}<x> = {}\n",
                body.replace('@', &format!("t{}", at + 1))
            )
        };
        let links: String = (0..count).map(link).collect();
        reports(builder(&format!("a = t0<\"a\">\n{links}t{count}<x> = x")))
    };
    for body in ["@<x> @<x>", "@<x x>", "@<#x>"] {
        let found = chain(40, body);
        assert!(
            found.len() == 1 && found[0].contains("too large"),
            "{body}: {found:?}"
        );
    }
    assert!(chain(1000, "\"a\" @<x>")[0].contains("nest too deeply"));
    let nested = format!("a = {}n{}", "list<".repeat(400), ">".repeat(400));
    assert!(
        reports(with_lists(&nested))
            .iter()
            .any(|found| found.contains("nest too deeply"))
    );
}
