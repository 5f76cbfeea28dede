//! Where the texts of RFCs come from. Each is read when it is first asked for, and never again.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{fs, io};

use crate::ast::SourceId;
use crate::definition::{Definition, DefinitionId};
use crate::rfc::references::named_number;
use crate::sources::Sources;

/// The texts of RFCs, by number.
pub trait Library {
    /// The file of an RFC, if the library has it. An error is a message that names the file.
    fn read(&mut self, rfc: u32) -> Result<Option<LibraryFile>, String>;
}

/// One RFC of a [`Library`].
pub struct LibraryFile {
    /// What messages call it.
    pub name: String,
    /// Its contents, in any encoding that a grammar file may have.
    pub bytes: Vec<u8>,
}

/// Texts that are in memory: the number, the name and the text of each.
impl Library for &[(u32, &str, &str)] {
    fn read(&mut self, rfc: u32) -> Result<Option<LibraryFile>, String> {
        let found = self.iter().find(|known| known.0 == rfc);
        Ok(found.map(|&(_, name, text)| LibraryFile {
            name: name.into(),
            bytes: text.into(),
        }))
    }
}

/// A folder of files called `rfcNNNN.txt`. It is never listed, so its size costs nothing.
pub struct Folder {
    path: PathBuf,
    /// How messages write the path.
    shown: PathBuf,
    files_read: Vec<PathBuf>,
}

impl Folder {
    /// The folder at `path`, which messages call `shown`.
    pub fn open(path: &Path, shown: &Path) -> io::Result<Self> {
        if !fs::metadata(path)?.is_dir() {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        Ok(Self {
            path: path.into(),
            shown: shown.into(),
            files_read: Vec::new(),
        })
    }

    /// The files that were read so far.
    pub fn files_read(&self) -> &[PathBuf] {
        &self.files_read
    }
}

impl Library for Folder {
    fn read(&mut self, rfc: u32) -> Result<Option<LibraryFile>, String> {
        for file in [
            format!("rfc{rfc}.txt"),
            format!("rfc{rfc:04}.txt"),
            format!("RFC{rfc}.txt"),
        ] {
            let (path, name) = (
                self.path.join(&file),
                self.shown.join(&file).display().to_string(),
            );
            match fs::read(&path) {
                Ok(bytes) => {
                    self.files_read.push(path);
                    return Ok(Some(LibraryFile { name, bytes }));
                }
                Err(error) if error.kind() == io::ErrorKind::NotFound => {}
                Err(error) => return Err(format!("cannot read `{name}`: {error}")),
            }
        }
        Ok(None)
    }
}

/// Why an RFC cannot be opened.
#[derive(Clone)]
pub(super) enum Closed {
    Absent,
    Unreadable(String),
}

/// The sources, and the library from which they grow.
pub(super) struct Shelf<'a> {
    pub sources: &'a mut Sources,
    library: &'a mut dyn Library,
    closed: HashMap<u32, Closed>,
    /// The definitions of each source, by lower-case name.
    rules: HashMap<(SourceId, String), Vec<DefinitionId>>,
}

impl<'a> Shelf<'a> {
    /// An RFC that the user included or imported is used in place of the library's.
    pub fn new(sources: &'a mut Sources, library: &'a mut dyn Library) -> Self {
        let mut shelf = Self {
            sources,
            library,
            closed: HashMap::new(),
            rules: HashMap::new(),
        };
        shelf.sources.loans.has_library = true;
        for id in shelf.sources.ids() {
            shelf.index(id);
            let source = shelf.sources.get(id);
            let own = source.rfc_number().filter(|_| source.is_document);
            let imported_as = source.namespace.as_deref().and_then(named_number);
            let documents = &mut shelf.sources.loans.documents;
            if let Some(rfc) = own {
                documents.entry(rfc).or_insert(id);
            }
            documents.extend(imported_as.map(|rfc| (rfc, id)));
        }
        shelf
    }

    pub fn open(&mut self, rfc: u32) -> Result<SourceId, Closed> {
        if let Some(&id) = self.sources.loans.documents.get(&rfc) {
            return Ok(id);
        }
        if let Some(closed) = self.closed.get(&rfc) {
            return Err(closed.clone());
        }
        let closed = match self.library.read(rfc) {
            Ok(Some(file)) => {
                let id = self.sources.add_from_library(rfc, &file.name, &file.bytes);
                self.index(id);
                return Ok(id);
            }
            Ok(None) => Closed::Absent,
            Err(message) => Closed::Unreadable(message),
        };
        self.closed.insert(rfc, closed.clone());
        Err(closed)
    }

    fn index(&mut self, source: SourceId) {
        for id in self.sources.definitions(source) {
            let name = self.sources.definition(id).name.to_string();
            self.rules
                .entry((source, name.to_ascii_lowercase()))
                .or_default()
                .push(id);
        }
    }

    /// Each `=` and `=/` that one source has for a name.
    pub fn definitions(
        &self,
        source: SourceId,
        name: &str,
    ) -> impl Iterator<Item = &Definition> + Clone {
        let ids = self.rules.get(&(source, name.to_ascii_lowercase()));
        ids.into_iter()
            .flatten()
            .map(|&id| self.sources.definition(id))
    }
}
