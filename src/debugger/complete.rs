//! The words that can follow what has been typed.

use std::sync::Arc;

use super::command::{Argument, Verb, split};
use super::{Debugger, prospects};
use crate::algorithm::Algorithm;
use crate::run::Need;
use crate::session::Remark;
use crate::value::Type;

/// What completion knows. It needs no debugger, so a prompt on another thread can hold it.
#[derive(Clone)]
pub struct Vocabulary {
    algorithm: Arc<Algorithm>,
    /// The answers to the pending decision, where they are few.
    answers: Vec<String>,
    marks: Vec<String>,
}

impl Debugger {
    pub fn vocabulary(&self) -> Vocabulary {
        let (algorithm, need) = (self.algorithm(), self.stepper().need());
        let answers = match &algorithm.interpretation.input {
            Type::Enum(sum) if need == Need::Input => sum.variants.iter().map(|variant| variant.name.clone()).collect(),
            _ => prospects(self.stepper()).into_iter().filter(|each| each.is_answer()).map(|each| each.name).collect(),
        };
        let mark = |remark: &Remark| if let Remark::Mark { name, .. } = remark { Some(name.clone()) } else { None };
        Vocabulary { algorithm, answers, marks: self.session.remarks.iter().filter_map(mark).collect() }
    }
}

fn files(typed: &str) -> Vec<String> {
    let folder = &typed[..typed.rfind(std::path::is_separator).map_or(0, |last| last + 1)];
    let entries = std::fs::read_dir(if folder.is_empty() { "." } else { folder }).into_iter().flatten().flatten();
    let name = |entry: std::fs::DirEntry| {
        format!("{folder}{}{}", entry.file_name().to_string_lossy(), if entry.path().is_dir() { "/" } else { "" })
    };
    entries.take(10_000).map(name).collect()
}

impl Vocabulary {
    /// Where the word being typed starts, and what it can become.
    pub fn complete(&self, line: &str) -> (usize, Vec<String>) {
        let (graph, meaning) = (&self.algorithm.graph, &self.algorithm.interpretation);
        let (verb, rest) = split(line.trim_start());
        let is_first = verb.len() == line.trim_start().len();
        let mut start = line.trim_end_matches(|c: char| c.is_alphanumeric() || "_@".contains(c)).len();
        let fields = || meaning.fields.iter().map(|field| field.name.clone());
        let names = || meaning.definitions.names().map(String::from);
        let verbs = || Verb::all().map(|verb| verb.names[0].to_string());
        let mut words: Vec<String> = match Verb::named(verb).map_or(Argument::Value, |verb| verb.argument) {
            _ if is_first => verbs().chain(self.answers.clone()).collect(),
            Argument::Nothing | Argument::Free => vec![],
            Argument::Command => verbs().collect(),
            Argument::OnOff => vec!["on".into(), "off".into()],
            Argument::Mark => self.marks.clone(),
            Argument::Field => fields().collect(),
            Argument::Choice => self.answers.clone(),
            Argument::Value if line[..start].trim() == "input" && !self.answers.is_empty() => self.answers.clone(),
            Argument::Value => names().collect(),
            Argument::Place if line[..start].trim() == verb => graph
                .ids()
                .flat_map(|vertex| [graph[vertex].name.clone(), graph[vertex].symbol_name().into()])
                .collect(),
            Argument::Place if !line[..start].split_whitespace().any(|word| word == "if") => vec!["if".into()],
            Argument::Place | Argument::Expression => fields().chain(names()).collect(),
            Argument::File => {
                start = line.trim_end().len().max(line.len() * usize::from(rest.is_empty())) - rest.len();
                files(&line[start..])
            }
        };
        // Letter case counts only where something fits with it.
        let (typed, is_exact) = (&line[start..], words.iter().any(|word| word.starts_with(&line[start..])));
        let fits = |word: &str| {
            word.get(..typed.len()).is_some_and(|own| own == typed || !is_exact && own.eq_ignore_ascii_case(typed))
        };
        words.retain(|word| fits(word) && !word.contains(char::is_control));
        words.sort();
        words.dedup();
        (start, words)
    }

    /// Faint text to show after the line: the rest of the only word that fits, or what a command takes.
    /// The flag says whether it can be accepted as it stands.
    pub fn hint(&self, line: &str) -> Option<(String, bool)> {
        if let Some(verb) = line.strip_suffix(' ').and_then(|name| Verb::named(name).ok()) {
            return Some((verb.usage.into(), false));
        }
        let (start, words) = self.complete(line);
        let is_done = start == line.len() || Verb::named(line).is_ok();
        if let ([only], false) = (&words[..], is_done) {
            Some((only.strip_prefix(&line[start..])?.into(), true))
        } else {
            None
        }
    }
}
