//! What the screen remembers between frames, and what it does with each event.

use std::collections::{HashMap, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyCode, KeyModifiers};
use ratatui::layout::Rect;

use super::layout::Pane;
use super::mouse::Target;
use super::panes::Camera;
use super::play::Player;
use super::popup::Popup;
use super::terminal::Event;
use super::view::{View, Window};
use super::worker::{Request, Update};
use crate::algorithm::VertexId;
use crate::debugger::{Command, Reply, Tone};
use crate::diagram::Form;
use crate::interrupt::Interrupt;
use crate::run::Need;

pub enum Effect {
    Ask(Request),
    /// Open the source in an editor, at this line.
    Edit(usize),
    Quit,
}

/// Where typed characters go.
#[derive(Clone, Copy, PartialEq)]
pub enum Typing {
    Keys,
    Input,
    Command,
}

/// A request that has no answer yet.
pub struct Busy {
    since: Instant,
    /// It has taken long enough for the user to notice.
    pub is_slow: bool,
    is_reload: bool,
}

/// A line being edited, with those entered before.
#[derive(Default)]
pub struct Field {
    pub text: tui_input::Input,
    pub history: Vec<String>,
    /// The place in the history or among the offered values.
    pub recalled: Option<usize>,
}

pub struct App {
    pub view: View,
    pub window: Window,
    told_window: Window,
    pub focus: Pane,
    pub is_zoomed: bool,
    /// `None` picks the form that fits.
    pub form: Option<Form>,
    pub camera: Camera,
    pub typing: Typing,
    pub input: Field,
    /// Why the input as typed so far would be refused, or how it is read.
    pub verdict: Option<Result<String, String>>,
    pub command: Field,
    pub option: usize,
    pub entry: usize,
    pub vertex: Option<VertexId>,
    /// The first row of each pane that has been scrolled.
    pub tops: HashMap<Pane, usize>,
    pub outcomes: HashMap<usize, String>,
    pub message: Vec<(Tone, String)>,
    /// The diagnostics of the saved source, while it has errors.
    pub problems: Vec<String>,
    pub popup: Option<Popup>,
    pub player: Player,
    pub busy: Option<Busy>,
    pub interrupt: Interrupt,
    /// What the last frame put where.
    pub targets: Vec<(Rect, Target)>,
    /// Keys typed ahead. What a key means depends on the state, so each waits for the answer to the one before.
    typed_ahead: VecDeque<Input>,
    reload_at: Option<Instant>,
    pub has_warned: bool,
    pub now: Instant,
    pub effects: Vec<Effect>,
}

const SLOW: Duration = Duration::from_millis(150);
/// Editors save in several writes.
const SETTLING: Duration = Duration::from_millis(80);

impl App {
    pub fn new((mut reply, view): (Reply, View), warnings: Vec<String>, interrupt: Interrupt) -> App {
        let mut app = App {
            view,
            window: Window::default(),
            told_window: Window::default(),
            focus: Pane::Next,
            is_zoomed: false,
            form: None,
            camera: Camera::default(),
            typing: Typing::Keys,
            input: Field::default(),
            verdict: None,
            command: Field::default(),
            option: 0,
            entry: 0,
            vertex: None,
            tops: HashMap::new(),
            outcomes: HashMap::new(),
            message: vec![],
            problems: vec![],
            popup: None,
            player: Player::default(),
            busy: None,
            interrupt,
            targets: vec![],
            typed_ahead: VecDeque::new(),
            reload_at: None,
            has_warned: false,
            now: Instant::now(),
            effects: vec![],
        };
        reply.notices.extend(warnings.iter().map(|warning| crate::value::escape_controls(warning)));
        app.arrive();
        app.show(reply);
        app
    }

    pub fn ask(&mut self, request: Request) {
        self.interrupt.clear();
        let is_reload = match &request {
            Request::Line(line) => line.trim() == "reload",
            other => matches!(other, Request::Command(Command::Reload)),
        };
        self.busy = Some(Busy { since: self.now, is_slow: false, is_reload });
        self.effects.push(Effect::Ask(request));
    }

    pub fn run(&mut self, command: Command) {
        self.ask(Request::Command(command));
    }

    pub fn tell(&mut self, tone: Tone, text: impl AsRef<str>) {
        self.message = vec![(tone, crate::value::escape_controls(text.as_ref()))];
    }

    pub fn take_effects(&mut self) -> Vec<Effect> {
        if self.window != self.told_window {
            self.told_window = self.window.clone();
            self.effects.insert(0, Effect::Ask(Request::Show(self.window.clone())));
        }
        std::mem::take(&mut self.effects)
    }

    /// A frame between a key and its answer would only flicker.
    pub fn is_worth_drawing(&self) -> bool {
        self.busy.as_ref().is_none_or(|busy| busy.is_slow)
    }

