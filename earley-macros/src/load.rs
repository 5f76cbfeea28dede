//! Gathers the sources of a grammar: reads its files, and adds its tokens.

use std::path::PathBuf;
use std::{env, fs};

use earley_compiler::ast::{Location, SourceId};
use earley_compiler::{Diagnostic, Sources};
use proc_macro2::TokenStream;
use quote::quote;

use crate::syntax::{Input, TextKind, TextSource};

/// The sources of one grammar.
#[derive(Default)]
pub struct Loaded {
    pub sources: Sources,
    /// The string in the attribute that gave each text.
    attributes: Vec<(SourceId, Location)>,
    /// The texts that are files. They are other people's, and raise no warnings.
    pub files: Vec<SourceId>,
    /// Items that make Cargo rebuild the caller when a file changes.
    pub dependencies: TokenStream,
    /// Files that could not be read.
    pub failures: Vec<Diagnostic>,
}

pub fn load(input: &Input) -> Loaded {
    let mut loaded = Loaded {
        sources: Sources::new(),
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
        let bytes = fs::read(&path).map_err(|error| {
            let help = "the path starts at the directory that holds the crate's Cargo.toml";
            (format!("cannot read {:?}: {error}", text.value), help)
        })?;
        if let Some(path) = path.to_str() {
            self.dependencies.extend(quote!(
                const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
            ));
        }
        let source = self.sources.add_file(&text.value, &bytes, namespace);
        self.files.push(source);
        Ok(source)
    }

    /// The path may start with an environment variable, as in `$OUT_DIR/rules.abnf`.
    fn locate(&mut self, written: &str) -> Result<PathBuf, Failure> {
        let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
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

/// `include_bytes!` would start a relative path somewhere else.
fn absolute(path: PathBuf) -> PathBuf {
    std::path::absolute(&path).unwrap_or(path)
}
