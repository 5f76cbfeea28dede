//! `#![library]`.

mod greeting {
    earley::grammar! {
        #![include = "tests/cli/library/rfc9900.txt"]
        #![library = "tests/cli/library"]
        #![start(greeting)]
    }
}

#[test]
fn borrowed_rules_have_types_and_give_way_in_their_names() {
    let greeting = greeting::Greeting::parse("hi  Ann-Lee").unwrap();
    let _: &greeting::Gap<'_> = &greeting.gap;
    let name: &greeting::Name<'_> = &greeting.name;
    let gap: &Option<greeting::Rfc9901Gap<'_>> = &name.gap;
    assert!(gap.is_some());
    assert!(greeting::Greeting::parse("hi Ann Lee").is_err());
}

#[cfg(feature = "compile")]
#[test]
fn an_editable_grammar_brings_its_library_along() {
    mod editable {
        earley::grammar! {
            #![include = "tests/cli/library/rfc9900.txt"]
            #![library = "tests/cli/library"]
            #![editable]
            name =/ "?";
        }
    }
    let grammar = editable::Greeting::grammar();
    assert_eq!(grammar.recognize("hi Ann-Lee"), Ok(()));
    assert_eq!(grammar.recognize("hi ?"), Ok(()));
}
