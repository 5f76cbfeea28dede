//! Grammars of other shapes, written as their manuals give them.

mod sparql {
    earley::grammar! {
        #![language(skip = blank, any_case)]
        query = *prefix "SELECT" ["DISTINCT"] (1*var / "*") ["WHERE"] group ["LIMIT" limit:integer];
        prefix = "PREFIX" pname_ns iriref;
        group = "{" [triples] *(other ["."] [triples]) "}";
        other = "OPTIONAL" group / "FILTER" "(" e ")" / group *("UNION" group) => Union;
        triples = subject:term verb objects *(";" [verb objects]) ["." [triples]];
        verb = var / iri / %s "a";
        objects = term *("," term);
        term = var / iri / integer / decimal / string / "true" / "false";
        iri = iriref / pname_ln / pname_ns;
        e = term / "(" e ")" / "STR" "(" e ")" / "STRLEN" "(" e ")"
            / #[left(1)] e "&&" e
            / #[nonassoc(2)] e ("=" / "<" / ">" / "<=") e => Compare;

        #[text] var = ("?" / "$") 1*(ALPHA / DIGIT / "_");
        #[text] iriref = "<" *(0x21..=0x10FFFF except ("<" / ">" / '"' / "{" / "}")) ">";
        #[text] pname_ns = [ALPHA [*(pn_char / ".") pn_char]] ":";
        #[text] pname_ln = pname_ns (ALPHA / DIGIT) [*(pn_char / ".") pn_char];
        #[text] integer = 1*DIGIT;
        #[text] decimal = *DIGIT "." 1*DIGIT;
        #[text] string = '"' *(0x20..=0x10FFFF except '"') '"';
        pn_char = ALPHA / DIGIT / "_" / "-";
        blank = SP / LF / "#" *(0x20..=0x10FFFF);
    }

    #[test]
    fn keywords_ignore_case_and_need_no_word_rule() {
        let query = "prefix a: <http://e/#x> # one\nSelect distinct?x{ ?x a a:b.c; a:d 1.5, 2.\n\
                     filter(StrLen(?x)<3&&?y>1) optional { filter:a select: TRUE } }limit 5";
        let parsed = Query::parser().parse_strict(query).unwrap();
        assert_eq!(parsed.limit.unwrap().as_str(), "5");
        assert_eq!(Query::parser().comments(query).unwrap(), ["# one"]);
        assert!(Query::recognize("SELECT * { ?x A ?y }").is_err());
    }
}

mod c {
    earley::grammar! {
        #![language(skip = blank, word = name)]
        unit = *function;
        function = ty name "(" [list<parameter>] ")" block;
        parameter = ty name;
        ty = ("int" / "char" / "struct" name) stars:*"*";
        block = "{" *statement "}";
        #[allow(ambiguous)]
        statement = block / ty name ["=" e] ";" => Declaration / [e] ";" => Expression
            / "if" "(" e ")" then:statement ["else" otherwise:statement]
            / "return" [e] ";";
        e = name / number / string / "(" e ")"
            / #[right(1)] e ("=" / "+=" / ">>=") e => Assign
            / #[right(2)] e "?" e ":" e => Choice
            / #[left(3)] e "&&" e
            / #[left(4)] e "&" e
            / #[left(5)] e ("<" / ">" / "==") e => Compare
            / #[left(6)] e ("+" / "-") e => Sum
            / #[left(7)] e ("*" / "/") e => Product
            / #[prefix(8)] ("-" / "*" / "&" / "++" / "--") e => Unary
            / #[prefix(8)] "(" ty ")" e => Cast
            / #[postfix(9)] e ("++" / "--") => Step
            / #[postfix(9)] e "->" name => Member
            / #[postfix(9)] e "(" [list<e>] ")" => Call;
        list<x> = x *("," x);

        #[text] name = (ALPHA / "_") *(ALPHA / DIGIT / "_");
        #[text] number = 1*DIGIT / "0x" 1*HEXDIG;
        #[text] string = '"' *(any except ('"' / '\\' / LF) / '\\' any) '"';
        blank = WSP / LF / "//" *(any except LF) / comment;
        comment = "/*" (*any except (*any "*/" *any)) "*/";
        any = 0..=0x10FFFF;
    }

    fn operands(expression: &str) -> Vec<std::string::String> {
        let text = format!("int f() {{ {expression}; }}");
        let tree = Unit::tree(&text).unwrap();
        let outermost = tree.nodes().find(|node| node.rule() == "e").unwrap();
        outermost.children().map(|at| at.as_str().into()).collect()
    }

    #[test]
    fn operators_are_cut_as_a_compiler_cuts_them() {
        assert_eq!(operands("a+++b"), ["a++", "b"]);
        assert_eq!(operands("a-->b"), ["a--", "b"]);
        assert_eq!(operands("a&&b"), ["a", "b"]);
        assert_eq!(operands("a& &b"), ["a", "&b"]);
        assert_eq!(operands("a/ *p/*q*/"), ["a", "*p"]);
        assert_eq!(operands("(char**)integer->x"), ["char**", "integer->x"]);
        assert!(Unit::recognize("int f() { a--b; }").is_err());
    }

    #[test]
    fn mistakes_are_named() {
        let error = |text| Unit::recognize(text).unwrap_err().to_string();
        assert!(error("int f(int if) {}").ends_with("found the keyword \"if\""));
        assert!(error("int f() { a/*p; }").ends_with("the comment that starts here is not closed"));
        assert!(error("int f() { \"a;\n}").ends_with("the string that starts here is not closed"));
    }
}