    /// Whether a key that waits may start an editor.
    pub fn may_leave_the_screen(&self) -> bool {
        let is_edit = |input: &Input| input.as_key_event().is_some_and(|key| key.code == KeyCode::Char('e'));
        !self.is_worth_drawing() && self.typed_ahead.iter().any(is_edit)
    }

    pub fn deadline(&self) -> Option<Instant> {
        match &self.busy {
            Some(busy) if busy.is_slow => Some(self.now + Duration::from_millis(100)),
            Some(busy) => Some(busy.since + SLOW),
            None => self.reload_at.into_iter().chain(self.play_deadline()).min(),
        }
    }

    pub fn edited(&mut self, edited: Result<(), String>) {
        match edited {
            Ok(()) => self.reload_at = Some(self.now),
            Err(cause) => self.tell(Tone::Bad, cause),
        }
    }

    pub fn handle(&mut self, event: Event, now: Instant) {
        self.now = now;
        match event {
            Event::Input(Input::Key(key))
                if key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL && self.busy.is_some() =>
            {
                self.stop_work()
            }
            Event::Input(input) => self.typed_ahead.push_back(input),
            Event::Update(update) => self.update(update),
            Event::SourceSaved => self.reload_at = Some(now + SETTLING),
            Event::Tick | Event::Closed => {}
        }
        if let Some(busy) = self.busy.as_mut().filter(|busy| now >= busy.since + SLOW) {
            busy.is_slow = true;
            for input in std::mem::take(&mut self.typed_ahead) {
                if !self.take_while_busy(&input) {
                    self.typed_ahead.push_back(input);
                }
            }
        }
        while let Some(input) = self.typed_ahead.pop_front_if(|_| self.busy.is_none()) {
            self.take(&input);
        }
        if self.busy.is_none() && self.reload_at.take_if(|due| *due <= now).is_some() {
            self.run(Command::Reload);
        }
        self.play_on();
    }

    pub fn stop_work(&mut self) {
        self.interrupt.raise();
        self.typed_ahead.clear();
        self.player.pause();
    }

    fn update(&mut self, update: Update) {
        match update {
            Update::View(view) if view.position == self.view.position => self.view = *view,
            Update::Outcome(position, index, text) if position == self.view.position => {
                drop(self.outcomes.insert(index, text))
            }
            Update::View(_) | Update::Outcome(..) => {}
            Update::Done(mut reply, popup, view) => {
                let is_reload = self.busy.take().is_some_and(|busy| busy.is_reload);
                let is_new = !Arc::ptr_eq(&view.drawings, &self.view.drawings);
                let old = std::mem::replace(&mut self.view, *view);
                if is_new {
                    (self.entry, self.window.plot) =
                        (0, self.window.plot.and_then(|(field, count)| Some((self.same_field(&old, field)?, count))));
                }
                if is_new || old.position != self.view.position {
                    self.arrive();
                }
                if is_reload {
                    self.problems = reply.lines.extract_if(.., |line| line.0 == Tone::Bad).map(|line| line.1).collect();
                }
                self.played(&reply);
                self.popup = popup.map(|popup| *popup).or(self.popup.take());
                self.show(reply);
            }
        }
    }

    fn same_field(&self, old: &View, field: usize) -> Option<usize> {
        let plotted = &old.drawings.algorithm.interpretation.fields[field];
        self.view
            .drawings
            .algorithm
            .interpretation
            .fields
            .iter()
            .position(|new| new.name == plotted.name && matches!(new.ty, crate::value::Type::Int(_)))
    }

    pub fn is_input_pending(&self) -> bool {
        self.view.need == Need::Input && self.view.next.fault.is_none()
    }

    /// Resets what belonged to the state before.
    fn arrive(&mut self) {
        let next = &self.view.next;
        self.option = next.options.iter().position(|option| Some(&option.0) == next.recorded.as_ref()).unwrap_or(0);
        (self.vertex, self.verdict, self.input.recalled, self.window.run_end) = (None, None, None, None);
        self.camera.follow();
        self.outcomes.clear();
        self.tops.retain(|pane, _| *pane == Pane::State);
        self.input.text.reset();
        if self.typing != Typing::Command {
            self.typing = if self.is_input_pending() && next.recorded.is_none() { Typing::Input } else { Typing::Keys };
        }
    }

    fn show(&mut self, reply: Reply) {
        self.effects.extend(reply.quits.then_some(Effect::Quit));
        let is_long = reply.lines.len() > 2 || reply.lines.iter().any(|line| line.1.len() > 200);
        let (lines, mut message) = if is_long { (reply.lines, vec![]) } else { (vec![], reply.lines) };
        if is_long {
            self.popup = Some(Popup::of_lines(self.command.history.last().map_or("", String::as_str), lines));
        }
        message.extend(reply.refusal.map(|cause| (Tone::Bad, cause)));
        message.extend(reply.notices.into_iter().map(|notice| (Tone::Pending, notice)));
        if !message.is_empty() {
            self.message = message;
        }
    }
}
