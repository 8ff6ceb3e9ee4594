//! Breaks a statement into the lines of a figure.

use super::figure::columns;

/// In columns.
const LONGEST_INDEX: i32 = 14;
const HANGING: &str = "  ";

/// A short index, as in `xs[i + 1]`, counts as one word.
fn words(text: &str) -> Vec<String> {
    let is_open = |word: &str| word.matches('[').count() > word.matches(']').count();
    let mut words: Vec<String> = vec![];
    for word in text.split_whitespace() {
        match words.last_mut() {
            Some(last) if is_open(last) && columns(last) + columns(word) < LONGEST_INDEX => {
                *last += &format!(" {word}")
            }
            Some(_) | None => words.push(word.into()),
        }
    }
    words
}

/// Breaks a text between words, into as few lines as can be. Up to `most_even` lines are made about equally long.
pub fn wrapped(text: &str, width: i32, most_even: usize) -> Vec<String> {
    let words = words(text);
    let fill = |width: i32| {
        let mut lines: Vec<String> = vec![];
        for word in &words {
            match lines.last_mut() {
                Some(line) if columns(line) + columns(word) < width => *line += &format!(" {word}"),
                Some(_) | None => lines.push(word.clone()),
            }
        }
        lines
    };
    let full = fill(width);
    if !(2..=most_even).contains(&full.len()) {
        return full;
    }
    let narrower: Vec<i32> = (width / 2..width).collect();
    let too_narrow = narrower.partition_point(|&width| fill(width).len() > full.len());
    narrower.get(too_narrow).map_or(full, |&width| fill(width))
}

/// The same for a line of a body, which keeps its indentation. What goes on from it is indented further.
pub fn hanging(line: &str, width: i32) -> Vec<String> {
    if columns(line) <= width {
        return vec![line.into()];
    }
    let indentation = &line[..line.len() - line.trim_start().len()];
    let pieces = wrapped(line, (width - columns(indentation) - columns(HANGING)).max(width / 2), 0);
    let indented = |(index, piece)| format!("{indentation}{}{piece}", if index == 0 { "" } else { HANGING });
    pieces.into_iter().enumerate().map(indented).collect()
}
