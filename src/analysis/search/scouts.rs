//! Other threads make the steps of a graph ahead of the search, a chunk of states at a time.
//!
//! They number nothing, and the search never waits for them: it makes any step itself that they have not reported. So
//! no result depends on how many there are, or on how quick.

use std::collections::VecDeque;
use std::ops::Range;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex, OnceLock};

use super::group::GROUP;
use crate::algorithm::Algorithm;
use crate::analysis::Space;
use crate::analysis::arena::{pack_data, unpack_data};
use crate::analysis::store::Key;
use crate::interpretation::Machine;
use crate::interrupt::{self, Interrupt};
use crate::run::{Control, PlainStep, plain_step};
use crate::value::pack::{Short, take_number};

/// In states. No group spans two.
const CHUNK: usize = if cfg!(test) { GROUP } else { 16 * GROUP };
/// The most chunks that wait. They are posted half at a time, as waking a thread is slow.
const MOST_CHUNKS: usize = 16;
/// With more, the search itself is what takes the time.
const MOST_SCOUTS: usize = 7;
/// A step that is past one of these is left to the search, which may never come to it.
const MOST_WORK: u64 = 100_000;
const MOST_WEIGHT: u64 = 1 << 20;
const MOST_PACKED_BYTES: usize = 1 << 10;

/// Some states in a row.
struct Chunk {
    first: usize,
    /// `None` for one that is left to the search.
    states: Vec<Option<Posted>>,
    bytes: Vec<u8>,
    is_claimed: AtomicBool,
    report: OnceLock<Report>,
}

/// Of some bytes. It is small, as it passes from one core to another.
#[derive(Clone, Copy)]
pub struct Extent {
    start: u32,
    end: u32,
}

