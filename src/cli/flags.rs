//! What the flags that several commands share come to.

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use super::arguments::{Answers, Budgets, Constants, Domain, Record};
use super::commas;
use crate::algorithm::Algorithm;
use crate::analysis::{self, Budget, TooManyInputs};
use crate::console::{Console, Failure, signals};
use crate::interpretation::DomainError;
use crate::load::{File, Unusable};
use crate::run::StepKind;
use crate::session::Destination;
use crate::value::{Value, shorten};
use crate::words::listed;

/// Reads a file that an argument names, and shows its warnings.
pub fn read(path: &Path, console: &mut Console) -> Result<File, Unusable> {
    let mut file = File::read(path)?;
    console.warn(std::mem::take(&mut file.warnings));
    Ok(file)
}

/// Ctrl-C is caught only from here on: checking a file cannot be interrupted, so until then it ends the program.
pub fn algorithm(path: &Path, constants: &Constants, console: &mut Console) -> Result<Arc<Algorithm>, Unusable> {
    let algorithm = read(path, console)?.algorithm(&constants.overrides)?;
    console.warn_of_source(&algorithm);
    signals::catch_ctrl_c(&console.interrupt);
    Ok(algorithm)
}

/// From whether `--computational` is given.
pub fn step_kind(computational: bool) -> StepKind {
    if computational { StepKind::Computational } else { StepKind::Algorithmic }
}

/// A count beyond what memory can hold is as good as none.
pub fn as_size(count: u64) -> usize {
    count.try_into().unwrap_or(usize::MAX)
}

/// A warning, if some answers that a flag gave were never asked for.
pub fn unused<'a>(flag: &str, answers: impl IntoIterator<Item = &'a str>) -> Option<String> {
    let answers: Vec<String> = answers.into_iter().map(|answer| format!("`{}`", shorten(answer, 40))).collect();
    let verb = if answers.len() == 1 { "was" } else { "were" };
    (!answers.is_empty()).then(|| format!("{flag}: {} {verb} not used", shorten(&listed(&answers), 400)))
}

impl Answers {
    /// Those of `--choose`, in order.
    pub fn choices(&self) -> impl Iterator<Item = &str> {
        self.choose.iter().flat_map(|list| commas::split(list)).filter(|answer| !answer.is_empty())
    }
}

impl Record {
    pub fn destination(&self, otherwise: Destination) -> Destination {
        match &self.record {
            _ if self.no_record => Destination::Nowhere,
            Some(path) => Destination::File(path.clone()),
            None => otherwise,
        }
    }
}

impl Budgets {
    pub fn budget(&self, console: &Console) -> Budget {
        let usual = Budget::new(&console.interrupt);
        Budget {
            states: self.max_states.map_or(usual.states, as_size),
            bytes: self.max_memory.map_or(usual.bytes, |mebibytes| mebibytes.saturating_mul(1 << 20)),
            steps: self.max_steps.unwrap_or(usual.steps),
            threads: threads_for_searching(),
            ..usual
        }
    }
}

/// Each further thread reserves some 200 MB of addresses. Where those are capped, the states may need them.
fn threads_for_searching() -> usize {
    #[cfg(unix)]
    if rustix::process::getrlimit(rustix::process::Resource::As).current.is_some() {
        return 1;
    }
    std::thread::available_parallelism().map_or(1, usize::from)
}

impl Domain {
    /// Those of `--input`, in the order given.
    pub fn stream(&self, algorithm: &Algorithm) -> Result<Vec<Value>, Failure> {
        let interpretation = &algorithm.interpretation;
        let read = |text: &String| {
            if interpretation.reads_lines { Ok(Value::string(text)) } else { interpretation.read_input(text) }
        };
        Ok(self.input.iter().map(read).collect::<Result<_, _>>()?)
    }

    /// The distinct inputs that were named, in order.
    pub fn given(&self, algorithm: &Algorithm, budget: &Budget) -> Result<Option<Vec<Value>>, Failure> {
        Ok(match &self.inputs {
            Some(text) if algorithm.interpretation.reads_lines => Some(lines(text, algorithm, budget)?),
            Some(text) => Some(algorithm.interpretation.read_inputs(text, budget.bytes, &budget.interrupt)?),
            None if self.input.is_empty() => None,
            None => Some(BTreeSet::from_iter(self.stream(algorithm)?).into_iter().collect()),
        })
    }

    /// Those, or else all that can be taken.
    pub fn listed(&self, algorithm: &Algorithm, budget: &Budget) -> Result<analysis::Domain, Failure> {
        let Some(values) = self.given(algorithm, budget)? else {
            return Ok(analysis::Domain::of_algorithm(algorithm, budget)?);
        };
        let reads_lines = algorithm.interpretation.reads_lines;
        let offers = reads_lines.then(|| analysis::Domain::fitting(&values, algorithm, budget));
        Ok(analysis::Domain { values, offers, cut: None })
    }
}

/// A warning for each type that is read, and that has no line to try.
pub fn unserved(domain: &analysis::Domain) -> impl Iterator<Item = String> {
    let empty = domain.offers.iter().flatten().filter(|offer| offer.indexes.is_empty() && domain.cut.is_none());
    empty.map(|offer| format!("no input fits a `read` of {}, so the runs stop there", offer.ty))
}

/// Where the inputs are lines, the elements of a written list need not have one type.
fn lines(text: &str, algorithm: &Algorithm, budget: &Budget) -> Result<Vec<Value>, DomainError> {
    let read = |text: &str| algorithm.interpretation.read_lines(text, budget.bytes, &budget.interrupt);
    let elements = text.trim().strip_prefix(['[', '{']).and_then(|rest| rest.strip_suffix([']', '}']));
    match (read(text), elements) {
        (Err(whole @ DomainError::NoLines(_)), Some(elements)) => {
            let mut lines = BTreeSet::new();
            for element in commas::split(elements) {
                lines.extend(read(&format!("[{element}]")).map_err(|_| whole.clone())?);
            }
            Ok(lines.into_iter().collect())
        }
        (read, _) => read,
    }
}

impl From<DomainError> for Failure {
    fn from(error: DomainError) -> Failure {
        Failure::Refused(match error {
            DomainError::Interrupted => return Failure::Interrupted,
            DomainError::TooHeavy => return Failure::OverBudget("--inputs: the budget of memory ran out".into()),
            DomainError::Invalid { input, cause } => {
                format!("--inputs takes a list or set of {input}: {}", cause.one_line())
            }
            DomainError::NoLines(cause) => format!("--inputs takes a list or set: {}", cause.one_line()),
            DomainError::Size(count) => {
                format!("--inputs has {count} values; it needs at least one, and the limit is 5 million")
            }
        })
    }
}

impl From<TooManyInputs> for Failure {
    fn from(error: TooManyInputs) -> Failure {
        let example = error.ty.example().brief(&error.ty, 60);
        Failure::Refused(format!("{error}; say which inputs to try, as in --inputs '[{example}]'"))
    }
}
