//! Prints the typed tree of a file in a small configuration language.
//!
//!     cargo run --example config -- examples/data/server.conf

use std::process::ExitCode;

#[path = "../support/mod.rs"]
mod support;

mod config {
    earley::grammar! {
        #![skip(blank)]

        /// A whole file.
        file    = *(entry / section);
        section = name "{" *entry "}";
        entry   = key:name "=" value ";";
        value   = number / string / name / "[" [items:value *("," items:value)] "]" => List;

        #[text] name   = ALPHA *(ALPHA / DIGIT / "_");
        #[text] number = ["-"] 1*DIGIT;
        #[text] string = DQUOTE *(line-char except DQUOTE) DQUOTE;

        #[hide] blank     = WSP / CR / LF / "#" *line-char !line-char;
        #[hide] line-char = HTAB / ' '..=0x10FFFF;
    }
}

fn main() -> ExitCode {
    support::run_on_file(|text| Ok(format!("{:#?}", config::File::parse(text)?)))
}
