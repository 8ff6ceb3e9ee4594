//! Questions about the current state. None of them moves the run.
//!
//! The answers share values with it. Drop them before the next step, or its store copies what they hold.

use super::scope::Scoped;
use super::{Debugger, Event, LISTED_CHOICES, Refusal, StateSummary};
use crate::algorithm::{Place, VertexId};
use crate::interpretation::{Activation, Expression, Halt, Live, Machine, ProcessId, Sees};
use crate::run::{Broken, Choice, Effect, Interrupted, Need, Pending, START, SideEffects, Stage, Step, Stepper};
use crate::syntax::Code;
use crate::timeline::Direction;
use crate::value::{Type, Value};

#[derive(Clone, Debug, PartialEq)]
pub struct TypedValue {
    pub value: Value,
    pub ty: Type,
}

/// Why an expression has no value in a state.
#[derive(Clone, Debug, PartialEq)]
pub enum NoValue {
    /// It reads a field, and `ini` has not been applied.
    NoDataYet,
    /// It reads a field, and the state is final.
    NoDataLeft,
    /// It has locals, which the selected frame does not have here.
    OutOfScope,
    Halted(Halt),
}

/// A `display` expression in one state.
#[derive(Clone, Debug, PartialEq)]
pub struct Displayed {
    pub number: usize,
    /// It may come from a file, and hold any character.
    pub expression: String,
    pub value: Result<TypedValue, NoValue>,
}

/// An input or an output.
#[derive(Clone, Debug, PartialEq)]
pub struct Exchange {
    /// The step whose state holds it.
    pub step: Step,
    pub direction: Direction,
    pub value: Value,
}

/// What a drawing of the graph shows of the run.
#[derive(Clone, Debug, PartialEq)]
pub struct GraphMarks {
    /// `None` before the first input.
    pub current: Option<VertexId>,
    /// The source and the target of the edge that led here.
    pub taken: Option<(VertexId, VertexId)>,
    pub choices: Vec<VertexId>,
    /// Sorted.
    pub breakpoints: Vec<VertexId>,
    /// For each vertex.
    pub visits: Vec<u64>,
}

/// Whose locals an expression sees.
#[derive(Clone, Copy)]
struct Viewpoint<'a> {
    process: Option<ProcessId>,
    /// `None` for the innermost frame.
    outer: Option<&'a Activation>,
}

impl Viewpoint<'_> {
    /// The variables that the expression reads must be live there.
    fn value_of(self, expression: &Expression, stepper: &mut Stepper) -> Result<TypedValue, NoValue> {
        if !expression.reads.is_empty() || expression.asks_whereabouts && stepper.algorithm.schedule.is_some() {
            match stepper.stage() {
                Stage::Start | Stage::Initial { .. } => return Err(NoValue::NoDataYet),
                Stage::Final { .. } => return Err(NoValue::NoDataLeft),
                Stage::Internal | Stage::Interaction { .. } => {}
            }
        }
        let locals = self.outer.map_or(&[][..], |outer| &outer.locals);
        let evaluate = |machine: &mut Machine| machine.evaluate_with(expression, locals);
        let value = match self.process {
            Some(process) => stepper.machine.as_process(process, evaluate),
            None => evaluate(&mut stepper.machine),
        };
        Ok(TypedValue { value: value.map_err(NoValue::Halted)?, ty: expression.ty.clone() })
    }

    fn value_in_scope(self, scoped: &Scoped, stepper: &mut Stepper) -> Result<TypedValue, NoValue> {
        let algorithm = &stepper.algorithm;
        let control = stepper.control_of(self.process);
        let (vertex, live) = match self.outer {
            Some(outer) => (outer.vertex.index() as VertexId, outer.live),
            None if stepper.stage().has_data() => (control.current_vertex(), control.live(algorithm)),
            None => (algorithm.graph.root, Live::default()),
        };
        let reading = scoped.at(vertex).filter(|reading| reading.fits(live, &algorithm.interpretation.layout));
        self.value_of(&reading.ok_or(NoValue::OutOfScope)?.expression, stepper)
    }
}

impl Debugger {
    pub(super) fn compile(
        &self,
        text: &str,
        expected: Option<&Type>,
        within: Option<&Place>,
    ) -> Result<Scoped, Refusal> {
        Scoped::new(&self.stepper().algorithm, text, expected, within).map_err(Refusal::Expression)
    }

    /// In the selected frame.
    pub fn evaluate(&mut self, text: &str) -> Result<TypedValue, Refusal> {
        let stepper = self.stepper();
        let outer = self.here.outer_frame.as_ref().map(|frame| &frame.activation);
        let process = self.selected_process();
        let sees =
            Sees::Variables(outer.map_or(stepper.control_of(process).live(&stepper.algorithm), |outer| outer.live));
        let expression = stepper.algorithm.interpretation.expression(text, sees, None).map_err(|error| {
            match self.compile(text, None, None) {
                Ok(_) if error.code == Code::Name => Refusal::NoValue(NoValue::OutOfScope),
                Ok(_) | Err(_) => Refusal::Expression(error),
            }
        })?;
        self.value_here(&expression)
    }

    /// The variables that it reads must be live in the selected frame.
    pub(super) fn value_here(&mut self, expression: &Expression) -> Result<TypedValue, Refusal> {
        let outer = self.here.outer_frame.as_ref().map(|frame| &frame.activation);
        Viewpoint { process: self.selected_process(), outer }
            .value_of(expression, &mut self.session.timeline.cursor.stepper)
            .map_err(Refusal::NoValue)
    }

