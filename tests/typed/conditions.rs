//! `#[cfg]` and `#[cfg_attr]` in a grammar.

#[test]
fn rules_and_alternatives_follow_the_compiler() {
    earley::grammar! {
        value = #[cfg(not(test))] @no_such_function list<a / b> => Gone
              / #[cfg(test)] word
              / #[cfg(feature = "serde")] "serde"
              / #[cfg(all(test, debug_assertions))] "debug"
              / "(" (#[cfg(any())] "a" / #[cfg(all())] "b") ")";
        #[cfg(test)] word = "tested";
        #[cfg(not(test))] word = undefined;
    }
    assert!(matches!(Value::parse("tested"), Ok(Value::Word(_))));
    assert_eq!(Value::parse("serde").is_ok(), cfg!(feature = "serde"));
    assert_eq!(Value::parse("debug").is_ok(), cfg!(debug_assertions));
    assert!(Value::parse("(b)").is_ok() && Value::parse("(a)").is_err());
}

#[test]
fn the_last_alternative_left_is_still_a_variant() {
    earley::grammar! {
        value = number / #[cfg(not(test))] string;
        number = DIGIT;
    }
    assert!(matches!(Value::parse("1"), Ok(Value::Number(_))));
}

#[test]
fn attributes_can_be_conditional() {
    earley::grammar! {
        #![cfg_attr(test, skip(SP), cfg_attr(all(), derive(Eq, Hash)))]
        #![cfg_attr(not(test), bytes, no_such_attribute)]
        #[cfg_attr(test, doc = "Two numbers.")]
        pair = number "," number;
        #[cfg_attr(test, text)] number = 1*DIGIT;
    }
    let pairs = std::collections::HashSet::from([Pair::parse("1 , 23").unwrap()]);
    assert_eq!(pairs.len(), 1);
    assert!(Pair::parse("1 , 2 3").is_err());
}

#[test]
fn actions_still_see_the_names_around_the_macro() {
    macro_rules! counting {
        ($condition:meta) => {
            earley::grammar! {
                #![state(total: u32)]
                sum -> () = #[cfg($condition)] n:1*DIGIT => { *total += n.len() as u32 * STEP };
            }
        };
    }
    const STEP: u32 = 10;
    counting!(any(test, feature = "std"));
    let mut total = 0;
    Sum::parse_with("123", &mut total).unwrap();
    assert_eq!(total, 30);
}
