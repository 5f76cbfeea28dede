//! Folders of programs, which environment variables name.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

/// Where the files of one language are.
pub struct Folder {
    pub variable: &'static str,
    pub extensions: &'static [&'static str],
}

pub const LUA: Folder = Folder {
    variable: "EARLEY_LUA",
    extensions: &["lua", "nse"],
};

pub const PYTHON: Folder = Folder {
    variable: "EARLEY_PYTHON",
    extensions: &["py"],
};

impl Folder {
    pub fn root(&self) -> Result<PathBuf, String> {
        let root = env::var_os(self.variable).map(PathBuf::from);
        root.ok_or(format!("{} must name a folder", self.variable))
    }

    /// The files at any depth, sorted. Links and `site-packages` are passed over.
    pub fn files(&self) -> Result<Vec<PathBuf>, String> {
        let (root, mut files) = (self.root()?, Vec::new());
        (self.gather(&root, &mut files)).map_err(|error| format!("{}: {error}", root.display()))?;
        if files.is_empty() {
            let extension = self.extensions[0];
            return Err(format!("{} has no .{extension} file", root.display()));
        }
        files.sort();
        Ok(files)
    }

    fn gather(&self, folder: &Path, files: &mut Vec<PathBuf>) -> io::Result<()> {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            let is_wanted = |&wanted: &&str| path.extension().is_some_and(|at| at == wanted);
            if kind.is_dir() && entry.file_name() != "site-packages" {
                self.gather(&path, files)?;
            } else if kind.is_file() && self.extensions.iter().any(is_wanted) {
                files.push(path);
            }
        }
        Ok(())
    }
}
