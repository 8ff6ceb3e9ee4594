//! `astep explore`: the report, and its first finding as a session.

use std::sync::Arc;

use serde_json::json;

use super::Ended;
use super::arguments::Explore;
use super::flags::{algorithm, step_kind, unserved};
use super::listing::{print_run, shown};
use super::properties::{self, Verdicts};
use crate::algorithm::{Algorithm, Form, Place, VertexId};
use crate::analysis::temporal::judge;
use crate::analysis::{self, Budget, Cut, Domain, Exploration, Finding, Goal, Inputs, Route, Search, Space};
use crate::console::{Console, Failure, Progress, Status, has_terminal};
use crate::debugger::Debugger;
use crate::interpretation::Sees;
use crate::run::{Step, StepKind};
use crate::sort::Sort;
use crate::words::processes::deadlocked_processes;
use crate::words::{
    Enumeration, Tone, breach, broken_invariants, broken_property, calls, counted, faulting_line, grouped, wrapped,
};

use crate::session::{Destination, Recorder, Remark, Session};
use crate::timeline::{Position, Timeline};
use crate::value::{Type, Value};

/// Steps of a run that are shown at its start, and at its end.
const FIRST_STEPS: Step = 8;
const LAST_STEPS: Step = 24;
/// Of each value in those, and of each output.
const VALUE_WIDTH: usize = 40;
const OUTPUT_WIDTH: usize = 90;
/// Outputs or vertices in a list. A range of integers counts as one.
const MOST_LISTED: usize = 60;
/// Vertices that are tried, to suggest a place where a goal has its locals.
const MOST_TRIED: usize = 1_000;

/// What the user wants to know.
#[derive(Clone, Copy, PartialEq)]
enum Question {
    /// Whether anything can go wrong.
    Survey,
    /// Whether some state fits a goal.
    Reachability,
}

pub fn explore(arguments: &Explore, console: &mut Console) -> Ended {
    let algorithm = algorithm(&arguments.file, &arguments.constants, console)?;
    let mut goal = goal(arguments, &algorithm)?;
    let wanted = properties::wanted(arguments, &algorithm)?;
    let question = if goal.is_some() { Question::Reachability } else { Question::Survey };
    let destination =
        arguments.record.destination(if arguments.open { Destination::Default } else { Destination::Nowhere });
    let wants_session = arguments.open || destination != Destination::Nowhere;
    let mut recorder = Recorder::new(destination)?;
    if arguments.open && !has_terminal() {
        return Err("--open needs a terminal; --record FILE keeps the finding for later".into());
    }

    let budget = arguments.budgets.budget(console);
    let progress = Progress::start(&console.interrupt, "states");
    let domain = arguments.domain.listed(&algorithm, &budget)?;
    console.warn(unserved(&domain));
    let kind = step_kind(arguments.computational);
    let (found, verdicts) = search(&algorithm, domain, kind, &wanted, goal.as_mut(), &budget);
    drop(progress);
    console.interrupt.clear();

    if let Some(fault) = goal.and_then(|goal| goal.fault) {
        console.warn([format!("--find faults in some states, which are no hits: {}", fault.one_line())]);
    }
    console.warn(verdicts.warnings());
    let counts = |finding: &Finding| !(arguments.allow_deadlock && *finding == Finding::Deadlock);
    console.emit(|| machine_form(&found, &verdicts, question));
    if !console.json {
        summarise(&found, question, console);
        verdicts.summarise(console);
        list_findings(&found, question, kind, counts, console);
        match question {
            Question::Survey => verdicts.tell_stories(opening(&found, arguments).filter(|_| !wants_session), console),
            Question::Reachability => verdicts.name_broken(console),
        }
    }
    let status = status(&found, &verdicts, question, counts);
    if !wants_session {
        return Ok(status);
    }

    let first = found.findings.iter().find(|(finding, _)| counts(finding));
    let counterexample =
        verdicts.counterexamples().next().filter(|_| first.is_none_or(|(finding, _)| finding.is_loop()));
    let (text, script) = match (counterexample, first) {
        (Some((_, name, broken)), _) => (broken_property(name, &broken.examination), broken.script.clone()),
        (None, Some((finding, route))) => (headline(finding, route, &algorithm), found.space.script(route)),
        (None, None) => {
            console.notice("there is no finding to record or open");
            return Ok(status);
        }
    };
    drop(found);
    let timeline = Timeline::of(&algorithm, &script, &console.interrupt).map_err(|_| Failure::Interrupted)?;
    let mut session = Session::new(timeline, Some(arguments.file.clone()));
    let end = session.timeline.position();
    session.remarks.push(Remark::Note { at: end.into(), text });
    if let Some((_, name, broken)) = counterexample
        && let Some(step) = broken.loop_start
    {
        session.remarks.push(Remark::Loop {
            property: name.into(),
            from: Position { step, ..end }.into(),
            to: end.into(),
        });
    }
    if arguments.open {
        crate::tui::debug(Debugger::new(session, recorder, Default::default()), vec![], console)?;
    } else {
        console.notice(format!("recorded to {}", recorder.save(&session, None)?.display()));
    }
    Ok(status)
}

