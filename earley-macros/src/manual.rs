//! The manual as rustdoc pages.
//!
//! The pages are Markdown files that link to each other by file name, which works in a repository
//! but not in rustdoc. So each becomes a module, and `[types](types.md#spans)` becomes
//! `[types](crate::manual::types#spans)`, which rustdoc resolves and checks.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

/// The module `manual`: the README, with a module for each page in `docs/` and for each example.
pub fn expand() -> TokenStream {
    let root = PathBuf::from(env::var_os("CARGO_MANIFEST_DIR").unwrap_or_default());
    manual(&root).unwrap_or_else(|error| {
        let message = format!("cannot read the manual in `{}`: {error}", root.display());
        quote!(::core::compile_error!(#message);)
    })
}

fn manual(root: &Path) -> io::Result<TokenStream> {
    let docs = root.join("docs");
    let front = relink(&fs::read_to_string(root.join("README.md"))?, root)?;
    let pages = modules(&docs, "md", |text| relink(text, &docs))?;
    let examples = modules(&root.join("examples"), "rs", |code| {
        let title = code.lines().next().unwrap_or_default();
        let title = title.trim_start_matches("//! ");
        Ok(format!("{title}\n\n````rust\n{code}````"))
    })?;
    Ok(quote! {
        /// The manual, with a tutorial.
        ///
        #[doc = #front]
        pub mod manual {
            #pages
            /// Whole programs.
            pub mod examples { #examples }
        }
    })
}

/// An empty module for each file with this extension, documented by what `page` makes of its text.
fn modules(
    folder: &Path,
    extension: &str,
    page: impl Fn(&str) -> io::Result<String>,
) -> io::Result<TokenStream> {
    let mut modules = TokenStream::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        if path.extension().is_some_and(|found| found == extension) {
            let name = format_ident!("{}", module_name(&path));
            let text = page(&fs::read_to_string(&path)?)?;
            modules.extend(quote!(#[doc = #text] pub mod #name {}));
        }
    }
    Ok(modules)
}

fn module_name(file: &Path) -> String {
    let stem = file.file_stem().unwrap_or_default();
    stem.to_string_lossy().replace('-', "_")
}

/// Rewrites the links of a page that lies in `folder`, except in its blocks of code.
fn relink(page: &str, folder: &Path) -> io::Result<String> {
    let mut linked = String::new();
    for (index, part) in page.split("\n```").enumerate() {
        linked += if index == 0 { "" } else { "\n```" };
        let mut rest = part;
        while index % 2 == 0
            && let Some((before, after)) = rest.split_once("](")
            && let Some((target, after)) = after.split_once(')')
            && let Some((before, label)) = before.rsplit_once('[')
        {
            linked += before;
            match address(target, folder)? {
                Some(address) => linked += &format!("[{label}]({address})"),
                None => linked += &format!("{label} (`{}`)", target.trim_start_matches("../")),
            }
            rest = after;
        }
        linked += rest;
    }
    Ok(linked)
}

/// What a link's target becomes in rustdoc. A file that has no page there has no address.
fn address(target: &str, folder: &Path) -> io::Result<Option<String>> {
    let (file, anchor) = target.split_at(target.find('#').unwrap_or(target.len()));
    let name = module_name(Path::new(file));
    Ok(if file.is_empty() || file.contains("://") {
        Some(target.into())
    } else if file.ends_with(".svg") {
        // docs.rs serves only what rustdoc writes, so a picture goes into its page.
        let escape = |byte: &u8| match byte.is_ascii_alphanumeric() {
            true => char::from(*byte).to_string(),
            false => format!("%{byte:02X}"),
        };
        let picture: String = fs::read(folder.join(file))?.iter().map(escape).collect();
        Some(format!("data:image/svg+xml,{picture}"))
    } else if file.ends_with(&format!("examples/{name}.rs")) {
        Some(format!("crate::manual::examples::{name}"))
    } else if file == "../README.md" {
        Some(format!("crate::manual{anchor}"))
    } else if file.ends_with(".md") && !file.trim_start_matches("docs/").contains('/') {
        Some(format!("crate::manual::{name}{anchor}"))
    } else {
        None
    })
}
