//! The requests about a document, and their results as the protocol has them.

use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Client;
use super::document::Snapshot;
use super::icons::{completion_kind, symbol_kind};
use super::rpc::{Answer, Code, Error, parse};
use super::text::{Position, Range};
use super::wording;
use crate::ide::{Action, Completion, Edit, Effort, Heading, Kind, Suggested, Unrenamable};
use crate::sort::Sort;
use crate::syntax::{self, Code as DiagnosticCode, Diagnostic, Span};

pub const RENAME: &str = "textDocument/rename";
/// Editors show no more than about this many.
const MOST_DIAGNOSTICS: usize = 1_000;

pub struct Question {
    pub snapshot: Snapshot,
    pub params: Value,
    pub client: Client,
    pub effort: Effort,
}

/// What answers a method.
pub fn to(method: &str) -> Option<fn(&Question) -> Answer> {
    Some(match method {
        "textDocument/hover" => Question::hover,
        "textDocument/definition" => Question::definition,
        "textDocument/references" => Question::references,
        "textDocument/documentHighlight" => Question::highlights,
        "textDocument/prepareRename" => Question::prepare_rename,
        RENAME => Question::rename,
        "textDocument/completion" => Question::completion,
        "textDocument/documentSymbol" => Question::outline,
        "textDocument/codeAction" => Question::code_actions,
        "textDocument/formatting" => Question::formatting,
        _ => return None,
    })
}

/// Where there are too many, errors come before warnings in getting a place.
pub fn diagnostics(snapshot: &Snapshot, client: Client) -> Vec<Value> {
    let mut shown: Vec<&Diagnostic> = snapshot.analysis.diagnostics.iter().collect();
    shown.order_by(|each| !each.is_error());
    shown.truncate(MOST_DIAGNOSTICS);
    shown.order_by(|each| each.span.start);
    shown.into_iter().map(|each| diagnostic(each, snapshot, client)).collect()
}

fn diagnostic(diagnostic: &Diagnostic, snapshot: &Snapshot, client: Client) -> Value {
    const ERROR: u8 = 1;
    const WARNING: u8 = 2;
    const UNNECESSARY: u8 = 1;
    let mut json = json!({
        "range": snapshot.text.range(diagnostic.span),
        "severity": if diagnostic.is_error() { ERROR } else { WARNING },
        "code": diagnostic.code.name(),
        "source": "astep",
        "message": wording::diagnostic(diagnostic),
    });
    if let Some(related) = diagnostic.related.filter(|_| client.takes_related_information) {
        json["relatedInformation"] =
            json!([{ "location": location(related.span, snapshot), "message": related.label }]);
    }
    if client.takes_tags
        && matches!(
            diagnostic.code,
            DiagnosticCode::Unreachable | DiagnosticCode::UnusedSymbol | DiagnosticCode::DuplicateEdge
        )
    {
        json["tags"] = json!([UNNECESSARY]);
    }
    json
}

fn location(span: Span, snapshot: &Snapshot) -> Value {
    json!({ "uri": snapshot.uri, "range": snapshot.text.range(span) })
}

fn refusal(cause: Unrenamable) -> Error {
    Error::new(Code::RequestFailed, wording::refusal(&cause))
}

impl Question {
    fn param<T: for<'a> Deserialize<'a>>(&self, name: &str) -> Result<T, Error> {
        parse(&self.params[name])
            .map_err(|error| Error::new(Code::InvalidParams, format!("`{name}`: {}", error.message)))
    }

    /// The byte of the position that is asked about.
    fn at(&self) -> Result<u32, Error> {
        Ok(self.snapshot.text.byte(self.param::<Position>("position")?))
    }

    fn range(&self, span: Span) -> Range {
        self.snapshot.text.range(span)
    }

    fn workspace_edit(&self, edits: &[Edit]) -> Value {
        let text_edit =
            |edit: &Edit| json!({ "range": self.range(edit.span), "newText": self.snapshot.text.in_kind(&edit.text) });
        json!({ "changes": { &self.snapshot.uri: edits.iter().map(text_edit).collect::<Value>() } })
    }

    fn hover(&self) -> Answer {
        let Some((span, hover)) = self.snapshot.analysis.hover(self.at()?) else { return Ok(Value::Null) };
        let card = wording::Card::of(&hover);
        let contents = match self.client.prefers_markdown {
            true => json!({ "kind": "markdown", "value": card.markdown() }),
            false => json!({ "kind": "plaintext", "value": card.plain() }),
        };
        Ok(json!({ "contents": contents, "range": self.range(span) }))
    }

    fn definition(&self) -> Answer {
        Ok(self.snapshot.analysis.definition(self.at()?).map(|span| location(span, &self.snapshot)).into())
    }

