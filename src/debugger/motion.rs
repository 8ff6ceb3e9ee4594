//! The commands that go forwards, and those that go straight to a position.

use super::breakpoints::BreakpointObserver;
use super::guide::{Guide, decide};

use super::{AfterAnswer, Debugger, Event, Hit, Notice, Obstacle, Refusal};
use crate::interpretation::Halt;
use crate::run::{Both, Checks, Decision, Need, Observer, Pending, Repetition, START, Step, Unobserved};
use crate::syntax::nearest;
use crate::timeline::{AtDecision, Position, Stopped};

const INTERRUPTED: Stopped = Stopped::Halted(Halt::Interrupted);

/// `next` looks at least this often whether it has come to a cycle of tests.
const LONGEST_STRETCH: Step = 1 << 22;

impl Debugger {
    pub(super) fn step(&mut self, count: Step) -> Result<(), Refusal> {
        let from = self.timeline().step();
        let stopped = self.guide().forward(&mut self.session.timeline, from + count, &mut Unobserved);
        self.require_progress(from, stopped)
    }

    pub(super) fn step_at_random(&mut self, count: Step) -> Result<(), Refusal> {
        let from = self.timeline().position();
        let decisions_before = self.timeline().branch().decisions();
        // Each branch draws its own choices, or going back and asking again would give the same ones.
        let seed = self.seed.wrapping_add((from.branch as u64) << 40);
        let stopped = self.session.timeline.forward(from.step + count, AtDecision::Random(seed), &mut Unobserved);
        if self.timeline().branch().decisions() > decisions_before && !self.user_knows_seed {
            self.user_knows_seed = true;
            self.notify(Notice::SeedDrawn(self.seed));
        }
        if let Stopped::Halted(Halt::Fault(fault)) = &stopped
            && self.timeline().step() > from.step
            && self.stepper().choices().are_picks()
        {
            self.tell(Event::DrawnOptionFaults(self.stepper().control().blame(&self.algorithm(), fault)));
        }
        self.require_progress(from.step, stopped)
    }

    pub(super) fn next(&mut self, count: Step) -> Result<(), Refusal> {
        let from = self.timeline().step();
        let goal = self.stepper().computational_steps() + count;
        let guide = self.guide();
        let mut stopped = Stopped::Reached;
        // Set while there have been only tests, which in a program can go on for ever.
        let mut repetition: Option<Repetition> = None;

        while stopped == Stopped::Reached && self.stepper().computational_steps() < goal {
            let made = self.stepper().computational_steps();
            // No computational step is shorter than one algorithmic step, so this never goes too far.
            let until = self.timeline().step() + (goal - made).min(LONGEST_STRETCH);
            stopped = match &mut repetition {
                Some(repetition) => guide.forward(&mut self.session.timeline, until, repetition),
                None => guide.forward(&mut self.session.timeline, until, &mut Unobserved),
            };
            if self.stepper().computational_steps() == made {
                repetition.get_or_insert_default();
            } else if repetition.take().is_some() && stopped == Stopped::Observed {
                stopped = Stopped::Reached;
            }
        }
        if let Some(period) = repetition.and_then(|repetition| repetition.period) {
            self.tell(Event::Diverges { period });
        }
        self.require_progress(from, stopped)
    }

    pub(super) fn continue_until(&mut self, until: Step) -> Result<(), Refusal> {
        self.run_observed(&self.guide(), None, until, 1, Unobserved)
    }

    pub(super) fn continue_to_hit(&mut self, number: Step) -> Result<(), Refusal> {
        self.run_observed(&self.guide(), None, Step::MAX, number, Unobserved)
    }

