//! Colours, from the 256 of the terminal. Panes draw with mid-tones, which can be read on dark and on light alike, and
//! a `Look` that knows the background makes them stronger.
//! Whatever a colour says, a sign or an attribute says too.

use ratatui::Frame;
use ratatui::buffer::Cell;
use ratatui::style::{Color, Style};

use super::background::Background;
use crate::console::Signs;

/// One colour, as an index for each background.
#[derive(Clone, Copy)]
struct Hue {
    any: u8,
    dark: u8,
    light: u8,
}

const GREY: Hue = Hue { any: 245, dark: 248, light: 241 };
const SLATE: Hue = Hue { any: 67, dark: 110, light: 24 };
const BLUE: Hue = Hue { any: 32, dark: 39, light: 25 };
const AZURE: Hue = Hue { any: 33, dark: 75, light: 26 };
const ORANGE: Hue = Hue { any: 166, dark: 208, light: 130 };
const PURPLE: Hue = Hue { any: 135, dark: 183, light: 91 };
const GREEN: Hue = Hue { any: 29, dark: 78, light: 22 };
const RED: Hue = Hue { any: 197, dark: 210, light: 160 };
const MAGENTA: Hue = Hue { any: 199, dark: 213, light: 126 };
const TEAL: Hue = Hue { any: 30, dark: 44, light: 23 };
const GOLD: Hue = Hue { any: 100, dark: 220, light: 94 };
const VIOLET: Hue = Hue { any: 99, dark: 147, light: 56 };
const OLIVE: Hue = Hue { any: 64, dark: 149, light: 58 };
const HUES: [Hue; 13] = [GREY, SLATE, BLUE, AZURE, ORANGE, PURPLE, GREEN, RED, MAGENTA, TEAL, GOLD, VIOLET, OLIVE];

impl Hue {
    const fn style(self) -> Style {
        Style::new().fg(Color::Indexed(self.any))
    }

    fn on(self, background: Background) -> u8 {
        match background {
            Background::Unknown => self.any,
            Background::Dark => self.dark,
            Background::Light => self.light,
        }
    }
}

pub const PLAIN: Style = Style::new();
pub const BOLD: Style = Style::new().bold();
pub const FAINT: Style = GREY.style();
pub const FIGURE: Style = SLATE.style();
pub const CURRENT: Style = BLUE.style().bold();
pub const PENDING: Style = ORANGE.style().bold();
pub const PROSPECT: Style = PURPLE.style();
pub const LOOP: Style = PURPLE.style().bold();
pub const OUTPUT: Style = GREEN.style().bold();
pub const CHANGED: Style = GREEN.style().bold().underlined();
pub const BAD: Style = RED.style().bold();
pub const SELECTED: Style = BLUE.style().bold().reversed();

/// One for each process, in turn. The first ones are the least like `BAD`.
pub const PROCESSES: [Style; 6] = [
    AZURE.style().bold(),
    GOLD.style().bold(),
    TEAL.style().bold(),
    VIOLET.style().bold(),
    OLIVE.style().bold(),
    MAGENTA.style().bold(),
];

/// What the terminal can show. It is applied to each finished frame, so no pane has to know.
#[derive(Clone, Copy)]
pub struct Look {
    pub signs: Signs,
    pub has_colour: bool,
    pub background: Background,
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
        for cell in cells {
            cell.fg = self.shown(cell.fg);
            cell.bg = self.shown(cell.bg);
        }
    }

    fn shown(self, colour: Color) -> Color {
        match colour {
            _ if !self.has_colour => Color::Reset,
            Color::Indexed(index) => {
                let hue = HUES.iter().find(|hue| hue.any == index);
                Color::Indexed(hue.map_or(index, |hue| hue.on(self.background)))
            }
            other => other,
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::tui::background::luminance;

    const NEARLY_BLACK: [u8; 3] = [0x16; 3];
    const WHITE: [u8; 3] = [0xff; 3];

    /// As xterm has it: a cube of colours, and then greys.
    fn colour(index: u8) -> [u8; 3] {
        if index >= 232 {
            return [8 + 10 * (index - 232); 3];
        }
        [36, 6, 1].map(|place| [0, 95, 135, 175, 215, 255][usize::from((index - 16) / place % 6)])
    }

    /// The ratio of WCAG 2, which asks 4.5 of text, 7 of it at its highest level, and 3 of large text.
    fn contrast(index: u8, paper: [u8; 3]) -> f64 {
        let [ink, paper] =
            [colour(index), paper].map(|each| luminance(each.map(|part| f64::from(part) / 255.0)) + 0.05);
        ink.max(paper) / ink.min(paper)
    }

    #[test]
    fn every_colour_stands_out_from_its_background() {
        assert_eq!(contrast(16, WHITE).round(), 21.0);
        for Hue { any, dark, light } in HUES {
            assert!(contrast(dark, NEARLY_BLACK) >= 7.0, "{dark}");
            assert!(contrast(light, WHITE) >= 4.5, "{light}");
            // No colour reaches 4.5 on both.
            assert!(contrast(any, NEARLY_BLACK) >= 3.9 && contrast(any, WHITE) >= 3.4, "{any}");
            assert_eq!(HUES.iter().filter(|hue| hue.any == any).count(), 1, "{any}");
        }
        // Whole sentences are written in these two, and not in bold.
        for Hue { any, light, .. } in [GREY, PURPLE] {
            assert!(contrast(any, NEARLY_BLACK) >= 5.0 && contrast(light, WHITE) >= 6.0, "{any}");
        }
    }
}
