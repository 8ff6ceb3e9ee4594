//! What has been printed, taken and given so far, as lines that are safe to draw.

use unicode_width::UnicodeWidthStr;

use super::listing::exchanged;
use crate::debugger::{Debugger, Exchange, PrintedText};
use crate::run::Pending;
use crate::timeline::Direction;
use crate::value::escape_controls;

const TAB_STOP: usize = 8;

/// The lines of about the last `bytes`, with a prompt that waits or what a step has printed before its fault.
/// The last has no line end yet.
pub fn console_lines(debugger: &mut Debugger, bytes: u64) -> Vec<String> {
    if !debugger.algorithm().interpretation.prints {
        return vec![];
    }
    let PrintedText { mut text, omitted } = debugger.console_text(bytes);
    if let Ok(Pending::Fault(_)) = debugger.pending() {
        text += &debugger.stepper().machine.printed_by_fault;
    }
    // A prompt may be of any length.
    let surplus = text.ceil_char_boundary(text.len().saturating_sub(bytes as usize));
    text.drain(..surplus);
    if omitted > 0 || surplus > 0 {
        text.insert(0, '…');
    }
    text.split('\n').map(drawable).collect()
}

/// Of the last `most`, those that are not in the console as text, and were not given for the user.
pub fn exchanges_beside_text(debugger: &Debugger, most: usize, width: usize) -> Vec<(Direction, String)> {
    let algorithm = debugger.timeline().algorithm();
    let is_left_out = |exchange: &Exchange| match exchange.direction {
        Direction::Input => algorithm.interpretation.speaks_first && exchange.step == 0,
        Direction::Output => algorithm.interpretation.outputs_text,
    };
    let shown = debugger.exchanges(most).into_iter().filter(|exchange| !is_left_out(exchange));
    shown.map(|exchange| (exchange.direction, exchanged(&exchange, algorithm, width))).collect()
}

fn drawable(line: &str) -> String {
    let mut drawn = String::new();
    for part in line.split_inclusive('\t') {
        let text = escape_controls(part.trim_end_matches('\t'));
        drawn += &text;
        if part.ends_with('\t') {
            drawn += &" ".repeat(TAB_STOP - text.width() % TAB_STOP);
        }
    }
    drawn
}
