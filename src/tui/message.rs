//! Lines that are said to the user, and the message that stands under the panes until the next key.

use ratatui::layout::Rect;
use ratatui::style::Style;
use ratatui::text::Line;

use super::text::{span, wrap};
use crate::value::escape_controls;

/// One line, free of control characters.
#[derive(Clone)]
pub struct Said {
    pub text: String,
    pub style: Style,
}

impl Said {
    pub fn new(text: impl AsRef<str>, style: Style) -> Said {
        Said { text: escape_controls(text.as_ref()), style }
    }
}

/// The rows of a message, which take at most a third of the screen.
pub fn rows(message: &[Said], screen: Rect) -> Vec<Line<'static>> {
    let wrapped = |said: &Said| wrap(vec![span(format!(" {}", said.text), said.style)], screen.width.into(), 1);
    message.iter().flat_map(wrapped).take(usize::from(screen.height / 3).max(1)).collect()
}

/// Whether lines are short enough for a message.
pub fn has_room_for(lines: &[Said]) -> bool {
    lines.len() <= 2 && lines.iter().all(|line| line.text.len() <= 200)
}
