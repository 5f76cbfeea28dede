//! What borrowed rules mean, which files are read, and the one text that holds them all.

use std::collections::BTreeSet;

use earley::Grammar;
use earley_compiler::{Library, LibraryFile, Options, Sources, borrow, flatten};
use earley_test_support::corpus;

use crate::shelf::{folder, help, leaf, rfc, with_library};
use crate::{assert_language, builder, reports, tree};

/// Texts in memory, with a record of what was asked for.
struct Recorded<'a>(&'a [(u32, String)], Vec<u32>);

impl Library for Recorded<'_> {
    fn read(&mut self, rfc: u32) -> Result<Option<LibraryFile>, String> {
        self.1.push(rfc);
        let file = |(_, text): &(u32, String)| LibraryFile {
            name: format!("rfc{rfc}.txt"),
            bytes: text.clone().into(),
        };
        Ok(self.0.iter().find(|text| text.0 == rfc).map(file))
    }
}

/// The first text with all that it borrows, and the RFCs that were read for it.
fn flattened(texts: &[(u32, String)]) -> (String, Vec<u32>) {
    let (mut sources, mut library) = (Sources::new(), Recorded(texts, Vec::new()));
    let source = sources.add_text("first.txt", &texts[0].1, None);
    borrow(&mut sources, &Options::default(), &mut library);
    (flatten(&sources, source), library.1)
}

/// Checks the first text with its library, and as one flat text without.
#[track_caller]
fn assert_both(texts: &[(u32, String)], accepted: &[&str], rejected: &[&str]) {
    assert_language(with_library(texts), accepted, rejected);
    let flat = flattened(texts).0;
    println!("{flat}");
    assert_language(builder(&flat), accepted, rejected);
}

fn clashing() -> [(u32, String); 3] {
    let user = "   line = word sep CHAR\n   sep = \"-\"\n   char = \"!\"";
    let lender =
        "   word = part sep CHAR \"\\\" DIGIT ; a word\n   sep = \"+\"\n   DIGIT = %x30-31";
    let deepest = "   part = 1*<any sep except \"y\", %x22> DIGIT\n   sep = \"x\" / \"y\" / DQUOTE";
    [
        rfc(9900, "", user, &[9901], &[]),
        rfc(9901, "", lender, &[9902], &[]),
        leaf(9902, deepest),
    ]
}

#[test]
fn a_borrowed_rule_keeps_the_names_of_its_own_document() {
    let rejected = [
        "x7-a\\1-!",
        "x7+a\\1+!",
        "x7+a\\1-a",
        "x7+a\\7-!",
        "y7+a\\1-!",
        "\"7+a\\1-!",
    ];
    assert_both(&clashing(), &["x7+a\\1-!", "xx7+!\\0-!"], &rejected);
    let flat = flattened(&clashing()).0;
    let word =
        "; RFC 9901, line 7\nword = part rfc9901-sep %x01-7F \"\\\" rfc9901-DIGIT\n    ; a word\n";
    assert!(flat.contains(word), "{flat}");
}

#[test]
fn prose_may_cite_a_rule_of_another_name() {
    let user = "   line = path <tail, see [R9901]> end\n   path = <route, see [R9901]>\n   end = <DIGIT, see RFC 9800>";
    let texts = [
        rfc(9900, "", user, &[9901], &[]),
        leaf(9901, "   route = 1*\"/\"\n   tail = \"t\"\n   path = \"p\""),
    ];
    assert_both(&texts, &["//t1"], &["pt1"]);
}

const BASE: &str = "   list = item *(\",\" item)\n   item = \"a\" / \"(\" list \")\"";

