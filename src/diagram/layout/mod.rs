//! Where each figure and line of a graph goes. The layout is layered, after Sugiyama, Tagawa and Toda (1981):
//!
//! 1. `chains` orders the vertices, and may fold some into rows.
//! 2. `layers` puts each in a layer, and cuts each edge into links between neighbouring layers.
//! 3. `ordering` orders each layer, for few crossings.
//! 4. `align` picks the links that will be straight.
//! 5. `ports` decides where each link meets its figure.
//! 6. `place` gives everything a column.
//! 7. `route` gives everything a row, with a track from `channel` for each link that bends.
//!
//! Each edge has its own ports and its own track, so no two edges ever merge and a `┼` is always a crossing.
//! A small graph is laid out many times, and `cost` picks the tidiest result.

mod align;
mod chains;
mod channel;
pub(super) mod cost;
mod layers;
mod ordering;
mod place;
mod ports;
mod route;

use std::ops::Range;

use super::chart::Chart;
use super::{Diagram, Figure, Form, Style, TooLarge};
use crate::algorithm::Algorithm;
use align::Priority;
use layers::Layers;
use ports::{BackEdges, Ports};

/// A graph of more vertices cannot fit a small screen, however it is folded.
const MOST_VERTICES_TO_FOLD: usize = 20;
const FOLD_COUNTS: [usize; 6] = [1, 2, 3, 4, 6, 9];
/// Folding may pass over fewer than this many edges before it starts.
const FOLD_STARTS: usize = 3;

/// For one folding of a chart.
const LINKS_IN_ALL_ATTEMPTS: usize = 900;
const MOST_ATTEMPTS: usize = 40;
/// Fewer, because many foldings are tried.
const MOST_FOLDED_ATTEMPTS: usize = 14;
/// With fewer attempts than this, none is spent on a second layering.
const ATTEMPTS_FOR_TWO_LAYERINGS: usize = 5;
/// Counting the crossings of a drawing takes quadratic time. From here on, those between the layers stand in.
const NODES_TO_ESTIMATE_CROSSINGS: usize = 150;

/// Needs a graph, not a program.
pub fn best(algorithm: &Algorithm, style: Style) -> Result<Diagram, TooLarge> {
    let chart = &Chart::of(&algorithm.graph);
    let figure = |vertex| Figure::of_vertex(algorithm, vertex, style.form).with_room_for(style.counts);
    let task = Task { chart, form: style.form, figures: chart.ids().map(figure).collect() };
    let unfolded = Layers::new(chart, &chains::reverse_postorder(chart), 0..0)?;
    folded_to_fit(&task, best_with_folds(&task, unfolded, 0..0)?)
}

/// What is to be laid out.
struct Task<'a> {
    chart: &'a Chart,
    form: Form,
    figures: Vec<Figure>,
}

/// Folds chains into rows only as far as it takes to fit a small screen.
fn folded_to_fit(task: &Task, mut best: Diagram) -> Result<Diagram, TooLarge> {
    let &Task { chart, form, .. } = task;
    if !form.is_compact() || chart.len() > MOST_VERTICES_TO_FOLD {
        return Ok(best);
    }
    for count in FOLD_COUNTS {
        for first in 0..FOLD_STARTS {
            if cost::overflow(&best) == 0 {
                return Ok(best);
            }
            let folds = first..first + count;
            let layers = Layers::new(chart, &chains::reverse_postorder(chart), folds.clone())?;
            let folded = best_with_folds(task, layers, folds)?;
            if cost::overflow(&folded) < cost::overflow(&best) {
                best = folded;
            }
        }
    }
    Ok(best)
}

/// The first of the cheapest attempts. `folds` is as for `chains::fold`, and `depth_first` has them.
fn best_with_folds(task: &Task, depth_first: Layers, folds: Range<usize>) -> Result<Diagram, TooLarge> {
    let &Task { chart, form, ref figures } = task;

    let most_attempts = if folds.is_empty() { MOST_ATTEMPTS } else { MOST_FOLDED_ATTEMPTS };
    let attempts = (LINKS_IN_ALL_ATTEMPTS / depth_first.links.len().max(1)).clamp(1, most_attempts);
    let mut breadth_first = None;
    if attempts >= ATTEMPTS_FOR_TWO_LAYERINGS {
        let layers = Layers::new(chart, &chains::breadth_first_order(chart), folds)?;
        if layers.back_edges() <= depth_first.back_edges() {
            breadth_first = Some(layers);
        }
    }

    let all = (0..attempts as u64).map(|seed| {
        let variation = Variation::new(seed, form);
        let layers = match &breadth_first {
            Some(layers) if variation.prefers_breadth_first => layers,
            Some(_) | None => &depth_first,
        };
        attempt(chart, form, layers.clone(), figures.clone(), &variation)
    });
    Ok(all.min_by_key(|attempt| attempt.cost).expect("there is at least one attempt").diagram)
}

/// What sets one attempt apart from the others.
struct Variation {
    seed: u64,
    prefers_breadth_first: bool,
    priority: Priority,
    back_edges: BackEdges,
}

impl Variation {
    /// The periods have no common factor, so that the choices meet in many combinations.
    fn new(seed: u64, form: Form) -> Variation {
        Variation {
            seed,
            prefers_breadth_first: seed % 5 >= 3,
            priority: if seed % 4 == 3 { Priority::Chance } else { Priority::MainLine },
            back_edges: if form.is_compact() && seed % 7 == 6 { BackEdges::ByFaces } else { BackEdges::BySides },
        }
    }
}

struct Attempt {
    diagram: Diagram,
    cost: i64,
}

fn attempt(chart: &Chart, form: Form, mut layers: Layers, mut figures: Vec<Figure>, variation: &Variation) -> Attempt {
    let crossings_between_layers = ordering::order(&mut layers, variation.seed);
    let aligned = align::align(&layers, variation.priority, variation.seed);
    let mut ports = Ports::assign(&layers, &aligned, variation.back_edges, &mut figures);
    place::place(&layers, &aligned, &mut ports, &mut figures);
    let diagram = route::route(chart, &layers, &ports, figures);
    let crossings = if layers.nodes.len() < NODES_TO_ESTIMATE_CROSSINGS {
        cost::crossings(&diagram)
    } else {
        crossings_between_layers
    };
    Attempt { cost: cost::total(&diagram, form, crossings), diagram }
}
