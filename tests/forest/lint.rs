//! The lint `ambiguous`: what it says, and of what it says nothing.

use earley::{Diagnostic, Grammar, GrammarBuilder, Lint};
use earley_compiler::ambiguity::Extent;
use earley_test_support::corpus;

fn found<I: ?Sized>(builder: GrammarBuilder<I>) -> Vec<Diagnostic> {
    let grammar = builder.warn([Lint::Ambiguous]).build().unwrap();
    let warnings = grammar.warnings();
    Vec::from_iter(warnings.filter(|warning| warning.lint() == Some(Lint::Ambiguous)))
}

fn abnf(text: &str) -> GrammarBuilder {
    Grammar::builder().abnf(text)
}

#[track_caller]
fn assert_says(warning: &Diagnostic, pieces: &[&str]) {
    let text = warning.to_string();
    for piece in pieces {
        assert!(text.contains(piece), "no {piece:?} in\n{text}");
    }
}

const SUM: &str = "e = e \"-\" e / DIGIT";

#[test]
fn a_warning_in_full() {
    let text = "element = \"[\" name *(SP param) \"]\"\n\
                param = name \"=\" DQUOTE value DQUOTE\n\
                value = *%x20-7E ; a quote (\";\" too)\n  ; MUST be escaped\n\
                name = 1*ALPHA";
    let warnings = found(abnf(text).text(["value", "name"]));
    assert_eq!(warnings.len(), 1, "{warnings:?}");
    insta::assert_snapshot!(warnings[0]);
}

#[test]
fn it_is_off_unless_asked_for() {
    let count = |builder: GrammarBuilder| builder.build().unwrap().warnings().len();
    assert_eq!(count(abnf(SUM)), 0);
    assert_eq!(count(abnf(SUM).warn([Lint::Ambiguous])), 1);
    assert_eq!(count(abnf(SUM).language()), 1);
    assert_eq!(count(abnf(SUM).language().allow([Lint::Ambiguous])), 0);
    assert_eq!(count(abnf("s = *DIGIT").deny([Lint::Ambiguous])), 0);

    let error = abnf(SUM).deny([Lint::Ambiguous]).build().unwrap_err();
    assert_says(
        &error.errors()[0],
        &["\"1-1-1\"", "`#[left(1)]`", "`deny(ambiguous)`"],
    );
    assert!(
        abnf("s = \"a\"\nt = \"b\"")
            .deny([Lint::UnusedRule])
            .build()
            .is_err()
    );
}

#[test]
fn a_dangling_else_however_it_is_written() {
    let forms = [
        r#"s = "if" s ["else" s] / "x""#,
        r#"s = "if" s "else" s / "if" s / "x""#,
        "s = long / short / \"x\"\nlong = \"if\" s \"else\" s\nshort = \"if\" s",
    ];
    for form in forms {
        let warnings = found(
            abnf(&format!("{form}\nblank = SP"))
                .language()
                .skip("blank"),
        );
        assert_eq!(warnings.len(), 1, "{warnings:?}");
        assert_says(
            &warnings[0],
            &["\"if if x else x\"", "terminator", "takes the left"],
        );
        // Two rules of one span are chosen between by their order, and here `long` comes first.
        let inner = if form.contains("long") {
            "s \"if x\""
        } else {
            "s \"if x else x\""
        };
        let text = warnings[0].to_string();
        let mut left = text.lines().filter_map(|line| line.rsplit_once('|'));
        assert!(left.any(|cells| cells.0.contains(inner)), "{text}");
    }
}

#[test]
fn what_is_no_cause() {
    let harmless = [
        "field = nil / text\nnil = \"-\"\ntext = 1*VCHAR",
        "field = \"-\" / 1*letter\nletter = VCHAR",
        "host = ip / name\nip = n \".\" n\nn = 1*DIGIT\nname = 1*(DIGIT / ALPHA / \".\")",
        "list = open [list] close\nopen = ws \"[\" ws\nclose = ws \"]\" ws\nws = *SP",
        "s = \"(\" *DIGIT *DIGIT \")\"",
    ];
    for text in harmless {
        assert!(found(abnf(text)).is_empty(), "{text}");
    }
    // These look alike, and are not harmless.
    let causes = [
        "s = *(char / escape)\nchar = VCHAR\nescape = \"\\\" VCHAR",
        "file = *line\nline = *OCTET LF",
        "s = [sign] text\nsign = \"-\"\ntext = 1*VCHAR",
    ];
    for text in causes {
        assert_eq!(found(abnf(text)).len(), 1, "{text}");
    }
    let words = "s = \"<\" words \">\"\nwords = 1*word\nword = 1*ALPHA";
    assert_eq!(found(abnf(words)).len(), 1);
    assert!(found(abnf(words).text(["words"])).is_empty());
}

