//! The graph pane: the diagram with the run marked on it, a selected vertex, and breakpoints.

use std::collections::HashSet;

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect, Size};

use super::markers;
use super::pane::{Pane, Rows, Shift};
use crate::algorithm::VertexId;
use crate::diagram::{Focus, Form, Marks};
use crate::run::{Need, START};
use crate::sort::Sort;
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::camera::Camera;
use crate::tui::drawings::Undrawn;
use crate::tui::keys::{Binding, Hint, Hints, Rank};
use crate::tui::scene::{Reach, Request, Scene, Shot, Wish};
use crate::tui::text::{self, moved, span, wrap};
use crate::tui::view::View;
use crate::tui::{breakpoints, motion, theme};

pub const PAN: Binding =
    Binding::new(&[Char('h'), Char('j'), Char('k'), Char('l')], "h j k l", "move the graph").even_while_busy();
pub const BODIES: Binding =
    Binding::new(&[Char('v')], "v", "show each symbol's body in its box, or not").even_while_busy();
pub const COMPACT: Binding = Binding::new(&[Char('g')], "g", "draw the graph compactly, or not").even_while_busy();
pub const BREAK: Binding = Binding::new(&[Char('b')], "b", "set or remove a breakpoint at the vertex or the line");

/// Columns to the right and rows down, for each key of `PAN`.
const PAN_STEPS: [(i32, i32); 4] = [(-8, 0), (0, 4), (0, -4), (8, 0)];

#[derive(Default)]
pub struct GraphPane {
    camera: Camera,
    selected: Option<VertexId>,
    wish: Wish,
    reach: Reach,
    scene: Scene,
    /// The inside of the largest frame that it may get.
    window: Size,
    /// What the user last saw.
    drawn: Option<Shot>,
}

impl GraphPane {
    pub fn selected(&self) -> Option<VertexId> {
        self.selected
    }

    pub fn deselect(&mut self) {
        self.selected = None;
        self.follow();
    }

    fn follow(&mut self) {
        self.reach = Reach::AroundFocus;
        self.camera.follow();
    }

    /// Picks the drawing of a graph for a frame of at most this size. Returns its size, if there is one.
    pub fn fit(&mut self, frame: Rect, context: &Context) -> Option<Size> {
        if context.view.outline.is_program {
            return None;
        }
        self.window = frame.inner(Margin::new(1, 1)).as_size();
        let diagram = self.shoot(context).ok()?.diagram;
        let cells = |length: i32| u16::try_from(length).unwrap_or(u16::MAX);
        Some(Size::new(cells(diagram.width), cells(diagram.height)))
    }

    fn shoot(&mut self, context: &Context) -> Result<Shot, Undrawn> {
        let view = &context.view;
        let vertex = self.selected.or(view.stack.selected_call).unwrap_or(context.current_vertex());
        let request = Request { window: self.window, wish: self.wish, reach: self.reach };
        self.scene.shoot(&view.drawings, request, Focus { vertex, pending: reachable_next(view) })
    }

    fn drawn_form(&self) -> Option<Form> {
        self.drawn.as_ref().map(|shot| shot.form)
    }

    fn choose(&mut self, wish: Wish) {
        self.wish = wish;
        self.follow();
    }

    /// Whether the camera can be moved. The first attempt at a folded chart unfolds it instead.
    fn unfold(&mut self) -> bool {
        self.reach = Reach::Everything;
        self.drawn.as_ref().is_none_or(|shot| shot.is_whole)
    }

    pub fn pan(&mut self, right: i32, down: i32) {
        if self.unfold() {
            self.camera.pan(right, down);
        }
    }

    /// Starts a drag.
    pub fn grip(&mut self, at: Position) {
        self.camera.grip(at);
    }

    pub fn drag(&mut self, to: Position) {
        if self.unfold() {
            self.camera.drag(to);
        }
    }
}

/// Where the next step can lead. Of a predicate's two successors, that is the one it will take.
fn reachable_next(view: &View) -> &[VertexId] {
    let successors = &view.algorithm().graph[view.vertex].successors;
    let has_unknown_target = view.next.options.are_picks && view.outline.is_program && successors.len() > 1;
    let is_stuck = view.next.fault.is_some() || view.need == Need::Deadlock;
    if is_stuck || has_unknown_target || !view.roster.is_empty() || view.position.step == START {
        &[]
    } else if view.need != Need::Choice && successors.len() > 1 {
        view.next.preview.as_ref().map_or(&[], |preview| preview.leads_to.as_slice())
    } else {
        successors
    }
}

impl Pane for GraphPane {
    fn title(&self, _: &View) -> String {
        "Graph".into()
    }

