//! A session as a web page.

use super::Sink;
use crate::cli::Ended;
use crate::cli::arguments::Export;
use crate::cli::flags::read;
use crate::console::{Failure, Status, signals};
use crate::debugger::{Debugger, Settings};
use crate::page::{self, MOST_STEPS, Part, Selection};
use crate::run::Step;
use crate::session::{Destination, Recorder};
use crate::timeline::Tree;
use crate::words::{counted, grouped};

pub(super) fn write(arguments: &Export, sink: &mut Sink) -> Ended {
    let part = part(arguments)?;
    let file = read(&arguments.file, sink.console)?;
    signals::catch_ctrl_c(&sink.console.interrupt);
    let opened = file.session(&sink.console.interrupt).map_err(|cause| file.unopened(cause))?;
    sink.console.warn(&opened.warnings);
    let mut debugger = Debugger::new(opened.session, Recorder::new(Destination::Nowhere)?, Settings::default());
    let tree = debugger.timeline().tree();
    let selection = Selection::of(tree, part).ok_or_else(|| Failure::Refused(nothing_in(part, tree)))?;

    let page = page::page(&mut debugger, &selection).map_err(|_| Failure::Interrupted)?;
    if sink.console.json {
        sink.kept = page.html;
    } else {
        sink.console.write(page.html.as_bytes());
    }
    if page.is_reduced {
        sink.console.notice("so much changes in each step that the pictures are drawn smaller, to keep the page light");
    }
    if selection.left_out == 0 {
        return Ok(Status::Yes);
    }
    sink.console.notice(format!(
        "the page has reached its limit of {}, and leaves out {}; --from and --to-step pick a part",
        counted(part.most_steps as u64, "step"),
        grouped(selection.left_out as u64)
    ));
    Ok(Status::Incomplete)
}

fn part(arguments: &Export) -> Result<Part, Failure> {
    let from = arguments.from.map_or(0, |step| step as Step);
    let to = arguments.to_step.map_or(Step::MAX, |step| step as Step);
    if from > to {
        return Err(Failure::Refused(format!("--from {from} is after --to-step {to}")));
    }
    Ok(Part {
        from,
        to,
        most_steps: arguments.budgets.max_steps.map_or(MOST_STEPS, |most| MOST_STEPS.min(most as Step)),
    })
}

fn nothing_in(part: Part, tree: &Tree) -> String {
    match tree.branches.iter().map(|branch| branch.end.step).max() {
        Some(end @ 0..) => format!("--from {} is after the end of the run, which is step {end}", part.from),
        Some(_) | None => "the run of this session has not begun, so there is no step to show".into(),
    }
}
