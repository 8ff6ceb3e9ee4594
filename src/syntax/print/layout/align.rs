//! Pads neighbouring lines of one kind into columns.

use unicode_width::UnicodeWidthStr;

use super::WIDTH;
use super::rows::Row;

/// Lines that would need more spaces than this are too unlike to read as a table.
const MOST_PADDING: usize = 8;
const BEFORE_COMMENT: usize = 2;

pub fn text(mut rows: Vec<Row>) -> String {
    let column = |row: &Row| row.tab.map(|(column, _)| column);
    rows.chunk_by_mut(|above, below| column(above) == column(below)).for_each(pad_tabs);
    let mut text = String::new();
    let indentation_if_commented =
        |row: &Row| row.trailing.as_ref().map(|_| row.text.len() - row.text.trim_start().len());
    for run in rows.chunk_by(|above, below| indentation_if_commented(above) == indentation_if_commented(below)) {
        let widest = run.iter().map(|row| row.width).max().unwrap_or(0);
        for row in run {
            text += &row.text;
            if let Some(comment) = &row.trailing {
                let padding = if widest <= WIDTH { widest - row.width } else { 0 };
                text += &" ".repeat(padding + BEFORE_COMMENT);
                text += comment;
            }
            text.push('\n');
        }
    }
    text
}

fn pad_tabs(run: &mut [Row]) {
    let heads: Vec<&str> = run.iter().filter_map(|row| Some(&row.text[..row.tab?.1])).collect();
    let widest = heads.iter().map(|head| head.width()).max().unwrap_or(0);
    let pads: Vec<(usize, usize)> = heads.iter().map(|head| (head.len(), widest - head.width())).collect();
    if run.iter().zip(&pads).all(|(row, &(_, pad))| pad == 0 || pad <= MOST_PADDING && row.width + pad <= WIDTH) {
        for (row, (at, pad)) in run.iter_mut().zip(pads) {
            row.text.insert_str(at, &" ".repeat(pad));
            row.width += pad;
        }
    }
}
