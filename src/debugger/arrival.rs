//! What is known and told about the state that a motion arrives in: what changed, and what is pending.

use super::{DataChange, Debugger, Event, Frame, LISTED_CHOICES, Move, Narration, NoValue, QUICK_WORK, Refusal, Test};
use crate::interpretation::{Binding, ProcedureId, ProcessId, Returned};
use crate::run::{Interrupted, Invariants, Pending, Stage, Step, Stepper};
use crate::timeline::{Cursor, Direction, Position, Timeline};
use crate::value::{Change, Value};

/// Of the outputs that a motion passes, the last ones are told.
const OUTPUTS_TOLD: usize = 10;
/// A field of more characters than this is not told in full after a motion.
const LONG_FIELD: usize = 60;
/// Of the options within one step, this many are listed at a stop.
pub(super) const LISTED_PICKS: usize = 20;

/// How far a motion may go, which decides how its changes are found.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Stride {
    /// The journal has the changes of one step. Keeping the old data would make that step copy it.
    Single,
    /// The old data is kept, and compared with the new.
    Any,
    /// The motion tells what it is about: one change, or its steps.
    ToldByMotion,
}

impl Stride {
    pub fn of(most_steps: Step) -> Stride {
        if most_steps > 1 { Stride::Any } else { Stride::Single }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Told {
    AllData,
    /// The locals are those of another call, and are told with it.
    Fields,
}

/// What is known of one state. Trying its symbol takes time and overwrites the journal, so both answers are kept.
pub(super) struct Here {
    position: Position,
    /// Of the step that led here.
    changes: Vec<Change>,
    returned: Option<Returned>,
    last_move: Option<Move>,
    /// `None` until the symbol has been tried to its end.
    pending: Option<Pending>,
    /// The indexes of the invariants that it breaks. `None` until all have been checked to their end.
    broken: Option<Vec<usize>>,
    /// The selected frame, unless that is the innermost.
    pub outer_frame: Option<Frame>,
    /// The selected process, if it was selected by name.
    pub process: Option<ProcessId>,
}

impl Here {
    pub fn has_returned(&self) -> bool {
        self.returned.is_some()
    }

    /// If the journal is gone, the last step is made again. When that takes more than `work`, it shows no changes.
    pub fn of(timeline: &mut Timeline, work: u64) -> Here {
        let position = timeline.position();
        let last_step = |stepper: &Stepper| Some((stepper.changes()?, stepper.returned(), Move::last(stepper)));
        let known = last_step(timeline.stepper()).or_else(|| {
            let mut scout = Cursor::new(timeline.algorithm(), &timeline.stepper().machine.interrupt);
            scout.stepper.machine.allow(work);
            scout.seek(&mut timeline.history, position).or_halt().ok()?;
            last_step(&scout.stepper)
        });
        let (changes, returned, last_move) = known.unwrap_or_default();
        Here { position, changes, returned, last_move, pending: None, broken: None, outer_frame: None, process: None }
    }
}

/// It is boxed, so that its narration is compiled once.
type Motion<'a> = Box<dyn FnOnce(&mut Debugger) -> Result<(), Refusal> + 'a>;

impl Debugger {
    /// What the last step changed.
    pub fn changes(&self) -> &[Change] {
        &self.here.changes
    }

    /// What the run needs next. The current symbol is tried once for each position.
    pub fn pending(&mut self) -> Result<Pending, Interrupted> {
        if let Some(known) = &self.here.pending {
            return Ok(known.clone());
        }
        let pending = self.with_work_limit(self.work_for_looking(), |this| this.stepper_mut().pending())?;
        self.here.pending = Some(pending.clone());
        Ok(pending)
    }

    /// The indexes of the invariants that this state breaks. They are checked once for each state.
    pub fn broken_invariants(&mut self) -> Vec<usize> {
        if let Some(known) = &self.here.broken {
            return known.clone();
        }
        let algorithm = self.algorithm();
        let mut invariants = Invariants::new(&algorithm);
        self.with_work_limit(self.work_for_looking(), |this| {
            let stepper = this.stepper_mut();
            if stepper.stage().has_data() {
                let control = stepper.control().clone();
                invariants.check(&mut stepper.machine, &control);
            }
            if !stepper.machine.is_spent() && !stepper.machine.interrupt.is_raised() {
                this.here.broken = Some(invariants.broken.clone());
            }
        });
        invariants.broken
    }

    /// A user who has just interrupted a slow symbol must not wait for it again.
    pub(super) fn work_for_looking(&self) -> u64 {
        if self.was_interrupted { QUICK_WORK } else { u64::MAX }
    }

    /// Call it after moving, before anything is tried that would overwrite the journal.
    pub(super) fn update_here(&mut self) {
        let position = self.timeline().position();
        let known = self.here.position;
        if known == position {
            return;
        }
        let is_same_state =
            known.step == position.step && self.timeline().tree().passes_through(position.branch, known);
        if is_same_state {
            self.here.position = position;
            self.here.pending = None;
        } else {
            let work = self.work_for_looking();
            self.here = Here::of(&mut self.session.timeline, work);
        }
    }

    /// Makes a motion, and tells where it arrived as far as the narration asks for that.
    pub(super) fn narrated(
        &mut self,
        stride: Stride,
        motion: impl FnOnce(&mut Debugger) -> Result<(), Refusal>,
    ) -> Result<(), Refusal> {
        self.narrate(stride, Box::new(motion))
    }

    fn narrate(&mut self, stride: Stride, motion: Motion) -> Result<(), Refusal> {
        let phase = self.phase();
        let motion = |this: &mut Debugger| motion(this).map(|()| this.tell_if_left(phase));
        if self.narration == Narration::StopsOnly {
            return motion(self);
        }
        let from = self.timeline().position();
        let old_data = match stride {
            Stride::Single | Stride::ToldByMotion => None,
            Stride::Any => self.bindings(),
        };
        let old_call = self.current_call();
        let text_seen = self.text_seen();
        motion(self)?;
        self.update_here();
        for output in self.outputs_since(from) {
            self.tell(Event::OutputPassed(output));
        }
        let mut printed = self.text_since(&text_seen);
        let line_start = printed.text.rfind('\n').map_or(0, |end| end + 1);
        let is_prompt = line_start < printed.text.len() && self.prompt().is_some();
        let unfinished_line = if is_prompt { printed.text.split_off(line_start) } else { String::new() };
        if !printed.text.is_empty() {
            self.tell(Event::Printed(printed));
        }

        let is_one_step = self.timeline().step() == from.step + 1 && stride != Stride::ToldByMotion;
        let is_next = is_one_step && self.timeline().tree().passes_through(self.timeline().position().branch, from);
        if let Some(made) = self.here.last_move.clone().filter(|_| is_next) {
            self.tell(Event::ProcessMoved { made: Box::new(made), data: DataChange::Parts(self.changes().to_vec()) });
        } else {
            if let Some(returned) = self.here.returned.clone().filter(|_| self.timeline().step() > from.step) {
                self.tell(Event::Returned(returned));
            }
            let is_other_call = self.current_call() != old_call;
            if stride != Stride::ToldByMotion {
                self.tell_changes_since(from, old_data, if is_other_call { Told::Fields } else { Told::AllData });
            }
            if let Some(frame) = self.innermost_frame().filter(|_| is_other_call && self.has_protagonist()) {
                self.tell(Event::InCall { frame, depth: self.call_stack().depth(), process: self.selected_process() });
            }
        }
        self.tell_situation(unfinished_line, LISTED_PICKS);
        Ok(())
    }

    /// Before any process has moved or been selected, there is no reason to tell of one rather than another.
    fn has_protagonist(&self) -> bool {
        self.selected_process().is_none() || self.here.process.is_some() || self.timeline().step() > 1
    }

    /// The locals of two states can be compared if this is the same.
    fn current_call(&self) -> (Option<ProcessId>, usize, Option<ProcedureId>) {
        let process = self.selected_process();
        let vertex = self.stepper().control_of(process).current_vertex();
        (process, self.call_stack().depth(), self.stepper().algorithm.graph[vertex].procedure)
    }

    /// The declared fields, and then the locals of the innermost call of the run or the selected process.
    fn bindings(&self) -> Option<Vec<Binding>> {
        let Stepper { algorithm, machine, .. } = self.stepper();
        let mut bindings = self.stepper().bindings()?;
        if let Some(process) = self.selected_process() {
            bindings.truncate(algorithm.interpretation.layout.declared);
            bindings.extend(algorithm.interpretation.locals_of(machine, process));
        }
        Some(bindings)
    }

    /// The last few, oldest first. There are none unless `from` is on the way here.
    fn outputs_since(&self, from: Position) -> Vec<Value> {
        let here = self.timeline().position();
        if self.algorithm().interpretation.outputs_text || !self.timeline().tree().passes_through(here.branch, from) {
            return vec![];
        }
        // The output that stood where the motion began was told then, and the last output is told as the end.
        let first = from.step + 2;
        let last = if self.stepper().stage().has_data() { here.step } else { here.step - 1 };
        let mut outputs: Vec<Value> = (self.timeline().exchanges(here.branch).rev())
            .skip_while(|exchange| exchange.step > last)
            .take_while(|exchange| exchange.step >= first)
            .filter(|exchange| exchange.direction == Direction::Output)
            .take(OUTPUTS_TOLD)
            .map(|exchange| exchange.value.clone())
            .collect();
        outputs.reverse();
        outputs
    }

    fn tell_changes_since(&mut self, from: Position, old_data: Option<Vec<Binding>>, told: Told) {
        let stepper = self.stepper();
        let is_one_step = stepper.step() == from.step + 1;
        let had_data = from.step > 0;
        let mut data = match (old_data, self.bindings()) {
            (_, None) => DataChange::Parts(vec![]),
            (Some(old), Some(new)) => DataChange::Parts(stepper.algorithm.interpretation.differences(&old, &new)),
            (None, Some(_)) if is_one_step && had_data => DataChange::Parts(self.changes().to_vec()),
            (None, Some(new)) => DataChange::Whole(new),
        };
        let is_told = |field| told == Told::AllData || field < stepper.algorithm.interpretation.layout.declared;
        match &mut data {
            DataChange::Whole(bindings) => bindings.retain(|binding| is_told(binding.field)),
            DataChange::Parts(changes) => changes.retain(|change| is_told(change.part.field)),
        }
        let test = stepper.last_step().filter(|_| is_one_step).and_then(Test::of);
        // The whole data is cut short, which can hide what the last step did to a long field.
        let needs_last_changes = matches!(data, DataChange::Whole(_)) && stepper.step() > from.step.max(1);
        let hidden = if needs_last_changes { self.changes_of_long_fields() } else { vec![] };
        if !data.is_empty() || test.is_some() {
            self.tell(Event::Moved { data, test });
        }
        if !hidden.is_empty() {
            self.tell(Event::Moved { data: DataChange::Parts(hidden), test: None });
        }
    }

    fn changes_of_long_fields(&self) -> Vec<Change> {
        let stepper = self.stepper();
        let is_long = |field: usize| {
            !stepper.machine.data()[field].fits(&stepper.algorithm.interpretation.fields[field].ty, LONG_FIELD)
        };
        self.changes().iter().filter(|change| is_long(change.part.field)).cloned().collect()
    }

    /// The displays, the marks and notes, the broken invariants, and what is pending. `unfinished_line` is printed text
    /// that a prompt goes on from.
    pub(super) fn tell_situation(&mut self, unfinished_line: String, most_picks: usize) {
        self.with_work_limit(self.work_for_looking(), |this| {
            this.tell_displays();
            this.tell_pinned();
            for annotation in this.annotations() {
                if annotation.step == this.timeline().step() && !this.is_verdict(&annotation) {
                    this.tell(Event::Annotated(annotation));
                }
            }
            let has_just_left = this.reply.events.iter().any(|event| matches!(event, Event::LassoLeft { .. }));
            if let Some(course) = this.course().filter(|_| !has_just_left) {
                this.tell(Event::OnLasso { step: this.timeline().step(), course });
            }
            let broken = this.explain_broken_invariants();
            if !broken.is_empty() {
                this.tell(Event::InvariantsBroken(broken));
            }
            let vertex = this.stepper().control_of(this.selected_process()).current_vertex();
            // A fault shows its line itself.
            if this.frame_count() > 0 && this.has_protagonist() && !matches!(this.pending(), Ok(Pending::Fault(_))) {
                this.tell(Event::Statement(vertex));
            }
            this.tell_pending(unfinished_line, most_picks);
        })
    }

    /// As in gdb, one is shown only where its locals are in scope.
    pub(super) fn tell_displays(&mut self) {
        for displayed in self.displayed() {
            if displayed.value != Err(NoValue::OutOfScope) {
                self.tell(Event::Displayed(displayed));
            }
        }
    }

    /// Tells of the options of the pending choice after the first `listed`, if there are any.
    pub(super) fn tell_unlisted_choices(&mut self, listed: usize) {
        let choices = self.stepper().choices();
        if choices.first(listed + 1).len() > listed {
            self.tell(Event::MoreChoices { listed, count: choices.count() });
        }
    }

    fn tell_pending(&mut self, unfinished_line: String, most_picks: usize) {
        let recorded = self.next_decision();
        let is_scheduled = self.selected_process().is_some();
        match self.pending() {
            Ok(Pending::Step | Pending::Choice | Pending::Deadlock) if is_scheduled => self.tell_schedule(most_picks),
            Ok(Pending::Fault(fault)) => self.tell(Event::FaultAhead(fault)),
            Ok(Pending::Input(output)) => {
                let prompt = self.prompt();
                let output = output.filter(|_| prompt.is_none());
                let prompt = unfinished_line + &prompt.unwrap_or_default();
                self.tell(Event::InputNeeded { output, prompt, ty: self.stepper().wanted_type().clone(), recorded })
            }
            Ok(Pending::Choice) => {
                let all = self.stepper().choices();
                let most = if all.are_picks() { most_picks } else { LISTED_CHOICES };
                let choices = all.first(most);
                // The choices are worth listing even if their previews are cut short.
                let previews = self.stepper_mut().preview_choices(most).unwrap_or_default();
                self.tell(Event::ChoiceNeeded { choices, previews, recorded });
                self.tell_unlisted_choices(most);
            }
            Ok(Pending::Done) => {
                let Stage::Final { output } = self.stepper().stage() else { panic!("a run is done in a final state") };
                self.tell(Event::Ended { output: output.clone() });
            }
            Ok(Pending::Deadlock) => self.tell(Event::Deadlock(self.stepper().waits())),
            Ok(Pending::Step) | Err(Interrupted) => {}
        }
    }
}
