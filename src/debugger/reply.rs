//! What a command gives back: facts, for `words` or a protocol to present.

use std::ops::RangeInclusive;
use std::path::PathBuf;
use std::sync::Arc;

use dashu_int::IBig;

use super::{
    AfterAnswer, Annotation, BranchRow, Breakpoint, CommandError, Course, DataChange, Displayed, Exchange, Forecast,
    Frame, GraphMarks, Hit, Lasso, Move, NoValue, Offer, Peers, PrintedText, ProcessRow, Sighting, StackRow, Test,
    TypedValue, Verb,
};
use crate::algorithm::{UnknownPlace, VertexId};
use crate::analysis::temporal::NoCounterexample;
use crate::analysis::{NotFound, Prospects};
use crate::interpretation::Binding;
use crate::interpretation::{Halt, InputError, ProcessId, Returned};
use crate::load::Unusable;
use crate::picture::Prominence;
use crate::run::{Broken, Choice, ChoiceNames, Control, Decision, Effect, LastStep, Stage, Step, UnknownChoice, Wait};
use crate::session::{RecordError, Warning};
use crate::syntax::{Diagnostic, Span};
use crate::timeline::{Difference, Position};
use crate::value::{Type, Value};

/// Its values, controls and choices belong to the algorithm that the debugger has when it replies.
///
/// It shares values with the run. Drop it before the next command, or that command's first store copies them.
#[derive(Debug, Default)]
pub struct Reply {
    /// In the order in which they are told.
    pub events: Vec<Event>,
    pub refusal: Option<Refusal>,
    pub notices: Vec<Notice>,
    pub quits: bool,
}

impl From<CommandError> for Reply {
    fn from(error: CommandError) -> Reply {
        Reply { refusal: Some(error.into()), ..Reply::default() }
    }
}

/// Branches count from 0 here, as in a `Position`.
#[derive(Clone, Debug, PartialEq)]
pub enum Event {
    // Why a motion stopped where it did.
    Hit(Hit),
    /// The motion was to go by `wanted` hits, and there were only `met` before something else ended it.
    FewerHits {
        met: Step,
        wanted: Step,
    },
    /// This state comes back every `period` steps, with no decision between.
    Diverges {
        period: u64,
    },
    /// It comes back every `period` steps of this process, as long as no other moves.
    Spins {
        process: ProcessId,
        period: u64,
    },
    Interrupted,
    /// The answer is new at this decision.
    BranchStarted {
        branch: usize,
        left: usize,
    },
    /// The answer is the one that another branch gave.
    BranchRejoined {
        branch: usize,
        left: usize,
    },
    /// The run was on a counterexample, and is now on a branch that has made this step differently.
    LassoLeft {
        at: Step,
        course: Course,
    },
    /// What `why` found. `by` can be missing only if going there was interrupted.
    LastChanged {
        expression: String,
        by: Option<LastStep>,
    },
    /// The change that `why` went back to.
    Changed {
        expression: String,
        seen: Sighting,
    },
    NeverChanged {
        expression: String,
    },
    Found {
        steps_on: Step,
    },
    Reloaded(PathBuf),

    // What happened on the way. These and the next group need `Narration::Full`, or a command that asks for them.
    OutputPassed(Value),
    /// As `Trace`.
    StepsPassed(RangeInclusive<Step>),
    Printed(PrintedText),
    /// The last step has left a call.
    Returned(Returned),
    /// The motion has ended in another call than it began in. This is the innermost frame, `depth` calls deep.
    InCall {
        frame: Frame,
        depth: usize,
        process: Option<ProcessId>,
    },
    /// `random` drew an option whose step cannot be made.
    DrawnOptionFaults(Diagnostic),
    /// `test` is the predicate that a single step applied.
    Moved {
        data: DataChange,
        test: Option<Test>,
    },
    /// The motion was one step of a process. It stands for the three events on calls and changes.
    ProcessMoved {
        made: Box<Move>,
        data: DataChange,
    },