/// `wanted` are the indexes of properties. They speak of algorithmic steps, so other steps take a second search.
fn search(
    algorithm: &Arc<Algorithm>,
    domain: Domain,
    kind: StepKind,
    wanted: &[usize],
    goal: Option<&mut Goal>,
    budget: &Budget,
) -> (Exploration, Verdicts) {
    let search = |domain, kind| Search::new(algorithm, Inputs::Domain(domain), kind, budget);
    let (found, judgements);
    if kind == StepKind::Algorithmic || wanted.is_empty() {
        found = analysis::explore(search(domain, kind).recording(wanted), goal);
        judgements = judge(&found.space, budget);
    } else {
        judgements = judge(&search(domain.clone(), StepKind::Algorithmic).recording(wanted).finish(), budget);
        found = analysis::explore(search(domain, kind), goal);
    }
    (found, Verdicts { algorithm: algorithm.clone(), judgements })
}

/// The flags that open a broken property, unless a finding that cannot be allowed comes first.
fn opening(found: &Exploration, arguments: &Explore) -> Option<&'static str> {
    match found.findings.first() {
        Some((Finding::Deadlock, _)) if !arguments.allow_deadlock => Some("--allow-deadlock --open"),
        Some((finding, _)) if finding.is_flaw() && *finding != Finding::Deadlock => None,
        Some(_) | None => Some("--open"),
    }
}

fn goal(arguments: &Explore, algorithm: &Algorithm) -> Result<Option<Goal>, Failure> {
    let mut goal = Goal::default();
    if let Some(text) = &arguments.at {
        goal.place = Some(algorithm.graph.place(text.trim()).map_err(|cause| format!("--at: {cause}"))?);
    }
    if let Some(text) = &arguments.find {
        let interpretation = &algorithm.interpretation;
        let compile = |live| interpretation.expression(text, Sees::Variables(live), Some(&Type::Bool));
        let live_at = |&vertex: &VertexId| algorithm.graph[vertex].live;
        let vertices = goal.place.as_ref().map_or(&[][..], Place::vertices);
        let common = vertices.iter().map(live_at).reduce(|one, other| interpretation.layout.common(one, other));
        goal.condition = Some(compile(common.unwrap_or_default()).map_err(|cause| {
            let mut elsewhere = algorithm.graph.ids().filter(|_| algorithm.form() != Form::Graph).take(MOST_TRIED);
            match elsewhere.find(|vertex| compile(live_at(vertex)).is_ok()).and_then(|vertex| algorithm.line(vertex)) {
                Some(line) => format!("--find sees only the locals of the place that --at names, as in --at {line}"),
                None => format!("--find: {}", cause.one_line()),
            }
        })?);
    }
    Ok((goal.place.is_some() || goal.condition.is_some()).then_some(goal))
}

fn status(found: &Exploration, verdicts: &Verdicts, question: Question, counts: impl Fn(&Finding) -> bool) -> Status {
    let has_flaw = found.findings.iter().any(|(finding, _)| finding.is_flaw() && counts(finding));
    match question {
        Question::Reachability if found.goal().is_some() => Status::Yes,
        Question::Survey if has_flaw || verdicts.counterexamples().next().is_some() => Status::No,
        Question::Survey if verdicts.has_unknown() => Status::Incomplete,
        _ if found.space.cut.is_some() => Status::Incomplete,
        Question::Reachability => Status::No,
        Question::Survey => Status::Yes,
    }
}

