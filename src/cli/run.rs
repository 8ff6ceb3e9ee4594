//! `astep run`: one run from start to end, in memory that does not grow with it.

use std::collections::VecDeque;
use std::ops::ControlFlow;

use super::Ended;
use super::arguments::Run;
use super::feed::{Feed, Reading, Request};
use super::flags::{algorithm, step_kind, unused};
use super::teletype::{Attended, Retention, Teletype};
use crate::algorithm::Algorithm;
use crate::console::{Console, Failure, Progress, Status};
use crate::debugger::{Listed, Row};
use crate::interpretation::Halt;
use crate::run::{Broken, Checks, Decision, Interrupted, Need, Observer, Pending, Step, Stepper};
use crate::seed::fresh_seed;
use crate::session::{Destination, Flush, Recorder, Session};
use crate::syntax::Diagnostic;
use crate::timeline::{AtDecision, Stopped, Timeline};
use crate::value::{Type, Value};
use crate::words::processes::deadlocked_processes;
use crate::words::{Tone, breach, broken_invariants, calls, counted, listed_line};

enum End {
    Final,
    Early { left_over: usize },
    Waiting,
    Fault(Diagnostic),
    Deadlock,
    Diverges { period: u64 },
    Violation(Vec<Broken>),
    MaxSteps,
    Interrupted,
}

/// Steps and decisions between two writes to the session, at most.
const UNWRITTEN_STEPS: Step = 1 << 24;
const UNWRITTEN_DECISIONS: usize = 1 << 10;

/// A session that keeps only what it has not written yet.
struct Stream {
    session: Session,
    recorder: Recorder,
    has_failed: bool,
}

impl Stream {
    fn write(&mut self, flush: Flush, console: &mut Console) {
        if let Err(error) = self.recorder.sync(&self.session, flush) {
            console.refuse(&format!("{error}; the run goes on unrecorded"));
            self.has_failed = true;
        }
        self.session.timeline.history.tree.forget();
    }

    fn stepper(&mut self) -> &mut Stepper {
        &mut self.session.timeline.cursor.stepper
    }
}

struct Runner<'a> {
    arguments: &'a Run,
    algorithm: &'a Algorithm,
    console: &'a mut Console,
    stream: Stream,
    /// The step at the last write that came of the run's length.
    written: Step,
    feed: Feed<'a>,
    /// Those of `--choose` that are left.
    choices: VecDeque<&'a str>,
    policy: AtDecision,
    checks: Checks<'a>,
    /// Kept only for `--json`.
    outputs: Vec<String>,
    teletype: Teletype,
}

pub fn run(arguments: &Run, console: &mut Console) -> Ended {
    let algorithm = algorithm(&arguments.file, &arguments.constants, console)?;
    let reading = if arguments.verbatim { Reading::Verbatim } else { Reading::Lenient };
    let feed = Feed::new(&algorithm.interpretation, &arguments.answers.input, reading)?;
    console.warn(idleness_of_verbatim(&algorithm).filter(|_| arguments.verbatim));
    let destination = arguments.record.destination(Destination::Nowhere);
    let needs_outputs = console.json || arguments.trace || destination != Destination::Nowhere;
    let retention = if needs_outputs { Retention::Kept } else { Retention::Dropped };
    let teletype = Teletype::new(&algorithm.interpretation, retention, console);
    let recorder = Recorder::new(destination)?;
    let timeline = Timeline::new(&algorithm, &console.interrupt).without_checkpoints();
    let mut runner = Runner {
        arguments,
        algorithm: &algorithm,
        console,
        stream: Stream { session: Session::new(timeline, Some(arguments.file.clone())), recorder, has_failed: false },
        written: 0,
        feed,
        choices: arguments.answers.choices().collect(),
        policy: AtDecision::Stop,
        checks: Checks::new(&algorithm),
        outputs: vec![],
        teletype,
    };
    let end = runner.run_to_end();
    if let Ok(End::Fault(_)) = end {
        runner.teletype.show(&runner.stream.stepper().machine.printed_by_fault, runner.console);
    }
    runner.teletype.progress = None;
    runner.teletype.make_way(runner.console);
    runner.stream.write(Flush::Everything, runner.console);
    Ok(runner.report(&end?))
}

