//! Draws a plan in several ways, and picks the one that suits a room best.

use super::plan::Plan;
use super::text::{self, Measure, Overflow};
use super::{draw, nest};
use crate::algorithm::Algorithm;
use crate::diagram::figure::columns;
use crate::diagram::{Counts, Diagram, Figure, Room, Style};

pub const WIDEST_TEXT: i32 = 40;
/// Text is not made narrower than this to fit a chart in.
const NARROWEST_TEXT: i32 = 14;
/// Rather than narrower text than this, compact figures lose their room for counts.
const NARROWEST_WITH_COUNTS: i32 = 18;
/// A chart of more nodes is drawn only once.
pub const MOST_NODES: usize = 300;
/// The outline of a figure and the blanks within it, which a caption does not have.
const AROUND_TEXT: i32 = 4;

/// The unit of cost is a column of text that is cut off.
const PER_ROW: i32 = 4;

/// Where arms are stacked, in tenths of the width of the room: nowhere, where they are wider than it, and so on.
const AIMS: [i32; 4] = [1_000_000, 10, 8, 0];

/// The fields are compared in turn.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    excess_width: i32,
    is_too_high: bool,
    untidiness: i32,
}

fn columns_of_text(figures: &[Figure]) -> i32 {
    figures.iter().flat_map(|figure| &figure.text).map(|line| columns(line) + 1).sum()
}

/// It may still be too large. `overflows` says what may become of long statements, the best first.
pub fn chart(algorithm: &Algorithm, plan: &Plan, style: Style, room: Room, overflows: &[Overflow]) -> Diagram {
    let items = nest::items(plan);
    let figures = |style, measure| -> Vec<Figure> {
        plan.nodes.iter().map(|node| text::figure(algorithm, node, style, measure)).collect()
    };
    let overflows = if style.form.is_compact() { overflows } else { &[Overflow::SecondRow] };
    let in_full = figures(style, Measure { width: WIDEST_TEXT, overflow: overflows[0] });
    let all_text = columns_of_text(&in_full);
    let roomy = draw::draw(plan, &items, in_full, room.width, WIDEST_TEXT);
    if roomy.fits(room) || plan.nodes.len() > MOST_NODES {
        return roomy;
    }
    // Narrows the text until the chart is narrow enough.
    let attempt = |style: Style, narrowest: i32, overflow, aim: i32| {
        let mut width = (room.width - AROUND_TEXT).clamp(narrowest, WIDEST_TEXT);
        loop {
            let figures = figures(style, Measure { width, overflow });
            let diagram = draw::draw(plan, &items, figures, room.width.saturating_mul(aim) / 10, width + AROUND_TEXT);
            if diagram.width <= room.width || width == narrowest {
                return diagram;
            }
            width = (width - (diagram.width - room.width + 1) / 2 - 1).max(narrowest);
        }
    };
    let best = |style: Style, narrowest: i32| {
        let mut attempts = vec![];
        for &overflow in overflows {
            for aim in AIMS {
                let diagram = attempt(style, narrowest, overflow, aim);
                let untidiness = PER_ROW * diagram.height + all_text - columns_of_text(&diagram.figures);
                let excess_width = (diagram.width - room.width).max(0);
                attempts.push((Cost { excess_width, is_too_high: diagram.height > room.height, untidiness }, diagram));
                if excess_width == 0 && aim != AIMS[0] {
                    break;
                }
            }
        }
        attempts.into_iter().min_by(|(a, _), (b, _)| a.cmp(b)).expect("there is an attempt").1
    };
    let has_room_for_counts = style.form.is_compact() && style.counts == Counts::Within;
    let with_counts = has_room_for_counts.then(|| best(style, NARROWEST_WITH_COUNTS));
    let narrow = || best(Style { counts: Counts::Beside, ..style }, NARROWEST_TEXT);
    with_counts.filter(|diagram| diagram.width <= room.width).unwrap_or_else(narrow)
}