/// None are listed where they are text, which the search leaves out.
fn sorted_outputs(space: &Space) -> Vec<Value> {
    if space.algorithm.interpretation.outputs_text {
        return vec![];
    }
    let mut outputs: Vec<Value> = space.outputs().cloned().collect();
    outputs.order();
    outputs
}

fn never_reached(found: &Exploration) -> Vec<&str> {
    found.never_reached.iter().map(|&vertex| found.space.algorithm.graph[vertex].name.as_str()).collect()
}

fn machine_form(found: &Exploration, verdicts: &Verdicts, question: Question) -> serde_json::Value {
    let space = &found.space;
    let broken: Vec<&str> = found.violations().map(|(broken, _)| broken.name(&space.algorithm)).collect();
    let violations =
        broken.iter().zip(found.violations()).map(|(name, (_, route))| (name.to_string(), route.steps().into()));
    let mut json = json!({
        "complete": found.is_complete(),
        "states": space.len(),
        "transitions": space.transitions(),
        "outputs": shown(&sorted_outputs(space), &space.algorithm.interpretation.output),
        "may_diverge": found.may_diverge(),
        "may_fault": space.fault.is_some(),
        "violations": violations.collect::<serde_json::Map<_, _>>(),
        "never_reached": found.is_complete().then(|| never_reached(found)),
        "broken": broken,
        "deadlock": found.deadlock().map(Route::steps),
        "properties": {},
    });
    verdicts.add_to(&mut json);
    if space.algorithm.form() != Form::Graph {
        let lines = found.never_reached.iter().map(|&vertex| space.algorithm.line(vertex));
        json["never_reached_lines"] = found.is_complete().then(|| lines.collect::<Vec<_>>()).into();
    }
    if question == Question::Reachability {
        json["found"] = found.goal().map(Route::steps).into();
    }
    json
}

fn say_list(title: &str, mut items: Vec<String>, unlisted: usize, console: &mut Console) {
    if unlisted > 0 {
        items.push(format!("and {} more (--json lists all)", grouped(unlisted as u64)));
    }
    let colon = if items.is_empty() { "" } else { ": " };
    console.say(Tone::Plain, wrapped(&format!("{title}{colon}"), &items, 2));
}

fn summarise(found: &Exploration, question: Question, console: &mut Console) {
    let space = &found.space;
    let extent = match space.cut {
        _ if found.goal().is_some() => "stopped at the first hit".into(),
        Some(Cut::Interrupted) => "incomplete, as it was interrupted".into(),
        Some(cut) => format!("incomplete, as {cut}"),
        None => "complete".into(),
    };
    let states = counted(space.len() as u64, "state");
    console.say(Tone::Heading, format!("{states}, {}; {extent}", counted(space.transitions() as u64, "transition")));
    if found.goal().is_some() {
        return;
    }

    let outputs = sorted_outputs(space);
    let output_type = &space.algorithm.interpretation.output;
    let Enumeration { items, unlisted } = Enumeration::of(&outputs, output_type, MOST_LISTED, OUTPUT_WIDTH);
    if !space.algorithm.interpretation.outputs_text {
        say_list(&counted(outputs.len() as u64, "output"), items, unlisted, console);
    }
    if found.is_complete() && !found.never_reached.is_empty() {
        let with_line = |&vertex: &VertexId| {
            let name = &space.algorithm.graph[vertex].name;
            space.algorithm.line(vertex).map_or(name.clone(), |line| format!("line {line} `{name}`"))
        };
        let names: Vec<String> = found.never_reached.iter().take(MOST_LISTED).map(with_line).collect();
        let unlisted = found.never_reached.len() - names.len();
        say_list("never reached", names, unlisted, console);
    }

    let mut absent = vec![];
    if space.fault.is_none() {
        absent.push("no fault");
    }
    if space.algorithm.may_block() && found.deadlock().is_none() {
        absent.push("no deadlock");
    }
    if !found.may_diverge() {
        absent.push("no divergence");
    }
    if !space.algorithm.invariants.is_empty() && found.violations().next().is_none() {
        absent.push("no broken invariant");
    }
    if !absent.is_empty() {
        console.say(Tone::Plain, absent.join(", ") + if found.is_complete() { "" } else { " so far" });
    }
    if question == Question::Reachability {
        console.say(
            Tone::Bad,
            if found.is_complete() { "not found: no reachable state fits" } else { "not found so far" },
        );
    }
}

