//! Finding the grammar in documents laid out as RFCs are.

use earley::Grammar;

use crate::{assert_language, builder, reports};

const HEADER: &str = "Network Working Group\nRequest for Comments: 9999\n\n";
const PAGE_BREAK: &str = "\n\nAuthor        Informational        [Page 1]\n\x0C\nRFC 9999        Greetings        May 2030\n\n\n";

fn document(body: &str) -> earley::GrammarBuilder {
    builder(&format!("{HEADER}{}", body.replace("<page>\n", PAGE_BREAK)))
}

fn rules(body: &str) -> Vec<String> {
    let grammar = document(body).start_anywhere().lenient().build().unwrap();
    grammar.starts().map(|start| start.name().into()).collect()
}

#[test]
fn rules_are_gathered_across_prose_and_pages() {
    let body = r#"1.  Greetings

   A greeting names someone.

      greeting = word SP
<page>
                 name
   and so on, as the text goes.

      word = "hello" /

             "hi"
<page>
           / "hey" ; informal

name = 1*ALPHA
<page>
   Names are never empty and the case of their letters
   does not matter
"#;
    assert_eq!(reports(document(body)), [""; 0]);
    assert_language(
        document(body),
        &["hello Al", "hi Al", "hey Al"],
        &["hello "],
    );
}

#[test]
fn lookalikes_are_dropped_and_reported() {
    let body = r#"1.  Headers

      header = "Auth:" SP token

   A client might send

      Auth: Basic
      token="abc"

   and a server then computes:

      total = count + 1;

      result = ""

   For example:

      sample-header = "Sample:" token

   Syntax: extra-header = 1*DIGIT
"#;
    assert_eq!(rules(body), ["header"]);
    let expected = [
        "11:7 `token` was left out: it reads as a setting in an example",
        "15:7 `total` was left out: it is not valid ABNF",
        "17:7 `result` was left out: nothing ties it to the grammar",
        "21:7 `sample-header` was left out: it is given as an example",
        "23:12 `extra-header` was left out: it does not start its line",
    ];
    assert_eq!(
        reports(document(body).lenient().abnf("header =/ \"\"")),
        expected
    );
    let error = document(body).build().unwrap_err().to_string();
    assert!(
        error.contains("undefined rule `token`") && error.contains("was left out"),
        "{error}"
    );
}

#[test]
fn a_name_from_another_document_carries_on_a_rule_after_a_page_break() {
    let grammar = document("1.  Syntax\n\n   Login = \"a\" SP\n<page>\n           astring\n");
    assert_language(grammar.abnf("astring = DIGIT"), &["a 1"], &["a "]);
    let grammar = document("1.  Syntax\n\n   Login = \"a\"\n<page>\n           SP to CRLF\n");
    assert_language(grammar.abnf("to = DIGIT"), &["a 1\r\n"], &["a"]);
}

#[test]
fn a_line_that_may_belong_to_a_rule_is_reported() {
    let body = "1.  Syntax\n\n   long-name = \"a\"\n\n      \"b\" DIGIT\n";
    assert_eq!(
        reports(document(body)),
        ["8:7 this line was left out: it stands apart from the rule above"]
    );
}

#[test]
fn a_collected_grammar_wins_over_the_body() {
    let body = r#"1.  Syntax

      pair = item "," item
      item = DIGIT
      outline = pair *pair

Appendix A.  Collected ABNF

   pair = ( item "," ) item
   item = DIGIT / "x"
"#;
    assert_language(document(body), &["1,x"], &[]);
    let expected = [
        "7:7 `item` is defined differently elsewhere",
        "8:7 `outline` was left out: it stands outside the document's grammar, which does not use it",
    ];
    assert_eq!(reports(document(body)), expected);
}

#[test]
fn a_small_formal_section_does_not_push_out_the_rest() {
    let body = "1.  ABNF Notation\n\n   gap = 1*SP\n\n2.  Commands\n\n   Go = \"go\" gap\n\n   Stop = \"stop\"\n";
    assert_eq!(rules(body), ["gap", "Go", "Stop"]);
}

#[test]
fn a_syntax_error_in_a_needed_rule_names_the_documents_own_line() {
    let body = "1.  Syntax\n\n   list = 1*item\n<page>\n   item = ( 1*DIGIT\n";
    assert_eq!(reports(document(body)), ["14:11 this `(` is not closed"]);
    assert!(Grammar::from_abnf(HEADER).is_err());
}

#[test]
fn an_unfinished_rule_carries_on_after_a_page_break() {
    let body = "1.  Syntax\n\n   Login = \"a\" /\n<page>\n     astring /\n     <words that\n<page>\n     run on, and on>\n";
    let grammar = document(body).lenient().abnf("astring = DIGIT");
    assert_language(grammar, &["a", "1"], &[""]);
}

