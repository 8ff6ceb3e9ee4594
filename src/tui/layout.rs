//! Which pane goes where. Panes in one column share their borders, as rows are scarce.

use ratatui::layout::Rect;

use super::app::App;
use super::view::Subject;
use crate::debugger::SMALL_TYPE;
use crate::diagram::Form;
use crate::interpretation::Role;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Pane {
    Next,
    Graph,
    State,
    Run,
    Exchanges,
    Source,
    Plot,
}

impl Pane {
    /// In the order of Tab.
    pub fn after(self, by: isize) -> Pane {
        use Pane::*;
        [Next, Graph, State, Run, Exchanges, Source][(self as isize + by).rem_euclid(6) as usize]
    }
}

/// The least width beside the graph, for one column of panes and for two.
const ONE_COLUMN: u16 = 32;
const TWO_COLUMNS: u16 = 80;
const RUN_ROWS: u16 = 8;

/// Shares rows among panes: one each, then turn by turn up to what each needs now, and then up to what it wants.
/// The rest goes to the last, and to the state while that is much smaller.
fn column(area: Rect, wants: &[(Pane, usize)], needs: &[(Pane, usize)], focus: Pane) -> Vec<(Pane, Rect)> {
    let mut wants: Vec<(Pane, usize)> = wants.iter().copied().filter(|want| want.1 > 0).collect();
    let is_vital = |pane: Pane| [Pane::State, Pane::Next, focus].contains(&pane);
    while 2 * wants.len() >= area.height.into() && !wants.is_empty() {
        wants.remove(wants.iter().rposition(|want| !is_vital(want.0)).unwrap_or(0));
    }
    let (mut rows, mut left) = (vec![1; wants.len()], usize::from(area.height).saturating_sub(2 * wants.len() + 1));
    while left > 0 && !wants.is_empty() {
        let is_needed = |index: usize| needs.iter().any(|need| need.0 == wants[index].0 && rows[index] < need.1);
        let share = |&index: &usize| (!is_needed(index), rows[index] * if is_vital(wants[index].0) { 1 } else { 2 });
        let index = (0..wants.len()).filter(|&index| rows[index] < wants[index].1).min_by_key(share);
        let last = wants.len() - 1;
        let otherwise = if wants[0].0 == Pane::State && 2 * rows[0] < rows[last] { 0 } else { last };
        rows[index.unwrap_or(otherwise)] += 1;
        left -= 1;
    }
    let mut y = area.y;
    let place = |(want, rows): (&(Pane, usize), usize)| {
        y += rows as u16 + 1;
        (want.0, Rect { y: y - rows as u16 - 1, height: rows as u16 + 2, ..area })
    };
    wants.iter().zip(rows).map(place).collect()
}

impl App {
    /// What a pane wants at most in any state of this algorithm, so that the layout holds still while it runs.
    /// `next_rows` is what the pane of the next step needs now.
    fn wants(&self, pane: Pane, Rect { width, height, .. }: Rect, next_rows: usize) -> (Pane, usize) {
        let algorithm = &self.view.drawings.algorithm;
        let (graph, meaning) = (&algorithm.graph, &algorithm.interpretation);
        let is_interactive = graph.has(Role::Outp);
        // Rows for the input and output of a state are kept free only where there are rows to spare.
        let passing =
            self.view.entries.iter().filter(|entry| matches!(entry.subject, Subject::Input | Subject::Output));
        let passing = if height < 28 { passing.count() } else { 1 + usize::from(is_interactive) };
        let rows = match pane {
            Pane::State => {
                let fields: usize = meaning
                    .fields
                    .iter()
                    .map(|field| if field.ty.is_scalar() { 1 } else { usize::from(height / 8).max(2) })
                    .sum();
                let displays = self.view.entries.iter().filter(|entry| matches!(entry.subject, Subject::Display(_)));
                fields + displays.count() + passing + self.view.broken.len()
            }
            Pane::Next => {
                let choices = graph
                    .ids()
                    .filter(|&vertex| graph[vertex].is_choice())
                    .map(|vertex| graph[vertex].successors.len())
                    .max();
                let values = meaning
                    .input
                    .cardinality()
                    .filter(|&count| is_interactive && count <= SMALL_TYPE as u128)
                    .unwrap_or(0) as usize;
                let each = if !self.window.looks_ahead {
                    1
                } else if width < 70 {
                    3
                } else {
                    2
                };
                (choices.unwrap_or(0) * each + 1).max(values * (each - 1).max(1) + 3).clamp(3, 12).max(next_rows)
            }
            Pane::Exchanges => {
                if is_interactive {
                    8
                } else {
                    2
                }
            }
            Pane::Source => self.problems.len().max(6),
            Pane::Plot => 6 * usize::from(self.window.plot.is_some()),
            Pane::Run | Pane::Graph => RUN_ROWS.into(),
        };
        (pane, rows)
    }

