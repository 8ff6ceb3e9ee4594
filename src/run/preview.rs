//! What the next step needs and would do. Each of these tries the step, and leaves the state as it is.

use std::ops::ControlFlow;

use super::{Choice, Control, Decision, Interrupted, Label, Need, Outcome, Scope, Stage, State, Stepper, options};
use crate::algorithm::Algorithm;
use crate::interpretation::{Binding, Halt, Live, Machine, ProcedureId, Returned};
use crate::syntax::Diagnostic;
use crate::value::{Change, Value};

/// What the next step needs once its symbol has been tried.
#[derive(Clone, Debug, PartialEq)]
pub enum Pending {
    Step,
    Choice,
    /// With the output that asks for it, unless it is the first input.
    Input(Option<Value>),
    Done,
    Deadlock,
    /// With the place named.
    Fault(Diagnostic),
}

/// What a step would do, whichever option is taken.
#[derive(Clone, Debug, PartialEq)]
pub enum Effect {
    /// The first data of the run.
    Builds(Vec<Binding>),
    Changes(Vec<Change>),
    Answers {
        answer: bool,
        next: Control,
    },
    Outputs(Value),
    Ends(Value),
    Faults(Diagnostic),
}

/// What a step does that is no change of the data.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SideEffects {
    pub called: Option<ProcedureId>,
    pub returned: Option<Returned>,
    /// Without an input that the step echoes.
    pub printed: String,
}

/// How far a machine has come with its calls and its text.
#[derive(Clone, Copy)]
pub struct Progress {
    depth: usize,
    text_end: u64,
}

impl Progress {
    pub fn of(machine: &Machine) -> Progress {
        Progress { depth: machine.calls().depth(), text_end: machine.printed().end() }
    }
}

impl SideEffects {
    /// Of the step that the machine has just made.
    pub fn since(before: Progress, machine: &Machine, algorithm: &Algorithm) -> SideEffects {
        let interpretation = &algorithm.interpretation;
        // Each process has a depth of its own.
        let is_turn = machine.turn().is_some();
        let entered = machine
            .calls()
            .top()
            .filter(|_| if is_turn { machine.has_called() } else { machine.calls().depth() > before.depth });
        let echo_end = if interpretation.outputs_text { machine.printed().since() } else { 0 };
        SideEffects {
            called: entered.map(|frame| interpretation.layout.calls[frame.call].callee),
            returned: machine.returned().filter(|_| is_turn || machine.calls().depth() < before.depth),
            printed: machine.printed().from(before.text_end.max(echo_end)),
        }
    }
}

/// What `look` makes of the first option. `None` if there is none.
fn first_option<T>(
    algorithm: &Algorithm,
    state: &State,
    machine: &mut Machine,
    mut look: impl FnMut(Label, Outcome, &Machine) -> T,
) -> Result<Option<T>, Interrupted> {
    let seen = options(algorithm, state, Scope::WITHOUT_INPUTS, machine, |label, outcome, machine| {
        ControlFlow::Break(look(label, outcome, machine))
    })?;
    if seen.is_some() {
        machine.undo();
    }
    Ok(seen)
}

fn effect_of(algorithm: &Algorithm, from: &State, label: Label, outcome: Outcome, machine: &Machine) -> Effect {
    let interpretation = &algorithm.interpretation;
    match (label, outcome) {
        (Label::Answer(answer), Outcome::Internal { control, .. }) => Effect::Answers { answer, next: control },
        (_, Outcome::Internal { control, .. }) if let Some(answer) = machine.turn().and_then(|turn| turn.answer) => {
            Effect::Answers { answer, next: control }
        }
        (_, Outcome::Internal { .. }) if !from.stage.has_data() && algorithm.schedule.is_some() => {
            Effect::Builds(interpretation.bindings(Live::default(), machine.data()))
        }
        (_, Outcome::Internal { control, .. }) if !from.stage.has_data() => {
            Effect::Builds(interpretation.bindings(control.live(algorithm), machine.data()))
        }
        (_, Outcome::Internal { control, .. }) => {
            Effect::Changes(interpretation.changes(machine, from.control.live(algorithm), control.live(algorithm)))
        }
        (_, Outcome::Waiting { output }) => Effect::Outputs(output.clone()),
        (_, Outcome::Final { output }) => Effect::Ends(output.clone()),
        (_, Outcome::Fault(fault)) => Effect::Faults(fault.clone()),
        (_, Outcome::Initial { .. } | Outcome::Interaction { .. }) => unreachable!("no input was offered"),
    }
}

/// `None` if the state has no option, or if its options differ within the step.
fn effect(algorithm: &Algorithm, state: &State, machine: &mut Machine) -> Result<Option<Effect>, Interrupted> {
    if algorithm.graph[state.control.vertex].may_pick() && state.need(algorithm, machine)? == Need::Choice {
        return Ok(None);
    }
    first_option(algorithm, state, machine, |label, outcome, machine| {
        effect_of(algorithm, state, label, outcome, machine)
    })
}

