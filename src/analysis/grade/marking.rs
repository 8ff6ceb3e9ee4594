//! Tries one answer on a suite, and shrinks the stream on which it fails.

use std::sync::Arc;

use super::equality::{Equality, Spent, without_marks};
use super::pool::{Input, given};
use super::shrinking::simpler_streams;
use super::suite::{Case, Skip, Suite};
use super::{Demand, TextRule};
use crate::algorithm::Algorithm;
use crate::analysis::behaviour::{Aim, Observed, Runner};
use crate::analysis::{Cut, Ending, Transcript};
use crate::interrupt::Interrupt;
use crate::run::Script;
use crate::syntax::Diagnostic;
use crate::value::Value;

/// On top of its budgets, an answer may take so many times the work of the model.
const TIMES_THE_MODEL: u64 = 20;
/// Its work on all streams, and on shrinking, in budgets of one stream.
const STREAM_BUDGETS: u64 = 30;
const SHRINKING_BUDGETS: u64 = 4;
/// After the first stream that passes the budget, the others get little, and only so many more may pass it.
const MOST_OVERRUNS: usize = 8;
const MOST_SHRINKING_TRIES: usize = 5_000;

pub struct Mark {
    pub verdict: Verdict,
    /// The streams of the suite that the answer was run on.
    pub tried: usize,
}

pub enum Verdict {
    Same,
    /// Its type has another shape than the model's.
    Misfit(Misfit),
    Fails(Mistake, Box<Witness>),
    /// No failure was found, and the budget ran out on this stream.
    Unknown(Cut, Box<Witness>),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Misfit {
    Input,
    Output,
}

/// All but the last are things that the model cannot do on the stream.
#[derive(Clone, Debug, PartialEq)]
pub enum Mistake {
    Faults(Diagnostic),
    Deadlocks,
    Diverges,
    Differs {
        /// Whether a run of the answer meets an input that it does not take.
        refuses: bool,
    },
}

pub struct Witness {
    pub inputs: Vec<Value>,
    pub expected: Vec<Transcript>,
    pub got: Vec<Transcript>,
    /// A run of the answer that shows it. Where a result is only missing, that is any run.
    pub script: Script,
}

/// What is wrong on one stream.
struct Finding {
    problem: Result<Mistake, Cut>,
    case: Case,
    answer: Observed,
    /// A result that the model does not have.
    stray: Option<Transcript>,
}

struct Marker<'a> {
    suite: &'a Suite,
    runner: Runner,
    interrupt: &'a Interrupt,
}

impl Mistake {
    /// Whether it comes before a difference.
    fn is_grave(&self) -> bool {
        !matches!(self, Mistake::Differs { .. })
    }
}

pub fn mark(suite: &Suite, answer: &Arc<Algorithm>, interrupt: &Interrupt) -> Mark {
    if let Some(misfit) = misfit(&suite.model, answer) {
        return Mark { verdict: Verdict::Misfit(misfit), tried: 0 };
    }
    let mut marker = Marker { suite, runner: suite.runner(answer, interrupt), interrupt };
    let (finding, tried) = marker.worst_finding();
    Mark { verdict: finding.map_or(Verdict::Same, |finding| marker.verdict(finding)), tried }
}

fn misfit(model: &Algorithm, answer: &Algorithm) -> Option<Misfit> {
    let (own, other) = (&model.interpretation, &answer.interpretation);
    // A program that never asks has no input type to speak of.
    let ignores_inputs = own.speaks_first && other.speaks_first && (model.takes_no_input() || answer.takes_no_input());
    if !ignores_inputs && own.input.join(&other.input).is_none() {
        Some(Misfit::Input)
    } else {
        own.output.join(&other.output).is_none().then_some(Misfit::Output)
    }
}

