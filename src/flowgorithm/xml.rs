//! From text to an XML tree, within the limits and with no document type, so that no entity is ever expanded.

use std::borrow::Cow;

use roxmltree::{Document, Error, Node, ParsingOptions};

use super::shapes::Errors;
use crate::limits;
use crate::syntax::{Code, Diagnostic, Source, Span};
use crate::value::shorten;

/// A shape has up to three elements, each with white space around its tags.
const MOST_NODES: u32 = 10 * limits::CHART_SHAPES as u32;

/// Gives `read` the `<flowgorithm>` element, and the text to find its lines in.
pub fn with_root<T>(text: &str, read: impl FnOnce(Node, &Source) -> Result<T, Errors>) -> Result<T, Errors> {
    if text.len() > limits::CHART_BYTES {
        return Err(refusal(Code::Limit, "the chart passes the limit of 4 MiB"));
    }
    let source = Source::new("", with_surrogates_joined(text.trim()).into_owned());
    let options = ParsingOptions { allow_dtd: false, nodes_limit: MOST_NODES, entity_resolver: None };
    let document =
        Document::parse_with_options(&source.text, options).map_err(|error| explain(&error, &source.text))?;
    let root = document.root_element();
    if !root.has_tag_name("flowgorithm") {
        let message = format!("this is XML, but no Flowgorithm chart: it starts with <{}>", root.tag_name().name());
        return Err(refusal(Code::Syntax, &message));
    }
    read(root, &source)
}

fn refusal(code: Code, message: &str) -> Errors {
    vec![Diagnostic::new(code, Span::default(), message)]
}

fn explain(error: &Error, text: &str) -> Errors {
    let is_cut_short = text.contains("<flowgorithm") && !text.contains("</flowgorithm>");
    match error {
        Error::DtdDetected => refusal(Code::Unsupported, "a chart has no <!DOCTYPE>, and entities are not read"),
        Error::NodesLimitReached => refusal(Code::Limit, TOO_MANY_SHAPES),
        _ if text.is_empty() => refusal(Code::Syntax, "the chart is empty"),
        _ if is_cut_short || !text.ends_with('>') || matches!(error, Error::NoRootNode) => {
            let within = open_function(text).map(|name| format!(", in function {}", shorten(name, 40)));
            refusal(Code::Syntax, &format!("the chart is cut short{}", within.unwrap_or_default()))
        }
        _ => {
            let before: String = text.split_inclusive('\n').take(error.pos().row as usize).collect();
            let within = open_function(&before).map(|name| format!(" in function {}", shorten(name, 40)));
            refusal(Code::Syntax, &format!("the chart's XML is damaged{}: {error}", within.unwrap_or_default()))
        }
    }
}

pub const TOO_MANY_SHAPES: &str = "the chart passes the limit of 20,000 shapes";

/// The name of the function that `text` ends within.
fn open_function(text: &str) -> Option<&str> {
    let (_, rest) = text.rsplit_once("<function name=\"")?;
    rest.split_once('"').filter(|_| !rest.contains("</function>")).map(|(name, _)| name)
}

/// A program that writes each UTF-16 unit as `&#N;` gives an emoji as two halves, which XML does not allow.
fn with_surrogates_joined(text: &str) -> Cow<'_, str> {
    fn unit(text: &str) -> Option<(u16, &str)> {
        let rest = text.strip_prefix("&#")?;
        Some((rest.get(..5)?.parse().ok()?, rest[5..].strip_prefix(';')?))
    }
    fn pair(text: &str) -> Option<(char, &str)> {
        let (high, rest) = unit(text)?;
        let (low, rest) = unit(rest)?;
        let joined = char::decode_utf16([high, low]).next()?.ok()?;
        (joined.len_utf16() == 2).then_some((joined, rest))
    }
    const START_OF_HALF: &str = "&#5";
    if !text.contains(START_OF_HALF) {
        return Cow::Borrowed(text);
    }
    let mut whole = String::new();
    let mut rest = text;
    while let Some(at) = rest.find(START_OF_HALF) {
        whole += &rest[..at];
        let (character, after) = pair(&rest[at..]).unwrap_or(('&', &rest[at + 1..]));
        whole.push(character);
        rest = after;
    }
    Cow::Owned(whole + rest)
}