    fn rows(&self, column: Rect, _: &Context) -> Rows {
        Rows { needed: 0, wanted: column.height.into() }
    }

    fn draw(&mut self, buffer: &mut Buffer, inside: Rect, context: &Context) -> Rect {
        let view = &context.view;
        // A program's chart is fitted to the frame that it got in the end.
        if view.outline.is_program {
            self.window = inside.as_size();
        }
        let shot = match self.shoot(context) {
            Ok(shot) => shot,
            Err(undrawn) => {
                let lines = wrap(vec![span(undrawn.to_string(), theme::FAINT)], inside.width.into(), 0);
                text::list(buffer, inside, lines, 0);
                return Rect::ZERO;
            }
        };
        let breakpoints: Vec<VertexId> = view.breakpoints.iter().map(|breakpoint| breakpoint.vertex).collect();
        let marks = Marks {
            current: Some(context.current_vertex()),
            taken: view
                .previous
                .filter(|_| view.has_data && (view.roster.is_empty() || view.roster.moved_last.is_some()))
                .map(|previous| (previous, view.vertex)),
            pending: reachable_next(view),
            breakpoints: &breakpoints,
            visits: &view.visits,
        };
        let diagram = &self.drawn.insert(shot).diagram;
        let window = self.camera.show(buffer, inside, diagram, &marks, self.selected.or(view.stack.selected_call));
        markers::draw_in_graph(buffer, window, |vertex| self.camera.area_of(diagram, vertex), context);
        window
    }

    fn arrive(&mut self, _: &View) {
        self.deselect();
    }

    fn press(&mut self, code: KeyCode, context: &Context) -> Vec<Action> {
        if let Some(index) = PAN.index(code) {
            let (right, down) = PAN_STEPS[index];
            self.pan(right, down);
        } else if BODIES.has(code) {
            self.choose(if self.drawn_form().is_some_and(Form::has_bodies) {
                Wish::NoBodies
            } else {
                Wish::Form(Form::Bodies)
            });
        } else if COMPACT.has(code) {
            self.choose(Wish::Form(if self.drawn_form().is_some_and(Form::is_compact) {
                Form::Boxes
            } else {
                Form::Compact
            }));
        } else if BREAK.has(code) {
            return match context.selected_line {
                Some(line) => breakpoints::toggle_at_line(line, &context.view),
                None => breakpoints::toggle_at_vertex(context.vertex(), &context.view),
            };
        }
        vec![]
    }

    fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if context.focus == PaneId::Graph {
            hints.offer(Rank::FocusedPane, Hint::inert("↑↓", "vertex"));
        }
        hints.offer(Rank::Break, Hint::letter("b", "break"));
        hints.offer(Rank::Bodies, Hint::letter("v", "bodies"));
    }

    fn scroll(&mut self, by: isize, _: &View) {
        self.pan(0, by as i32);
    }

    /// Selects vertices in reading order, which in a program is that of the text.
    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        let Some(Shot { diagram, .. }) = &self.drawn else { return vec![] };
        let graph = &context.view.algorithm().graph;
        let mut order: Vec<VertexId> = graph.ids().collect();
        if context.view.outline.is_program {
            // The two vertices of a `for` have one figure.
            let later_rounds: HashSet<usize> = graph.nesting.later_rounds().collect();
            let index_of_selected = diagram.index_of(context.vertex());
            let is_other =
                |vertex| diagram.index_of(vertex) != index_of_selected && !later_rounds.contains(&(vertex as usize));
            order.retain(|&vertex| vertex == context.vertex() || is_other(vertex));
        } else {
            order.order_by(|&vertex| diagram.figure_of(vertex).map(|figure| (figure.y, figure.x)));
        }
        let index = order.iter().position(|&vertex| vertex == context.vertex()).expect("it is a vertex of this graph");
        self.selected = Some(order[moved(index, shift.rows(), order.len())]);
        self.follow();
        vec![Action::ShowDefinition]
    }

    /// The left button takes a pending choice. Any other click on a vertex sets or removes a breakpoint.
    fn click(&mut self, at: Position, button: MouseButton, context: &Context) -> Vec<Action> {
        let view = &context.view;
        let Some(Shot { diagram, .. }) = &self.drawn else { return vec![] };
        let Some(vertex) = self.camera.vertex_at(diagram, at) else { return vec![] };
        if let Some(option) = view.option_leading_to(vertex).filter(|_| button == MouseButton::Left) {
            return motion::answer(option, view);
        }
        self.selected = Some(vertex);
        breakpoints::toggle_at_vertex(vertex, view)
    }
}
