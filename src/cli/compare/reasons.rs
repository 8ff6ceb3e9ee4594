//! The words for a comparison's answers, reasons and errors, in the report and in JSON alike.

use crate::analysis::compare::{
    Algorithms, Answer, Answers, Application, CompareError, Counted, Direction, Flaw, FoundMaps, Mismatch, NoMaps,
    Obstacle, Reason, Side, Sides, Yield,
};
use crate::cli::listing::stream_in_brief;
use crate::interpretation::{Interpretation, Live};
use crate::value::{Type, Typed, Value, briefs_apart};
use crate::words::{counted, grouped};

pub fn answer(answer: Answer) -> &'static str {
    match answer {
        Answer::Yes => "yes",
        Answer::No => "no",
        Answer::Unknown => "unknown",
    }
}

fn flag(direction: Direction) -> &'static str {
    match direction {
        Direction::In => "--map-in",
        Direction::Out => "--map-out",
    }
}

/// Each argument of one map with its image, printed.
pub fn table(maps: &FoundMaps, direction: Direction, algorithms: &Algorithms) -> impl Iterator<Item = [String; 2]> {
    let assignments = match direction {
        Direction::In => &maps.map_in,
        Direction::Out => &maps.map_out,
    };
    let domain = direction.domain(algorithms);
    let codomain = direction.codomain(algorithms);
    assignments.iter().map(|assignment| [assignment.argument.show(domain), assignment.image.show(codomain)])
}

pub fn error(error: &CompareError, algorithms: &Algorithms) -> String {
    match error {
        CompareError::TypesDiffer => {
            let Sides { a, b } = algorithms.each_ref().map(|algorithm| {
                let Interpretation { input, output, .. } = &algorithm.interpretation;
                format!("{} to {}", with_variants(input), with_variants(output))
            });
            format!(
                "A takes {a}, and B takes {b}. Say how they correspond with --map-in and --map-out, or search with \
                 --any-map"
            )
        }
        CompareError::InvalidMap { direction, cause } => {
            let domain = direction.domain(algorithms);
            let codomain = direction.codomain(algorithms);
            format!("{} must take {domain} to {codomain}: {}", flag(*direction), cause.one_line())
        }
        CompareError::MapFails { direction, argument, halt } => {
            let argument = argument.brief(direction.domain(algorithms), 60);
            format!("{} fails for x = {argument}: {}", flag(*direction), halt.message())
        }
        CompareError::TooManyInputs(cause) => {
            let example = cause.ty.example().brief(&cause.ty, 60);
            format!("{cause}; say which inputs to try, as in --inputs '[{example}]'")
        }
        CompareError::TooManyInputsForAnyMap(side, cause) => {
            let name = &algorithms[*side].name;
            let input = &cause.ty;
            format!("--any-map needs finite input types within the limit, and `{name}` takes {input}")
        }
        CompareError::Fault { side, start, steps, diagnostic } => {
            let source = &algorithms[*side].source;
            let place = format!("{}:{}", source.name, source.line_of(diagnostic.span.start));
            let steps = counted(*steps as u64, "step");
            format!("{place}: a reachable state faults, after {steps} from ({start}): {}", diagnostic.message)
        }
    }
}

/// Two types may have one name and different variants.
fn with_variants(ty: &Type) -> String {
    match ty.variant_forms() {
        Some(forms) => format!("{ty} {{{forms}}}"),
        None => ty.to_string(),
    }
}

pub fn reason(reason: &Reason, algorithms: &Algorithms) -> String {
    match reason {
        Reason::Cut(cut) => cut.to_string(),
        Reason::DataUnfinished(cut) => format!("the graphs match, and so does the data as far as it was built: {cut}"),
        Reason::NoBijection(why) => format!("both maps must be bijections, and {}", flaw(why, algorithms)),
        Reason::NotPlain => {
            "the paper defines it for plain proto-algorithms, and these are no renamings of each other".into()
        }
        Reason::OnlyAInteracts => "A reaches an interaction state, and B has none to answer it with".into(),
        Reason::OneSpeaksFirst(side) => {
            format!("{side} gives an output before its first input, and {} starts from an input", side.other())
        }
        Reason::NoMaps(why) => no_maps(why, algorithms),
        Reason::Obstacle(why) => obstacle(why),
        Reason::NoIsomorphism { closest } => {
            let failure = closest.as_ref().map_or("the graphs differ".into(), |closest| mismatch(closest, algorithms));
            format!("no bijection of symbols and data fits; the closest fails where {failure}")
        }
        Reason::NotEquivalent => "isomorphic algorithms are equivalent, and these are not".into(),
        Reason::OtherResults { inputs, .. } if inputs.is_empty() => "they differ before any input".into(),
        Reason::OtherResults { inputs, ty } => format!("they differ on {}", stream_in_brief(inputs, ty, 60)),
        Reason::NotRequired => "its small budget ran out; --require same-results gives it more".into(),
        Reason::NoSearchForMaps => "--any-map does not search for maps that keep only the results".into(),
    }
}

