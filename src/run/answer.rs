//! From what a user or a session says to an option. A range is never gone through to find a number in it.

use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::Arc;

use super::ways::{Tried, try_picks};
use super::{Choice, ChoiceNames, Choices};
use crate::interpretation::{Candidates, Fork, Machine, Pick, PickSite};
use crate::value::{Type, Value, integer, shorten};

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error(
    "`{}` is not a choice {}. The choices are {choices}",
    shorten(.answer, 60),
    .place.as_ref().map_or("here".into(), |place| format!("at `{place}`"))
)]
pub struct UnknownChoice {
    pub answer: String,
    /// `None` with processes, where each has a place of its own.
    pub place: Option<String>,
    pub choices: ChoiceNames,
}

/// The `choose` of which each of these options is just one element.
fn lone_choose(listed: &[Choice]) -> Option<&Arc<PickSite>> {
    let site = &listed.first()?.picks().first()?.site;
    let is_lone = |choice: &Choice| choice.picks().len() == 1 && choice.successor.is_none();
    (matches!(**site, PickSite::Elements { .. }) && listed.iter().all(is_lone)).then_some(site)
}

/// Whether a number is taken for a position among options that start with these. If not, it is taken for a value.
pub fn takes_positions(listed: &[Choice]) -> bool {
    lone_choose(listed).is_none_or(|site| site.named_types().len() != 1)
}

/// What follows `words` in `text`, if `text` starts with them.
fn after<'t>(words: &str, text: &'t str) -> Option<&'t str> {
    let rest = text.strip_prefix(words)?;
    if words.is_empty() || rest.is_empty() { Some(rest) } else { rest.strip_prefix(' ') }
}

/// Whether `text` is the first words of a pick's name, and does not stop at a space inside a value.
fn begins_with_words(pick: &Pick, text: &str) -> bool {
    let words = pick.site.words(&pick.value).unwrap_or_default();
    (1..words.len()).any(|count| words[..count].join(" ") == text)
}

/// The candidates that `text` could be about, with their names.
fn named_candidates<'f>(fork: &'f Fork, text: &str) -> impl Iterator<Item = (Pick, String)> + use<'f> {
    let values: Box<dyn Iterator<Item = Value>> = match (&fork.candidates, &*fork.site) {
        (Candidates::List(list), _) => Box::new(list.elements()),
        (Candidates::Range { count, .. }, PickSite::Arms { .. }) => Box::new((0..count.to_usize()).map(Value::from)),
        (range @ Candidates::Range { .. }, PickSite::Elements { .. }) => {
            let word = text.split(' ').next().and_then(|word| word.split_once('='));
            let written = word.and_then(|(_, digits)| integer::parse(digits).ok());
            Box::new(fork.site.only_fit().or(written).filter(|value| range.contains(value)).into_iter())
        }
    };
    values
        .filter_map(|value| Some((fork.site.name(&value)?, value)))
        .map(|(name, value)| (Pick { site: fork.site.clone(), value }, name))
}

impl Choices<'_> {
    /// The option with exactly this name.
    pub fn named(self, name: &str) -> Option<Choice> {
        if self.are_picks() {
            return self.starting_with(name).filter(|choice| choice.name(self.algorithm) == name);
        }
        self.listed().into_iter().find(|choice| choice.name(self.algorithm) == name)
    }

    /// Reads an answer as people give it: a name, the first picks of only one name, a bare value, a number from 1, or
    /// a symbol that only one successor has.
    pub fn read(self, answer: &str) -> Result<Choice, UnknownChoice> {
        let name = answer.strip_suffix('@').unwrap_or(answer);
        let found = if self.are_picks() { self.starting_with(name) } else { self.named(name) };
        found.or_else(|| self.unnamed(answer)).ok_or_else(|| UnknownChoice {
            answer: answer.into(),
            place: (!self.vertex().is_scheduled).then(|| self.vertex().name.clone()),
            choices: self.names(),
        })
    }

    fn unnamed(self, answer: &str) -> Option<Choice> {
        let listed = self.listed();
        let by_value = || self.with_value(lone_choose(&listed)?, &listed[0], answer);
        let by_position = || {
            let index = answer.parse::<usize>().ok().filter(|_| takes_positions(&listed))?.checked_sub(1)?;
            listed.get(index).cloned().or_else(|| self.at(index))
        };
        let by_symbol = || {
            let has_symbol = |choice: &&Choice| {
                choice.picks().is_empty()
                    && choice.successor.is_some_and(|next| self.algorithm.graph[next].symbol_name() == answer)
            };
            let mut alike = listed.iter().filter(has_symbol);
            alike.next().filter(|_| alike.next().is_none()).cloned()
        };
        by_value().or_else(by_position).or_else(by_symbol)
    }

    /// The text is the whole element, or the one value that the names of the options have. `sample` is any of them.
    fn with_value(self, site: &PickSite, sample: &Choice, text: &str) -> Option<Choice> {
        let PickSite::Elements { ty, .. } = site else { return None };
        let read = |ty: &Type| self.algorithm.interpretation.read_input_of(&ty.widened(), text).ok();
        let as_element = || self.named(&site.name(&read(ty)?)?);
        let as_part = || {
            let [ty] = site.named_types()[..] else { return None };
            let name = sample.name(self.algorithm);
            self.named(&format!("{}={}", name.split_once('=')?.0, read(ty)?.show(ty)))
        };
        as_element().or_else(as_part)
    }

    /// The option that has this name, or else the only one whose name starts with these words.
    fn starting_with(self, words: &str) -> Option<Choice> {
        let mut machine = self.machine.duplicate();
        let mut found = vec![];
        for picks in self.starts(words, &mut machine)? {
            self.each(&picks, &mut machine, |choice| {
                if after(words, &choice.name(self.algorithm)).is_some() {
                    found.push(choice);
                }
                if found.len() < 2 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
            });
        }
        found.pop().filter(|_| found.is_empty() && !words.is_empty() && !machine.is_spent())
    }

    /// The picks that some words spell out. There are several if the words stop within the names of one pattern.
    fn starts(self, words: &str, machine: &mut Machine) -> Option<Vec<Vec<Pick>>> {
        let mut picks = vec![];
        let mut rest = words;
        while !rest.is_empty() {
            let tried = try_picks(self.algorithm, self.state, machine, &picks).ok()?;
            machine.undo();
            let Tried::Fork(fork) = tried else { break };
            let mut begun: Vec<Vec<Pick>> = vec![];
            let mut seen = HashSet::new();
            let mut whole = None;
            for (pick, name) in named_candidates(&fork, rest) {
                if let Some(further) = after(&name, rest) {
                    whole = Some((pick, further));
                    break;
                } else if after(rest, &name).is_some() && begins_with_words(&pick, rest) && seen.insert(name) {
                    begun.push(picks.iter().cloned().chain([pick]).collect());
                }
            }
            let Some((pick, further)) = whole else { return Some(begun) };
            picks.push(pick);
            rest = further;
        }
        Some(vec![picks])
    }
}
