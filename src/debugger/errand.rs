//! For a front end that must stay awake while a run goes on: motions in slices, and inputs that are given beforehand.

use std::sync::Arc;

use super::arrival::{LISTED_PICKS, Stride};
use super::calls::DepthObserver;
use super::guide::Guide;
use super::{Breakpoint, Debugger, Event, Phase, Reply};
use crate::interpretation::{InputError, ProcessId};
use crate::run::{Need, Step, Unobserved};
use crate::sort::Sort;
use crate::timeline::{Answer, Timeline};
use crate::value::Value;

/// How far an errand goes, unless something stops it as it would `continue`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reach {
    /// `continue`.
    Unbounded,
    /// One step of whoever moves.
    Step,
    /// One step of the run, or of the selected process.
    Into,
    Over,
    Finish,
}

/// A forward motion that can be made a slice at a time.
#[derive(Clone, Copy, Debug)]
pub struct Errand {
    process: Option<ProcessId>,
    /// It is done in a state with fewer calls than this.
    limit: usize,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pursuit {
    /// The slice is used up. The next one may yet find that it can make no step.
    Unfinished,
    /// Only the hits in the reply keep it from going on.
    AtHit,
    Stopped,
}

/// Texts for the inputs that a branch does not have. Each branch takes them in order, from the first.
pub(super) struct Supply {
    texts: Vec<String>,
    /// How many inputs a branch has before the first of them.
    skipped: usize,
}

fn inputs_of(timeline: &Timeline) -> usize {
    let segments = timeline.tree().segments(timeline.position().branch);
    segments.filter(|segment| matches!(segment.answer, Answer::Input { .. })).count()
}

impl Supply {
    /// Those that the current branch has not taken. It costs the decisions of that branch.
    pub fn rest(&self, timeline: &Timeline) -> &[String] {
        self.texts.get(inputs_of(timeline).saturating_sub(self.skipped)..).unwrap_or_default()
    }
}

impl Debugger {
    /// Going forwards takes these, after the inputs that the branch has now.
    pub fn supply_inputs(&mut self, texts: Vec<String>) {
        // The only first input has been given unasked, and is yet the first of a stream.
        let is_fresh = self.timeline().branch().end.step == 0 && self.has_only_one_input();
        let is_in_stream = is_fresh && !self.stepper().algorithm.interpretation.speaks_first;
        let skipped = inputs_of(self.timeline()) - usize::from(is_in_stream);
        self.supply = Some(Arc::new(Supply { texts, skipped }));
    }

    pub(super) fn guide_of_inputs(&self) -> Guide {
        self.supply.clone().map_or(Guide::Record, Guide::Supply)
    }

    /// What has been supplied for the pending input, if that is open.
    pub fn supplied_input(&self) -> Option<Result<Value, InputError>> {
        let is_open = self.stepper().need() == Need::Input && self.timeline().recorded().is_none();
        let text = self.supply.as_ref().filter(|_| is_open)?.rest(self.timeline()).first()?;
        Some(self.stepper().read_input(text))
    }

    /// From the selected process and frame.
    pub fn errand(&self, reach: Reach) -> Errand {
        let process = self.selected_process();
        match reach {
            Reach::Unbounded => Errand { process: None, limit: 0 },
            Reach::Step => Errand { process: None, limit: usize::MAX },
            Reach::Into => Errand { process, limit: usize::MAX },
            Reach::Over => Errand { process, limit: self.call_stack().depth() + 1 },
            Reach::Finish => Errand { process, limit: self.selected_depth() },
        }
    }

    /// Goes on by at most `count` steps. It sees a state come back only within one slice.
    /// A hit may be one of millions that are passed, so the way to it is recorded only by what comes next.
    pub fn pursue(&mut self, errand: Errand, count: Step) -> (Reply, Pursuit) {
        let until = self.timeline().step() + count;
        let goal = DepthObserver::below(errand.limit, errand.process);
        self.work_unrecorded(|this| this.narrated(Stride::of(count), |this| this.run_to_depth(goal, until)));
        let is_stop =
            |event: &Event| matches!(event, Event::Diverges { .. } | Event::Spins { .. } | Event::Interrupted);
        let is_hit = self.reply.events.iter().any(|event| matches!(event, Event::Hit(_)));
        let has_stopped = self.timeline().step() < until && !is_hit
            || self.reply.events.iter().any(is_stop)
            || self.call_stack().depth() < errand.limit
            || matches!(self.phase(), Some(Phase::Loop { rounds: 1.., offset: 0 }))
            || !self.broken_invariants().is_empty();
        let pursuit = match (has_stopped, is_hit) {
            (true, _) => Pursuit::Stopped,
            (false, true) => Pursuit::AtHit,
            (false, false) => Pursuit::Unfinished,
        };
        if pursuit != Pursuit::AtHit {
            self.record();
        }
        (std::mem::take(&mut self.reply), pursuit)
    }

    /// `input` if that is the need that `text` answers, and otherwise `choose`. It makes one step, which meets
    /// breakpoints as those of an errand do.
    pub fn pursue_answer(&mut self, need: Need, text: &str) -> Reply {
        let until = self.timeline().step() + 1;
        let answer = |this: &mut Debugger| {
            let decision = if need == Need::Input { this.read_input(text)? } else { this.read_choice(text)? };
            this.minding_branches(|this| this.run_observed(&Guide::Record, Some(decision), until, 1, Unobserved))
        };
        self.reply_to(|this| this.narrated(Stride::Single, answer))
    }

    pub fn breakpoints(&self) -> impl Iterator<Item = &Breakpoint> {
        self.breakpoints.iter().map(|armed| &armed.breakpoint)
    }

    /// Makes a motion that passes the breakpoints with some numbers. It must not reload the source.
    pub fn passing<T>(&mut self, is_passed: impl Fn(usize) -> bool, motion: impl FnOnce(&mut Debugger) -> T) -> T {
        let passed: Vec<_> = self.breakpoints.extract_if(.., |armed| is_passed(armed.breakpoint.number)).collect();
        let result = motion(self);
        self.breakpoints.extend(passed);
        self.breakpoints.order_by(|armed| armed.breakpoint.number);
        result
    }

    /// They stay in the session, and stop nothing.
    pub fn disarm_breakpoints(&mut self) {
        self.breakpoints.clear();
    }

    /// What full narration says of a state after a motion: the displays, notes and broken claims, and what is pending.
    pub fn situation(&mut self) -> Reply {
        self.tell_situation(String::new(), LISTED_PICKS);
        self.record();
        std::mem::take(&mut self.reply)
    }
}