impl Stepper {
    /// A fault shows here before a choice or an input is asked for.
    pub fn pending(&mut self) -> Result<Pending, Interrupted> {
        let need = self.settle()?;
        match need {
            _ if self.state.stage == Stage::Start => return Ok(Pending::Input(None)),
            Need::Ended => return Ok(Pending::Done),
            Need::Deadlock => return Ok(Pending::Deadlock),
            // An option that faults is one among others.
            Need::Choice if self.choices().are_picks() => return Ok(Pending::Choice),
            Need::Nothing | Need::Choice | Need::Input => self.knows_changes = false,
        }
        let Stepper { algorithm, state, machine, .. } = self;
        let pending = first_option(algorithm, state, machine, |label, outcome, _| match (label, outcome) {
            (_, Outcome::Fault(fault)) => Pending::Fault(state.control.blame(algorithm, fault)),
            (_, Outcome::Waiting { output }) => Pending::Input(Some(output.clone())),
            (Label::Choice(_), _) if need == Need::Choice => Pending::Choice,
            (Label::Only | Label::Answer(_) | Label::Choice(_), _) => Pending::Step,
            (Label::Input(_), _) => unreachable!("no input was offered"),
        })?;
        Ok(pending.expect("a state that needs something has an option"))
    }

    /// The output that has been produced here: the last one, or the one that waits for an input. `None` also if it
    /// faults or is interrupted. What the last step changed stays known.
    pub fn standing_output(&mut self) -> Option<Value> {
        if let Stage::Final { output } = self.stage() {
            return Some(output.clone());
        } else if self.need() != Need::Input {
            return None;
        }
        let Stepper { algorithm, state, machine, .. } = self;
        match machine.on_top(|machine| effect(algorithm, state, machine)) {
            Ok(Some(Effect::Outputs(output))) => Some(output),
            _ => None,
        }
    }

    /// `None` before the first input, where there is no option, and where the options differ within the step.
    pub fn preview(&mut self) -> Result<Option<Effect>, Interrupted> {
        self.knows_changes = false;
        effect(&self.algorithm, &self.state, &mut self.machine)
    }

    /// For each of the first `most` options of the pending choice: what it does if it is a pick, and what the step
    /// after it would do if it is a successor. That is `None` where no one thing can be said.
    pub fn preview_choices(&mut self, most: usize) -> Result<Vec<Option<Effect>>, Halt> {
        self.knows_changes = false;
        if self.choices().are_picks() {
            return self.choices().first(most).into_iter().map(|choice| self.preview_pick(choice)).collect();
        }
        let Stepper { algorithm, state, machine, .. } = self;
        let mut effects = vec![];
        let stopped = options(algorithm, state, Scope::WITHOUT_INPUTS, machine, |label, outcome, machine| {
            let next = match (label, outcome) {
                (_, Outcome::Fault(fault)) => return ControlFlow::Break(Err(Halt::Fault(Box::new(fault.clone())))),
                (Label::Choice(_), Outcome::Internal { control, .. }) if effects.len() < most => {
                    State { stage: Stage::Internal, control }
                }
                _ => return ControlFlow::Break(Ok(())),
            };
            match machine.on_top(|machine| effect(algorithm, &next, machine)) {
                Ok(effect) => effects.push(effect),
                Err(Interrupted) => return ControlFlow::Break(Err(Halt::Interrupted)),
            }
            ControlFlow::Continue(())
        })?;
        if let Some(result) = stopped {
            machine.undo();
            result?;
        }
        Ok(effects)
    }

    /// Of the step with this choice, or else of its first option. There are none if it faults.
    pub fn preview_side_effects(&mut self, choice: Option<Choice>) -> Result<SideEffects, Interrupted> {
        self.knows_changes = false;
        let Stepper { algorithm, state, machine, .. } = self;
        let before = Progress::of(machine);
        let decision = choice.map(Decision::Choice);
        let scope = decision.as_ref().map_or(Scope::WITHOUT_INPUTS, Scope::Decided);
        let seen = options(algorithm, state, scope, machine, |_, outcome, machine| {
            let is_made = !matches!(outcome, Outcome::Fault(_));
            ControlFlow::Break(is_made.then(|| SideEffects::since(before, machine, algorithm)))
        })?;
        if seen.is_some() {
            machine.undo();
        }
        Ok(seen.flatten().unwrap_or_default())
    }

    /// What one option would do, where the options differ within the step.
    pub fn preview_pick(&mut self, choice: Choice) -> Result<Option<Effect>, Halt> {
        self.knows_changes = false;
        let Stepper { algorithm, state, machine, .. } = self;
        let decision = Decision::Choice(choice);
        let effect = options(algorithm, state, Scope::Decided(&decision), machine, |label, outcome, machine| {
            ControlFlow::Break(effect_of(algorithm, state, label, outcome, machine))
        })?;
        machine.undo();
        Ok(effect)
    }
}
