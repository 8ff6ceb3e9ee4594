//! All that the screen shows, as plain data of bounded size. The worker fills it, and the panes read it.

use std::ops::Range;
use std::sync::Arc;

use super::drawings::Drawings;
use super::keys::Direction;
use super::outline::Outline;
use super::roster::{Roster, RosterWindow};

use crate::algorithm::{Algorithm, VertexId};
use crate::debugger::{AfterAnswer, Annotation, AnnotationKind, BreakpointSite, Course, Lookahead, Vocabulary};
use crate::interpretation::ProcessId;
use crate::picture::{Page, Room};
use crate::run::{Need, Step, StepKind};
use crate::session::Recording;
use crate::syntax::Diagnostic;
use crate::timeline::Position;
use crate::value::Type;
use crate::words::{BranchText, CallText, Plight, RowText, Synopsis};

/// Up to this many steps, a plot looks at every one.
pub const WHOLE_PLOT: Step = 5_000;
/// How far the run pane looks back over predicates for a computational step.
pub const LONGEST_TEST_CHAIN: Step = 4_000;

/// Up to this many options, a view has them all.
pub const SHORT_LIST: usize = 12;

/// What the screen has room for, and is set to show.
#[derive(Clone, Debug, PartialEq)]
pub struct Window {
    pub run: RunWindow,
    /// Inside the state pane.
    pub state: Room,
    pub plot: Option<PlotWindow>,
    /// `None` while look-ahead is off.
    pub look_ahead: Option<Lookahead>,
    /// The positions of those in sight, where there are more than `SHORT_LIST`.
    pub options: Range<usize>,
    /// What has been typed so far as the answer to a choice.
    pub typed_answer: String,
    pub stack: StackWindow,
    pub processes: RosterWindow,
}

