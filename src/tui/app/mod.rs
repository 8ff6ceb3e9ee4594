//! The debugger's screen as a whole. It gives each event to the part that it is for, and carries out their actions.

mod input;

use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant};

use crossterm::event::{Event as Input, KeyCode, KeyEvent, KeyModifiers};
use ratatui::Frame;
use ratatui::layout::Rect;

use crate::debugger::Command;
use crate::interrupt::Interrupt;
use crate::tui::action::{Action, Context, PaneId, Typing};
use crate::tui::command_line::CommandLine;
use crate::tui::editor::EditError;
use crate::tui::header::{self, Activity};
use crate::tui::keys::{self, Hint, Hints, Rank};
use crate::tui::message::{self, Said};
use crate::tui::pacing::Pacing;
use crate::tui::panes::{self, Panes};
use crate::tui::play::Player;
use crate::tui::popup::Popup;
use crate::tui::protocol::{Answer, Request, Update};
use crate::tui::story::Story;
use crate::tui::targets::Targets;
use crate::tui::terminal::{Event, Reading};
use crate::tui::view::{View, Window};
use crate::tui::{motion, text};

/// What the app needs done outside itself.
pub enum Effect {
    Ask(Request),
    /// Open the source in an editor.
    Edit {
        line: usize,
    },
    Quit,
}

/// Editors save in several writes.
const SETTLING: Duration = Duration::from_millis(80);

pub struct App {
    view: Rc<View>,
    panes: Panes,
    command_line: CommandLine,
    story: Story,
    popup: Option<Popup>,
    message: Vec<Said>,
    key_bar: Targets<KeyCode>,
    player: Player,
    typing: Typing,
    /// The last key was Ctrl-C, so another one quits.
    has_warned: bool,
    /// The last key was a space that stepped, so another may come only because the bar is held down.
    has_stepped_by_space: bool,
    pacing: Pacing,
    /// The window as the worker knows it.
    told_window: Window,
    reload_at: Option<Instant>,
    /// When the event being handled came.
    now: Instant,
    effects: Vec<Effect>,
}

impl App {
    /// `opening` is what there is to say at the start, and `interrupt` is the debugger's.
    pub fn new(view: View, opening: Answer, interrupt: Interrupt) -> App {
        let mut app = App {
            view: Rc::new(view),
            panes: Panes::new(),
            command_line: CommandLine::default(),
            story: Story::default(),
            popup: None,
            message: vec![],
            key_bar: Targets::default(),
            player: Player::default(),
            typing: Typing::Keys,
            has_warned: false,
            has_stepped_by_space: false,
            pacing: Pacing::new(interrupt),
            told_window: Window::default(),
            reload_at: None,
            now: Instant::now(),
            effects: vec![],
        };
        app.arrive();
        app.show(opening);
        app
    }

    /// To be called after each event, and after drawing, which may change what the panes have room for.
    pub fn take_effects(&mut self) -> Vec<Effect> {
        let window = self.panes.window();
        if window != self.told_window {
            self.told_window = window.clone();
            self.effects.insert(0, Effect::Ask(Request::Show(window)));
        }
        std::mem::take(&mut self.effects)
    }

    /// A frame between a key and its answer would only flicker.
    pub fn is_worth_drawing(&self) -> bool {
        !self.pacing.is_busy() || self.pacing.is_slow()
    }

    /// No more keys are read while one that waits may start an editor.
    pub fn reading(&self) -> Reading {
        let edits = |input: &Input| input.as_key_event().is_some_and(|key| panes::source::EDIT.has(key.code));
        let may_edit = !self.is_worth_drawing() && self.pacing.typed_ahead.iter().any(edits);
        if may_edit { Reading::Held } else { Reading::Allowed }
    }

    /// When it needs an `Event::Tick`, if nothing else comes.
    pub fn deadline(&self) -> Option<Instant> {
        let next_frame = self.player.deadline(&self.view, self.now).filter(|_| self.popup.is_none());
        self.pacing.deadline(self.now).or(self.reload_at.into_iter().chain(next_frame).min())
    }

