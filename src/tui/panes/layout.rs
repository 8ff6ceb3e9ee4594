//! Which pane goes where. Panes in one column share their borders, as rows are scarce.

use ratatui::layout::{Rect, Size};

use super::pane::Rows;
use crate::debugger::Needs;
use crate::tui::action::PaneId;
use crate::tui::roster::MOST_LANES;
use crate::tui::text::halves;

/// The least width beside the graph, for one column of panes and for two.
const ONE_COLUMN: u16 = 32;
const TWO_COLUMNS: u16 = 80;
/// The least height for two columns.
const TWO_COLUMNS_HEIGHT: u16 = 20;
/// With less room than this, the graph is left out.
const NARROWEST_GRAPH: u16 = 16;
/// The width kept for a graph that has no diagram.
const UNDRAWN_WIDTH: u16 = 40;
/// The least widths for the source of a program, and for the panes between it and the graph.
const NARROWEST_SOURCE: u16 = 44;
const BESIDE_SOURCE: u16 = 42;
/// Without the state those panes need less, and the flowchart gets some of the difference.
const UNDER_PICTURES: u16 = 36;
const LENT_UNDER_PICTURES: u16 = 8;
/// A flowchart is cut too much in less.
const NARROWEST_FLOWCHART: u16 = 36;
/// The frame, and the numbers and marks of lines.
const SOURCE_GUTTER: u16 = 8;
/// For the markers of processes.
const MARKER_GUTTER: usize = 6;
/// The options of processes say more than the next step of a program.
const BESIDE_PROCESSES: u16 = 38;
/// Beside pictures, where the flowchart has no column.
const SOURCE_BESIDE_PICTURES: u16 = 40;
/// Besides the pictures: a frame, an input or a test, and some air.
const AROUND_PICTURES: usize = 5;
/// The least height for pictures above two columns.
const BAND_HEIGHT: u16 = 24;
/// So many can stand side by side.
const FEW_PICTURES: usize = 2;
/// In a column of this width, pictures need not take rows from the flowchart.
const ROOMY_STATE: u16 = 72;
const STEADY_NEXT_ROWS: usize = 3;
/// The least width for pictures beside a graph, on a screen of twice that.
const PICTURES_WIDTH: u16 = 40;
pub const RUN_ROWS: u16 = 8;

/// The least height for the lanes of processes under the other panes.
const LANES_HEIGHT: u16 = 16;
const ROOMY_LANE: u16 = 20;

/// A pane and its frame.
pub struct Placed {
    pub pane: PaneId,
    pub area: Rect,
}

pub struct Layout<'a> {
    /// What a pane asks for in a column.
    pub rows_of: &'a dyn Fn(PaneId, Rect) -> Rows,
    /// The pane that, like the state and the next step, is the last to be left out.
    pub favoured: PaneId,
    /// The size of the diagram, if there is one.
    pub diagram: Option<Size>,
    /// Of the state pane.
    pub needs: Needs,
}

/// The widest frame that the graph can get beside the other panes.
fn room_for_graph(body: Rect) -> u16 {
    body.width.saturating_sub(ONE_COLUMN.max(body.width * 3 / 10))
}

/// The same, where the other panes may have pictures.
pub fn room_beside(needs: Needs, body: Rect) -> u16 {
    let kept = if needs.pictures > 0 { PICTURES_WIDTH.max(body.width * 2 / 5).min(body.width / 2) } else { 0 };
    room_for_graph(body).min(body.width - kept)
}

pub fn has_room_for_graph(body: Rect) -> bool {
    room_for_graph(body) >= NARROWEST_GRAPH
}

/// The columns of a program's screen, from left to right.
pub struct Columns {
    pub source: Rect,
    pub state: Rect,
    /// It is empty where the flowchart can only take the place of the source.
    pub graph: Rect,
    /// Above `state` and `graph`. It is empty unless there are pictures, and room for them there.
    pub band: Rect,
}

/// Takes rows from the top of two columns, for the state pane to have the width of both. It is empty if that has no
/// pictures, or the columns are too low.
fn band(columns: Rect, needs: Needs) -> Rect {
    let wanted = if needs.pictures > 0 && columns.height >= BAND_HEIGHT { needs.rows + AROUND_PICTURES } else { 0 };
    let most = if needs.pictures > FEW_PICTURES { columns.height * 3 / 5 } else { columns.height / 2 };
    Rect { height: wanted.min(most.into()) as u16, ..columns }
}

fn below(band: Rect, column: Rect) -> Rect {
    Rect { y: column.y + band.height, height: column.height - band.height, ..column }
}

