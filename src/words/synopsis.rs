//! A counterexample in few words, for a front end that shows its steps itself.

use super::lines::{Line, Lines};
use super::{broken_property, property};
use crate::algorithm::Algorithm;
use crate::analysis::temporal::{Contender, Ending, Fact};
use crate::debugger::Lasso;
use crate::interpretation::ProcessId;
use crate::run::Step;
use crate::sort::Sort;
use crate::value::{escape_controls, shorten};

const FORMULA_WIDTH: usize = 400;
const MOST_FACTS: usize = 26;

/// Its texts have no control characters, and have code between backquotes.
pub struct Synopsis {
    /// As in `served is broken`.
    pub headline: String,
    /// The same as a whole sentence, which is also the note that a search leaves in the session.
    pub verdict: String,
    pub formula: String,
    pub facts: Vec<CitedFact>,
    /// Who is starved, who waits, and the cure.
    pub causes: Vec<Line>,
    /// The first step after which the property is false, whatever follows.
    pub decided_at: Option<Step>,
    /// Sorted.
    plights: Vec<(ProcessId, Plight)>,
}

pub struct CitedFact {
    pub text: String,
    /// `None` for one that only says which instance is meant.
    pub citation: Option<Citation>,
}

/// A letter that stands beside a step, and beside each fact about it.
#[derive(Clone, Copy)]
pub struct Citation {
    pub letter: char,
    pub step: Step,
}

/// Why a process never moves in the loop.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Plight {
    /// It could.
    Starved,
    Blocked,
}

impl Plight {
    pub fn word(self) -> &'static str {
        match self {
            Plight::Starved => "starved",
            Plight::Blocked => "stuck",
        }
    }
}

impl Synopsis {
    pub fn of(lasso: &Lasso, algorithm: &Algorithm) -> Synopsis {
        let examination = &lasso.examination;
        let broken = &algorithm.properties[lasso.property];
        let words: Vec<&str> = algorithm.source.slice(broken.formula.span).split_whitespace().collect();
        let mut causes = Lines::default();
        // The most telling comes first, as a small screen cuts off the end.
        if examination.starved.is_empty() {
            property::say_waits(&mut causes, examination, algorithm);
            property::say_starved(&mut causes, examination, algorithm);
        } else {
            property::say_starved(&mut causes, examination, algorithm);
            property::say_waits(&mut causes, examination, algorithm);
        }
        Synopsis {
            headline: escape_controls(&format!("{} is broken", broken.name)),
            verdict: escape_controls(&broken_property(&broken.name, examination)),
            formula: escape_controls(&shorten(&words.join(" "), FORMULA_WIDTH)),
            facts: cited(&examination.facts),
            causes: causes.0,
            decided_at: examination.decided_at,
            plights: plights(lasso),
        }
    }

    pub fn plight(&self, process: ProcessId) -> Option<Plight> {
        let index = self.plights.binary_search_by_key(&process, |&(each, _)| each).ok()?;
        Some(self.plights[index].1)
    }

    pub fn letter_at(&self, step: Step) -> Option<char> {
        self.facts.iter().filter_map(|fact| fact.citation).find(|cited| cited.step == step).map(|cited| cited.letter)
    }
}

fn cited(facts: &[Fact]) -> Vec<CitedFact> {
    let facts = &facts[..facts.len().min(MOST_FACTS)];
    let first_step = |fact: &Fact| fact.steps().first().copied();
    let mut steps: Vec<Step> = facts.iter().filter_map(first_step).collect();
    steps.order();
    steps.dedup();
    let citations: Vec<Citation> = ('A'..).zip(steps).map(|(letter, step)| Citation { letter, step }).collect();
    let cite = |fact: &Fact| CitedFact {
        text: escape_controls(&property::fact(fact)),
        citation: citations.iter().copied().find(|citation| Some(citation.step) == first_step(fact)),
    };
    facts.iter().map(cite).collect()
}

fn plights(lasso: &Lasso) -> Vec<(ProcessId, Plight)> {
    let examination = &lasso.examination;
    if !matches!(examination.ending, Ending::Loop { .. }) {
        return vec![];
    }
    let starved = examination.starved.iter().filter_map(|starved| match starved.contender {
        Contender::Process(process) => Some((process, Plight::Starved)),
        Contender::Arm { .. } | Contender::Successor(_) => None,
    });
    let blocked = examination.waits.iter().filter_map(|wait| Some((wait.process?, Plight::Blocked)));
    let mut plights: Vec<_> = starved.chain(blocked).collect();
    plights.order();
    plights.dedup();
    plights
}