    /// Takes the outcome of an `Effect::Edit`.
    pub fn edited(&mut self, outcome: Result<(), EditError>) {
        match outcome {
            Ok(()) => self.reload_at = Some(self.now),
            Err(cause) => self.perform(vec![Action::refuse(cause.to_string())]),
        }
    }

    pub fn handle(&mut self, event: Event, now: Instant) {
        self.now = now;
        let control_c = |key: KeyEvent| key.code == KeyCode::Char('c') && key.modifiers == KeyModifiers::CONTROL;
        match event {
            Event::Input(Input::Key(key)) if control_c(key) && self.pacing.is_busy() => self.stop_work(),
            Event::Input(input) => self.pacing.typed_ahead.push_back(input),
            Event::Update(update) => self.update(update),
            Event::SourceSaved => self.reload_at = Some(now + SETTLING),
            Event::Tick | Event::Closed => {}
        }
        self.pacing.tick(now);
        if self.pacing.is_slow() {
            for input in std::mem::take(&mut self.pacing.typed_ahead) {
                self.take_while_busy(input);
            }
        }
        while let Some(input) = self.pacing.next_input() {
            self.take(input);
        }
        if self.pacing.is_busy() {
            return;
        }
        if self.reload_at.take_if(|due| *due <= now).is_some() {
            self.ask(Request::Command(Command::Reload));
        } else if self.popup.is_none()
            && let Some(request) = self.player.next_frame(&self.context(), now)
        {
            self.ask(request);
        }
    }

    fn context(&self) -> Context {
        Context {
            view: self.view.clone(),
            focus: self.panes.focus(),
            typing: self.typing,
            step_kind: self.panes.run.window().step_kind,
            is_playing: self.player.direction().is_some(),
            selected_vertex: self.panes.graph.selected(),
            selected_line: self.panes.selected_line(),
            selected_field: self.panes.state.selected_field(&self.view),
            process: self.panes.followed_process(&self.view),
        }
    }

    fn perform(&mut self, actions: Vec<Action>) {
        for action in actions {
            match action {
                Action::Ask(request) => self.ask(request),
                Action::Tell(said) => self.message = vec![said],
                Action::TypeInto(typing) => self.typing = typing,
                Action::Press(code) => self.press_binding(code),
                Action::Pause => self.player.pause(),
                Action::ShowDefinition => self.panes.source.show_definition(),
                Action::Edit { line } => self.effects.push(Effect::Edit { line }),
            }
        }
    }

    fn ask(&mut self, request: Request) {
        self.pacing.asked(self.now);
        self.effects.push(Effect::Ask(request));
    }

    fn stop_work(&mut self) {
        self.pacing.stop();
        self.player.pause();
    }

    fn update(&mut self, update: Update) {
        let here = self.view.position;
        match update {
            Update::Done { answer, view } => self.answered(*answer, *view),
            Update::View(view) if view.position == here => self.view = view.into(),
            Update::Outcome { position, kind, option, foresight } if position == here => {
                self.panes.next.set_outcome(kind, option, foresight)
            }
            Update::View(_) | Update::Outcome { .. } => {}
        }
    }

    fn answered(&mut self, answer: Answer, view: View) {
        self.pacing.answered();
        let old = std::mem::replace(&mut self.view, Rc::new(view));
        let is_reloaded = !Arc::ptr_eq(&old.drawings, &self.view.drawings);
        if is_reloaded {
            self.panes.reloaded(&old, &self.view);
        }
        if is_reloaded || old.position != self.view.position {
            self.arrive();
        } else if old.stack.selected != self.view.stack.selected {
            self.panes.follow_frame();
        }
        self.player.answered(&answer, &self.context());
        self.show(answer);
    }

    /// Resets what belonged to the state before. An open input takes the keys, unless a command is being typed.
    fn arrive(&mut self) {
        self.panes.arrive(&self.view);
        if self.typing != Typing::Command {
            let is_input_open = self.view.is_input_pending() && self.view.is_decision_open();
            self.typing = if is_input_open { Typing::Input } else { Typing::Keys };
        }
    }

