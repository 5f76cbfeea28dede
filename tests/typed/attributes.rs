//! The attributes of a grammar, and text sources.

use std::collections::HashSet;

#[test]
fn sources_combine_in_order() {
    earley::grammar! {
        #![include = "tests/typed/data/request.abnf"]
        #![abnf = r#"
            method =/ %s"PUT"   ; one more
            version = "v" %x30-39
        "#]
        method =/ %s "HEAD" => Peek;
        target = "/" *ALPHA;
    }
    let method = |text| Request::parse(text).map(|request| request.method);
    assert!(matches!(method("GET /a v1"), Ok(Method::Get(_))));
    assert!(matches!(method("PUT / V2"), Ok(Method::Put(_))));
    assert!(matches!(method("HEAD / v3"), Ok(Method::Peek(_))));
    assert_eq!(method("put / v1").unwrap_err().offset(), 0);
    assert_eq!(method("GET / 1.1").unwrap_err().offset(), 6);
}

#[test]
fn imports_keep_their_names_apart() {
    earley::grammar! {
        #![import(base = "$CARGO_MANIFEST_DIR/tests/typed/data/request.abnf")]
        #![abnf = "line = version colon base::version"]
        version = "mine";
        #[hide] colon = ":";
    }
    let Line {
        version1: Version { .. },
        version2: BaseVersion { span },
        ..
    } = Line::parse("mine:1.1").unwrap();
    assert_eq!(span.range(), 5..8);
}

#[test]
fn bytes() {
    earley::grammar! {
        #![bytes]
        packet = b"\xFF\x00" size:OCTET body;
        body   = *(0x80..=0xFF) / "é";
    }
    let packet = Packet::parse(b"\xFF\x00\x07\x80\xFE").unwrap();
    assert_eq!(
        (packet.size[0], packet.body.as_bytes()),
        (7, &b"\x80\xFE"[..])
    );
    assert_eq!(format!("{:?}", packet.body), r#"Body(b"\x80\xfe" @ 3..5)"#);
    assert_eq!(Packet::recognize(b"\xFF\x01").unwrap_err().offset(), 1);
}

#[test]
fn lenient() {
    earley::grammar! {
        #![lenient]
        s = undefined / <some prose> / "a" 0<more>;
    }
    assert!(S::recognize("a").is_ok());
    assert!(S::recognize("").is_err());
}

#[test]
fn text_hide_and_keep() {
    macro_rules! tree {
        ($($attributes:tt)*) => {{
            earley::grammar! {
                $($attributes)*
                uri       = scheme ":" authority;
                scheme    = 1*letter;
                authority = host [":" port];
                host      = 1*letter;
                port      = 1*DIGIT;
                letter    = ALPHA;
            }
            assert_eq!(Uri::parse("a:b:1").unwrap().as_str(), "a:b:1");
            Uri::tree("a:b:1").unwrap().nodes().map(|node| node.rule()).collect::<Vec<_>>().join(" ")
        }};
    }
    assert_eq!(tree!(), "uri scheme letter authority host letter port");
    assert_eq!(tree!(#![text(scheme, authority)]), "uri scheme authority");
    assert_eq!(tree!(#![hide(letter, host)]), "uri scheme authority port");
    assert_eq!(tree!(#![keep(port)]), "uri authority port");
}

#[test]
fn derives() {
    earley::grammar! {
        #![derive(Eq, Hash, PartialOrd, Ord, Clone, core::fmt::Debug)]
        e = e ("+" / "-") n / "[" *e "]" / n;
        n = DIGIT;
    }
    let trees = ["[1+2]", "3", "[1+2]"].map(|text| E::parse(text).unwrap());
    assert!(trees[0] < trees[1]);
    assert_eq!(HashSet::from(trees).len(), 2);
}

#[cfg(feature = "serde")]
#[test]
fn serde() {
    earley::grammar! {
        #![derive(serde::Serialize)]
        e = e "+" n / "[" *e "]" => List / n;
        n = DIGIT;
    }
    let n = |text, start: usize| serde_json::json!({"span": {"text": text, "start": start, "end": start + 1}});
    let sum = serde_json::json!({"Plus": {"e": {"N": n("1", 1)}, "n": n("2", 3), "span": {"start": 1, "end": 4}}});
    assert_eq!(
        serde_json::to_value(E::parse("[1+2]").unwrap()).unwrap(),
        serde_json::json!({"List": {"es": [sum], "span": {"start": 0, "end": 5}}})
    );
}

#[test]
fn many_threads_share_a_grammar() {
    earley::grammar! {
        list = item *("," item);
        item = 1*DIGIT;
    }
    let inputs: Vec<_> = (1..=8).map(|count| vec!["12"; count].join(",")).collect();
    std::thread::scope(|scope| {
        let threads: Vec<_> = inputs
            .iter()
            .map(|input| scope.spawn(|| List::parse(input)))
            .collect();
        let counts = threads
            .into_iter()
            .map(|thread| thread.join().unwrap().unwrap().items.len());
        assert!(counts.eq(1..=8));
    });
}
