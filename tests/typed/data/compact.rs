// A program that reads published grammars under `compact`, with no rule named or retyped.
#![deny(warnings)]

fn main() {
    timestamp();
    uri();
    mail();
    syslog();
    calendar();
    http();
    json();
}

fn timestamp() {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/rfc/rfc3339.txt"] #![start(date-time)] #![compact]
    }
    let stamp = DateTime::parse("2031-07-09T18:05:59.25-03:30").unwrap();
    assert_eq!(stamp.full_date.date_mday.as_str(), "09");
    assert_eq!(stamp.full_time.partial_time.time_secfrac.unwrap().digits, "25");
    let TimeOffset::TimeNumoffset(offset) = stamp.full_time.time_offset else { panic!() };
    assert_eq!((offset.sign, offset.time_minute.as_str()), (TimeNumoffsetSign::Minus, "30"));
}

fn uri() {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/rfc/rfc3986.txt"] #![start(URI)] #![compact]
    }
    let uri = Uri::parse("https://me@[::1]:8/a%20b/c?q=1").unwrap();
    assert_eq!((uri.scheme.as_str(), uri.query.unwrap().as_str()), ("https", "q=1"));
    let HierPart::Authority { authority, path_abempty, .. } = uri.hier_part else { panic!() };
    let Host::IpLiteral(IpLiteral { kind, .. }) = authority.host else { panic!() };
    let IpLiteralKind::Ipv6Address(Ipv6Address { span }) = kind else { panic!() };
    assert_eq!(span, "::1");
    let segments: Vec<_> = path_abempty.segments.iter().map(|Segment { span }| &**span).collect();
    assert_eq!(segments, ["a%20b", "c"]);
}

fn mail() {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/rfc/rfc5322.txt"] #![start(mailbox, date-time)] #![compact]
        #![allow(ambiguous)]
    }
    let mailbox = Mailbox::parse(r#"Front (day) "desk 2" <in.box(x)@ example.org>"#).unwrap();
    let Mailbox::NameAddr(NameAddr { display_name, angle_addr, .. }) = mailbox else { panic!() };
    let Phrase::Words { words, .. } = display_name.unwrap().phrase else { panic!() };
    let [Word::Atom(first), Word::QuotedString(second)] = &words[..] else { panic!() };
    assert_eq!((&*first.text, &*second.text), ("Front", "desk 2"));
    let AngleAddr::AddrSpec { addr_spec, .. } = angle_addr else { panic!() };
    let LocalPart::DotAtom(local) = addr_spec.local_part else { panic!() };
    assert_eq!(local.dot_atom_text.as_str(), "in.box");

    let DateTime { date, time, .. } = DateTime::parse("Wed, 9 Jul 2031 18:05 -0330").unwrap();
    assert!(matches!(date.day, Day::Digits { digits, .. } if digits == "9"));
    assert!(matches!(date.month, Month::Jul(_)));
    assert!(matches!(date.year, Year::Digits { digits, .. } if digits == "2031"));
    let Zone::Digits { sign, digits, .. } = time.zone else { panic!() };
    assert_eq!((sign, &*digits), (ZoneDigitsSign::Minus, "0330"));
}

fn syslog() {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/grammars/rfc5424.abnf"] #![compact] #![bytes]
        #![allow(ambiguous)]
    }
    let message = SyslogMsg::parse(br#"<165>1 - gate - 77 - [a x="1"] up"#).unwrap();
    let Header { pri, timestamp, hostname, app_name, .. } = message.header;
    assert_eq!(pri.prival.as_bytes(), b"165");
    assert!(matches!((timestamp, app_name), (Timestamp::Nilvalue(_), AppName::Nilvalue(_))));
    assert!(matches!(hostname, Hostname::Text(name) if *name == *b"gate"));
    let StructuredData::SdElements { sd_elements, .. } = message.structured_data else { panic!() };
    let SdParam { param_name: ParamName { span }, param_value, .. } = &sd_elements[0].sd_params[0];
    assert_eq!((&**span, param_value.as_bytes()), (&b"x"[..], &b"1"[..]));
}