    fn show(&mut self, mut answer: Answer) {
        if let Some(draft) = answer.draft.take() {
            self.resume(draft);
        }
        if self.panes.shows(PaneId::Next) {
            self.panes.next.input.take_refusal(&mut answer);
        }
        if answer.quits {
            self.effects.push(Effect::Quit);
        }
        if let Some(problems) = answer.problems {
            self.panes.source.set_problems(problems);
        }
        if answer.popup.is_some() {
            self.popup = answer.popup;
        }
        let mut message = vec![];
        if message::has_room_for(&answer.lines) {
            message = answer.lines;
        } else {
            self.popup = Some(Popup::of_text(self.command_line.last_entered().unwrap_or(""), answer.lines));
        }
        message.extend(answer.refusal);
        message.extend(answer.notices);
        if !message.is_empty() {
            self.message = message;
        }
    }

    pub fn draw(&mut self, frame: &mut Frame) {
        let context = self.context();
        let screen = frame.area();
        let buffer = frame.buffer_mut();
        header::draw(buffer, text::row(screen, 0), &self.view, self.activity(), context.step_kind);
        let notes = header::draw_note(buffer, Rect { y: 1, height: (screen.height / 6).min(4), ..screen }, &self.view);
        // The last row of a message shares the key bar, so that a short one moves nothing.
        let mut said = message::rows(&self.message, screen);
        let said_in_bar = if self.typing == Typing::Command { None } else { said.pop() };
        let said_rows = said.len() as u16;
        let body = Rect { y: 1 + notes, height: screen.height.saturating_sub(2 + notes + said_rows), ..screen };
        let body = body.intersection(screen);
        let story = self.story.draw(buffer, body, &self.view);
        self.panes.draw(buffer, Rect { y: body.y + story, height: body.height - story, ..body }, &context);
        let mut cursor = self.panes.next.cursor();
        if let Some(popup) = &mut self.popup {
            popup.draw(buffer, body);
            cursor = None;
        }
        text::put_lines(buffer, Rect { y: body.bottom(), height: said_rows, ..screen }, said);
        if self.typing == Typing::Command {
            self.key_bar.clear();
            cursor = self.command_line.draw(buffer, text::bar(screen), &self.view);
        } else {
            self.key_bar = match said_in_bar {
                Some(line) => keys::draw_bar_after(buffer, text::bar(screen), line, self.hints(&context)),
                None => keys::draw_bar(buffer, text::bar(screen), self.hints(&context)),
            };
        }
        if let Some(cursor) = cursor.filter(|&cursor| screen.contains(cursor)) {
            frame.set_cursor_position(cursor);
        }
    }

    fn activity(&self) -> Activity {
        match self.player.direction() {
            _ if self.pacing.is_busy() => Activity::Working { progress: self.pacing.progress() },
            Some(direction) => Activity::Playing { direction, steps_a_second: self.player.steps_a_second() },
            None => Activity::Idle,
        }
    }

    /// The keys that apply now, the most useful first.
    fn hints(&self, context: &Context) -> Vec<Hint> {
        let help = Hint::letter("?", "help");
        let quit = Hint::letter("q", "quit");
        if self.pacing.is_busy() {
            return vec![Hint::key("Esc", "stop", KeyCode::Esc), help, quit];
        } else if self.popup.is_some() {
            return Popup::hints();
        } else if self.typing == Typing::Input {
            return self.panes.next.input.hints(&self.view);
        }
        let mut hints = Hints::default();
        motion::offer_hints(&self.view, &mut hints);
        self.player.offer_hints(&self.view, &mut hints);
        self.story.offer_hints(&self.view, &mut hints);
        self.command_line.offer_hints(&mut hints);
        self.panes.offer_hints(context, &mut hints);
        hints.offer(Rank::Always, help);
        hints.offer(Rank::Always, quit);
        hints.ranked()
    }
}

#[cfg(test)]
impl App {
    pub fn view(&self) -> &View {
        &self.view
    }

    /// The key would also leave a message.
    pub fn toggle_look_ahead(&mut self) {
        self.panes.next.toggle_look_ahead();
    }
}
