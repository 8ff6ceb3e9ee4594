//! The language server: the Language Server Protocol 3.17 on the standard streams, over `ide`.
//!
//! One thread reads and one answers. Only slow constants are left to further threads, which a change interrupts.

mod answers;
mod client;
mod document;
mod icons;
mod rpc;
mod server;
mod text;
mod wording;

use std::collections::VecDeque;
use std::io;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use crate::console::framing::Messages;
use crate::console::{Failure, Status};
use rpc::Incoming;
use server::{Event, Server};

/// Between two looks at whether the client's process is still there.
const WATCH_INTERVAL: Duration = Duration::from_secs(3);

/// Serves until `exit`, or until the client goes. As the protocol says, the status is 0 only after `shutdown`.
pub fn serve() -> Result<Status, Failure> {
    let (sender, events) = mpsc::channel();
    let mut server = Server::new(sender.clone());
    let read = move || {
        let messages = Messages(io::stdin().lock()).map(|message| Event::Message(Incoming::from(message)));
        messages.chain([Event::EndOfInput]).try_for_each(|event| sender.send(event).ok())
    };
    std::thread::Builder::new().spawn(read).map_err(|cause| format!("cannot start a thread: {cause}"))?;

    let mut waiting = VecDeque::new();
    while server.is_serving() {
        server.check_slow();
        if waiting.is_empty() {
            match events.recv_timeout(server.rest_of_pause().unwrap_or(WATCH_INTERVAL)) {
                Ok(event) => waiting.push_back(event),
                Err(RecvTimeoutError::Timeout) if server.has_client() => continue,
                Err(_) => break,
            }
        }
        for event in events.try_iter() {
            // A cancellation overtakes the request that it is for, and all before that.
            if let Some(id) = event.cancelled_id()
                && let Some(request) = waiting.iter_mut().find(|earlier| earlier.request_id() == Some(id))
            {
                *request = Event::Message(Incoming::Refused { id: id.clone(), error: rpc::Error::cancelled() });
            }
            waiting.push_back(event);
        }
        let event = waiting.pop_front().expect("one has come");
        let is_change = event.is_change();
        server.handle(event);
        // Of several changes in a row, only the last is checked.
        if !is_change || !waiting.front().is_some_and(Event::is_change) {
            server.check_changed();
        }
    }
    Ok(server.status())
}
