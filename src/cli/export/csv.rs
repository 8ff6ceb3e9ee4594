//! A run as comma-separated values, one state a row.

use super::columns::{Columns, Entry};
use super::trace::TraceFormat;
use crate::algorithm::Algorithm;

pub(super) struct Csv;

impl TraceFormat for Csv {
    fn first_line(&mut self, _: &Algorithm, columns: &Columns) -> String {
        heading(columns).into_iter().map(quoted).collect::<Vec<_>>().join(",")
    }

    fn state(&mut self, entry: &Entry, columns: &Columns) -> String {
        row(entry, columns).into_iter().map(quoted).collect::<Vec<_>>().join(",")
    }
}

pub(super) fn heading(columns: &Columns) -> Vec<String> {
    std::iter::once(&columns.step).chain(columns.names()).cloned().collect()
}

/// No printed value starts with `=`, `+` or `@`, and only a number with `-`, so no cell is a formula.
pub(super) fn row(entry: &Entry, columns: &Columns) -> Vec<String> {
    let Entry { stepper, index, .. } = entry;
    let start = [index.to_string(), stepper.stage().name().into(), stepper.place().unwrap_or("").into()];
    let cells = entry.cells(columns).map(|(column, value)| match value {
        Some(name) if column.content.is_name() => name.characters().collect(),
        Some(value) => value.show(&column.ty),
        None => String::new(),
    });
    start.into_iter().chain(cells).collect()
}

/// Quotes a cell that holds anything that a reader may split at. A printed value holds no line break.
pub(super) fn quoted(cell: String) -> String {
    if cell.contains([',', '"', ';', '\t']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}
