//! The types that templates give.

#[test]
fn a_list_is_a_vec() {
    earley::grammar! {
        #![skip(SP)]
        stat = "local" list<name> ["=" values:list<number / name>];
        list<x> = x *("," x);
        #[text] name = 1*ALPHA;
        #[text] number = 1*DIGIT;
    }
    let stat = Stat::parse("local a, b = 1, c").unwrap();
    let names: &Vec<Name<'_>> = &stat.names;
    assert_eq!(names[1].as_str(), "b");
    assert!(matches!(
        stat.values[..],
        [StatValue::Number(_), StatValue::Name(_)]
    ));
}

#[test]
fn a_list_of_lists_keeps_its_rows() {
    earley::grammar! {
        table = rows:sep<sep<cell, ",">, LF>;
        sep<x, by,> = x *(by x);
        cell = DIGIT;
    }
    let table = Table::parse("1,2,3\n4").unwrap();
    let widths: Vec<_> = table.rows.iter().map(|row| row.cells.len()).collect();
    assert_eq!(widths, [3, 1]);
}

#[test]
fn labels_work_in_templates_and_in_arguments() {
    earley::grammar! {
        two = first:pair<word, 1*DIGIT> ";" parens<last:word> 2parens<"a" => A / "b" => B>;
        pair<k, v> = key:k "=" value:v;
        parens<x> = "(" x ")";
        #[text] word = 1*ALPHA;
    }
    let two = Two::parse("k=12;(z)(b)(a)").unwrap();
    assert_eq!(
        (two.first.key.as_str(), two.first.value.as_str()),
        ("k", "12")
    );
    assert_eq!(two.last.as_str(), "z");
    assert_eq!(two.items, [TwoItem::B, TwoItem::A]);
}

#[test]
fn actions_see_through_templates_and_templates_have_actions() {
    earley::grammar! {
        all -> (u32, usize) = numbers:list<term> ";" n:count<"x"> => { (numbers.iter().sum(), n) };
        term -> u32 = figure / parens<term>;
        figure -> u32 = DIGIT => { span.as_str().parse().unwrap() };
        count<x> -> usize = x rest:count<x> => { rest + 1 } / "" => { 0 };
        list<x> = x *("," x);
        parens<x> = "(" x ")";
    }
    assert_eq!(All::parse("1,((2)),3;xxxx"), Ok((6, 4)));
}

#[test]
fn an_instance_has_a_type_named_after_its_arguments() {
    earley::grammar! {
        all = sum<figure> quoted<'"'> quoted<"€">;
        sum<atom> = #[left(1)] sum<atom> "+" sum<atom> => Add / #[left(2)] sum<atom> "*" sum<atom> / atom;
        #[text] quoted<q> = q *ALPHA q;
        figure = DIGIT;
    }
    let all = All::parse("1*2+3\"a\"€b€").unwrap();
    assert!(matches!(&all.sum_figure, SumFigure::Add { left, .. } if left.as_str() == "1*2"));
    assert_eq!(all.quoted_x22.as_str(), "\"a\"");
}

#[test]
fn each_notation_uses_the_templates_of_the_other() {
    earley::grammar! {
        #![abnf = r#"
            all     = parens<inner>
            list<x> = x *("," x)
        "#]
        inner = list<parens<letter>> <any DIGIT except "0">;
        parens<x> = "(" x ")";
        letter = ALPHA;
    }
    assert_eq!(All::parse("((a),(b)1)").unwrap().inner.letters.len(), 2);
}

#[cfg(feature = "compile")]
#[test]
fn an_editable_grammar_has_the_same_templates_and_marks() {
    earley::grammar! {
        #![editable]
        #![skip(SP)]
        all = list<one<"x">> pair;
        list<x> = x *("," x);
        one<x> -> u8 = x => { 1 };
        #[tight] pair = "a" "b";
    }
    let (grammar, input) = (All::grammar(), "x , x ab");
    assert_eq!(
        format!("{:?}", grammar.tree(input).unwrap()),
        format!("{:?}", All::tree(input).unwrap())
    );
    assert!(grammar.recognize("x a b").is_err());
}
