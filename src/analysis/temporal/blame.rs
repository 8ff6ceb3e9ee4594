//! Why a formula is false of a run, as facts about its parts.

use super::truth::Word;
use crate::algorithm::Property;
use crate::interpretation::{Formula, FormulaKind};
use crate::run::Step;
use crate::syntax::Source;

/// A state of a run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Moment {
    pub step: Step,
    /// Whether the loop has gone round since the fact that this one follows from.
    pub is_next_round: bool,
}

/// Each `part` is the text of a part of the formula, with the values of its instance put in.
#[derive(Clone, Debug, PartialEq)]
pub enum Fact {
    /// The facts after it are about this instance of an `all` or an `any`, given as names and values.
    Instance {
        bound: Vec<(String, String)>,
    },
    At {
        part: String,
        value: bool,
        moment: Moment,
    },
    /// It has this value then and ever after.
    From {
        part: String,
        value: bool,
        moment: Moment,
    },
    /// It has this value at both, and between them.
    Between {
        part: String,
        value: bool,
        first: Moment,
        last: Moment,
    },
    /// It has this value in each round of the loop, first at this step, and also the other value.
    EachRound {
        part: String,
        value: bool,
        step: Step,
    },
}

impl Fact {
    /// Those that it names.
    pub fn steps(&self) -> Vec<Step> {
        match self {
            Fact::Instance { .. } => vec![],
            Fact::At { moment, .. } | Fact::From { moment, .. } => vec![moment.step],
            Fact::Between { first, last, .. } => vec![first.step, last.step],
            Fact::EachRound { step, .. } => vec![*step],
        }
    }
}

/// Of a part that needs all of its operands to have its value. More are told as one.
const MOST_OPERANDS: usize = 4;

struct Blame<'a> {
    word: Word<'a>,
    property: &'a Property,
    source: &'a Source,
    facts: Vec<Fact>,
}

/// A position of the word, whose first is step 1.
#[derive(Clone, Copy)]
struct When {
    position: usize,
    is_next_round: bool,
}

impl From<When> for Moment {
    fn from(when: When) -> Moment {
        Moment { step: when.position as Step + 1, is_next_round: when.is_next_round }
    }
}

/// The property must be surely false of the word.
pub fn facts(word: Word, property: &Property, source: &Source) -> Vec<Fact> {
    let mut blame = Blame { word, property, source, facts: vec![] };
    blame.at(&property.formula, false, When { position: 0, is_next_round: false });
    blame.facts
}

impl Blame<'_> {
    fn text(&self, formula: &Formula) -> String {
        self.property.text_of(formula, self.source)
    }

    /// The first time from `when` on for which a position `fits`, and the time before that if it is not `when` itself.
    fn first(&self, when: When, fits: impl Fn(usize) -> bool) -> Option<(When, Option<When>)> {
        let mut before = None;
        for position in self.word.onwards(when.position) {
            let now = When { position, is_next_round: when.is_next_round || position < when.position };
            if fits(position) {
                return Some((now, before));
            }
            before = Some(now);
        }
        None
    }

    /// Says why the formula has this value then, which it surely has.
    fn at(&mut self, formula: &Formula, value: bool, when: When) {
        let word = self.word;
        let has = |operand, value| word.surely(operand, value)[when.position];
        match (&formula.kind, value) {
            (FormulaKind::Not(operand), _) => self.at(operand, !value, when),
            (FormulaKind::All(operands), false) | (FormulaKind::Any(operands), true) => {
                let decisive = operands.iter().find(|operand| has(operand, value)).expect("one operand decides");
                let bound = decisive.bound[formula.bound.len()..].iter();
                let bound: Vec<_> = bound.map(|each| (each.name.to_string(), each.value.to_string())).collect();
                self.facts.extend((!bound.is_empty()).then_some(Fact::Instance { bound }));
                self.at(decisive, value, when);
            }
            (FormulaKind::All(operands) | FormulaKind::Any(operands), _) if is_few(operands) => {
                operands.iter().for_each(|operand| self.at(operand, value, when));
            }
            (FormulaKind::Atom(_) | FormulaKind::All(_) | FormulaKind::Any(_), _) => {
                self.facts.push(Fact::At { part: self.text(formula), value, moment: when.into() });
            }
            (FormulaKind::Implies { premise, conclusion }, false) => {
                self.at(premise, true, when);
                self.at(conclusion, false, when);
            }
            (FormulaKind::Implies { premise, .. }, true) if has(premise, false) => self.at(premise, false, when),
            (FormulaKind::Implies { conclusion, .. }, true) => self.at(conclusion, true, when),
            (FormulaKind::Always(operand), true) | (FormulaKind::Eventually(operand), false) => {
                self.from(operand, value, when);
            }
            (FormulaKind::Always(operand), false) | (FormulaKind::Eventually(operand), true) => {
                let has_value = word.surely(operand, value);
                let (first, _) = self.first(when, |position| has_value[position]).expect("it has that value some time");
                self.at(operand, value, first);
            }
            (FormulaKind::Until { meanwhile, goal }, true) => {
                let has_come = word.surely(goal, true);
                let (end, before) = self.first(when, |position| has_come[position]).expect("the goal comes");
                before.into_iter().for_each(|last| self.between(meanwhile, true, when, last));
                self.at(goal, true, end);
            }
            (FormulaKind::Until { meanwhile, goal }, false) => {
                let has_lapsed = word.surely(meanwhile, false);
                match self.first(when, |position| has_lapsed[position]) {
                    Some((lapse, _)) => {
                        self.between(goal, false, when, lapse);
                        self.at(meanwhile, false, lapse);
                    }
                    None => self.from(goal, false, when),
                }
            }
        }
    }

    fn between(&mut self, formula: &Formula, value: bool, first: When, last: When) {
        if first.position == last.position {
            return self.at(formula, value, first);
        }
        self.facts.push(Fact::Between { part: self.text(formula), value, first: first.into(), last: last.into() });
    }

    /// Says that the formula has this value then and ever after.
    fn from(&mut self, formula: &Formula, value: bool, when: When) {
        match (&formula.kind, value) {
            (FormulaKind::Not(operand), _) => self.from(operand, !value, when),
            (FormulaKind::All(operands), true) | (FormulaKind::Any(operands), false) if is_few(operands) => {
                operands.iter().for_each(|operand| self.from(operand, value, when));
            }
            (FormulaKind::Implies { premise, conclusion }, false) => {
                self.from(premise, true, when);
                self.from(conclusion, false, when);
            }
            (FormulaKind::Always(operand), true) | (FormulaKind::Eventually(operand), false) => {
                self.from(operand, value, when);
            }
            (FormulaKind::Always(operand), false) | (FormulaKind::Eventually(operand), true) => {
                self.again_and_again(operand, value, when);
            }
            _ => self.facts.push(Fact::From { part: self.text(formula), value, moment: when.into() }),
        }
    }

    fn again_and_again(&mut self, formula: &Formula, value: bool, when: When) {
        let loop_start = self.word.loop_start.expect("only a loop makes sure of something for ever");
        let has_value = self.word.surely(formula, value);
        let lasting = has_value.iter().rposition(|&has| !has).map_or(0, |other| other + 1);
        if lasting <= loop_start {
            return self.from(formula, value, When { position: lasting.max(when.position), ..when });
        }
        let position = (loop_start..).find(|&position| has_value[position]).expect("the loop has that value");
        self.facts.push(Fact::EachRound { part: self.text(formula), value, step: position as Step + 1 });
    }
}

fn is_few(operands: &[Formula]) -> bool {
    (1..=MOST_OPERANDS).contains(&operands.len())
}
