//! The rows of the tree of calls that are in sight.

use crate::debugger::{CallTree, Debugger};
use crate::run::Step;
use crate::timeline::Cursor;
use crate::tui::view::{StackWindow, TreeOfCalls};
use crate::words::CallTexts;

pub struct TreeReader {
    tree: CallTree,
    texts: CallTexts,
}

impl TreeReader {
    pub fn new(debugger: &Debugger) -> TreeReader {
        TreeReader { tree: CallTree::new(debugger), texts: CallTexts::default() }
    }

    /// `None` if it takes more than `work`, or more than the scout is allowed.
    pub fn read(
        &mut self,
        window: StackWindow,
        work: u64,
        debugger: &mut Debugger,
        scout: &mut Cursor,
    ) -> Option<TreeOfCalls> {
        let tree = &mut self.tree;
        let lacking: Step = tree.rewind(debugger);
        if lacking.unsigned_abs() > work {
            return None;
        }
        tree.limit(work, debugger.interrupt());
        tree.catch_up(debugger).ok()?;
        let row_count = tree.row_count();
        let scrolled = window.first.map(|first| first.min(row_count.saturating_sub(window.rows)));
        let shown =
            scrolled.map_or_else(|| tree.rows_in_focus(window.rows, debugger), |first| first..first + window.rows);
        let first = shown.start;
        let rows = self.texts.of(tree.rows(shown), debugger, scout).ok()?;
        Some(TreeOfCalls { calls_made: tree.calls_made(), row_count, first, rows })
    }
}
