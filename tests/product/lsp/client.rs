//! A client of the language server, for tests and benchmarks.

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

pub const URI: &str = "file:///nowhere/a%20b.palg";
/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    server: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    last_id: u64,
}

pub fn framed(content: impl ToString) -> String {
    let content = content.to_string();
    format!("Content-Length: {}\r\n\r\n{content}", content.len())
}

pub fn range(line: usize, start: usize, end: usize) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

/// The parameters of a request about a position, with more keys.
pub fn at(line: usize, character: usize, mut more: Value) -> Value {
    more["textDocument"] = json!({ "uri": URI });
    more["position"] = json!({ "line": line, "character": character });
    more
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ").unwrap().trim().parse().unwrap();
    let mut content = vec![0; length];
    Read::read_exact(output, &mut content).unwrap();
    Some(serde_json::from_slice(&content).unwrap())
}

impl Client {
    pub fn start(program: &Path) -> Client {
        let mut server = Command::new(program).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut output)).try_for_each(|each| sender.send(each))
        });
        Client { input: server.stdin.take(), server, messages, last_id: 0 }
    }

    pub fn write(&mut self, bytes: &str) {
        self.input.as_mut().unwrap().write_all(bytes.as_bytes()).unwrap();
    }

    pub fn receive(&mut self) -> Value {
        self.messages.recv_timeout(PATIENCE).unwrap()
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.write(&framed(json!({ "jsonrpc": "2.0", "method": method, "params": params })));
    }

    /// Gives the id, and does not wait.
    pub fn send(&mut self, method: &str, params: Value) -> u64 {
        self.last_id += 1;
        self.write(&framed(json!({ "jsonrpc": "2.0", "id": self.last_id, "method": method, "params": params })));
        self.last_id
    }

    /// The result, or else the error. Notifications before it are passed over.
    pub fn response(&mut self, id: u64) -> Value {
        let response = std::iter::repeat_with(|| self.receive()).find(|each| each.get("method").is_none()).unwrap();
        assert_eq!(response["id"], id);
        response.get("result").unwrap_or(&response["error"]).clone()
    }

    pub fn ask(&mut self, method: &str, params: Value) -> Value {
        let id = self.send(method, params);
        self.response(id)
    }

    /// Of the next message.
    pub fn diagnostics(&mut self) -> Value {
        let message = self.receive();
        assert_eq!(message["method"], "textDocument/publishDiagnostics", "{message}");
        message["params"]["diagnostics"].clone()
    }

    pub fn open(&mut self, text: &str) -> Value {
        let document = json!({ "uri": URI, "languageId": "palg", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics()
    }

    pub fn change(&mut self, changes: Value) {
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": { "uri": URI, "version": 2 }, "contentChanges": changes }),
        );
    }

    pub fn hang_up(&mut self) {
        self.input = None;
    }

    /// Waits for the server to end without a further message.
    pub fn status(&mut self) -> Option<i32> {
        assert_eq!(self.messages.recv_timeout(PATIENCE), Err(mpsc::RecvTimeoutError::Disconnected));
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
