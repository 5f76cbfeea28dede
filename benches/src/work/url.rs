//! RFC 3986, unedited, on many short inputs.

use std::hint::black_box;

use crate::suite::Bound::{self, AtLeast};
use crate::suite::{Job, Suite, ok};
use pest::Parser as _;
use regex::Regex;
use rfc3986::Uri;

mod rfc3986 {
    earley::grammar! {
        #![include = "$EARLEY_CORPUS/grammars/rfc3986.abnf"]
        #![start(URI)]
        #![keep(scheme, host, port, query, fragment)]
    }
}

#[derive(pest_derive::Parser)]
#[grammar = "grammars/url.pest"]
struct Pest;

/// The same language as the pest grammar, with a group for each part that is kept.
fn regex() -> Regex {
    let any = |more: &str| format!("(?:[-A-Za-z0-9._~!$&'()*+,;={more}]|%[0-9A-Fa-f][0-9A-Fa-f])");
    let (user, name, path, query) = (any(":"), any(""), any(":@/"), any(":@/?"));
    let authority = format!(r"//(?:{user}*@)?(\[{user}+\]|{name}*)(?::([0-9]*))?(?:/{path}*)?");
    let hier = format!("{authority}|/?(?:{}{path}*)?", any(":@"));
    let uri = format!(r"^([A-Za-z][-A-Za-z0-9+.]*):(?:{hier})(?:\?({query}*))?(?:#({query}*))?$");
    Regex::new(&uri).expect("the pattern is valid")
}

fn urls() -> Vec<String> {
    super::text("urls.txt").lines().map(Into::into).collect()
}

fn each(accepts: impl Fn(&str) -> bool + 'static) -> Job {
    each_of(urls(), accepts)
}

/// The second half of the URLs, once the parser has been given the first. No URL is there twice.
fn unseen(accepts: fn(&str) -> bool) -> Job {
    let mut first = urls();
    let second = first.split_off(first.len() / 2);
    assert!(first.iter().all(|url| accepts(url)));
    each_of(second, accepts)
}

fn each_of(urls: Vec<String>, accepts: impl Fn(&str) -> bool + 'static) -> Job {
    Job::new(urls.iter().map(String::len).sum(), move || {
        urls.iter()
            .for_each(|url| assert!(accepts(black_box(url)), "{url}"));
    })
}

pub fn add(suite: &mut Suite) {
    suite.add("url/each/recognize", || each(|url| ok(Uri::recognize(url))));
    suite.add("url/each/tree", || each(|url| ok(Uri::tree(url))));
    suite.add("url/each/parse", || each(|url| ok(Uri::parse(url))));
    suite.add("url/each/pest", || {
        each(|url| ok(Pest::parse(Rule::uri, url)))
    });
    suite.add("url/each/fluent-uri", || {
        each(|url| ok(fluent_uri::Uri::parse(url)))
    });
    suite.add("url/each/regex-is_match", || {
        let regex = regex();
        each(move |url| regex.is_match(url))
    });
    suite.add("url/each/regex-captures", || {
        let regex = regex();
        each(move |url| black_box(regex.captures(url)).is_some())
    });
    suite.add("url/unseen/recognize", || {
        unseen(|url| ok(Uri::recognize(url)))
    });
    suite.add("url/unseen/parse", || unseen(|url| ok(Uri::parse(url))));
    suite.add("url/unseen/pest", || {
        unseen(|url| ok(Pest::parse(Rule::uri, url)))
    });
    suite.first_speed("url/unseen", "parse", "pest", Bound::None);
    suite.speed("url/each", "recognize", "regex-is_match", AtLeast(1.0));
    suite.speed("url/each", "recognize", "fluent-uri", Bound::None);
    suite.speed("url/each", "parse", "pest", AtLeast(5.0));
    suite.speed("url/each", "parse", "regex-captures", Bound::None);
}
