//! What the client has said of itself, and what the server offers it.

use serde_json::{Value, json};

use super::text::Encoding;

#[derive(Clone, Copy, Default)]
pub struct Client {
    pub encoding: Encoding,
    pub prefers_markdown: bool,
    pub nests_symbols: bool,
    pub takes_related_information: bool,
    pub takes_tags: bool,
    pub takes_preference: bool,
    /// Without a list of kinds, a client knows only those of the protocol's first version.
    pub lists_symbol_kinds: bool,
    pub lists_completion_kinds: bool,
    /// Only such a client may be told the kinds of action.
    takes_edits_as_actions: bool,
    prepares_rename: bool,
    /// Only if the server can see it, which it cannot from within a container.
    process: Option<i32>,
}

impl Client {
    /// From the parameters of `initialize`. What is missing or of another shape counts as not supported.
    pub fn new(params: &Value) -> Client {
        let documents = &params["capabilities"]["textDocument"];
        let encodings = params["capabilities"]["general"]["positionEncodings"].as_array();
        let process = params["processId"].as_i64().and_then(|id| i32::try_from(id).ok());
        Client {
            encoding: encodings
                .into_iter()
                .flatten()
                .find_map(|name| Encoding::named(name.as_str()?))
                .unwrap_or_default(),
            prefers_markdown: documents["hover"]["contentFormat"][0] == "markdown",
            nests_symbols: documents["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
            takes_related_information: documents["publishDiagnostics"]["relatedInformation"] == true,
            takes_tags: documents["publishDiagnostics"]["tagSupport"].is_object(),
            takes_preference: documents["codeAction"]["isPreferredSupport"] == true,
            lists_symbol_kinds: documents["documentSymbol"]["symbolKind"]["valueSet"].is_array(),
            lists_completion_kinds: documents["completion"]["completionItemKind"]["valueSet"].is_array(),
            takes_edits_as_actions: documents["codeAction"]["codeActionLiteralSupport"].is_object(),
            prepares_rename: documents["rename"]["prepareSupport"] == true,
            process: process.filter(|&id| id > 0 && is_running(id)),
        }
    }

    pub fn is_alive(&self) -> bool {
        self.process.is_none_or(is_running)
    }

    /// The result of `initialize`.
    pub fn offer(&self) -> Value {
        const INCREMENTAL: u8 = 2;
        json!({
            "capabilities": {
                "positionEncoding": self.encoding.name(),
                "textDocumentSync": { "openClose": true, "change": INCREMENTAL },
                "hoverProvider": true,
                "definitionProvider": true,
                "referencesProvider": true,
                "documentHighlightProvider": true,
                "renameProvider": if self.prepares_rename { json!({ "prepareProvider": true }) } else { json!(true) },
                "completionProvider": { "triggerCharacters": [".", "@"] },
                "documentSymbolProvider": true,
                "documentFormattingProvider": true,
                "codeActionProvider":
                    if self.takes_edits_as_actions { json!({ "codeActionKinds": ["quickfix"] }) } else { json!(true) },
            },
            "serverInfo": { "name": "astep", "version": env!("CARGO_PKG_VERSION") },
        })
    }
}

#[cfg(unix)]
fn is_running(id: i32) -> bool {
    use rustix::process::{Pid, test_kill_process};
    Pid::from_raw(id).is_some_and(|id| test_kill_process(id) != Err(rustix::io::Errno::SRCH))
}

/// Here only the end of the input tells.
#[cfg(not(unix))]
fn is_running(_: i32) -> bool {
    true
}
