//! The messages of the protocol, and the client that they go to.

use std::io;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value as Json, json};

use crate::console::framing::{Malformed, write_message};

#[derive(Deserialize)]
pub struct Request {
    pub seq: i64,
    pub command: String,
    #[serde(default)]
    arguments: Json,
}

impl Request {
    /// Some clients write null for what they leave out.
    pub fn arguments<T: DeserializeOwned>(&self) -> Result<T, Error> {
        T::deserialize(if self.arguments.is_null() { json!({}) } else { without_nulls(self.arguments.clone()) })
            .map_err(|cause| {
                Error::new(Kind::Arguments, format!("the arguments of `{}` do not fit: {cause}", self.command))
            })
    }
}

pub enum Incoming {
    Request(Request),
    /// The adapter sends no requests, so it has no use for one.
    Response,
    /// With what could be made out of it, for the response.
    Malformed(Request, Error),
}

impl Incoming {
    pub fn is(&self, command: &str) -> bool {
        matches!(self, Incoming::Request(request) if request.command == command)
    }
}

impl From<Result<Json, Malformed>> for Incoming {
    fn from(read: Result<Json, Malformed>) -> Incoming {
        let malformed = |message: &Json, cause: String| {
            let seq = message["seq"].as_i64().unwrap_or(0);
            let command = message["command"].as_str().unwrap_or("").into();
            Incoming::Malformed(Request { seq, command, arguments: Json::Null }, Error::new(Kind::Message, cause))
        };
        match read {
            Err(cause) => malformed(&Json::Null, cause.to_string()),
            Ok(message) if message["type"] == "response" => Incoming::Response,
            Ok(message) if message["type"] != "request" => malformed(&message, "the message is no request".into()),
            Ok(message) => match Request::deserialize(&message) {
                Ok(request) => Incoming::Request(request),
                Err(cause) => malformed(&message, format!("the request is malformed: {cause}")),
            },
        }
    }
}

/// The numbers are the `id` of an error in the protocol.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kind {
    Message = 1,
    UnknownRequest = 2,
    Arguments = 3,
    OutOfOrder = 4,
    NotStopped = 5,
    Launch = 6,
    Refused = 7,
}

#[derive(Debug)]
pub struct Error {
    kind: Kind,
    pub text: String,
}

impl Error {
    pub fn new(kind: Kind, text: impl Into<String>) -> Error {
        Error { kind, text: text.into() }
    }
}

/// The body of a response, which is null if it has none.
pub type Answer = Result<Json, Error>;

/// Where an `output` event goes.
#[derive(Clone, Copy)]
pub enum Category {
    /// What the debugger says.
    Console,
    Stdout,
    Stderr,
}

/// What `initialize` says of the client.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase", default)]
pub struct Conventions {
    lines_start_at1: bool,
    columns_start_at1: bool,
    path_format: String,
    pub supports_variable_type: bool,
}

impl Default for Conventions {
    fn default() -> Conventions {
        Conventions {
            lines_start_at1: true,
            columns_start_at1: true,
            path_format: "path".into(),
            supports_variable_type: false,
        }
    }
}

impl Conventions {
    /// From one that is counted from 1.
    pub fn line(&self, line: usize) -> usize {
        line - usize::from(!self.lines_start_at1)
    }

    /// The other way.
    pub fn read_line(&self, line: usize) -> usize {
        line.saturating_add(usize::from(!self.lines_start_at1))
    }

    /// From the number of UTF-16 units before it.
    pub fn column(&self, before: usize) -> usize {
        before + usize::from(self.columns_start_at1)
    }

    /// The other way.
    pub fn read_column(&self, column: usize) -> usize {
        column.saturating_sub(usize::from(self.columns_start_at1))
    }

    pub fn wants_uris(&self) -> bool {
        self.path_format == "uri"
    }
}

#[derive(Default)]
pub struct Client {
    pub conventions: Conventions,
    /// Of the last message that was sent.
    seq: u64,
    /// A write has failed.
    pub is_gone: bool,
    /// While a request is in hand, its events wait here to follow its response.
    held: Option<Vec<Json>>,
}

impl Client {
    fn send(&mut self, mut message: Json) {
        self.seq += 1;
        message["seq"] = self.seq.into();
        self.is_gone |= write_message(&mut io::stdout().lock(), &message).is_err();
    }

    pub fn hold_events(&mut self) {
        self.held.get_or_insert_default();
    }

    /// Sends the events that have been held, and later ones at once.
    pub fn release_events(&mut self) {
        for event in self.held.take().into_iter().flatten() {
            self.send(event);
        }
    }

    pub fn respond(&mut self, request: &Request, answer: Answer) {
        let mut response = json!({
            "type": "response",
            "request_seq": request.seq,
            "command": request.command,
            "success": answer.is_ok(),
        });
        match answer {
            Ok(Json::Null) => {}
            Ok(body) => response["body"] = body,
            Err(Error { kind, text }) => {
                response["message"] = if kind == Kind::NotStopped { "notStopped" } else { &text }.into();
                response["body"] =
                    json!({ "error": { "id": kind as u8, "format": text, "showUser": kind == Kind::Launch } });
            }
        }
        self.send(response);
        self.release_events();
    }

    pub fn event(&mut self, name: &str, body: Json) {
        let event = json!({ "type": "event", "event": name, "body": body });
        match &mut self.held {
            Some(held) => held.push(event),
            None => self.send(event),
        }
    }

    pub fn output(&mut self, category: Category, text: &str) {
        let category = match category {
            Category::Console => "console",
            Category::Stdout => "stdout",
            Category::Stderr => "stderr",
        };
        if !text.is_empty() {
            self.event("output", json!({ "category": category, "output": text }));
        }
    }

    /// One event for all of them.
    pub fn say(&mut self, lines: impl IntoIterator<Item = impl AsRef<str>>) {
        let text: String = lines.into_iter().map(|line| format!("{}\n", line.as_ref())).collect();
        self.output(Category::Console, &text);
    }
}

/// The protocol leaves out what is absent, and has no null for it.
pub fn without_nulls(mut object: Json) -> Json {
    if let Json::Object(entries) = &mut object {
        entries.retain(|_, value| !value.is_null());
    }
    object
}
