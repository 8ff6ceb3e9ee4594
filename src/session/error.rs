//! Why a session does not open, or cannot be written.

use std::io;
use std::path::{Path, PathBuf};

use super::record::At;
use crate::algorithm::Rejected;
use crate::count::{counted, grouped};
use crate::interpretation::InputError;
use crate::run::{Description, Step, UnknownChoice};
use crate::syntax::Diagnostic;
use crate::value::shorten_apart;

#[derive(Debug)]
pub enum Unopened {
    Empty,
    /// It is some other text, such as a source.
    NoSession,
    /// The file cannot be opened for appending.
    CannotResume(io::Error),
    /// Records are ASCII, so they cannot be appended to UTF-16.
    ResumesUtf16,
    /// The line is not one that this version can read.
    Damaged {
        line: usize,
        damage: Damage,
    },
    /// It reads well, but running it again gives something else.
    Differs {
        line: usize,
        step: Step,
        what: Box<Discrepancy>,
    },
    Interrupted,
}

#[derive(Debug)]
pub enum Damage {
    NoHeader,
    NoVersion,
    OtherVersion(Box<serde_json::Value>),
    Header(serde_json::Error),
    Algorithm(Rejected),
    NoJson,
    NoRecord,
    NoSuchStep(At),
    Unreached(At),
    Seed,
}

/// What was odd about a file that opened all the same.
#[derive(Clone, Debug, PartialEq)]
pub enum Warning {
    Windows1252 { file: String },
    TornLine { file: String, line: usize },
}

/// How a run departs from its record.
#[derive(Debug, thiserror::Error)]
pub enum Discrepancy {
    #[error("the run faults: {}", .0.one_line())]
    Faults(Diagnostic),
    #[error("the run needs a decision at step {0}, and none is recorded")]
    Undecided(Step),
    #[error("the run ends at step {0}")]
    Ends(Step),
    #[error("the run takes no input here")]
    TakesNoInput,
    #[error("the run takes no choice here")]
    TakesNoChoice,
    #[error(transparent)]
    Input(InputError),
    #[error(transparent)]
    Choice(UnknownChoice),
    #[error("this decision does not fit the branches recorded before it")]
    Misplaced,
    #[error("this decision repeats that of another branch")]
    Repeated,
    #[error("the record has {}, and the run makes {}", counted(*.recorded, "random choice"), grouped(*.made))]
    RandomChoices { recorded: u64, made: u64 },
    /// Both in printed form.
    #[error("{}", outputs_differ(.recorded, .found))]
    Output { recorded: Option<String>, found: Option<String> },
    #[error("the run reaches ({found}), which is not the recorded state: {suspect}")]
    State { found: Description, suspect: Suspect },
}

fn outputs_differ(recorded: &Option<String>, found: &Option<String>) -> String {
    let texts = shorten_apart(&[recorded, found].map(|output| output.clone().unwrap_or("nothing".into())), 80);
    format!("the recorded output is {}, and the run gives {}", texts[0], texts[1])
}

/// What would explain a state that is not the recorded one.
#[derive(Clone, Copy, Debug, thiserror::Error)]
pub enum Suspect {
    #[error("the input was changed, or something before it")]
    Input,
    #[error("the choice was changed, or something before it")]
    Choice,
    #[error("a decision or the source was changed")]
    Anything,
}

#[derive(Debug, thiserror::Error)]
pub enum RecordError {
    #[error("{} exists and is not overwritten; name another file", .0.display())]
    Exists(PathBuf),
    #[error("cannot write {}: {error}", .path.display())]
    Unwritable { path: PathBuf, error: io::Error },
}

impl RecordError {
    pub fn new(path: &Path, error: io::Error) -> RecordError {
        // The same kind of error comes when a file stands where a folder of the path should be made.
        if error.kind() == io::ErrorKind::AlreadyExists && path.exists() {
            RecordError::Exists(path.into())
        } else {
            RecordError::Unwritable { path: path.into(), error }
        }
    }
}