    /// Makes `decision` if there is one, and goes on to step `until`, to the hit numbered `wanted`, to a broken
    /// invariant, to a repeated state, to where `goal` stops or to the end of as many rounds of a loop as hits are wanted.
    pub(super) fn run_observed(
        &mut self,
        guide: &Guide,
        decision: Option<Decision>,
        until: Step,
        wanted: Step,
        goal: impl Observer,
    ) -> Result<(), Refusal> {
        let until = until.min(self.furthest(guide, wanted));
        let algorithm = self.algorithm();
        let timeline = &mut self.session.timeline;
        let from = timeline.step();
        let mut observer = Both {
            first: BreakpointObserver::new(&mut self.breakpoints, &mut timeline.cursor.stepper),
            second: Both { first: Checks::new(&algorithm), second: goal },
        };
        let mut stopped = match decision.map(|decision| decide(timeline, decision, &mut observer)) {
            Some(Stopped::Reached) | None => guide.forward(timeline, until, &mut observer),
            Some(stopped) => stopped,
        };

        let mut passed = 0;
        while passed + 1 < wanted
            && stopped == Stopped::Observed
            && observer.second.first.invariants.broken.is_empty()
            && observer.first.forget_hits()
        {
            passed += 1;
            // A loop with a hit in it has a next hit, even if it never ends.
            observer.second.first.repetition = Repetition::default();
            stopped = guide.forward(timeline, until, &mut observer);
        }

        let Both { first: breakpoints, second: Both { first: checks, .. } } = observer;
        let hits = breakpoints.into_hits();
        let met = passed + Step::from(!hits.is_empty());
        self.tell_hits(hits);
        if wanted > 1 && met < wanted {
            self.tell(Event::FewerHits { met, wanted });
        }
        match (guide, checks.repetition.period) {
            (&Guide::Process(process), Some(period)) => self.tell(Event::Spins { process, period }),
            (_, Some(period)) => self.tell(Event::Diverges { period }),
            (&Guide::Process(process), None) if stopped == Stopped::Open && self.timeline().step() == from => {
                let name = algorithm.process_name(process);
                return Err(self.objection_to_process(name).expect("the state has the process"));
            }
            (_, None) => {}
        }
        self.require_progress(from, stopped)
    }

    /// The run stands where they were met. It selects the process of the first.
    pub(super) fn tell_hits(&mut self, hits: Vec<Hit>) {
        // Only at step 1 can that be another than the one that moved last.
        if let Some(process) = hits.first().and_then(|hit| hit.process).filter(|_| self.timeline().step() == 1) {
            self.keep_selected(Some(process));
        }
        self.reply.events.extend(hits.into_iter().map(Event::Hit));
    }

    pub(super) fn choose(&mut self, answer: &str) -> Result<(), Refusal> {
        let decision = self.read_choice(answer)?;
        self.answer(decision)
    }

    pub(super) fn input(&mut self, text: &str) -> Result<(), Refusal> {
        self.answer(self.read_input(text)?)
    }

    pub(super) fn read_choice(&mut self, answer: &str) -> Result<Decision, Refusal> {
        let choice = if self.stepper().need() == Need::Choice {
            self.stepper().choices().read(answer).map_err(Refusal::UnknownChoice)
        } else {
            Err(Refusal::NoChoicePending(self.standing_obstacle()))
        };
        let choice = choice.map_err(|refusal| self.objection_to_process(answer).unwrap_or(refusal))?;
        Ok(Decision::Choice(choice))
    }

    pub(super) fn read_input(&self, text: &str) -> Result<Decision, Refusal> {
        if self.stepper().need() != Need::Input {
            return Err(Refusal::NoInputPending(self.standing_obstacle()));
        }
        self.stepper().read_input(text).map(Decision::Input).map_err(Refusal::UnfitInput)
    }

    fn answer(&mut self, decision: Decision) -> Result<(), Refusal> {
        let from = self.timeline().step();
        self.minding_branches(|this| match this.after_answer {
            AfterAnswer::Continue => {
                this.run_observed(&this.guide_of_inputs(), Some(decision), Step::MAX, 1, Unobserved)
            }
            AfterAnswer::Step => {
                let answered = this.session.timeline.answer(decision);
                answered.or_else(|halt| this.require_progress(from, Stopped::Halted(halt)))
            }
        })
    }

    /// Makes a motion that gives answers of its own, and tells if those have led to another branch.
    pub(super) fn minding_branches(
        &mut self,
        motion: impl FnOnce(&mut Debugger) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        let from = self.timeline().position();
        let branches_before = self.timeline().tree().branches.len();
        motion(self)?;
        let branch = self.timeline().position().branch;
        if branch >= branches_before {
            self.tell(Event::BranchStarted { branch, left: from.branch });
        } else if branch != from.branch {
            self.tell(Event::BranchRejoined { branch, left: from.branch });
        }
        Ok(())
    }

    pub(super) fn back(&mut self, count: Step) -> Result<(), Refusal> {
        self.require_past()?;
        self.seek_step((self.timeline().step() - count).max(0));
        Ok(())
    }

    pub(super) fn restart(&mut self) -> Result<(), Refusal> {
        self.seek_step(if self.has_only_one_input() { 0 } else { START });
        Ok(())
    }

