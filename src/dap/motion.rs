//! The requests that move the run.

use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value as Json, json};

use super::adapter::Session;
use super::client::{Answer, Error};
use super::filter::{Filter, Heading, has_hit};
use super::launch::Start;
use super::stack::{process_of, thread_of};
use super::stop::Cause;
use crate::algorithm::Form;
use crate::debugger::{
    Command, Debugger, Errand, Event, Narration, Obstacle, Pursuit, Reach, Refusal, Reply, Selection,
};
use crate::interpretation::ProcessId;
use crate::run::{Decision, Need, Pending, Step};

const FIRST_SLICE: Step = 1 << 10;
/// How long a run goes on before the client has its output and its requests are looked at.
const SPELL: Duration = Duration::from_millis(100);

/// A motion that is under way.
pub struct Run {
    errand: Errand,
    cause: Cause,
    /// The step where it began.
    from: Step,
    /// In steps. It follows their speed.
    slice: Step,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Stepping {
    thread_id: i64,
    granularity: Option<String>,
}

impl Stepping {
    /// Whether it asks for one algorithmic step, whatever that calls.
    fn is_single(&self) -> bool {
        self.granularity.as_deref() == Some("instruction")
    }
}

impl Session<'_> {
    /// Once it is both launched and configured.
    pub fn begin(&mut self) {
        let debugger = &mut self.debuggee.debugger;
        debugger.set_narration(Narration::Full);
        let opening = debugger.opening();
        debugger.set_narration(Narration::StopsOnly);
        self.say(opening);
        if !self.debuggee.inherited.is_empty() {
            self.client
                .say(["the session has breakpoints of its own: `breakpoints` lists them, and `delete N` removes one"]);
        }

        let debugger = &mut self.debuggee.debugger;
        let is_recorded = debugger.timeline().branch().end.step > 0;
        if self.debuggee.start != Start::AtEntry {
            if is_recorded {
                let reply = debugger.execute(Command::Restart);
                self.say(reply);
            }
            return self.set_off(Reach::Unbounded, Cause::Continue);
        }
        // A graph stops before `ini`, and a program at its first statement, where it has a frame.
        let entry = if debugger.algorithm().form() == Form::Graph { 0 } else { 1 };
        let steps = entry - debugger.timeline().step();
        let reply = if is_recorded || steps <= 0 { Reply::default() } else { self.enter(steps) };
        self.arrive(reply, Cause::Entry);
    }

    /// The steps to the entry. A hit there is counted and logged, and is not the reason for the stop.
    fn enter(&mut self, steps: Step) -> Reply {
        let is_plain = |number| self.breakpoints.filter(number).is_none();
        let debugger = &mut self.debuggee.debugger;
        let errand = debugger.errand(Reach::Unbounded);
        let (mut reply, _) = debugger.passing(is_plain, |debugger| debugger.pursue(errand, steps));
        self.sift(&mut reply, Heading::Forwards);
        reply.events.retain(|event| !matches!(event, Event::Hit(_)));
        reply.refusal = None;
        reply
    }

    /// The client holds no references across a motion, and values that they share would be copied by it.
    pub fn forget_references(&mut self) {
        self.debuggee.containers.clear();
        self.debuggee.console_frame = None;
    }

    pub fn set_off(&mut self, reach: Reach, cause: Cause) {
        self.forget_references();
        let debugger = &self.debuggee.debugger;
        let from = debugger.timeline().step();
        self.debuggee.run = Some(Run { errand: debugger.errand(reach), cause, from, slice: FIRST_SLICE });
    }

    pub fn run_a_while(&mut self) {
        let began = Instant::now();
        while began.elapsed() < SPELL
            && let Some(mut run) = self.debuggee.run.take()
        {
            let slice_began = Instant::now();
            let (mut reply, pursuit) = self.debuggee.debugger.pursue(run.errand, run.slice);
            self.sift(&mut reply, Heading::Forwards);
            if pursuit == Pursuit::Stopped || has_hit(&reply) {
                // The stop says what is in the way. Only an option that faults is no part of the state.
                let has_moved = self.debuggee.debugger.timeline().step() != run.from;
                reply.refusal.take_if(|refusal| match refusal {
                    Refusal::CannotGoOn(obstacle) => !matches!(obstacle, Obstacle::Fault(_)),
                    _ => has_moved,
                });
                return self.arrive(reply, run.cause);
            }
            self.say(reply);
            if slice_began.elapsed() >= SPELL {
                run.slice = (run.slice / 2).max(1);
            } else if pursuit == Pursuit::Unfinished {
                run.slice = run.slice.saturating_mul(2);
            }
            self.debuggee.run = Some(run);
        }
    }

