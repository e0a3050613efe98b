//! From the paths on the command line to developments.

use std::io;
use std::path::{Path, PathBuf};

use elfin::{Development, LoadError, Loader, Pool, Source};
use elfin_host::{Root, load_root};

use crate::exclude::{Exclusion, is_excluded};
use crate::exit::Exit;

/// What diagnostics call standard input.
const STANDARD_INPUT: &str = "<stdin>";

pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The developments that some paths name, in order, and those that could not be loaded.
pub struct Inputs(pub Vec<Result<Development, LoadError>>);

impl Inputs {
    /// Loads each file, each development in each folder, and standard input for `-`. The
    /// `exclusions` apply only to what is found in a folder.
    pub fn load(paths: &[PathBuf], exclusions: &[Exclusion], pool: &Pool) -> Self {
        let loader = Loader::new();
        let mut roots = Vec::new();
        for path in paths {
            if is_standard_input(path) || !path.is_dir() {
                roots.push(Ok(Root::named(path)));
                continue;
            }
            match elfin_host::roots(&loader, path, &|found| is_excluded(exclusions, path, found)) {
                Ok(found) => roots.extend(found.into_iter().map(Ok)),
                Err(error) => roots.push(Err(error)),
            }
        }
        Self(pool.map(&roots, |root| match root {
            Ok(root) if is_standard_input(root.path()) => {
                loader.load_stream(STANDARD_INPUT, io::stdin())
            }
            Ok(root) => load_root(&loader, root),
            Err(error) => Err(error.clone()),
        }))
    }

    /// Loads a path that must stand for one development, or says why it does not.
    pub fn load_one(path: &Path, pool: &Pool) -> Result<Result<Development, LoadError>, Exit> {
        let [one] = Self::load(&[path.into()], &[], pool).0.try_into().map_err(|all: Vec<_>| {
            let (path, count) = (path.display(), all.len());
            Exit::refuse(format_args!("`{path}` holds {count} developments: name one"))
        })?;
        Ok(one)
    }

    /// The files that were read, or that could not be.
    pub fn files(&self) -> Vec<&Path> {
        let mut files = Vec::new();
        for input in &self.0 {
            match input {
                Ok(development) => {
                    files.extend(development.sources().iter().map(Source::path));
                    files.extend(development.configurations().iter().map(PathBuf::as_path));
                }
                Err(error) => {
                    files.extend(error.paths().iter().map(PathBuf::as_path));
                    files.extend(error.configurations().iter().map(PathBuf::as_path));
                }
            }
        }
        files
    }

    /// All as one signature. If a part is missing only the failures stay, since the rest would
    /// give nothing but follow-on errors.
    pub fn join(mut self) -> Self {
        if self.0.iter().any(Result::is_err) {
            self.0.retain(Result::is_err);
            return self;
        }
        Self(vec![Ok(Development::join(self.0.into_iter().flatten()))])
    }
}
