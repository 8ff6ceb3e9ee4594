//! What the page shows of one state.

use serde::Serialize;

use super::data::{LineId, Lines};
use crate::algorithm::{Algorithm, Form, VertexId};
use crate::debugger::{Debugger, StackRow};
use crate::interpretation::{Halt, ProcessId};
use crate::picture::{self, Failure, Room, Scene};
use crate::run::{Choice, Control, Pending, Progress, Readiness, SideEffects, Standing, Step, Stepper};
use crate::syntax::Span;
use crate::timeline::{Cursor, Direction, Position};
use crate::value::{escape_controls, shorten};
use crate::words::{self, counted, lanes};

const LISTED_OPTIONS: usize = 8;
const LISTED_PROCESSES: usize = 12;

/// How much is shown.
#[derive(Clone, Copy, PartialEq)]
pub struct Detail {
    pub wide: Room,
    /// For a phone.
    pub narrow: Room,
    /// In characters.
    pub value_width: usize,
}

impl Detail {
    /// Of a sentence, or a row of a pane.
    fn text_width(self) -> usize {
        5 * self.value_width
    }
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    step: Step,
    last: Last,
    next: Next,
    /// Whose symbol the next step applies. With processes, it is where the one that has moved now stands.
    vertex: Option<VertexId>,
    edge: Option<(VertexId, VertexId)>,
    /// The first and the last.
    source_lines: Option<(usize, usize)>,
    pub wide: Vec<LineId>,
    pub narrow: Vec<LineId>,
    /// The pictures for those who cannot see them.
    spoken: Vec<LineId>,
    pub console: Vec<LineId>,
    pub exchanges: Vec<Exchange>,
    /// The innermost first.
    pub calls: Vec<Call>,
    processes: Vec<Process>,
    other_processes: Option<String>,
}

/// The step that has led here.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Last {
    statement: String,
    effect: String,
    is_decision: bool,
    lane: Option<usize>,
}