impl Marker<'_> {
    /// The first grave mistake, or else the first difference, or else the first overrun. Also counts the streams.
    fn worst_finding(&mut self) -> (Option<Finding>, usize) {
        let options = &self.suite.options;
        let mut work_left = options.work.saturating_mul(STREAM_BUDGETS);
        let mut worst: Option<Finding> = None;
        let mut overruns = 0;
        for (tried, case) in (1..).zip(&self.suite.cases) {
            let share =
                if overruns == 0 { work_left.clamp(options.least_work(), options.work) } else { options.least_work() };
            let earned = case.model.work.saturating_mul(TIMES_THE_MODEL);
            let before = self.runner.work;
            let found = self.finding_on(case, share.saturating_add(earned));
            work_left = work_left.saturating_sub((self.runner.work - before).saturating_sub(earned));
            let Some(finding) = found else { continue };
            match &finding.problem {
                Ok(mistake) if mistake.is_grave() => return (Some(finding), tried),
                Ok(_) => worst = worst.filter(|known| known.problem.is_ok()).or(Some(finding)),
                &Err(cut) => {
                    worst = worst.or(Some(finding));
                    overruns += 1;
                    if overruns > MOST_OVERRUNS || cut == Cut::Interrupted {
                        return (worst, tried);
                    }
                }
            }
        }
        (worst, self.suite.len())
    }

    /// The stream as the answer takes it. A first input that tells nothing is given for a `main` that speaks first,
    /// and is part of the stream for any other file.
    fn stream_for_answer(&self, stream: &[Input]) -> Vec<Value> {
        let model = &self.suite.model.interpretation;
        let answer = &self.runner.algorithm().interpretation;
        let mut stream = given(stream);
        match (model.speaks_first, answer.speaks_first) {
            (false, true) if model.only_input().is_some() => drop(stream.remove(0)),
            (true, false) => stream.splice(..0, answer.only_input()).for_each(drop),
            (true, true) if self.runner.algorithm().takes_no_input() => stream.fill(answer.input.start_value()),
            _ => {}
        }
        stream
    }

    fn finding_on(&mut self, case: &Case, work: u64) -> Option<Finding> {
        let answer = self.runner.observe(&self.stream_for_answer(&case.stream), self.suite.options.allowance(work));
        let got = &answer.behaviour;
        let mut stray = None;
        let problem = if let Some(fault) = &got.fault {
            Ok(Mistake::Faults(fault.clone()))
        } else if got.may_deadlock && !case.model.may_deadlock {
            Ok(Mistake::Deadlocks)
        } else if got.may_diverge && !case.model.may_diverge {
            Ok(Mistake::Diverges)
        } else if let Some(cut) = got.cut {
            Err(cut)
        } else {
            let mut work_left = work;
            let passes = self.passes(&case.model.results, &got.results, &mut stray, &mut work_left);
            self.runner.work += work - work_left;
            match passes {
                Ok(true) => return None,
                Ok(false) => Ok(Mistake::Differs { refuses: got.may_refuse }),
                Err(Spent) => Err(Cut::Steps),
            }
        };
        Some(Finding { problem, case: case.clone(), answer, stray })
    }

    fn passes(
        &self,
        expected: &[Transcript],
        got: &[Transcript],
        stray: &mut Option<Transcript>,
        work_left: &mut u64,
    ) -> Result<bool, Spent> {
        let options = &self.suite.options;
        let equality = Equality { ty: &self.suite.model.interpretation.output, text: options.text };
        *stray = equality.first_unmatched(got, expected, work_left)?.cloned();
        Ok(stray.is_none()
            && match options.demand {
                Demand::Refines => !got.is_empty(),
                Demand::Same => equality.first_unmatched(expected, got, work_left)?.is_none(),
            })
    }

    /// Takes the first simpler stream that fails in the same way or a graver one, for as long as there is one.
    fn shrink(&mut self, mut finding: Finding) -> Finding {
        let Suite { options, model, pools, .. } = self.suite;
        let mut model = self.suite.runner(model, self.interrupt);
        let work =
            (finding.answer.behaviour.work + finding.case.model.work).saturating_mul(2).max(options.least_work());
        let last_work = self.runner.work.saturating_add(options.work.saturating_mul(SHRINKING_BUDGETS));
        let mut tries = 0;
        'shrinking: loop {
            let Ok(known) = finding.problem.clone() else { return finding };
            let stream = finding.case.stream.clone();
            for simpler in simpler_streams(&stream, pools) {
                tries += 1;
                if tries > MOST_SHRINKING_TRIES
                    || self.runner.work + model.work > last_work
                    || self.interrupt.is_raised()
                {
                    break;
                }
                let found = self.case_of(simpler, &mut model, work).and_then(|case| self.finding_on(&case, work));
                let is_as_bad = |mistake: &Mistake| {
                    !known.is_grave() || std::mem::discriminant(mistake) == std::mem::discriminant(&known)
                };
                if let Some(found) = found.filter(|found| found.problem.as_ref().is_ok_and(is_as_bad)) {
                    finding = found;
                    continue 'shrinking;
                }
            }
            return finding;
        }
    }

    /// The stream without the inputs that no run of the model takes. `None` if it is to be skipped.
    fn case_of(&self, mut stream: Vec<Input>, model: &mut Runner, work: u64) -> Option<Case> {
        let behaviour = model.observe(&given(&stream), self.suite.options.allowance(work)).behaviour;
        if Skip::of(&behaviour).is_some() {
            return None;
        } else if behaviour.results.iter().any(|result| result.ending != Ending::Early) {
            return Some(Case { stream, model: behaviour });
        }
        let outputs = behaviour.results.iter().map(|result| result.outputs.len()).max()?;
        stream.truncate(outputs - usize::from(self.suite.model.interpretation.speaks_first));
        self.case_of(stream, model, work)
    }

    fn verdict(&mut self, finding: Finding) -> Verdict {
        let Finding { problem, case, answer, stray } = self.shrink(finding);
        let aim = match &problem {
            Ok(Mistake::Faults(_)) => Aim::Fault,
            Ok(Mistake::Deadlocks) => Aim::Deadlock,
            Ok(Mistake::Diverges) => Aim::Divergence,
            Ok(Mistake::Differs { .. }) => {
                stray.as_ref().or(answer.behaviour.results.first()).map_or(Aim::Any, Aim::Result)
            }
            Err(_) => Aim::Any,
        };
        let shown = |results: &[Transcript], algorithm: &Algorithm| {
            let has_marks = self.suite.options.text == TextRule::Loose && algorithm.interpretation.outputs_text;
            if has_marks { results.iter().map(without_marks).collect() } else { results.to_vec() }
        };
        let witness = Box::new(Witness {
            inputs: given(&case.stream),
            expected: shown(&case.model.results, &self.suite.model),
            got: shown(&answer.behaviour.results, self.runner.algorithm()),
            script: answer.script(aim),
        });
        match problem {
            Ok(mistake) => Verdict::Fails(mistake, witness),
            Err(cut) => Verdict::Unknown(cut, witness),
        }
    }
}
