//! A session as one web page. Knows nothing of files or terminals.
//!
//! Each state becomes a `Frame` here, from the pictures and the words that the TUI shows. The script in `web` only picks
//! a frame and puts it in the page, so it knows nothing of the language.

mod data;
mod document;
mod frame;
mod selection;
#[cfg(test)]
mod tests;

pub use selection::{MOST_STEPS, Part, Selection};

use crate::debugger::{Debugger, Narration};
use crate::interpretation::Halt;
use crate::picture::Room;
use crate::sort::Sort;
use crate::timeline::Position;
use data::Run;
use document::Note;
use frame::{Detail, FrameReader};

/// A page may take this many bytes, and so many more for each step.
const BASE_BYTES: usize = 250_000;
const BYTES_A_STEP: usize = 470;

/// The first with which the page keeps to its size is taken.
const DETAILS: [Detail; 4] = [
    Detail { wide: Room { width: 60, height: 19 }, narrow: Room { width: 42, height: 20 }, value_width: 48 },
    Detail { wide: Room { width: 42, height: 14 }, narrow: Room { width: 42, height: 14 }, value_width: 32 },
    Detail { wide: Room { width: 36, height: 8 }, narrow: Room { width: 36, height: 8 }, value_width: 16 },
    Detail { wide: Room { width: 24, height: 4 }, narrow: Room { width: 24, height: 4 }, value_width: 6 },
];

pub struct Page {
    pub html: String,
    /// Whether pictures and values were made smaller to keep to the size.
    pub is_reduced: bool,
}

/// It leaves the debugger anywhere.
pub fn page(debugger: &mut Debugger, selection: &Selection) -> Result<Page, Halt> {
    debugger.set_narration(Narration::StopsOnly);
    let opening = debugger.timeline().position().branch;
    let notes = notes(debugger, selection);
    let allowed = BASE_BYTES + BYTES_A_STEP * selection.steps() as usize;
    let mut details = DETAILS.iter().peekable();
    loop {
        let detail = details.next().expect("the last one is taken");
        let run = Run::read(FrameReader::new(debugger, *detail), selection, opening)?;
        let packed = run.packed();
        let html = document::document(debugger, selection, &run, &packed, &notes);
        // Less detail cannot make up for a long source.
        let is_data_to_blame = packed.len() > allowed / 4;
        if html.len() <= allowed || !is_data_to_blame || details.peek().is_none() {
            return Ok(Page { html, is_reduced: *detail != DETAILS[0] });
        }
    }
}

/// The notes and marks of the selected steps, in the order of their frames.
fn notes(debugger: &Debugger, selection: &Selection) -> Vec<Note> {
    let tree = debugger.timeline().tree();
    let note = |(position, annotation): (Position, _)| {
        // One that was made before the first input shows at step 0.
        let position = tree.origin(Position { step: position.step.max(0), ..position });
        Some(Note { frame: selection.frame_of(position)?, position, annotation })
    };
    let mut notes: Vec<Note> = debugger.all_annotations().into_iter().filter_map(note).collect();
    notes.order_by(|note| note.frame);
    notes
}
