//! Finds that a run diverges, by Brent's method: keep one state, compare each later one with it, and move it forward
//! at doubling intervals. The comparison is exact.

use super::observer::KnownState;
use super::{Control, DataAfter, FastForward, Observer};
use crate::interpretation::{Machine, Processes, Stack};
use crate::value::Value;

/// Stops when a state repeats with no decision between. What has been printed does not count.
pub struct Repetition {
    /// Of the state that is kept, if one is.
    control: Option<Control>,
    data: Vec<Value>,
    /// The fields that are part of it, in order. A variable that is not live holds a leftover.
    fields: Vec<usize>,
    calls: Stack,
    processes: Processes,
    /// Steps from keeping one state to keeping the next.
    window: u64,
    countdown: u64,
    /// Where the data differed last time, and so probably differs again.
    suspect: Suspect,
    /// The length of the loop, once found.
    pub period: Option<u64>,
}

#[derive(Clone, Copy, Default)]
struct Suspect {
    field: usize,
    /// Counts only if the field is a list.
    element: usize,
}

const FIRST_WINDOW: u64 = 4;
/// Keeping a larger state would double the memory of the run.
const LARGEST: u64 = 256 << 20;

impl Default for Repetition {
    fn default() -> Repetition {
        Repetition {
            control: None,
            data: vec![],
            fields: vec![],
            calls: Stack::default(),
            processes: Processes::default(),
            window: FIRST_WINDOW,
            countdown: FIRST_WINDOW,
            suspect: Suspect::default(),
            period: None,
        }
    }
}

/// Whether two values of one type differ in a way that takes no time to see.
fn differ_at_a_glance(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::List(old), Value::List(new)) => old.len() != new.len(),
        (Value::Map(old), Value::Map(new)) => old.len() != new.len(),
        _ => old.small() != new.small(),
    }
}

fn first_difference(old: &Value, new: &Value) -> usize {
    let (Value::List(old), Value::List(new)) = (old, new) else { return 0 };
    old.iter().zip(new.iter()).take_while(|(old, new)| old == new).count()
}

impl Repetition {
    #[cold]
    fn keep(&mut self, machine: &Machine, control: Control) {
        self.window *= 2;
        self.countdown = self.window;
        self.control = None;
        self.data.clear();
        self.calls = Stack::default();
        // Keeping the data makes the next store copy it, which the steps so far must have paid for.
        if machine.footprint() <= LARGEST.min(1024 + self.window * 4) {
            let layout = machine.layout();
            self.fields.clear();
            if machine.processes().is_empty() {
                self.fields.extend(layout.in_state(layout.live_at(control.vertex as usize)));
                self.fields.sort_unstable();
            } else {
                self.fields.extend(0..machine.data().len());
            }
            self.suspect = Suspect { field: self.fields.first().copied().unwrap_or(usize::MAX), element: 0 };
            self.control = Some(control);
            self.data.extend_from_slice(machine.data());
            self.calls = machine.calls().clone();
            self.processes.clone_from(machine.processes());
        }
    }

    #[inline(always)]
    fn suspect_differs(&self, data: &[Value]) -> bool {
        let Suspect { field, element } = self.suspect;
        match (self.data.get(field), data.get(field)) {
            (Some(Value::Int(old)), Some(Value::Int(new))) => old != new,
            (Some(Value::List(old)), Some(Value::List(new))) => {
                old.len() != new.len() || old.get(element) != new.get(element)
            }
            _ => false,
        }
    }

    #[inline(never)]
    fn repeats(&mut self, machine: &Machine) -> bool {
        if self.calls.depth() != machine.calls().depth() {
            return false;
        }
        let data = machine.data();
        let find = |differ: fn(&Value, &Value) -> bool| {
            self.fields.iter().copied().find(|&field| differ(&self.data[field], &data[field]))
        };
        if let Some(field) = find(differ_at_a_glance) {
            self.suspect = Suspect { field, element: 0 };
        } else if let Some(field) = find(Value::ne) {
            self.suspect = Suspect { field, element: first_difference(&self.data[field], &data[field]) };
        } else if self.calls == *machine.calls() && self.processes == *machine.processes() {
            self.period = Some(self.window - self.countdown + 1);
        }
        self.period.is_some()
    }
}

impl Observer for Repetition {
    #[inline(always)]
    fn arrived(&mut self, machine: &mut Machine, control: &Control, _: DataAfter) -> bool {
        if self.control.as_ref() == Some(control) && !self.suspect_differs(machine.data()) && self.repeats(machine) {
            return true;
        }
        self.countdown -= 1;
        if self.countdown == 0 {
            self.keep(machine, control.clone());
        }
        false
    }

    #[inline]
    fn decided(&mut self) {
        self.control = None;
        self.data.clear();
        self.window = FIRST_WINDOW;
        self.countdown = FIRST_WINDOW;
    }

    fn restrict<'a>(&'a self, fast_forward: &mut FastForward<'a>) {
        fast_forward.most_steps = fast_forward.most_steps.min(self.countdown - 1);
        fast_forward.stop_at = self.control.as_ref().map(|control| KnownState {
            control,
            data: &self.data,
            fields: &self.fields,
            calls: &self.calls,
        });
    }

    fn skipped(&mut self, steps: u64) {
        self.countdown -= steps;
    }
}
