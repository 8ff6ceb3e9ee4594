//! Telling the client that the run has stopped, why, and what it needs.

use serde_json::{Value as Json, json};

use super::adapter::Session;
use super::client::{Answer, Error, Kind, without_nulls};
use super::launch::Start;
use super::stack::thread_of;
use crate::debugger::{BreakpointKind, Debugger, Event, Hit, Obstacle, Refusal, Reply};
use crate::interpretation::{Halt, ProcessId};
use crate::run::{Need, Pending};
use crate::words::processes::deadlocked_processes;
use crate::words::{Question, ReplyText, breach, broken_invariants, wait};

/// Of a value that `print` gives in the console.
pub const PRINT_WIDTH: usize = 20_000;

/// What set the run in motion.
#[derive(Clone, Copy, PartialEq)]
pub enum Cause {
    Entry,
    Continue,
    Step,
    Back,
    /// A command that goes straight to a state.
    Jump,
    Pause,
}

pub struct Stop {
    pub thread: i64,
    pub exception: Option<Exception>,
    /// Whether that was given as its reason, and not a hit in the same state.
    pub is_for_exception: bool,
}

/// What is wrong with a state.
pub struct Exception {
    id: &'static str,
    description: String,
}

impl Session<'_> {
    /// Sends what the run has printed, and the words of a reply.
    pub fn say(&mut self, reply: Reply) {
        let ReplyText { lines, refusal, .. } = self.word(reply);
        self.client.say(lines.into_iter().map(|line| line.text).chain(refusal));
    }

    /// Sends what the run has printed and the notices, and leaves the other words to the caller.
    pub fn word(&mut self, reply: Reply) -> ReplyText {
        let debuggee = &mut *self.debuggee;
        let text = ReplyText::of(reply, &mut debuggee.debugger, PRINT_WIDTH);
        debuggee.document.follow(&debuggee.debugger);
        debuggee.transcript.catch_up(&mut debuggee.debugger, self.client);
        self.client.say(&text.notices);
        text
    }

    /// Ends a motion, whose reply this is.
    pub fn arrive(&mut self, reply: Reply, cause: Cause) {
        let findings = Findings::of(&reply);
        self.say(reply);
        self.stop(&findings, cause);
    }

    pub fn stop(&mut self, findings: &Findings, cause: Cause) {
        let has_ended = self.debuggee.debugger.stepper().need() == Need::Ended;
        if has_ended && matches!(cause, Cause::Continue | Cause::Step) {
            return self.exit(0);
        }
        let exception = self.exception(findings);
        self.describe_state();
        if exception.is_some() && self.debuggee.start == Start::WithoutDebugging {
            return self.exit(1);
        }

        let debugger = &mut self.debuggee.debugger;
        let question = if debugger.next_decision().is_none() { Question::of(debugger) } else { None };
        let kind = if debugger.stepper().need() == Need::Input { "input" } else { "choice" };
        let selected = blocked_process(debugger).or(debugger.selected_process());
        let hit = findings.hits.first();
        let reason = match cause {
            Cause::Entry if hit.is_none() && exception.is_none() => "entry",
            _ if let Some(hit) = hit => self.reason_of(hit),
            _ if exception.is_some() => "exception",
            _ if findings.is_interrupted => "pause",
            Cause::Continue if question.is_some() => kind,
            Cause::Entry | Cause::Continue | Cause::Step | Cause::Back => "step",
            Cause::Jump => "goto",
            Cause::Pause => "pause",
        };
        let thread = thread_of(hit.and_then(|hit| hit.process).or_else(|| self.next_mover()).or(selected));
        let ids: Vec<usize> =
            findings.hits.iter().filter_map(|hit| Some(self.breakpoints.identify(hit.breakpoint.number)?.0)).collect();
        let text = exception.as_ref().and_then(|exception| exception.description.lines().next());
        let body = json!({
            "reason": reason,
            "threadId": thread,
            "allThreadsStopped": true,
            "description": text.or(question.as_ref().map(|question| &*question.prompt)),
            "text": text,
            "hitBreakpointIds": (!ids.is_empty()).then_some(ids),
        });
        self.client.event("stopped", without_nulls(body));
        self.debuggee.stop = Some(Stop { thread, exception, is_for_exception: reason == "exception" });
        if let Some(question) = question {
            self.client.event("astep/decision", decision(kind, question));
        }
    }

    fn reason_of(&self, hit: &Hit) -> &'static str {
        match (self.breakpoints.identify(hit.breakpoint.number), &hit.breakpoint.kind) {
            (Some((_, reason)), _) => reason,
            (None, BreakpointKind::Break { .. }) => "breakpoint",
            (None, BreakpointKind::Watch { .. }) => "data breakpoint",
        }
    }

    /// In the console, without what the client shows by itself or has had as output.
    fn describe_state(&mut self) {
        let mut situation = self.debuggee.debugger.situation();
        situation.events.retain(|event| !matches!(event, Event::Statement(_)));
        for event in &mut situation.events {
            if let Event::InputNeeded { output, prompt, .. } = event {
                *output = None;
                prompt.clear();
            }
        }
        if let Some(Err(unfit)) = self.debuggee.debugger.supplied_input() {
            self.client.say([format!("the next of `inputs` is not taken: {unfit}")]);
        }
        self.say(situation);
    }

    fn exception(&mut self, findings: &Findings) -> Option<Exception> {
        let debugger = &mut self.debuggee.debugger;
        let algorithm = debugger.algorithm();
        let broken = debugger.explain_broken_invariants();
        let (id, lines) = match debugger.pending() {
            _ if !broken.is_empty() => {
                let reasons = broken.iter().filter_map(|each| breach(each, &algorithm));
                ("invariant", [broken_invariants(&broken, &algorithm)].into_iter().chain(reasons).collect())
            }
            Ok(Pending::Fault(fault)) => ("fault", vec![fault.one_line()]),
            Ok(Pending::Deadlock) => {
                let stepper = debugger.stepper();
                let mut lines = vec!["deadlock: no step can be made".to_string()];
                match debugger.selected_process() {
                    Some(_) => lines.extend(deadlocked_processes(stepper)),
                    None => lines.extend(stepper.waits().iter().map(|each| wait(each, &algorithm))),
                }
                ("deadlock", lines)
            }
            _ if let Some(fault) = &findings.fault => ("fault", vec![fault.clone()]),
            _ if findings.diverges => ("divergence", vec!["the run diverges: this state comes back for ever".into()]),
            _ => return None,
        };
        Some(Exception { id, description: lines.join("\n") })
    }

    pub fn exception_info(&self) -> Answer {
        let exception = self.debuggee.stop.as_ref().and_then(|stop| stop.exception.as_ref());
        let Exception { id, description } =
            exception.ok_or(Error::new(Kind::Refused, "nothing is wrong in this state"))?;
        Ok(json!({ "exceptionId": id, "description": description, "breakMode": "always" }))
    }
}