impl Columns {
    /// `longest_line` is that of the source.
    fn of(body: Rect, longest_line: usize) -> Columns {
        let wanted =
            u16::try_from(longest_line).unwrap_or(u16::MAX).saturating_add(SOURCE_GUTTER).max(NARROWEST_SOURCE);
        let for_three = wanted.min(body.width * 2 / 5).max(NARROWEST_SOURCE);
        let rest = body.width.saturating_sub(for_three);
        let (source_width, graph_width) = if rest >= BESIDE_SOURCE + NARROWEST_FLOWCHART {
            (for_three, (rest / 2).min(rest - BESIDE_SOURCE))
        } else if has_room_for_graph(body) {
            (wanted.max(body.width / 2).min(room_for_graph(body)), 0)
        } else {
            (0, 0)
        };
        let source = Rect { width: source_width, ..body };
        let state = Rect { x: source.right(), width: body.width - source_width - graph_width, ..body };
        Columns { source, state, graph: Rect { x: state.right(), width: graph_width, ..body }, band: Rect::ZERO }
    }

    pub fn of_main(body: Rect, longest_line: usize, needs: Needs) -> Columns {
        let mut columns = Columns::of(body, longest_line);
        if !columns.graph.is_empty() && columns.state.width < ROOMY_STATE {
            columns.band = band(columns.state.union(columns.graph), needs);
            if !columns.band.is_empty() {
                columns.widen_graph(columns.state.width.saturating_sub(UNDER_PICTURES).min(LENT_UNDER_PICTURES));
            }
            columns.state = below(columns.band, columns.state);
            columns.graph = below(columns.band, columns.graph);
        } else if columns.graph.is_empty() && needs.pictures > 0 {
            columns.widen_state(columns.source.width.saturating_sub(SOURCE_BESIDE_PICTURES.max(body.width / 2)));
        }
        columns
    }

    /// At the cost of the column before it.
    fn widen_graph(&mut self, by: u16) {
        self.state.width -= by;
        self.graph.x -= by;
        self.graph.width += by;
    }

    /// At the cost of the source.
    fn widen_state(&mut self, by: u16) {
        self.source.width -= by;
        self.state.x -= by;
        self.state.width += by;
    }

    pub fn of_processes(body: Rect, longest_line: usize) -> Columns {
        let mut columns = Columns::of(body, longest_line + MARKER_GUTTER);
        let lent = BESIDE_PROCESSES
            .saturating_sub(columns.state.width)
            .min(columns.source.width.saturating_sub(BESIDE_PROCESSES));
        columns.widen_state(lent);
        columns
    }
}

/// A pane while the rows of its column are shared out.
struct Share {
    pane: PaneId,
    asks: Rows,
    is_vital: bool,
    rows: usize,
}

/// Who gets the next row: turn by turn up to what each needs, and then up to what each wants. The rest goes to the
/// last, but first to the state while that is much smaller, and to the calls while they are smaller. There must be a pane.
fn next_to_grow(shares: &[Share]) -> usize {
    let wanting = shares.iter().enumerate().filter(|(_, share)| share.rows < share.asks.wanted);
    let most_deserving = wanting.min_by_key(|(_, share)| {
        let has_enough = share.rows >= share.asks.needed;
        (has_enough, if share.is_vital { share.rows } else { 2 * share.rows })
    });
    let last = shares.len() - 1;
    let stack = shares.iter().position(|share| share.pane == PaneId::Stack && share.rows < shares[last].rows);
    match most_deserving {
        Some((index, _)) => index,
        None if shares[0].pane == PaneId::State && 2 * shares[0].rows < shares[last].rows => 0,
        None => stack.unwrap_or(last),
    }
}

/// Leaves out the panes that need no row, unless all can have what they need. The next step keeps a few rows
/// whatever it says, so that the pictures above it hold still.
fn make_way_for_pictures(shares: &mut Vec<Share>, height: usize) {
    if shares.len() + 1 + shares.iter().map(|share| share.asks.needed.max(1)).sum::<usize>() > height {
        shares.retain(|share| share.is_vital || share.asks.needed > 0);
    }
    for share in shares.iter_mut().filter(|share| share.pane == PaneId::Next) {
        share.asks.needed = share.asks.needed.max(STEADY_NEXT_ROWS);
    }
}

