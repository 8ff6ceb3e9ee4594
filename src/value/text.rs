//! Text that is safe to print and to read back: cutting it short, and escapes.

use std::collections::BTreeMap;

use crate::sort::Sort;

/// At most `width` characters, of which the last is `…` if any were cut.
pub fn shorten(text: &str, width: usize) -> String {
    if text.len() <= width || text.chars().nth(width).is_none() {
        return text.to_string();
    }
    text.chars().take(width.saturating_sub(1)).chain(['…']).collect()
}

/// Characters that a terminal would act on, or that would reorder or hide the text around them.
pub(super) fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}' | '\u{fffe}' | '\u{ffff}')
}

/// Makes any text safe to send to a terminal.
pub fn escape_controls(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.to_string();
    }
    let mut safe = String::with_capacity(text.len());
    for c in text.chars() {
        if is_unprintable(c) { safe.extend(c.escape_unicode()) } else { safe.push(c) }
    }
    safe
}

/// Reads what follows a backslash in a string.
pub fn unescape(chars: &mut std::str::Chars) -> Option<char> {
    match chars.next()? {
        'n' => Some('\n'),
        't' => Some('\t'),
        c @ ('"' | '\\') => Some(c),
        'u' => {
            let rest = chars.as_str().strip_prefix('{')?;
            let (digits, rest) = rest.split_at(rest.find(|c: char| !c.is_ascii_hexdigit())?);
            *chars = rest.strip_prefix('}')?.chars();
            char::from_u32(u32::from_str_radix(digits, 16).ok()?)
        }
        _ => None,
    }
}

/// Each text cut to `width` characters, so that the place where it parts from the one most like it is in view. A pair
/// of different texts gives different results. Among more, those that still look alike also say where that place is.
pub fn shorten_apart(texts: &[String], width: usize) -> Vec<String> {
    let mut sorted: Vec<&str> = texts.iter().map(String::as_str).collect();
    sorted.order();
    sorted.dedup();
    let parting = |index: usize| {
        let neighbours = sorted[..index].last().into_iter().chain(sorted.get(index + 1));
        let shared = |other: &&str| sorted[index].chars().zip(other.chars()).take_while(|(a, b)| a == b).count();
        neighbours.map(shared).fold(0, usize::max)
    };
    let width = width.max(LEAST_TO_TELL_APART);
    let cut: Vec<String> =
        (0..sorted.len()).map(|index| shorten_around(sorted[index], parting(index), width)).collect();
    let mut uses: BTreeMap<&str, usize> = BTreeMap::new();
    for text in &cut {
        *uses.entry(text).or_default() += 1;
    }
    let result = |text: &String| {
        let index = sorted.binary_search(&text.as_str()).expect("each text is among the sorted ones");
        match uses[cut[index].as_str()] {
            1 => cut[index].clone(),
            _ => format!("{} (at character {})", cut[index], parting(index) + 1),
        }
    };
    texts.iter().map(result).collect()
}

/// The start, an ellipsis, some context, the character that differs and another ellipsis need this much room.
const LEAST_TO_TELL_APART: usize = 8;

/// At most `width` characters, with the one at `position` among them.
fn shorten_around(text: &str, position: usize, width: usize) -> String {
    if position <= width / 3 * 2 || text.chars().nth(width).is_none() {
        return shorten(text, width);
    }
    let offset = |position| text.char_indices().nth(position).map_or(text.len(), |(offset, _)| offset);
    let head = &text[..offset(width / 5)];
    let context = &text[offset(position - width / 4)..offset(position)];
    // Where it can, the gap has whole elements.
    let head = head.rfind(", ").map_or(head, |comma| &head[..comma + ", ".len()]);
    let context = context.find(", ").map_or(context, |comma| &context[comma..]);
    let rest: String = text[offset(position)..].chars().take(width).collect();
    shorten(&format!("{head}…{context}{rest}"), width)
}
