//! Which part of the screen a key, a paste or a click is for.

use crossterm::event::{Event as Input, KeyCode, KeyEvent, KeyModifiers, MouseEvent, MouseEventKind};
use ratatui::layout::Position;

use super::{App, Effect};
use crate::console::LineKind;
use crate::tui::action::{Action, PaneId, Typing};
use crate::tui::protocol::Draft;
use crate::tui::{command_line, help, motion};

const WHEEL_ROWS: isize = 3;
const WHEEL_COLUMNS: i32 = 4;

impl App {
    pub(super) fn take(&mut self, input: Input) {
        match input {
            Input::Key(key) => self.press(key),
            Input::Mouse(mouse) => self.point(mouse),
            Input::Paste(text) => self.paste(&text),
            Input::Resize(..) | Input::FocusGained | Input::FocusLost => {}
        }
    }

    /// During long work the keys that need no debugger still act, the others and pastes wait, and the mouse is ignored.
    pub(super) fn take_while_busy(&mut self, input: Input) {
        if let Input::Paste(_) = input {
            return self.pacing.typed_ahead.push_back(input);
        }
        let Input::Key(key) = input else { return };
        if self.popup.is_some() || key.modifiers == KeyModifiers::CONTROL {
            self.press(key);
        } else if help::CANCEL.has(key.code) {
            self.stop_work();
        } else if help::acts_while_busy(key.code) && !self.is_line_typed_ahead() {
            self.press_binding(key.code);
        } else {
            self.pacing.typed_ahead.push_back(input);
        }
    }

    /// Whether the keys that wait will leave a command open, so that the next is a letter of it.
    fn is_line_typed_ahead(&self) -> bool {
        let waiting = self.pacing.typed_ahead.iter().rev().filter_map(Input::as_key_event).map(|key| key.code);
        let mut of_last_line = waiting.take_while(|&code| code != KeyCode::Enter);
        of_last_line.any(|code| command_line::OPEN.has(code) || command_line::WRITE.has(code))
    }

    /// A key goes to the popup, or else to the line being typed, or else to whoever binds it.
    fn press(&mut self, key: KeyEvent) {
        let has_warned = std::mem::take(&mut self.has_warned);
        self.message.clear();
        // AltGr arrives as Ctrl and Alt together.
        let is_control = key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) == KeyModifiers::CONTROL;
        if is_control && key.code == KeyCode::Char('c') {
            return if has_warned { self.effects.push(Effect::Quit) } else { self.warn_before_quitting() };
        }
        if let Some(popup) = &mut self.popup {
            if popup.press(key.code).is_break() {
                self.popup = None;
            }
            return;
        }
        let is_space = key.code == KeyCode::Char(' ');
        self.has_stepped_by_space = is_space && (self.has_stepped_by_space || self.typing == Typing::Keys);
        let is_arrow = matches!(key.code, KeyCode::Up | KeyCode::Down);
        let actions = match self.typing {
            Typing::Command => self.command_line.type_key(key, &self.view),
            Typing::Input if self.has_stepped_by_space => return,
            Typing::Input => self.panes.next.input.type_key(key, &self.view),
            Typing::Keys if is_control && key.code == KeyCode::Char('d') => return self.effects.push(Effect::Quit),
            Typing::Keys if is_control => return,
            Typing::Keys => return self.press_binding(key.code),
        };
        if is_arrow {
            self.panes.next.select_recalled();
        }
        self.perform(actions);
    }

    fn warn_before_quitting(&mut self) {
        self.has_warned = true;
        self.popup = None;
        let warning = Action::tell("q quits, and so does a second Ctrl-C");
        self.perform(vec![Action::Pause, Action::TypeInto(Typing::Keys), warning]);
    }

    pub(super) fn press_binding(&mut self, code: KeyCode) {
        if help::QUIT.has(code) {
            self.effects.push(Effect::Quit);
        } else if help::HELP.has(code) {
            self.popup = Some(help::popup());
        } else if help::CANCEL.has(code) {
            self.player.pause();
            self.panes.reset_focus();
        } else {
            let context = self.context();
            let mut actions = motion::press(code, &context);
            actions.extend(self.player.press(code));
            actions.extend(self.story.press(code, &self.view));
            actions.extend(self.command_line.press(code));
            actions.extend(self.panes.press(code, &context));
            self.perform(actions);
        }
    }

    /// Pasted text is never taken as keys. With nothing being typed, it is inputs if one is pending, and else commands.
    fn paste(&mut self, text: &str) {
        self.has_warned = false;
        self.message.clear();
        self.popup = None;
        if self.typing == Typing::Keys && self.view.is_input_pending() {
            self.typing = Typing::Input;
        } else if self.typing == Typing::Keys {
            let actions = self.command_line.open("");
            self.perform(actions);
        }
        let actions = if self.typing == Typing::Input {
            self.panes.next.input.paste(text, &self.view)
        } else {
            self.command_line.paste(text)
        };
        self.perform(actions);
    }

    /// Puts what a paste has left into the line that it was pasted into.
    pub(super) fn resume(&mut self, Draft { kind, text }: Draft) {
        match kind {
            LineKind::Input if self.view.is_input_pending() => {
                self.panes.next.input.set(&text, &self.view);
                self.perform(vec![Action::Pause, Action::TypeInto(Typing::Input)]);
            }
            // The refusal says why no input is taken here.
            LineKind::Input => {}
            LineKind::Command => {
                let actions = self.command_line.open(&text);
                self.perform(actions);
            }
        }
    }

    fn point(&mut self, mouse: MouseEvent) {
        use MouseEventKind::{Down, Drag, ScrollDown, ScrollLeft, ScrollRight, ScrollUp};
        let at = Position::new(mouse.column, mouse.row);
        let key = self.key_bar.at(at);
        if let (Down(_), Some(code)) = (mouse.kind, key) {
            return self.press(code.into());
        }
        if let Some(popup) = &mut self.popup {
            match mouse.kind {
                ScrollUp => popup.scroll(-WHEEL_ROWS),
                ScrollDown => popup.scroll(WHEEL_ROWS),
                Down(_) => self.popup = None,
                _ => {}
            }
            return;
        }
        let pane = self.panes.at(at);
        let scrubbed = self.panes.run.scrubbed_step(at, &self.view);
        let is_on_something = key.is_some() || pane.is_some() || scrubbed.is_some();
        match (mouse.kind, pane, scrubbed) {
            (ScrollUp, Some(pane), _) => self.panes.scroll(pane, -WHEEL_ROWS, &self.view),
            (ScrollDown, Some(pane), _) => self.panes.scroll(pane, WHEEL_ROWS, &self.view),
            (ScrollLeft, ..) if is_on_something => self.panes.graph.pan(-WHEEL_COLUMNS, 0),
            (ScrollRight, ..) if is_on_something => self.panes.graph.pan(WHEEL_COLUMNS, 0),
            (Down(_) | Drag(_), _, Some(step)) => self.perform(motion::go_to(step, &self.view)),
            (Drag(_), Some(PaneId::Graph), _) => self.panes.graph.drag(at),
            (Down(button), Some(pane), _) => {
                self.message.clear();
                if self.typing != Typing::Input || pane != PaneId::Next {
                    self.typing = Typing::Keys;
                }
                let actions = self.panes.click(pane, at, button, &self.context());
                self.perform(actions);
            }
            _ => {}
        }
    }
}
