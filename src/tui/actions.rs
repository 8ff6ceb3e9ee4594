//! What each key does. Whatever moves the run becomes a debugger command.

use crossterm::event::{Event as Input, KeyCode, KeyEvent, KeyModifiers};

use super::app::{App, Effect, Typing};
use super::keys::{Action, action};
use super::layout::Pane;
use super::popup::Popup;
use super::view::Subject;
use super::worker::Request;
use crate::algorithm::VertexId;
use crate::debugger::{Command, Tone};
use crate::diagram::Form;
use crate::run::{Need, Step};
use crate::timeline::Position;
use crate::value::Type;

impl App {
    pub fn take(&mut self, input: &Input) {
        match input {
            Input::Key(key) => self.press(*key),
            Input::Paste(text) if self.popup.is_none() => self.paste(text),
            Input::Mouse(mouse) => self.point(*mouse),
            _ => {}
        }
    }

    /// During long work, the keys that need no debugger still act. Returns whether this was one.
    pub fn take_while_busy(&mut self, input: &Input) -> bool {
        use Action::*;
        let Input::Key(key) = input else { return true };
        match action(key.code) {
            _ if self.popup.is_some() || key.modifiers == KeyModifiers::CONTROL => self.press(*key),
            Some((Cancel, _)) => self.stop_work(),
            Some((Quit | Help | Focus | Pan | Zoom | Bodies | Compact | Edit, _)) => self.press_plain(key.code),
            _ => return false,
        }
        true
    }

    pub fn press(&mut self, key: KeyEvent) {
        let has_warned = std::mem::take(&mut self.has_warned);
        self.message.clear();
        // AltGr arrives as Ctrl and Alt together.
        let is_control = key.modifiers & (KeyModifiers::CONTROL | KeyModifiers::ALT) == KeyModifiers::CONTROL;
        match key.code {
            KeyCode::Char('c') if is_control && has_warned => self.effects.push(Effect::Quit),
            KeyCode::Char('c') if is_control => {
                self.player.pause();
                (self.popup, self.typing, self.has_warned) = (None, Typing::Keys, true);
                self.tell(Tone::Plain, "q quits, and so does a second Ctrl-C");
            }
            code if self.popup.is_some() => self.popup = self.popup.take().and_then(|popup| popup.press(code)),
            _ if self.typing != Typing::Keys => self.type_key(key),
            KeyCode::Char('d') if is_control => self.effects.push(Effect::Quit),
            code if !is_control => self.press_plain(code),
            _ => {}
        }
    }

