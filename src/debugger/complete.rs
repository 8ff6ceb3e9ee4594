//! The words that can follow what has been typed.

use std::sync::Arc;

use super::command::{is_name_character, split_word};
use super::verbs::{Argument, Usage};
use super::{Debugger, Verb, listed_answers};
use crate::algorithm::{Algorithm, Form};
use crate::interpretation::{ProcedureId, ProcessId, RoutineKind};
use crate::load::paths;
use crate::run::{Decision, Need};
use crate::sort::Sort;
use crate::value::Type;

/// What completion knows. It needs no debugger, so a prompt on another thread can hold it.
#[derive(Clone)]
pub struct Vocabulary {
    algorithm: Arc<Algorithm>,
    /// The answers to the pending decision, where they are few.
    answers: Vec<String>,
    marks: Vec<String>,
    /// The fields, and the locals of the selected frame.
    in_scope: Vec<String>,
}

#[derive(Debug, PartialEq)]
pub struct Completion {
    /// The byte where the word being typed starts.
    pub start: usize,
    /// What it can become, sorted.
    pub words: Vec<String>,
}

/// What a prompt may show after the line.
#[derive(Debug, PartialEq)]
pub enum Hint {
    /// What the command just typed takes.
    Usage(Usage),
    /// The rest of the only word that fits, which can be accepted as it stands.
    RestOfWord(String),
}

impl Hint {
    pub fn text(&self) -> String {
        match self {
            Hint::Usage(usage) => usage.to_string(),
            Hint::RestOfWord(rest) => rest.clone(),
        }
    }
}

impl Debugger {
    pub fn vocabulary(&self) -> Vocabulary {
        let algorithm = self.algorithm();
        let input = self.stepper().wanted_type();
        let answers = if let Type::Enum(sum) = input
            && self.stepper().need() == Need::Input
        {
            sum.variants.iter().map(|variant| variant.name.clone()).collect()
        } else {
            let as_typed = |answer| match answer {
                Decision::Choice(choice) => choice.name(&algorithm),
                Decision::Input(line) if algorithm.interpretation.reads_lines => line.characters().collect(),
                Decision::Input(value) => value.show(input),
            };
            listed_answers(self.stepper()).into_iter().map(as_typed).collect()
        };
        let interpretation = &algorithm.interpretation;
        let visible = interpretation.visible(self.frame().map(|frame| frame.activation.live).unwrap_or_default());
        let in_scope = visible.map(|field| interpretation.fields[field].name.clone()).collect();
        Vocabulary { answers, in_scope, marks: self.marks().map(|(name, _)| name.into()).collect(), algorithm }
    }
}

impl Vocabulary {
    /// Completes the last word of `line`. After `save` it lists a folder.
    pub fn complete(&self, line: &str) -> Completion {
        let (first_word, rest) = split_word(line.trim_start());
        let is_first_word = first_word.len() == line.trim_start().len();
        // A line that starts with no command is a bare answer.
        let argument = Verb::named(first_word).map_or(Argument::Value, |verb| verb.argument);
        let has_expression =
            matches!(argument, Argument::Place | Argument::Expression | Argument::ExpressionHere | Argument::Field);
        let of_process = || self.complete_process(line).filter(|_| has_expression || argument == Argument::Process);
        if let Some(completion) = self.complete_option(line, first_word, argument).or_else(of_process) {
            return completion;
        }
        let start = if is_first_word || argument != Argument::File {
            line.trim_end_matches(is_name_character).len()
        } else if rest.is_empty() {
            line.len()
        } else {
            line.trim_end().len() - rest.len()
        };

        let (before, typed) = line.split_at(start);
        let mut words = if is_first_word {
            verb_names().chain(self.answers.iter().cloned()).collect()
        } else {
            self.candidates(argument, first_word, before.trim(), typed)
        };
        words.retain(|word| word.get(..typed.len()).is_some_and(|own| own.eq_ignore_ascii_case(typed)));
        // Letter case counts only where something fits with it.
        if words.iter().any(|word| word.starts_with(typed)) {
            words.retain(|word| word.starts_with(typed));
        }
        words.retain(|word| !word.contains(char::is_control));
        words.order();
        words.dedup();
        Completion { start, words }
    }

    /// An option such as `low k=1` is completed as a whole, once more than its first word has been typed.
    fn complete_option(&self, line: &str, first_word: &str, argument: Argument) -> Option<Completion> {
        let typed = match argument {
            Argument::Choice => line.trim_start()[first_word.len()..].trim_start(),
            _ if Verb::named(first_word).is_ok_and(|verb| !verb.yields_to_answers()) => return None,
            _ => line.trim_start(),
        };
        let fits = |answer: &&String| answer.starts_with(typed) && !answer.contains(char::is_control);
        let mut words: Vec<String> = self.answers.iter().filter(fits).cloned().collect();
        words.order();
        let is_compound = !typed.chars().all(is_name_character);
        (is_compound && !words.is_empty()).then(|| Completion { start: line.len() - typed.len(), words })
    }

