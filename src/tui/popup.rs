//! A window over the panes, for what is too long for them: help, a command's answer, or a whole value.

use crossterm::event::KeyCode;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::Line;

use super::text::{self, padded, span};
use super::{keys, theme};
use crate::debugger::{self, Tone};
use crate::value::{Type, Value, escape_controls};

enum Content {
    Lines(Vec<Line<'static>>),
    /// A collection, one element a row, printed as the rows come into view. A set or a map has its keys in order.
    Elements(Value, Type, Vec<Value>),
}

pub struct Popup {
    title: String,
    content: Content,
    top: usize,
    left: usize,
    page: usize,
}

/// Characters of a row of a long string or number, and of one element.
const ROW: usize = 64;
const ELEMENT: usize = 5_000;

fn chunked(text: &str) -> Vec<String> {
    text.chars().collect::<Vec<_>>().chunks(ROW).map(String::from_iter).collect()
}

impl Popup {
    fn new(title: &str, content: Content) -> Popup {
        Popup { title: escape_controls(&crate::value::shorten(title, 80)), content, top: 0, left: 0, page: 10 }
    }

    pub fn of_lines(title: &str, lines: Vec<(Tone, String)>) -> Popup {
        let lines = match &lines[..] {
            [(tone, only)] => chunked(only).into_iter().map(|row| (*tone, row)).collect(),
            _ => lines,
        };
        Popup::new(
            title,
            Content::Lines(lines.into_iter().map(|(tone, line)| span(line, theme::of(tone)).into()).collect()),
        )
    }

    pub fn of_value(name: &str, value: Value, ty: Type) -> Popup {
        if matches!(ty, Type::List(_) | Type::Set(_) | Type::Map(_)) && value.len() > 0 {
            let title = format!("{name}: {ty}, {}", crate::console::counted(value.len() as u64, "element"));
            let keys = value.map().keys().cloned().collect();
            return Popup::new(&title, Content::Elements(value, ty, keys));
        }
        Popup::of_lines(&format!("{name}: {ty}"), vec![(Tone::Plain, value.brief(&ty, 6_000_000))])
    }

    pub fn help() -> Popup {
        let entry = |name: &str, width, what: &str| {
            Line::from(vec![span(format!("  {} ", padded(name, width)), theme::CURRENT), span(what, theme::PLAIN)])
        };
        let mut lines = vec![];
        for (heading, bindings) in keys::GROUPS {
            lines.push(span(*heading, theme::BOLD).into());
            lines.extend(bindings.iter().map(|binding| entry(binding.2, 10, binding.3)));
        }
        lines.push(span("The mouse", theme::BOLD).into());
        lines.push(entry("click", 10, "take a choice, go to a step, set a breakpoint on a vertex"));
        lines.push(entry("wheel drag", 10, "scroll a pane, move the graph"));
        lines.push(span("Commands, after :", theme::BOLD).into());
        lines.extend(debugger::Verb::all().map(|verb| entry(&verb.form(), 21, verb.summary)));
        Popup::new("Help", Content::Lines(lines))
    }

    fn len(&self) -> usize {
        match &self.content {
            Content::Lines(lines) => lines.len(),
            Content::Elements(value, ..) => value.len(),
        }
    }

    fn line(&self, index: usize) -> Line<'static> {
        let (value, ty, keys) = match &self.content {
            Content::Lines(lines) => return lines[index].clone(),
            Content::Elements(value, ty, keys) => (value, ty, keys),
        };
        let key = keys.get(index).cloned().unwrap_or(index.into());
        let part = || value.child(&key).map_or(String::new(), |part| part.brief(&ty.child(&key), ELEMENT));
        let (name, shown) = match ty {
            Type::Set(element) => (String::new(), key.brief(element, ELEMENT)),
            Type::Map(entry) => (format!("{}: ", key.brief(&entry.0, ELEMENT)), part()),
            _ => (format!("{index:>0$}  ", value.len().to_string().len()), part()),
        };
        vec![span(name, theme::PROSPECT), span(shown, theme::PLAIN)].into()
    }

    pub fn scroll(&mut self, by: isize) {
        self.top = self.top.saturating_add_signed(by).min(self.len().saturating_sub(self.page));
    }

    /// `None` when the key closes it.
    pub fn press(mut self, code: KeyCode) -> Option<Popup> {
        match code {
            KeyCode::Up | KeyCode::Char('k') => self.scroll(-1),
            KeyCode::Down | KeyCode::Char('j') => self.scroll(1),
            KeyCode::PageUp => self.scroll(-(self.page as isize)),
            KeyCode::PageDown | KeyCode::Char(' ') => self.scroll(self.page as isize),
            KeyCode::Home => self.top = 0,
            KeyCode::End => self.scroll(isize::MAX),
            KeyCode::Char(tenth @ '0'..='9') => self.top = self.len() * (tenth as usize - '0' as usize) / 10,
            KeyCode::Left => self.left = self.left.saturating_sub(16),
            KeyCode::Right => self.left += 16,
            _ => return None,
        }
        Some(self)
    }

    pub fn draw(&mut self, buffer: &mut Buffer, within: Rect) {
        let height = (self.len() + 2).min(within.height.into()) as u16;
        self.page = usize::from(height).saturating_sub(2).max(1);
        self.scroll(0);
        let mut lines: Vec<Line> = (self.top..self.len()).take(self.page).map(|index| self.line(index)).collect();
        let widest = match &self.content {
            Content::Lines(all) if all.len() < 500 => all.iter().map(Line::width).max(),
            _ => lines.iter().map(Line::width).max().max(Some(ROW)),
        };
        let width = (widest.unwrap_or(0).max(self.title.len()) + 4).min(within.width.into()) as u16;
        self.left = self.left.min((widest.unwrap_or(0) + 4).saturating_sub(width.into()));
        let area =
            Rect::new(within.x + (within.width - width) / 2, within.y + (within.height - height) / 2, width, height);
        text::clear(buffer, area);
        let inside = text::frame(buffer, area, &self.title, true);
        for (index, line) in lines.iter_mut().enumerate() {
            let mut skipped = self.left;
            for span in &mut line.spans {
                let count = span.content.chars().count().min(skipped);
                (span.content, skipped) =
                    (span.content.chars().skip(count).collect::<String>().into(), skipped - count);
            }
            text::put(buffer, text::row(inside, index), line.clone());
        }
        text::more(buffer, inside, self.top > 0, self.top + self.page < self.len());
    }
}
