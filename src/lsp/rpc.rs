//! JSON-RPC 2.0: the kinds of message, and the errors.

use std::fmt::Display;

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::console::framing::Malformed;

pub enum Incoming {
    Request {
        id: Value,
        method: String,
        params: Value,
    },
    Notification {
        method: String,
        params: Value,
    },
    /// The server asks nothing, so it ignores these.
    Response,
    /// It gets this error, and nothing else happens.
    Refused {
        id: Value,
        error: Error,
    },
}

/// The numbers and names are the protocol's.
#[derive(Clone, Copy)]
pub enum Code {
    ParseError = -32700,
    InvalidRequest = -32600,
    MethodNotFound = -32601,
    InvalidParams = -32602,
    InternalError = -32603,
    ServerNotInitialized = -32002,
    RequestCancelled = -32800,
    ContentModified = -32801,
    RequestFailed = -32803,
}

pub struct Error {
    code: Code,
    pub message: String,
}

pub type Answer = Result<Value, Error>;

impl Error {
    pub fn new(code: Code, message: impl Display) -> Error {
        Error { code, message: message.to_string() }
    }

    pub fn cancelled() -> Error {
        Error::new(Code::RequestCancelled, "the request was cancelled")
    }
}

impl From<Result<Value, Malformed>> for Incoming {
    fn from(read: Result<Value, Malformed>) -> Incoming {
        let invalid = |id: Option<Value>, message: &str| Incoming::Refused {
            id: id.unwrap_or_default(),
            error: Error::new(Code::InvalidRequest, message),
        };
        let mut message = match read {
            Ok(Value::Object(message)) => message,
            Ok(_) => return invalid(None, "a message is one JSON object"),
            Err(cause) => return Incoming::Refused { id: Value::Null, error: Error::new(Code::ParseError, cause) },
        };
        let is_response = message.contains_key("result") || message.contains_key("error");
        let is_of_this_version = message.get("jsonrpc").is_some_and(|version| version == "2.0");
        let params = message.remove("params").unwrap_or_default();
        match (message.remove("id"), message.remove("method")) {
            (Some(_), None) if is_response => Incoming::Response,
            (Some(id), _) if !id.is_number() && !id.is_string() => invalid(None, "an `id` is a number or a string"),
            (id, _) if !is_of_this_version => invalid(id, "`jsonrpc` must be \"2.0\""),
            (Some(id), Some(Value::String(method))) => Incoming::Request { id, method, params },
            (None, Some(Value::String(method))) => Incoming::Notification { method, params },
            (id, _) => invalid(id, "the message needs a `method` that is a string"),
        }
    }
}

pub fn parse<T: DeserializeOwned>(params: &Value) -> Result<T, Error> {
    T::deserialize(params).map_err(|cause| Error::new(Code::InvalidParams, format!("invalid parameters: {cause}")))
}

pub fn response(id: Value, answer: Answer) -> Value {
    match answer {
        Ok(result) => with(json!({ "jsonrpc": "2.0", "id": id }), "result", result),
        Err(Error { code, message }) => {
            json!({ "jsonrpc": "2.0", "id": id, "error": { "code": code as i32, "message": message } })
        }
    }
}

pub fn notification(method: &str, params: Value) -> Value {
    with(json!({ "jsonrpc": "2.0", "method": method }), "params", params)
}

/// For a value that may be large, which `json!` would copy.
pub fn with(mut object: Value, key: &str, value: Value) -> Value {
    object[key] = value;
    object
}
