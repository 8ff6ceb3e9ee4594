//! A comparison for people to read.

use super::{counterexamples, reasons};
use crate::analysis::compare::{
    Algorithms, Answer, Answers, Attackers, Comparison, Counterexample, Direction, Extent, Isomorphism, MapChoice,
    Relation, Side, Sides, Verdict,
};
use crate::cli::listing::{results_in_brief, stream_in_brief};
use crate::console::Console;
use crate::debugger::{Listed, list_run};
use crate::run::{Step, StepKind};
use crate::value::{escape_controls, shorten, shorten_apart};
use crate::words::{Tone, counted, grouped, side_by_side, wrapped};

/// Of each value in a counterexample.
const VALUE_WIDTH: usize = 24;
/// Of a map or an isomorphism, and the characters of each.
const MOST_PAIRS: usize = 200;
const PAIR_WIDTH: usize = 400;
/// Of a side's results, before they are cut to where they differ.
const RESULTS_WIDTH: usize = 10_000;

pub struct Report<'a> {
    pub comparison: &'a Comparison,
    pub algorithms: &'a Algorithms,
    pub maps: &'a MapChoice,
    pub required: Relation,
}

impl Report<'_> {
    pub fn print(&self, console: &mut Console) {
        // Listing a counterexample makes all its steps again.
        if console.json {
            return;
        }
        self.print_question(console);
        self.print_verdicts(console);
        if let Some(isomorphism) = &self.comparison.isomorphism {
            print_isomorphism(isomorphism, console);
        }
        self.print_found_maps(console);
        if self.required != Relation::SameResults {
            self.print_counterexamples(console);
        }
        self.print_distinction(console);
    }

    fn print_question(&self, console: &mut Console) {
        let Sides { a, b } = self.algorithms;
        console.say(Tone::Plain, format!("A is {}, and B is {}.", a.source.name, b.source.name));
        let map = |text: &Option<String>| match text {
            Some(text) => format!("x → {}", escape_controls(text)),
            None => "the identity".into(),
        };
        let maps = match self.maps {
            MapChoice::Any => "any, searched for each relation by itself".into(),
            MapChoice::Given { map_in: None, map_out: None } => "the identity, in and out".into(),
            MapChoice::Given { map_in, map_out } => format!("in is {}, and out is {}", map(map_in), map(map_out)),
        };
        console.say(Tone::Plain, format!("Maps: {maps}."));
        for &direction in &self.comparison.partly_checked {
            let name = map_name(direction);
            console.say(Tone::Plain, format!("That the map {name} is a bijection was checked on the values met only."));
        }
        console.say(Tone::Plain, "");
    }

    fn print_verdicts(&self, console: &mut Console) {
        let verdicts = &self.comparison.verdicts;
        for (relation, verdict) in verdicts.iter() {
            let name = match relation.attackers() {
                Attackers::OnlyA => format!("{relation} (A by B)"),
                Attackers::Both => relation.to_string(),
            };
            let mut line = format!("{name:35} {}", reasons::answer(verdict.answer));
            if verdict.answer == Answer::Yes && !self.comparison.covers_all_inputs {
                line += ", on these inputs";
            }
            if let Some(reason) = &verdict.reason {
                line += &format!(": {}", reasons::reason(reason, self.algorithms));
            }
            let tone = match verdict.answer {
                Answer::Yes => Tone::Output,
                Answer::No => Tone::Plain,
                Answer::Unknown => Tone::Pending,
            };
            console.say(tone, line);
        }

        let is_only_algorithmic = |relation: fn(StepKind) -> Relation| {
            verdicts[relation(StepKind::Algorithmic)].answer == Answer::Yes
                && verdicts[relation(StepKind::Computational)].answer == Answer::No
        };
        if is_only_algorithmic(Relation::equivalence) || is_only_algorithmic(Relation::simulation) {
            for line in [
                "\nThe algorithmic relation holds and the computational one does not, because a predicate step of one",
                "is answered by another kind of step of the other. The definitions allow that, and --strict does not.",
            ] {
                console.say(Tone::Plain, line);
            }
        }
    }

    /// Each pair of maps once, with all the relations that it serves.
    fn print_found_maps(&self, console: &mut Console) {
        let mut printed = vec![];
        for maps in self.comparison.verdicts.iter().filter_map(|(_, verdict)| verdict.maps.as_ref()) {
            if printed.contains(&maps) {
                continue;
            }
            printed.push(maps);
            let served = self.relations_where(|verdict| verdict.maps.as_ref() == Some(maps));
            let served: Vec<String> = served.iter().map(Relation::to_string).collect();
            console.say(Tone::Heading, format!("\nMaps for {}:", served.join(", ")));
            let [map_in, map_out] = [Direction::In, Direction::Out].map(|direction| {
                arrows(&format!("  {:4} ", map_name(direction)), reasons::table(maps, direction, self.algorithms))
            });
            console.say(Tone::Plain, format!("{map_in}\n{map_out}"));
        }
    }

    fn print_distinction(&self, console: &mut Console) {
        let Some(distinction) = &self.comparison.distinction else { return };
        let inputs = stream_in_brief(&distinction.inputs, &distinction.input_type, PAIR_WIDTH);
        let stream = if inputs.is_empty() { "before any input".into() } else { format!("on {inputs}") };
        console.say(Tone::Heading, format!("\nThe results {stream}:"));
        let results = Side::BOTH.map(|side| {
            results_in_brief(&distinction.results[side], &self.algorithms[side].interpretation.output, RESULTS_WIDTH)
        });
        let more = if distinction.is_complete { "" } else { ", and perhaps more" };
        for (side, results) in Side::BOTH.into_iter().zip(shorten_apart(&results, PAIR_WIDTH)) {
            console.say(Tone::Plain, format!("  {side}  {results}{more}"));
        }
    }

    /// Each table once, with all the relations that it refutes.
    fn print_counterexamples(&self, console: &mut Console) {
        let mut printed = vec![];
        for refutation in counterexamples(self.comparison, self.required) {
            let rows = &refutation.counterexample.rows;
            if printed.contains(&rows) {
                continue;
            }
            printed.push(rows);
            let refuted = self
                .relations_where(|verdict| verdict.counterexample.as_ref().is_some_and(|other| other.rows == *rows));
            let mut names = vec![];
            for same_steps in refuted.chunk_by(|left, right| left.steps() == right.steps()) {
                names.push(format!("{}{}", same_steps[0], if same_steps.len() > 1 { " or simulated" } else { "" }));
            }
            let maps = match self.maps {
                MapChoice::Any => ", under maps that pair the values in order",
                MapChoice::Given { .. } => "",
            };
            console.say(Tone::Heading, format!("\nWhy not {}{maps}:", names.join(", nor ")));
            let kind = refutation.relation.steps().expect("only a relation of steps has a counterexample");
            print_side_by_side(refutation.counterexample, kind, self.algorithms, console);
        }
    }

    fn relations_where(&self, is_wanted: impl Fn(&Verdict) -> bool) -> Vec<Relation> {
        Relation::ALL.into_iter().filter(|&relation| is_wanted(&self.comparison.verdicts[relation])).collect()
    }
}

