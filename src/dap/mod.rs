//! The debug adapter: the Debug Adapter Protocol on the standard streams, over the debugger.
//!
//! One thread reads, and one owns the debugger. A run goes on in slices, and requests are answered between them.

mod adapter;
mod breakpoints;
mod client;
mod console;
mod document;
mod filter;
mod launch;
mod motion;
mod stack;
mod stop;
mod transcript;
mod variables;
mod wishes;

use std::io;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender, TryRecvError};
use std::time::Duration;

use crate::console::framing::Messages;
use crate::console::{Failure, Status};
use crate::interrupt::Interrupt;
use adapter::Adapter;
use client::Incoming;

/// How long a message that ends work waits for its turn, before the work in hand is interrupted.
const GRACE: Duration = Duration::from_millis(500);
/// How many times work is interrupted for a client that has left. Some cannot be, such as that on constants.
const INTERRUPTS_FOR_LEAVING: usize = 6;

/// A message on its way to the adapter.
struct Delivery {
    /// `None` when the client has gone.
    message: Option<Incoming>,
    /// The reader learns from its being dropped that the message has its turn.
    receipt: Sender<()>,
}

/// Serves until `disconnect`, or until the client goes.
pub fn serve() -> Result<Status, Failure> {
    let (sender, deliveries) = mpsc::channel();
    let interrupt = Interrupt::default();
    let mut adapter = Adapter::new(interrupt.clone());
    let reader = std::thread::Builder::new().spawn(move || read(&sender, &interrupt));
    reader.map_err(|cause| format!("cannot start a thread: {cause}"))?;
    while adapter.is_serving() {
        adapter.run_a_while();
        let Ok(waiting) = receive(&deliveries, &adapter) else { break };
        if let Some(Delivery { message, receipt }) = waiting {
            drop(receipt);
            match message {
                Some(message) => adapter.handle(message),
                None => adapter.leave(),
            }
        }
    }
    adapter.leave();
    Ok(Status::Yes)
}

/// The next message, which is waited for only while the run stands still.
fn receive(deliveries: &Receiver<Delivery>, adapter: &Adapter) -> Result<Option<Delivery>, TryRecvError> {
    match deliveries.try_recv() {
        Err(TryRecvError::Empty) if adapter.is_running() => Ok(None),
        Err(TryRecvError::Empty) => deliveries.recv().map(Some).map_err(|_| TryRecvError::Disconnected),
        received => received.map(Some),
    }
}

fn read(sender: &Sender<Delivery>, interrupt: &Interrupt) {
    let messages = Messages(io::stdin().lock()).map(|message| Some(Incoming::from(message)));
    for message in messages.chain([None]) {
        let leaves = message.as_ref().is_none_or(|message| message.is("disconnect"));
        let ends_work = message.as_ref().is_some_and(|message| message.is("pause") || message.is("terminate"));
        let (receipt, turn) = mpsc::channel();
        if sender.send(Delivery { message, receipt }).is_err() {
            return;
        }
        if leaves {
            // The records of each command are written before it returns, so ending here loses none.
            if !interrupt_until(&turn, interrupt, INTERRUPTS_FOR_LEAVING) {
                std::process::exit(0);
            }
        } else if ends_work {
            // Reading goes on, as the client may leave meanwhile. Without a thread, the message waits for its turn.
            let interrupt = interrupt.clone();
            let _ = std::thread::Builder::new().spawn(move || interrupt_until(&turn, &interrupt, usize::MAX));
        }
    }
}

/// Returns whether a message has got its turn. A single step or a search can take any time, and so can each request
/// that is still to be answered.
fn interrupt_until(turn: &Receiver<()>, interrupt: &Interrupt, most: usize) -> bool {
    for _ in 0..most {
        if turn.recv_timeout(GRACE) != Err(RecvTimeoutError::Timeout) {
            return true;
        }
        interrupt.raise();
    }
    false
}
