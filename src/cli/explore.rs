//! `astep explore`: the report, and its first finding as a session.

use serde_json::json;

use super::arguments::Explore;
use super::{Ended, algorithm, shown};
use crate::analysis::{self, Exploration, Finding, Goal, Inputs, Space};
use crate::console::{Console, Progress, Status, counted, has_terminal};
use crate::debugger::{Debugger, Tone};
use crate::interpretation::Sees;
use crate::load::Unusable;
use crate::session::{Recorder, Remark, Session, Wish};
use crate::timeline::Timeline;
use crate::value::Type;

/// States of a run that are shown at its start, and at its end.
const SHOWN: (usize, usize) = (8, 24);
const OUTPUTS: usize = 100;

pub fn explore(arguments: &Explore, console: &mut Console) -> Ended {
    let algorithm = algorithm(&arguments.file, &arguments.constants, console)?;
    let condition =
        arguments.find.as_ref().map(|text| algorithm.interpretation.expression(text, Sees::Fields, Some(&Type::Bool)));
    let mut goal = Goal {
        place: arguments
            .at
            .as_ref()
            .map(|text| algorithm.graph.place(text.trim()))
            .transpose()
            .map_err(|cause| format!("--at: {cause}"))?,
        condition: condition.transpose().map_err(|cause| format!("--find: {}", cause.one_line()))?,
        fault: None,
    };
    let is_search = goal.place.is_some() || goal.condition.is_some();
    let mut recorder =
        Recorder::new(arguments.record.wish(if arguments.open { Wish::Default } else { Wish::Nowhere }))?;
    if arguments.open && !has_terminal() {
        return Err("--open needs a terminal; --record FILE keeps the finding for later".into());
    }
    let (inputs, budget) = (Inputs::Domain(arguments.domain.values(&algorithm)?), arguments.budgets.budget(console));
    let progress = Progress::start(&console.interrupt, "states");
    let mut found = analysis::explore(
        Space::new(&algorithm, inputs, arguments.computational, &budget),
        is_search.then_some(&mut goal),
    );
    drop(progress);
    console.interrupt.clear();
    console
        .warn(goal.fault.map(|fault| format!("--find faults in some states, which are no hits: {fault}")).as_slice());
    console.emit(|| machine_form(&found, is_search));
    let first = report(&mut found, is_search, console);
    let status = match (is_search, &found) {
        (true, Exploration { found: Some(_), .. }) => Status::Yes,
        (false, _) if found.fault.is_some() || !found.violations.is_empty() => Status::No,
        _ if found.space.cut.is_some() => Status::Incomplete,
        (true, _) => Status::No,
        (false, _) => Status::Yes,
    };
    drop(found);
    if !arguments.open && arguments.record.wish(Wish::Nowhere) == Wish::Nowhere {
        return Ok(status);
    }
    let Some((text, script)) = first else {
        console.notice("there is no finding to record or open");
        return Ok(status);
    };
    let mut session = Session::new(
        Timeline::of(&algorithm, &script, &console.interrupt).map_err(|_| Unusable::Interrupted)?,
        Some(arguments.file.clone()),
    );
    session.remarks.push(Remark::Note { at: session.timeline.position().into(), text });
    if arguments.open {
        crate::tui::debug(Debugger::new(session, recorder, Default::default()), vec![], console)?;
    } else {
        console.notice(format!("recorded to {}", recorder.save(&session, None)?.display()));
    }
    Ok(status)
}

fn sorted_outputs(space: &Space) -> Vec<crate::value::Value> {
    let mut outputs = space.outputs.clone();
    outputs.sort();
    outputs
}

fn machine_form(found: &Exploration, is_search: bool) -> serde_json::Value {
    let (space, algorithm) = (&found.space, &found.space.algorithm);
    let violations = found
        .violations
        .iter()
        .map(|(index, finding)| (algorithm.invariants[*index].name.clone(), finding.steps.into()));
    let is_complete = space.cut.is_none() && found.found.is_none();
    let mut json = json!({
        "complete": is_complete,
        "states": space.len(),
        "transitions": space.transitions(),
        "outputs": shown(&sorted_outputs(space), &algorithm.interpretation.output),
        "may_diverge": found.divergence.is_some(),
        "may_fault": found.fault.is_some(),
        "violations": violations.collect::<serde_json::Map<_, _>>(),
        "never_reached": is_complete.then(|| found.never_reached.iter().map(|&vertex| &algorithm.graph[vertex].name).collect::<Vec<_>>()),
    });
    if is_search {
        json["found"] = found.found.as_ref().map(|finding| finding.steps).into();
    }
    json
}

