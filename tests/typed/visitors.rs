//! `#![visit]`.

earley::grammar! {
    #![visit]
    e = e "+" term / term;
    term = name / "(" [e] *("," [e]) ")" => Tuple / "{" *(name "=" (e / "_") ";") "}" => Record / n;
    n -> u8 = DIGIT;
    #[text] name = 1*ALPHA;
}

#[derive(Default)]
struct Names<'a> {
    seen: Vec<&'a str>,
    skips_records: bool,
}

impl<'a> Visit<'a> for Names<'a> {
    fn visit_name(&mut self, node: &'a Name<'a>) {
        self.seen.push(node.as_str());
    }

    fn visit_term(&mut self, node: &'a Term<'a>) {
        if !(self.skips_records && matches!(node, Term::Record { .. })) {
            visit_term(self, node);
        }
    }
}

fn names<'a>(tree: &'a E<'a>, skips_records: bool) -> Vec<&'a str> {
    let mut names = Names {
        skips_records,
        ..Names::default()
    };
    (&mut names as &mut dyn Visit<'a>).visit_e(tree);
    names.seen
}

#[test]
fn the_default_walk_reaches_every_node() {
    let input = "a+(b,,c+1)+{d=e;f=_;}+g";
    let (tree, untyped) = (E::parse(input).unwrap(), E::tree(input).unwrap());
    let expected = untyped.nodes().filter(|node| node.rule() == "name");
    assert!(expected.map(|node| node.as_str()).eq(names(&tree, false)));
    assert_eq!(names(&tree, true), ["a", "b", "c", "g"]);
}

#[test]
fn a_tree_can_be_changed() {
    struct Replace<'a>(Term<'a>);
    impl<'a> VisitMut<'a> for Replace<'a> {
        fn visit_term_mut(&mut self, node: &mut Term<'a>) {
            match node {
                Term::N { .. } => *node = self.0.clone(),
                _ => visit_term_mut(self, node),
            }
        }
    }
    let E::Term(new) = E::parse("new").unwrap() else {
        panic!("it is one term")
    };
    let mut tree = E::parse("1+(a,{b=2;})").unwrap();
    Replace(new).visit_e_mut(&mut tree);
    assert_eq!(names(&tree, false), ["new", "a", "b", "new"]);
}

#[test]
fn a_long_list_is_walked_on_a_small_stack() {
    let input = vec!["x"; 50_000].join("+");
    let count = move || names(&E::parse(&input).unwrap(), false).len();
    let thread = std::thread::Builder::new()
        .stack_size(128 << 10)
        .spawn(count);
    assert_eq!(thread.unwrap().join().unwrap(), 50_000);
}

#[test]
fn names_that_would_clash_and_types_without_a_lifetime() {
    earley::grammar! {
        #![visit] #![owned]
        s = visit x x-mut self pairs;
        visit = "v"; x = "x"; x-mut = "m"; self = "s";
        pairs -> usize = either:("<" *(x visit) / x) => { matches!(either, PairsEither::X(_)).into() };
    }
    struct Log(String);
    impl VisitMut for Log {
        fn visit_visit2_mut(&mut self, node: &mut Visit2) {
            self.0 += node.as_str();
        }
        fn visit_x_mut(&mut self, node: &mut X) {
            self.0 += node.as_str();
        }
        fn visit_x_mut2_mut(&mut self, node: &mut XMut) {
            self.0 += node.as_str();
        }
        fn visit_self_mut(&mut self, node: &mut Self_) {
            self.0 += node.as_str();
        }
    }
    let mut log = Log(String::new());
    log.visit_s_mut(&mut "vxms<xv".parse().unwrap());
    assert_eq!(log.0, "vxms");
}
