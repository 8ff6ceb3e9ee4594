//! The graph pane: the diagram with the run marked on it, a selected vertex, and breakpoints.

use crossterm::event::KeyCode::{self, Char};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Margin, Position, Rect, Size};

use super::markers;
use super::pane::{Pane, Rows, Shift};
use crate::algorithm::VertexId;

use crate::diagram::{Form, Marks};
use crate::run::{Need, START};
use crate::tui::action::{Action, Context, PaneId};
use crate::tui::camera::Camera;
use crate::tui::keys::{Binding, Hint, Hints, Rank};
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

pub struct GraphPane {
    pub camera: Camera,
    selected: Option<VertexId>,
    /// The user's choice. `None` leaves it to what fits.
    chosen_form: Option<Form>,
    /// The form for the frame that is being drawn.
    fitted_form: Form,
    /// The form that the user last saw.
    drawn_form: Form,
}

impl Default for GraphPane {
    fn default() -> GraphPane {
        GraphPane {
            camera: Camera::default(),
            selected: None,
            chosen_form: None,
            fitted_form: Form::Boxes,
            drawn_form: Form::Boxes,
        }
    }
}

impl GraphPane {
    pub fn selected(&self) -> Option<VertexId> {
        self.selected
    }

    pub fn deselect(&mut self) {
        self.selected = None;
        self.camera.follow();
    }

    /// Picks the form to draw in a frame of at most this size. Returns the size of its diagram, if there is one.
    pub fn fit(&mut self, frame: Rect, view: &View) -> Option<Size> {
        let room = frame.inner(Margin::new(1, 1)).as_size();
        self.fitted_form = self.chosen_form.unwrap_or_else(|| view.drawings.form_for(room));
        let diagram = view.drawings.get(self.fitted_form).ok()?;
        let cells = |length: i32| u16::try_from(length).unwrap_or(u16::MAX);
        Some(Size::new(cells(diagram.width), cells(diagram.height)))
    }

    fn choose_form(&mut self, form: Option<Form>) {
        self.chosen_form = form;
        self.camera.follow();
    }
}

/// Where the next step can lead. Of a predicate's two successors, that is the one it will take.
fn reachable_next(view: &View) -> &[VertexId] {
    let successors = &view.algorithm().graph[view.vertex].successors;
    let has_unknown_target = view.next.options.are_picks && view.outline.is_program && successors.len() > 1;
    let is_stuck = view.next.fault.is_some() || view.need == Need::Deadlock;
    if is_stuck || has_unknown_target || view.position.step == START {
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
        let diagram = match view.drawings.get(self.fitted_form) {
            Ok(diagram) => diagram,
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
            pending: if view.roster.is_empty() { reachable_next(view) } else { &[] },
            breakpoints: &breakpoints,
            visits: &view.visits,
        };
        self.drawn_form = self.fitted_form;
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
            self.camera.pan(right, down);
        } else if BODIES.has(code) {
            self.choose_form(if self.chosen_form == Some(Form::Bodies) { None } else { Some(Form::Bodies) });
        } else if COMPACT.has(code) {
            self.choose_form(Some(if self.drawn_form == Form::Compact { Form::Boxes } else { Form::Compact }));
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
        self.camera.pan(0, by as i32);
    }

    /// Selects vertices in reading order.
    fn shift(&mut self, shift: Shift, context: &Context) -> Vec<Action> {
        let Ok(diagram) = context.view.drawings.get(self.drawn_form) else { return vec![] };
        let mut order: Vec<VertexId> = context.view.algorithm().graph.ids().collect();
        order.sort_by_key(|&vertex| {
            let figure = &diagram.figures[vertex as usize];
            (figure.y, figure.x)
        });
        let index = order.iter().position(|&vertex| vertex == context.vertex()).expect("it is a vertex of this graph");
        self.selected = Some(order[moved(index, shift.rows(), order.len())]);
        self.camera.follow();
        vec![Action::ShowDefinition]
    }

    /// The left button takes a pending choice. Any other click on a vertex sets or removes a breakpoint.
    fn click(&mut self, at: Position, button: MouseButton, context: &Context) -> Vec<Action> {
        let view = &context.view;
        let Ok(diagram) = view.drawings.get(self.drawn_form) else { return vec![] };
        let Some(vertex) = self.camera.vertex_at(diagram, at) else { return vec![] };
        if let Some(option) = view.option_leading_to(vertex).filter(|_| button == MouseButton::Left) {
            return motion::answer(option, view);
        }
        self.selected = Some(vertex);
        breakpoints::toggle_at_vertex(vertex, view)
    }
}
