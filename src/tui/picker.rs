//! What a bare `astep` opens: the files here, recent sessions and the built-in examples, each with its graph or text.

use std::cmp::Reverse;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, channel};
use std::time::Duration;

use crossterm::event::{Event as Input, KeyCode};
use ratatui::Frame;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::text::{Line, Span};

use super::camera::Camera;
use super::drawings::Drawings;
use super::highlight::highlighted;
use super::keys::{self, Hint};
use super::menu::{Gesture, gesture};
use super::scene::{Request, Scene};
use super::targets::Targets;
use super::terminal::{Event, Reading, Screen};
use super::text::{self, Title, moved, padded, put, row, span, wrap};
use super::theme;
use crate::algorithm::Form;
use crate::console::Failure;
use crate::diagram::{Focus, Marks};
use crate::interpretation::Override;
use crate::interrupt::{self, Interrupt};
use crate::load::examples::{self, Kind};
use crate::load::{File, Unusable, has_source_extension};
use crate::session::{Destination, Opened, Recorder};
use crate::sort::Sort;
use crate::syntax::Source;
use crate::value::{escape_controls, shorten};

const RECENT_SESSIONS: usize = 8;
const MOST_FILES: usize = 300;
const MOST_FOLDER_ENTRIES: usize = 20_000;
const PAGE: isize = 10;
/// A quick preview is waited for, so that no frame without it flickers past.
const PREVIEW_WAIT: Duration = Duration::from_millis(12);
/// Keys typed ahead belong to the debugger, so a quick opening is waited for.
const OPENING_WAIT: Duration = Duration::from_millis(150);

#[derive(Clone, Copy, PartialEq)]
enum Group {
    Files,
    Sessions,
    Programs,
    Tours,
    Processes,
    Examples,
}

impl Group {
    fn heading(self) -> &'static str {
        match self {
            Group::Files => "Files here",
            Group::Sessions => "Recent sessions",
            Group::Programs => "First programs",
            Group::Tours => "Guided tours",
            Group::Processes => "Processes",
            Group::Examples => "Built-in graphs",
        }
    }
}

struct Item {
    group: Group,
    name: String,
    path: PathBuf,
}

/// What is known of the selected item.
pub enum Preview {
    NotYet,
    Ready { comment: String, drawings: Arc<Drawings> },
    Unusable(Unusable),
}

impl Preview {
    /// Reads and checks the file. `wake` is called when the layout of a large graph is ready.
    pub fn of(path: &Path, wake: impl Fn() + Send + 'static) -> Preview {
        match File::read(path).and_then(|file| file.algorithm(&[])) {
            Ok(algorithm) => Preview::Ready {
                comment: shorten(&examples::opening_comment(&algorithm.source.text), 600),
                drawings: Drawings::new(&algorithm, wake),
            },
            Err(unusable) => Preview::Unusable(unusable),
        }
    }
}

pub struct Picker {
    /// Never empty, as the examples are built in.
    items: Vec<Item>,
    selected: usize,
    top: usize,
    pub preview: Preview,
    is_opening: bool,
    targets: Targets<usize>,
}

enum Wanted {
    Open,
    Quit,
}

/// The wanted files in each folder, by name. A folder that cannot be read has none.
fn files_in(folders: &[&Path], is_wanted: fn(&Path) -> bool) -> Vec<PathBuf> {
    let mut files = vec![];
    for folder in folders {
        let Ok(entries) = std::fs::read_dir(folder) else { continue };
        let mut paths: Vec<PathBuf> = entries.flatten().take(MOST_FOLDER_ENTRIES).map(|entry| entry.path()).collect();
        paths.retain(|path| is_wanted(path) && path.is_file());
        paths.order();
        files.extend(paths);
    }
    files
}

fn items_in(folder: &Path) -> Vec<Item> {
    let file_item = |group, path: &Path| {
        let name = path.strip_prefix(folder).unwrap_or(path);
        let name = name.strip_prefix("sessions").unwrap_or(name);
        Item {
            group,
            name: escape_controls(&name.to_string_lossy()),
            path: path.strip_prefix(".").unwrap_or(path).into(),
        }
    };
    let sources = files_in(&[folder, &folder.join("examples")], has_source_extension);
    let mut sessions =
        files_in(&[&folder.join("sessions"), folder], |path| path.extension().is_some_and(|own| own == "jsonl"));
    sessions.sort_by_cached_key(|path| Reverse(path.metadata().and_then(|found| found.modified()).ok()));

    let mut items = vec![];
    items.extend(sources.iter().take(MOST_FILES).map(|path| file_item(Group::Files, path)));
    items.extend(sessions.iter().take(RECENT_SESSIONS).map(|path| file_item(Group::Sessions, path)));
    for (group, kind) in [
        (Group::Programs, Kind::Program),
        (Group::Tours, Kind::Tour),
        (Group::Processes, Kind::Processes),
        (Group::Examples, Kind::Graph),
    ] {
        for name in examples::ALL.iter().filter(|example| example.kind == kind).map(|example| example.name) {
            items.push(Item { group, name: name.to_string(), path: format!("example:{name}").into() });
        }
    }
    items
}

