//! The life of the server, its open documents, and the work that it has given to other threads.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::Sender;
use std::time::{Duration, Instant};

use serde::Deserialize;
use serde_json::{Value, json};

use super::answers::{self, Question};
use super::client::Client;
use super::document::{Document, Snapshot};
use super::rpc::{self, Answer, Code, Error, Incoming, parse};
use super::text::{Lines, Range};
use crate::console::Status;
use crate::console::framing::write_message;
use crate::ide::Effort;
use crate::interrupt::{self, Interrupt};

/// Slow constants wait this long for a further change, so that they take no core from the checks while someone types.
const TYPING_PAUSE: Duration = Duration::from_millis(100);

pub enum Event {
    Message(Incoming),
    EndOfInput,
    /// With its slow constants.
    Checked(Snapshot),
    Answered {
        id: Value,
        answer: Answer,
    },
}

impl Event {
    fn notification(&self, wanted: &str) -> Option<&Value> {
        let Event::Message(Incoming::Notification { method, params }) = self else { return None };
        (method == wanted).then_some(params)
    }

    pub fn is_change(&self) -> bool {
        self.notification("textDocument/didChange").is_some()
    }

    pub fn cancelled_id(&self) -> Option<&Value> {
        self.notification("$/cancelRequest")?.get("id")
    }

    pub fn request_id(&self) -> Option<&Value> {
        if let Event::Message(Incoming::Request { id, .. }) = self { Some(id) } else { None }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Stage {
    Uninitialized,
    Running,
    ShutDown,
}

/// A request that another thread works on.
struct Pending {
    id: Value,
    uri: String,
    interrupt: Interrupt,
}

pub struct Server {
    stage: Stage,
    has_ended: bool,
    client: Client,
    documents: BTreeMap<String, Document>,
    /// Those that are yet to be checked.
    changed: BTreeSet<String>,
    /// Those whose slow constants are yet to be evaluated, and when that starts.
    slow: BTreeSet<String>,
    end_of_pause: Instant,
    pending: Vec<Pending>,
    events: Sender<Event>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct About {
    text_document: Identifier,
}

#[derive(Deserialize)]
struct Identifier {
    uri: String,
    version: Option<i64>,
}

#[derive(Deserialize)]
struct Change {
    range: Option<Range>,
    text: String,
}

/// A fault of the server's own costs one answer, and not the session.
fn guarded<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work))
        .unwrap_or_else(|_| Err(Error::new(Code::InternalError, "astep has a bug here")))
}

fn not_open(uri: &str) -> Error {
    Error::new(Code::InvalidParams, format!("the document {uri} is not open"))
}

impl Server {
    pub fn new(events: Sender<Event>) -> Server {
        let stage = Stage::Uninitialized;
        Server {
            stage,
            has_ended: false,
            client: Client::default(),
            documents: BTreeMap::new(),
            changed: BTreeSet::new(),
            slow: BTreeSet::new(),
            end_of_pause: Instant::now(),
            pending: vec![],
            events,
        }
    }

    pub fn is_serving(&self) -> bool {
        !self.has_ended
    }

    pub fn has_client(&self) -> bool {
        self.client.is_alive()
    }

