//! Verdicts on properties, and the story of a counterexample.

use indexmap::IndexMap;

use super::lines::{Line, Lines, Tone};
use super::wait;
use crate::algorithm::{Algorithm, VertexId};
use crate::analysis::Cut;
use crate::analysis::temporal::{Contender, Cure, Doubt, Ending, Examination, Fact, Mark, Moment, Starved};
use crate::count::{counted, grouped, listed};
use crate::interpretation::FormulaKind;
use crate::run::Step;
use crate::syntax::ast::Fairness;

/// Of those who are starved, or who wait.
const MOST_NAMED: usize = 6;

/// As in `property served holds`.
pub fn holding_properties(names: &[&str]) -> String {
    match names {
        [only] => format!("property {only} holds"),
        _ => format!("properties {} hold", listed(names)),
    }
}

pub fn undecided_property(name: &str, doubt: Doubt) -> String {
    let cause = match doubt {
        Doubt::Cut(Cut::Interrupted) => "the search was interrupted".into(),
        Doubt::Cut(cut) => format!("no run broke it before {cut}"),
        Doubt::Stopped => "no run broke it before the first hit".into(),
        Doubt::TooLarge => {
            "its automaton passes the limit on size; split it, or state fairness with `fair` and not in the formula"
                .into()
        }
    };
    format!("property {name} is unknown: {cause}")
}

/// As in `property served is broken by a loop of 4 steps, after 3 steps`.
pub fn broken_property(name: &str, examination: &Examination) -> String {
    let steps = |count: Step| counted(count as u64, "step");
    let last = steps(examination.last);
    let how = match (examination.decided_at, &examination.ending) {
        (Some(step), _) => format!("after {}, whatever follows", steps(step)),
        (None, &Ending::Loop { start }) => {
            format!("by a run that goes round a loop of {} for ever", steps(examination.last - start))
        }
        (None, Ending::End) => format!("by a run that ends after {}", steps(examination.last + 1)),
        (None, Ending::NoInput) => format!("by a run that has no input left after {last}"),
        (None, Ending::Deadlock) => format!("by a run that deadlocks after {last}"),
        (None, Ending::Fault { .. }) => format!("by a run that faults after {last}"),
        (None, Ending::Open) => format!("after {last}"),
    };
    format!("property {name} is broken {how}")
}

/// What follows the last step. `None` if anything may.
pub fn ending(examination: &Examination, algorithm: &Algorithm) -> Option<String> {
    let last = examination.last;
    let cause = match &examination.ending {
        Ending::Loop { start } => {
            let round = if start + 1 == last { "it".into() } else { format!("steps {} to {last}", start + 1) };
            return Some(format!("step {last} is back at the state of step {start}, so {round} can repeat for ever"));
        }
        Ending::Open => return None,
        Ending::End => "the next step ends the run".into(),
        Ending::NoInput => "the next step needs an input, and there is none".into(),
        Ending::Deadlock => "no step can be made".into(),
        Ending::Fault { choice, diagnostic } => {
            let option =
                choice.as_ref().map_or(String::new(), |choice| format!(" on choosing {}", choice.name(algorithm)));
            format!("the next step faults{option}, at line {}", algorithm.source.line_of(diagnostic.span.start))
        }
    };
    Some(format!("{cause}, so the state of step {last} counts as lasting for ever"))
}

/// Why the run breaks the property with this index, and who is starved in its loop.
pub fn why_broken(property: usize, examination: &Examination, algorithm: &Algorithm) -> Vec<Line> {
    let property = &algorithm.properties[property];
    let mut lines = Lines::default();
    let leading = examination.facts.iter().map_while(|fact| match fact {
        Fact::Instance { bound } => Some(equations(bound)),
        _ => None,
    });
    let leading: Vec<String> = leading.collect();
    let instance = if leading.is_empty() { String::new() } else { format!(", for {}", leading.join(" and ")) };
    lines.say(Tone::Heading, format!("why this breaks {}{instance}:", property.name));
    for each in &examination.facts[leading.len()..] {
        lines.say(Tone::Plain, format!("  {}", fact(each)));
    }
    if matches!(property.formula.kind, FormulaKind::Atom(_)) {
        lines.say(Tone::Faint, "  without `always` or `eventually`, a formula speaks of the first state alone");
    }
    say_waits(&mut lines, examination, algorithm);
    say_starved(&mut lines, examination, algorithm);
    lines.0
}

