//! The line between long work and whoever waits for it: a flag one way, a count the other.

use std::sync::Arc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

#[derive(Clone, Debug, Default)]
pub struct Interrupt {
    pub flag: Arc<AtomicBool>,
    progress: Arc<AtomicU64>,
}

impl Interrupt {
    pub fn raise(&self) {
        self.flag.store(true, Relaxed);
    }

    pub fn clear(&self) {
        self.flag.store(false, Relaxed);
        self.report(0);
    }

    /// Lowers the flag, and returns whether it was raised.
    pub fn take(&self) -> bool {
        self.flag.swap(false, Relaxed)
    }

    pub fn is_raised(&self) -> bool {
        self.flag.load(Relaxed)
    }

    /// The same flag, for a part of the work whose count is not the one that is shown.
    pub fn without_progress(&self) -> Interrupt {
        Interrupt { flag: self.flag.clone(), progress: Arc::default() }
    }

    /// Publishes the number of steps or states so far.
    pub fn report(&self, count: u64) {
        self.progress.store(count, Relaxed);
    }

    pub fn progress(&self) -> u64 {
        self.progress.load(Relaxed)
    }
}

/// Starts a thread whose stack holds the deepest tree that the limits allow.
pub fn spawn<T: Send + 'static>(
    work: impl FnOnce() -> T + Send + 'static,
) -> std::io::Result<std::thread::JoinHandle<T>> {
    // Boxed, so that starting a thread is compiled once for each type of result.
    let work: Box<dyn FnOnce() -> T + Send> = Box::new(work);
    std::thread::Builder::new().stack_size(crate::limits::STACK_BYTES).spawn(work)
}
