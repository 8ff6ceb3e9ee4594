//! Bytes to text, in the one place that knows how people's editors save files.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};
use unicode_normalization::UnicodeNormalization;

pub struct Decoded {
    /// With `\n` line ends, plain spaces and composed accents.
    pub text: String,
    /// The bytes were not Unicode, and were read as Windows-1252.
    pub legacy: bool,
}

/// The encoding that the first bytes show, and the length of the byte-order mark.
pub fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or(match bytes {
        [1..=0xff, 0, ..] => (UTF_16LE, 0),
        [0, 1..=0xff, ..] => (UTF_16BE, 0),
        _ => (UTF_8, 0),
    })
}

pub fn decode(bytes: &[u8]) -> Decoded {
    let (encoding, mark) = encoding_of(bytes);
    let (text, read_as) = characters(&bytes[mark..], encoding);
    Decoded { text: normalise(&text).into_owned(), legacy: read_as != encoding }
}

/// With the encoding that they were read in.
fn characters<'a>(bytes: &'a [u8], encoding: &'static Encoding) -> (Cow<'a, str>, &'static Encoding) {
    if encoding != UTF_8 {
        return (encoding.decode_without_bom_handling(bytes).0, encoding);
    }
    match str::from_utf8(bytes) {
        Ok(text) => (Cow::Borrowed(text), UTF_8),
        Err(_) => (WINDOWS_1252.decode_without_bom_handling(bytes).0, WINDOWS_1252),
    }
}

/// A text that is not normalised, and that can be saved as it was found.
pub struct Verbatim<'a> {
    pub text: Cow<'a, str>,
    mark: &'a [u8],
    encoding: &'static Encoding,
}

impl Verbatim<'_> {
    /// `None` if some bytes stand for no character.
    pub fn decode(bytes: &[u8]) -> Option<Verbatim<'_>> {
        let (encoding, mark) = encoding_of(bytes);
        let (text, encoding) = characters(&bytes[mark..], encoding);
        Some(Verbatim { text, mark: &bytes[..mark], encoding }).filter(|read| read.encode(&read.text) == bytes)
    }

    /// The bytes of another text that is saved the same way. It has no characters beyond ASCII and those of this one.
    pub fn encode(&self, text: &str) -> Vec<u8> {
        let mut bytes = self.mark.to_vec();
        if self.encoding == UTF_16LE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if self.encoding == UTF_16BE {
            bytes.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            bytes.extend_from_slice(&self.encoding.encode(text).0);
        }
        bytes
    }
}

/// Whether the start of a text is what no editor would have saved.
pub fn looks_binary(text: &str) -> bool {
    let start: Vec<char> = text.chars().take(4096).collect();
    let is_odd = |c: char| c == '\u{fffd}' || (c.is_control() && !c.is_whitespace() && c != '\u{1b}');
    let odd = start.iter().filter(|&&c| is_odd(c)).count();
    let zeros = start.iter().filter(|&&c| c == '\0').count();
    zeros > 2 || (odd > 4 && odd * 20 > start.len())
}

/// The text with `\n` line ends, plain spaces and composed accents.
pub fn normalise(text: &str) -> Cow<'_, str> {
    if text.is_ascii() && !text.contains('\r') {
        return Cow::Borrowed(text);
    }
    let plain = |c| match c {
        '\r' => '\n',
        '\u{a0}' | '\u{2007}' | '\u{202f}' => ' ',
        c => c,
    };
    Cow::Owned(text.replace("\r\n", "\n").chars().map(plain).nfc().collect())
}
