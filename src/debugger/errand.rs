//! For a front end that must stay awake while a run goes on: motions in slices, and inputs that are given beforehand.

use std::sync::Arc;

use super::arrival::{LISTED_PICKS, Stride};
use super::calls::DepthObserver;
use super::guide::Guide;
use super::{Debugger, Event, Phase, Reply};
use crate::interpretation::{InputError, ProcessId};
use crate::run::{Need, Step};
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
    pub fn pursue(&mut self, errand: Errand, count: Step) -> (Reply, Pursuit) {
        let until = self.timeline().step() + count;
        let goal = DepthObserver::below(errand.limit, errand.process);
        let reply = self.reply_to(|this| this.narrated(Stride::of(count), |this| this.run_to_depth(goal, until)));
        let is_stop = |event: &Event| {
            matches!(event, Event::Hit(_) | Event::Diverges { .. } | Event::Spins { .. } | Event::Interrupted)
        };
        let has_stopped = self.timeline().step() < until
            || reply.events.iter().any(is_stop)
            || self.call_stack().depth() < errand.limit
            || matches!(self.phase(), Some(Phase::Loop { rounds: 1.., offset: 0 }))
            || !self.broken_invariants().is_empty();
        (reply, if has_stopped { Pursuit::Stopped } else { Pursuit::Unfinished })
    }

    /// What full narration says of a state after a motion: the displays, notes and broken claims, and what is pending.
    pub fn situation(&mut self) -> Reply {
        self.tell_situation(String::new(), LISTED_PICKS);
        std::mem::take(&mut self.reply)
    }
}