    pub fn press_plain(&mut self, code: KeyCode) {
        let Some((action, index)) = action(code) else { return };
        let (sign, here, is_computational) =
            (if index == 0 { -1 } else { 1 }, self.view.position, self.window.is_computational);
        match action {
            Action::Step if self.player.direction != 0 && !self.is_open() => self.player.pause(),
            Action::Step if self.is_open() && self.view.need == Need::Input => self.typing = Typing::Input,
            Action::Step if !is_computational => self.run(Command::Step(1)),
            Action::Step | Action::Next => self.run(Command::Next(1)),
            Action::Back => {
                self.player.pause();
                self.ask(if is_computational { Request::Retreat } else { Request::Command(Command::Back(1)) });
            }
            Action::Continue => self.run(Command::Continue),
            Action::ReverseContinue => self.run(Command::ReverseContinue),
            Action::Choose if self.is_input_pending() => {
                self.typing = Typing::Input;
                self.type_key(code.into());
            }
            Action::Choose => self.run(Command::Choose((index + 1).to_string())),
            Action::Random => self.run(Command::Random(1)),
            Action::Type if self.is_input_pending() => self.typing = Typing::Input,
            Action::Type => self.tell(Tone::Bad, "no input is pending"),
            Action::Auto => self.run(Command::Auto(!self.view.auto)),
            Action::First => self.run(Command::Goto(0)),
            Action::Last => self.run(Command::Switch(here.branch + 1)),
            Action::Restart => self.run(Command::Restart),
            Action::Branch => {
                let count = self.view.branches.len() as Step;
                self.run(Command::Switch((here.branch as Step + sign).rem_euclid(count) as usize + 1));
            }
            Action::ToNote => match self.to_note(sign) {
                Some(distance) => self.go_to(here.step + sign * distance),
                None => self.tell(
                    Tone::Plain,
                    format!("no {} note on this branch; N writes one", if sign < 0 { "earlier" } else { "later" }),
                ),
            },
            Action::Play if self.player.direction != 0 && sign > 0 => self.player.pause(),
            Action::Play => self.player.toggle(sign),
            Action::Speed => {
                self.player.change_speed(sign as isize);
                self.tell(
                    Tone::Plain,
                    format!("playing makes {} a second", crate::console::counted(self.player.speed() as u64, "step")),
                );
            }
            Action::Break => self.toggle_breakpoint(self.vertex.unwrap_or(self.view.vertex)),
            Action::Why => match self.view.entries.get(self.entry) {
                Some(entry) if matches!(entry.subject, Subject::Field(_) | Subject::Display(_)) => {
                    self.run(Command::Why(entry.name.clone()))
                }
                _ => self.tell(Tone::Bad, "select a field in the state pane first"),
            },
            Action::Write => self.open_command_line(["mark ", "note "][index]),
            Action::CommandLine => self.open_command_line(""),
            Action::Focus => self.focus = self.focus.after(sign as isize),
            Action::Move => self.shift(sign as isize),
            Action::Page => self.shift(sign as isize * self.height_of(self.focus).max(2) as isize),
            Action::Select => self.select(),
            Action::Open if self.view.next.output.is_some() && self.focus != Pane::State => {
                self.ask(Request::Open(Subject::Output))
            }
            Action::Open => self.open_entry(),
            Action::Pan => self.camera.pan([(-8, 0), (0, 4), (0, -4), (8, 0)][index]),
            Action::Zoom => self.is_zoomed = !self.is_zoomed,
            Action::Bodies => self.set_form((self.form != Some(Form::Bodies)).then_some(Form::Bodies)),
            Action::Compact => {
                self.set_form(Some(if self.camera.form == Some(Form::Compact) { Form::Boxes } else { Form::Compact }))
            }
            Action::Computational => self.window.is_computational = !is_computational,
            Action::Plot => self.plot_next(),
            Action::LookAhead => {
                self.window.looks_ahead = !self.window.looks_ahead;
                self.tell(Tone::Plain, if self.window.looks_ahead { "look-ahead is on" } else { "look-ahead is off" });
            }
            Action::Edit => {
                let (algorithm, vertex) = (&self.view.drawings.algorithm, self.vertex.unwrap_or(self.view.vertex));
                let span = algorithm.symbol(vertex).definition.unwrap_or(algorithm.graph[vertex].span);
                self.effects.push(Effect::Edit(algorithm.source.line_of(span.start)));
            }
            Action::Help => self.popup = Some(Popup::help()),
            Action::Cancel => {
                self.player.pause();
                (self.is_zoomed, self.focus, self.vertex) = (false, Pane::Next, None);
                self.camera.follow();
            }
            Action::Quit => self.effects.push(Effect::Quit),
        }
    }

    fn set_form(&mut self, form: Option<Form>) {
        self.form = form;
        self.camera.follow();
    }

    pub fn go_to(&mut self, step: Step) {
        if self.view.end >= 0 {
            self.ask(Request::Visit(Position { step: step.clamp(0, self.view.end), ..self.view.position }));
        }
    }

    pub fn toggle_breakpoint(&mut self, vertex: VertexId) {
        let graph = &self.view.drawings.algorithm.graph;
        // A bare symbol would mean its tagged vertices too.
        let name = &graph[vertex].name;
        let is_shared = graph.place(name).is_ok_and(|place| place.vertices().len() > 1);
        let place = Some(format!("{name}{}", if is_shared { "@" } else { "" }));
        let known = self.view.breakpoints.iter().find(|each| each.0 == vertex);
        self.run(known.map_or(Command::Break { place, condition: None }, |known| Command::Delete(known.1)));
    }

