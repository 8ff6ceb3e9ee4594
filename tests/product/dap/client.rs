//! A client of the debug adapter, through pipes.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, ChildStdin};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

use crate::program::{Folder, command};

const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub folder: Folder,
    child: Child,
    input: Option<ChildStdin>,
    messages: Receiver<Value>,
    /// Those that have come and have not been asked for, but for `output`.
    events: VecDeque<Value>,
    outputs: Vec<Value>,
    sent: i64,
    received: i64,
    /// How many messages `exit_status` has passed over.
    pub unread: usize,
}

fn read_message(stream: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        stream.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.trim_end().strip_prefix("Content-Length: ").unwrap().parse().unwrap();
    Some(serde_json::from_reader(stream.take(length)).unwrap())
}

impl Client {
    /// In a folder that has `source` as `a.palg`.
    pub fn start(source: &str) -> Client {
        let folder = Folder::new();
        folder.write("a.palg", source);
        let mut child = command(&folder.path(""), "dap").stderr(std::process::Stdio::inherit()).spawn().unwrap();
        let mut stream = BufReader::new(child.stdout.take().unwrap());
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            std::iter::from_fn(|| read_message(&mut stream)).try_for_each(|each| sender.send(each))
        });
        Client {
            folder,
            input: child.stdin.take(),
            child,
            messages,
            events: VecDeque::new(),
            outputs: vec![],
            sent: 0,
            received: 0,
            unread: 0,
        }
    }

    /// Initialized, and launched with these arguments besides the program. The run waits for `go`.
    pub fn launch(source: &str, arguments: Value) -> Client {
        let mut client = Client::start(source);
        client.initialize_and_launch("a.palg", arguments);
        client
    }

    pub fn initialize_and_launch(&mut self, program: &str, mut arguments: Value) {
        self.ask("initialize", json!({ "adapterID": "astep", "supportsVariableType": true }));
        self.expect("initialized");
        arguments["program"] = json!(self.folder.path(program));
        self.ask("launch", arguments);
    }

    /// Ends the configuration, and gives the first stop.
    pub fn go(&mut self) -> Value {
        self.ask("configurationDone", json!({}));
        self.expect("stopped")
    }

    pub fn write(&mut self, content: &str) {
        let message = format!("Content-Length: {}\r\n\r\n{content}", content.len());
        self.input.as_mut().unwrap().write_all(message.as_bytes()).unwrap();
    }

    /// Gives a response, and keeps an event.
    fn receive(&mut self) -> Option<Value> {
        let mut message = self.messages.recv_timeout(PATIENCE).unwrap();
        self.received += 1;
        assert_eq!(message["seq"], self.received);
        match message["event"].as_str() {
            None => return Some(message),
            Some("output") => self.outputs.push(message["body"].take()),
            Some(_) => self.events.push_back(message),
        }
        None
    }

    pub fn response(&mut self) -> Value {
        std::iter::repeat_with(|| self.receive()).flatten().next().unwrap()
    }

    pub fn request(&mut self, name: &str, arguments: Value) -> Value {
        self.sent += 1;
        self.write(
            &json!({ "seq": self.sent, "type": "request", "command": name, "arguments": arguments }).to_string(),
        );
        let response = self.response();
        assert_eq!(json!([response["request_seq"], response["command"]]), json!([self.sent, name]));
        response
    }

    /// The body of a response that must be a success.
    #[track_caller]
    pub fn ask(&mut self, name: &str, arguments: Value) -> Value {
        let mut response = self.request(name, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    /// The text of a response that must be an error.
    #[track_caller]
    pub fn refusal(&mut self, name: &str, arguments: Value) -> String {
        let response = self.request(name, arguments);
        assert_eq!(response["success"], false, "{response}");
        response["body"]["error"]["format"].as_str().unwrap().into()
    }

    /// The body of the next event, which must have this name. It passes `continued`, and a decision that is not asked for.
    #[track_caller]
    pub fn expect(&mut self, name: &str) -> Value {
        loop {
            match self.events.pop_front() {
                Some(mut event) if event["event"] == name => return event["body"].take(),
                Some(event) => assert!(event["event"] == "continued" || event["event"] == "astep/decision", "{event}"),
                None => assert_eq!(self.receive(), None),
            }
        }
    }

    /// All since it was last asked for.
    pub fn output(&mut self, category: &str) -> String {
        let own = self.outputs.extract_if(.., |output| output["category"] == category);
        own.map(|output| output["output"].as_str().unwrap().to_string()).collect()
    }

    pub fn frames(&mut self, thread: i64) -> Vec<Value> {
        self.ask("stackTrace", json!({ "threadId": thread }))["stackFrames"].as_array().unwrap().clone()
    }

    /// As in `sum:12 main:6`.
    pub fn stack(&mut self, thread: i64) -> String {
        let place = |frame: &Value| format!("{}:{}", frame["name"].as_str().unwrap(), frame["line"]);
        self.frames(thread).iter().map(place).collect::<Vec<_>>().join(" ")
    }

    /// Makes a motion. As in `step sum:12 main:6`: why it stops, and the stack of the thread that the stop names.
    #[track_caller]
    pub fn motion(&mut self, name: &str, thread: i64) -> String {
        self.ask(name, json!({ "threadId": thread }));
        self.next_stop()
    }

    #[track_caller]
    pub fn next_stop(&mut self) -> String {
        let stop = self.expect("stopped");
        format!("{} {}", stop["reason"].as_str().unwrap(), self.stack(stop["threadId"].as_i64().unwrap()))
    }

    /// The result of a line in the debug console.
    #[track_caller]
    pub fn type_line(&mut self, line: &str) -> String {
        self.ask("evaluate", json!({ "expression": line, "context": "repl" }))["result"].as_str().unwrap().into()
    }

    pub fn set_breakpoints(&mut self, breakpoints: Value) -> Value {
        let source = json!({ "path": self.folder.path("a.palg") });
        self.ask("setBreakpoints", json!({ "source": source, "breakpoints": breakpoints }))["breakpoints"].take()
    }

    /// Closes the adapter's input, and gives its exit status.
    pub fn hang_up(&mut self) -> Option<i32> {
        self.input = None;
        self.exit_status()
    }

    pub fn exit_status(&mut self) -> Option<i32> {
        while self
            .messages
            .recv_timeout(PATIENCE)
            .inspect_err(|cause| assert_ne!(*cause, mpsc::RecvTimeoutError::Timeout))
            .is_ok()
        {
            self.unread += 1;
        }
        self.child.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}
