//! Generated types, actions and forests over tokens.

mod calculator {
    earley::grammar! {
        #![language(skip = SP)]
        e -> i64 = n:number => { n.span.parse().unwrap() }
            / #[left(2)] a:e ["*"] b:e => { a * b }
            / #[left(1)] a:e "+" b:e => { a + b }
            / #[left(1)] a:e "-" b:e => { a - b }
            / #[prefix(3)] "-" a:e => { -a }
            / #[right(4)] a:e "**" b:e => { a.pow(b as u32) };
        #[text] number = 1*DIGIT;
    }

    #[test]
    fn actions_and_precedence() {
        assert_eq!(E::parse(" 1 + 5 - 2 "), Ok(4));
        assert_eq!(E::parse("12 2 + 2**3**2 * -1"), Ok(24 - 512));
    }
}

mod declarations {
    earley::grammar! {
        #![language(skip = SP, word = name)]
        #![editable]
        file = *item;
        item = stars:*"*" kind:("let" / "var") names:(name *("," name)) bangs:*"!" [free];
        free = 1*name;
        name = 1*ALPHA;
    }

    #[test]
    fn labelled_spans_leave_out_what_is_skipped() {
        let file = File::parse(" let a , b   * * var c ! ! ").unwrap();
        let spans = |item: &Item<'_>| (item.span(), item.stars.range(), item.bangs.range());
        assert_eq!(spans(&file.items[0]), (1..10, 1..1, 10..10));
        assert_eq!(spans(&file.items[1]), (13..26, 13..16, 23..26));
        assert_eq!(file.span(), 0..27);
    }

    #[test]
    fn an_editable_grammar_is_still_a_language() {
        assert!(File::grammar().recognize("let a").is_ok());
        assert!(File::grammar().recognize("let let").is_err());
    }
}

mod ambiguous {
    earley::grammar! {
        #![language(skip = SP)]
        #[allow(ambiguous)]
        pair = left:run right:run;
        run = marks:*"!" *letter;
        #[text] letter = ALPHA;
    }

    #[test]
    fn every_tree_of_the_tokens_can_be_built() {
        let input = " a  b ";
        let forest = Pair::forest(input).unwrap();
        let spans = |pair: Pair<'_>| {
            (
                pair.left.span(),
                pair.right.span(),
                pair.right.marks.range(),
            )
        };
        let mut all: Vec<_> = forest.parses().map(|pair| spans(pair.unwrap())).collect();
        assert_eq!(all[0], spans(Pair::parse(input).unwrap()));
        all.sort_by_key(|spans| spans.0.end);
        assert_eq!(
            all,
            [(1..1, 1..5, 1..1), (1..2, 4..5, 4..4), (1..5, 5..5, 5..5)]
        );
        let last = forest
            .parse_choosing(|node| node.readings().last())
            .unwrap();
        let untyped = forest.choose(|node| node.readings().last());
        assert_eq!(
            last.left.span(),
            untyped.root().children().next().unwrap().span()
        );
        assert!(Pair::parser().parse_strict(input).is_err());
    }
}

mod empty_fields {
    earley::grammar! {
        #![language(skip = SP)]
        #![allow(ambiguous, empty_repetition)]
        list = *item;
        item = [name] marks:(*"!") [end];
        #[text] name = 1*ALPHA;
        #[text] end = ";";
    }

    #[test]
    fn an_empty_field_stands_inside_its_own_node() {
        let items = List::parse("a  b!  ;  ;").unwrap().items;
        let marks: Vec<_> = items.iter().map(|item| item.marks.range()).collect();
        assert_eq!(marks, [1..1, 4..5, 10..10]);
    }
}