    /// `continue`. As in other debuggers, going on from a fault ends the session.
    pub fn resume(&mut self) -> Answer {
        let is_told = self.debuggee.stop.as_ref().is_some_and(|stop| stop.is_for_exception);
        match self.debuggee.debugger.pending() {
            Ok(Pending::Fault(_) | Pending::Deadlock) if is_told => self.exit(1),
            _ => self.set_off(Reach::Unbounded, Cause::Continue),
        }
        Ok(json!({ "allThreadsContinued": true }))
    }

    /// Returns whether it is the thread that the last stop named.
    fn select_thread(&mut self, thread_id: i64) -> Result<bool, Error> {
        let process = process_of(thread_id, &self.debuggee.debugger)?;
        self.debuggee.debugger.select(Selection { process, frame: 0 });
        Ok(self.debuggee.stop.as_ref().is_some_and(|stop| stop.thread == thread_id))
    }

    pub fn step(&mut self, arguments: Stepping, reach: Reach) -> Answer {
        self.select_thread(arguments.thread_id)?;
        let is_next = self.next_mover().is_some_and(|process| thread_of(Some(process)) == arguments.thread_id);
        let reach = match reach {
            Reach::Over if arguments.is_single() => Reach::Into,
            // The loop of a counterexample then picks among the options of this process.
            Reach::Into if is_next => Reach::Step,
            reach => reach,
        };
        self.set_off(reach, Cause::Step);
        Ok(Json::Null)
    }

    pub fn step_back(&mut self, arguments: Stepping) -> Answer {
        // Unless the user has picked another thread, the last step is the one to take back.
        if self.select_thread(arguments.thread_id)? {
            self.debuggee.debugger.select(Selection::default());
        }
        self.forget_references();
        let reply =
            self.execute_unfiltered(if arguments.is_single() { Command::Back(1) } else { Command::ReverseOver(1) });
        self.arrive_back(reply)
    }

    pub fn reverse_continue(&mut self) -> Answer {
        self.forget_references();
        loop {
            let is_logpoint = |number| self.breakpoints.filter(number).is_some_and(Filter::is_logpoint);
            let go_back = |debugger: &mut Debugger| debugger.execute(Command::ReverseContinue(1));
            let mut reply = self.debuggee.debugger.passing(is_logpoint, go_back);
            let was_hit = has_hit(&reply);
            self.sift(&mut reply, Heading::Backwards);
            let debugger = &self.debuggee.debugger;
            if debugger.interrupt().take() {
                reply.events.push(Event::Interrupted);
            }
            if !was_hit
                || has_hit(&reply)
                || debugger.timeline().step() <= 0
                || reply.events.contains(&Event::Interrupted)
            {
                return self.arrive_back(reply);
            }
        }
    }

    fn arrive_back(&mut self, reply: Reply) -> Answer {
        let is_at_start = self.debuggee.debugger.timeline().step() <= 0;
        self.arrive(reply, if is_at_start { Cause::Entry } else { Cause::Back });
        Ok(Json::Null)
    }

    pub fn pause(&mut self) -> Answer {
        if self.debuggee.run.take().is_some() {
            self.arrive(Reply::default(), Cause::Pause);
        }
        Ok(Json::Null)
    }

    pub fn terminate(&mut self) {
        self.debuggee.run = None;
        self.save();
        self.client.event("terminated", json!({}));
    }

    pub fn exit(&mut self, code: i32) {
        self.save();
        self.client.event("exited", json!({ "exitCode": code }));
        self.client.event("terminated", json!({}));
    }

    /// Brings the session file up to date.
    pub fn save(&mut self) {
        let reply = self.debuggee.debugger.close();
        self.say(reply);
    }

    /// The process that makes the next step, where the branch or the loop of a counterexample has settled that.
    pub fn next_mover(&mut self) -> Option<ProcessId> {
        let debugger = &mut self.debuggee.debugger;
        debugger.selected_process()?;
        let timeline = debugger.timeline();
        let is_retracing = timeline.step() < timeline.branch().end.step || debugger.lasso().is_some();
        let choice = match debugger.next_decision() {
            Some(Decision::Choice(choice)) => choice,
            _ if is_retracing && debugger.stepper().need() == Need::Nothing => debugger.offers(1).pop()?.choice,
            Some(Decision::Input(_)) | None => return None,
        };
        choice.process(&debugger.algorithm())
    }
}