    fn references(&self) -> Answer {
        let has_definitions = self.params["context"]["includeDeclaration"] != false;
        let all = self.snapshot.analysis.references(self.at()?).into_iter();
        Ok(all
            .filter(|each| has_definitions || !each.is_definition)
            .map(|each| location(each.span, &self.snapshot))
            .collect())
    }

    fn highlights(&self) -> Answer {
        let all = self.snapshot.analysis.references(self.at()?);
        Ok(all.iter().map(|each| json!({ "range": self.range(each.span) })).collect())
    }

    fn prepare_rename(&self) -> Answer {
        match self.snapshot.analysis.renamable(self.at()?) {
            Ok(span) => Ok(json!(self.range(span))),
            Err(Unrenamable::NothingHere) => Ok(Value::Null),
            Err(cause) => Err(refusal(cause)),
        }
    }

    fn rename(&self) -> Answer {
        let edits = self.snapshot.analysis.rename(self.at()?, &self.param::<String>("newName")?, &self.effort);
        Ok(self.workspace_edit(&edits.map_err(refusal)?))
    }

    fn completion(&self) -> Answer {
        let at = self.at()?;
        // The second point of a range is no call for help.
        if self.params["context"]["triggerCharacter"] == "." && self.snapshot.text.normal[..at as usize].ends_with("..")
        {
            return Ok(json!([]));
        }
        Ok(self
            .snapshot
            .analysis
            .complete(at)
            .iter()
            .enumerate()
            .map(|(rank, each)| completion_item(each, rank, self.client))
            .collect())
    }

    fn outline(&self) -> Answer {
        let outline = self.snapshot.analysis.outline();
        if self.client.nests_symbols {
            return Ok(outline.iter().map(|heading| self.nested_symbol(heading)).collect());
        }
        let mut flat = vec![];
        for item in &outline {
            flat.push(self.flat_symbol(item));
            for child in &item.children {
                let mut symbol = self.flat_symbol(child);
                symbol["containerName"] = item.name.as_str().into();
                flat.push(symbol);
            }
        }
        Ok(flat.into())
    }

    fn nested_symbol(&self, heading: &Heading) -> Value {
        json!({
            "name": heading.name,
            "detail": heading.detail,
            "kind": symbol_kind(heading.kind, self.client),
            "range": self.range(heading.span),
            "selectionRange": self.range(heading.name_span),
            "children": heading.children.iter().map(|child| self.nested_symbol(child)).collect::<Value>(),
        })
    }

    fn flat_symbol(&self, heading: &Heading) -> Value {
        json!({ "name": heading.name, "kind": symbol_kind(heading.kind, self.client), "location": location(heading.span, &self.snapshot) })
    }

    /// A text that does not parse is left alone. Its diagnostics say why, and saving it should not bring up an error.
    fn formatting(&self) -> Answer {
        let lines = &self.snapshot.text.lines;
        let Ok(formatted) = syntax::format(&lines.text) else { return Ok(Value::Null) };
        Ok(lines.change_to(&formatted).iter().map(|(range, text)| json!({ "range": range, "newText": text })).collect())
    }

    fn code_actions(&self) -> Answer {
        let span = self.snapshot.text.span(self.param("range")?);
        if self.params["context"]["only"]
            .as_array()
            .is_some_and(|kinds| !kinds.iter().any(|kind| kind == "quickfix" || kind == ""))
        {
            return Ok(json!([]));
        }
        let action = |Action { cures, edit }: Action| {
            let mut action = json!({
                "title": wording::action(&edit, &self.snapshot.text.normal),
                "kind": "quickfix",
                "diagnostics": [diagnostic(cures, &self.snapshot, self.client)],
                "edit": self.workspace_edit(&[edit]),
            });
            if self.client.takes_preference {
                action["isPreferred"] = true.into();
            }
            action
        };
        Ok(self.snapshot.analysis.repairs(span).into_iter().map(action).collect())
    }
}

fn completion_item(Completion { text, suggested }: &Completion, rank: usize, client: Client) -> Value {
    const KEYWORD: u8 = 14;
    let (kind, detail, documentation) = match suggested {
        Suggested::Defined(found) => {
            (completion_kind(found.kind, client), found.code.lines().next().map(String::from), found.comment.clone())
        }
        Suggested::Part(ty) => (completion_kind(Kind::Part, client), Some(format!("{text}: {ty}")), None),
        Suggested::BuiltIn(name) => {
            let card = wording::Card::of_built_in(name);
            let like = if name.starts_with(char::is_uppercase) { Kind::Alias } else { Kind::Function };
            (completion_kind(like, client), Some(card.code), card.comment)
        }
        Suggested::Keyword => (KEYWORD, None, None),
    };
    let mut item = json!({ "label": text, "kind": kind, "sortText": format!("{rank:06}") });
    for (key, text) in [("detail", detail), ("documentation", documentation)] {
        text.into_iter().for_each(|text| item[key] = text.into());
    }
    item
}