impl Picker {
    pub fn new(folder: &Path) -> Picker {
        Picker {
            items: items_in(folder),
            selected: 0,
            top: 0,
            preview: Preview::NotYet,
            is_opening: false,
            targets: Targets::default(),
        }
    }

    /// Of the selected item.
    pub fn path(&self) -> PathBuf {
        self.items[self.selected].path.clone()
    }

    fn take(&mut self, input: &Input) -> Option<Wanted> {
        let by = match gesture(input, &self.targets)? {
            Gesture::Quit | Gesture::Key(KeyCode::Esc) => return Some(Wanted::Quit),
            Gesture::Key(KeyCode::Enter | KeyCode::Char(' ')) => return Some(Wanted::Open),
            Gesture::Click(index) if index == self.selected => return Some(Wanted::Open),
            Gesture::Click(index) => index as isize - self.selected as isize,
            Gesture::Key(KeyCode::Up | KeyCode::Char('k')) => -1,
            Gesture::Key(KeyCode::Down | KeyCode::Char('j')) => 1,
            Gesture::Key(KeyCode::PageUp) => -PAGE,
            Gesture::Key(KeyCode::PageDown) => PAGE,
            Gesture::Key(KeyCode::Home) => isize::MIN,
            Gesture::Key(KeyCode::End) => isize::MAX,
            Gesture::Key(_) => return None,
        };
        self.selected = moved(self.selected, by, self.items.len());
        None
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        let screen = frame.area();
        let buffer = frame.buffer_mut();
        let about = span(" · a stepping debugger for proto-algorithms", theme::PLAIN);
        put(buffer, row(screen, 0), vec![span(" astep", theme::CURRENT), about]);
        let body = text::body(screen);
        let left = Rect { width: (body.width * 2 / 5).clamp(body.width.min(24), 44), ..body };
        self.draw_items(buffer, left);
        self.draw_preview(buffer, Rect { x: left.right(), width: body.width - left.width, ..body });
        let hints = vec![Hint::inert("↑↓", "select"), Hint::inert("Enter", "open"), Hint::inert("q", "quit")];
        keys::draw_bar(buffer, text::bar(screen), hints);
    }

    fn draw_items(&mut self, buffer: &mut Buffer, area: Rect) {
        let inside = text::frame(buffer, area, Title::Focused("Open"));
        let mut lines = vec![];
        let mut owners = vec![];
        for (index, item) in self.items.iter().enumerate() {
            if index == 0 || self.items[index - 1].group != item.group {
                lines.push(Line::from(span(item.group.heading(), theme::BOLD)));
                owners.push(None);
            }
            let (sign, style) = if index == self.selected { ("▸", theme::SELECTED) } else { (" ", theme::PLAIN) };
            lines.push(span(padded(&format!("{sign} {}", item.name), inside.width.into()), style).into());
            owners.push(Some(index));
        }
        let line = owners.iter().position(|&owner| owner == Some(self.selected)).expect("each item has a line");
        let with_neighbours = line.saturating_sub(1)..line + 2;
        let top = text::scroll_to(self.top, with_neighbours, inside.height.into(), lines.len());
        self.top = text::list(buffer, inside, lines, top);
        self.targets.clear();
        self.targets.add_rows(inside, &owners[self.top..]);
    }

    /// The title and the text above the graph.
    fn description(&self) -> (String, Span<'static>) {
        match &self.preview {
            _ if self.is_opening => ("Opening…".into(), Span::default()),
            Preview::NotYet => (self.items[self.selected].name.clone(), Span::default()),
            Preview::Ready { comment, drawings } => {
                let title = format!("{} · {}", drawings.algorithm.name, super::header::sort_of(&drawings.algorithm));
                (title, span(escape_controls(comment), theme::PLAIN))
            }
            Preview::Unusable(cause) => {
                ("It cannot be opened".into(), span(escape_controls(&cause.to_string()), theme::BAD))
            }
        }
    }

