//! What the debugger's tests share.

mod call_tree;
mod calls;
mod commands;
mod fuzz;
pub mod lassos;
mod locals;
mod motion;
mod processes;
mod reload;
mod routes;
mod sessions;

use super::{Debugger, Event, Reply, Settings};
use crate::algorithm::Algorithm;
use crate::interrupt::Interrupt;
use crate::load::examples;
use crate::session::{self, Destination, Opened, Recorder, Session, Unopened};
use crate::timeline::Timeline;
use crate::words::ReplyText;

pub const SEEDED: Settings = Settings { seed: Some(1), max_states: None };

/// Two games of the example `nim`, which part at the mark.
const GAME: &str = "auto on;input 1;mark fork;choose take1;note é;input 2;break think;\
                    goto fork;choose take2;input 1;choose take2;input 1";

pub fn debugger(source: &str, destination: Destination) -> Debugger {
    let session = Session::new(Timeline::new(&Algorithm::of(source), &Interrupt::default()), None);
    Debugger::new(session, Recorder::new(destination).unwrap(), SEEDED)
}

/// A built-in example after the lines of `script`, which are separated by `;`.
fn example(name: &str, destination: Destination, script: &str) -> Debugger {
    following(debugger(examples::find(name).unwrap(), destination), script)
}

fn following(mut debugger: Debugger, script: &str) -> Debugger {
    for line in script.split(';') {
        debugger.events_of(line);
    }
    debugger
}

fn open(text: &str) -> Result<Opened, Unopened> {
    session::open("test", text, &Interrupt::default())
}

impl Debugger {
    /// `None` if the line asks for nothing.
    fn execute_line(&mut self, line: &str) -> Option<Reply> {
        match self.read_line(line) {
            Ok(command) => Some(self.execute(command?)),
            Err(error) => Some(error.into()),
        }
    }

    #[track_caller]
    fn reply_of(&mut self, line: &str) -> Reply {
        self.execute_line(line).expect("the line is a command")
    }

    /// What the line debugger says to a line, with a refusal last.
    #[track_caller]
    fn words_of(&mut self, line: &str) -> Vec<String> {
        let reply = ReplyText::of(self.reply_of(line), self, usize::MAX);
        reply.lines.into_iter().map(|line| line.text).chain(reply.refusal).collect()
    }

    /// The line must not be refused.
    #[track_caller]
    fn events_of(&mut self, line: &str) -> Vec<Event> {
        let reply = self.reply_of(line);
        assert!(reply.refusal.is_none(), "{line}: {:?}", reply.refusal);
        reply.events
    }
}