    // What holds in this state, and what the run needs next.
    State(StateSummary),
    Displayed(Displayed),
    Pictures(super::Shown),
    ProminenceSet {
        name: String,
        prominence: Prominence,
    },
    Annotated(Annotation),
    /// Where this step is on the counterexample.
    OnLasso {
        step: Step,
        course: Course,
    },
    InvariantsBroken(Vec<Broken>),
    /// The vertex of a program that comes next.
    Statement(VertexId),
    FaultAhead(Diagnostic),
    /// `recorded` is the answer that this branch already has. The first input follows no output.
    /// Where outputs are text, `prompt` stands for `output`: it is what has not been told of its last line.
    InputNeeded {
        output: Option<Value>,
        prompt: String,
        ty: Type,
        recorded: Option<Decision>,
    },
    /// Each preview is what the step after that choice would do. There may be fewer of them than choices.
    ChoiceNeeded {
        choices: Vec<Choice>,

        previews: Vec<Option<Effect>>,
        recorded: Option<Decision>,
    },
    /// `ChoiceNeeded`, with processes.
    MoverNeeded {
        offers: Vec<Offer>,
        recorded: Option<Decision>,
    },
    /// The processes have one option among them.
    OnlyMove(Box<Offer>),
    /// All processes that cannot move.
    Idle(Vec<Peers>),
    /// A list of options was cut short. `count` is of them all, unless counting takes too long.
    MoreChoices {
        listed: usize,
        count: Option<IBig>,
    },
    /// With processes, the waits follow in `Idle`.
    Deadlock(Vec<Wait>),
    Ended {
        output: Value,
    },

    // What was asked for.
    Value(TypedValue),
    Graph(GraphMarks),
    Counterexample(Arc<Lasso>),
    /// Steps of the current branch; none before the run has begun. `Debugger::row` gives them one at a time, as a
    /// million rows could each hold a large value.
    Trace(RangeInclusive<Step>),
    Exchanges(Vec<Exchange>),
    /// The current symbol. It has no span if the file leaves it out.
    Definition {
        symbol: String,
        span: Option<Span>,
    },
    /// A line of a program.
    SourceAround(usize),
    Branches {
        rows: Vec<BranchRow>,
        current: usize,
    },
    Stack {
        rows: Vec<StackRow>,
        selected: usize,
    },
    FrameSelected(Frame),
    Processes {
        rows: Vec<ProcessRow>,
        selected: ProcessId,
        frame: usize,
    },
    /// A `CallTree` has them, at the cost of the run so far.
    Calls {
        rows: usize,
    },
    Breakpoints(Vec<Breakpoint>),
    Outcomes(Vec<Forecast>),
    /// For each answer, or for going on from a state that lists none.
    Odds(Vec<(Option<Decision>, Prospects)>),
    HelpOnAll,
    HelpOn(&'static Verb),

    // What was done.
    AutoSet(AfterAnswer),
    BreakpointSet(Breakpoint),
    BreakpointDeleted(Breakpoint),
    DisplayAdded {
        number: usize,
    },
    DisplayRemoved {
        expression: String,
    },
    Marked {
        name: String,
    },
    Noted,
    Saved(PathBuf),
    SourceUnchanged(PathBuf),
}

#[derive(Clone, Debug, PartialEq)]
pub struct StateSummary {
    pub position: Position,
    /// How many the timeline has.
    pub branches: usize,
    pub stage: Stage,
    pub control: Control,
    /// One value for each field, if the stage has data.
    pub data: Option<Vec<Binding>>,
}

/// Why a command did nothing.
#[derive(Debug)]
pub enum Refusal {
    Command(CommandError),
    /// The text does not check.
    Expression(Diagnostic),
    NoValue(NoValue),
    Halted(Halt),