impl Default for Window {
    fn default() -> Window {
        Window {
            run: RunWindow::default(),
            state: Room { width: 40, height: 8 },
            plot: None,
            look_ahead: Some(Lookahead::Outcomes),
            options: 0..SHORT_LIST,
            typed_answer: String::new(),
            stack: StackWindow::default(),
            processes: 0..0,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct StackWindow {
    pub form: CallsForm,
    /// The frame or the row of the tree that comes first, when the pane has been scrolled.
    pub first: Option<usize>,
    pub rows: usize,
}

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum CallsForm {
    #[default]
    Stack,
    Tree,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct RunWindow {
    /// Of the last row, when the pane has been scrolled away from the current step.
    pub last_step: Option<Step>,
    pub rows: usize,
    /// Which steps are counted, listed and made by the step key.
    pub step_kind: StepKind,
}

impl Default for RunWindow {
    fn default() -> RunWindow {
        RunWindow { last_step: None, rows: 8, step_kind: StepKind::Algorithmic }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct PlotWindow {
    pub field: usize,
    pub samples: usize,
}

pub struct View {
    /// The same `Arc` until the source is reloaded.
    pub drawings: Arc<Drawings>,
    pub outline: Outline,
    pub position: Position,
    pub computational_step: Step,
    /// The last step of this branch.
    pub end: Step,
    /// The kind of this state, for showing only.
    pub stage_name: &'static str,
    pub has_data: bool,
    pub need: Need,
    /// The vertex whose symbol the next step applies, and the one whose symbol the last step applied.
    pub vertex: VertexId,
    pub previous: Option<VertexId>,
    /// By vertex.
    pub visits: Vec<u64>,
    /// Sorted by vertex.
    pub breakpoints: Vec<BreakpointSite>,
    pub stack: Stack,
    pub roster: Roster,
    pub counterexample: Option<Counterexample>,
    /// What the state pane shows.
    pub page: Page,
    pub broken_invariants: usize,
    pub next: Next,
    /// The latest ones, oldest first.
    pub exchanges: Vec<Exchange>,
    /// The last lines that have been printed. The very last has no line end yet, and may be empty.
    pub console: Vec<String>,
    /// Of this branch, with control characters escaped.
    pub annotations: Vec<Annotation>,
    pub rows: Vec<RowText>,
    pub branches: Vec<BranchText>,
    pub plot: Option<Plot>,
    pub recording: Recording,
    pub after_answer: AfterAnswer,
    pub vocabulary: Vocabulary,
    /// Nothing was left out for want of time.
    pub is_whole: bool,
}

/// The session is one, under the current source.
pub struct Counterexample {
    pub synopsis: Arc<Synopsis>,
    /// Along this branch.
    pub course: Course,
}

/// The calls that have not returned, and `main`. Frames count from 0, which is the innermost.
#[derive(Default)]
pub struct Stack {
    /// It is 0 for a graph, and in a state without data.
    pub frame_count: usize,
    /// Whose locals the state pane shows.
    pub selected: usize,
    /// Where the selected frame waits, unless it is the innermost.
    pub selected_call: Option<VertexId>,
    /// Those that the window has room for.
    pub frames: Vec<Frame>,
    /// Where callers wait: the nearest ones, and those in `frames`. Sorted.
    pub calling_lines: Vec<usize>,
    /// `None` unless it is asked for, and there was time.
    pub tree: Option<TreeOfCalls>,
}

pub struct TreeOfCalls {
    pub calls_made: u64,
    pub row_count: usize,
    /// The position of the first of `rows`, from 0.
    pub first: usize,
    pub rows: Vec<CallText>,
}

/// A parameter with its present value.
#[derive(Clone)]
pub struct Argument {
    pub name: String,
    pub value: String,
}

pub struct Frame {
    pub number: usize,
    pub procedure: String,
    /// `None` for `main`.
    pub arguments: Option<Vec<Argument>>,
    /// Those that are no parameters.
    pub locals: String,
    pub line: usize,
}

/// With the printed value.
#[derive(Debug, PartialEq)]
pub enum Exchange {
    Input(String),
    Output(String),
}

/// What the run needs next.
#[derive(Default)]
pub struct Next {
    /// Unless it is text, which the console has.
    pub output: Option<String>,
    /// What a pending input must be.
    pub input_type: Option<Type>,
    pub fault: Option<Diagnostic>,
    /// In a deadlock, a sentence on each statement that blocks.
    pub waits: Vec<String>,
    /// `None` where no symbol is to be applied, or there was no time to try it.
    pub preview: Option<Preview>,
    pub options: Options,
    /// On `Window::typed_answer`. `None` if that is empty, or there was no time.
    pub verdict: Option<Verdict>,
    pub recorded: Option<Recorded>,
}

/// The choices, or the values of a small input type.
#[derive(Default)]
pub struct Options {
    /// All of a short list, and else those that the window asks for.
    pub offers: Vec<Offer>,
    /// The position of the first offer, from 0.
    pub first: usize,
    /// How far one can scroll. While they are not counted, it is one more than have been found.
    pub length: usize,
    /// In words, as in `1,000 options`.
    pub count: String,
    /// Whether they differ within the step. If not, they are vertices or inputs.
    pub are_picks: bool,
    /// Whether a number is taken for a position.
    pub are_numbered: bool,
}

impl Options {
    pub fn get(&self, position: usize) -> Option<&Offer> {
        self.offers.get(position.checked_sub(self.first)?)
    }

    pub fn is_empty(&self) -> bool {
        self.length == 0
    }

    /// Whether a digit can only be the start of an answer.
    pub fn are_typed(&self) -> bool {
        self.are_picks && (!self.are_numbered || self.length > 9)
    }
}

/// What would become of a text if it were given now.
#[derive(Clone)]
pub enum Verdict {
    /// With the value or the option as it is read.
    Taken(String),
    /// With the reason.
    Refused(String),
}

/// What the next step would do.
pub struct Preview {
    pub text: String,
    /// For a predicate.
    pub leads_to: Option<VertexId>,
    /// Known only before a choice, where the step is then not worth a line, and of a process.
    pub changes_nothing: bool,
}

/// One answer to the pending decision.
pub struct Offer {
    /// The name of an option, or a value as it can be typed.
    pub name: String,
    /// What the option would do. Empty for a value.
    pub preview: String,
    /// The one that would move.
    pub process: Option<ProcessId>,
}

/// What an option can lead to.
pub struct Foresight {
    pub text: String,
    pub deadlock: Option<Certainty>,
}

#[derive(Clone, Copy)]
pub enum Certainty {
    May,
    Must,
}

/// The answer that this branch gave to the pending decision, or else that the loop of a counterexample gives.
pub struct Recorded {
    pub text: String,
    /// Its place among the options, if it is one.
    pub option: Option<usize>,
}

#[derive(Clone)]
pub struct Plot {
    pub field: usize,
    pub end: Position,
    pub samples: Vec<Sample>,
}

#[derive(Clone)]
pub struct Sample {
    pub step: Step,
    /// `None` in a state without data.
    pub value: Option<f64>,
}

impl Plot {
    pub fn is_sampled(&self) -> bool {
        self.end.step > WHOLE_PLOT
    }
}

impl Next {
    pub fn recorded_option(&self) -> Option<usize> {
        self.recorded.as_ref()?.option
    }
}

impl View {
    pub fn algorithm(&self) -> &Algorithm {
        &self.drawings.algorithm
    }

    /// Whether the next step takes an input, be one recorded or not.
    pub fn is_input_pending(&self) -> bool {
        self.need == Need::Input && self.next.fault.is_none()
    }

    /// Whether the pending decision can be answered in the input field.
    pub fn takes_typing(&self) -> bool {
        self.is_input_pending() || self.next.options.are_picks
    }

    /// Whether the pending input is a line that a `read` takes as it is.
    pub fn reads_text(&self) -> bool {
        self.algorithm().interpretation.reads_lines && self.next.input_type == Some(Type::Str)
    }

    /// That of a vertex of a program, or of its first mention in a graph.
    pub fn line_of(&self, vertex: VertexId) -> usize {
        self.algorithm().source.line_of(self.algorithm().graph[vertex].span.start)
    }

    /// Whether the run cannot go on until the user chooses or gives an input.
    pub fn is_decision_open(&self) -> bool {
        matches!(self.need, Need::Choice | Need::Input) && self.next.recorded.is_none() && self.next.fault.is_none()
    }

    pub fn can_step(&self) -> bool {
        !matches!(self.need, Need::Ended | Need::Deadlock) && self.next.fault.is_none() && !self.is_decision_open()
    }

    /// The index of the pending choice that leads to a vertex.
    pub fn option_leading_to(&self, vertex: VertexId) -> Option<usize> {
        if self.need != Need::Choice || self.next.options.are_picks {
            return None;
        }
        self.algorithm().graph[self.vertex].successors.iter().position(|&option| option == vertex)
    }

    /// Of a process that never moves in the loop, unless the run has left that.
    pub fn plight(&self, process: ProcessId) -> Option<Plight> {
        let Counterexample { synopsis, course } = self.counterexample.as_ref()?;
        synopsis.plight(process).filter(|_| course.left_at.is_none_or(|at| self.position.step < at))
    }

    pub fn notes(&self) -> impl Iterator<Item = &Annotation> {
        self.annotations.iter().filter(|annotation| annotation.kind == AnnotationKind::Note)
    }

    /// To the nearest one that is not at this step.
    pub fn steps_to_note(&self, direction: Direction) -> Option<Step> {
        let distances = self.notes().map(|note| (note.step - self.position.step) * direction.sign() as Step);
        distances.filter(|&distance| distance > 0).min()
    }
}
