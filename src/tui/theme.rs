//! Colours. They are mid-tones of the 256-colour palette, so they can be read on dark and on light alike.
//! Whatever a colour says, a sign or an attribute says too.

use ratatui::Frame;
use ratatui::buffer::Cell;
use ratatui::style::{Color, Style};

use crate::console::Signs;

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

/// One for each process, in turn.
pub const PROCESSES: [Style; 6] = [
    Style::new().fg(Color::Indexed(33)).bold(),
    Style::new().fg(Color::Indexed(163)).bold(),
    Style::new().fg(Color::Indexed(30)).bold(),
    Style::new().fg(Color::Indexed(130)).bold(),
    Style::new().fg(Color::Indexed(99)).bold(),
    Style::new().fg(Color::Indexed(64)).bold(),
];

/// What the terminal can show. It is applied to each finished frame, so no pane has to know.
#[derive(Clone, Copy)]
pub struct Look {
    pub signs: Signs,
    pub has_colour: bool,
}

impl Look {
    /// Draws a frame, and then takes out of it what the terminal cannot show.
    pub fn draw(self, frame: &mut Frame, draw: impl FnOnce(&mut Frame)) {
        draw(frame);
        let width = usize::from(frame.area().width).max(1);
        let cells = &mut frame.buffer_mut().content;
        if self.signs != Signs::Unicode {
            for row in cells.chunks_mut(width) {
                replace_signs(row, self.signs);
            }
        }
        if !self.has_colour {
            for cell in cells {
                cell.fg = Color::Reset;
                cell.bg = Color::Reset;
            }
        }
    }
}

fn replace_signs(row: &mut [Cell], signs: Signs) {
    let characters: Vec<char> = row.iter().map(|cell| cell.symbol().chars().next().unwrap_or(' ')).collect();
    for (index, is_kept) in signs.kept(&characters).into_iter().enumerate() {
        if is_kept || row[index].symbol().is_ascii() {
            continue;
        }
        // A lone `>` between two values would read as a comparison.
        if index > 0 && characters[index - 1..].starts_with(&[' ', '→', ' ']) {
            for (cell, symbol) in row[index - 1..].iter_mut().zip("-->".chars()) {
                cell.set_char(symbol);
            }
        } else {
            let stand_in: String = row[index].symbol().chars().map(crate::diagram::ascii).collect();
            row[index].set_symbol(&stand_in);
        }
    }
}
