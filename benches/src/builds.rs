//! Build times of user crates, with Cargo's default unoptimised macros, and table sizes.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use crate::report::verdicts;
use crate::suite::Bound::{self, AtMost};
use crate::work::corpus;

type Outcome<T> = Result<T, Box<dyn Error>>;

const HERE: &str = env!("CARGO_MANIFEST_DIR");

/// The two crates take turns, and the best of each counts.
const COLD_BUILDS: usize = 5;

/// Files under `grammars/`, and start rules.
const RFCS: [(&[&str], &[&str]); 4] = [
    (&["rfc8259"], &["JSON-text"]),
    (
        &["rfc3501", "supplements/rfc3501-prose"],
        &["command", "response", "greeting"],
    ),
    (&["rfc5322"], &["message"]),
    (&["rfc3261-repaired"], &["SIP-message"]),
];

pub fn report() -> Outcome<()> {
    let cold = |name, dependencies: &str, source: String| -> Outcome<_> {
        let user = UserCrate::new(name, dependencies)?;
        Ok((user.build(&source)?, user))
    };
    let with_pest = || {
        cold(
            "pest",
            "pest = '2'\npest_derive = '2'",
            format!(
                "#[derive(pest_derive::Parser)] #[grammar = r'{HERE}/grammars/json.pest'] pub struct Json;"
            ),
        )
    };
    let with_ours = || {
        cold(
            "ours",
            &format!("earley-grammar = {{ path = '{HERE}/..' }}"),
            format!("earley::grammar! {{ #![include = r'{HERE}/grammars/json.abnf'] }}"),
        )
    };
    let (mut pest_time, (mut our_time, ours)) = (with_pest()?.0, with_ours()?);
    for _ in 1..COLD_BUILDS {
        pest_time = pest_time.min(with_pest()?.0);
        our_time = our_time.min(with_ours()?.0);
    }
    let mut rows = vec![
        (
            "cold build with pest_derive, s".into(),
            pest_time,
            Bound::None,
        ),
        (
            "cold build with earley-grammar, s".into(),
            our_time,
            AtMost(8.0),
        ),
        (
            "cold build ÷ that with pest_derive".into(),
            our_time / pest_time,
            AtMost(1.0),
        ),
    ];
    for (files, starts) in RFCS {
        let paths: Vec<_> = files
            .iter()
            .map(|f| corpus(&format!("grammars/{f}.abnf")))
            .collect();
        let (name, bytes) = (files[0], files[0] != "rfc8259");
        let includes = paths
            .iter()
            .map(|path| format!("#![include = r'{}']", path.display()));
        let rebuild = ours.build(&format!(
            "earley::grammar! {{ {} {} #![lenient] #![start({})] }}",
            includes.collect::<String>(),
            if bytes { "#![bytes]" } else { "" },
            starts.join(", "),
        ))?;
        let builder = earley::Grammar::builder().lenient().start(starts);
        let builder = paths
            .iter()
            .fold(builder, |builder, path| builder.include(path));
        let tables = match bytes {
            true => builder.bytes().build()?.__parser().tables().encode(),
            false => builder.build()?.__parser().tables().encode(),
        };
        rows.extend([
            (format!("{name}: expansion, s"), ours.expand()?, AtMost(1.0)),
            (
                format!("{name}: debug rebuild, not incremental, s"),
                rebuild,
                AtMost(5.0),
            ),
            (
                format!("{name}: tables, KB"),
                tables.len() as f64 / 1e3,
                Bound::None,
            ),
        ]);
    }
    verdicts(&rows);
    Ok(())
}

struct UserCrate(PathBuf);

impl UserCrate {
    /// A crate with its dependencies downloaded and nothing built.
    fn new(name: &str, dependencies: &str) -> Outcome<Self> {
        let user = Self(Path::new(HERE).join("target/builds").join(name));
        if user.0.exists() {
            fs::remove_dir_all(&user.0)?;
        }
        fs::create_dir_all(user.0.join("src"))?;
        let package = "[workspace]\n[package]\nname = 'user'\nedition = '2024'\n[dependencies]";
        fs::write(
            user.0.join("Cargo.toml"),
            format!("{package}\n{dependencies}\n"),
        )?;
        fs::write(user.0.join("src/lib.rs"), "")?;
        user.time(Command::new("cargo").args(["fetch", "--quiet"]))?;
        Ok(user)
    }

    /// `source` has `'` in place of `"`.
    fn build(&self, source: &str) -> Outcome<f64> {
        fs::write(self.0.join("src/lib.rs"), source.replace('\'', "\""))?;
        let mut cargo = Command::new("cargo");
        cargo.args(["build", "--quiet", "--offline", "--target-dir", "target"]);
        self.time(cargo.env("CARGO_INCREMENTAL", "0"))
    }

    /// Includes starting rustc and printing the expansion.
    fn expand(&self) -> Outcome<f64> {
        let mut rustc = Command::new("rustc");
        rustc.args([
            "src/lib.rs",
            "--edition=2024",
            "--crate-type=lib",
            "-Zunpretty=expanded",
        ]);
        rustc.args(["--extern=earley", "-Ltarget/debug/deps"]);
        self.time(
            rustc
                .env("RUSTC_BOOTSTRAP", "1")
                .env("CARGO_MANIFEST_DIR", &self.0),
        )
    }

    fn time(&self, command: &mut Command) -> Outcome<f64> {
        let start = Instant::now();
        let status = command
            .current_dir(&self.0)
            .stdout(Stdio::null())
            .status()?;
        match status.success() {
            true => Ok(start.elapsed().as_secs_f64()),
            false => Err(format!("{command:?}: {status}").into()),
        }
    }
}
