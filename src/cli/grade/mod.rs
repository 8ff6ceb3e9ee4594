//! `astep grade`: marks each answer on whichever core is free, and reports them in the order given.

mod arguments;
mod feedback;
mod report;
mod row;

use std::collections::BTreeMap;
use std::io::IsTerminal;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;

pub use arguments::Grade;

use super::Ended;
use super::flags::{algorithm, as_size};
use crate::algorithm::Algorithm;
use crate::analysis::Budget;
use crate::analysis::grade::{self, Demand, NoStreams, Options, Suite, TextRule};
use crate::console::{Console, Failure, Progress, Status};
use crate::interpretation::{ConstantBudget, Override};
use crate::interrupt::Interrupt;
use crate::limits;
use crate::load::answers::{Found, files_of};
use crate::load::{File, Unusable};
use row::Row;

pub fn grade(arguments: &Grade, console: &mut Console) -> Ended {
    let model = algorithm(&arguments.model, &arguments.constants, console)?;
    let options = options(arguments, &model, console)?;
    let answers = files_of(&arguments.answers);
    if answers.iter().all(|answer| matches!(answer.problem, Some(Unusable::NoSources(_)))) {
        return Err(Unusable::NoSources(answers[0].path.clone()).into());
    }
    let interrupt = console.interrupt.clone();
    let progress = Progress::start(&interrupt, "streams");
    let suite = Suite::new(&model, options, &interrupt).map_err(|why| match why {
        NoStreams::AllSkipped(skipped) => Failure::Refused(report::none_left(&skipped, &model)),
        NoStreams::Interrupted => Failure::Interrupted,
    })?;
    drop(progress);
    console.warn(report::doubts(&suite));
    let sessions = arguments.record.as_deref().map(|folder| feedback::paths(folder, &answers)).transpose()?;

    let is_streamed = console.json && arguments.to.is_none();
    interrupt.report(0);
    let progress = (!is_streamed || !std::io::stdout().is_terminal()).then(|| Progress::start(&interrupt, "answers"));
    let mut rows = vec![];
    let mark = |index: usize| {
        let session = sessions.as_ref().map(|paths| paths[index].as_path());
        row_of(&answers[index], &suite, &arguments.constants.overrides, session, &interrupt)
    };
    in_parallel(answers.len(), &interrupt, mark, |mut row: Row| {
        if is_streamed {
            console.emit(|| report::machine_form(&row, &suite));
            console.flush();
        }
        if console.is_closed() {
            interrupt.raise();
        }
        row.difference = None;
        rows.push(row);
    });
    drop(progress);

    match arguments.to {
        Some(arguments::Gradebook::Csv) => report::print_gradebook(&rows, &suite, console),
        None => report::print_table(&rows, &suite, console),
    }
    let status = rows.iter().fold(Status::Yes, |status, row| status.and(row.verdict.status()));
    Ok(status.and(feedback::report(&rows, arguments.record.as_deref(), console)))
}

fn options(arguments: &Grade, model: &Algorithm, console: &Console) -> Result<Options, Failure> {
    let usual = Options::default();
    Ok(Options {
        inputs: arguments.domain.given(model, &Budget::new(&console.interrupt))?,
        tries: arguments.tries.map_or(usual.tries, |tries| tries as usize),
        seed: arguments.seed.unwrap_or(usual.seed),
        length: arguments.length.map_or(usual.length, |length| length as usize),
        demand: if arguments.refines { Demand::Refines } else { Demand::Same },
        text: if arguments.loose { TextRule::Loose } else { TextRule::Exact },
        work: arguments.max_steps.unwrap_or(usual.work),
        states: arguments.max_states.map_or(usual.states, as_size),
        bytes: arguments.max_memory.map_or(usual.bytes, |mebibytes| mebibytes.saturating_mul(1 << 20)),
    })
}

fn row_of(found: &Found, suite: &Suite, overrides: &[Override], session: Option<&Path>, interrupt: &Interrupt) -> Row {
    let path = &found.path;
    if let Some(problem) = &found.problem {
        return Row::unusable(path, problem);
    } else if interrupt.is_raised() {
        return Row::unknown(path, "interrupted");
    }
    let marked = || {
        let budget = ConstantBudget { bytes: suite.options.bytes, interrupt: interrupt.clone() };
        let answer = match File::read_promptly(path)
            .and_then(|file| file.algorithm_with_known_within(overrides, Some(&budget)))
        {
            Ok(answer) => answer,
            Err(_) if interrupt.is_raised() => return Row::unknown(path, "interrupted"),
            Err(unusable) => return Row::unusable(path, &unusable),
        };
        let mark = grade::mark(suite, &answer, interrupt);
        let mut row = Row::marked(path, &mark, &suite.model, &answer);
        row.session = session.and_then(|session| feedback::record(session, path, &row, &mark, &answer, interrupt));
        row
    };
    catch_unwind(AssertUnwindSafe(marked))
        .unwrap_or_else(|_| Row::unknown(path, "astep has a bug that this answer meets"))
}

/// Does `work` for each index below `count` on all cores, and hands the results to `take` in order. The interrupt is
/// told how many are done.
fn in_parallel<T: Send>(
    count: usize,
    interrupt: &Interrupt,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(T),
) {
    let next = AtomicUsize::new(0);
    let (sender, results) = mpsc::channel();
    let serve = |sender: mpsc::Sender<(usize, T)>| {
        let indexes =
            std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed)).take_while(|&index| index < count);
        indexes.for_each(|index| drop(sender.send((index, work(index)))));
    };
    std::thread::scope(|scope| {
        let start = |_: &usize| {
            let sender = sender.clone();
            std::thread::Builder::new().stack_size(limits::STACK_BYTES).spawn_scoped(scope, || serve(sender)).is_ok()
        };
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        // Where memory is capped, there may be no room for another stack.
        if (0..cores.min(count)).filter(start).count() == 0 {
            serve(sender.clone());
        }
        drop(sender);
        let mut early = BTreeMap::new();
        let mut taken = 0;
        for (done, (index, result)) in (1..).zip(results) {
            interrupt.report(done);
            early.insert(index, result);
            while let Some(result) = early.remove(&taken) {
                take(result);
                taken += 1;
            }
        }
    });
}
