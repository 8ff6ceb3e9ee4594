//! Makes the README's picture from the real screen: `cargo test screenshot -- --ignored`.

use crate::program::{Folder, in_project};
use crate::pty::{Pty, Size};

const SIZE: Size = Size { columns: 144, rows: 45 };
const CELL_WIDTH: u16 = 9;
const CELL_HEIGHT: u16 = 18;
const EIGHTHS: [&str; 8] = ["▁", "▂", "▃", "▄", "▅", "▆", "▇", "█"];
const INK: &str = "#d8d8d8";
const PAPER: &str = "#16181d";

fn colour(colour: vt100::Color) -> String {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match colour {
        vt100::Color::Idx(grey @ 232..) => [8 + 10 * (grey - 232); 3],
        vt100::Color::Idx(index @ 16..) => [36, 6, 1].map(|place| level((index - 16) / place % 6)),
        _ => return INK.into(),
    };
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn svg(screen: &vt100::Screen) -> String {
    let width = (SIZE.columns + 2) * CELL_WIDTH;
    let height = (SIZE.rows + 1) * CELL_HEIGHT;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 {width} {height}\" font-size=\"15\" \
         font-family=\"DejaVu Sans Mono, Menlo, Consolas, monospace\">\n<rect width=\"100%\" height=\"100%\" rx=\"8\" fill=\"{PAPER}\"/>\n"
    );
    for row in 0..SIZE.rows {
        for column in 0..SIZE.columns {
            let x = (column + 1) * CELL_WIDTH;
            let y = row * CELL_HEIGHT + CELL_HEIGHT / 2;
            svg += &cell_at(screen.cell(row, column).unwrap(), x, y);
        }
        svg.push('\n');
    }
    svg + "</svg>\n"
}

fn cell_at(cell: &vt100::Cell, x: u16, y: u16) -> String {
    let mut svg = String::new();
    let mut ink = colour(cell.fgcolor());
    if cell.inverse() {
        svg += &format!("<rect x=\"{x}\" y=\"{y}\" width=\"9.5\" height=\"18\" fill=\"{ink}\"/>");
        ink = PAPER.into();
    }
    // As letters, the blocks of a bar would have seams.
    if let Some(eighths) = EIGHTHS.iter().position(|block| *block == cell.contents()) {
        let height = CELL_HEIGHT * (eighths as u16 + 1) / 8;
        let top = y + CELL_HEIGHT - height;
        svg += &format!("<path d=\"M{x} {top}h10v{height}.5h-10z\" fill=\"{ink}\"/>");
    } else if !cell.contents().trim().is_empty() {
        let text = cell.contents().replace('&', "&amp;").replace('<', "&lt;");
        let weight = if cell.bold() { " font-weight=\"bold\"" } else { "" };
        svg += &format!("<text x=\"{x}\" y=\"{}\" fill=\"{ink}\"{weight}>{text}</text>", y + 14);
    }
    svg
}

#[test]
#[ignore = "rewrites docs/screen.svg"]
fn screenshot() {
    let folder = Folder::new();
    let call = "ASTEP_BACKGROUND=dark exec astep example:quicksort --record quicksort.jsonl";
    let mut pty = Pty::start(&folder.path(""), call, SIZE, "xterm-256color");
    pty.see("Source")
        .send("12, 4, 9, 14, 2, 7, 11, 1, 13, 5, 3, 10, 6, 8\r:step 167\r:break scan\r")
        .see("breakpoint 1");
    assert!(pty.send(" ").until(|pty| {
        // The keys are drawn last, so the frame is whole when they are.
        let shown = pty.parser.screen().contents();
        ["step 168 ", "xs[9] 12 → 10", "10 < 11", "┃168 if"].iter().all(|part| shown.contains(part))
            && shown.trim_end().ends_with("v bodies  ? help  q quit")
    }));
    std::fs::write(in_project("docs/screen.svg"), svg(pty.parser.screen())).unwrap();
}