/// Returns the first finding, with what it is.
fn report(found: &mut Exploration, is_search: bool, console: &mut Console) -> Option<(String, crate::run::Script)> {
    let Exploration { space, violations, fault, divergence, never_reached, found } = found;
    let algorithm = space.algorithm.clone();
    let size =
        format!("{}, {}", counted(space.len().into(), "state"), counted(space.transitions() as u64, "transition"));
    let after = |finding: &Finding| counted(finding.steps as u64, "step");
    let mut findings: Vec<(Tone, String, &Finding)> =
        Vec::from_iter(found.iter().map(|hit| (Tone::Event, format!("found after {}", after(hit)), hit)));
    for (index, finding) in violations.iter() {
        findings.push((
            Tone::Bad,
            format!("invariant {} is broken after {}", algorithm.invariants[*index].name, after(finding)),
            finding,
        ));
    }
    findings.extend(fault.iter().map(|(fault, finding)| {
        (
            Tone::Bad,
            format!(
                "a fault after {}, at line {}: {}",
                after(finding),
                algorithm.source.line_of(fault.span.start),
                fault.message
            ),
            finding,
        )
    }));
    findings.extend(divergence.iter().map(|(finding, length)| {
        (
            Tone::Event,
            format!(
                "may diverge: step {} comes back to the state of step {}",
                finding.steps,
                finding.steps - *length as i64
            ),
            finding,
        )
    }));
    let extent = match (space.cut, &found) {
        (_, Some(_)) => "stopped at the first hit".into(),
        (Some(cut), _) => format!("incomplete, as {}", cut.cause().replace("interrupted", "it was interrupted")),
        (None, _) => "complete".into(),
    };
    console.say(Tone::Heading, format!("{size}; {extent}"));
    if found.is_none() {
        let (outputs, is_whole) = (sorted_outputs(space), space.cut.is_none());
        let listed = outputs.iter().take(OUTPUTS).map(|output| output.brief(&algorithm.interpretation.output, 100));
        let listed: Vec<String> =
            listed.chain((outputs.len() > OUTPUTS).then(|| "… (--json lists all)".into())).collect();
        let colon = if listed.is_empty() { "" } else { ": " };
        console.say(Tone::Plain, format!("{}{colon}{}", counted(outputs.len() as u64, "output"), listed.join(", ")));
        if is_whole && !never_reached.is_empty() {
            let names: Vec<&str> = never_reached.iter().map(|&vertex| algorithm.graph[vertex].name.as_str()).collect();
            console.say(Tone::Plain, format!("never reached: {}", crate::value::shorten(&names.join(", "), 2_000)));
        }
        let has_kept = !algorithm.invariants.is_empty() && violations.is_empty();
        let absent =
            [(fault.is_none(), "no fault"), (divergence.is_none(), "no divergence"), (has_kept, "no broken invariant")];
        let absent: Vec<&str> = absent.into_iter().filter(|each| each.0).map(|each| each.1).collect();
        if !absent.is_empty() {
            console.say(Tone::Plain, absent.join(", ") + if is_whole { "" } else { " so far" });
        }
        if is_search {
            console.say(Tone::Bad, if is_whole { "not found: no reachable state fits" } else { "not found so far" });
        }
    }
    for (index, (tone, text, finding)) in findings.iter().enumerate().filter(|_| !console.json).collect::<Vec<_>>() {
        let is_asked_for = !is_search || index == 0 && found.is_some();
        if is_asked_for || *tone == Tone::Bad {
            console.say(*tone, text);
        }
        // A search shows the run that was asked for, and only names faults and broken invariants.
        let is_shown = |step: usize| step < SHOWN.0 || step + SHOWN.1 >= finding.path.len();
        let states = finding.path.iter().enumerate().filter(|(step, _)| is_asked_for && is_shown(*step));
        super::list_states(states.map(|(step, &state)| (step, space.describe(state, 40))), console);
    }
    findings.into_iter().next().map(|(_, text, finding)| (text, finding.script.clone()))
}
