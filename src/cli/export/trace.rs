//! A session's run, one entry for each state of the branch last visited.

use super::Sink;
use super::columns::{Columns, Entry};
use crate::algorithm::Algorithm;
use crate::cli::Ended;
use crate::cli::arguments::Export;
use crate::cli::flags::read;
use crate::console::{Status, signals};
use crate::run::{LastStep, Step};
use crate::session::Remark;
use crate::timeline::{Position, Stopped};

pub(super) trait TraceFormat {
    fn first_line(&mut self, algorithm: &Algorithm, columns: &Columns) -> String;

    fn state(&mut self, entry: &Entry, columns: &Columns) -> String;

    /// `loop_start` is the index of the state where a counterexample's loop begins, if all of that has been written.
    fn last_line(&self, _loop_start: Option<u64>) -> Option<String> {
        None
    }

    /// About all that has been written.
    fn warnings(&self) -> Vec<String> {
        vec![]
    }
}

/// The step where a loop begins that ends where the exported run does.
fn loop_ending_at(end: Position, remarks: &[Remark]) -> Option<Step> {
    remarks.iter().find_map(|remark| match remark {
        Remark::Loop { from, to, .. } if Position::from(*to) == end && from.step < to.step => Some(from.step),
        _ => None,
    })
}

pub(super) fn write<Format: TraceFormat>(mut format: Format, arguments: &Export, sink: &mut Sink) -> Ended {
    let file = read(&arguments.file, sink.console)?;
    signals::catch_ctrl_c(&sink.console.interrupt);
    let opened = file.session(&sink.console.interrupt).map_err(|cause| file.unopened(cause))?;
    sink.console.warn(&opened.warnings);
    let mut timeline = opened.session.timeline;
    let end = timeline.end_of(timeline.position().branch);
    let last = arguments.budgets.max_steps.map_or(end.step, |most| end.step.min(most as Step));

    let columns = Columns::of(timeline.algorithm());
    sink.line(&format.first_line(timeline.algorithm(), &columns));
    let loop_start = loop_ending_at(end, &opened.session.remarks);
    let mut loop_index = None;
    let mut index = 0;
    let mut printed_before = 0;
    for step in 0..=last {
        if timeline.seek(Position { step, ..end }) != Stopped::Reached || sink.console.is_closed() {
            break;
        }
        let is_concealed = arguments.computational && timeline.stepper().last_step().is_some_and(LastStep::is_test);
        if !is_concealed {
            sink.line(&format.state(&Entry { stepper: timeline.stepper(), index, printed_before }, &columns));
            loop_index = loop_index.or((Some(step) == loop_start).then_some(index));
            index += 1;
            printed_before = timeline.stepper().machine.printed().end();
        }
    }
    if let Some(line) = format.last_line(loop_index.filter(|_| timeline.step() == end.step)) {
        sink.line(&line);
    }
    sink.console.warn(format.warnings());
    if end.step >= 0 && timeline.step() != end.step && !sink.console.is_closed() {
        sink.console.notice(format!("stopped at step {} of {}", timeline.step(), end.step));
        return Ok(Status::Incomplete);
    }
    Ok(Status::Yes)
}
