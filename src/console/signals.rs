//! Signals. Ctrl-C raises the interrupt, and whatever ends the program leaves the terminal as it was.

use std::sync::Arc;
use std::sync::LazyLock;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;

use signal_hook::consts::SIGINT;

use crate::interrupt::Interrupt;

static IS_WAITING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// If a handler cannot be set, the signal keeps its usual effect, which loses nothing that was recorded.
pub fn catch_ctrl_c(interrupt: &Interrupt) {
    let _ = signal_hook::flag::register_conditional_default(SIGINT, IS_WAITING.clone());
    let _ = signal_hook::flag::register(SIGINT, interrupt.flag.clone());
}

/// A file size limit is then a failed write, which is reported, and not the end of the program.
pub fn survive_size_limit() {
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::new(AtomicBool::new(false)));
}

/// While this waits for input there is no work to interrupt, so Ctrl-C ends the program.
pub fn waiting<T>(wait: impl FnOnce() -> T) -> T {
    IS_WAITING.store(true, SeqCst);
    let result = wait();
    IS_WAITING.store(false, SeqCst);
    result
}

/// On SIGTERM or a hangup, calls `tidy`, gives the terminal back the modes that it has now, and ends by that signal.
#[cfg(unix)]
pub fn on_termination(tidy: impl FnOnce() + Send + 'static) {
    use rustix::termios::{OptionalActions, tcgetattr, tcsetattr};
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    let modes = tcgetattr(std::io::stdin());
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGTERM, SIGHUP, SIGQUIT]) else { return };
    // A terminal can go away without a signal, and reading it would then spin.
    std::thread::spawn(|| {
        use rustix::event::{PollFd, PollFlags, poll};
        let input = std::io::stdin();
        let mut watched = [PollFd::new(&input, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().contains(PollFlags::HUP) {
            let _ = signal_hook::low_level::raise(SIGHUP);
        }
    });
    std::thread::spawn(move || {
        if let Some(signal) = signals.forever().next() {
            tidy();
            let _ = modes.and_then(|modes| tcsetattr(std::io::stdin(), OptionalActions::Now, &modes));
            let _ = signal_hook::low_level::emulate_default_handler(signal);
        }
    });
}

#[cfg(not(unix))]
pub fn on_termination(_: impl FnOnce() + Send + 'static) {}

/// Stops this job as Ctrl-Z does, and returns when it is continued.
pub fn suspend() {
    #[cfg(unix)]
    if rustix::process::kill_current_process_group(rustix::process::Signal::TSTP).is_ok() {
        // Another thread may take the signal, and this one must not use the terminal before the stop reaches it.
        std::thread::sleep(std::time::Duration::from_millis(100));
    }
}
