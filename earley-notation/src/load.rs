//! Gathers the sources of a grammar: reads its files, and adds its tokens.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use earley_compiler::ast::{Location, SourceId};
use earley_compiler::{Diagnostic, Folder, Sources};
use proc_macro2::TokenStream;
use quote::quote;

use crate::syntax::{Input, TextKind, TextSource};

/// The sources of one grammar.
#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    /// Where relative paths start.
    root: PathBuf,
    /// The string in the attribute that gave each text.
    attributes: Vec<(SourceId, Location)>,
    /// The texts that are files. They are other people's, and raise few warnings.
    pub files: Vec<SourceId>,
    /// Items that make Cargo rebuild the caller when a file changes.
    pub dependencies: TokenStream,
    /// Files that could not be read.
    pub failures: Vec<Diagnostic>,
}

/// The directory of the package that Cargo is building.
pub fn manifest_directory() -> PathBuf {
    env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default().into()
}

/// `root` is the directory of the caller's `Cargo.toml`.
pub fn load(input: &Input, root: &Path) -> Loaded {
    let mut loaded = Loaded {
        sources: Sources::new(),
        root: root.into(),
        ..Loaded::default()
    };
    for text in &input.texts {
        let source = match &text.kind {
            TextKind::Abnf => Ok(loaded.sources.add_text("#![abnf]", &text.value, None)),
            TextKind::Include => loaded.file(text, None),
            TextKind::Import { namespace } => loaded.file(text, Some(namespace)),
        };
        match source {
            Ok(source) => loaded.attributes.push((source, text.location)),
            Err((message, help)) => {
                loaded
                    .failures
                    .push(Diagnostic::error(text.location, message, help))
            }
        }
    }
    loaded.sources.add_definitions(input.definitions.clone());
    loaded
}

/// A message and its help.
type Failure = (String, &'static str);

impl Loaded {
    /// Where the text was named, if the source is one.
    pub fn attribute(&self, source: SourceId) -> Option<Location> {
        Some(self.attributes.iter().find(|found| found.0 == source)?.1)
    }

    fn file(&mut self, text: &TextSource, namespace: Option<&str>) -> Result<SourceId, Failure> {
        let path = self.locate(&text.value)?;
        let bytes = fs::read(&path).map_err(|error| unreadable(&text.value, &error))?;
        self.track(&path);
        let source = self.sources.add_file(&text.value, &bytes, namespace);
        self.files.push(source);
        Ok(source)
    }

    /// Adds the RFCs that the other sources need, if there is a `#![library]`.
    pub fn borrow(&mut self, input: &Input) {
        if let Some((folder, location)) = &input.library
            && let Err((message, help)) = self.borrow_from(folder, *location, input)
        {
            self.failures
                .push(Diagnostic::error(*location, message, help));
        }
    }

    /// Messages about the RFCs of the folder stand at `attribute`.
    fn borrow_from(
        &mut self,
        written: &str,
        attribute: Location,
        input: &Input,
    ) -> Result<(), Failure> {
        let path = self.locate(written)?;
        let mut folder =
            Folder::open(&path, written.as_ref()).map_err(|error| unreadable(written, &error))?;
        for source in earley_compiler::borrow(&mut self.sources, &input.options, &mut folder) {
            self.attributes.push((source, attribute));
            self.files.push(source);
        }
        folder.files_read().iter().for_each(|file| self.track(file));
        Ok(())
    }

    /// Makes Cargo rebuild the caller when the file changes.
    fn track(&mut self, path: &Path) {
        if let Some(path) = path.to_str() {
            self.dependencies.extend(quote!(
                const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
            ));
        }
    }

    /// The path may start with an environment variable, as in `$OUT_DIR/rules.abnf`.
    fn locate(&mut self, written: &str) -> Result<PathBuf, Failure> {
        let root = &self.root;
        let Some(rest) = written.strip_prefix('$') else {
            return Ok(absolute(root.join(written)));
        };
        let (variable, rest) = rest.split_once('/').unwrap_or((rest, ""));
        self.dependencies.extend(quote! {
            const _: ::core::option::Option<&::core::primitive::str> = ::core::option_env!(#variable);
        });
        let Some(start) = env::var_os(variable) else {
            let help = "set it for the build; write `./$…` for a file whose name starts with `$`";
            return Err((
                format!("the environment variable `{variable}` is not set"),
                help,
            ));
        };
        let mut path = root.join(start);
        path.extend(rest.split_terminator('/'));
        Ok(absolute(path))
    }
}

fn unreadable(written: &str, error: &io::Error) -> Failure {
    let help = "the path starts at the directory that holds the crate's Cargo.toml";
    (format!("cannot read {written:?}: {error}"), help)
}

/// `include_bytes!` would start a relative path somewhere else.
fn absolute(path: PathBuf) -> PathBuf {
    std::path::absolute(&path).unwrap_or(path)
}
