//! The files that a list of files and folders stands for.

use std::io;
use std::path::{Path, PathBuf};

use super::{Unusable, has_source_extension};
use crate::sort::Sort;

pub struct Found {
    pub path: PathBuf,
    /// Why this is a folder that gives no files.
    pub problem: Option<Unusable>,
}

/// In the order given. A folder gives its sources at any depth in the order of their paths, without hidden ones, and
/// without following links to folders.
pub fn files_of(paths: &[PathBuf]) -> Vec<Found> {
    let mut found = vec![];
    for path in paths {
        let before = found.len();
        if path.is_dir() {
            walk(path, &mut found);
        }
        if found.len() == before {
            found.push(Found { path: path.clone(), problem: path.is_dir().then(|| Unusable::NoSources(path.clone())) });
        }
    }
    found
}

fn walk(folder: &Path, found: &mut Vec<Found>) {
    let mut entries = match std::fs::read_dir(folder).and_then(Iterator::collect::<io::Result<Vec<_>>>) {
        Ok(entries) => entries,
        Err(error) => {
            let problem = Unusable::Unreadable { path: folder.into(), error, example: None };
            return found.push(Found { path: folder.into(), problem: Some(problem) });
        }
    };
    entries.retain(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    entries.order_by(std::fs::DirEntry::file_name);
    for entry in entries {
        let path = entry.path();
        if entry.file_type().is_ok_and(|kind| kind.is_dir()) {
            walk(&path, found);
        } else if has_source_extension(&path) {
            found.push(Found { path, problem: None });
        }
    }
}
