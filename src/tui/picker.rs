//! What a bare `astep` opens: the files here, recent sessions and the built-in examples, each with its graph.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, Sender, channel};

use crossterm::event::{Event as Input, KeyCode, KeyModifiers, MouseEventKind};
use ratatui::Frame;
use ratatui::layout::{Position, Rect};
use ratatui::text::Line;

use super::drawings::Drawings;
use super::panes::Camera;
use super::terminal::{Event, Screen};
use super::text::{self, padded, put, row, span, wrap};
use super::theme;
use crate::diagram::Marks;
use crate::interpretation::Override;
use crate::interrupt::Interrupt;
use crate::load::{File, Unusable, examples};
use crate::session::{Opened, Recorder, Wish};
use crate::value::escape_controls;

const RECENT: usize = 8;
const FILES: usize = 300;

/// What is said of the selected item, and its graph.
type Preview = Result<(String, Arc<Drawings>), String>;

pub struct Picker {
    /// The heading that each comes under, its name and its path.
    items: Vec<(&'static str, String, PathBuf)>,
    selected: usize,
    top: usize,
    pub preview: Option<Preview>,
    is_opening: bool,
    rows: Vec<(Rect, usize)>,
}

fn entries(folder: &Path) -> Vec<PathBuf> {
    let mut all: Vec<PathBuf> =
        std::fs::read_dir(folder).into_iter().flatten().flatten().take(20_000).map(|entry| entry.path()).collect();
    all.sort();
    all
}

pub fn preview(path: &Path, done: impl Fn() + Send + 'static) -> Preview {
    let algorithm = File::read(path).and_then(|file| file.algorithm(&[])).map_err(|unusable| unusable.summary())?;
    let comment = examples::opening_comment(&algorithm.source.text);
    Ok((crate::value::shorten(&comment, 600), Drawings::new(&algorithm, done)))
}

/// Runs `work` on a thread, and wakes the screen when its result is there.
fn later<T: Send + 'static>(events: Sender<Event>, work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, result) = channel();
    let _ = crate::interrupt::spawn(move || sender.send(work()).is_ok() && events.send(Event::Tick).is_ok());
    result
}

impl Picker {
    pub fn new(folder: &Path) -> Picker {
        let has =
            |path: &PathBuf, extension: &str| path.extension().is_some_and(|own| own == extension) && path.is_file();
        let files = [entries(folder), entries(&folder.join("examples"))].concat();
        let mut sessions: Vec<PathBuf> = [entries(&folder.join("sessions")), entries(folder)].concat();
        sessions.retain(|path| has(path, "jsonl"));
        sessions.sort_by_cached_key(|path| std::cmp::Reverse(path.metadata().and_then(|found| found.modified()).ok()));
        let item = |heading, path: PathBuf| {
            let name = path.strip_prefix(folder).unwrap_or(&path);
            (
                heading,
                escape_controls(&name.strip_prefix("sessions").unwrap_or(name).to_string_lossy()),
                path.strip_prefix(".").unwrap_or(&path).into(),
            )
        };
        let mut items: Vec<_> = files
            .into_iter()
            .filter(|path| has(path, "palg"))
            .take(FILES)
            .map(|path| item("Files here", path))
            .collect();
        items.extend(sessions.into_iter().take(RECENT).map(|path| item("Recent sessions", path)));
        let (tours, sources): (Vec<_>, Vec<_>) =
            examples::ALL.iter().partition(|example| crate::session::is_session(example.1));
        items.extend(tours.into_iter().chain(sources).map(|(name, text)| {
            (
                if crate::session::is_session(text) { "Guided tours" } else { "Built-in examples" },
                name.to_string(),
                format!("example:{name}").into(),
            )
        }));
        Picker { items, selected: 0, top: 0, preview: None, is_opening: false, rows: vec![] }
    }

