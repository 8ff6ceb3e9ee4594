//! The calls of one `main` or process in the order in which they were made, in bounded memory.

use std::ops::Range;

use crate::run::Step;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Call {
    /// The step that entered it.
    pub entered: Step,
    pub returned: Option<Step>,
    /// 1 for a call that `main` or the process has made itself.
    pub depth: u32,
    /// How many calls were made before it.
    pub number: u64,
}

/// It has every call that has not returned. Of the others it keeps the latest and the outermost, so it has the caller
/// of each call that it has.
pub struct CallLog {
    calls: Vec<Call>,
    /// Where those that have not returned are in `calls`, the outermost first.
    open: Vec<usize>,
    made: u64,
    /// Of those that have returned, it keeps this many latest and this many outermost.
    kept: usize,
    /// No call that was dropped has returned after this step.
    whole_after: Step,
}

impl CallLog {
    pub fn new(kept: usize) -> CallLog {
        CallLog { calls: vec![], open: vec![], made: 0, kept, whole_after: Step::MIN }
    }

    pub fn calls(&self) -> &[Call] {
        &self.calls
    }

    pub fn made(&self) -> u64 {
        self.made
    }

    /// Where in `calls` the innermost one is that has not returned.
    pub fn innermost(&self) -> Option<usize> {
        self.open.last().copied()
    }

    /// Notes the depth of the calls after a step, which differs by one at most from that before it.
    #[inline]
    pub fn follow(&mut self, depth: usize, step: Step) {
        if depth > self.open.len() {
            self.open.push(self.calls.len());
            self.calls.push(Call { entered: step, returned: None, depth: depth as u32, number: self.made });
            self.made += 1;
        } else if depth < self.open.len() {
            let index = self.open.pop().expect("a call is open");
            self.calls[index].returned = Some(step);
            if self.calls.len() - self.open.len() > 4 * self.kept {
                self.thin_out();
            }
        }
    }

    #[cold]
    fn thin_out(&mut self) {
        let mut returns: Vec<Step> = self.calls.iter().filter_map(|call| call.returned).collect();
        let older = returns.len() - self.kept;
        let earliest = *returns.select_nth_unstable(older).1;
        let rank = |call: &Call| (call.depth, call.number);
        let mut ranks: Vec<_> = self.calls.iter().filter(|call| call.returned.is_some()).map(rank).collect();
        let too_deep = *ranks.select_nth_unstable(self.kept).1;
        self.calls.retain(|call| call.returned.is_none_or(|step| step >= earliest) || rank(call) < too_deep);
        self.whole_after = self.whole_after.max(earliest);
        self.open.clear();
        self.open.extend((0..self.calls.len()).filter(|&index| self.calls[index].returned.is_none()));
    }

    pub fn can_go_back_to(&self, step: Step) -> bool {
        step >= self.whole_after
    }

    /// Forgets what came after a step that it `can_go_back_to`.
    pub fn go_back_to(&mut self, step: Step) {
        let length = self.calls.partition_point(|call| call.entered <= step);
        self.made = self.calls.get(length).map_or(self.made, |call| call.number);
        self.calls.truncate(length);
        self.open.truncate(self.open.partition_point(|&index| index < length));
        for index in self.innermost().map_or(0, |index| index + 1)..length {
            if self.calls[index].returned.take_if(|returned| *returned > step).is_some() {
                self.open.push(index);
            }
        }
    }

    /// How many calls were dropped just before the one at an index, which may be the length.
    pub fn dropped_before(&self, index: usize) -> u64 {
        let first = index.checked_sub(1).map_or(0, |before| self.calls[before].number + 1);
        self.calls.get(index).map_or(self.made, |call| call.number) - first
    }

    /// The depths within `depths` at which a call follows from an index on, before any call that is less deep.
    pub fn depths_ahead(&self, index: usize, depths: Range<u32>) -> Vec<u32> {
        let mut found = vec![];
        let mut least = depths.end;
        for call in &self.calls[index..] {
            if call.depth < depths.start {
                break;
            } else if call.depth < least {
                least = call.depth;
                found.push(least);
            }
            // All the rest is within this call.
            if call.returned.is_none() {
                break;
            }
        }
        found
    }
}
