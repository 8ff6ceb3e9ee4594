//! What the run prints and outputs, sent as the run goes forwards.

use super::client::{Category, Client};
use crate::debugger::{Debugger, TextSeen};
use crate::run::{Need, Step};
use crate::session::Recording;
use crate::timeline::{Direction, Position};
use crate::words::{counted, exchanged};

/// The most characters of one output.
const OUTPUT_WIDTH: usize = 1 << 20;

/// How far the client has been told.
pub struct Transcript {
    position: Position,
    text: TextSeen,
    /// Outputs are told up to the one that the state of this step holds.
    outputs_to: Step,
    recording: Recording,
}

impl Transcript {
    /// With nothing left to tell of the way here.
    pub fn new(debugger: &mut Debugger) -> Transcript {
        let position = debugger.timeline().position();
        Transcript {
            position,
            text: debugger.text_seen(),
            outputs_to: position.step + Step::from(debugger.stepper().need() == Need::Input),
            recording: debugger.recording(),
        }
    }

    /// Tells what the run has passed, unless it has gone back or to another branch.
    pub fn catch_up(&mut self, debugger: &mut Debugger, client: &mut Client) {
        let here = debugger.timeline().position();
        if here.step > self.position.step && debugger.timeline().tree().passes_through(here.branch, self.position) {
            self.tell_text(debugger, client);
            self.tell_outputs(here.step, debugger, client);
        }
        let before = std::mem::replace(self, Transcript::new(debugger));
        if let Recording::To(path) = &self.recording
            && before.recording != self.recording
        {
            client.say([format!("recording to {}", path.display())]);
        }
    }

    fn tell_text(&self, debugger: &mut Debugger, client: &mut Client) {
        let printed = debugger.text_since(&self.text);
        if printed.omitted > 0 {
            client.say([format!("… {} of text left out", counted(printed.omitted, "byte"))]);
        }
        let is_output = debugger.algorithm().interpretation.outputs_text;
        let prompt = if debugger.stepper().need() == Need::Input { debugger.prompt() } else { None };
        let text = printed.text + &prompt.unwrap_or_default();
        client.output(if is_output { Category::Stdout } else { Category::Stderr }, &text);
    }

    fn tell_outputs(&self, step: Step, debugger: &Debugger, client: &mut Client) {
        let algorithm = debugger.algorithm();
        if algorithm.interpretation.outputs_text {
            return;
        }
        // A step has at most an input and an output.
        let exchanges = debugger.exchanges(2 * (step - self.position.step + 1) as usize);
        let outputs =
            exchanges.iter().filter(|each| each.direction == Direction::Output && each.step > self.outputs_to);
        let text: String = outputs.map(|each| exchanged(each, &algorithm, OUTPUT_WIDTH) + "\n").collect();
        client.output(Category::Stdout, &text);
    }
}