fn calendar() {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/grammars/rfc5545.abnf"] #![start(dur-value, recur)] #![compact]
    }
    let duration = DurValue::parse("-PT12H30M").unwrap();
    let DurValueKind::DurTime(DurTime { kind: DurTimeKind::DurHour(hours), .. }) = duration.kind
    else {
        panic!()
    };
    assert_eq!((duration.sign, &*hours.digits), (DurValueSign::Minus, "12"));
    assert_eq!(hours.dur_minute.unwrap().digits, "30");

    let parts = Recur::parse("FREQ=DAILY;COUNT=10;BYDAY=-2MO").unwrap().recur_rule_parts;
    assert!(matches!(parts[0], RecurRulePart::Freq { freq: Freq::Daily(_), .. }));
    assert!(matches!(parts[1], RecurRulePart::Count { digits, .. } if digits == "10"));
    let RecurRulePart::Byday { bywdaylist, .. } = &parts[2] else { panic!() };
    let Weekdaynum { sign, ordwk: Some(week), weekday: Weekday::Mo(_), .. } = &bywdaylist.weekdaynums[0]
    else {
        panic!()
    };
    assert_eq!((sign, week.as_str()), (&Some(WeekdaynumSign::Minus), "2"));
}

fn http() {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/rfc/rfc9110.txt"] #![library = "$EARLEY_CORPUS/rfc"]
        #![start(Accept, ETag, Host)] #![compact]
        #![allow(ambiguous)]
    }
    let accept = Accept::parse("text/html , */*;q=0.8").unwrap();
    let MediaRangeKind::TypeSubtype { subtype, .. } = &accept.items[0].media_range.kind else {
        panic!()
    };
    assert_eq!((accept.items.len(), subtype.as_str()), (2, "html"));
    let is_weak = |text| Etag::parse(text).unwrap().entity_tag.weak.is_some();
    assert_eq!((is_weak(r#"W/"a""#), is_weak(r#""a""#)), (true, false));
    // The port is borrowed from RFC 3986.
    let Port { span } = Host::parse("example.org:8080").unwrap().port.unwrap();
    assert_eq!(span, "8080");
}

mod compact {
    earley::grammar! { #![include = "$EARLEY_CORPUS/rfc/rfc8259.txt"] #![compact] }
}

mod kept {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/rfc/rfc8259.txt"] #![keep(string, number, true, false, null)]
    }
}

/// `compact` gives the engine no more to record, and the builders no more to read, than `keep` does.
fn json() {
    use compact::{JsonText, Member, Number, Value};
    use earley::__private::Start;

    let Value::Object(object) = JsonText::parse(r#" {"a\n": -1.5e3} "#).unwrap().value else {
        panic!()
    };
    let Member { string, value: Value::Number(Number { span }), .. } = &object.members[0] else {
        panic!()
    };
    assert_eq!((string.as_str(), span.parse()), (r#""a\n""#, Ok(-1500.0)));

    fn engine<R: Start>(_: earley::Parser<R>) -> &'static earley::__private::Engine {
        R::engine()
    }
    let engines = [engine(JsonText::parser()), engine(kept::JsonText::parser())];
    let folder = std::env::var("EARLEY_CORPUS").unwrap() + "/inputs/json";
    let files: Vec<_> = std::fs::read_dir(folder).unwrap().collect();
    for file in &files {
        let input = std::fs::read(file.as_ref().unwrap().path()).unwrap();
        let [compact, kept] = engines.map(|engine| {
            engine.derive(Default::default(), &input, &earley::Limits::new()).unwrap()
        });
        assert!(compact == kept && compact.nodes.len() > 10_000);
    }
    println!("checked {} JSON files", files.len());
}