    fn draw_preview(&self, buffer: &mut Buffer, area: Rect) {
        let (title, description) = self.description();
        let lines = wrap(vec![description], usize::from(area.width).saturating_sub(4), 0);
        let upper = Rect { height: (lines.len() as u16 + 2).min(area.height / 2), ..area };
        let inside = text::frame(buffer, upper, Title::Plain(&title));
        text::list(buffer, inside, lines, 0);

        // The two frames share a border.
        let above = upper.height.saturating_sub(1);
        let lower = Rect { y: area.y + above, height: area.height - above, ..area };
        if let Preview::Ready { drawings, .. } = &self.preview
            && drawings.algorithm.form() != Form::Graph
        {
            return draw_program(buffer, lower, &drawings.algorithm.source);
        }
        let inside = text::frame(buffer, lower, Title::Plain("Graph"));
        if !inside.is_empty()
            && let Preview::Ready { drawings, .. } = &self.preview
            && let focus = (Focus { vertex: drawings.algorithm.graph.root, pending: &[] })
            && let Ok(shot) = Scene::default().shoot(drawings, Request::fullest(inside.as_size()), focus)
        {
            Camera::default().show(buffer, inside, &shot.diagram, &Marks::default(), None);
        }
    }
}

/// From after the opening comment, which the description has.
fn draw_program(buffer: &mut Buffer, area: Rect, source: &Source) {
    let inside = text::frame(buffer, area, Title::Plain("Source"));
    let code = source.text.lines().skip_while(|line| line.trim().is_empty() || line.starts_with('#'));
    // One more than fits shows that there is more.
    let shown = code.take(usize::from(inside.height) + 1);
    let lines = shown.map(|line| highlighted(line, theme::PLAIN).into());
    text::list(buffer, inside, lines.collect(), 0);
}

/// Runs `work` on a thread, and wakes the screen when its result is there.
fn in_background<T: Send + 'static>(screen: &Screen, work: impl FnOnce() -> T + Send + 'static) -> Receiver<T> {
    let (sender, result) = channel();
    let wake = screen.waker();
    // Without the thread there is no result, and the user can still quit.
    let _ = interrupt::spawn(move || {
        if sender.send(work()).is_ok() {
            wake();
        }
    });
    result
}

/// Lets the user pick from the current folder, and opens that. `None` if they quit.
pub fn pick(
    screen: &mut Screen,
    overrides: Vec<Override>,
    destination: Destination,
    interrupt: &Interrupt,
) -> Result<Option<(Opened, Recorder)>, Failure> {
    let mut picker = Picker::new(Path::new("."));
    let mut previewed = None;
    let mut previewing: Option<Receiver<Preview>> = None;
    let mut opening: Option<Receiver<Result<_, Unusable>>> = None;
    loop {
        if previewed != Some(picker.selected) {
            previewed = Some(picker.selected);
            let path = picker.path();
            let wake = screen.waker();
            let preview = previewing.insert(in_background(screen, move || Preview::of(&path, wake)));
            picker.preview = preview.recv_timeout(PREVIEW_WAIT).unwrap_or(Preview::NotYet);
        }
        if let Some(preview) = previewing.as_ref().and_then(|result| result.try_recv().ok()) {
            picker.preview = preview;
        }
        match opening.as_ref().and_then(|result| result.recv_timeout(OPENING_WAIT).ok()) {
            Some(Ok(opened)) => return Ok(Some(opened)),
            Some(Err(unusable)) => {
                picker.preview = Preview::Unusable(unusable);
                opening = None;
            }
            None => {}
        }
        picker.is_opening = opening.is_some();
        screen.draw(|frame| picker.draw(frame))?;
        let wanted = match screen.next(None, Reading::Allowed) {
            Event::Input(input) => picker.take(&input),
            Event::Closed => Some(Wanted::Quit),
            Event::Tick | Event::Update(_) | Event::SourceSaved => None,
        };
        match wanted {
            Some(Wanted::Quit) => return Ok(None),
            Some(Wanted::Open) if opening.is_none() => {
                let path = picker.path();
                let overrides = overrides.clone();
                let destination = destination.clone();
                let interrupt = interrupt.clone();
                opening =
                    Some(in_background(screen, move || File::read(&path)?.open(&overrides, destination, &interrupt)));
            }
            Some(Wanted::Open) | None => {}
        }
    }
}
