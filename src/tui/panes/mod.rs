//! The panes together: which has the focus, where each goes, and which gets a key or the mouse.
//!
//! A new pane implements `Pane`, and gets a `PaneId`, a field here and a place in `layout`.

mod bracket;
mod console;
mod exchanges;
pub mod graph;
mod lanes;
mod layout;
mod markers;
pub mod next;
mod pane;
pub mod plot;
mod processes;
pub mod run;
pub mod source;
pub mod stack;
pub mod state;

use crossterm::event::KeyCode::{self, BackTab, Char, Down, PageDown, PageUp, Tab, Up};
use crossterm::event::MouseButton;
use ratatui::buffer::Buffer;
use ratatui::layout::{Position, Rect};

use super::action::{Action, Context, PaneId, Typing};
use super::keys::{Binding, Direction, Hint, Hints, Rank};
use super::protocol::Request;
use super::targets::Targets;
use super::text::{self, Title};
use super::view::{View, Window};
use crate::interpretation::ProcessId;
use layout::{Columns, Layout, Placed};
use pane::{Pane, Shift};

pub const FOCUS: Binding = Binding::new(&[BackTab, Tab], "Tab", "move to the next pane").even_while_busy();
pub const MOVE: Binding = Binding::new(&[Up, Down], "↑ ↓", "select or scroll in that pane");
pub const PAGE: Binding = Binding::new(&[PageUp, PageDown], "PgUp PgDn", "the same, by pages");
pub const SELECT: Binding = Binding::new(&[KeyCode::Enter], "Enter", "take the selected choice, or open the value");
pub const ZOOM: Binding = Binding::new(&[Char('z')], "z", "let the pane fill the screen, or not").even_while_busy();

fn all_panes() -> impl Iterator<Item = PaneId> {
    use PaneId::{Console, Exchanges, Graph, Next, Plot, Processes, Run, Source, Stack, State};
    [Next, Graph, State, Run, Exchanges, Source, Plot, Console, Stack, Processes].into_iter()
}

fn tab_order(view: &View) -> &'static [PaneId] {
    use PaneId::{Console, Exchanges, Graph, Next, Processes, Run, Source, Stack, State};
    if !view.roster.is_empty() {
        &[Next, Processes, Source, State, Stack, Graph, Console, Run, Exchanges]
    } else if view.outline.is_program {
        &[Next, Source, State, Stack, Graph, Console, Run, Exchanges]
    } else {
        &[Next, Graph, State, Run, Console, Exchanges, Source]
    }
}

pub struct Panes {
    pub next: next::NextPane,
    pub graph: graph::GraphPane,
    pub state: state::StatePane,
    pub run: run::RunPane,
    pub source: source::SourcePane,
    plot: plot::PlotPane,
    exchanges: exchanges::ExchangesPane,
    console: console::ConsolePane,
    stack: stack::StackPane,
    processes: processes::ProcessesPane,
    focus: PaneId,
    is_zoomed: bool,
    drawn: Targets<PaneId>,
}

impl Panes {
    pub fn new() -> Panes {
        Panes {
            next: Default::default(),
            graph: Default::default(),
            state: Default::default(),
            run: Default::default(),
            source: Default::default(),
            plot: Default::default(),
            exchanges: Default::default(),
            console: Default::default(),
            stack: Default::default(),
            processes: Default::default(),
            focus: PaneId::Next,
            is_zoomed: false,
            drawn: Targets::default(),
        }
    }

    fn get(&self, pane: PaneId) -> &dyn Pane {
        match pane {
            PaneId::Next => &self.next,
            PaneId::Graph => &self.graph,
            PaneId::State => &self.state,
            PaneId::Run => &self.run,
            PaneId::Exchanges => &self.exchanges,
            PaneId::Source => &self.source,
            PaneId::Plot => &self.plot,
            PaneId::Console => &self.console,
            PaneId::Stack => &self.stack,
            PaneId::Processes => &self.processes,
        }
    }

