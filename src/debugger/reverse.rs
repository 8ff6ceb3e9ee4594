//! `rcontinue` and `why`: going back to an earlier hit.

use super::breakpoints::{Armed, BreakpointObserver, Trigger};
use super::{Breakpoint, BreakpointKind, DataChange, Debugger, Event, Hit, Narration, NoValue, Refusal, Sighting};
use crate::interpretation::Halt;
use crate::run::{Both, Observer, Step, Unobserved};
use crate::timeline::{AtDecision, Stopped, Timeline};

struct HitsAt {
    step: Step,
    hits: Vec<Hit>,
}

/// The states with a hit that a search has passed.
#[derive(Default)]
struct Passed {
    count: Step,
    latest: Option<HitsAt>,
}

/// Goes forwards to step `last`, or until it has passed `most` states with a hit. One where `goal` stops counts too.
fn pass_hits(
    timeline: &mut Timeline,
    breakpoints: &mut [Armed],
    goal: impl Observer,
    last: Step,
    most: Step,
) -> Result<Passed, Halt> {
    let mut observer = Both {
        first: BreakpointObserver::new(breakpoints, &mut timeline.cursor.stepper).ignoring_ends(),
        second: goal,
    };
    let mut hits = vec![];
    let mut count = 0;
    let mut latest = None;
    while count < most
        && timeline.step() < last
        && timeline.forward(last, AtDecision::Follow, &mut observer).or_halt()? == Stopped::Observed
    {
        count += 1;
        latest = Some(timeline.step());
        observer.first.keep_hits(&mut hits);
    }
    Ok(Passed { count, latest: latest.map(|step| HitsAt { step, hits: observer.first.in_full(hits) }) })
}

impl Debugger {
    pub(super) fn reverse_continue(&mut self, wanted: Step) -> Result<(), Refusal> {
        if !self.breakpoints.is_empty() {
            return self.reverse_until(wanted, Unobserved).map(drop);
        }
        self.back(self.timeline().step())?;
        if wanted > 1 {
            self.tell(Event::FewerHits { met: 0, wanted });
        }
        Ok(())
    }

    /// Goes back by `wanted` states that have a hit or where `goal` stops, or else to step 0. Returns the number of
    /// hits there.
    pub(super) fn reverse_until(&mut self, wanted: Step, goal: impl Observer + Clone) -> Result<usize, Refusal> {
        self.require_past()?;
        let mut breakpoints = std::mem::take(&mut self.breakpoints);
        let found = self.hit_before(&mut breakpoints, goal, self.timeline().step() - 1, wanted);
        self.breakpoints = breakpoints;
        let Passed { count: met, latest } = found?;
        if wanted > 1 && met < wanted {
            self.tell(Event::FewerHits { met, wanted });
        }
        let HitsAt { step, hits } = latest.unwrap_or(HitsAt { step: 0, hits: vec![] });
        let count = hits.len();
        self.seek_step(step);
        self.tell_hits(hits);
        Ok(count)
    }

    pub(super) fn why(&mut self, expression: String) -> Result<(), Refusal> {
        let call = self.call_to_watch(&expression);
        let trigger = self.watch_trigger(&expression, call.as_ref())?;
        let of_fields = if let Trigger::Change(watched) = &trigger { Some(watched) } else { None };
        let field = of_fields.and_then(|watched| watched.field);
        if of_fields.is_some_and(|watched| watched.reads.is_empty() && !watched.asks_whereabouts) {
            return Err(Refusal::WhyOfConstant { expression });
        } else if self.timeline().step() < 1 {
            return Err(Refusal::WhyBeforeData { expression });
        }
        // The user's breakpoints count from 1, and this one is never shown.
        let watchpoint = Breakpoint { number: 0, kind: BreakpointKind::Watch { expression: expression.clone(), call } };
        let armed = &mut [Armed::new(watchpoint, trigger)];
        let from = self.timeline().position();
        match self.hit_before(armed, Unobserved, self.timeline().step(), 1)?.latest {
            Some(HitsAt { step, mut hits }) => {
                self.seek_step(step);
                let by = self.stepper().last_step().cloned();
                self.tell(Event::LastChanged { expression: expression.clone(), by });
                if self.narration == Narration::Full && !self.was_interrupted {
                    self.tell_last_change(expression, hits.pop().expect("the watch was hit").seen, field);
                }
            }
            None => {
                self.seek_step(1);
                self.update_here();
                if matches!(self.evaluate(&expression), Err(Refusal::NoValue(NoValue::OutOfScope))) {
                    self.seek(from);
                    return Err(Refusal::WhyBeforeData { expression });
                }
                self.tell(Event::NeverChanged { expression });
            }
        }
        Ok(())
    }

    /// What the last step did to an expression. `field` is set if that is a declared field and nothing more.
    fn tell_last_change(&mut self, expression: String, seen: Sighting, field: Option<usize>) {
        if seen != Sighting::Unspecified {
            return self.tell(Event::Changed { expression, seen });
        }
        self.update_here();
        let changes = self.changes().iter().filter(|change| field.is_none_or(|field| change.part.field == field));
        let data = DataChange::Parts(changes.cloned().collect());
        if !data.is_empty() {
            self.tell(Event::Moved { data, test: None });
        }
    }

    /// Goes back by `wanted` hits from step `last`, which counts too. If there are fewer, it tells only how many.
    /// The timeline is left anywhere, but a refusal puts it back.
    fn hit_before(
        &mut self,
        breakpoints: &mut [Armed],
        goal: impl Observer + Clone,
        last: Step,
        wanted: Step,
    ) -> Result<Passed, Refusal> {
        let from = self.timeline().position();
        let mut count = 0;
        let searched = self.session.timeline.search_back(last, |timeline, last| {
            let start = timeline.position();
            let passed = pass_hits(timeline, breakpoints, goal.clone(), last, Step::MAX)?;
            let missing = wanted - count;
            count += passed.count.min(missing);
            if passed.count < missing {
                Ok(None)
            } else if missing == 1 {
                Ok(passed.latest)
            } else {
                // A second pass takes no memory, as keeping every hit of the first would.
                timeline.seek(start).or_halt()?;
                Ok(pass_hits(timeline, breakpoints, goal.clone(), last, passed.count - missing + 1)?.latest)
            }
        });
        // These steps have all been made before, so none of them faults.
        if searched.is_err() {
            self.interrupt().clear();
            self.seek(from);
        }
        searched.map(|latest| Passed { count, latest }).map_err(|_| Refusal::Halted(Halt::Interrupted))
    }
}