    /// The rest of `P[0]`, the label after `P[0]@` or `@`, or the local after `P[0].`.
    fn complete_process(&self, line: &str) -> Option<Completion> {
        let algorithm = &*self.algorithm;
        if algorithm.form() == Form::Graph {
            return None;
        }
        let is_letter = |c: char| c != '@' && is_name_character(c);
        let before = line.trim_end_matches(is_letter);
        let (start, mut words): (usize, Vec<String>) = match before.char_indices().next_back()? {
            (end, '@') => (before.len(), self.labels_for(self.family_before(&line[..end]))),
            (end, '.') => {
                let process = self.family_before(&line[..end])?;
                let keys = algorithm.interpretation.layout.routine_of(process).parameters.iter().map(|key| key.index());
                let name = |variable: usize| algorithm.interpretation.fields[variable].name.clone();
                (before.len(), keys.chain(algorithm.own_variables(process)).map(name).collect())
            }
            _ => (line[..line.rfind('[')?].trim_end_matches(is_letter).len(), self.process_names().collect()),
        };
        words.retain(|word| word.starts_with(&line[start..]) && !word.contains(char::is_control));
        words.order();
        words.dedup();
        (!words.is_empty()).then_some(Completion { start, words })
    }

    fn process_names(&self) -> impl Iterator<Item = String> {
        self.algorithm.processes().map(|process| self.algorithm.process_name(process).into())
    }

    /// A member of the family that `text` ends with, as in `P` or `P[i + 1]`.
    fn family_before(&self, text: &str) -> Option<ProcessId> {
        let mut depth = 0;
        let is_in_key = |c: char| {
            let was_inside = depth > 0;
            depth += i32::from(c == ']') - i32::from(c == '[' && was_inside);
            was_inside || depth > 0
        };
        let text = text.trim_end_matches(is_in_key);
        let name = &text[text.trim_end_matches(is_name_character).len()..];
        self.algorithm.interpretation.layout.members.position(|member| *member.family.name == *name)
    }

    /// The labels and procedures where a process can be, or else all.
    fn labels_for(&self, process: Option<ProcessId>) -> Vec<String> {
        let graph = &self.algorithm.graph;
        let layout = &self.algorithm.interpretation.layout;
        let is_open_to_it = |routine: ProcedureId| {
            layout.routines[routine].kind == RoutineKind::Procedure
                || process.is_none_or(|process| layout.members[process].family.routine == routine)
        };
        let is_offered = |name: &&str| {
            let routine = || graph[*graph.place(name).ok()?.vertices().first()?].procedure;
            !name.starts_with(|c: char| c.is_ascii_digit()) && routine().is_some_and(is_open_to_it)
        };
        graph.program_places().filter(is_offered).map(String::from).collect()
    }

    /// All words that can stand where `typed` does. `before` is the line up to there.
    fn candidates(&self, argument: Argument, first_word: &str, before: &str, typed: &str) -> Vec<String> {
        let graph = &self.algorithm.graph;
        let interpretation = &self.algorithm.interpretation;
        let fields = interpretation.fields.iter().filter(|field| field.has_name()).map(|field| field.name.clone());
        let definitions = interpretation.definitions.names().map(String::from);
        match argument {
            Argument::Nothing | Argument::Free => vec![],
            Argument::Command => verb_names().collect(),
            Argument::OnOff => vec!["on".into(), "off".into()],
            Argument::Odds => vec!["odds".into()],
            Argument::Mark => self.marks.clone(),
            Argument::Field => fields.collect(),
            Argument::Process => self.process_names().collect(),
            Argument::Choice => self.answers.clone(),
            Argument::Value if before == "input" && !self.answers.is_empty() => self.answers.clone(),
            Argument::Value => definitions.collect(),
            Argument::Place if before == first_word && self.algorithm.form() != Form::Graph => self.labels_for(None),
            Argument::Place if before == first_word => graph
                .ids()
                .flat_map(|vertex| [graph[vertex].name.clone(), graph[vertex].symbol_name().into()])
                .collect(),
            Argument::Place if !before.split_whitespace().any(|word| word == "if") => vec!["if".into()],
            Argument::ExpressionHere => self.in_scope.iter().cloned().chain(definitions).collect(),
            Argument::Place | Argument::Expression => fields.chain(definitions).collect(),
            Argument::File => paths::beside(typed),
        }
    }

    pub fn hint(&self, line: &str) -> Option<Hint> {
        if let Some(verb) = line.strip_suffix(' ').and_then(|name| Verb::named(name).ok()) {
            return Some(Hint::Usage(verb.usage));
        }
        let Completion { start, words } = self.complete(line);
        let typed = &line[start..];
        if typed.is_empty() || Verb::named(line).is_ok() {
            return None;
        }
        let [only] = &words[..] else { return None };
        only.strip_prefix(typed).map(|rest| Hint::RestOfWord(rest.into()))
    }
}

fn verb_names() -> impl Iterator<Item = String> {
    Verb::all().map(|verb| verb.name.into())
}