pub(super) fn say_waits(lines: &mut Lines, examination: &Examination, algorithm: &Algorithm) {
    for each in examination.waits.iter().take(MOST_NAMED) {
        let throughout = if matches!(examination.ending, Ending::Loop { .. }) { "all through the loop, " } else { "" };
        lines.say(Tone::Plain, format!("{throughout}{}", wait(each, algorithm)));
    }
    say_rest(lines, examination.waits.len());
}

fn say_rest(lines: &mut Lines, count: usize) {
    if count > MOST_NAMED {
        lines.say(Tone::Plain, format!("and {} more", grouped((count - MOST_NAMED) as u64)));
    }
}

/// Those with one cure are named together.
pub(super) fn say_starved(lines: &mut Lines, examination: &Examination, algorithm: &Algorithm) {
    let mut by_cure = IndexMap::<String, Vec<&Starved>>::new();
    for starved in &examination.starved {
        by_cure.entry(cure(starved, algorithm)).or_default().push(starved);
    }
    for (cure, starved) in by_cure.iter().take(MOST_NAMED) {
        lines.say(Tone::Event, starvation(starved, algorithm));
        lines.say(Tone::Plain, format!("  {cure}"));
    }
    say_rest(lines, by_cure.len());
    if by_cure.is_empty() && examination.decided_at.is_none() && matches!(examination.ending, Ending::Loop { .. }) {
        lines.say(Tone::Plain, "everything that can move gets its turn, so `fair` cannot rule it out");
    }
}

fn equations(bound: &[(String, String)]) -> String {
    listed(&bound.iter().map(|(name, value)| format!("{name} = {value}")).collect::<Vec<_>>())
}

fn moment(Moment { step, is_next_round }: Moment) -> String {
    format!("step {step}{}", if is_next_round { " of the next round" } else { "" })
}

pub(super) fn fact(fact: &Fact) -> String {
    match fact {
        Fact::Instance { bound } => format!("for {}:", equations(bound)),
        Fact::At { part, value, moment: at } => format!("at {}, `{part}` is {value}", moment(*at)),
        Fact::From { part, value, moment: Moment { step: 1, is_next_round: false } } => {
            format!("`{part}` is {} true", if *value { "always" } else { "never" })
        }
        Fact::From { part, value, moment: from } => {
            format!("from {} on, `{part}` {}", moment(*from), if *value { "stays true" } else { "is never true" })
        }
        Fact::Between { part, value, first, last } => {
            format!("from {} to {}, `{part}` is {value}", moment(*first), moment(*last))
        }
        Fact::EachRound { part, value, step } => {
            format!("`{part}` is {value} again in every round of the loop, first at step {step}")
        }
    }
}

/// As `fair` takes it: a bare symbol would mean its tagged vertices too.
fn exact_name(vertex: VertexId, algorithm: &Algorithm) -> String {
    let name = &algorithm.graph[vertex].name;
    let is_exact = algorithm.graph.place(name).is_ok_and(|place| place.vertices() == [vertex]);
    if is_exact { name.clone() } else { format!("{name}@") }
}

/// As in `P[0]`, `arm send` or `arm send of P[0]`.
pub fn contender(contender: &Contender, algorithm: &Algorithm) -> String {
    match contender {
        Contender::Process(process) => algorithm.process_name(*process).into(),
        Contender::Arm { process, arm, vertex } => {
            let owner = process.map_or(String::new(), |process| format!(" of {}", algorithm.process_name(process)));
            match algorithm.line(*vertex) {
                _ if arm.has_label() => format!("arm {}{owner}", arm.name()),
                Some(line) => format!("{}{owner} on line {line}", arm.name()),
                None => format!("{} of {}", arm.name(), algorithm.graph[*vertex].name),
            }
        }
        Contender::Successor(vertex) => format!("vertex {}", algorithm.graph[*vertex].name),
    }
}