fn headline(finding: &Finding, route: &Route, algorithm: &Algorithm) -> String {
    let steps = counted(route.steps() as u64, "step");
    match finding {
        Finding::Goal => format!("found after {steps}"),
        Finding::Violation(broken) => {
            format!("{} after {steps}", broken_invariants(std::slice::from_ref(broken), algorithm))
        }
        Finding::Fault(fault) => {
            format!("a fault after {steps}, at {}: {}", algorithm.source.place(fault.span), fault.message)
        }
        Finding::Deadlock => format!("a deadlock after {steps}"),
        Finding::EndlessTests => format!("may diverge: after {steps} only tests follow, for ever"),
        Finding::Divergence { period } => {
            format!("may diverge: step {} comes back to the state of step {}", route.steps(), route.steps() - period)
        }
    }
}

/// With a goal, this shows the run to it, and only names faults and broken invariants.
fn list_findings(
    found: &Exploration,
    question: Question,
    kind: StepKind,
    counts: impl Fn(&Finding) -> bool,
    console: &mut Console,
) {
    for (finding, route) in &found.findings {
        if !counts(finding) {
            console.say(Tone::Plain, format!("{}, which is allowed", headline(finding, route, &found.space.algorithm)));
            continue;
        }
        let is_asked_for = question == Question::Survey || *finding == Finding::Goal;
        let tone = if finding.is_flaw() { Tone::Bad } else { Tone::Event };
        if is_asked_for || tone == Tone::Bad {
            console.say(tone, headline(finding, route, &found.space.algorithm));
        }
        if let Finding::Violation(broken) = finding
            && let Some(why) = breach(broken, &found.space.algorithm)
        {
            console.say(Tone::Plain, format!("  {why}"));
        }
        if is_asked_for {
            list_route(finding, route, &found.space, kind, console);
        }
    }
}

fn list_route(finding: &Finding, route: &Route, space: &Space, kind: StepKind, console: &mut Console) {
    let algorithm = &space.algorithm;
    let script = space.script(route);
    let is_shown = |step: Step| step < FIRST_STEPS || step + LAST_STEPS > route.steps();
    let last = print_run(algorithm, &script, kind, VALUE_WIDTH, is_shown, console);
    let stands = || {
        let line = last.control().line(algorithm).filter(|_| algorithm.schedule.is_none());
        let line = line.map_or(String::new(), |line| format!("at line {line}, "));
        format!("the run then stands {line}{}", last.describe(VALUE_WIDTH).in_words())
    };
    let mut culprit = None;
    match finding {
        Finding::Fault(_) => {
            let choice = space.fault.as_ref().and_then(|fault| fault.choice.as_ref());
            culprit = choice.and_then(|choice| choice.process(algorithm));
            console.say(Tone::Plain, faulting_line(route.steps() + 1, &last, choice));
        }
        Finding::Violation(broken) => culprit = broken.process,
        Finding::Goal | Finding::EndlessTests if last.stage().has_data() => console.say(Tone::Plain, stands()),
        Finding::Deadlock if last.stage().has_data() => {
            console.say(Tone::Plain, stands() + ", and no step can be made");
            deadlocked_processes(&last).into_iter().for_each(|line| console.say(Tone::Plain, line));
        }
        Finding::Deadlock => console.say(Tone::Plain, "no first step can be made"),
        Finding::Goal | Finding::Divergence { .. } | Finding::EndlessTests => {}
    }
    if !matches!(finding, Finding::Divergence { .. }) {
        calls(&last, culprit).into_iter().for_each(|line| console.say(Tone::Plain, line));
    }
}