impl Layout<'_> {
    /// In the order in which they are to be drawn.
    pub fn place(&self, body: Rect) -> Vec<Placed> {
        use PaneId::{Console, Exchanges, Graph, Next, Plot, Run, Source, State};
        let mut graph = Rect { width: self.graph_width(body), ..body };
        let mut side = Rect { x: graph.right(), width: body.width - graph.width, ..body };
        let mut placed = vec![];
        if side.width < TWO_COLUMNS || body.height < TWO_COLUMNS_HEIGHT {
            placed.extend(self.column(side, &[State, Next, Console, Plot, Exchanges, Source, Run]));
        } else {
            let mut run = Rect { height: (body.height * 3 / 10).max(RUN_ROWS), ..side };
            let below_graph = self.diagram.map_or(0, |size| body.height.saturating_sub(size.height.saturating_add(2)));
            if below_graph >= RUN_ROWS {
                run = Rect { height: run.height.min(below_graph), ..body };
                graph.height -= run.height;
            }
            side.height -= run.height;
            placed.push(Placed { pane: Run, area: Rect { y: side.bottom(), ..run } });
            let band = band(side, self.needs);
            let [middle, right] = halves(below(band, side));
            placed.extend(self.column(band, &[State]));
            placed.extend(self.column(middle, if band.is_empty() { &[State, Plot, Next] } else { &[Plot, Next] }));
            placed.extend(self.column(right, &[Console, Exchanges, Source]));
        }
        placed.push(Placed { pane: Graph, area: graph });
        placed
    }

    /// The source comes first. Where the flowchart has no column, it takes that of the source while it is favoured.
    pub fn place_program(&self, columns: &Columns) -> Vec<Placed> {
        use PaneId::{Console, Exchanges, Graph, Next, Plot, Run, Source, Stack, State};
        if columns.source.is_empty() {
            return self.column(columns.state, &[Source, State, Next, Console, Stack, Plot, Exchanges, Run]);
        }
        // Where pictures have only a column, they have nearly all of it.
        let (left, right): (&[PaneId], &[PaneId]) = if !columns.band.is_empty() {
            (&[Source, Console, Run], &[Stack, Plot, Exchanges, Next])
        } else if self.needs.pictures > 0 && columns.graph.is_empty() && self.favoured != Graph {
            (&[Source, Stack, Console, Run], &[State, Plot, Exchanges, Next])
        } else {
            (&[Source, Console, Run], &[State, Stack, Plot, Exchanges, Next])
        };
        let mut placed = self.column(columns.band, &[State]);
        placed.extend(self.column(columns.state, right));
        if columns.graph.is_empty() && self.favoured == Graph {
            placed.push(Placed { pane: Graph, area: columns.source });
        } else {
            placed.extend(self.column(columns.source, left));
            placed.push(Placed { pane: Graph, area: columns.graph });
        }
        placed
    }

    /// The lanes of the run lie under the source and the state, and under the flowchart too if there are many.
    pub fn place_processes(&self, columns: &Columns, count: usize) -> Vec<Placed> {
        use PaneId::{Console, Exchanges, Graph, Next, Plot, Processes, Run, Source, Stack, State};
        let Columns { mut source, mut state, mut graph, .. } = *columns;
        if source.is_empty() {
            return self.column(state, &[Source, State, Next, Processes, Stack, Console, Plot, Exchanges, Run]);
        }
        let mut placed = vec![];
        if source.height >= LANES_HEIGHT {
            let needed = (self.rows_of)(Run, source).needed as u16 + 2;
            let height = (source.height / 3).max(RUN_ROWS - 1).max(needed.min(source.height / 2));
            let mut run = Rect { y: source.bottom() - height, height, width: source.width + state.width, ..source };
            if count > usize::from(run.width / ROOMY_LANE) && count <= MOST_LANES {
                run.width += graph.width;
                graph.height -= height;
            }
            source.height -= height;
            state.height -= height;
            placed.push(Placed { pane: Run, area: run });
        }
        placed.extend(self.column(state, &[State, Stack, Plot, Exchanges, Next]));
        if graph.is_empty() && self.favoured == Graph {
            placed.push(Placed { pane: Graph, area: source });
        } else {
            placed.extend(self.column(source, &[Source, Processes, Console]));
            placed.push(Placed { pane: Graph, area: graph });
        }
        placed
    }

    fn graph_width(&self, body: Rect) -> u16 {
        if !has_room_for_graph(body) {
            return 0;
        }
        let margins = if body.width < 100 { 4 } else { 8 };
        let width = self.diagram.map_or(UNDRAWN_WIDTH, |size| size.width).saturating_add(margins);
        width.max(body.width * 3 / 10).min(room_beside(self.needs, body))
    }

    /// Stacks as many of the panes as can have a row.
    fn column(&self, column: Rect, panes: &[PaneId]) -> Vec<Placed> {
        let share = |&pane: &PaneId| Share {
            pane,
            asks: (self.rows_of)(pane, column),
            is_vital: [PaneId::State, PaneId::Next, self.favoured].contains(&pane)
                || panes[0] == PaneId::Source && pane == panes[0],
            rows: 1,
        };
        let mut shares: Vec<Share> = panes.iter().map(share).filter(|share| share.asks.wanted > 0).collect();
        // Each pane takes a row and its top border, and the last has a bottom border too.
        let least_height = |count: usize| 2 * count + 1;
        let height = usize::from(column.height);
        if self.needs.pictures > 0 && panes.contains(&PaneId::State) {
            make_way_for_pictures(&mut shares, height);
        }
        while least_height(shares.len()) > height && !shares.is_empty() {
            let least_useful = shares.iter().rposition(|share| !share.is_vital).unwrap_or(0);
            shares.remove(least_useful);
        }
        if shares.is_empty() {
            return vec![];
        }
        for _ in least_height(shares.len())..height {
            let index = next_to_grow(&shares);
            shares[index].rows += 1;
        }
        let mut placed = vec![];
        let mut y = column.y;
        for share in shares {
            placed.push(Placed { pane: share.pane, area: Rect { y, height: share.rows as u16 + 2, ..column } });
            y += share.rows as u16 + 1;
        }
        placed
    }
}
