//! Callers that are set up in other ways than this crate.

use crate::scratch::{Crate, ROOT};

/// Without `std` no stack is ever changed, so this also shows that depth costs none.
#[test]
fn no_std_in_edition_2021_under_another_name() {
    let dependency = format!(
        "parsing = {{ package = \"earley-grammar\", path = {ROOT:?}, default-features = false }}"
    );
    let package = Crate::with("bare", "2021", &dependency);
    let library = r#"
        //! A library.
        #![no_std]
        #![deny(warnings)]
        #![forbid(unsafe_code, missing_docs, dead_code)]
        parsing::grammar! {
            #![crate = parsing]
            #![start(list, right, count)]
            list = list "," gen / gen;
            right = gen ["," right];
            count -> usize = before:count "," gen => { before + 1 } / gen => { 1 };
            gen  = 1*(digits:DIGIT);
        }
        /// A language, with a comment that nests.
        pub mod blocks {
            parsing::grammar! {
                #![crate = parsing]
                #![language(skip = blank, word = name, indent)]
                item  = "do" NEWLINE INDENT 1*item DEDENT / name NEWLINE;
                name  = 1*XID_START;
                blank = SP / note;
                note  = "<" *(note / ALPHA) ">";
            }
        }
    "#;
    let program = r#"
        fn main() {
            println!("{:?}", bare::List::parse("12").unwrap());
            let list = |items| vec!["1"; items].join(",");
            println!("{:?}", bare::List::parse(&list(100)).map(|list| list == list.clone()));
            let comments = bare::blocks::Item::parser().comments("do\n dö <<<<<a>>>>>");
            println!("{comments:?} {}", bare::blocks::Item::parse("do\n do").is_ok());
            let input = list(50_000);
            let deep = move || {
                let left = bare::List::parse(&input).map(|list| list.span());
                let right = bare::Right::parse(&input).map(|list| list.span());
                println!("{left:?} {right:?} {:?}", bare::Count::parse(&input));
            };
            std::thread::Builder::new().stack_size(128 << 10).spawn(deep).unwrap().join().unwrap();
        }
    "#;
    package.write("src/lib.rs", library);
    package.write("src/main.rs", program);
    let tree = r#"List::Gen(Gen { digits: ["1" @ 0..1, "2" @ 1..2], span: 0..2 })"#;
    let comments = r#"Ok(["<<<<<a>>>>>" @ 8..19])"#;
    assert_eq!(
        package.run(""),
        format!("{tree}\nOk(true)\n{comments} false\nOk(0..99999) Ok(0..99999) Ok(50000)\n")
    );
}

#[test]
fn editing_an_included_file_rebuilds() {
    let package = Crate::new("edited");
    let program = r#"
        earley::grammar! { #![include = "rules/s.abnf"] }
        fn main() { print!("{}", S::recognize("b").is_ok()) }
    "#;
    package.write("src/main.rs", program);
    for (rules, accepted) in [("s = \"a\"", "false"), ("s = \"b\"", "true")] {
        package.write("rules/s.abnf", rules);
        assert_eq!(package.run(""), accepted);
    }
}

#[test]
fn serialize_asks_for_its_feature() {
    let package = Crate::new("unserialized");
    package.write(
        "src/main.rs",
        "earley::grammar! { #![derive(serde::Serialize)] s = \"a\"; } fn main() {}",
    );
    let errors = String::from_utf8(package.cargo(&["build"], "").stderr).unwrap();
    assert!(
        errors.contains("needs the `serde` feature of earley-grammar"),
        "{errors}"
    );
}

#[test]
fn editable_asks_for_its_feature_and_for_text() {
    let package = Crate::new("uneditable");
    let program = r#"
        mod a { earley::grammar! { #![editable] s = "a"; } }
        mod b { pub enum T { A } earley::grammar! { #![editable] #![tokens(T { a = T::A })] s = a; } }
        fn main() {}
    "#;
    package.write("src/main.rs", program);
    let errors = String::from_utf8(package.cargo(&["build"], "").stderr).unwrap();
    for part in [
        "needs the `compile` feature of earley-grammar",
        "a grammar over tokens cannot become one",
    ] {
        assert!(errors.contains(part), "{errors}");
    }
}

#[test]
fn a_mistake_in_a_file_is_shown_on_its_line() {
    let package = Crate::new("mistaken");
    package.write(
        "src/main.rs",
        "earley::grammar! { #![include = \"s.abnf\"] } fn main() { S::parse(\"\").unwrap(); }",
    );
    package.write("s.abnf", "s = name\nname = 1*ALHPA\n");
    let errors = String::from_utf8(package.cargo(&["build"], "").stderr).unwrap();
    for part in [
        "s.abnf:2:10",
        "name = 1*ALHPA",
        "^^^^^",
        "`ALPHA`",
        "due to 1 previous error",
    ] {
        assert!(errors.contains(part), "{errors}");
    }
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn imap_literals_are_counted() {
    let package = Crate::new("imap");
    package.write("src/main.rs", include_str!("data/imap.rs"));
    assert_eq!(package.run(""), "68 literals\n");
}

#[test]
#[ignore = "needs EARLEY_CORPUS"]
fn http_from_three_rfcs() {
    let package = Crate::new("http");
    let program = r#"
        earley::grammar! {
            #![include = "$EARLEY_CORPUS/rfc/rfc9112.txt"]
            #![import(http = "$EARLEY_CORPUS/rfc/rfc9110.txt", uri = "$EARLEY_CORPUS/rfc/rfc3986.txt")]
            #![bytes]
            #![start(HTTP-message)]
            #![keep(method, request-target, http::field-name)]
        }
        fn main() {
            let message = HttpMessage::parse(b"GET /a?b HTTP/1.1\r\nHost: c.d\r\n\r\n").unwrap();
            let StartLine::RequestLine(line) = &message.start_line else { panic!() };
            assert!(matches!(line.request_target, RequestTarget::OriginForm(target) if target == "/a?b"));
            print!("{:?} {:?}", line.method, message.field_lines[0].field_name);
        }
    "#;
    package.write("src/main.rs", program);
    assert_eq!(
        package.run(""),
        r#"Method(b"GET" @ 0..3) FieldName(b"Host" @ 19..23)"#
    );
}