    pub fn path(&self) -> PathBuf {
        self.items[self.selected].2.clone()
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        let (whole, buffer) = (frame.area(), frame.buffer_mut());
        put(
            buffer,
            row(whole, 0),
            vec![span(" astep", theme::CURRENT), span(" · a stepping debugger for proto-algorithms", theme::PLAIN)],
        );
        let (body, bar) = text::body_and_bar(whole);
        let left = Rect { width: (body.width * 2 / 5).clamp(body.width.min(24), 44), ..body };
        let inside = text::frame(buffer, left, "Open", true);
        let (mut lines, mut owners) = (vec![], vec![]);
        for (index, (heading, name, _)) in self.items.iter().enumerate() {
            if index == 0 || self.items[index - 1].0 != *heading {
                lines.push(Line::from(span(*heading, theme::BOLD)));
                owners.push(None);
            }
            let (sign, style) = if index == self.selected { ("▸", theme::SELECTED) } else { (" ", theme::PLAIN) };
            lines.push(span(padded(&format!("{sign} {name}"), inside.width.into()), style).into());
            owners.push(Some(index));
        }
        let at = owners.iter().position(|&owner| owner == Some(self.selected)).unwrap_or(0);
        self.top = text::scroll_to(self.top, at.saturating_sub(1)..at + 2, inside.height.into(), lines.len());
        text::list(buffer, inside, lines, &mut self.top);
        self.rows = owners
            .into_iter()
            .skip(self.top)
            .enumerate()
            .filter_map(|(index, owner)| Some((row(inside, index), owner?)))
            .collect();
        let right = Rect { x: left.right(), width: body.width - left.width, ..body };
        let (title, told, style) = match &self.preview {
            _ if self.is_opening => ("Opening…".into(), "", theme::PLAIN),
            Some(Ok((comment, drawings))) => (
                format!("{} · {}", drawings.algorithm.name, drawings.algorithm.sort(" · ")),
                comment.as_str(),
                theme::PLAIN,
            ),
            Some(Err(cause)) => ("It cannot be opened".into(), cause.as_str(), theme::BAD),
            None => (self.items[self.selected].1.clone(), "", theme::PLAIN),
        };
        let told = wrap(vec![span(escape_controls(told), style)], usize::from(right.width).saturating_sub(4), 0);
        let upper = Rect { height: (told.len() as u16 + 2).min(right.height / 2), ..right };
        let inside = text::frame(buffer, upper, &title, false);
        text::list(buffer, inside, told, &mut 0);
        let shared = upper.height.saturating_sub(1);
        let inside =
            text::frame(buffer, Rect { y: right.y + shared, height: right.height - shared, ..right }, "Graph", false);
        if let (Some(Ok((_, drawings))), false) = (&self.preview, inside.is_empty())
            && let Ok(diagram) = drawings.get(drawings.form_for(inside.width.into(), inside.height.into()))
        {
            Camera::default().show(buffer, inside, diagram, &Marks::default(), None);
        }
        text::key_bar(buffer, bar, &[("↑↓", "select"), ("Enter", "open"), ("q", "quit")]);
    }

    /// The key that an input comes to, once any selecting is done.
    fn take(&mut self, input: &Input) -> Option<KeyCode> {
        let code = match input {
            Input::Key(key) if key.modifiers == KeyModifiers::CONTROL => {
                return matches!(key.code, KeyCode::Char('c' | 'd')).then_some(KeyCode::Esc);
            }
            Input::Key(key) => key.code,
            Input::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollUp => KeyCode::Up,
            Input::Mouse(mouse) if mouse.kind == MouseEventKind::ScrollDown => KeyCode::Down,
            Input::Mouse(mouse) if mouse.kind.is_down() => {
                let clicked = self.rows.iter().find(|each| each.0.contains(Position::new(mouse.column, mouse.row)))?.1;
                return (std::mem::replace(&mut self.selected, clicked) == clicked).then_some(KeyCode::Enter);
            }
            _ => return None,
        };
        let by = match code {
            KeyCode::Up | KeyCode::Char('k') => -1,
            KeyCode::Down | KeyCode::Char('j') => 1,
            KeyCode::PageUp => -10,
            KeyCode::PageDown => 10,
            KeyCode::Home => isize::MIN,
            KeyCode::End => isize::MAX,
            other => return Some(other),
        };
        self.selected = self.selected.saturating_add_signed(by).min(self.items.len() - 1);
        None
    }
}

pub fn pick(
    screen: &mut Screen,
    overrides: Vec<Override>,
    wish: Wish,
    interrupt: &Interrupt,
) -> Result<Option<(Opened, Recorder)>, Unusable> {
    let (mut picker, mut previewed) = (Picker::new(Path::new(".")), None);
    let (mut previewing, mut opening) = (channel().1, channel::<Result<_, Unusable>>().1);
    loop {
        if previewed.replace(picker.selected) != Some(picker.selected) {
            let (path, events) = (picker.path(), screen.sender());
            previewing = later(screen.sender(), move || preview(&path, move || drop(events.send(Event::Tick))));
            picker.preview = previewing.recv_timeout(std::time::Duration::from_millis(12)).ok();
        }
        picker.preview = previewing.try_recv().ok().or(picker.preview);
        // Keys typed ahead belong to the debugger, so a quick opening is waited for.
        match opening.recv_timeout(std::time::Duration::from_millis(if picker.is_opening { 150 } else { 0 })) {
            Ok(Ok(opened)) => return Ok(Some(opened)),
            Ok(Err(unusable)) => (picker.preview, picker.is_opening) = (Some(Err(unusable.summary())), false),
            Err(_) => {}
        }
        screen.draw(|frame| picker.draw(frame))?;
        let pressed = match screen.next(None, false) {
            Event::Input(input) => picker.take(&input),
            Event::Closed => Some(KeyCode::Esc),
            _ => None,
        };
        match pressed {
            Some(KeyCode::Esc | KeyCode::Char('q')) => return Ok(None),
            Some(KeyCode::Enter | KeyCode::Char(' ')) if !picker.is_opening => {
                let (path, overrides, wish, interrupt) =
                    (picker.path(), overrides.clone(), wish.clone(), interrupt.clone());
                opening = later(screen.sender(), move || File::read(&path)?.open(&overrides, wish, &interrupt));
                picker.is_opening = true;
            }
            _ => {}
        }
    }
}