#[test]
fn an_extension_holds_in_the_rules_that_it_extends() {
    let texts = [
        rfc(9900, "Updates: 9901", "   item =/ \"b\"", &[9901], &[]),
        leaf(9901, BASE),
    ];
    assert_both(&texts, &["a", "b", "(a,(b))"], &["a,b"]);
    assert_language(with_library(&texts).start(["list"]), &["a,b"], &["c"]);
    assert_eq!(
        reports(with_library(&texts).start(["rfc9901::list"])),
        [""; 0]
    );
    let cited = "   item = <item, see [R9901]>\n   item =/ \"b\"";
    assert_both(
        &[rfc(9900, "", cited, &[9901], &[]), leaf(9901, BASE)],
        &["(a,b)"],
        &[],
    );
}

#[test]
fn an_extended_core_rule_holds_only_in_the_lender_that_is_extended() {
    let user = "   line = item other\n   item =/ \"b\"\n   DIGIT =/ \"x\"";
    let texts = [
        rfc(9900, "", user, &[9901, 9902], &[]),
        leaf(9901, "   item = \"a\" DIGIT"),
        leaf(9902, "   other = 1*DIGIT"),
    ];
    assert_both(&texts, &["ax1", "b1"], &["a1x"]);
}

#[test]
fn a_lenders_extension_comes_only_with_the_rules_that_it_bears_on() {
    let lender = "   item =/ \"b\"\n   pair = list \";\" list\n   mark = \"!\"";
    let texts = |user: &str| {
        [
            rfc(9900, "", user, &[9901, 9902], &[]),
            leaf(9901, BASE),
            rfc(9902, "", lender, &[9901], &[]),
        ]
    };
    assert_both(&texts("   line = 1*item mark"), &["a!"], &["b!", "(b)!"]);
    assert_both(
        &texts("   line = 1*item ; item is from [R9902]"),
        &["a", "b", "(b)"],
        &[],
    );
    assert_both(&texts("   line = \"=\" pair"), &["=a;b"], &[]);
    assert_both(&texts("   item =/ \"c\" ; see [R9902]"), &["(a,b,c)"], &[]);
}

#[test]
fn a_rule_is_followed_through_any_number_of_documents() {
    let link = |number: u32| {
        let body = format!(
            "   step-{number} = \"a\" step-{} / end\n   end = <end, see [R{}]>",
            number + 1,
            number + 1
        );
        rfc(number, "", &body, &[number + 1], &[])
    };
    let mut texts: Vec<_> = (9000..9060).map(link).collect();
    texts.push(leaf(9060, "   step-9060 = \"z\"\n   end = \".\""));
    assert_both(&texts, &[".", "aa.", &("a".repeat(60) + "z")], &["az"]);
}

#[test]
fn documents_may_cite_each_other_in_a_circle() {
    let texts = |own: &str, other: &str| {
        [
            rfc(9900, "", own, &[9901], &[]),
            rfc(9901, "", other, &[9900], &[]),
        ]
    };
    let nested = texts("   outer = \"(\" inner \")\"", "   inner = \"x\" / outer");
    assert_both(&nested, &["((x))"], &["x"]);
    assert_eq!(flattened(&nested).1, [9901]);
    for [own, other] in [
        [
            "   a = 1*b\n   b = <b, see [R9901]>",
            "   c = 1*b\n   b = <b, see [R9900]>",
        ],
        ["   a = 1*b\n   b =/ \"x\"", "   b =/ \"y\""],
        ["   a = 1*b", "   c = 1*b"],
    ] {
        assert!(with_library(&texts(own, other)).build().is_err(), "{own}");
    }
}

#[test]
fn only_cited_files_are_read_and_each_once() {
    let user = "   line = left right ; left and right are from [R9901]";
    let texts = [
        rfc(9900, "", user, &[9901, 9903], &[9904]),
        rfc(
            9901,
            "",
            "   left = 1*end\n   right = \"r\" end\n   unused = far ; see [R9905]",
            &[9902, 9800],
            &[9905],
        ),
        leaf(9902, "   end = \".\""),
        leaf(9903, "   left = \"l\""),
        leaf(9999, "   end = \"!\""),
    ];
    assert_eq!(flattened(&texts).1, [9901, 9902, 9800]);
}