fn flaw(flaw: &Flaw, algorithms: &Algorithms) -> String {
    match flaw {
        Flaw::Merges { direction, first, second, image } => {
            let [first, second] = [first, second].map(|argument| argument.brief(direction.domain(algorithms), 40));
            let image = image.brief(direction.codomain(algorithms), 40);
            format!("{} takes both {first} and {second} to {image}", flag(*direction))
        }
        Flaw::InputCounts(Sides { a, b }) => {
            format!("A takes {} and B takes {}", counted(*a as u64, "different input"), grouped(*b as u64))
        }
        Flaw::Sizes(first, second) => {
            let size = |ty: &Type| ty.cardinality().map_or("infinitely many".into(), |count| count.to_string());
            let values = if first.cardinality() == Some(1) { "value" } else { "values" };
            format!(
                "{first} has {} {values} and {second} has {}, so no bijection joins them",
                size(first),
                size(second)
            )
        }
    }
}

fn no_maps(why: &NoMaps, algorithms: &Algorithms) -> String {
    match why {
        NoMaps::OutputCounts(Sides { a: 1, b }) => format!("A gives only 1 output and B gives {}", grouped(*b as u64)),
        NoMaps::OutputCounts(Sides { a, b }) => {
            format!("A gives {} and B gives {}", counted(*a as u64, "different output"), grouped(*b as u64))
        }
        NoMaps::NoPairing => "no pairing of inputs and outputs makes the runs match".into(),
        NoMaps::CannotFollow { input } => {
            let input = input.brief(&algorithms.a.interpretation.input, 60);
            format!("whatever the outputs, on no input can B follow the steps of A on {input}")
        }
        NoMaps::TooFewOutputs => {
            "an output of B can stand for only one output of A, and B has too few in the right places".into()
        }
        NoMaps::AllFail => "every pair of maps leaves some step of A without an answer".into(),
    }
}

fn obstacle(obstacle: &Obstacle) -> String {
    match obstacle {
        Obstacle::OneIsInteractive => "one alphabet has `inp` and `outp`, and the other does not".into(),
        Obstacle::Counts { of, counts } => {
            let things = match of {
                Counted::Vertices => "vertices",
                Counted::Edges => "edges",
                Counted::Operations => "operations",
                Counted::Predicates => "predicates",
                Counted::PredicateVertices => "predicate vertices",
                Counted::FinVertices => "`fin` vertices",
            };
            format!("the number of {things} is {} in A and {} in B", counts.a, counts.b)
        }
        Obstacle::UnmatchedVertex { name, profile } => {
            let edges = format!("{} in and {} out", counted(profile.edges_in as u64, "edge"), profile.edges_out);
            let distance = profile.distance.map_or(String::new(), |it| format!(", at distance {it} from the root"));
            format!("no vertex of B is like `{name}` of A: of its kind, with {edges}{distance}")
        }
        Obstacle::Edges => {
            "no bijection of vertices keeps the edges, their labels, and which vertices share a symbol".into()
        }
    }
}

fn mismatch(mismatch: &Mismatch, algorithms: &Algorithms) -> String {
    let output_of = |side: Side| {
        let Yield::Output(value) = &mismatch.applications[side].result else { return None };
        Some(Typed { value, ty: &algorithms[side].interpretation.output })
    };
    let outputs: Vec<Typed> = Side::BOTH.into_iter().filter_map(output_of).collect();
    let mut outputs = briefs_apart(&outputs, 40).into_iter();
    let mut on = |side: Side| application(&mismatch.applications[side], &mut outputs, &algorithms[side].interpretation);
    let swap = match mismatch.answers {
        Answers::Kept => "",
        Answers::Swapped => " (with yes and no swapped)",
    };
    format!("in A {}, and in B {}{swap}", on(Side::A), on(Side::B))
}

/// As in "`inp(2)` on (n = 1) gives (n = 2), which is new". An output takes the next of `outputs` as its text.
fn application(
    Application { symbol, input, data, result }: &Application,
    outputs: &mut impl Iterator<Item = String>,
    interpretation: &Interpretation,
) -> String {
    let show =
        |data: &[Value]| format!("({})", interpretation.show_data(&interpretation.bindings(Live::default(), data), 24));
    let input = input.as_ref().map_or(String::new(), |input| format!("({})", input.brief(&interpretation.input, 30)));
    let data = data.as_ref().map_or(String::new(), |data| format!(" on {}", show(data)));
    let result = match result {
        Yield::NewData(data) => format!("gives {}, which is new", show(data)),
        Yield::KnownData(data) => format!("gives {}, which was built before", show(data)),
        Yield::Answer(true) => "says yes".into(),
        Yield::Answer(false) => "says no".into(),
        Yield::Output(_) => format!("gives {}", outputs.next().expect("each output has a text")),
        Yield::Fault => "faults".into(),
    };
    format!("`{symbol}{input}`{data} {result}")
}
