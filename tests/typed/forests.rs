//! Typed trees from forests, and the strict parse.

use earley::ErrorKind;

earley::grammar! {
    #![start(e, value)]
    e = e ("-" / "+") e => Sum / n;
    n = DIGIT;
    value -> i32 = a:value "-" b:value => { a - b } / DIGIT => { span.parse().unwrap() };
}

#[test]
fn every_tree_is_built_and_the_first_is_that_of_parse() {
    let forest = E::forest("9-7+5").unwrap();
    assert_eq!(forest.count().unwrap().to_u64(), Some(2));
    let trees: Vec<_> = forest.parses().map(Result::unwrap).collect();
    assert_eq!(trees[0], E::parse("9-7+5").unwrap());
    let E::Sum {
        operator, right, ..
    } = &trees[1]
    else {
        panic!()
    };
    assert_eq!(
        (*operator, right.as_str(), trees.len()),
        (ESumOperator::Minus, "7+5", 2)
    );
}

#[test]
fn actions_run_for_each_tree() {
    let forest = Value::forest("9-5-2-1").unwrap();
    let mut values: Vec<_> = forest.parses().map(Result::unwrap).collect();
    values.sort();
    assert_eq!(values, [1, 3, 5, 5, 7]);
    let to_the_right = forest.parse_choosing(|node| {
        node.readings()
            .min_by_key(|reading| reading.children()[0].span().len())
    });
    assert_eq!(to_the_right, Ok(5));
}

#[test]
fn state_is_lent_to_one_tree_after_another() {
    earley::grammar! {
        #![state(log: String)]
        s -> () = a / b;
        a -> () = "x" => { log.push('a') };
        b -> () = "x" => { log.push('b') };
    }
    let mut log = String::new();
    assert_eq!(S::forest("x").unwrap().parses_with(&mut log).count(), 2);
    assert!(S::parser().parse_strict_with("x", &mut log).is_err());
    assert_eq!(log, "ab");
}

#[test]
fn the_strict_parse_does_not_guess() {
    assert_eq!(Value::parser().parse_strict("9-5"), Ok(4));
    let error = Value::parser().parse_strict("9-5-2").unwrap_err();
    assert_eq!(Value::parser().tree_strict("9-5-2").unwrap_err(), error);
    assert_eq!(
        Value::parser().tree_strict("9-5").unwrap().root().span(),
        0..3
    );
    assert_eq!(
        (error.kind(), error.ambiguity().unwrap().span()),
        (ErrorKind::Ambiguous, 0..5)
    );
}

#[test]
fn over_tokens() {
    #[derive(Clone)]
    enum Token {
        Minus,
        Number(i32),
    }
    earley::grammar! {
        #![tokens(Token { "-" = Token::Minus, number = Token::Number(i32) })]
        difference -> i32 = a:difference "-" b:difference => { a - b } / number;
    }
    let tokens = [
        Token::Number(9),
        Token::Minus,
        Token::Number(5),
        Token::Minus,
        Token::Number(2),
    ];
    let tokens = || {
        tokens
            .iter()
            .cloned()
            .zip((1..).map(|at| 10 * at..10 * at + 2))
    };
    let forest = Difference::forest(tokens()).unwrap();
    assert_eq!(forest.parses().collect::<Vec<_>>(), [Ok(2), Ok(6)]);
    assert_eq!(forest.offsets(forest.root().span()), 10..52);
    let error = Difference::parser().parse_strict(tokens()).unwrap_err();
    assert_eq!(
        Difference::parser().tree_strict(tokens()).unwrap_err(),
        error
    );
    assert_eq!(
        (error.offset(), error.ambiguity().unwrap().span()),
        (10, 10..52)
    );
    assert_eq!(
        Difference::forest(tokens().skip(1)).unwrap_err().offset(),
        20
    );
}
