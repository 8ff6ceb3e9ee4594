//! `astep compare`: the six verdicts and their evidence.

mod json;
mod reasons;
mod report;

use std::path::{Path, PathBuf};

use super::arguments::Compare;
use super::{Ended, read};
use crate::analysis::Budget;
use crate::analysis::compare::{
    self, Algorithms, Answer, Comparison, Counterexample, MapChoice, Options, Reason, Relation, Side, Sides, Strictness,
};
use crate::console::{Console, Failure, Progress, Status, has_terminal, signals};

use crate::run::Script;
use crate::session::{Destination, Recorder, Remark, Session, save_new};
use crate::timeline::Timeline;
use report::Report;

/// Two spaces and the game between them take more memory a state than one exploration.
const STATES: usize = 4_000_000;

pub fn compare(arguments: &Compare, console: &mut Console) -> Ended {
    let algorithms = load(arguments, console)?;
    let paths = recording_paths(arguments)?;
    if arguments.open && !has_terminal() {
        return Err("--open needs a terminal; --record FILE keeps a counterexample for later".into());
    }
    if arguments.require == Relation::SameResults && (arguments.open || arguments.relation) {
        return Err("same-results relates no states, so it does not go with --open or --relation; --record FILE keeps a difference".into());
    }
    let mut budget = arguments.budgets.budget(console);
    if arguments.budgets.max_states.is_none() {
        budget.states = STATES;
    }

    signals::catch_ctrl_c(&console.interrupt);
    let options = options(arguments, &algorithms, &budget)?;
    let progress = Progress::start(&console.interrupt, "states");
    let comparison =
        compare::compare(&algorithms, &options, &budget).map_err(|error| reasons::error(&error, &algorithms))?;
    drop(progress);
    console.interrupt.clear();

    let required = arguments.require;
    let answer = comparison.verdicts[required].answer;
    let pairs =
        if arguments.relation && answer == Answer::Yes { printed_pairs(&comparison, &algorithms) } else { None };
    console.emit(|| json::comparison(&comparison, &algorithms, required, pairs.as_deref()));
    Report { comparison: &comparison, algorithms: &algorithms, maps: &options.maps, required }.print(console);
    if let Some(pairs) = pairs {
        report::print_pairs(pairs, console);
    }

    if let Some(paths) = paths {
        let of_steps = counterexamples(&comparison, required).next().map(|Refutation { relation, counterexample }| {
            (&counterexample.scripts, format!("They are not {relation}: {}", counterexample.difference))
        });
        let of_results = comparison
            .distinction
            .as_ref()
            .map(|distinction| (&distinction.scripts, "Their results differ on these inputs.".into()));
        match if required == Relation::SameResults { of_results } else { of_steps } {
            Some((scripts, why)) => record(&paths, scripts, &why, &algorithms, arguments, console)?,
            None => console.notice("there is no counterexample to record"),
        }
    }
    if arguments.open {
        let why = match comparison.verdicts[required.on_states()].reason {
            Some(Reason::OneSpeaksFirst(_)) => "the two do not start alike, so there is no game to open",
            _ => "the budget ran out before there was anything to open",
        };
        let duel = comparison.into_duel(&budget).ok_or(why)?;
        crate::tui::duel(duel, console)?;
    }
    Ok(match answer {
        Answer::Yes => Status::Yes,
        Answer::No => Status::No,
        Answer::Unknown => Status::Incomplete,
    })
}

/// An override has to fit only one of the files.
fn load(arguments: &Compare, console: &mut Console) -> Result<Algorithms, Failure> {
    let overrides = &arguments.constants.overrides;
    let algorithms = Sides {
        a: read(&arguments.a, console)?.algorithm_with_known(overrides)?,
        b: read(&arguments.b, console)?.algorithm_with_known(overrides)?,
    };
    for name in overrides.iter().map(|given| &given.name) {
        if !Side::BOTH.into_iter().any(|side| algorithms[side].interpretation.definitions.has_constant(name)) {
            return Err(format!("--const: neither file has a constant `{name}`").into());
        }
    }
    console.warn_of_source(&algorithms.a);
    if arguments.a != arguments.b {
        console.warn_of_source(&algorithms.b);
    }
    Ok(algorithms)
}

fn options(arguments: &Compare, algorithms: &Algorithms, budget: &Budget) -> Result<Options, Failure> {
    let given = MapChoice::Given { map_in: arguments.map_in.clone(), map_out: arguments.map_out.clone() };
    let maps = if arguments.any_map { MapChoice::Any } else { given };
    Ok(Options {
        inputs: arguments.domain.given(&algorithms[compare::input_side(algorithms, &maps)], budget)?,
        maps,
        strictness: if arguments.strict { Strictness::Strict } else { Strictness::Lenient },
        examine: (arguments.open || arguments.relation).then_some(arguments.require),
        requires_results: arguments.require == Relation::SameResults,
    })
}

fn printed_pairs(comparison: &Comparison, algorithms: &Algorithms) -> Option<Vec<Sides<String>>> {
    let mut pairs: Vec<_> = comparison.pairs()?.map(|pair| pair.map(|state| state.to_string())).collect();
    // Two that speak first start alike whatever the input.
    if Side::BOTH.into_iter().all(|side| algorithms[side].interpretation.speaks_first) {
        let start = pairs[0].clone();
        pairs.retain(|pair| *pair != start);
        pairs.insert(0, start);
    }
    Some(pairs)
}

#[derive(Clone, Copy)]
struct Refutation<'a> {
    relation: Relation,
    counterexample: &'a Counterexample,
}

/// That of the required relation first.
fn counterexamples(comparison: &Comparison, required: Relation) -> impl Iterator<Item = Refutation<'_>> {
    let others = Relation::ALL.into_iter().filter(move |&other| other != required);
    std::iter::once(required).chain(others).filter_map(|relation| {
        Some(Refutation { relation, counterexample: comparison.verdicts[relation].counterexample.as_ref()? })
    })
}

/// Where a counterexample is to go, if anywhere. A path that will not do is refused before the long work.
fn recording_paths(arguments: &Compare) -> Result<Option<Sides<PathBuf>>, Failure> {
    let Destination::File(path) = arguments.record.destination(Destination::Nowhere) else { return Ok(None) };
    let paths = Sides { a: beside(&path, "a"), b: beside(&path, "b") };
    for side in Side::BOTH {
        Recorder::new(Destination::File(paths[side].clone()))?;
    }
    Ok(Some(paths))
}

/// `x.jsonl` becomes `x.a.jsonl`.
fn beside(path: &Path, infix: &str) -> PathBuf {
    let extension = path.extension().map_or("jsonl".into(), |extension| extension.to_string_lossy());
    path.with_extension(format!("{infix}.{extension}"))
}

fn record(
    paths: &Sides<PathBuf>,
    scripts: &Sides<Script>,
    why: &str,
    algorithms: &Algorithms,
    arguments: &Compare,
    console: &mut Console,
) -> Result<(), Failure> {
    let sources = Sides { a: &arguments.a, b: &arguments.b };
    for side in Side::BOTH {
        let timeline =
            Timeline::of(&algorithms[side], &scripts[side], &console.interrupt).map_err(|_| Failure::Interrupted)?;
        let mut session = Session::new(timeline, Some(sources[side].clone()));
        let text = format!("This is {side}. {why}");
        session.remarks.push(Remark::Note { at: session.timeline.position().into(), text });
        save_new(&paths[side], &session)?;
    }
    console.notice(format!("recorded to {} and {}", paths.a.display(), paths.b.display()));
    Ok(())
}
