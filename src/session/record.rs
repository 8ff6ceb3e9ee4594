//! The lines of a session. Released files hold these, so fields may be added but never changed.

use std::collections::BTreeMap;
use std::fmt::Write;

use serde::{Deserialize, Serialize};

use crate::run::Step;
use crate::timeline::Position;

/// The latest. It has the same lines as the first, and is for a source that the first release could not read.
pub const FORMAT: u64 = 2;
pub const FIRST_FORMAT: u64 = 1;

/// Written after a torn line when a session goes on in the same file, to say that the damage is known.
pub const RESUMED: &str = r#"{"type":"resumed"}"#;

#[derive(Serialize, Deserialize)]
pub struct Header {
    pub astep_session: u64,
    #[serde(default)]
    pub name: String,
    #[serde(default)]
    pub path: Option<String>,
    #[serde(default)]
    pub constants: BTreeMap<String, String>,
    pub source: String,
}

/// A step of a branch. Branches count from 1 here.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct At {
    pub branch: usize,
    pub step: Step,
}

impl From<Position> for At {
    fn from(position: Position) -> At {
        At { branch: position.branch + 1, step: position.step }
    }
}

/// A branch 0, which no valid file has, becomes one that no tree has.
impl From<At> for Position {
    fn from(at: At) -> Position {
        Position { branch: at.branch.wrapping_sub(1), step: at.step }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Record {
    Input {
        #[serde(flatten)]
        at: At,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        from: Option<usize>,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        output: Option<String>,
        input: String,
        state: String,
    },
    Choice {
        #[serde(flatten)]
        at: At,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        from: Option<usize>,
        vertex: String,
        state: String,
    },
    Random {
        #[serde(flatten)]
        at: At,
        /// A string, as many JSON readers round large numbers.
        seed: String,
        choices: u64,
    },
    End {
        #[serde(flatten)]
        at: At,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        output: Option<String>,
        state: String,
    },
    Position {
        #[serde(flatten)]
        at: At,
    },
    Resumed,
    #[serde(untagged)]
    Remark(Remark),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(tag = "type", rename_all = "lowercase")]
pub enum Remark {
    Mark {
        #[serde(flatten)]
        at: At,
        name: String,
    },
    Note {
        #[serde(flatten)]
        at: At,
        text: String,
    },
    Break {
        number: usize,
        place: Option<String>,
        condition: Option<String>,
    },
    Watch {
        number: usize,
        expression: String,
        #[serde(default, skip_serializing_if = "Option::is_none")]
        call: Option<WatchedCall>,
    },
    Delete {
        number: usize,
    },
    Display {
        number: usize,
        expression: String,
    },
    Undisplay {
        number: usize,
    },
    /// The run breaks a property if the steps between the two repeat for ever. Where they are one, it ends, deadlocks or
    /// faults there.
    Loop {
        property: String,
        from: At,
        to: At,
    },
}

/// The call whose locals a watch is about. Only a program has one.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct WatchedCall {
    #[serde(rename = "proc")]
    pub procedure: String,
    /// 0 for `main`, and for the body of a process.
    pub depth: usize,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub process: Option<String>,
}

impl Remark {
    /// The positions that it is about.
    pub fn positions_mut(&mut self) -> Vec<&mut At> {
        match self {
            Remark::Mark { at, .. } | Remark::Note { at, .. } => vec![at],
            Remark::Loop { from, to, .. } => vec![from, to],
            Remark::Break { .. }
            | Remark::Watch { .. }
            | Remark::Delete { .. }
            | Remark::Display { .. }
            | Remark::Undisplay { .. } => vec![],
        }
    }
}

pub fn show_digest(digest: u32) -> String {
    format!("{digest:08x}")
}

/// Adds one line of pure ASCII: no cut can split a character, and no editor's re-encoding can change a value.
pub fn push_line(line: &impl Serialize, text: &mut String) {
    let json = serde_json::to_string(line).expect("a record has only string keys");
    for c in json.chars() {
        if c < '\x7f' {
            text.push(c);
        } else {
            for unit in c.encode_utf16(&mut [0; 2]) {
                write!(text, "\\u{unit:04x}").expect("a string takes any text");
            }
        }
    }
    text.push('\n');
}