impl Extent {
    fn to_end(start: usize, bytes: &[u8]) -> Extent {
        Extent { start: start as u32, end: bytes.len() as u32 }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

struct Posted {
    control: Control,
    /// Its packed data, among the bytes of the chunk.
    data: Extent,
}

#[derive(Default)]
pub struct Report {
    /// One for each state of the chunk, up to a step that has used up its work.
    steps: Vec<Option<Scouted>>,
    pub bytes: Vec<u8>,
}

pub struct Scouted {
    pub step: PlainStep,
    pub data: Reached,
}

/// The data after a step.
pub enum Reached {
    Kept,
    Short(Short),
    /// Packed, among the bytes of the report.
    Long(Extent),
}

impl Report {
    /// For the index of a state in its chunk.
    #[inline(always)]
    pub fn of(&self, state: usize) -> Option<&Scouted> {
        self.steps.get(state % CHUNK)?.as_ref()
    }
}

impl Chunk {
    fn of(first: usize, space: &Space) -> Chunk {
        let mut bytes = vec![];
        let mut last = None;
        let mut start = 0;
        let post = |state: usize| {
            let Key::Internal { control, data } = space.store.key(state.into()) else { return None };
            if last != Some(data) {
                let packed = Some(space.store.arena.packed(data)).filter(|packed| packed.len() <= MOST_PACKED_BYTES)?;
                last = Some(data);
                start = bytes.len();
                bytes.extend_from_slice(packed);
            }
            let control = Control::from_id(control);
            (!space.may_conceal(&control)).then_some(Posted { control, data: Extent::to_end(start, &bytes) })
        };
        let states = (first..first + CHUNK).map(post).collect();
        Chunk { first, states, bytes, is_claimed: AtomicBool::new(false), report: OnceLock::new() }
    }

    /// Whether the caller is the first to ask.
    fn claim(&self) -> bool {
        !self.is_claimed.swap(true, Relaxed)
    }
}

struct Scout {
    algorithm: Arc<Algorithm>,
    machine: Machine,
}

impl Scout {
    fn new(algorithm: &Arc<Algorithm>, interrupt: &Interrupt) -> Scout {
        let mut machine = algorithm.interpretation.machine();
        machine.interrupt = interrupt.without_progress();
        machine.allow_weight(MOST_WEIGHT);
        Scout { algorithm: algorithm.clone(), machine }
    }

    /// Until the search is gone.
    fn serve(mut self, chunks: &Mutex<Receiver<Arc<Chunk>>>) {
        let next = || chunks.lock().ok()?.recv().ok();
        std::iter::from_fn(next).filter(|chunk| chunk.claim()).for_each(|chunk| self.report_on(&chunk));
    }

    fn report_on(&mut self, chunk: &Chunk) {
        let mut report = Report { steps: Vec::with_capacity(CHUNK), bytes: vec![] };
        let mut loaded = None;
        let mut tag = 0;
        for state in &chunk.states {
            let scouted = state.as_ref().and_then(|Posted { control, data }| {
                if loaded.replace(data.start) != Some(data.start) {
                    let packed = &chunk.bytes[data.range()];
                    self.machine.load(unpack_data(packed, &self.algorithm.interpretation.fields));
                    tag = take_number(&mut &*packed) as usize;
                }
                self.step(control, tag, &mut report.bytes)
            });
            if scouted.is_none() && self.machine.is_spent() {
                break;
            }
            report.steps.push(scouted);
        }
        chunk.report.get_or_init(|| report);
    }

    #[inline(always)]
    fn step(&mut self, control: &Control, tag: usize, bytes: &mut Vec<u8>) -> Option<Scouted> {
        let Scout { algorithm, machine } = self;
        machine.allow(MOST_WORK);
        let step = plain_step(algorithm, control, machine)?;
        let mut short = Short::EMPTY;
        let start = bytes.len();
        let data = if !machine.has_written() {
            Reached::Kept
        } else if short.fill(tag as u64, machine.data()).is_some() {
            Reached::Short(short)
        } else {
            pack_data(tag, machine.data().iter().zip(&algorithm.interpretation.fields), bytes);
            Reached::Long(Extent::to_end(start, bytes))
        };
        machine.undo();
        if bytes.len() - start > MOST_PACKED_BYTES {
            bytes.truncate(start);
            return None;
        }
        Some(Scouted { step, data })
    }
}

/// The search's side of it.
pub struct Scouts {
    /// The one that the search has come to, and then those ahead of it.
    chunks: VecDeque<Arc<Chunk>>,
    sender: Sender<Arc<Chunk>>,
    /// For the search's own thread.
    own: Scout,
    /// The first state of the last chunk that the search has come to.
    entered: Option<usize>,
}

impl Scouts {
    /// Whether so many states wait to be expanded that threads are worth starting.
    pub fn would_pay(next: usize, space: &Space) -> bool {
        space.len() - next > 4 * CHUNK
    }

    /// `threads` counts the search's own. It goes on without those that cannot be started.
    pub fn start(threads: usize, algorithm: &Arc<Algorithm>, interrupt: &Interrupt) -> Scouts {
        let (sender, receiver) = channel();
        let receiver = Arc::new(Mutex::new(receiver));
        for _ in 0..(threads - 1).min(MOST_SCOUTS) {
            let (scout, chunks) = (Scout::new(algorithm, interrupt), receiver.clone());
            let _ = interrupt::spawn(move || scout.serve(&chunks));
        }
        Scouts { chunks: VecDeque::new(), sender, own: Scout::new(algorithm, interrupt), entered: None }
    }

    /// That of the chunk of a state, if there is one. The states must be asked for in order.
    #[inline]
    pub fn report_for(&mut self, state: usize, space: &Space) -> Option<&Report> {
        let first = state - state % CHUNK;
        if self.entered.replace(first) != Some(first) {
            self.enter(first, space);
        }
        self.chunks.front().filter(|chunk| chunk.first == first)?.report.get()
    }

    fn enter(&mut self, first: usize, space: &Space) {
        self.chunks.retain(|chunk| chunk.first >= first);
        if self.chunks.len() <= MOST_CHUNKS / 2 {
            self.post_after(first, space);
        }
        let Some(chunk) = self.chunks.front().filter(|chunk| chunk.first == first) else { return };
        if chunk.claim() {
            // In tests, the reports are used however slow the threads are.
            if cfg!(test) {
                self.own.report_on(chunk);
            }
            return;
        }
        // While a scout is at work on this one, the search shares the work on those ahead.
        for later in self.chunks.iter().take_while(|_| chunk.report.get().is_none()).filter(|later| later.claim()) {
            self.own.report_on(later);
        }
    }

    fn post_after(&mut self, entered: usize, space: &Space) {
        let mut first = self.chunks.back().map_or(entered, |chunk| chunk.first) + CHUNK;
        while self.chunks.len() < MOST_CHUNKS && first + CHUNK <= space.len() {
            let chunk = Arc::new(Chunk::of(first, space));
            self.chunks.push_back(chunk.clone());
            // It fails only if no thread has started.
            let _ = self.sender.send(chunk);
            first += CHUNK;
        }
    }
}

/// The threads then skip what still waits, and end.
impl Drop for Scouts {
    fn drop(&mut self) {
        for chunk in &self.chunks {
            chunk.claim();
        }
    }
}
