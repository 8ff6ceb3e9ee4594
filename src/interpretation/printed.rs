//! What a run has printed, as a console would show it: the inputs of `read` are echoed in it.
//!
//! Copies share all but the last few kilobytes. Offsets count bytes from the start of the run.

use std::collections::VecDeque;
use std::sync::Arc;

use super::machine::{Machine, Stop};
use crate::limits;
use crate::syntax::Span;
use crate::value::Value;

#[derive(Clone, Default)]
pub struct Printed {
    chunks: Arc<VecDeque<Arc<str>>>,
    /// The offsets of the first chunk and of `open`. What came before the first chunk is forgotten.
    start: u64,
    sealed: u64,
    open: String,
    /// What follows this offset is the output in the making.
    since: u64,
}

/// Enough to go back to an earlier state of the same step.
#[derive(Clone, Copy)]
pub struct Mark {
    end: u64,
    since: u64,
}

/// A code point that Unicode keeps for a program's own use. See `Machine::marks_prompts`.
pub const PROMPT_MARK: char = '\u{fdd0}';

const CHUNK: usize = 4 << 10;
/// Of the text before the output in the making, this much is kept.
const KEPT: u64 = 1 << 20;

impl Printed {
    /// The offset after the last character.
    pub fn end(&self) -> u64 {
        self.sealed + self.open.len() as u64
    }

    /// Where the output in the making starts.
    pub fn since(&self) -> u64 {
        self.since
    }

    /// From `offset` on, as far as that is still kept. It costs what it gives, and may start up to three bytes later.
    pub fn from(&self, offset: u64) -> String {
        let wanted = self.end().saturating_sub(offset.max(self.start)) as usize;
        let mut missing = wanted;
        let mut pieces = vec![];
        for piece in std::iter::once(&*self.open).chain(self.chunks.iter().rev().map(|chunk| &**chunk)) {
            pieces.push(&piece[piece.ceil_char_boundary(piece.len().saturating_sub(missing))..]);
            missing = missing.saturating_sub(piece.len());
            if missing == 0 {
                break;
            }
        }
        pieces.into_iter().rev().collect()
    }

    /// The output in the making.
    pub fn pending(&self) -> String {
        self.from(self.since)
    }

    /// Roughly the bytes that a copy may be alone in keeping. The run itself keeps the outputs.
    pub fn footprint(&self) -> u64 {
        self.since - self.start + (self.open.len() + size_of::<Arc<str>>() * self.chunks.len()) as u64
    }

    /// What the step that began at `mark` has printed, without the echo of its input.
    pub(super) fn after(&self, mark: Mark) -> String {
        self.from(mark.end.max(self.since))
    }

    /// To be called before a step changes anything here.
    pub(super) fn mark(&mut self) -> Mark {
        if self.open.len() >= CHUNK {
            let chunks = Arc::make_mut(&mut self.chunks);
            self.sealed += self.open.len() as u64;
            chunks.push_back(std::mem::take(&mut self.open).into());
            while let Some(first) = chunks.pop_front_if(|first| self.start + first.len() as u64 + KEPT <= self.since) {
                self.start += first.len() as u64;
            }
        }
        Mark { end: self.end(), since: self.since }
    }

    pub(super) fn go_back_to(&mut self, mark: Mark) {
        while mark.end < self.sealed {
            self.open = Arc::make_mut(&mut self.chunks).pop_back().expect("a mark is in the kept text").to_string();
            self.sealed -= self.open.len() as u64;
        }
        self.open.truncate((mark.end - self.sealed) as usize);
        self.since = mark.since;
    }

    pub(super) fn extend(&mut self, characters: impl Iterator<Item = char>) {
        self.open.extend(characters);
    }

    /// What has been printed so far is no part of the next output.
    pub(super) fn start_output(&mut self) {
        self.since = self.end();
    }

    pub(super) fn clear(&mut self) {
        if self.end() > 0 {
            *self = Printed::default();
        }
    }
}

impl Machine {
    fn text_to_change(&mut self) -> &mut Printed {
        if self.journal.text_before.is_none() {
            self.journal.note_text(self.printed.mark());
            if self.traces {
                self.printed.start_output();
            }
        }
        &mut self.printed
    }

    pub(super) fn print(&mut self, text: &Value, span: Span) -> Result<(), Stop> {
        self.charge(text.len())?;
        let printed = self.text_to_change();
        printed.extend(text.characters());
        if printed.end() - printed.since() > limits::TEXT_BYTES {
            return Err(self.past_limit(span, "the text of one output passes the limit of 50 MB"));
        }
        Ok(())
    }

    pub(super) fn mark_prompt(&mut self) {
        if self.marks_prompts {
            self.text_to_change().extend([PROMPT_MARK].into_iter());
        }
    }

    /// Shows an input as a console does. The next output starts after it.
    pub fn echo(&mut self, line: impl Iterator<Item = char>) {
        let printed = self.text_to_change();
        printed.extend(line.chain(['\n']));
        printed.start_output();
    }

    /// Leaves what has been printed out of the next output, so that it need not be kept. The step must be complete.
    pub fn hand_over_text(&mut self) {
        self.printed.start_output();
    }
}