#[derive(Serialize)]
struct Next {
    kind: NextKind,
    text: String,
    details: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
enum NextKind {
    Step,
    Choice,
    Input,
    End,
    Deadlock,
    Fault,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct Exchange {
    is_input: bool,
    value: String,
}

#[derive(Serialize)]
pub struct Call {
    name: String,
    /// `None` in a row that stands for many frames.
    line: Option<usize>,
    locals: String,
}

#[derive(Serialize)]
struct Process {
    vertex: VertexId,
    line: Option<usize>,
    state: &'static str,
    detail: String,
}

pub struct FrameReader<'a> {
    pub debugger: &'a mut Debugger,
    pub lines: Lines,
    scout: Cursor,
    detail: Detail,
}

impl<'a> FrameReader<'a> {
    pub fn new(debugger: &'a mut Debugger, detail: Detail) -> FrameReader<'a> {
        FrameReader { scout: debugger.scout(), debugger, lines: Lines::default(), detail }
    }

    /// Positions that are asked for in order cost a few steps each.
    pub fn frame(&mut self, position: Position) -> Result<Frame, Halt> {
        self.debugger.visit(position);
        if self.debugger.timeline().position() != position {
            return Err(Halt::Interrupted);
        }
        let scene = words::scene(self.debugger);
        let mut draw = |room| picture::draw(&scene, room).lines.iter().map(|line| self.lines.add(line)).collect();
        let (wide, narrow) = (draw(self.detail.wide), draw(self.detail.narrow));
        let spoken = spoken(scene, self.detail).into_iter().map(|text| self.lines.add_text(text)).collect();

        let last = self.last(position.step)?;
        let (next, fault) = self.next()?;
        let console = words::console_lines(self.debugger, 8 * self.detail.text_width() as u64);
        let stepper = self.debugger.stepper();
        let algorithm = &*stepper.algorithm;
        let vertex = current_vertex(stepper);
        let source_span = fault.or(vertex.map(|vertex| definition(vertex, algorithm)));
        let (processes, other_processes) = processes(stepper, self.detail);
        Ok(Frame {
            step: position.step,
            last,
            next,
            vertex,
            edge: stepper.last_step().zip(vertex).map(|(last, vertex)| (last.from.current_vertex(), vertex)),
            source_lines: source_span
                .map(|span| (algorithm.source.line_of(span.start), algorithm.source.line_of(span.end))),
            wide,
            narrow,
            spoken,
            console: console.into_iter().map(|text| self.lines.add_text(text)).collect(),
            exchanges: exchanges(self.debugger, self.detail),
            calls: calls(self.debugger, self.detail),
            processes,
            other_processes,
        })
    }

    fn last(&mut self, step: Step) -> Result<Last, Halt> {
        let width = self.detail.value_width;
        self.debugger.send_scout(&mut self.scout, step - 1)?;
        let before = Progress::of(&self.scout.stepper.machine);
        let row = words::row_in_full(step, self.debugger, &mut self.scout, width)?;
        let stepper = &self.scout.stepper;
        let turn = stepper.last_step().and_then(|last| last.turn);
        let (statement, effect) = match turn {
            Some(_) => {
                let besides = SideEffects::since(before, &stepper.machine, &stepper.algorithm);
                (String::new(), lanes::turn(stepper, &besides, width))
            }
            None if step == 0 && stepper.algorithm.interpretation.given_input().is_some() => {
                (String::new(), "begins".into())
            }
            None => (row.vertex, row.effect),
        };
        Ok(Last {
            statement: escape_controls(&statement),
            effect: escape_controls(&shorten(&effect, self.detail.text_width())),
            is_decision: row.is_decision,
            lane: turn.map(|turn| turn.process.index()),
        })
    }

    /// It says what is needed and not what the step will do, so that a class can be asked. A fault comes with its place.
    fn next(&mut self) -> Result<(Next, Option<Span>), Halt> {
        let pending = self.debugger.pending().map_err(|_| Halt::Interrupted)?;
        let stepper = self.debugger.stepper();
        let algorithm = &*stepper.algorithm;
        let fault = if let Pending::Fault(fault) = &pending { Some(fault.span) } else { None };
        let (kind, text, details) = match pending {
            Pending::Step => (NextKind::Step, next_statement(stepper), vec![]),
            Pending::Choice => (NextKind::Choice, format!("a choice: {}", options(stepper, self.detail)), vec![]),
            Pending::Input(_) => (NextKind::Input, format!("an input of type {}", stepper.wanted_type()), vec![]),
            Pending::Done => (NextKind::End, "the run has ended".into(), vec![]),
            Pending::Deadlock => {
                let waits = stepper.waits().into_iter().take(LISTED_PROCESSES);
                let reasons = waits.map(|wait| escape_controls(&words::wait(&wait, algorithm))).collect();
                (NextKind::Deadlock, "deadlock: no step can be made".into(), reasons)
            }
            Pending::Fault(fault) => {
                let text = format!("a fault at {}", algorithm.source.place(fault.span));
                (NextKind::Fault, text, vec![escape_controls(&fault.message)])
            }
        };
        Ok((Next { kind, text: escape_controls(&text), details }, fault))
    }
}

fn spoken(scene: Scene, detail: Detail) -> Vec<String> {
    let failures =
        scene.failures.iter().map(|Failure { heading, why }| format!("{heading} {}", why.as_deref().unwrap_or("")));
    let items = scene.items.iter().take(detail.wide.height).filter_map(|item| {
        Some(format!("{} = {}", item.name, item.value.as_ref().ok()?.brief(&item.ty, 2 * detail.value_width)))
    });
    failures.chain(items).map(|text| escape_controls(&text)).collect()
}

fn current_vertex(stepper: &Stepper) -> Option<VertexId> {
    match stepper.last_step().and_then(|last| last.turn) {
        Some(turn) => Some(Control::of_process(turn.process, &stepper.machine).current_vertex()),
        None if stepper.algorithm.schedule.is_some() && stepper.stage().has_data() => None,
        None => Some(stepper.control().current_vertex()),
    }
}

/// The start of a statement, or what defines the symbol of a graph.
fn definition(vertex: VertexId, algorithm: &Algorithm) -> Span {
    let own = algorithm.graph[vertex].span;
    let defining = algorithm.symbol(vertex).definition.filter(|_| algorithm.form() == Form::Graph);
    defining.unwrap_or(Span { end: own.start, ..own })
}

fn next_statement(stepper: &Stepper) -> String {
    let algorithm = &*stepper.algorithm;
    let ready = algorithm.processes().zip(stepper.readiness()).find(|&(_, readiness)| readiness == Readiness::Ready);
    match ready {
        Some((process, _)) => {
            let vertex = Control::of_process(process, &stepper.machine).current_vertex();
            format!("{}: {}", algorithm.process_name(process), lanes::statement(vertex, algorithm))
        }
        None => stepper.control().name(algorithm).into(),
    }
}

fn options(stepper: &Stepper, detail: Detail) -> String {
    let listed = stepper.choices().first(LISTED_OPTIONS + 1);
    let name = |(index, choice): (usize, &Choice)| match index {
        LISTED_OPTIONS => "…".into(),
        _ => shorten(&choice.name(&stepper.algorithm), detail.value_width),
    };
    listed.iter().enumerate().map(name).collect::<Vec<_>>().join(" | ")
}

/// Without lines that were read, which are in the console, and without an input that is the only one of its type.
fn exchanges(debugger: &Debugger, detail: Detail) -> Vec<Exchange> {
    let interpretation = &debugger.timeline().algorithm().interpretation;
    let has_inputs = !interpretation.reads_lines && interpretation.input.cardinality() != Some(1);
    let all = words::exchanges_beside_text(debugger, detail.wide.height, detail.text_width()).into_iter();
    let exchange = |(direction, value)| Exchange { is_input: direction == Direction::Input, value };
    all.map(exchange).filter(|exchange| has_inputs || !exchange.is_input).collect()
}

/// None where no call can be made. Processes have theirs in their rows.
fn calls(debugger: &Debugger, detail: Detail) -> Vec<Call> {
    let algorithm = &**debugger.timeline().algorithm();
    if algorithm.interpretation.layout.calls.is_empty() || algorithm.schedule.is_some() {
        return vec![];
    }
    let call = |row: &StackRow| match row {
        StackRow::Frame(frame) => Call {
            name: algorithm.procedure_name(frame.vertex()).expect("a frame is of a program").into(),
            line: algorithm.line(frame.vertex()),
            locals: shorten(
                &algorithm.interpretation.show_data(&frame.activation.locals, detail.value_width / 3),
                2 * detail.value_width,
            ),
        },
        StackRow::Gap(counts) => Call { name: String::new(), line: None, locals: words::gap_row(counts, algorithm) },
    };
    debugger.stack_rows().iter().map(call).collect()
}

/// The first few, and a sentence on the others.
fn processes(stepper: &Stepper, detail: Detail) -> (Vec<Process>, Option<String>) {
    let algorithm = &*stepper.algorithm;
    if !stepper.stage().has_data() {
        return (vec![], None);
    }
    let listed = || algorithm.processes().take(LISTED_PROCESSES);
    let row = |(process, standing): (ProcessId, Standing)| {
        let vertex = Control::of_process(process, &stepper.machine).current_vertex();
        let calls = lanes::calls(process, stepper);
        let mut parts = vec![lanes::locals(process, stepper, detail.value_width)];
        parts.extend((!calls.is_empty()).then(|| format!("in {calls}")));
        let state = match &standing {
            Standing::Ready => "ready",
            Standing::Ended => "ended",
            Standing::Blocked(waits) => {
                parts.extend(waits.first().map(|wait| format!("waits: {}", lanes::awaited(wait, algorithm))));
                "blocked"
            }
        };
        parts.retain(|part| !part.is_empty());
        let line = algorithm.line(vertex).filter(|_| !matches!(standing, Standing::Ended));
        Process { vertex, line, state, detail: shorten(&parts.join("; "), detail.text_width()) }
    };
    let others = algorithm.processes().len().saturating_sub(LISTED_PROCESSES);
    let rows = listed().zip(stepper.standings(listed())).map(row).collect();
    (rows, (others > 0).then(|| format!("and {}", counted(others as u64, "other"))))
}
