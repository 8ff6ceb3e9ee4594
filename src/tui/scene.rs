//! Picks the drawing for a window: the fullest that fits. The flowchart of a program is folded until it does.

use std::sync::Arc;

use ratatui::layout::Size;

use super::drawings::{BODIES, BOXES, COMPACT, COMPACT_BODIES, Drawings, NARROW, Undrawn};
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
    last: Option<(Arc<Drawings>, Request, Shot)>,
}

impl Wish {
    /// From the fullest to the smallest.
    fn styles(self) -> &'static [Style] {
        match self {
            Wish::Fullest => &[BODIES, COMPACT_BODIES, BOXES, COMPACT, NARROW],
            Wish::NoBodies => &[BOXES, COMPACT, NARROW],
            Wish::Form(Form::Bodies | Form::CompactBodies) => &[BODIES],
            Wish::Form(Form::Boxes) => &[BOXES],
            Wish::Form(Form::Compact) => &[COMPACT, NARROW],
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

    fn serves(&self, focus: VertexId, drawings: &Drawings) -> bool {
        self.is_whole || self.diagram.shows_step_from(focus, &drawings.algorithm.graph[focus].successors)
    }
}

impl Scene {
    pub fn shoot(&mut self, drawings: &Arc<Drawings>, request: Request, focus: Focus) -> Result<Shot, Undrawn> {
        if let Some((known, asked, shot)) = &self.last
            && Arc::ptr_eq(known, drawings)
            && *asked == request
            && shot.serves(focus.vertex, drawings)
        {
            return Ok(shot.clone());
        }
        let shot = match drawings.flowcharts() {
            Some(flowcharts) => of_program(drawings, flowcharts, request, focus)?,
            None => of_graph(drawings, request)?,
        };
        self.last = Some((drawings.clone(), request, shot.clone()));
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
    Ok(Shot::whole(drawings.get(style)?, style))
}

fn of_program(drawings: &Drawings, flowcharts: &Flowcharts, request: Request, focus: Focus) -> Result<Shot, Undrawn> {
    let (algorithm, room) = (&drawings.algorithm, request.room());
    let mut styles = request.wish.styles().iter().filter(|&&style| style != NARROW && style != COMPACT_BODIES);
    if let Some(shot) = styles.find_map(|&style| Some(Shot::whole(flowcharts.fitted(algorithm, style, room)?, style))) {
        return Ok(shot);
    }
    let style = request.wish.style_beyond(COMPACT);
    Ok(match request.reach {
        Reach::AroundFocus => Shot {
            diagram: Arc::new(flowcharts.around(algorithm, focus, style, room)),
            form: style.form,
            is_whole: false,
        },
        Reach::Everything if drawings.is_small => Shot::whole(flowcharts.whole(algorithm, style, room), style),
        Reach::Everything => Shot::whole(drawings.get(style)?, style),
    })
}
