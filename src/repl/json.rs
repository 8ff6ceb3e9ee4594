//! The machine form of the state after a command.

use serde_json::{Map, Value as Json, json};

use crate::debugger::{Debugger, Frame};
use crate::interpretation::{Binding, Interpretation};
use crate::run::{Control, Interrupted, Need, Pending, START, Stepper};
use crate::words::ReplyText;

/// Of a deeper stack, this many frames at each end are listed.
const FRAMES_AT_EACH_END: usize = 1_000;

/// `printed` is the text that the command has made the run print.
pub fn describe(debugger: &mut Debugger, reply: &ReplyText, printed: &str) -> Json {
    let pending = pending(debugger);
    let broken = debugger.broken_invariants();
    let stepper = debugger.stepper();
    let interpretation = &stepper.algorithm.interpretation;
    json!({
        "ok": reply.refusal.is_none(),
        "step": (stepper.step() > START).then(|| stepper.step()),
        "kind": stepper.stage().name(),
        "input": stepper.stage().input().map(|input| input.show(stepper.stage().input_type(interpretation))),
        "vertex": stepper.place(),
        "data": data(stepper),
        "output": stepper.stage().output().map(|output| output.show(&interpretation.output)),
        "line": stepper.place().and_then(|_| stepper.control().line(&stepper.algorithm)),
        "stack": stack(debugger),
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
    })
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
    let describe = |process| {
        json!({
            "name": algorithm.process_name(process),
            "line": Control::of_process(process, machine).line(algorithm).filter(|_| !machine.has_ended(process)),
            "locals": values(&algorithm.interpretation.locals_of(machine, process), &algorithm.interpretation),
        })
    };
    (algorithm.schedule.is_some() && stepper.stage().has_data()).then(|| algorithm.processes().map(describe).collect())
}

/// The outermost first. `None` for a graph, and for a state without data.
fn stack(debugger: &Debugger) -> Option<Vec<Json>> {
    let algorithm = debugger.algorithm();
    let describe = |frame: Frame| {
        json!({
            "proc": algorithm.procedure_name(frame.vertex()),
            "line": algorithm.line(frame.vertex()),
            "locals": values(&frame.activation.locals, &algorithm.interpretation),
            "frame": frame.number,
        })
    };
    let count = debugger.frame_count();
    let is_listed = |number| number < FRAMES_AT_EACH_END || number + FRAMES_AT_EACH_END >= count;
    let mut frames: Vec<Json> = debugger.frames(is_listed).map(describe).collect();
    frames.reverse();
    (!frames.is_empty()).then_some(frames)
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
