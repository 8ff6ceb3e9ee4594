//! The machine form of the state after a command.

use serde_json::{Map, Value as Json, json};

use crate::algorithm::Algorithm;
use crate::debugger::{CallStack, Debugger, Frame, Phase};
use crate::interpretation::{Binding, Interpretation};
use crate::run::{Interrupted, Need, Pending, START, Standing, Stepper};
use crate::words::{ReplyText, contender, wait, why_broken};

/// Of a deeper stack, this many frames at each end are listed.
const FRAMES_AT_EACH_END: usize = 1_000;

/// `printed` is the text that the command has made the run print.
pub fn describe(debugger: &mut Debugger, reply: &ReplyText, printed: &str) -> Json {
    let pending = pending(debugger);
    let broken = debugger.broken_invariants();
    let stepper = debugger.stepper();
    let interpretation = &stepper.algorithm.interpretation;
    let name = |process| stepper.algorithm.process_name(process);
    let here = stepper.control_of(debugger.selected_process());
    json!({
        "ok": reply.refusal.is_none(),
        "step": (stepper.step() > START).then(|| stepper.step()),
        "kind": stepper.stage().name(),
        "input": stepper.stage().input().map(|input| input.show(stepper.stage().input_type(interpretation))),
        "vertex": stepper.place(),
        "data": data(stepper),
        "output": stepper.stage().output().map(|output| output.show(&interpretation.output)),
        "line": here.line(&stepper.algorithm).filter(|_| debugger.frame_count() > 0),
        "stack": Some(stack(debugger.call_stack(), &stepper.algorithm)).filter(|frames| !frames.is_empty()),
        "processes": processes(stepper),
        "pending": pending,
        "branches": debugger.timeline().tree().branches.len(),
        "value": reply.value,
        "branch": debugger.timeline().position().branch + 1,
        "broken": broken.iter().map(|&index| &stepper.algorithm.invariants[index].name).collect::<Vec<_>>(),
        "refusal": reply.refusal,
        "text": reply.lines.iter().map(|line| &line.text).collect::<Vec<_>>(),
        "frames": (debugger.frame_count() > 0).then(|| debugger.frame_count()),
        "frame": (debugger.frame_count() > 0).then(|| debugger.selected_frame()),
        "printed": (!printed.is_empty()).then_some(printed),
        "process": debugger.selected_process().map(name),
        "moved": stepper.last_step().and_then(|last| last.turn).map(|turn| name(turn.process)),
        "counterexample": counterexample(debugger),
    })
}

fn counterexample(debugger: &Debugger) -> Option<Json> {
    let algorithm = debugger.algorithm();
    let lasso = debugger.lasso()?;
    let examination = &lasso.examination;
    let (phase, rounds, left_at) = match debugger.phase()? {
        Phase::Stem => ("stem", None, None),
        Phase::Loop { rounds, .. } => ("loop", Some(rounds), None),
        Phase::Standstill => ("rest", None, None),
        Phase::Left { at } => ("left", None, Some(at)),
    };
    let why = why_broken(lasso.property, examination, &algorithm);
    Some(json!({
        "property": algorithm.properties[lasso.property].name,
        "steps": examination.last,
        "loop_start": lasso.start,
        "then": examination.ending.name(),
        "decided_at": examination.decided_at,
        "starved": examination.starved.iter().map(|each| contender(&each.contender, &algorithm)).collect::<Vec<_>>(),
        "why": why.iter().map(|line| line.text.trim_start()).collect::<Vec<_>>(),
        "phase": phase,
        "rounds": rounds,
        "left_at": left_at,
    }))
}

fn values(bindings: &[Binding], interpretation: &Interpretation) -> Map<String, Json> {
    let entry = |Binding { field, value }: &Binding| {
        let field = &interpretation.fields[*field];
        (field.name.clone(), value.show(&field.ty).into())
    };
    bindings.iter().map(entry).collect()
}

/// The fields, and without processes then the innermost locals.
fn data(stepper: &Stepper) -> Option<Map<String, Json>> {
    let interpretation = &stepper.algorithm.interpretation;
    let mut bindings = stepper.bindings()?;
    if stepper.algorithm.schedule.is_some() {
        bindings.truncate(interpretation.layout.declared);
    }
    Some(values(&bindings, interpretation))
}

/// `None` for another form, and for a state without data.
fn processes(stepper: &Stepper) -> Option<Vec<Json>> {
    let Stepper { algorithm, machine, .. } = stepper;
    if algorithm.schedule.is_none() || !stepper.stage().has_data() {
        return None;
    }
    let describe = |(process, standing)| {
        let (status, waits) = match standing {
            Standing::Ready => ("ready", vec![]),
            Standing::Blocked(waits) => ("blocked", waits),
            Standing::Ended => ("ended", vec![]),
        };
        json!({
            "name": algorithm.process_name(process),
            "line": stepper.control_of(Some(process)).line(algorithm).filter(|_| !machine.has_ended(process)),
            "locals": values(&algorithm.interpretation.locals_of(machine, process), &algorithm.interpretation),
            "status": status,
            "waits": waits.iter().map(|each| wait(each, algorithm)).collect::<Vec<_>>(),
            "depth": machine.calls_of(process).depth(),
        })
    };
    Some(algorithm.processes().zip(stepper.standings(algorithm.processes())).map(describe).collect())
}

/// The outermost first.
fn stack(stack: CallStack, algorithm: &Algorithm) -> Vec<Json> {
    let describe = |frame: Frame| {
        json!({
            "proc": algorithm.procedure_name(frame.vertex()),
            "line": algorithm.line(frame.vertex()),
            "locals": values(&frame.activation.locals, &algorithm.interpretation),
            "frame": frame.number,
        })
    };
    let count = stack.count();
    let is_listed = |number| number < FRAMES_AT_EACH_END || number + FRAMES_AT_EACH_END >= count;
    let mut frames: Vec<Json> = stack.frames(is_listed).map(describe).collect();
    frames.reverse();
    frames
}

fn pending(debugger: &mut Debugger) -> Json {
    let algorithm = debugger.algorithm();
    let output = match debugger.pending() {
        Ok(Pending::Fault(fault)) => return json!({ "type": "fault", "message": fault.one_line() }),
        Ok(Pending::Input(output)) => output,
        Ok(Pending::Step | Pending::Choice | Pending::Done | Pending::Deadlock) | Err(Interrupted) => None,
    };
    // The need is known even where trying the symbol was interrupted.
    let stepper = debugger.stepper();
    match stepper.need() {
        Need::Input => {
            json!({ "type": "input", "output": output.map(|output| output.show(&algorithm.interpretation.output)) })
        }
        Need::Choice => {
            let choices = stepper.choices();
            let options: Vec<String> = choices.listed().iter().map(|choice| choice.name(&algorithm)).collect();
            json!({ "type": "choice", "options": options, "count": choices.count().map(|count| count.to_string()) })
        }
        Need::Nothing => json!({ "type": "step" }),
        Need::Ended => json!({ "type": "done" }),
        Need::Deadlock => json!({ "type": "deadlock" }),
    }
}
