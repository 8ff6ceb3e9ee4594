//! The line debugger on a terminal: prompts, and what becomes of typed and of pasted lines.

use std::io::{self, IsTerminal};
use std::ops::ControlFlow;

use super::Repl;
use super::helper::Helper;
use super::keyboard::{Entered, Keyboard, Prompt};
use crate::console::{Failure, LineKind, Paste, Pasted, Progress, Status, paint};
use crate::debugger::Command;
use crate::run::START;
use crate::value::{escape_controls, shorten};
use crate::words::Tone;

const VERTEX_WIDTH: usize = 30;

impl Repl<'_> {
    pub(super) fn converse(&mut self) -> Result<Status, Failure> {
        let mut keyboard = Keyboard::open()?;
        self.greet(&mut keyboard);
        let mut unfinished = String::new();
        let mut has_pasted = false;
        loop {
            self.console.flush();
            let helper = Helper { vocabulary: self.debugger.vocabulary(), has_colour: self.console.has_colour() };
            let entered = keyboard.read(self.prompt(), &std::mem::take(&mut unfinished), helper)?;
            keyboard.save_history();
            let follows_paste = std::mem::replace(&mut has_pasted, matches!(entered, Entered::Paste(_)));
            let flow = match entered {
                // Shells wait for Enter after a paste, so one from habit must not repeat a motion.
                Entered::Line(line) if follows_paste && self.repeats_motion(&line) => continue,
                Entered::Line(line) if self.execute(&line).is_some_and(|reply| reply.quits) => ControlFlow::Break(()),
                Entered::Line(_) | Entered::Cancelled => continue,
                Entered::Paste(pasted) => {
                    let algorithm = self.debugger.algorithm();
                    self.paste(pasted.without_blank_lines(LineKind::Command, &algorithm.interpretation), &mut keyboard)
                }
                Entered::Burst(lines) => self.paste(Pasted { lines, unfinished: String::new() }, &mut keyboard),
                Entered::NotUtf8 => {
                    self.console.refuse("that was not UTF-8");
                    continue;
                }
                Entered::End => ControlFlow::Break(()),
            };
            match flow {
                ControlFlow::Continue(line) => unfinished = line,
                ControlFlow::Break(()) => return Ok(Status::Yes),
            }
        }
    }

    fn repeats_motion(&self, line: &str) -> bool {
        line.is_empty() && matches!(self.debugger.read_line(line), Ok(Some(command)) if command.is_repeatable())
    }

    /// Shows each line after a prompt of its own. Goes on with the unfinished line, or breaks if a line quits.
    fn paste(&mut self, pasted: Pasted, keyboard: &mut Keyboard) -> ControlFlow<(), String> {
        let mut paste = Paste::new(pasted, LineKind::Command);
        let interrupt = self.debugger.interrupt();
        interrupt.clear();
        let mut is_first = true;
        let mut quits = false;
        loop {
            let progress = Progress::start(&interrupt, "steps");
            let approach = paste.approach(&mut self.debugger);
            drop(progress);
            if let Some(reply) = approach {
                self.show_unasked(reply);
                self.console.flush();
            }
            let Some(line) = paste.next_line() else { break };
            if !std::mem::take(&mut is_first) {
                keyboard.show(&(self.prompt().painted + &escape_controls(&line.replace('\t', " "))));
                keyboard.remember(&line);
            }
            let Some(command) = paste.read(&line, &self.debugger).transpose() else { continue };
            let reply = self.reply_to(command, |command, debugger| paste.execute(command, debugger));
            quits = reply.quits;
            if quits || interrupt.is_raised() {
                paste.stop();
            }
        }
        keyboard.save_history();
        let unfinished = paste.finish().unwrap_or_else(|unused| {
            self.console.notice(unused.to_string());
            String::new()
        });
        if quits { ControlFlow::Break(()) } else { ControlFlow::Continue(unfinished) }
    }

    fn greet(&mut self, keyboard: &mut Keyboard) {
        let algorithm = self.debugger.algorithm();
        let banner = format!("{} · {} · `help` lists the commands", algorithm.name, algorithm.classification(" · "));
        if io::stdout().is_terminal() {
            self.console.say(Tone::Faint, banner);
        } else if !self.console.json {
            keyboard.show(&self.console.signs.draw(&banner));
        }
        let opening = self.debugger.opening();
        self.show_unasked(opening);
        if !self.console.json {
            let state = self.debugger.execute(Command::State);
            self.show_unasked(state);
        }
    }

    /// As in `(4 divide) `.
    fn prompt(&self) -> Prompt {
        let stepper = self.debugger.stepper();
        let text = match (stepper.step(), stepper.place(), self.debugger.frame()) {
            (START, ..) => "(start) ".into(),
            (step, _, frame) if let Some(process) = self.debugger.selected_process() => {
                let name = escape_controls(&shorten(stepper.algorithm.process_name(process), VERTEX_WIDTH));
                match frame.and_then(|frame| Some((frame.number, stepper.algorithm.line(frame.vertex())?))) {
                    Some((0, line)) => format!("({step} {name}:{line}) "),
                    Some((number, line)) => format!("({step} #{number} {name}:{line}) "),
                    None => format!("({step} {name}:ended) "),
                }
            }
            (step, _, Some(frame)) => {
                let algorithm = &stepper.algorithm;
                let procedure = algorithm.procedure_name(frame.vertex()).expect("a frame is of a program");
                let line = algorithm.line(frame.vertex()).expect("a frame is of a program");
                let number = if frame.number == 0 { String::new() } else { format!("#{} ", frame.number) };
                format!("({step} {number}{}:{line}) ", shorten(procedure, VERTEX_WIDTH))
            }
            (step, Some(place), None) => format!("({step} {}) ", shorten(place, VERTEX_WIDTH)),
            (step, None, None) => format!("({step} {}) ", stepper.stage().name()),
        };
        let plain = self.console.signs.draw(&text).into_owned();
        let painted = if self.console.has_colour() { paint(Tone::Heading, &plain) } else { plain.clone() };
        Prompt { plain, painted }
    }
}
