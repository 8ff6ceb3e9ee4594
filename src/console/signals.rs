//! Signals. Ctrl-C raises the interrupt, and whatever ends the program leaves the terminal as it was.

use std::io;
use std::process::ExitStatus;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, LazyLock, Mutex};

use signal_hook::SigId;
use signal_hook::consts::SIGINT;

use crate::interrupt::Interrupt;

static IS_WAITING: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
static CATCHERS: Mutex<Vec<Catcher>> = Mutex::new(vec![]);
/// Set while another program has the terminal.
static IS_LENT: AtomicBool = AtomicBool::new(false);
/// Set by a SIGQUIT that comes then. The thread that takes the signal may wake only when that program has ended.
#[cfg(unix)]
static QUIT_WHILE_LENT: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// An interrupt that Ctrl-C raises.
struct Catcher {
    interrupt: Interrupt,
    handler: SigId,
}

fn raise_on_ctrl_c(interrupt: Interrupt) {
    if let Ok(handler) = signal_hook::flag::register(SIGINT, interrupt.flag.clone()) {
        CATCHERS.lock().expect("nothing panics with the lock").push(Catcher { interrupt, handler });
    }
}

/// If a handler cannot be set, the signal keeps its usual effect, which loses nothing that was recorded.
pub fn catch_ctrl_c(interrupt: &Interrupt) {
    let _ = signal_hook::flag::register_conditional_default(SIGINT, IS_WAITING.clone());
    raise_on_ctrl_c(interrupt.clone());
}

/// Runs another program on the terminal. Ctrl-C and Ctrl-\ go to the whole job, but are meant for that program alone.
/// Afterwards the terminal has the modes that it had, even if the program was killed.
///
/// The signals are caught and dropped, as the program would inherit their being ignored.
pub fn lending_terminal(run: impl FnOnce() -> io::Result<ExitStatus>) -> io::Result<ExitStatus> {
    let catchers = std::mem::take(&mut *CATCHERS.lock().expect("nothing panics with the lock"));
    for catcher in &catchers {
        signal_hook::low_level::unregister(catcher.handler);
    }
    #[cfg(unix)]
    let quit_handler = signal_hook::flag::register(signal_hook::consts::SIGQUIT, QUIT_WHILE_LENT.clone());
    #[cfg(unix)]
    let modes = rustix::termios::tcgetattr(std::io::stdin());
    IS_LENT.store(true, SeqCst);

    #[cfg(unix)]
    let result = outlasting_signals(run);
    #[cfg(not(unix))]
    let result = run();

    IS_LENT.store(false, SeqCst);
    #[cfg(unix)]
    restore(modes);
    #[cfg(unix)]
    if let Ok(handler) = quit_handler {
        signal_hook::low_level::unregister(handler);
    }
    for catcher in catchers {
        raise_on_ctrl_c(catcher.interrupt);
    }
    result
}

/// A signal for the whole job may end the other program before any thread of this one has taken it. So after such an
/// end, this waits a moment for the signal.
#[cfg(unix)]
fn outlasting_signals(run: impl FnOnce() -> io::Result<ExitStatus>) -> io::Result<ExitStatus> {
    use std::os::unix::process::ExitStatusExt;
    use std::time::{Duration, Instant};
    const SIGNALS: [i32; 2] = [SIGINT, signal_hook::consts::SIGQUIT];
    /// A shell ends with this plus the number of the signal that has ended its command.
    const SHELL_OFFSET: i32 = 128;

    let has_come = Arc::new(AtomicBool::new(false));
    let handlers = SIGNALS.map(|signal| signal_hook::flag::register(signal, has_come.clone()));
    let result = run();
    let cause =
        result.as_ref().ok().and_then(|status| status.signal().or(status.code().map(|code| code - SHELL_OFFSET)));
    let deadline = Instant::now() + Duration::from_secs(1);
    while cause.is_some_and(|signal| SIGNALS.contains(&signal)) && !has_come.load(SeqCst) && Instant::now() < deadline {
        std::thread::sleep(Duration::from_millis(2));
    }
    for handler in handlers.into_iter().flatten() {
        signal_hook::low_level::unregister(handler);
    }
    result
}

/// A terminal that has gone has no modes to restore.
#[cfg(unix)]
fn restore(modes: rustix::io::Result<rustix::termios::Termios>) {
    use rustix::termios::{OptionalActions, tcsetattr};
    let _ = modes.and_then(|modes| tcsetattr(std::io::stdin(), OptionalActions::Now, &modes));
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
    use signal_hook::consts::{SIGHUP, SIGQUIT, SIGTERM};
    let modes = rustix::termios::tcgetattr(std::io::stdin());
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
        let is_for_another =
            |signal| signal == SIGQUIT && (QUIT_WHILE_LENT.swap(false, SeqCst) || IS_LENT.load(SeqCst));
        if let Some(signal) = signals.forever().find(|&signal| !is_for_another(signal)) {
            tidy();
            restore(modes);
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