    fn get_mut(&mut self, pane: PaneId) -> &mut dyn Pane {
        match pane {
            PaneId::Next => &mut self.next,
            PaneId::Graph => &mut self.graph,
            PaneId::State => &mut self.state,
            PaneId::Run => &mut self.run,
            PaneId::Exchanges => &mut self.exchanges,
            PaneId::Source => &mut self.source,
            PaneId::Plot => &mut self.plot,
            PaneId::Console => &mut self.console,
            PaneId::Stack => &mut self.stack,
            PaneId::Processes => &mut self.processes,
        }
    }

    pub fn focus(&self) -> PaneId {
        self.focus
    }

    /// The line of a program that keys act on, if the user has selected one.
    pub fn selected_line(&self) -> Option<usize> {
        self.source.selected_line().filter(|_| self.focus == PaneId::Source)
    }

    /// For `Context::process`.
    pub fn followed_process(&self, view: &View) -> Option<ProcessId> {
        let selected = if self.focus == PaneId::Processes { self.processes.selected(view) } else { None };
        selected.or(self.next.selected_process(view)).or(view.roster.moved_last)
    }

    /// Another frame has been selected.
    pub fn follow_frame(&mut self) {
        self.source.show_definition();
        self.stack.follow();
        self.graph.deselect();
    }

    /// What the worker must know of the panes to fill them.
    pub fn window(&self) -> Window {
        Window {
            run: self.run.window(),
            state: self.state.room(),
            plot: self.plot.window(),
            look_ahead: self.next.look_ahead(),
            options: self.next.window(),
            typed_answer: self.next.input.typed_answer().into(),
            stack: self.stack.window(),
            processes: self.processes.window(),
        }
    }

    /// The run is at another position, or of another algorithm.
    pub fn arrive(&mut self, view: &View) {
        for pane in all_panes() {
            self.get_mut(pane).arrive(view);
        }
    }

    /// The source was read again, so fields may have moved.
    pub fn reloaded(&mut self, old: &View, new: &View) {
        self.state.select_first();
        self.plot.keep_field(old, new);
    }

    /// Goes back to how the screen starts: no zoom, the focus on the next step, and the graph on the current vertex.
    pub fn reset_focus(&mut self) {
        self.is_zoomed = false;
        self.focus = PaneId::Next;
        self.graph.deselect();
    }

    pub fn press(&mut self, code: KeyCode, context: &Context) -> Vec<Action> {
        if let Some(direction) = FOCUS.direction(code) {
            self.move_focus(direction, context);
            vec![]
        } else if graph::COMPACT.has(code) && self.is_graph_hidden(&context.view) {
            self.focus = PaneId::Graph;
            vec![]
        } else if ZOOM.has(code) {
            self.is_zoomed = !self.is_zoomed;
            vec![]
        } else if let Some(direction) = MOVE.direction(code) {
            self.get_mut(self.focus).shift(Shift::Row(direction), context)
        } else if let Some(direction) = PAGE.direction(code) {
            let height = self.drawn.area_of(self.focus).map_or(0, |area| area.height);
            self.get_mut(self.focus).shift(Shift::Page(direction.sign() * height.max(2) as isize), context)
        } else if SELECT.has(code) {
            match self.focus {
                PaneId::State => self.state.open(&context.view),
                PaneId::Processes => self.processes.take_turn(&context.view),
                PaneId::Console => vec![Action::Ask(Request::OpenConsole)],
                _ => self.next.select(context),
            }
        } else {
            all_panes().flat_map(|pane| self.get_mut(pane).press(code, context)).collect()
        }
    }

    /// Whether the source of a program has left its flowchart no room in the last frame.
    fn is_graph_hidden(&self, view: &View) -> bool {
        view.outline.is_program && self.focus != PaneId::Graph && self.drawn.area_of(PaneId::Graph).is_none()
    }

