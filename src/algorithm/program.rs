//! The graph of a program. The paper's rules on graphs do not bind it.

use std::sync::Arc;

use foldhash::HashMap;

use super::graph::Vertex;
use super::{Graph, Place, UnknownPlace, VertexId};
use crate::interpretation::{Caption, Chart, Form, Point, Program, Role, SymbolId, Title};
use crate::sort::Sort;
use crate::syntax::{Source, Span, nearest};
use crate::value::{escape_controls, shorten};

/// Of the name of a vertex that has no label.
const NAME_WIDTH: usize = 40;
const CAPTION_WIDTH: usize = 40;

fn id_of(symbol: SymbolId) -> VertexId {
    symbol.index() as VertexId
}

pub fn build(chart: Chart, program: &Program, source: &Source) -> Graph {
    let Chart { points, labels, mut statements, nesting } = chart;
    let vertices: Vec<Vertex> =
        points.into_iter_enumerated().map(|(id, point)| vertex(id, point, program, source)).collect();

    let with_role = |role| (0..).zip(&vertices).filter(move |(_, vertex)| vertex.role == role).map(|(id, _)| id);
    let mut places = HashMap::from_iter(
        [Role::Ini, Role::Fin]
            .map(|role| (if role == Role::Ini { "ini" } else { "fin" }.to_string(), Place(with_role(role).collect()))),
    );
    let place = |symbols: Vec<SymbolId>| Place(symbols.into_iter().map(id_of).collect());
    let routines = program.lowered.iter().flat_map(|lowered| &lowered.routines);
    places.extend(routines.map(|routine| (routine.name.to_string(), place(vec![routine.entry]))));
    places.extend(labels.into_iter().map(|(name, symbols)| (name.into(), place(symbols))));
    statements.order_by(|(span, _)| span.start);
    for (span, symbols) in statements {
        places.entry(source.line_of(span.start).to_string()).or_insert_with(|| place(symbols));
    }
    Graph {
        vertices: vertices.into(),
        root: 0,
        places: Arc::new(places.into()),
        form: program.form,
        nesting: Arc::new(nesting),
    }
}

fn vertex(id: SymbolId, point: Point, program: &Program, source: &Source) -> Vertex {
    let Point { title, span, procedure, live, successors, captions, returns, may_test, may_ask, may_end, reads } =
        point;
    let symbol = &program.alphabet.symbols[id];
    let freedom = symbol.body.freedom();
    let is_scheduled = program.form == Form::Processes && procedure.is_some();
    let is_fork = successors.len() > 1 || symbol.role == Role::Predicate;
    Vertex {
        name: match title {
            Title::Name(name) => name.into(),
            Title::Source(text) => shorten(&in_one_line(source, text), NAME_WIDTH),
            Title::Next(pattern) => shorten(&format!("next {}", in_one_line(source, pattern)), NAME_WIDTH),
        },
        symbol: id.index(),
        role: symbol.role,
        successors: successors.into_iter().map(id_of).collect(),
        captions: captions.iter().map(|reasons| is_fork.then(|| caption(reasons, source)).flatten()).collect(),
        returns,
        span,
        freedom,
        chooses_successor: false,
        is_scheduled,
        is_dynamic: is_scheduled || !freedom.is_none() || may_ask && symbol.role != Role::Outp,
        // Each step of a process counts as computational.
        may_test: may_test && !is_scheduled,
        may_end,
        procedure,
        live,
        reads,
    }
}

fn caption(reasons: &[Caption], source: &Source) -> Option<String> {
    let word = |reason: &Caption| match *reason {
        Caption::Answer(true) => "yes".into(),
        Caption::Answer(false) => "no".into(),
        Caption::Arm(head) => in_one_line(source, head),
        Caption::Call => "call".into(),
    };
    if let [only @ (Caption::Answer(_) | Caption::Call)] = reasons {
        return Some(word(only));
    }
    let mut words: Vec<String> = reasons.iter().take(CAPTION_WIDTH).map(word).collect();
    words.dedup();
    (!words.is_empty()).then(|| shorten(&words.join(", "), CAPTION_WIDTH))
}

/// Its first words, with single spaces between.
fn in_one_line(source: &Source, span: Span) -> String {
    let text = source.slice(span);
    if text.len() <= NAME_WIDTH
        && text.split(' ').all(|word| !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_graphic()))
    {
        return text.into();
    }
    let mut line = String::with_capacity(2 * NAME_WIDTH);
    for word in text.split_whitespace().take(NAME_WIDTH) {
        line.extend((!line.is_empty()).then_some(' '));
        if word.len() > 2 * NAME_WIDTH { line += &shorten(word, 2 * NAME_WIDTH) } else { line += word }
    }
    escape_controls(&line)
}

pub fn unknown_place<'a>(text: &str, known: impl Iterator<Item = &'a String>) -> UnknownPlace {
    let name = text.to_string();
    if let Ok(line) = text.parse::<usize>() {
        let lines = known.filter_map(|name| name.parse::<usize>().ok());
        let nearest = lines.min_by_key(|&other| (other < line, other.abs_diff(line)));
        return UnknownPlace { kind: "step on line", name, nearest: nearest.map(|line| line.to_string()) };
    }
    let mut names: Vec<&str> = known.map(String::as_str).filter(|name| name.parse::<usize>().is_err()).collect();
    names.order();
    UnknownPlace {
        kind: "label or `proc`",
        name,
        nearest: nearest(text, names.into_iter().take(200)).map(String::from),
    }
}