/// The first few, and how many others there are.
pub(super) fn named<'a>(mut starved: impl ExactSizeIterator<Item = &'a Starved>, algorithm: &Algorithm) -> String {
    let first = starved.by_ref().take(MOST_NAMED);
    let mut names: Vec<String> = first.map(|each| contender(&each.contender, algorithm)).collect();
    if starved.len() > 0 {
        names.push(format!("{} more", grouped(starved.len() as u64)));
    }
    listed(&names)
}

/// They have one cure.
fn starvation(starved: &[&Starved], algorithm: &Algorithm) -> String {
    let names = named(starved.iter().copied(), algorithm);
    let who = if starved.len() == 1 { "is starved: it" } else { "are starved: each" };
    let when = if starved[0].cure == Fairness::Weak { "in every state of the loop" } else { "again and again" };
    match starved[0].contender {
        Contender::Process(_) => format!("{names} {who} could move {when}, and never does"),
        Contender::Arm { .. } | Contender::Successor(_) => {
            format!("{names} {who} could be chosen {when}, and never is")
        }
    }
}

/// As in `strongly fair process P`. An arm without a label has none that can be written.
fn written(Mark { contender, fairness }: &Mark, algorithm: &Algorithm) -> Option<String> {
    let subject = match contender {
        Contender::Process(process) => {
            format!("process {}", algorithm.interpretation.layout.members[*process].family.name)
        }
        Contender::Arm { arm, .. } => arm.has_label().then(|| arm.name().into())?,
        Contender::Successor(vertex) => exact_name(*vertex, algorithm),
    };
    Some(format!("{} {subject}", adjective(*fairness)))
}

fn adjective(fairness: Fairness) -> &'static str {
    if fairness == Fairness::Weak { "fair" } else { "strongly fair" }
}

/// As it is written, or as in `fair arm2 on line 7`.
pub fn mark(mark: &Mark, algorithm: &Algorithm) -> String {
    written(mark, algorithm).unwrap_or_else(|| {
        let of_anyone = match mark.contender.clone() {
            Contender::Arm { arm, vertex, .. } => Contender::Arm { process: None, arm, vertex },
            other => other,
        };
        format!("{} {}", adjective(mark.fairness), contender(&of_anyone, algorithm))
    })
}

fn cure(starved: &Starved, algorithm: &Algorithm) -> String {
    let item = match written(&starved.mark(), algorithm) {
        Some(written) => format!("`{written}`"),
        None => format!("a label at the start of the arm, and `{} LABEL`", adjective(starved.cure)),
    };
    let reason =
        if starved.fairness == Fairness::Weak { "`fair` helps only what has a chance in every state; " } else { "" };
    format!("{reason}to rule this run out, write {item}")
}

/// What comes of more fairness, for the property of this name.
pub fn checked_cure(name: &str, cure: &Cure, algorithm: &Algorithm) -> String {
    let (Cure::Enough(marks) | Cure::Futile(marks)) = cure;
    let quoted = |each: &Mark| match written(each, algorithm) {
        Some(written) => format!("`{written}`"),
        None => format!("a {}", mark(each, algorithm)),
    };
    let mut named: Vec<String> = marks.iter().take(MOST_NAMED).map(quoted).collect();
    if marks.len() > MOST_NAMED {
        named.push(format!("{} more", grouped((marks.len() - MOST_NAMED) as u64)));
    }
    match cure {
        Cure::Enough(_) => format!("checked: with {}, {name} holds", listed(&named)),
        Cure::Futile(_) => format!(
            "checked: fairness is not enough; with {}, a run that starves nobody still breaks {name}",
            listed(&named)
        ),
    }
}
