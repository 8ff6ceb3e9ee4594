//! The one style of a source: its spaces, its line breaks and its separators.
//!
//! `words` takes a text apart, and keeps each comment with the word that follows it. `marks` notes what the syntax tree
//! says of each word, and `outline` completes that to the places where a line may break. `breaks` picks among those,
//! `rows` writes the lines, and `align` pads them into columns.
//!
//! The result depends only on the words, the comments and the set of breaks. That set starts as the author's, and grows
//! until no line that is too long can be broken. So a second pass has nothing to add.

mod align;
mod breaks;
mod marks;
mod outline;
mod rows;
mod split;
#[cfg(test)]
mod tests;
mod words;

use crate::sort::Sort;
use crate::syntax::text::normalise;
use crate::syntax::{Code, Diagnostic, Span, parse_with_tokens};
use breaks::Breaks;
use outline::Outline;
use words::Word;

/// In columns. A comment at the end of a line does not count.
const WIDTH: usize = 100;
const INDENT: usize = 2;

/// A whole file in the one style, with the line ends that it has most of, and with its byte-order mark.
///
/// Only syntax errors are refused. Their spans are in the text as `text::normalise` gives it.
pub fn format(text: &str) -> Result<String, Vec<Diagnostic>> {
    let unmarked = text.strip_prefix('\u{feff}').unwrap_or(text);
    let mark = &text[..text.len() - unmarked.len()];
    let as_read = normalise(text);
    let as_written = unmarked.replace("\r\n", "\n").replace('\r', "\n");
    let mut laid_out = lay_out(&as_read)?;
    // Reading composes accents and replaces no-break spaces, but strings and comments are to stay as they are.
    if as_written != as_read
        && let Ok(exact) = lay_out(&as_written)
    {
        laid_out = exact;
    }
    Ok(format!("{mark}{}", laid_out.replace('\n', usual_line_end(text))))
}

fn usual_line_end(text: &str) -> &'static str {
    let pairs = text.matches("\r\n").count();
    let alone = |end| text.matches(end).count() - pairs;
    let counted = [("\r", alone('\r')), ("\r\n", pairs), ("\n", alone('\n'))];
    counted.into_iter().max_by_key(|&(_, count)| count).map_or("\n", |(end, _)| end)
}

struct Document<'a> {
    /// The last is empty, and stands for the end of the text.
    words: Vec<Word<'a>>,
    outline: Outline,
}

impl Document<'_> {
    fn parse(text: &str) -> Result<Document<'_>, Vec<Diagnostic>> {
        let mut diagnostics = vec![];
        let parsed =
            parse_with_tokens(text, &mut diagnostics).filter(|_| !diagnostics.iter().any(Diagnostic::is_error));
        let Some((file, lexed)) = parsed else {
            diagnostics.order_by(|diagnostic| diagnostic.span.start);
            return Err(diagnostics);
        };
        let words = words::of(&lexed);
        let outline = Outline::new(&words, marks::of(&file, &words));
        Ok(Document { words, outline })
    }

    fn says_the_same_as(&self, other: &Document) -> bool {
        let texts = self.words.iter().map(|word| word.text);
        texts.eq(other.words.iter().map(|word| word.text)) && self.outline == other.outline
    }
}

/// Of a text with `\n` line ends. The grammar heeds lines in a few places, so the result is parsed again.
fn lay_out(text: &str) -> Result<String, Vec<Diagnostic>> {
    let document = Document::parse(text)?;
    let mut breaks = Breaks::of_author(&document);
    let page = loop {
        breaks.complete(&document);
        let page = rows::write(&document, &breaks);
        let added = split::long_rows(&document, &breaks, &page);
        if added.is_empty() {
            break page;
        }
        breaks.add(added);
    };
    let laid_out = align::text(page.rows);
    let refusal = |code, message| Err(vec![Diagnostic::new(code, Span::default(), message)]);
    if laid_out.len() > crate::limits::SOURCE_BYTES {
        refusal(Code::Limit, "formatted, the source would pass the limit of 16 MiB")
    } else if laid_out != text && !Document::parse(&laid_out).is_ok_and(|again| again.says_the_same_as(&document)) {
        refusal(Code::Syntax, "formatting would change how this source is read")
    } else {
        Ok(laid_out)
    }
}