/// In a deadlock, one that waits, and the selected process if that does.
fn blocked_process(debugger: &Debugger) -> Option<ProcessId> {
    let stepper = debugger.stepper();
    let selected = debugger.selected_process().filter(|_| stepper.need() == Need::Deadlock)?;
    [selected].into_iter().chain(stepper.algorithm.processes()).find(|&process| !stepper.machine.has_ended(process))
}

/// What a motion has met, which its last state does not show.
#[derive(Default)]
pub struct Findings {
    hits: Vec<Hit>,
    /// Of the option that was to be taken.
    fault: Option<String>,
    diverges: bool,
    is_interrupted: bool,
}

impl Findings {
    pub fn of(reply: &Reply) -> Findings {
        let hit = |event: &Event| if let Event::Hit(hit) = event { Some(hit.clone()) } else { None };
        Findings {
            hits: reply.events.iter().filter_map(hit).collect(),
            fault: match &reply.refusal {
                Some(Refusal::CannotGoOn(Obstacle::Fault(fault))) => Some(fault.one_line()),
                _ => None,
            },
            diverges: reply.events.iter().any(|event| matches!(event, Event::Diverges { .. })),
            is_interrupted: reply.events.contains(&Event::Interrupted)
                || matches!(reply.refusal, Some(Refusal::Halted(Halt::Interrupted))),
        }
    }
}

/// The body of `astep/decision`.
fn decision(kind: &str, Question { prompt, answers, count }: Question) -> Json {
    let options = answers.iter().map(|answer| json!({ "label": answer.text, "description": answer.effect }));
    json!({ "kind": kind, "prompt": prompt, "options": options.collect::<Json>(), "count": count.unwrap_or("unknown".into()) })
}
