//! The manual's settings for editors. The program is started and asked as each of them says.

use serde_json::{Value, json};

use crate::dap::client::Client;
use crate::program::Folder;

/// A launch configuration of VS Code, for a program that takes two numbers.
pub fn launch(body: &str) {
    let configuration: Value = serde_json::from_str(body).unwrap();
    assert_eq!((&configuration["type"], &configuration["program"]), (&json!("astep"), &json!("${file}")));
    let mut client = Client::launch("algorithm a input (Nat, Nat) main(a, b) { print(a + b) }", configuration);
    assert_eq!(client.go()["reason"], "entry");
}

/// Settings in Lua or TOML, where the string after the program's name is its one argument.
pub fn start_server(body: &str) {
    let strings = Vec::from_iter(body.split(['\'', '"']).skip(1).step_by(2));
    let call = strings.windows(2).find(|pair| matches!(pair, ["astep", "lsp" | "dap"]));
    let call = call.unwrap_or_else(|| panic!("this is a sample that nothing runs:\n{body}"));
    let (request, answer) = if call[1] == "lsp" {
        (json!({ "jsonrpc": "2.0", "id": 1, "method": "initialize", "params": { "capabilities": {} } }), "serverInfo")
    } else {
        let arguments = json!({ "adapterID": "astep" });
        (json!({ "seq": 1, "type": "request", "command": "initialize", "arguments": arguments }), "supportsStepBack")
    };
    let request = request.to_string();
    let ran = Folder::new().feed(call[1], format!("Content-Length: {}\r\n\r\n{request}", request.len()));
    assert!(ran.out.contains(answer), "{ran:?}");
}