    CannotGoOn(Obstacle),
    /// With what stands here instead, unless the run can simply go on.
    NoChoicePending(Option<Obstacle>),
    NoInputPending(Option<Obstacle>),
    UnknownChoice(UnknownChoice),
    UnfitInput(InputError),

    NotBegun,
    /// `can_restart` says that there is a first input to go back before.
    AtInitialState {
        can_restart: bool,
    },
    NoSuchStep {
        step: Step,
        reached: Step,
        obstacle: Obstacle,
    },
    NoSuchMark {
        name: String,
        nearest: Option<String>,
    },
    /// Both count from 1.
    NoSuchBranch {
        number: usize,
        last: usize,
    },
    WhyOfConstant {
        expression: String,
    },
    WhyBeforeData {
        expression: String,
    },

    /// No field, local, view or display has the name.
    NothingToDraw {
        name: String,
        nearest: Option<String>,
    },
    /// The file is a graph, the state has no data, or the selected process has ended.
    NoFrames,
    NoSuchFrame {
        number: usize,
        outermost: usize,
    },
    AtOutermostFrame,
    AtInnermostFrame,

    /// The file has none, or the state has no data.
    NoProcesses,
    NoSuchProcess {
        name: String,
        nearest: Option<String>,
    },
    CannotMove(Peers),
    /// With the first of them.
    SeveralOptions {
        process: ProcessId,
        options: Vec<Choice>,
    },
    /// It was chosen where there is nothing to choose.
    OnlyMover(ProcessId),

    NoSuchVertex(UnknownPlace),
    NoSuchBreakpoint(usize),
    NoSuchDisplay(usize),
    /// It would have more than a million rows.
    TraceTooLong,

    /// The session is none, or none any more.
    NoCounterexample,
    /// Its run ends, deadlocks or faults.
    NoLoop(Arc<Lasso>),
    TooManyRounds {
        most: Step,
    },

    NothingAhead,
    TooManyFirstInputs,
    NotFound(NotFound),

    NoSourceFile,
    NotReloaded(Unusable),
    NotSaved(RecordError),
}

impl From<CommandError> for Refusal {
    fn from(error: CommandError) -> Refusal {
        Refusal::Command(error)
    }
}

/// What keeps a run from going forward.
#[derive(Clone, Debug, PartialEq)]
pub enum Obstacle {
    Fault(Diagnostic),
    Interrupted,
    OpenChoice(ChoiceNames),
    OpenInput(Type),
    Ended,
    Deadlock,
}

/// A warning or a remark that is no result of the command.
#[derive(Debug)]
pub enum Notice {
    /// The first random choice used a seed that the user did not give.
    SeedDrawn(u64),
    /// Its condition or expression faulted, which is no hit. Only the first fault is told.
    BreakpointFaults {
        breakpoint: Breakpoint,
        fault: Diagnostic,
    },
    GoalFaults {
        goal: String,
        fault: Diagnostic,
    },
    /// It does not fit the source any more.
    BreakpointDropped {
        number: usize,
        cause: Refusal,
    },
    /// An edit has moved its line.
    BreakpointMoved {
        number: usize,
        from: usize,
        to: usize,
    },
    DisplayDropped {
        number: usize,
        cause: Refusal,
    },

    /// The session says that its run breaks a property, and under this source it does not. There is no cause if the
    /// property is gone.
    NoCounterexample {
        property: String,
        cause: Option<NoCounterexample>,
    },

    RecordingStarted(PathBuf),
    /// The session is whole in memory, and can still be saved.
    RecordingStopped(RecordError),
    /// The write on leaving failed.
    RecordingLost(RecordError),

    SourceWarning(Warning),
    /// Those of the reloaded source that the one before it did not have. There is at least one.
    NewWarnings(Vec<Diagnostic>),
    /// The reloaded algorithm parts from a recorded branch.
    RunDiffers(Box<Difference>),
    OldRunKept(PathBuf),
}
