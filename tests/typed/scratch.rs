//! Crates that tests write and build, to use the macro in ways that this one cannot.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const ROOT: &str = env!("CARGO_MANIFEST_DIR");

/// A package that depends on this one. All of them share a target directory.
pub struct Crate {
    directory: PathBuf,
}

impl Crate {
    /// A package of the current edition, with the default features.
    pub fn new(name: &str) -> Self {
        Self::with(
            name,
            "2024",
            &format!("earley-grammar = {{ path = {ROOT:?} }}"),
        )
    }

    pub fn with(name: &str, edition: &str, dependencies: &str) -> Self {
        let directory = scratch().join(name);
        let this = Self { directory };
        let package = format!("[package]\nname = {name:?}\nedition = {edition:?}\n");
        let rest = "[workspace]\n[profile.dev]\ndebug = false\nincremental = false\n";
        this.write(
            "Cargo.toml",
            &format!("{package}{rest}[dependencies]\n{dependencies}\n"),
        );
        fs::copy(
            Path::new(ROOT).join("Cargo.lock"),
            this.directory.join("Cargo.lock"),
        )
        .unwrap();
        this
    }

    /// Leaves a file alone if it is already so, which saves a build.
    pub fn write(&self, name: &str, text: &str) {
        let path = self.directory.join(name);
        if fs::read_to_string(&path).ok().as_deref() != Some(text) {
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, text).unwrap();
        }
    }

    pub fn cargo(&self, arguments: &[&str], input: &str) -> Output {
        self.write("input", input);
        Command::new(env!("CARGO"))
            .args(["--offline", "--quiet"])
            .args(arguments)
            .current_dir(&self.directory)
            .env("CARGO_TARGET_DIR", scratch().join("target"))
            .env("CARGO_TERM_COLOR", "never")
            .env_remove("RUSTFLAGS")
            .stdin(File::open(self.directory.join("input")).unwrap())
            .output()
            .unwrap()
    }

    /// What the program prints. It must build and succeed.
    pub fn run(&self, input: &str) -> String {
        let output = self.cargo(&["run"], input);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        String::from_utf8(output.stdout).unwrap()
    }
}

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("scratch")
}