/// A warning, if `--verbatim` changes nothing for this algorithm.
fn idleness_of_verbatim(algorithm: &Algorithm) -> Option<String> {
    let why = match &algorithm.interpretation.input {
        _ if algorithm.takes_no_input() => "the run takes no input".into(),
        _ if algorithm.interpretation.reads_lines => "a `read` of a Str always takes the line as it is".into(),
        Type::Str => return None,
        other => format!("the input type is {other}, not Str"),
    };
    Some(format!("--verbatim has no effect: {why}"))
}

impl Runner<'_> {
    fn run_to_end(&mut self) -> Result<End, Failure> {
        let mut decision = Some(Decision::Input(self.feed.first(self.console)?));
        self.stream.recorder.start(&self.stream.session)?;
        self.teletype.progress = (!self.arguments.trace).then(|| Progress::start(&self.console.interrupt, "steps"));
        loop {
            let from = self.stream.stepper().step();
            let stopped = match decision.take() {
                Some(decision) => self.answer(decision),
                None if matches!(self.stream.stepper().need(), Need::Ended | Need::Deadlock) => Stopped::Ended,
                None => match self.steps_left() {
                    ..=0 => return Ok(End::MaxSteps),
                    _ if self.arguments.trace => {
                        self.stream.session.timeline.forward(from + 1, self.policy, &mut self.checks)
                    }
                    left => {
                        let Runner { checks, teletype, console, .. } = self;
                        let mut attended = Attended { checks, teletype, console };
                        self.stream.session.timeline.forward(
                            from + left.min(UNWRITTEN_STEPS),
                            self.policy,
                            &mut attended,
                        )
                    }
                },
            };
            self.write_if_due();
            if self.arguments.trace && self.stream.stepper().step() > from {
                self.trace();
            }
            self.teletype.catch_up(&mut self.stream.stepper().machine, self.console);
            if self.console.is_closed() {
                return Ok(End::Final);
            }
            match self.after(stopped)? {
                ControlFlow::Continue(next) => decision = next,
                ControlFlow::Break(end) => return Ok(end),
            }
        }
    }

    fn steps_left(&mut self) -> Step {
        let made = self.stream.stepper().steps_of(step_kind(self.arguments.computational));
        self.arguments.max_steps.map_or(Step::MAX, |most| most as Step - made)
    }

    fn answer(&mut self, decision: Decision) -> Stopped {
        if let Err(halt) = self.stream.session.timeline.answer(decision) {
            return Stopped::Halted(halt);
        }
        self.checks.decided();
        if self.stream.stepper().show_to(&mut self.checks) { Stopped::Observed } else { Stopped::Reached }
    }

    fn write_if_due(&mut self) {
        let timeline = &self.stream.session.timeline;
        let step = timeline.step();
        if step == 0
            || step - self.written >= UNWRITTEN_STEPS
            || timeline.branch().segments.len() >= UNWRITTEN_DECISIONS
        {
            self.written = step;
            self.stream.write(Flush::Records, self.console);
            self.console.flush();
        }
    }

    fn trace(&mut self) {
        self.teletype.make_way_for_row(self.console);
        let stepper = self.stream.stepper();
        let kind = step_kind(self.arguments.computational);
        let row = Row::of(stepper);
        let is_concealed = self.arguments.computational && row.is_test();
        match listed_line(&Listed::Step(row), &stepper.algorithm, kind, 60) {
            _ if is_concealed => {}
            line if self.console.json => self.console.notice(line),
            line => self.console.say(Tone::Faint, line),
        }
    }

    /// How the run ends, or the decision that it goes on with if it needs one from here.
    fn after(&mut self, stopped: Stopped) -> Result<ControlFlow<End, Option<Decision>>, Failure> {
        let stepper = self.stream.stepper();
        let end = match stopped {
            Stopped::Reached => return Ok(ControlFlow::Continue(None)),
            Stopped::Observed if stepper.machine.is_spent() => End::Interrupted,
            Stopped::Observed if self.checks.invariants.broken.is_empty() => {
                End::Diverges { period: self.checks.repetition.period.expect("one of the checks stopped the run") }
            }
            Stopped::Observed => End::Violation(self.checks.invariants.explain(&mut stepper.machine)),
            Stopped::Halted(Halt::Fault(fault)) => End::Fault(stepper.control().blame(self.algorithm, &fault)),
            Stopped::Halted(Halt::Interrupted) => End::Interrupted,
            Stopped::Open | Stopped::Ended => match stepper.pending() {
                Err(Interrupted) => End::Interrupted,
                Ok(Pending::Fault(fault)) => End::Fault(fault),
                Ok(Pending::Deadlock) => End::Deadlock,
                Ok(Pending::Choice) => return self.choose().map(ControlFlow::Continue),
                Ok(Pending::Input(output)) => match self.exchange(&output.expect("the first input has been given"))? {
                    Some(input) => return Ok(ControlFlow::Continue(Some(Decision::Input(input)))),
                    None => End::Waiting,
                },
                Ok(Pending::Done) => {
                    let output = stepper.standing_output().expect("a final state has an output");
                    if !self.algorithm.interpretation.outputs_text || self.console.json {
                        self.print(&output);
                    }
                    match self.feed.left_over() {
                        0 => End::Final,
                        left_over => End::Early { left_over },
                    }
                }
                Ok(Pending::Step) => unreachable!("the run stopped at a decision or at its end"),
            },
        };
        Ok(ControlFlow::Break(end))
    }

    fn print(&mut self, output: &Value) {
        let printed = output.show(&self.algorithm.interpretation.output);
        self.teletype.progress = None;
        if self.console.json {
            self.outputs.push(printed);
        } else {
            self.teletype.flush_traces(self.console);
            self.console.data(&printed);
        }
    }

    fn exchange(&mut self, output: &Value) -> Result<Option<Value>, Failure> {
        let outputs_text = self.algorithm.interpretation.outputs_text;
        if outputs_text {
            self.teletype.finish_output(output, &self.stream.stepper().machine, self.console);
        }
        if !outputs_text || self.console.json {
            self.print(output);
        }
        self.teletype.progress = None;
        self.teletype.flush_traces(self.console);
        let ty = self.stream.stepper().wanted_type().clone();
        let request = Request { ty: &ty, prompt: self.teletype.prompt() };
        let input = self.feed.next(&request, self.console, |console| self.stream.write(Flush::Records, console))?;
        if input.is_some() && outputs_text && self.feed.is_terminal() {
            self.teletype.note_typing();
        }
        Ok(input)
    }

    /// `None` once the answers of `--choose` are used up. This choice and all later ones are then made at random.
    fn choose(&mut self) -> Result<Option<Decision>, Failure> {
        let stepper = self.stream.stepper();
        if let Some(text) = self.choices.pop_front() {
            let choice = stepper.choices().read(text);
            return Ok(Some(Decision::Choice(
                choice.map_err(|unknown| format!("--choose, at step {}: {unknown}", stepper.step()))?,
            )));
        }
        let seed = self.arguments.answers.seed.unwrap_or_else(|| {
            let seed = fresh_seed();
            self.teletype.make_way(self.console);
            self.console.notice(format!("random choices use --seed {seed}"));
            seed
        });
        self.policy = AtDecision::Random(seed);
        Ok(None)
    }

    fn report(self, end: &End) -> Status {
        let stepper = self.stream.session.timeline.stepper();
        let fault = if let End::Fault(fault) = end { Some(fault) } else { None };
        let broken = if let End::Violation(broken) = end { &broken[..] } else { &[] };
        if let Some(fault) = fault {
            self.console.diagnose(&self.algorithm.source, std::slice::from_ref(fault));
        }
        self.console.emit(|| {
            let mut json = serde_json::json!({
                "end": end.name(),
                "outputs": self.outputs,
                "steps": stepper.step(),
                "computational_steps": stepper.computational_steps(),
                "fault": fault.map(|fault| self.algorithm.source.placed(fault).one_line()),
                "broken": broken.iter().map(|each| each.name(self.algorithm)).collect::<Vec<_>>(),
            });
            if self.algorithm.interpretation.outputs_text {
                let is_cut_short = !matches!(end, End::Final | End::Early { .. } | End::Waiting);
                let of_fault = if fault.is_some() { &*stepper.machine.printed_by_fault } else { "" };
                let text = || Value::string(&(stepper.machine.printed().pending() + of_fault)).show(&Type::Str);
                json["unfinished"] = is_cut_short.then(text).into();
            }
            json
        });
        if let Some(told) = end.explanation(stepper) {
            self.console.notice(told);
        }
        for why in broken.iter().filter_map(|each| breach(each, self.algorithm)) {
            self.console.notice(format!("  {why}"));
        }
        let details = match end {
            End::Fault(_) => calls(stepper, stepper.faulting_process()),
            End::Deadlock => [deadlocked_processes(stepper), calls(stepper, None)].concat(),
            End::Violation(broken) => calls(stepper, broken.iter().find_map(|each| each.process)),
            End::Final | End::Early { .. } | End::Waiting | End::Diverges { .. } | End::MaxSteps | End::Interrupted => {
                vec![]
            }
        };
        details.into_iter().for_each(|line| self.console.notice(line));
        self.console.warn(unused("--choose", self.choices));
        if self.stream.has_failed { Status::Unusable } else { end.status(self.algorithm) }
    }
}