    /// The panes, and the form of the graph.
    pub fn layout(&self, area: Rect) -> (Vec<(Pane, Rect)>, Form) {
        let drawings = &self.view.drawings;
        let form_within = |width: u16| {
            self.form.unwrap_or_else(|| drawings.form_for(i32::from(width) - 2, i32::from(area.height) - 2))
        };
        if self.is_zoomed {
            return (vec![(self.focus, area)], form_within(area.width));
        }
        let most = area.width.saturating_sub(ONE_COLUMN.max(area.width * 3 / 10));
        let form = form_within(most);
        let (width, height) = drawings.get(form).map_or((40, i32::MAX), |diagram| (diagram.width, diagram.height));
        let graph_width = if most < 16 {
            0
        } else {
            (width + if area.width < 100 { 4 } else { 8 }).max(i32::from(area.width) * 3 / 10).min(most.into()) as u16
        };
        let mut graph = Rect { width: graph_width, ..area };
        let mut side = Rect { x: area.x + graph_width, width: area.width - graph_width, ..area };
        // While the source has errors, they come first.
        let focus = if self.problems.is_empty() { self.focus } else { Pane::Source };
        let stack = |area: Rect, panes: &[Pane]| {
            let next = super::panes::next_rows(self, area.width.saturating_sub(4).into());
            let needs = [
                (Pane::State, self.view.entries.len() + self.view.broken.len() + 1),
                (Pane::Next, next.min(8)),
                (Pane::Run, 2),
                (Pane::Source, 2),
            ];
            column(area, &panes.iter().map(|&pane| self.wants(pane, area, next)).collect::<Vec<_>>(), &needs, focus)
        };
        let mut panes = vec![];
        if side.width < TWO_COLUMNS || area.height < 20 {
            panes = stack(side, &[Pane::State, Pane::Next, Pane::Plot, Pane::Exchanges, Pane::Source, Pane::Run]);
        } else {
            let spare = i32::from(area.height) - height.saturating_add(2);
            let rows = (area.height * 3 / 10).max(RUN_ROWS);
            let is_below_graph = spare >= RUN_ROWS.into();
            let rows = if is_below_graph { rows.min(spare as u16) } else { rows };
            side.height -= rows;
            graph.height = if is_below_graph { side.height } else { area.height };
            panes
                .push((Pane::Run, Rect { y: side.bottom(), height: rows, ..if is_below_graph { area } else { side } }));
            let middle = Rect { width: side.width / 2, ..side };
            panes.extend(stack(middle, &[Pane::State, Pane::Plot, Pane::Next]));
            panes.extend(stack(
                Rect { x: middle.right(), width: side.width - middle.width, ..side },
                &[Pane::Exchanges, Pane::Source],
            ));
        }
        panes.push((Pane::Graph, graph));
        if graph_width == 0 && self.focus == Pane::Graph {
            return (vec![(Pane::Graph, area)], form_within(area.width));
        }
        (panes, form)
    }
}
