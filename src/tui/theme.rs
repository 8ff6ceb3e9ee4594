//! Colours. They are mid-tones of the 256-colour palette, so they can be read on dark and on light alike.
//! Whatever a colour says, a sign or an attribute says too.

use ratatui::Frame;
use ratatui::style::{Color, Style};

use crate::debugger::Tone;

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const FAINT: Style = Style::new().fg(Color::Indexed(244));
pub const FIGURE: Style = Style::new().fg(Color::Indexed(67));
pub const CURRENT: Style = Style::new().fg(Color::Indexed(32)).bold();
pub const PENDING: Style = Style::new().fg(Color::Indexed(166)).bold();
pub const PROSPECT: Style = Style::new().fg(Color::Indexed(98));
pub const OUTPUT: Style = Style::new().fg(Color::Indexed(29)).bold();
pub const CHANGED: Style = Style::new().fg(Color::Indexed(29)).bold().underlined();
pub const BAD: Style = Style::new().fg(Color::Indexed(197)).bold();
pub const SELECTED: Style = Style::new().fg(Color::Indexed(32)).bold().reversed();

pub fn of(tone: Tone) -> Style {
    [PLAIN, FAINT, BOLD, PENDING, OUTPUT, CURRENT, BAD][tone as usize]
}

/// What the terminal can show. It is applied to each finished frame, so no pane has to know.
#[derive(Clone, Copy)]
pub struct Look {
    pub ascii: bool,
    pub has_colour: bool,
}

impl Look {
    pub fn draw(self, frame: &mut Frame, draw: impl FnOnce(&mut Frame)) {
        draw(frame);
        let cells = &mut frame.buffer_mut().content;
        // A lone `>` between two values would read as a comparison.
        for start in (0..cells.len().saturating_sub(2)).filter(|_| self.ascii) {
            if cells[start..start + 3].iter().map(|cell| cell.symbol()).eq([" ", "→", " "]) {
                cells[start..].iter_mut().zip("-->".chars()).for_each(|(cell, symbol)| _ = cell.set_char(symbol));
            }
        }
        for cell in cells {
            if !self.has_colour {
                (cell.fg, cell.bg) = (Color::Reset, Color::Reset);
            }
            if self.ascii && !cell.symbol().is_ascii() {
                cell.set_symbol(&cell.symbol().chars().map(crate::diagram::ascii).collect::<String>());
            }
        }
    }
}
