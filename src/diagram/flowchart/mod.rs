//! A program as a textbook draws it: the main line straight down, arms side by side, and loops nested.
//!
//! 1. `plan` lists the nodes of each `main`, `proc` and process, and `fold` may contract those that are far away.
//! 2. `nest` makes them a tree, and `text` gives each a figure.
//! 3. `draw` and `fork` make a `Block` of each part of the tree, from the inside out, with the sides that `arrange`
//!    picks. A `Column` puts blocks under each other.
//! 4. `fit` tries narrower text and stacked arms until a chart suits its room, and `sheet` puts the charts together.
//!
//! Edges to one node merge, and those from one node may share their start. A `┼` is always a crossing.

mod arrange;
mod block;
mod close_up;
mod column;
mod draw;
mod fit;
mod fold;
mod fork;
mod graph;
mod nest;
mod plan;
mod sheet;
mod text;

use std::ops::Range;

use super::{Diagram, Form, Room, Style};
use crate::algorithm::{Algorithm, VertexId};
use fit::{MOST_NODES, WIDEST_TEXT};
pub use graph::stacked_graph;
use plan::{NodeId, Plan};
use text::Overflow;

/// The charts of one program.
pub struct Flowcharts {
    plans: Vec<Plan>,
}

/// What has to be in sight.
#[derive(Clone, Copy)]
pub struct Focus<'a> {
    pub vertex: VertexId,
    /// The successors that matter most, should there be no room for all.
    pub pending: &'a [VertexId],
}

impl Flowcharts {
    /// `None` for a graph.
    pub fn of(algorithm: &Algorithm) -> Option<Flowcharts> {
        (algorithm.form() != crate::algorithm::Form::Graph).then(|| Flowcharts { plans: Plan::all_of(algorithm) })
    }

    /// All of them, however large that is.
    pub fn whole(&self, algorithm: &Algorithm, style: Style, room: Room) -> Diagram {
        let chart = |plan| fit::chart(algorithm, plan, style, room, &[Overflow::SecondRow]);
        sheet::sheet(self.plans.iter().map(chart).collect(), room.width)
    }

    /// All of them, if they fit.
    pub fn fitted(&self, algorithm: &Algorithm, style: Style, room: Room) -> Option<Diagram> {
        self.some(algorithm, 0..self.plans.len(), style, room)
    }

    /// The charts of the processes without the one around them, if they fit and have `focus`.
    pub fn processes(&self, algorithm: &Algorithm, focus: VertexId, style: Style, room: Room) -> Option<Diagram> {
        let has_focus = algorithm.schedule.is_some() && focus >= self.plans[0].end_of_vertices();
        has_focus.then(|| self.some(algorithm, 1..self.plans.len(), style, room))?
    }

    fn some(&self, algorithm: &Algorithm, plans: Range<usize>, style: Style, room: Room) -> Option<Diagram> {
        let plans = &self.plans[plans];
        if plans.iter().map(|plan| plan.nodes.len()).sum::<usize>() > most_nodes(style, room) {
            return None;
        }
        let overflows = &[Overflow::SecondRow, Overflow::Cut];
        let fitting = |plan| Some(fit::chart(algorithm, plan, style, room, overflows)).filter(|chart| chart.fits(room));
        let charts = plans.iter().map(fitting).collect::<Option<_>>()?;
        Some(sheet::sheet(charts, room.width)).filter(|sheet| sheet.fits(room))
    }

    /// As much as fits of what is around a vertex, with its successors as far as there are rows. Where the statements
    /// around them take too many rows, the drawing is higher than the room, which can still have the whole step in sight.
    pub fn around(&self, algorithm: &Algorithm, focus: Focus, style: Style, room: Room) -> Diagram {
        let index = self.plans.partition_point(|plan| plan.end_of_vertices() <= focus.vertex);
        if let Some(sheet) = self.with_neighbours(algorithm, index, style, room) {
            return sheet;
        }
        let plan = &self.plans[index];
        let node = plan.node_of(focus.vertex);
        let compact = Style { form: Form::Compact, ..style };
        let fits = |chart: &Diagram| chart.fits(room);
        let has_step = |chart: &Diagram| chart.has_step_within(focus.vertex, room);
        let around = Surroundings { algorithm, plan, focus: node, room };
        let folded = around.folded(style, fits);
        let folded = folded.or_else(|| (style != compact).then(|| around.folded(compact, fits))?);
        folded.or_else(|| around.folded(compact, has_step)).unwrap_or_else(|| {
            let pending: Vec<NodeId> = focus.pending.iter().map(|&vertex| plan.node_of(vertex)).collect();
            close_up::close_up(algorithm, plan, node, &pending, room)
        })
    }

    /// One whole chart, and as many of those after and before it as fit.
    fn with_neighbours(&self, algorithm: &Algorithm, index: usize, style: Style, room: Room) -> Option<Diagram> {
        let mut plans = index..index + 1;
        let mut sheet = self.some(algorithm, plans.clone(), style, room)?;
        while plans.end < self.plans.len()
            && let Some(larger) = self.some(algorithm, plans.start..plans.end + 1, style, room)
        {
            (sheet, plans.end) = (larger, plans.end + 1);
        }
        while plans.start > 0
            && let Some(larger) = self.some(algorithm, plans.start - 1..plans.end, style, room)
        {
            (sheet, plans.start) = (larger, plans.start - 1);
        }
        Some(sheet)
    }
}

/// No more can be of use in a room. Each takes its rows and one for an arrow, and few stand side by side.
fn most_nodes(style: Style, room: Room) -> usize {
    let rows = if style.form.is_compact() { 2 } else { 4 };
    ((room.height + 1) / rows * (2 + room.width / WIDEST_TEXT)).clamp(0, MOST_NODES as i32) as usize
}

/// A node in its plan, and the room for them.
struct Surroundings<'a> {
    algorithm: &'a Algorithm,
    plan: &'a Plan,
    focus: NodeId,
    room: Room,
}

impl Surroundings<'_> {
    /// With the focus, its successors, and as many of the nearest nodes as suit.
    fn folded(&self, style: Style, suits: impl Fn(&Diagram) -> bool) -> Option<Diagram> {
        let &Surroundings { algorithm, plan, focus, room } = self;
        let nearest = plan.by_nearness(focus);
        let with_nearest = |count: usize| {
            let successors = plan.nodes[focus].edges.iter().map(|edge| edge.to);
            let folded = plan.folded(nearest[..count].iter().copied().chain(successors));
            let may_suit = folded.nodes.len() <= most_nodes(style, room);
            may_suit.then(|| fit::chart(algorithm, &folded, style, room, &[Overflow::Cut])).filter(&suits)
        };
        let mut best = with_nearest(1)?;
        let (mut fitting, mut too_many) = (1, nearest.len().min((room.height as usize).div_ceil(2)) + 1);
        while fitting + 1 < too_many {
            let count = fitting.midpoint(too_many);
            match with_nearest(count) {
                Some(larger) => (best, fitting) = (larger, count),
                None => too_many = count,
            }
        }
        Some(best)
    }
}