    fn move_focus(&mut self, direction: Direction, context: &Context) {
        let is_of_use = |pane: &PaneId| match pane {
            PaneId::Console | PaneId::Stack | PaneId::Exchanges => self.get(*pane).rows(Rect::ZERO, context).wanted > 0,
            _ => true,
        };
        let order: Vec<PaneId> = tab_order(&context.view).iter().copied().filter(is_of_use).collect();
        // Only a click reaches the plot, and Tab leaves it as it would the first pane.
        let index = order.iter().position(|&pane| pane == self.focus).unwrap_or(0);
        self.focus = order[(index as isize + direction.sign()).rem_euclid(order.len() as isize) as usize];
    }

    pub fn offer_hints(&self, context: &Context, hints: &mut Hints) {
        if self.is_graph_hidden(&context.view) {
            hints.offer(Rank::Graph, Hint::letter("g", "graph"));
        }
        hints.offer(Rank::Panes, Hint::key("Tab", "pane", Tab));
        hints.offer(Rank::Panes, Hint::letter("z", "zoom"));
        for pane in all_panes() {
            self.get(pane).offer_hints(context, hints);
        }
    }

    /// Whether the last frame had it.
    pub fn shows(&self, pane: PaneId) -> bool {
        self.drawn.area_of(pane).is_some()
    }

    /// The pane that takes the mouse at a position of the last frame.
    pub fn at(&self, position: Position) -> Option<PaneId> {
        self.drawn.at(position)
    }

    pub fn scroll(&mut self, pane: PaneId, by: isize, view: &View) {
        // The plot always shows the whole branch, so the wheel there moves the list of steps.
        let scrolled = if pane == PaneId::Plot { PaneId::Run } else { pane };
        self.get_mut(scrolled).scroll(by, view);
    }

    pub fn click(&mut self, pane: PaneId, at: Position, button: MouseButton, context: &Context) -> Vec<Action> {
        self.focus = pane;
        // A drag may start in any pane, and moves the graph once it gets there.
        self.graph.grip(at);
        self.get_mut(pane).click(at, button, context)
    }

    pub fn draw(&mut self, buffer: &mut Buffer, body: Rect, context: &Context) {
        self.drawn.clear();
        for pane in all_panes() {
            self.get_mut(pane).begin_frame();
        }
        let takes_keys = if context.typing == Typing::Input { PaneId::Next } else { self.focus };
        for Placed { pane, area } in self.place(body, context) {
            let title = self.get(pane).title(&context.view);
            let title = if pane == takes_keys { Title::Focused(&title) } else { Title::Plain(&title) };
            let inside = text::frame(buffer, area, title);
            if !inside.is_empty() {
                let area = self.get_mut(pane).draw(buffer, inside, context);
                self.drawn.add(area, pane);
            }
        }
    }

    /// Also settles the form of the graph, on which the layout depends.
    fn place(&mut self, body: Rect, context: &Context) -> Vec<Placed> {
        if self.is_zoomed || self.focus == PaneId::Graph && !layout::has_room_for_graph(body) {
            self.graph.fit(body, context);
            return vec![Placed { pane: self.focus, area: body }];
        }
        let outline = context.view.outline;
        let columns = outline.is_program.then(|| {
            if context.view.roster.is_empty() {
                Columns::of_main(body, outline.source_width, outline.needs)
            } else {
                Columns::of_processes(body, outline.source_width)
            }
        });
        let room = match &columns {
            Some(columns) if columns.graph.is_empty() => columns.source,
            Some(columns) => columns.graph,
            None => Rect { width: layout::room_beside(outline.needs, body), ..body },
        };
        let diagram = self.graph.fit(room, context);
        let favoured = if self.source.has_problems() { PaneId::Source } else { self.focus };
        let layout = Layout {
            rows_of: &|pane, column| self.get(pane).rows(column, context),
            favoured,
            diagram,
            needs: outline.needs,
        };
        match columns {
            None => layout.place(body),
            Some(columns) if context.view.roster.is_empty() => layout.place_program(&columns),
            Some(columns) => layout.place_processes(&columns, context.view.roster.count()),
        }
    }
}
