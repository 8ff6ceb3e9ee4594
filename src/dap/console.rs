//! `evaluate`: expressions, and in the debug console answers and the debugger's commands.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::adapter::Session;
use super::client::{Answer, Error, Kind};
use super::filter::{Heading, has_hit};
use super::stack::{frame_of, thread_of};
use super::stop::{Cause, Findings, PRINT_WIDTH};
use super::variables::Variable;
use crate::debugger::{AfterAnswer, Command, Completion, Event, Narration, Notice, Reach, TypedValue};
use crate::run::Need;
use crate::syntax::text::normalise;
use crate::words::{ReplyText, refusal};

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Evaluate {
    expression: String,
    frame_id: Option<i64>,
    context: Option<String>,
}

#[derive(Deserialize)]
pub struct Typed {
    answer: String,
}

#[derive(Deserialize)]
pub struct Completions {
    text: String,
    column: usize,
    line: Option<usize>,
}

fn plain(result: String) -> Json {
    json!({ "result": result, "variablesReference": 0 })
}

fn result_of(ReplyText { lines, refusal, .. }: ReplyText) -> Answer {
    let lines = lines.into_iter().map(|line| line.text);
    match refusal {
        Some(refusal) => Err(Error::new(Kind::Refused, lines.chain([refusal]).collect::<Vec<_>>().join("\n"))),
        None => Ok(plain(lines.collect::<Vec<_>>().join("\n"))),
    }
}

