//! Generated code means the same whatever the caller has named.

#[allow(dead_code, non_camel_case_types, unused_macros)]
mod shadowed {
    #![no_implicit_prelude]

    struct Vec;
    struct Box;
    struct Some;
    struct None;
    struct Ok;
    struct Err;
    struct Debug;
    struct Clone;
    struct u8;
    struct u32;
    struct usize;
    struct str;
    struct bool;
    mod core {}
    mod earley {}
    macro_rules! unreachable {
        () => {};
    }

    ::earley::grammar! {
        #![error(::core::fmt::Error)]
        #![text(self, true)]
        #![visit]
        result  = option [string] *type self *("," match:Self-ish) ["[" *result "]"];
        option  = true / "none" / "some" option;
        true    = "t";
        string -> ::core::primitive::u8 = "s" => { 1 };
        type    = "y";
        self    = "f";
        Self-ish = crate:"c";
    }
}

#[test]
fn keywords_and_prelude_names_are_rules() {
    use shadowed::{Option, Result, Self_};
    let Result {
        option,
        string,
        types,
        self_: Self_ { .. },
        r#match,
        results,
        ..
    } = Result::parse("sometsyyf,c[tf]").unwrap();
    assert!(matches!(option, Option::Some { option, .. } if matches!(*option, Option::True(_))));
    assert_eq!(
        (
            string,
            types.len(),
            r#match[0].crate_.range(),
            results.len()
        ),
        (Some(1), 2, 10..11, 1)
    );
}

#[test]
fn two_grammars_share_a_module() {
    earley::grammar! { one -> u8 = "1" => { 1 }; }
    earley::grammar! { two -> u8 = "2" => { 2 }; }
    assert_eq!((One::parse("1"), Two::parse("2")), (Ok(1), Ok(2)));
}

#[test]
fn a_macro_can_write_a_grammar() {
    macro_rules! keyword {
        ($name:ident, $text:literal, $value:ty, $label:ident, $action:block) => {
            earley::grammar! { $name -> $value = $label:$text => $action; }
        };
    }
    keyword!(yes, "yes", Option<usize>, word, { Some(word.len()) });
    assert_eq!(Yes::parse("YES"), Ok(Some(3)));
}

/// Generated code has no `allow` that these would refuse, and gives none of them cause.
#[forbid(dead_code, unused, unsafe_code)]
mod strict {
    #[derive(Clone, Debug, PartialEq)]
    struct Private;

    fn only_an_action_calls_this() -> Private {
        Private
    }

    earley::grammar! {
        #![start(used, idle)]
        #![visit]
        #![state(count: u8)]
        #![error(std::fmt::Error)]
        used = used "," unread:name => More / "[" *used "]" / (private / name) => Group;
        name = 1*ALPHA;
        private -> Private = "p" => { Private } / "!" => { return Err(std::fmt::Error) };
        idle -> Private = "i" => { only_an_action_calls_this() } / p:private "?" => { p } / private;
    }

    #[test]
    fn lints_may_be_forbidden() {
        assert_eq!(Used::parse_with("a,b", &mut 0).unwrap().span(), 0..3);
    }
}
