//! The two lines that take text: the input field and the `:` line.

use crossterm::event::{Event as Input, KeyCode, KeyEvent};
use tui_input::InputRequest;
use tui_input::backend::crossterm::EventHandler;

use super::app::{App, Field, Typing};
use super::worker::Request;
use crate::debugger::{Command, GLANCE, Tone};

/// Longer text is checked only when it is given.
const CHECKED: usize = 2_000;

impl Field {
    fn set(&mut self, text: &str) {
        self.text = tui_input::Input::new(text.into());
    }

    /// Steps through `offered`, round and round.
    fn recall(&mut self, offered: &[String], is_up: bool) {
        let count = offered.len().max(1);
        let index = self
            .recalled
            .map_or(if is_up { count - 1 } else { 0 }, |index| (index + if is_up { count - 1 } else { 1 }) % count);
        if let Some(text) = offered.get(index) {
            self.recalled = Some(index);
            self.set(text);
        }
    }

    fn submit(&mut self) -> String {
        let text = self.text.value().to_string();
        self.history.retain(|old| *old != text);
        self.history.extend((!text.is_empty()).then(|| text.clone()));
        self.recalled = None;
        text
    }
}

impl App {
    pub fn open_command_line(&mut self, start: &str) {
        self.typing = Typing::Command;
        self.command.set(start);
    }

    fn field(&mut self) -> &mut Field {
        if self.typing == Typing::Command { &mut self.command } else { &mut self.input }
    }

    /// Pasted text is never taken as keys, and never submitted by a line break in it.
    pub fn paste(&mut self, pasted: &str) {
        if self.typing == Typing::Keys {
            if self.is_input_pending() { self.typing = Typing::Input } else { self.open_command_line("") }
        }
        let pasted = crate::value::escape_controls(&pasted.trim_matches(['\r', '\n']).replace(['\r', '\n', '\t'], " "));
        let text = &mut self.field().text;
        let (before, after): (String, String) =
            (text.value().chars().take(text.cursor()).collect(), text.value().chars().skip(text.cursor()).collect());
        *text = tui_input::Input::new(format!("{before}{pasted}{after}"))
            .with_cursor(text.cursor() + pasted.chars().count());
        self.check_input();
    }

    /// Whether the input field is empty, and no value of its type can start with a sign such as `?`.
    pub fn passes_signs(&self) -> bool {
        self.input.text.value().is_empty()
            && !self.view.drawings.algorithm.interpretation.input.to_string().contains("Str")
    }

    pub fn type_key(&mut self, key: KeyEvent) {
        let (is_command, is_empty) = (self.typing == Typing::Command, self.field().text.value().is_empty());

        match key.code {
            KeyCode::Esc => self.typing = Typing::Keys,
            KeyCode::Backspace if is_command && is_empty => self.typing = Typing::Keys,
            KeyCode::Enter if is_command => {
                let line = self.command.submit();
                self.typing = Typing::Keys;
                self.ask(Request::Line(line));
            }
            KeyCode::Enter => {
                let text = self.input.submit();
                self.run(Command::Input(text));
            }
            KeyCode::Up | KeyCode::Down => {
                let values: Vec<String> =
                    self.view.next.options.iter().filter(|_| !is_command).map(|option| option.0.clone()).collect();
                let offered = if values.is_empty() { self.field().history.clone() } else { values };
                self.field().recall(&offered, key.code == KeyCode::Up);
                self.option = self.input.recalled.unwrap_or(self.option);
            }
            KeyCode::Tab if is_command || !is_empty => self.complete(if is_command { "" } else { "input " }),
            KeyCode::Tab | KeyCode::BackTab if !is_command => {
                self.typing = Typing::Keys;
                self.press_plain(key.code);
            }
            // No value starts with these, so in an empty field they keep their meaning. A held space bar types nothing.
            KeyCode::Left | KeyCode::F(1) if !is_command && is_empty => self.press_plain(key.code),

            KeyCode::Char(':' | '?' | ']') if !is_command && self.passes_signs() => self.press_plain(key.code),
            KeyCode::Char(' ') if is_empty => {}
            KeyCode::Char(c) if c.is_control() => {}
            _ => drop(self.field().text.handle_event(&Input::Key(key))),
        }
        self.check_input();
    }

    fn complete(&mut self, lead: &str) {
        let line = format!("{lead}{}", self.field().text.value());
        let (start, words) = self.view.vocabulary.complete(&line);
        let Some(first) = words.first() else { return };
        let common = first
            .char_indices()
            .take_while(|&(at, c)| words.iter().all(|word| word.starts_with(&first[..at + c.len_utf8()])));
        let common: String = common.map(|each| each.1).collect();
        self.field().set(&format!("{}{common}", &line[lead.len()..start]));
        if words.len() > 1 {
            self.tell(Tone::Plain, words[..words.len().min(40)].join("  "));
        } else if start == 0 {
            self.field().text.handle(InputRequest::InsertChar(' '));
        }
    }

    fn check_input(&mut self) {
        let (meaning, typed) = (&self.view.drawings.algorithm.interpretation, self.input.text.value());
        let read = (!typed.is_empty() && typed.len() <= CHECKED).then(|| meaning.try_input(typed, GLANCE)).flatten();
        let is_key = typed.len() == 1 && typed.starts_with(char::is_alphabetic);
        let explained = |cause| match self.view.vocabulary.complete(&format!("input {typed}")) {
            (start, words)
                if start == "input ".len()
                    && !words.is_empty()
                    && !words.iter().any(|word| word == typed)
                    && !is_key =>
            {
                format!("not a value yet; Tab completes {}", words.join(", "))
            }
            _ if is_key => format!("not a value yet; to use `{typed}` as a key, press Esc first"),
            _ => cause,
        };
        self.verdict = read.map(|read| read.map(|value| value.brief(&meaning.input, 80)).map_err(explained));
    }
}