    pub fn answer(&mut self, option: usize) {
        if let Some((name, _)) = self.view.next.options.get(option).cloned() {
            self.run(if self.view.need == Need::Choice {
                Command::Choose((option + 1).to_string())
            } else {
                Command::Input(name)
            });
        }
    }

    pub fn open_entry(&mut self) {
        if let Some(entry) = self.view.entries.get(self.entry) {
            self.ask(Request::Open(entry.subject.clone()));
        }
    }

    fn select(&mut self) {
        let chosen = self.vertex.and_then(|vertex| self.option_at(vertex));
        match (self.focus, self.view.need) {
            (Pane::State, _) => self.open_entry(),
            (_, Need::Choice) => self.answer(chosen.unwrap_or(self.option)),
            (_, Need::Input) if self.is_open() || self.view.next.options.is_empty() => {
                self.press_plain(KeyCode::Char('i'))
            }
            (_, Need::Input) => self.answer(self.option),
            _ => self.press_plain(KeyCode::Char(' ')),
        }
    }

    /// The number of the pending choice that leads to a vertex.
    pub fn option_at(&self, vertex: VertexId) -> Option<usize> {
        let options = &self.view.drawings.algorithm.graph[self.view.vertex].successors;
        options.iter().position(|&option| option == vertex).filter(|_| self.view.need == Need::Choice)
    }

    /// Moves the selection of the pane that has the focus.
    fn shift(&mut self, by: isize) {
        let moved = |index: usize, count: usize| index.saturating_add_signed(by).min(count.saturating_sub(1));
        match self.focus {
            Pane::Next if !self.view.next.options.is_empty() => {
                self.option = moved(self.option, self.view.next.options.len());
                self.tops.remove(&Pane::Next);
            }
            Pane::State => {
                self.entry = moved(self.entry, self.view.entries.len());
                self.tops.remove(&Pane::State);
            }
            Pane::Run if by == -1 => self.press_plain(KeyCode::Left),
            Pane::Run if by == 1 && self.view.position.step < self.view.end => self.press_plain(KeyCode::Right),
            Pane::Run | Pane::Plot => self.go_to(self.view.position.step + by as Step),
            Pane::Graph => {
                let Ok(diagram) = self.view.drawings.get(self.camera.form.unwrap_or(Form::Boxes)) else { return };
                let mut order: Vec<VertexId> = self.view.drawings.algorithm.graph.ids().collect();
                order.sort_by_key(|&vertex| (diagram.figures[vertex as usize].y, diagram.figures[vertex as usize].x));
                let index = order.iter().position(|&vertex| vertex == self.vertex.unwrap_or(self.view.vertex));
                self.vertex = order.get(moved(index.unwrap_or(0), order.len())).copied();
                self.tops.remove(&Pane::Source);
                self.camera.follow();
            }
            pane => self.scroll(pane, by),
        }
    }

    /// The selected field if that can be plotted, else the next that can, and after the last one none.
    fn plot_next(&mut self) {
        let fields = &self.view.drawings.algorithm.interpretation.fields;
        let plotted = self.window.plot.map(|plot| plot.0);
        let from = match self.view.entries.get(self.entry).map(|entry| &entry.subject) {
            Some(&Subject::Field(field)) if self.focus == Pane::State => {
                if plotted == Some(field) {
                    fields.len()
                } else {
                    field
                }
            }
            _ => plotted.map_or(0, |field| field + 1),
        };
        self.window.plot =
            (from..fields.len()).find(|&field| matches!(fields[field].ty, Type::Int(_))).map(|field| (field, 60));
        if self.window.plot.or(plotted.map(|field| (field, 0))).is_none() {
            self.tell(Tone::Bad, "there is no numeric field to plot");
        }
    }
}
