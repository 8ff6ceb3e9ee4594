//! `reload`: the edited source, with the decisions carried over as far as they fit.

use std::collections::HashSet;

use super::arrival::Here;
use super::moved_lines::line_after_edit;
use super::{Debugger, Event, Narration, Notice, Refusal};
use crate::algorithm::{Algorithm, Form};
use crate::load::File;
use crate::session::{Flush, Remark};
use crate::sort::Sort;
use crate::syntax::Diagnostic;
use crate::timeline::{Claims, Difference, Position, Timeline, carry};

/// Of the branches that the edit changes, the first ones get a notice.
const DIFFERENCES_TOLD: usize = 5;

impl Debugger {
    pub(super) fn reload(&mut self) -> Result<(), Refusal> {
        let path = self.session.source_path.clone().ok_or(Refusal::NoSourceFile)?;
        let mut file = File::read(&path).map_err(Refusal::NotReloaded)?;
        self.reply.notices.extend(file.warnings.drain(..).map(Notice::SourceWarning));
        let old = self.algorithm();
        let new = file.algorithm_with_known(&old.interpretation.overridden).map_err(Refusal::NotReloaded)?;
        if new.source.text == old.source.text {
            self.tell(Event::SourceUnchanged(path));
            return Ok(());
        }

        let mut positions = vec![self.timeline().position()];
        positions.extend(self.session.remarks.iter_mut().flat_map(Remark::positions_mut).map(|at| Position::from(*at)));
        let carried =
            carry(&mut self.session.timeline, &new, &positions, None, Claims::Ignored).map_err(Refusal::Halted)?;
        let (here, annotated) = carried.positions.split_first().expect("each position is carried over");
        self.leave_old_run(carried.differences);
        self.move_line_breakpoints(&old, &new);
        self.enter_new_run(carried.timeline, *here, annotated);

        let warnings = new_warnings(&old, &new);
        if !warnings.is_empty() {
            self.notify(Notice::NewWarnings(warnings));
        }
        self.tell(Event::Reloaded(path));
        if self.narration == Narration::Full {
            self.tell_state();
        }
        Ok(())
    }

    /// Finishes the file of the old run, and says what of that run is not carried over.
    fn leave_old_run(&mut self, differences: Vec<Difference>) {
        // After a failed write there is no file to point to, and the new run starts another.
        let kept_in = self.recorder.sync(&self.session, Flush::Everything).ok().and_then(|()| self.recorder.path());
        self.recorder.leave_files();
        let is_worth_telling = self.narration == Narration::Full || !differences.is_empty();
        for difference in differences.into_iter().take(DIFFERENCES_TOLD) {
            self.notify(Notice::RunDiffers(Box::new(difference)));
        }
        if let Some(path) = kept_in
            && is_worth_telling
        {
            self.notify(Notice::OldRunKept(path));
        }
    }

    /// A breakpoint on a line goes with that line, or to the next step of the same `proc` if the line has none left.
    fn move_line_breakpoints(&mut self, old: &Algorithm, new: &Algorithm) {
        fn procedure_at(algorithm: &Algorithm, line: usize) -> Option<&str> {
            algorithm.procedure_name(*algorithm.graph.place(&line.to_string()).ok()?.vertices().first()?)
        }
        let mut lines: Vec<usize> = new.graph.program_places().filter_map(|place| place.parse().ok()).collect();
        lines.order();
        for remark in &mut self.session.remarks {
            let Remark::Break { number, place: Some(place), .. } = remark else { continue };
            let (process, line) = place.split_at(place.rfind('@').map_or(0, |at| at + 1));
            let Some(from) = line.parse::<usize>().ok().filter(|_| old.form() != Form::Graph) else { continue };
            let near = line_after_edit(&old.source.text, &new.source.text, from);
            let is_in_same_procedure = |line: &&usize| procedure_at(new, **line) == procedure_at(old, from);
            let next = lines.get(lines.partition_point(|&line| line < near)).filter(is_in_same_procedure);
            let to = next.copied().unwrap_or(near);
            *place = format!("{process}{to}");
            let is_set = self.breakpoints.iter().any(|armed| armed.breakpoint.number == *number);
            if is_set && to != from && lines.binary_search(&to).is_ok() {
                self.reply.notices.push(Notice::BreakpointMoved { number: *number, from, to });
            }
        }
    }

    /// `annotated` has the new positions of the remarks, in their order.
    fn enter_new_run(&mut self, timeline: Timeline, here: Position, annotated: &[Position]) {
        self.session.timeline = timeline;
        for (at, &position) in self.session.remarks.iter_mut().flat_map(Remark::positions_mut).zip(annotated) {
            *at = position.into();
        }
        self.restore_remarks();
        self.restore_lasso();
        self.seek(here);
        self.session.timeline.skip_only_input();
        let work = self.work_for_looking();
        self.here = Here::of(&mut self.session.timeline, work);
    }
}

/// An edit moves the warnings that it leaves, so they are known by the text of their lines.
fn new_warnings(old: &Algorithm, new: &Algorithm) -> Vec<Diagnostic> {
    fn identity<'a>(algorithm: &'a Algorithm, warning: &'a Diagnostic) -> (&'a str, &'a str) {
        let line = algorithm.source.line(algorithm.source.line_of(warning.span.start));
        let line = line.trim_start();
        // A line can be the whole file.
        (&warning.message, &line[..line.floor_char_boundary(200)])
    }
    let told: HashSet<_> = old.loud_warnings().map(|warning| identity(old, warning)).collect();
    new.loud_warnings().filter(|warning| !told.contains(&identity(new, warning))).cloned().collect()
}
