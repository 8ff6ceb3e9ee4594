//! The mouse. Each frame records what it drew where, and a click looks that up.

use crossterm::event::{KeyCode, MouseButton, MouseEvent, MouseEventKind};
use ratatui::layout::{Position, Rect};

use super::app::{App, Typing};
use super::layout::Pane;
use crate::debugger::Command;
use crate::diagram::{Marks, Owner};
use crate::run::Step;

#[derive(Clone, Copy, PartialEq)]
pub enum Target {
    /// The inside of a pane, and the row at its top.
    Pane(Pane, usize),
    Option(usize),
    InputField,
    Entry(usize),
    Step(Step),
    Branch(usize),
    /// The whole branch from left to right.
    Scrubber,
    Key(KeyCode),
}

impl App {
    fn pane(&self, wanted: Pane) -> Option<(Rect, usize)> {
        self.targets.iter().find_map(|&(area, target)| match target {
            Target::Pane(pane, top) if pane == wanted => Some((area, top)),
            _ => None,
        })
    }

    pub fn height_of(&self, pane: Pane) -> usize {
        self.pane(pane).map_or(0, |found| found.0.height.into())
    }

    pub fn scroll(&mut self, pane: Pane, by: isize) {
        match pane {
            Pane::Graph => self.camera.pan((0, by as i32)),
            Pane::Run | Pane::Plot => {
                let last = self.window.run_end.or(self.view.rows.last().map(|row| row.step)).unwrap_or(0);
                self.window.run_end =
                    Some((last + by as Step).min(self.view.end).max(self.window.run_rows as Step - 1));
            }
            _ => {
                let top = self.pane(pane).map_or(0, |found| found.1);
                self.tops.insert(pane, top.saturating_add_signed(by));
            }
        }
    }

    pub fn point(&mut self, mouse: MouseEvent) {
        let at = Position::new(mouse.column, mouse.row);
        let under: Vec<(Rect, Target)> =
            self.targets.iter().rev().filter(|each| each.0.contains(at)).copied().collect();
        let pane = under.iter().find_map(|each| if let Target::Pane(pane, _) = each.1 { Some(pane) } else { None });
        let wheel = if mouse.kind == MouseEventKind::ScrollUp { -3 } else { 3 };
        match (mouse.kind, under.first().copied(), &mut self.popup) {
            (MouseEventKind::Down(_), Some((_, Target::Key(code))), _) => self.press(code.into()),
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, _, Some(popup)) => popup.scroll(wheel),
            (MouseEventKind::Down(_), _, Some(_)) => self.popup = None,
            (_, _, Some(_)) | (_, None, _) => {}
            (MouseEventKind::ScrollUp | MouseEventKind::ScrollDown, ..) => {
                pane.into_iter().for_each(|pane| self.scroll(pane, wheel))
            }
            (MouseEventKind::ScrollLeft, ..) => self.camera.pan((-4, 0)),
            (MouseEventKind::ScrollRight, ..) => self.camera.pan((4, 0)),
            (MouseEventKind::Down(_) | MouseEventKind::Drag(_), Some((area, Target::Scrubber)), _) => {
                let share = i128::from(self.view.end) * i128::from(at.x - area.x) / i128::from(area.width.max(2) - 1);
                self.go_to(share as Step);
            }
            (MouseEventKind::Drag(_), Some((_, Target::Pane(Pane::Graph, _))), _) => self.camera.drag(at),
            (MouseEventKind::Down(button), Some((area, target)), _) => {
                self.message.clear();
                self.click(target, (i32::from(at.x - area.x), i32::from(at.y - area.y)), button, pane);
                self.camera.grip = Some(at);
            }
            _ => {}
        }
    }

    fn click(&mut self, target: Target, (x, y): (i32, i32), button: MouseButton, pane: Option<Pane>) {
        let was_focused = pane == Some(self.focus);
        self.focus = pane.unwrap_or(self.focus);
        self.typing =
            if self.focus == Pane::Next && self.typing == Typing::Input { Typing::Input } else { Typing::Keys };
        match target {
            Target::Option(index) => self.answer(index),
            Target::InputField => self.typing = Typing::Input,
            Target::Entry(index) if index == self.entry && was_focused => self.open_entry(),
            Target::Entry(index) => self.entry = index,
            Target::Step(step) => self.go_to(step),
            Target::Branch(branch) => self.run(Command::Switch(branch + 1)),
            Target::Pane(Pane::Graph, _) => {
                let Some(Ok(diagram)) = self.camera.form.map(|form| self.view.drawings.get(form)) else { return };
                let origin = (self.camera.origin.0 + x, self.camera.origin.1 + y);
                let Owner::Vertex(vertex) = diagram.paint(origin, (1, 1), &Marks::default()).cell((0, 0)).owner else {
                    return;
                };
                match self.option_at(vertex).filter(|_| button == MouseButton::Left) {
                    Some(option) => self.answer(option),
                    None => {
                        self.vertex = Some(vertex);
                        self.toggle_breakpoint(vertex);
                    }
                }
            }
            _ => {}
        }
    }
}
