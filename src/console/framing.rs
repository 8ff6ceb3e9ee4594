//! JSON messages behind a `Content-Length` header, as the protocols of editors send them.

use std::io::{self, BufRead, Read, Write};

use serde_json::Value;

/// In bytes: room for the largest source, with every character escaped.
const LONGEST_MESSAGE: u64 = 8 * crate::limits::SOURCE_BYTES as u64;
/// Of a longer header line, only this many bytes at its end are kept.
const LONGEST_HEADER: usize = 1 << 10;

/// A message that cannot be read. The one after it can.
#[derive(Debug, thiserror::Error)]
pub enum Malformed {
    #[error("the message has no `Content-Length` header with a number")]
    NoLength,
    #[error("the message passes the limit of {} MiB", LONGEST_MESSAGE >> 20)]
    TooLong,
    #[error("the message is in `{0}`, and only UTF-8 is understood")]
    Charset(String),
    #[error("the message is not JSON: {0}")]
    NotJson(serde_json::Error),
}

/// The messages of a stream. They end where it ends or fails, be that within a message.
pub struct Messages<R>(pub R);

#[derive(Default)]
struct Header {
    length: Option<u64>,
    charset: Option<String>,
}

impl<R: BufRead> Messages<R> {
    /// In lower case, and without white space at its ends.
    fn line(&mut self) -> Option<String> {
        let mut line = vec![];
        while line.last() != Some(&b'\n') {
            line.drain(..line.len().saturating_sub(LONGEST_HEADER));
            self.0.by_ref().take(LONGEST_HEADER as u64).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        }
        Some(String::from_utf8_lossy(&line).trim().to_ascii_lowercase())
    }

    fn header(&mut self) -> Option<Header> {
        let mut header = Header::default();
        let mut line = std::iter::from_fn(|| self.line()).find(|line| !line.is_empty())?;
        while !line.is_empty() {
            // The content of a message whose length was missing or wrong runs into the next header.
            if let Some((_, length)) = line.rsplit_once("content-length:") {
                header.length = length.trim().parse().ok();
            } else if let Some((_, charset)) =
                line.strip_prefix("content-type:").and_then(|ty| ty.split_once("charset="))
            {
                header.charset = charset.split(';').next().map(|name| name.trim_matches(['"', ' ']).into());
            }
            line = self.line()?;
        }
        Some(header)
    }
}

impl<R: BufRead> Iterator for Messages<R> {
    type Item = Result<Value, Malformed>;

    fn next(&mut self) -> Option<Self::Item> {
        let Header { length, charset } = self.header()?;
        let length = match length {
            None => return Some(Err(Malformed::NoLength)),
            Some(length) if length > LONGEST_MESSAGE => return Some(Err(Malformed::TooLong)),
            Some(length) => length,
        };
        let mut content = vec![];
        self.0.by_ref().take(length).read_to_end(&mut content).ok().filter(|&read| read as u64 == length)?;
        if let Some(other) = charset.filter(|name| name != "utf-8" && name != "utf8") {
            return Some(Err(Malformed::Charset(other)));
        }
        replace_lone_surrogates(&mut content);
        Some(serde_json::from_slice(&content).map_err(Malformed::NotJson))
    }
}

/// An editor that holds text as UTF-16 may send half a pair. U+FFFD takes its one column, so no edit is lost.
fn replace_lone_surrogates(json: &mut [u8]) {
    const ESCAPE: usize = br"\u0000".len();
    let unit = |json: &[u8], at: usize| {
        let digits = json.get(at..at + ESCAPE)?.strip_prefix(br"\u")?;
        u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
    };
    let mut at = 0;
    while at < json.len() {
        at += match unit(json, at) {
            Some(0xd800..0xdc00) if matches!(unit(json, at + ESCAPE), Some(0xdc00..0xe000)) => 2 * ESCAPE,
            Some(0xd800..0xe000) => {
                json[at..at + ESCAPE].copy_from_slice(br"\ufffd");
                ESCAPE
            }
            _ if json[at] == b'\\' => 2,
            _ => 1,
        };
    }
}

/// Writes a whole message, and flushes it.
pub fn write_message(stream: &mut impl Write, message: &Value) -> io::Result<()> {
    let content = message.to_string();
    stream.write_all(format!("Content-Length: {}\r\n\r\n{content}", content.len()).as_bytes())?;
    stream.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(stream: &str) -> Vec<String> {
        let shown = |message: Result<Value, Malformed>| match message {
            Ok(value) => value.to_string(),
            Err(Malformed::NotJson(_)) => "NotJson".into(),
            Err(other) => format!("{other:?}"),
        };
        Messages(stream.as_bytes()).map(shown).collect()
    }

    #[test]
    fn what_is_written_is_read_back() {
        let messages = [serde_json::json!({ "a": "é😀\r\n\r\nContent-Length: 1" }), serde_json::json!([])];
        let mut stream = vec![];
        messages.iter().for_each(|message| write_message(&mut stream, message).unwrap());
        assert_eq!(Messages(&stream[..]).map(Result::unwrap).collect::<Vec<_>>(), messages);
    }

    #[test]
    fn the_message_after_a_malformed_one_is_read() {
        for (first, expected) in [
            ("Content-Length: 2\r\n\r\n{]", "NotJson"),
            ("Content-Length: 0\r\n\r\n", "NotJson"),
            ("Content-Length: 2\r\n\r\n[1, 2]", "NotJson"),
            ("Content-Length: -2\r\n\r\n{}", "NoLength"),
            (&format!("Other: 2\r\n\r\n\"{}\"", "x".repeat(5_000)), "NoLength"),
            ("Content-Length: 99999999999\r\n\r\n{}", "TooLong"),
            ("Content-Length: 2\r\nContent-Type: a/b; charset=latin1\r\n\r\n{}", "Charset(\"latin1\")"),
            ("content-type: a/b; charset=utf8\ncontent-length:2\n\n{}\r\n", "{}"),
            ("Content-Length: 28\r\n\r\n\"\\ud83d \\ud83d\\ude00\\\\ud83d\"", "\"\u{fffd} 😀\\\\ud83d\""),
        ] {
            assert_eq!(read(&format!("{first}Content-Length: 1\r\n\r\n7")), [expected, "7"], "{first}");
        }
    }

    #[test]
    fn a_stream_that_ends_within_a_message_gives_nothing() {
        for stream in ["", "Content-Len", "Content-Length: 5\r\n", "Content-Length: 5\r\n\r\n[]"] {
            assert_eq!(read(stream), [""; 0]);
        }
    }
}
