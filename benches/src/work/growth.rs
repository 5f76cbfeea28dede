//! How time grows with the input: recursive lists, and the grammars of section 9 of Hakim's
//! thesis, at his sizes and beyond.

use crate::suite::Bound::{self, AtMost};
use crate::suite::{Job, Suite, ok};

type Parsers = [(&'static str, fn(&str) -> bool); 2];

macro_rules! grammars {
    ($($name:ident { $($rules:tt)* })*) => {$(
        mod $name {
            use super::ok;

            earley::grammar! { $($rules)* }

            pub const PARSERS: super::Parsers = [
                ("recognize", |text| ok(S::recognize(text))),
                ("parse", |text| ok(S::parse(text))),
            ];
        }
    )*};
}

grammars! {
    left { s = s "," item / item; #[text] item = 1*DIGIT; }
    right { s = item "," s / item; #[text] item = 1*DIGIT; }
    g1 {
        s = state s / "";
        state = exp ";" / "CHANGE" ";";
        exp = exp "+" term / exp "-" term / term;
        term = term "*" fact / term "/" fact / fact;
        fact = number / "(" exp ")";
        #[text] number = 1*DIGIT;
    }
    g2 {
        s = s eval / eval;
        eval = ol "o+" / dl "d+" / hl "h+";
        ol = ol number / number;
        dl = dl number / number;
        hl = hl number / number;
        #[text] number = 1*HEXDIG " ";
    }
    g3 { s = a b; a = "a" / a "b"; b = "b" "c" / "b" b; }
    g4 { s = "a" / "a" s "a"; }
    g5 { s = "a" / "a" s; }
}

pub fn add(suite: &mut Suite) {
    let list = |n: usize| "12,".repeat(n - 1) + "12";
    series(
        suite,
        "left-list",
        left::PARSERS,
        &[10_000, 100_000],
        1,
        list,
    );
    series(
        suite,
        "right-list",
        right::PARSERS,
        &[10_000, 100_000],
        1,
        list,
    );

    let hundredfold = |sizes: [usize; 4]| [&sizes[..], &[10 * sizes[3], 100 * sizes[3]]].concat();
    let sizes = hundredfold([125, 250, 500, 1000]);
    series(suite, "g9.1", g1::PARSERS, &sizes, 1, |n| {
        "3+".repeat(n) + "3;"
    });
    let sizes = hundredfold([250, 500, 1000, 2000]);
    series(suite, "g9.2", g2::PARSERS, &sizes, 1, |n| {
        "3 ".repeat(n) + "d+"
    });
    let sizes = hundredfold([162, 322, 642, 1282]);
    series(suite, "g9.3", g3::PARSERS, &sizes, 1, |n| {
        format!("a{}c", "b".repeat(n))
    });
    series(
        suite,
        "g9.4",
        g4::PARSERS,
        &[21, 43, 89, 179, 1791],
        2,
        |n| "a".repeat(n),
    );
    // Hakim gives no sizes for this one.
    let sizes = hundredfold([125, 250, 500, 1000]);
    series(suite, "g9.5", g5::PARSERS, &sizes, 1, |n| "a".repeat(n));
}

/// The last size is ten times the one before, and may take a fifth more than `degree` predicts.
fn series(
    suite: &mut Suite,
    grammar: &str,
    parsers: Parsers,
    sizes: &[usize],
    degree: i32,
    make: fn(usize) -> String,
) {
    for (name, parser) in parsers {
        let work = |size: usize| format!("growth/{grammar}-{size}/{name}");
        for &size in sizes {
            suite.add(work(size), move || {
                Job::on(make(size), move |text| parser(text))
            });
        }
        let [small, large] = sizes.last_chunk().expect("there are two sizes").map(work);
        let bound = AtMost(12.0 * 10f64.powi(degree - 1));
        suite.growth("time", [&small, &large], |f| f.warm, bound);
        suite.growth("cold time", [&small, &large], |f| f.cold, Bound::None);
    }
}