    pub fn status(&self) -> Status {
        if self.stage == Stage::ShutDown { Status::Yes } else { Status::No }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Message(Incoming::Request { id, method, params }) => {
                if let Some(answer) = guarded(|| self.request(&id, &method, params)).transpose() {
                    self.respond(id, answer);
                }
            }
            Event::Message(Incoming::Notification { method, params }) => {
                if let Err(error) = guarded(|| self.notification(&method, &params)) {
                    self.log(&method, error);
                }
            }
            Event::Message(Incoming::Refused { id, error }) => self.respond(id, Err(error)),
            Event::Message(Incoming::Response) => {}
            Event::EndOfInput => self.has_ended = true,
            Event::Checked(snapshot) => {
                let document = self.documents.get(&snapshot.uri).and_then(|document| document.checked.as_ref());
                if document.is_some_and(|quick| Arc::ptr_eq(&quick.text, &snapshot.text)) {
                    self.publish(snapshot);
                }
            }
            Event::Answered { id, answer } => {
                if self.pending.extract_if(.., |pending| pending.id == id).count() > 0 {
                    self.respond(id, answer);
                }
            }
        }
    }

    fn send(&mut self, message: &Value) {
        self.has_ended |= write_message(&mut io::stdout().lock(), message).is_err();
    }

    fn respond(&mut self, id: Value, answer: Answer) {
        self.send(&rpc::response(id, answer));
    }

    /// For what fails and has no response.
    fn log(&mut self, subject: &str, error: Error) {
        const ERROR: u8 = 1;
        let message = format!("{subject}: {}", error.message);
        self.send(&rpc::notification("window/logMessage", json!({ "type": ERROR, "message": message })));
    }

    /// `None` if another thread will answer.
    fn request(&mut self, id: &Value, method: &str, params: Value) -> Result<Option<Value>, Error> {
        match (self.stage, method) {
            (Stage::Uninitialized, "initialize") if params.is_object() => {
                self.client = Client::new(&params);
                self.stage = Stage::Running;
                Ok(Some(self.client.offer()))
            }
            (Stage::Uninitialized, "initialize") => Err(Error::new(Code::InvalidParams, "`params` must be an object")),
            (Stage::Uninitialized, _) => Err(Error::new(Code::ServerNotInitialized, "`initialize` comes first")),
            (Stage::ShutDown, _) => Err(Error::new(Code::InvalidRequest, "only `exit` may follow `shutdown`")),
            (Stage::Running, "initialize") => Err(Error::new(Code::InvalidRequest, "`initialize` is sent only once")),
            (Stage::Running, "shutdown") => {
                self.abandon(|_| true, Error::cancelled);
                self.documents.clear();
                self.stage = Stage::ShutDown;
                Ok(Some(Value::Null))
            }
            (Stage::Running, _) => self.ask(id, method, params),
        }
    }

    fn ask(&mut self, id: &Value, method: &str, params: Value) -> Result<Option<Value>, Error> {
        let unknown = || Error::new(Code::MethodNotFound, format!("there is no method `{method}`"));
        let answer = answers::to(method).ok_or_else(unknown)?;
        let uri = parse::<About>(&params)?.text_document.uri;
        let document = self.documents.get(&uri).ok_or_else(|| not_open(&uri))?;
        let snapshot =
            document.checked.clone().ok_or_else(|| Error::new(Code::InternalError, "checking has failed"))?;
        let client = self.client;
        // A rename is not made on a guess, so it waits for slow constants.
        if document.full_check.is_none() || method != answers::RENAME {
            return answer(&Question { snapshot, params, client, effort: Effort::Quick }).map(Some);
        }
        let pending = Pending { id: id.clone(), uri, interrupt: Interrupt::default() };
        let (id, effort) = (id.clone(), Effort::Full(pending.interrupt.clone()));
        self.in_background(move || {
            let answer = guarded(|| {
                let snapshot = if snapshot.analysis.is_complete {
                    snapshot
                } else {
                    Snapshot::new(&snapshot.uri, snapshot.text, &effort)
                };
                answer(&Question { snapshot, params, client, effort })
            });
            Event::Answered { id, answer }
        })?;
        self.pending.push(pending);
        Ok(None)
    }

    fn in_background(&self, work: impl FnOnce() -> Event + Send + 'static) -> Result<(), Error> {
        let events = self.events.clone();
        let started = interrupt::spawn(move || drop(events.send(work())));
        started.map(drop).map_err(|cause| Error::new(Code::InternalError, format!("cannot start a thread: {cause}")))
    }

    /// Stops the work on some requests, and gives them an error.
    fn abandon(&mut self, is_meant: impl Fn(&Pending) -> bool, error: fn() -> Error) {
        for pending in self.pending.extract_if(.., |pending| is_meant(pending)).collect::<Vec<_>>() {
            pending.interrupt.raise();
            self.respond(pending.id, Err(error()));
        }
    }

    fn notification(&mut self, method: &str, params: &Value) -> Result<(), Error> {
        match method {
            "exit" => self.has_ended = true,
            _ if self.stage != Stage::Running => {}
            "$/cancelRequest" => self.abandon(|pending| pending.id == params["id"], Error::cancelled),
            "textDocument/didOpen" => {
                let text = parse(&params["textDocument"]["text"])?;
                let Identifier { uri, version } = self.changing(params)?;
                self.documents.insert(uri, Document::new(Lines::new(text, self.client.encoding), version));
            }
            "textDocument/didChange" => {
                let changes: Vec<Change> = parse(&params["contentChanges"])?;
                let Identifier { uri, version } = self.changing(params)?;
                let document = self.documents.get_mut(&uri).ok_or_else(|| not_open(&uri))?;
                document.forget();
                document.version = version;
                changes.iter().for_each(|change| document.lines.replace(change.range, &change.text));
            }
            "textDocument/didClose" => {
                let uri = self.changing(params)?.uri;
                self.documents.remove(&uri).ok_or_else(|| not_open(&uri))?;
                self.send_diagnostics(json!({ "uri": uri, "diagnostics": [] }));
            }
            _ => {}
        }
        Ok(())
    }

    /// The document that a notification changes. What is still being worked out about it is of no use.
    fn changing(&mut self, params: &Value) -> Result<Identifier, Error> {
        let identifier = parse::<About>(params)?.text_document;
        let modified = || Error::new(Code::ContentModified, "the document has changed");
        self.abandon(|pending| pending.uri == identifier.uri, modified);
        self.changed.insert(identifier.uri.clone());
        Ok(identifier)
    }

    /// Checks each document that has changed, and publishes its diagnostics.
    pub fn check_changed(&mut self) {
        for uri in std::mem::take(&mut self.changed) {
            if let Err(error) = guarded(|| self.check(&uri)) {
                self.log(&uri, error);
            }
        }
    }

    fn check(&mut self, uri: &str) -> Result<(), Error> {
        let Some(document) = self.documents.get_mut(uri) else { return Ok(()) };
        let quick = document.check_quickly(uri);
        document.full_check = (!quick.analysis.is_complete).then(Interrupt::default);
        if document.full_check.is_some() {
            self.slow.insert(uri.into());
            self.end_of_pause = Instant::now() + TYPING_PAUSE;
        }
        self.publish(quick);
        Ok(())
    }

    /// How long until `check_slow` has something to do.
    pub fn rest_of_pause(&self) -> Option<Duration> {
        (!self.slow.is_empty()).then(|| self.end_of_pause.saturating_duration_since(Instant::now()))
    }

    /// Starts on the slow constants, if the pause is over.
    pub fn check_slow(&mut self) {
        if self.rest_of_pause() != Some(Duration::ZERO) {
            return;
        }
        for uri in std::mem::take(&mut self.slow) {
            let Some(Document { checked: Some(quick), full_check: Some(interrupt), .. }) = self.documents.get(&uri)
            else {
                continue;
            };
            let (quick, effort) = (quick.clone(), Effort::Full(interrupt.clone()));
            if let Err(error) =
                self.in_background(move || Event::Checked(Snapshot::new(&quick.uri, quick.text, &effort)))
            {
                self.log(&uri, error);
            }
        }
    }

    /// The snapshot is of the latest text of an open document.
    fn publish(&mut self, snapshot: Snapshot) {
        let document = self.documents.get_mut(&snapshot.uri).expect("the document is open");
        let diagnostics = answers::diagnostics(&snapshot, self.client);
        let mut params = rpc::with(json!({ "uri": snapshot.uri }), "diagnostics", diagnostics.into());
        if let Some(version) = document.version {
            params["version"] = version.into();
        }
        document.checked = Some(snapshot);
        self.send_diagnostics(params);
    }

    fn send_diagnostics(&mut self, params: Value) {
        self.send(&rpc::notification("textDocument/publishDiagnostics", params));
    }
}