#[test]
fn the_lexer_settles_some() {
    // The longest token wins, so two names need a gap between them.
    let words = "s = 1*pair\npair = name [name]\nname = 1*ALPHA\nblank = SP";
    assert!(found(abnf(words).word("name")).is_empty());
    assert_says(
        &found(abnf(words).word("name").skip("blank"))[0],
        &["\"a a\""],
    );
}

#[test]
fn the_worst_five_and_a_count() {
    let mut text = String::from("s = split");
    (0..6).for_each(|index| text += &format!(" / \"{index}\" list{index}"));
    text += "\nsplit = \"!\" head tail\nhead = 1*\"x\"\ntail = 1*\"x\"";
    for index in 0..6 {
        text += &format!("\nlist{index} = 1*word{index}\nword{index} = 1*ALPHA");
    }
    let warnings = found(abnf(&text));
    assert_eq!(warnings.len(), 5);
    assert!(
        warnings
            .iter()
            .all(|warning| warning.message().contains("1 or 2 of `word"))
    );
    assert_says(
        &warnings[4],
        &["2 more rules are ambiguous", "earley check"],
    );
}

#[test]
fn a_proof_is_claimed_only_where_there_is_one() {
    let extent = |text: &str| abnf(text).build().unwrap().__ambiguities().0.extent;
    assert_eq!(
        extent("e = t *(\"-\" t)\nt = DIGIT / \"(\" e \")\""),
        Extent::Proved
    );
    assert_eq!(
        extent("s = a \"x\" / b \"y\"\na = 1*DIGIT\nb = 1*DIGIT"),
        Extent::Proved
    );
    // Palindromes have one tree each, but no two walks can show that.
    assert_eq!(
        extent("p = \"a\" p \"a\" / \"b\" p \"b\" / \"a\""),
        Extent::Partial
    );
}

#[test]
fn large_grammars_keep_to_the_budget() {
    let chain = (0..3000).map(|index| format!("r{index} = r{}\n", index + 1));
    let doubling = (0..60).map(|index| format!("r{index} = r{0} r{0}\n", index + 1));
    let options = format!("r0 = {}\nx = 1*ALPHA", "[x] ".repeat(400));
    let texts = [
        String::from_iter(chain) + "r3000 = 1*x\nx = 1*ALPHA",
        String::from_iter(doubling.clone()) + "r60 = 1*ALPHA",
        String::from_iter(doubling) + "r60 = *ALPHA",
        options,
    ];
    for text in texts {
        let (outcome, _) = abnf(&text).build().unwrap().__ambiguities();
        assert!(outcome.steps < 1_400_000, "{}", outcome.steps);
    }
}

fn published(name: &str, start: &str) -> GrammarBuilder<[u8]> {
    let path = corpus::path(&format!("grammars/{name}.abnf"));
    Grammar::builder()
        .include(path)
        .start([start])
        .lenient()
        .bytes()
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn published_grammars() {
    let syslog = found(published("rfc5424", "SYSLOG-MSG"));
    let parameters = syslog
        .iter()
        .find(|warning| warning.message().contains("`SD-PARAM`"));
    assert_says(
        parameters.unwrap(),
        &[r#"[a a="" a=""]"#, "MUST be escaped"],
    );

    let calendar = found(published("rfc5545", "icalstream"));
    assert_says(&calendar[0], &["1 or 2 of `eventc`", "`iana-prop`"]);

    let json = Grammar::builder().include(corpus::path("grammars/rfc8259.abnf"));
    assert!(found(json.clone()).is_empty() && found(json.compact()).is_empty());
    assert!(found(published("rfc3986", "URI-reference").compact()).is_empty());
    assert!(found(published("rfc3986", "URI-reference")).is_empty());
}