fn map_name(direction: Direction) -> &'static str {
    match direction {
        Direction::In => "in",
        Direction::Out => "out",
    }
}

fn arrows(start: &str, mut pairs: impl Iterator<Item = [String; 2]>) -> String {
    let arrow = |pair: [String; 2]| shorten(&pair.join(" → "), PAIR_WIDTH);
    let mut arrows: Vec<String> = pairs.by_ref().take(MOST_PAIRS).map(arrow).collect();
    let unlisted = pairs.count();
    if unlisted > 0 {
        arrows.push(format!("and {} more", grouped(unlisted as u64)));
    }
    wrapped(start, &arrows, start.len())
}

fn print_isomorphism(isomorphism: &Isomorphism, console: &mut Console) {
    let (extent, fields) = match &isomorphism.extent {
        Extent::Renaming { fields } => ("a renaming".into(), &fields[..]),
        Extent::Checked { data_values: 1 } => ("checked on the one data value".into(), &[][..]),
        Extent::Checked { data_values } => {
            (format!("checked on all {}", counted(*data_values as u64, "data value")), &[][..])
        }
    };
    let swap = match isomorphism.answers {
        Answers::Kept => "",
        Answers::Swapped => ", with yes and no swapped",
    };
    console.say(Tone::Heading, format!("\nThe isomorphism, {extent}{swap}:"));
    for (things, names) in [("symbols", &*isomorphism.symbols), ("vertices", &isomorphism.vertices), ("fields", fields)]
    {
        if !names.is_empty() {
            let pairs = names.iter().cloned().map(|Sides { a, b }| [a, b]);
            console.say(Tone::Plain, arrows(&format!("  {things:9} "), pairs));
        }
    }
}

fn print_side_by_side(counterexample: &Counterexample, kind: StepKind, algorithms: &Algorithms, console: &mut Console) {
    let row_of = |step: Step| counterexample.rows.iter().find(|row| row.step as Step == step);
    let runs = Sides::from_fn(|side| {
        let mut run = vec![];
        let is_shown = |step| row_of(step).is_some();
        list_run(&algorithms[side], &counterexample.scripts[side], kind, is_shown, |listed| run.push(listed));
        run
    });
    let mut table = vec![["  step", "first", "A", "B"].map(String::from).into()];
    let mut rows = counterexample.rows.iter();
    for (a, b) in runs.a.iter().zip(&runs.b) {
        let mut cells = match a {
            Listed::Gap { .. } => vec!["  …".into(), String::new()],
            Listed::Step(_) => {
                let row = rows.next().expect("each step that is shown has a row");
                vec![format!("  {}", row.step), row.attacker.map_or(String::new(), |side| side.to_string())]
            }
        };
        cells.extend(side_by_side([a, b], [&algorithms.a, &algorithms.b], VALUE_WIDTH));
        table.push(cells);
    }
    // A side that can make no step has one row fewer.
    let attacker = counterexample.difference.attacker;
    if let Some(last) = runs[attacker].get(runs[attacker.other()].len()) {
        let [cell, _] = side_by_side([last; 2], [&algorithms[attacker]; 2], VALUE_WIDTH);
        let Sides { a, b } = Sides::facing(attacker, cell, "no step".into());
        let row = rows.next().expect("the last step is shown");
        table.push(vec![format!("  {}", row.step), attacker.to_string(), a, b]);
    }
    console.table(&table);
    console.say(Tone::Plain, format!("  In the last step {}.", counterexample.difference));
}

/// The pairs of states in a relation.
pub fn print_pairs(pairs: Vec<Sides<String>>, console: &mut Console) {
    console.say(Tone::Heading, format!("\nThe relation, {}:", counted(pairs.len() as u64, "pair")));
    let mut table = vec![vec!["A".into(), "B".into()]];
    table.extend(pairs.into_iter().map(|Sides { a, b }| vec![a, b]));
    console.table(&table);
}