impl End {
    fn name(&self) -> &'static str {
        match self {
            End::Final => "final",
            End::Early { .. } => "early",
            End::Waiting => "waiting",
            End::Fault(_) => "fault",
            End::Deadlock => "deadlock",
            End::Diverges { .. } => "diverges",
            End::Violation(_) => "violation",
            End::MaxSteps | End::Interrupted => "limit",
        }
    }

    fn status(&self, algorithm: &Algorithm) -> Status {
        match self {
            End::Final | End::Early { .. } => Status::Yes,
            // Waiting is the only way for such an algorithm to stop.
            End::Waiting if !algorithm.can_end() => Status::Yes,
            End::Waiting | End::Fault(_) | End::Deadlock | End::Diverges { .. } | End::Violation(_) => Status::No,
            End::MaxSteps | End::Interrupted => Status::Incomplete,
        }
    }

    /// `None` where the outputs say it all.
    fn explanation(&self, stepper: &Stepper) -> Option<String> {
        let line = stepper.control().line(&stepper.algorithm).filter(|_| stepper.stage().has_data());
        let source = &stepper.algorithm.source;
        let line = match line {
            _ if stepper.algorithm.schedule.is_some() => String::new(),
            Some(_) if source.is_converted() => {
                format!(", in {}", source.place(stepper.algorithm.graph[stepper.control().current_vertex()].span))
            }
            Some(line) => format!(", line {line}"),
            None => String::new(),
        };
        let here = format!("at step {}{line} ({})", stepper.step(), stepper.describe(40).in_words());
        Some(match self {
            End::Final => return None,
            End::Waiting if self.status(&stepper.algorithm) == Status::Yes => return None,
            End::Early { left_over } => format!("the run ended with {} left over", counted(*left_over as u64, "input")),
            End::Waiting => format!("the run waits for an input {here}"),
            End::Fault(_) => {
                let who =
                    stepper.faulting_process().map_or("the run", |process| stepper.algorithm.process_name(process));
                format!("{who} faults {here}")
            }
            End::Deadlock => format!("the run is in a deadlock {here}: no step can be made"),
            End::Diverges { period } => {
                format!("the run diverges: the state {here} comes back after {}", counted(*period, "step"))
            }
            End::Violation(broken) => format!("{} {here}", broken_invariants(broken, &stepper.algorithm)),
            End::MaxSteps => format!("stopped {here}: the limit of --max-steps"),
            End::Interrupted => format!("stopped {here}: interrupted"),
        })
    }
}