    /// The step may be one that has not been visited yet.
    pub(super) fn goto(&mut self, step: Step) -> Result<(), Refusal> {
        let from = self.timeline().position();
        let end_before = self.timeline().branch().end.clone();
        if matches!(self.guide(), Guide::Loop(_)) && step > end_before.step {
            self.seek_step(end_before.step);
            return if self.was_interrupted { Ok(()) } else { self.step(step - end_before.step) };
        }
        let stopped = self.session.timeline.seek(Position { step, ..from });
        if stopped == Stopped::Reached || stopped == INTERRUPTED {
            self.tell_if_interrupted(&stopped);
            return Ok(());
        }
        let reached = self.timeline().step();
        let obstacle = self.obstacle(stopped);
        // A refusal changes nothing, not even how far the branch is known.
        self.session.timeline.history.tree.branches[from.branch].end = end_before;
        self.seek(from);
        Err(if reached == START {
            Refusal::CannotGoOn(obstacle)
        } else {
            Refusal::NoSuchStep { step, reached, obstacle }
        })
    }

    pub(super) fn goto_mark(&mut self, name: &str) -> Result<(), Refusal> {
        let Some((_, position)) = self.marks().rfind(|&(mark, _)| mark == name) else {
            let nearest = nearest(name, self.marks().map(|(mark, _)| mark)).map(String::from);
            return Err(Refusal::NoSuchMark { name: name.into(), nearest });
        };
        if self.timeline().tree().passes_through(self.timeline().position().branch, position) {
            self.seek_step(position.step);
        } else {
            self.seek(position);
        }
        Ok(())
    }

    /// `number` counts from 1.
    pub(super) fn switch(&mut self, number: usize) -> Result<(), Refusal> {
        let last = self.timeline().tree().branches.len();
        if !(1..=last).contains(&number) {
            return Err(Refusal::NoSuchBranch { number, last });
        }
        self.seek(self.timeline().end_of(number - 1));
        Ok(())
    }

    /// Goes to a visited position, or as far as it gets before an interrupt.
    pub(super) fn seek(&mut self, target: Position) {
        let stopped = self.session.timeline.seek(target);
        self.tell_if_interrupted(&stopped);
    }

    pub(super) fn seek_step(&mut self, step: Step) {
        self.seek(Position { step, ..self.timeline().position() })
    }

    pub(super) fn tell_if_interrupted(&mut self, stopped: &Stopped) {
        if *stopped == INTERRUPTED {
            // What remains to be done, such as showing the state, must not be cut short as well.
            self.interrupt().clear();
            self.was_interrupted = true;
            self.tell(Event::Interrupted);
        }
    }

    /// Ends a motion from step `from`. One that made no step is refused, unless it was interrupted.
    fn require_progress(&mut self, from: Step, stopped: Stopped) -> Result<(), Refusal> {
        self.tell_if_interrupted(&stopped);
        if stopped == INTERRUPTED || self.timeline().step() != from {
            return Ok(());
        }
        // No answer would help at a decision whose step faults.
        if let Ok(Pending::Fault(fault)) = self.pending() {
            return Err(Refusal::CannotGoOn(Obstacle::Fault(fault)));
        }
        Err(Refusal::CannotGoOn(self.obstacle(stopped)))
    }

    /// Refuses to go back from where no step has been made.
    pub(super) fn require_past(&self) -> Result<(), Refusal> {
        match self.timeline().step() {
            START => Err(Refusal::NotBegun),
            0 => Err(Refusal::AtInitialState { can_restart: !self.has_only_one_input() }),
            _ => Ok(()),
        }
    }

    /// Why a motion that stopped here could not go on.
    fn obstacle(&self, stopped: Stopped) -> Obstacle {
        let stepper = self.stepper();
        match stopped.or_halt() {
            Err(Halt::Fault(fault)) => Obstacle::Fault(stepper.control().blame(&stepper.algorithm, &fault)),
            Err(Halt::Interrupted) => Obstacle::Interrupted,
            Ok(_) => self.standing_obstacle().expect("a run that needs nothing makes a step or halts"),
        }
    }

    /// The decision or the end that the run stands at.
    fn standing_obstacle(&self) -> Option<Obstacle> {
        match self.stepper().need() {
            Need::Nothing => None,
            Need::Choice => Some(Obstacle::OpenChoice(self.stepper().choices().names())),
            Need::Input => Some(Obstacle::OpenInput(self.stepper().wanted_type().clone())),
            Need::Ended => Some(Obstacle::Ended),
            Need::Deadlock => Some(Obstacle::Deadlock),
        }
    }
}