impl Session<'_> {
    pub fn evaluate(&mut self, Evaluate { expression, frame_id, context }: Evaluate) -> Answer {
        match context.as_deref() {
            Some("repl") => self.take_line(&expression, frame_id),
            Some("clipboard") => self.print(&expression, frame_id, usize::MAX),
            Some(_) => self.print(&expression, frame_id, PRINT_WIDTH),
            None => self.print(&expression, frame_id, PRINT_WIDTH).or_else(|_| self.take_line(&expression, frame_id)),
        }
    }

    /// `astep/answer`. The text is never taken for a command.
    pub fn answer(&mut self, Typed { answer }: Typed) -> Answer {
        self.take_answer(self.debuggee.debugger.stepper().need(), &normalise(&answer))
    }

    /// In a frame, or else in the selected one.
    pub fn value_of(&mut self, expression: &str, frame_id: Option<i64>) -> Result<TypedValue, Error> {
        let debugger = &mut self.debuggee.debugger;
        let selection = debugger.selection();
        debugger.select(frame_id.map_or(Ok(selection), |id| frame_of(id, debugger))?);
        let value = debugger.evaluate(expression);
        debugger.select(selection);
        value.map_err(|cause| Error::new(Kind::Refused, refusal(&cause, &debugger.algorithm())))
    }

    fn print(&mut self, expression: &str, frame_id: Option<i64>, width: usize) -> Answer {
        let typed = self.value_of(expression, frame_id)?;
        let text = typed.value.brief(&typed.ty, width);
        let is_name = expression.chars().all(|c| c.is_alphanumeric() || c == '_');
        let whole = if is_name { expression.into() } else { format!("({expression})") };
        let mut result = self.unfolding(Variable { name: String::new(), typed, expression: Some(whole), frame_id });
        result["result"] = text.into();
        Ok(result)
    }

    fn take_line(&mut self, line: &str, frame_id: Option<i64>) -> Answer {
        let debuggee = &mut *self.debuggee;
        // What `up` or `process` has selected stays, until the user picks another frame in the editor.
        if let Some(frame) = frame_id.map(|id| frame_of(id, &debuggee.debugger)).transpose()?
            && debuggee.console_frame.replace(frame) != Some(frame)
        {
            debuggee.debugger.select(frame);
        }
        let read = match debuggee.debugger.blank_input(line) {
            Some(input) => Ok(Some(input)),
            None => debuggee.debugger.read_line_or_expression(line),
        };
        match read {
            Err(error) => result_of(self.word(error.into())),
            Ok(None) => Ok(plain(String::new())),
            Ok(Some(Command::Print(expression))) => self.print(&expression, None, PRINT_WIDTH),
            Ok(Some(Command::Quit)) => {
                self.terminate();
                Ok(plain(String::new()))
            }
            Ok(Some(Command::Choose(text))) => self.take_answer(Need::Choice, &text),
            Ok(Some(Command::Input(text))) => self.take_answer(Need::Input, &text),
            Ok(Some(Command::Continue(1))) => self.run_from_console(Reach::Unbounded, Cause::Continue),
            Ok(Some(Command::Finish)) => self.run_from_console(Reach::Finish, Cause::Step),
            Ok(Some(Command::Over(1))) => self.run_from_console(Reach::Over, Cause::Step),
            Ok(Some(command)) if command.is_motion() || command == Command::Reload => self.move_by(command),
            Ok(Some(command)) => {
                self.debuggee.debugger.set_narration(Narration::Full);
                let mut reply = self.debuggee.debugger.execute(command);
                self.debuggee.debugger.set_narration(Narration::StopsOnly);
                reply.notices.retain(|notice| !matches!(notice, Notice::RecordingStarted(_)));
                self.breakpoints.forget_deleted(self.debuggee, self.client);
                result_of(self.word(reply))
            }
        }
    }

    fn tell_continued(&mut self) {
        let thread = thread_of(self.debuggee.debugger.selected_process());
        self.client.event("continued", json!({ "threadId": thread, "allThreadsContinued": true }));
    }

    fn run_from_console(&mut self, reach: Reach, cause: Cause) -> Answer {
        self.tell_continued();
        self.set_off(reach, cause);
        Ok(plain(String::new()))
    }

    fn take_answer(&mut self, need: Need, text: &str) -> Answer {
        let mut reply = self.debuggee.debugger.pursue_answer(need, text);
        // A refusal is the response, and leaves the run as it was.
        if reply.refusal.is_some() {
            return result_of(self.word(reply));
        }
        self.forget_references();
        self.tell_continued();
        self.sift(&mut reply, Heading::Forwards);
        let debugger = &mut self.debuggee.debugger;
        let goes_on = debugger.after_answer() == AfterAnswer::Continue
            && !has_hit(&reply)
            && !reply.events.contains(&Event::Interrupted)
            && debugger.broken_invariants().is_empty();
        let findings = Findings::of(&reply);
        let text = self.word(reply);
        if goes_on {
            self.set_off(Reach::Unbounded, Cause::Continue);
        } else {
            self.stop(&findings, Cause::Step);
        }
        result_of(text)
    }

    fn move_by(&mut self, command: Command) -> Answer {
        let cause = match command {
            Command::Continue(_) => Cause::Continue,
            Command::Step(_) | Command::Next(_) | Command::Over(_) | Command::Random(_) => Cause::Step,
            _ => Cause::Jump,
        };
        // The client offers to pause only a run that it knows to be going on.
        self.forget_references();
        self.client.release_events();
        self.tell_continued();
        self.client.hold_events();
        let reloads = command == Command::Reload;
        let reply = if reloads { self.debuggee.debugger.execute(command) } else { self.execute_unfiltered(command) };
        let (findings, cause) =
            if reply.refusal.is_none() { (Findings::of(&reply), cause) } else { (Findings::default(), Cause::Jump) };
        let text = self.word(reply);
        if reloads && text.refusal.is_none() {
            self.debuggee.document.look_for_edits();
            self.breakpoints.follow_reload(self.debuggee, self.client);
        }
        self.stop(&findings, cause);
        result_of(text)
    }

    /// Of a command, and else of an expression.
    pub fn completions(&self, Completions { text, column, line }: Completions) -> Answer {
        const PRINT: &str = "print ";
        let index = line.map_or(0, |line| self.client.conventions.read_line(line).saturating_sub(1));
        let text = text.lines().nth(index).unwrap_or_default();
        let units: Vec<u16> = text.encode_utf16().take(self.client.conventions.read_column(column)).collect();
        let line = String::from_utf16_lossy(&units);
        let vocabulary = self.debuggee.debugger.vocabulary();
        let mut completions = vec![vocabulary.complete(&line)];
        if !line.contains(' ') || completions[0].words.is_empty() {
            let Completion { start, words } = vocabulary.complete(&format!("{PRINT}{line}"));
            completions.push(Completion { start: start.saturating_sub(PRINT.len()), words });
        }
        let mut seen = HashSet::new();
        let mut targets = vec![];
        for Completion { start, words } in completions {
            let length = line[start..].encode_utf16().count();
            let start = self.client.conventions.column(units.len() - length);
            let fresh = words.into_iter().filter(|word| seen.insert(word.clone()));
            targets.extend(fresh.map(|word| json!({ "label": word, "start": start, "length": length })));
        }
        Ok(json!({ "targets": targets }))
    }
}