#[test]
fn a_continuation_that_is_not_indented_is_read_with_a_warning() {
    let body = "1.  Syntax\n\n   Login = \"a\" DIGIT\n   [ SP \"x\" ]\n";
    assert_language(document(body), &["a1", "a1 x"], &[]);
    assert_eq!(
        reports(document(body)),
        ["7:4 this line carries on a rule but is not indented"]
    );
}

#[test]
fn no_rule_is_cut_short_in_silence() {
    let rests = [
        "<page>\n   *( SP DIGIT )",
        "<page>\n      astring",
        "<page>\n               SP to",
        "\n               mailbox SP astring",
        "\n               ; the rest\n               astring",
    ];
    for rest in rests {
        let found = reports(document(&format!(
            "1.  Syntax\n\n   long-name = \"a\" SP\n{rest}\n"
        )));
        assert!(
            found.len() == 1 && found[0].ends_with("it stands apart from the rule above"),
            "{rest:?}: {found:?}"
        );
    }
}

#[test]
fn captions_notes_and_code_markers_are_no_part_of_a_rule() {
    let rests = [
        "<page>\n              Figure 2",
        "<page>\n              ABNF for Login",
        "<page>\n                              Message Format",
        "<page>\n           NOTE Some servers send SP\n           before it",
        "     <CODE ENDS>",
    ];
    for rest in rests {
        let body = format!("1.  Syntax\n\n   <CODE BEGINS> file \"a\"\n   Login = \"a\"\n{rest}\n");
        assert_language(document(&body), &["a"], &[]);
    }
}

#[test]
fn rules_in_other_notations_are_reported() {
    let body = r#"1.  Syntax

   Kept = "k"

   Syntax: Kept =/ 1*DIGIT

   far-name
   = "x" DIGIT

   a=rtcp-mux
"#;
    let expected = [
        "8:12 `Kept` was left out: it does not start its line",
        "11:4 this line was left out: no rule name stands before its `=`",
        "13:4 `a` was left out: it reads as a setting in an example",
    ];
    assert_eq!(reports(document(body)), expected);
}

#[test]
fn an_aside_or_a_heading_about_changes_makes_no_example() {
    let body = r#"1.  Fields

   Host = 1*ALPHA

   This names a hop (e.g., a proxy), and has the syntax:

   Via = "via" SP Host

2.  Changes to the Host Field

   Port = ":" 1*DIGIT

3.  Changes from RFC 9998

   Old = "old" SP Host
"#;
    assert_eq!(rules(body), ["Host", "Via", "Port"]);
}

#[test]
fn legends_and_pseudocode_are_no_rules() {
    let lookalikes = [
        "Length = length of the data",
        "Size = data size",
        "Kind = the type of the next-hop entry",
        "PDU = Parcel Delivery Unit",
        "Retry-Time = 4 seconds",
        "Check-Sum = 4a6b (\"Jk\")",
        "session-key = digest(user \":\" secret)",
        "cursor = parcel;",
        "parcel-mode=over-night",
        "aGk= </parcel>",
    ];
    for line in lookalikes {
        let alone = format!("1.  Parcels\n\n   A parcel has these fields.\n\n      {line}\n");
        assert!(document(&alone).lenient().build().is_err(), "{line}");
        let body = format!("{alone}\n   In ABNF:\n\n      parcel = \"P\" 1*DIGIT\n");
        assert_eq!(rules(&body), ["parcel"], "{line}");
        let found = reports(document(&body));
        assert!(
            found.len() == 1 && found[0].starts_with("8:7 "),
            "{found:?}"
        );
    }
}

#[test]
fn a_legend_does_not_stand_in_for_a_rule_of_another_source() {
    let body =
        "1.  Frames\n\n   frame = Length \":\"\n\n   Here\n\n   Length = length of the data\n";
    let grammar = builder("Length = DIGIT").abnf(&format!("{HEADER}{body}"));
    assert_language(grammar.start(["frame"]), &["1:"], &[":"]);
}

#[test]
fn a_rule_of_bare_names_is_taken_if_something_vouches_for_it() {
    let plain = "   label = word\n";
    for body in [
        format!("   Its syntax is\n   this:\n\n{plain}"),
        format!("{plain}\n   stop = \".\" CRLF\n"),
        format!("{plain}\n   Here\n\n   word = 1*ALPHA\n"),
        "   We use ABNF.\n\n   So:\n\n   label = short-word\n".into(),
    ] {
        assert_eq!(
            rules(&format!("1.  Labels\n\n{body}"))[0],
            "label",
            "{body}"
        );
    }
    let lone = document("1.  Labels\n\n   label = \"x\"\n");
    assert_language(lone, &["x"], &[]);
}

#[test]
fn a_comment_that_wraps_over_a_page_break_is_reported() {
    let body = |rest| format!("1.  Syntax\n\n   size = DIGIT ; as it was sent\n<page>\n{rest}\n");
    let wrapped = body("          by version 1.1\n          / \"x\"");
    assert_language(document(&wrapped), &["1", "x"], &[]);
    assert_eq!(
        reports(document(&wrapped)),
        ["14:11 this line carries on the comment above without a `;`"]
    );
    assert_eq!(
        reports(document(&body("          by the peer (see [4]), if any"))),
        ["14:11 this line was left out: it stands apart from the rule above"]
    );
    assert_eq!(reports(document(&body("   The size is small."))), [""; 0]);
}