    /// Evaluates every `display` expression in the selected frame, oldest first.
    pub fn displayed(&mut self) -> Vec<Displayed> {
        let process = self.selected_process();
        let stepper = &mut self.session.timeline.cursor.stepper;
        let outer = self.here.outer_frame.as_ref().map(|frame| &frame.activation);
        let displayed = self.displays.iter().map(|display| Displayed {
            number: display.number,
            expression: display.text.clone(),
            value: Viewpoint { process, outer }.value_in_scope(&display.expression, stepper),
        });
        displayed.collect()
    }

    /// The output that waits here for an input, or else the one that this state has.
    pub fn output(&mut self) -> Option<Value> {
        if let Ok(Pending::Input(output)) = self.pending() { output } else { self.stepper().stage().output().cloned() }
    }

    /// The invariants that this state breaks, and why.
    pub fn explain_broken_invariants(&mut self) -> Vec<Broken> {
        let algorithm = self.algorithm();
        let broken = self.broken_invariants();
        let machine = &mut self.stepper_mut().machine;
        broken.into_iter().map(|invariant| Broken::explained(invariant, &algorithm, machine)).collect()
    }

    /// What the next step would do. `None` before the first input and after the end.
    pub fn preview(&mut self) -> Result<Option<Effect>, Interrupted> {
        self.stepper_mut().preview()
    }

    /// For each listed option of the pending choice, what the step after it would do.
    pub fn preview_choices(&mut self) -> Result<Vec<Option<Effect>>, Halt> {
        self.stepper_mut().preview_choices(LISTED_CHOICES)
    }

    /// What one option of the pending choice would do, where the options differ within the step.
    pub fn preview_pick(&mut self, choice: Choice) -> Result<Option<Effect>, Halt> {
        self.stepper_mut().preview_pick(choice)
    }

    /// What the next step would do besides its `Effect`. `choice` is needed where the options differ within the step.
    pub fn preview_side_effects(&mut self, choice: Option<Choice>) -> Result<SideEffects, Interrupted> {
        self.stepper_mut().preview_side_effects(choice)
    }

    /// The last `most` inputs and outputs so far, oldest first, with the output that waits here for an input.
    pub fn exchanges(&self, most: usize) -> Vec<Exchange> {
        let here = self.timeline().position();
        // A waiting output is held by the next state, together with the input that answers it.
        let last_output = if self.stepper().need() == Need::Input { here.step + 1 } else { here.step };
        let newest_first =
            self.timeline().exchanges(here.branch).rev().skip_while(|exchange| match exchange.direction {
                Direction::Input => exchange.step > here.step,
                Direction::Output => exchange.step > last_output,
            });
        let mut exchanges: Vec<Exchange> = newest_first
            .take(most)
            .map(|each| Exchange { step: each.step, direction: each.direction, value: each.value.clone() })
            .collect();
        exchanges.reverse();
        exchanges
    }

    pub(super) fn graph_marks(&self) -> GraphMarks {
        let stepper = self.stepper();
        GraphMarks {
            current: (stepper.step() > START).then(|| stepper.control().current_vertex()),
            taken: stepper.last_edge(),
            choices: stepper
                .choices()
                .first(LISTED_CHOICES.max(stepper.algorithm.graph.len()))
                .iter()
                .filter_map(Choice::drawn_as)
                .collect(),
            breakpoints: self.breakpoint_sites().iter().map(|site| site.vertex).collect(),
            visits: stepper.visits().to_vec(),
        }
    }

    pub(super) fn tell_state(&mut self) {
        let stepper = self.stepper();
        let mut data = stepper.bindings();
        // The locals are told with their processes.
        if let Some(data) = data.as_mut().filter(|_| stepper.algorithm.schedule.is_some()) {
            data.truncate(stepper.algorithm.interpretation.layout.declared);
        }
        self.tell(Event::State(StateSummary {
            position: self.timeline().position(),
            branches: self.timeline().tree().branches.len(),
            stage: stepper.stage().clone(),
            control: stepper.control().clone(),
            data,
        }));
        if self.selected_process().is_some() {
            self.tell_whereabouts();
        }
        self.tell_situation(String::new(), LISTED_CHOICES);
    }

    /// Where outputs are text, the console has them all. Otherwise what is printed is a trace, and comes after them.
    pub(super) fn tell_exchanges(&mut self) {
        let console = self.console_text(super::text::MOST_BYTES);
        if console.text.is_empty() || !self.algorithm().interpretation.outputs_text {
            let mut exchanges = self.exchanges(usize::MAX);
            exchanges
                .retain(|each| each.direction == Direction::Input || !self.algorithm().interpretation.outputs_text);
            self.tell(Event::Exchanges(exchanges));
        }
        if !console.text.is_empty() {
            self.tell(Event::Printed(console));
        }
    }

    pub(super) fn tell_definition(&mut self) {
        let stepper = self.stepper();
        let vertex =
            self.frame().map_or(stepper.control_of(self.selected_process()).current_vertex(), |frame| frame.vertex());
        if let Some(line) = stepper.algorithm.line(vertex) {
            return self.tell(Event::SourceAround(line));
        }
        let symbol = stepper.algorithm.symbol(stepper.control().current_vertex());
        self.tell(Event::Definition { symbol: symbol.name.clone(), span: symbol.definition });
    }
}