#[test]
fn what_the_user_gives_wins_over_the_library() {
    let texts = [
        rfc(
            9900,
            "",
            "   line = 1*word\n   word = <word, see [R9901]>",
            &[9901],
            &[],
        ),
        rfc(9901, "", "   word = \"w\" end", &[9902], &[]),
        leaf(9902, "   end = \".\""),
    ];
    let grammar = || with_library(&texts);
    assert_language(grammar().abnf("word = \"x\""), &["x"], &["w."]);
    assert_language(grammar().abnf("end = \"x\""), &["w."], &["wx"]);
    assert_language(grammar().abnf("rfc9902::end = \"x\""), &["wx"], &["w."]);
    assert_language(grammar().abnf("rfc9902::end =/ \"x\""), &["wx", "w."], &[]);
    assert_language(
        grammar().import_abnf("rfc9902", "end = \"x\""),
        &["wx"],
        &["w."],
    );
    assert_language(
        grammar().abnf("word = \"<\" super \">\""),
        &["<w.>"],
        &["w."],
    );
    let glue = grammar()
        .abnf("top = two<rfc9902::end>\ntwo<x> = x x")
        .start(["top"]);
    assert_language(glue, &[".."], &["."]);
}

#[test]
fn options_and_edits_reach_borrowed_rules() {
    let grammar = with_library(&clashing()).keep(["part"]);
    assert_eq!(
        tree(grammar, "x7+a\\1-!"),
        "(line 0..8 (word 0..6 (part 0..2)))"
    );
    let mut grammar = with_library(&clashing()).build().unwrap();
    grammar
        .apply(&earley::Edit::new().add("word = \"w\""))
        .unwrap();
    assert_eq!(grammar.recognize("w-!"), Ok(()));
    assert_eq!(grammar.recognize("x7+a\\1-!"), Ok(()));
}

#[test]
fn a_library_that_cannot_be_read_is_an_error() {
    let user = rfc(9900, "", "   line = 1*word", &[9901], &[]);
    let folder = folder(std::slice::from_ref(&user));
    for path in [folder.join("absent"), folder.join("rfc9900.txt")] {
        let found = reports(builder("a = \"x\"").library(path));
        assert!(found[0].contains("cannot read the library"), "{found:?}");
    }
    std::fs::create_dir(folder.join("rfc9901.txt")).unwrap();
    assert!(help(builder(&user.1).library(folder)).starts_with("cannot read `"));
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn published_rfcs_give_the_same_answers_borrowed_imported_and_flattened() {
    let library = corpus::path("rfc");
    let text = |number| {
        (
            number,
            String::from_utf8(corpus::read(format!("rfc/rfc{number}.txt"))).unwrap(),
        )
    };
    let http = || Grammar::builder().include(library.join("rfc9112.txt"));
    let imported =
        (http().import("a", library.join("rfc9110.txt"))).import("b", library.join("rfc3986.txt"));
    let flat = builder(&flattened(&[9112, 9110, 3986].map(text)).0);
    let [borrowed, imported, flat] = [http().library(&library), imported, flat]
        .map(|grammar| grammar.start(["HTTP-message"]).bytes().build().unwrap());
    for other in [&imported, &flat] {
        let (ours, theirs) = (borrowed.__parser().tables(), other.__parser().tables());
        assert!(ours.alphabet == theirs.alphabet && ours.transducer == theirs.transducer);
    }
    let listing = borrowed.__borrowed();
    let lenders = listing
        .lines()
        .filter_map(|line| line.strip_prefix("borrowed from RFC ")?.get(..4));
    assert_eq!(lenders.collect::<BTreeSet<_>>(), ["3986", "9110"].into());

    let imap = Grammar::builder()
        .include(library.join("rfc4466.txt"))
        .library(&library);
    let imap = imap.start(["rfc3501::response"]).bytes().build().unwrap();
    assert_eq!(
        imap.recognize(b"* ESEARCH (TAG \"a\") COUNT 3\r\na OK done\r\n"),
        Ok(())
    );
}