#[test]
fn the_words_of_a_wrapped_comment_are_no_rule_names() {
    let body = r#"1.  Syntax

   tag = ALPHA ; a letter
         mark
         ; More marks may be
         listed in the
         ; registry, but none is
         reserved
         ; yet.
"#;
    let grammar = || document(body).abnf("mark = \"!\"");
    assert_language(grammar(), &["a!"], &["a"]);
    let warning = "this line carries on the comment above without a `;`";
    assert_eq!(
        reports(grammar()),
        [9, 11].map(|line| format!("{line}:10 {warning}"))
    );
}

#[test]
fn names_and_prose_carry_on_a_rule_without_indentation() {
    let body = "1.  Syntax\n\n   Login = \"a\" SP\n   DIGIT CRLF\n";
    assert_language(document(body), &["a 1\r\n"], &["a "]);
    assert_eq!(
        reports(document(body)),
        ["7:4 this line carries on a rule but is not indented"]
    );
    let body = "1.  Syntax\n\n   Login = \"a\" / <whatever else,\n   if it is allowed> / \"b\"\n";
    assert_language(document(body).lenient(), &["a", "b"], &[]);
}

#[test]
fn no_rule_with_another_operator_is_lost_in_silence() {
    for (line, expected) in [
        (
            "Kept /= \"l\"",
            "8:4 `Kept` was left out: ABNF adds to a rule with `=/`",
        ),
        ("place ::= town | field", "8:4 `place` was left out"),
        ("key := token", "8:4 `key` was left out"),
        ("pair := key \"=\" value", "8:4 `pair` was left out"),
        ("word := <any letters, and", "8:4 `word` was left out"),
        ("<list> = 1*DIGIT", "8:5 `list` was left out"),
        ("::= \"GO\" SP place", "8:4 this line was left out"),
    ] {
        let found = reports(document(&format!(
            "1.  Syntax\n\n   Kept = \"k\"\n\n   {line}\n"
        )));
        assert!(
            found.len() == 1 && found[0].starts_with(expected),
            "{line}: {found:?}"
        );
    }
}

#[test]
fn sample_data_that_is_nothing_like_a_rule_is_not_reported() {
    let body = r#"1.  Offers

      offer = "go" [zone]

   A peer sends

      a=map:96 audio/8000
      c=IN 192.0.2.1
      zone=north:1
      reply="no" SP , "yes"
"#;
    let expected = [
        "12:7 `zone` was left out: it is not valid ABNF",
        "13:7 `reply` was left out: it is not valid ABNF",
    ];
    assert_eq!(reports(document(body).lenient()), expected);
}

#[test]
fn the_body_wins_over_a_variant_in_an_appendix() {
    let body = "1.  Paths\n\n   path = \"/\" ALPHA\n\nAppendix A.  Variants\n\n   path = drive ALPHA\n   drive = ALPHA \":\"\n";
    assert_language(document(body).start(["path"]), &["/a"], &["c:a"]);
}

#[test]
fn an_appendix_is_no_part_of_the_last_section() {
    let body = "1.  Paths\n\n   path = \"/\" ALPHA\n\n2.  Examples\n\nA Notation\n\nA.1 Basics\n\n   gap = 1*SP\n";
    assert_eq!(rules(body), ["path", "gap"]);
}

#[test]
fn a_rule_that_a_collected_grammar_forgot_is_taken() {
    let body = r#"1.  Headers

      From-line = "From:" gap word
      gap = 1*SP

2.  Collected ABNF

   line = word ":" word
   word = 1*ALPHA
   end = CRLF
"#;
    assert_language(document(body).start(["From-line"]), &["From: a"], &[]);
}

#[test]
fn a_rule_carries_on_past_an_old_footer_and_a_running_title() {
    let page = |number| {
        format!("\n   May 1980      - {number} -      Memo\n\x0C\n   Standard Greetings\n\n")
    };
    let body = format!(
        "1.  Syntax\n{}   Login = \"a\" SP\n{}           DIGIT \";\"\n",
        page(1),
        page(2)
    );
    assert_language(document(&body), &["a 1;"], &["a "]);
}

#[test]
fn a_section_of_changes_to_a_protocol_is_no_history() {
    let body = "1.  Verbs\n\n   go = \"go\" CRLF\n\n2.  More Changes and Notes\n\n   stop = \"stop\" CRLF\n";
    assert_eq!(rules(body), ["go", "stop"]);
}

#[test]
fn a_sample_query_does_not_displace_the_rule_of_its_name() {
    let body = r#"1.  Queries

   QUERY = 1*ALPHA SP "is" SP DIGIT

   These are valid.

   query=size is "1" or size is "2" / "3"

   query= size is "4"
"#;
    assert_language(document(body), &["size is 1"], &[]);
}
