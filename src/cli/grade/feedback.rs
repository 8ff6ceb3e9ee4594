//! The sessions that are handed back. Each holds the answer and one run of it, and of the model only its results.

use std::collections::HashSet;
use std::path::{Component, Path, PathBuf};
use std::sync::Arc;

use super::row::{Row, Verdict};
use crate::algorithm::Algorithm;
use crate::analysis::grade::{self, Mark};
use crate::console::{Console, Status};
use crate::interrupt::Interrupt;
use crate::load::answers::Found;
use crate::session::{RecordError, Remark, Session, save_new};
use crate::timeline::Timeline;
use crate::words::counted;

/// A name is cut to its last bytes, so that every file system takes it.
const NAME_BYTES: usize = 200;

/// Makes the folder, and gives each answer a path in it that is free. The name is the answer's path without the
/// folders that all share, so `s01/sort.palg` and `s02/sort.palg` give `s01-sort.jsonl` and `s02-sort.jsonl`.
pub fn paths(folder: &Path, answers: &[Found]) -> Result<Vec<PathBuf>, RecordError> {
    std::fs::create_dir_all(folder).map_err(|error| RecordError::new(folder, error))?;
    let all: Vec<Vec<String>> = answers.iter().map(|answer| parts(&answer.path)).collect();
    let is_shared = |&depth: &usize| all.iter().all(|parts| depth + 1 < parts.len() && parts[depth] == all[0][depth]);
    let shared = (0..).take_while(is_shared).count();
    let mut taken = HashSet::new();
    let path = |parts: &Vec<String>| {
        let stem = parts[shared..].join("-").replace(|c: char| c.is_control() || c == ':', "-");
        let stem = &stem[stem.ceil_char_boundary(stem.len().saturating_sub(NAME_BYTES))..];
        let names =
            (1..).map(|number| if number == 1 { format!("{stem}.jsonl") } else { format!("{stem}-{number}.jsonl") });
        // Some file systems ignore case.
        let mut free = names.filter(|name| taken.insert(name.to_lowercase())).map(|name| folder.join(name));
        free.find(|path| path.symlink_metadata().is_err()).expect("the names have no end")
    };
    Ok(all.iter().map(path).collect())
}

fn parts(path: &Path) -> Vec<String> {
    let name =
        |part: Component| matches!(part, Component::Normal(_)).then(|| part.as_os_str().to_string_lossy().into());
    path.with_extension("").components().filter_map(name).collect()
}

/// `None` if there is no run to show.
pub fn record(
    path: &Path,
    source: &Path,
    row: &Row,
    mark: &Mark,
    answer: &Arc<Algorithm>,
    interrupt: &Interrupt,
) -> Option<Result<PathBuf, RecordError>> {
    let (grade::Verdict::Fails(_, witness) | grade::Verdict::Unknown(_, witness)) = &mark.verdict else { return None };
    let text = note(row)?;
    let timeline = Timeline::of(answer, &witness.script, &interrupt.without_progress()).ok()?;
    let mut session = Session::new(timeline, Some(source.into()));
    session.remarks.push(Remark::Note { at: session.timeline.position().into(), text });
    Some(save_new(path, &session).map(|()| path.into()))
}

fn note(row: &Row) -> Option<String> {
    let inputs = &row.inputs.as_ref()?.brief;
    let start = if inputs.is_empty() { "With no input".into() } else { format!("On {inputs}") };
    let message = row.message.as_deref().unwrap_or_default();
    let what = match row.verdict {
        Verdict::Differs if message.is_empty() => format!("this gives {}", row.got),
        Verdict::Differs => format!("this gives {}: {message}", row.got),
        Verdict::Faults => format!("the next step can fault, at {message}"),
        Verdict::Deadlocks => "this run deadlocks here".into(),
        Verdict::Diverges => "this run has come back to a state, and can go round for ever".into(),
        Verdict::Unknown => return Some(format!("{start} {message}. This is how a run begins.")),
        Verdict::Same | Verdict::Invalid => return None,
    };
    Some(format!("{start} {what}. Expected: {}", row.expected))
}

/// Says what was written, and what could not be.
pub fn report(rows: &[Row], folder: Option<&Path>, console: &mut Console) -> Status {
    let Some(folder) = folder else { return Status::Yes };
    let mut status = Status::Yes;
    let mut written = 0;
    for session in rows.iter().filter_map(|row| row.session.as_ref()) {
        match session {
            Ok(_) => written += 1,
            Err(error) => {
                console.refuse(&error.to_string());
                status = Status::Unusable;
            }
        }
    }
    console.notice(format!("recorded {} to {}", counted(written, "session"), folder.display()));
    status
}
