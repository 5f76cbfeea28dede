//! A language that is changed while the program runs.

use earley::{Associativity, Edit, Evaluator};

use crate::shape::{language, shape};

#[test]
fn an_edit_makes_and_frees_keywords() {
    let mut grammar = language(r#"s = "let" name / name "=" number"#);
    assert!(grammar.recognize("del = 1").is_ok() && grammar.recognize("let = 1").is_err());
    let edit = Edit::new().add(r#"s = "del" name"#);
    grammar.apply(&edit.remove(r#"s = "let" name"#)).unwrap();
    assert!(grammar.recognize("del = 1").is_err() && grammar.recognize("let = 1").is_ok());
    assert!(grammar.recognize("del /* a */ x").is_ok() && grammar.recognize("delx").is_err());
}

#[test]
fn a_new_operator_is_a_new_token() {
    let mut grammar = language("e = number");
    let edit = Edit::new()
        .add_operator(r#"e = e "*" e"#, 1, Associativity::Left)
        .add_operator(r#"e = e "**" e"#, 2, Associativity::Right);
    grammar.apply(&edit).unwrap();
    assert_eq!(shape(&grammar, "1 * 2 ** 3 ** 4"), "1 * [2 ** [3 ** 4]]");
}

#[test]
fn actions_see_tokens_and_can_change_them() {
    let rules = "s = sum \";\" / \"extend\" \";\"\nsum = sum \"+\" number / number";
    let mut evaluator = Evaluator::<u64>::new(&language(rules)).unwrap();
    (evaluator.on("number", |call| Ok(call.as_str().parse()?))).unwrap();
    (evaluator.on(r#"sum = sum "+" number"#, |call| Ok(call[0] + call[1]))).unwrap();
    let values = evaluator.evaluate(" 1 /* a */ + 20 ; // b", &mut ());
    assert_eq!(values.unwrap(), [21]);

    let (plus, word) = (r#"sum = sum "+" number"#, r#"sum = sum "plus" number"#);
    let extend = evaluator.on(r#"s = "extend" ";""#, move |call| {
        call.apply(&Edit::new().add(word).reuse(word, plus, [0, 1]));
        Ok(0)
    });
    extend.unwrap();
    assert!(evaluator.run("1 plus 2;", &mut ()).is_err());
    let values = evaluator.run("1 + 1; extend; // a\n3 plus 4;\n", &mut ());
    assert_eq!(values.unwrap(), [2, 0, 7]);
}
