//! From a name that a user gives to an algorithm or a session. Knows nothing of commands or terminals.

pub mod answers;
pub mod examples;

mod file;
pub mod paths;
mod replace;

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

pub use examples::UnknownExample;

pub use file::{File, bytes_from, bytes_of};
pub use replace::replace;

use crate::algorithm::Rejected;
use crate::interpretation::OverrideError;
use crate::session::{RecordError, Unopened};
use crate::syntax::{Diagnostic, Source};

/// Why a file cannot be used. `words` prints it.
#[derive(Debug)]
pub enum Unusable {
    /// All diagnostics of a source that has errors.
    Invalid(Arc<Source>, Vec<Diagnostic>),
    Override(OverrideError),
    Directory(PathBuf),
    Unreadable {
        path: PathBuf,
        error: io::Error,
        /// A built-in example that has the file's name.
        example: Option<String>,
    },
    Binary(PathBuf),
    /// What a word processor saves, a PDF or an archive.
    Document(PathBuf),
    /// A pipe or a device, where waiting for one would hold up other files.
    Special(PathBuf),
    /// A folder that was to give files.
    NoSources(PathBuf),
    SessionTooLarge(PathBuf),
    Example(UnknownExample),
    Session {
        path: PathBuf,
        cause: Unopened,
    },
    /// A session has its own constants.
    SessionWithOverrides,
    Record(RecordError),
    Interrupted,
}

impl From<Rejected> for Unusable {
    fn from(rejected: Rejected) -> Unusable {
        match rejected {
            Rejected::Invalid(source, diagnostics) => Unusable::Invalid(source, diagnostics),
            Rejected::Override(error) => Unusable::Override(error),
        }
    }
}

impl From<RecordError> for Unusable {
    fn from(error: RecordError) -> Unusable {
        Unusable::Record(error)
    }
}

impl From<UnknownExample> for Unusable {
    fn from(unknown: UnknownExample) -> Unusable {
        Unusable::Example(unknown)
    }
}

pub fn example_name(path: &Path) -> Option<&str> {
    path.to_str()?.strip_prefix("example:")
}

pub fn has_chart_extension(path: &Path) -> bool {
    has_extension(path, "fprg")
}

/// Whether a file that is found in a folder is meant to hold an algorithm. Notepad and TextEdit add an extension of
/// their own to the name that they are given.
pub fn has_source_extension(path: &Path) -> bool {
    let has_added_extension = has_extension(path, "txt") || has_extension(path, "rtf");
    has_extension(path, "palg")
        || has_chart_extension(path)
        || has_added_extension && has_extension(&path.with_extension(""), "palg")
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}
