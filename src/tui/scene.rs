//! Picks the drawing for a window: the fullest that fits. The flowchart of a program is folded until it does.

use std::sync::Arc;

use ratatui::layout::Size;

use super::drawings::{
    BODIES, BOXES, COMPACT, COMPACT_BODIES, Drawings, NARROW, ONE_LINE, ONE_SHORT_LINE, TIGHTLY_WRAPPED, Undrawn,
    WRAPPED,
};
use crate::algorithm::VertexId;
use crate::diagram::{Diagram, Flowcharts, Focus, Form, Room, Style, stacked_graph};

/// From this many rows on, scrolling in boxes beats scrolling in the compact form.
const TALL: i32 = 30;

/// What the user has asked for.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Wish {
    #[default]
    Fullest,
    NoBodies,
    Form(Form),
}

#[derive(Clone, Copy, Default, PartialEq)]
pub enum Reach {
    /// What does not fit of a program is folded or left out.
    #[default]
    AroundFocus,
    /// All is drawn, for the user to move about in.
    Everything,
}

#[derive(Clone, Copy, PartialEq)]
pub struct Request {
    pub window: Size,
    pub wish: Wish,
    pub reach: Reach,
}

#[derive(Clone)]
pub struct Shot {
    pub diagram: Arc<Diagram>,
    pub form: Form,
    /// Whether each vertex has a figure of its own.
    pub is_whole: bool,
}

/// It keeps a drawing for as long as that has the focus and its successors, so that most steps move nothing.
#[derive(Default)]
pub struct Scene {
    last: Option<Kept>,
}

struct Kept {
    drawings: Arc<Drawings>,
    request: Request,
    /// Whether the focus was in a routine. The `ini` and the `fin` around processes get a drawing of their own.
    is_in_routine: bool,
    shot: Shot,
}

impl Wish {
    /// From the fullest to the smallest.
    fn styles(self) -> &'static [Style] {
        match self {
            Wish::Fullest => {
                &[BODIES, WRAPPED, TIGHTLY_WRAPPED, ONE_LINE, ONE_SHORT_LINE, COMPACT_BODIES, BOXES, COMPACT, NARROW]
            }
            Wish::NoBodies => &[BOXES, COMPACT, NARROW],

            Wish::Form(Form::Boxes) => &[BOXES],
            Wish::Form(Form::Compact) => &[COMPACT, NARROW],
            Wish::Form(_) => &[BODIES],
        }
    }

    /// For a drawing that does not fit anyway.
    fn style_beyond(self, unless_wished: Style) -> Style {
        if let Wish::Form(_) = self { self.styles()[0] } else { unless_wished }
    }
}

impl Request {
    pub fn fullest(window: Size) -> Request {
        Request { window, wish: Wish::Fullest, reach: Reach::AroundFocus }
    }

    fn room(self) -> Room {
        Room { width: self.window.width.into(), height: self.window.height.into() }
    }
}

impl Shot {
    fn whole(diagram: impl Into<Arc<Diagram>>, style: Style) -> Shot {
        Shot { diagram: diagram.into(), form: style.form, is_whole: true }
    }

    fn part(diagram: Diagram, style: Style) -> Shot {
        Shot { is_whole: false, ..Shot::whole(diagram, style) }
    }

    fn serves(&self, focus: VertexId, drawings: &Drawings, room: Room) -> bool {
        let successors = &drawings.algorithm.graph[focus].successors;
        self.is_whole || self.diagram.shows_step_from(focus, successors) && self.diagram.has_step_within(focus, room)
    }
}

impl Scene {
    pub fn shoot(&mut self, drawings: &Arc<Drawings>, request: Request, focus: Focus) -> Result<Shot, Undrawn> {
        let is_in_routine = drawings.algorithm.graph[focus.vertex].procedure.is_some();
        if let Some(kept) = &self.last
            && Arc::ptr_eq(&kept.drawings, drawings)
            && kept.request == request
            && kept.is_in_routine == is_in_routine
            && kept.shot.serves(focus.vertex, drawings, request.room())
        {
            return Ok(kept.shot.clone());
        }
        let shot = match drawings.flowcharts() {
            Some(flowcharts) => of_program(drawings, flowcharts, request, focus)?,
            None => of_graph(drawings, request)?,
        };
        self.last = Some(Kept { drawings: drawings.clone(), request, is_in_routine, shot: shot.clone() });
        Ok(shot)
    }
}

/// In each style, the layered drawing is preferred to one with stacked options.
fn of_graph(drawings: &Drawings, request: Request) -> Result<Shot, Undrawn> {
    let room = request.room();
    for &style in request.wish.styles() {
        if let Some(layered) = drawings.get(style).ok().filter(|diagram| diagram.fits(room)) {
            return Ok(Shot::whole(layered, style));
        }
        if let Some(stacked) = stacked_graph(&drawings.algorithm, style, room) {
            return Ok(Shot::whole(stacked, style));
        }
    }
    let style = request.wish.style_beyond(if room.height >= TALL { BOXES } else { COMPACT });
    let layered = drawings.get(style)?;
    // Moving only up and down is easier to follow.
    let column = Room { height: i32::MAX, ..room };
    let stacked = (!layered.fits(column)).then(|| stacked_graph(&drawings.algorithm, style, column)).flatten();
    Ok(Shot::whole(stacked.map_or(layered, Arc::new), style))
}

fn of_program(drawings: &Drawings, flowcharts: &Flowcharts, request: Request, focus: Focus) -> Result<Shot, Undrawn> {
    let (algorithm, room) = (&drawings.algorithm, request.room());
    for &style in request.wish.styles().iter().filter(|style| [BODIES, BOXES, COMPACT].contains(style)) {
        if let Some(all) = flowcharts.fitted(algorithm, style, room) {
            return Ok(Shot::whole(all, style));
        }
        if request.reach == Reach::AroundFocus
            && let Some(processes) = flowcharts.processes(algorithm, focus.vertex, style, room)
        {
            return Ok(Shot::part(processes, style));
        }
    }
    let style = request.wish.style_beyond(COMPACT);
    Ok(match request.reach {
        Reach::AroundFocus => Shot::part(flowcharts.around(algorithm, focus, style, room), style),
        Reach::Everything if drawings.is_small => Shot::whole(flowcharts.whole(algorithm, style, room), style),
        Reach::Everything => Shot::whole(drawings.get(style)?, style),
    })
}
