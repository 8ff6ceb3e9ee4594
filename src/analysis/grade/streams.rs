//! Chooses the streams of a suite: small ones by increasing size, then random ones, then more small ones if the random
//! ones run dry.
//!
//! Streams form a tree, in which one goes on wherever the model asks for more. A case is a leaf, as its results hold
//! those of its beginnings. A small stream that is no leaf is grown to one at random.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::hash::BuildHasher;
use std::rc::Rc;
use std::sync::Arc;

use foldhash::quality::FixedState;
use hashbrown::HashSet;

use super::Options;
use super::pool::{Input, Pool, given};
use super::random::{Literals, Random, Scale};
use super::small::size;
use super::suite::{Case, Skip, Skipped, Suite};
use crate::algorithm::Algorithm;
use crate::analysis::behaviour::{Behaviour, Runner};
use crate::analysis::read_types;
use crate::interpretation::Role;
use crate::interrupt::Interrupt;
use crate::seed::Draws;
use crate::value::Value;

/// A stage ends after so many attempts for each stream that is wanted, or when so many have passed the budget.
const ATTEMPTS_A_TRY: usize = 10;
const LEAST_ATTEMPTS: usize = 1_000;
const MOST_OVERRUNS: usize = 100;
/// Inputs that are drawn in vain before a stream that grows is given up.
const MOST_REDRAWS: usize = 16;
/// A stream grows no further once the model has more results than this.
const MOST_RESULTS: usize = 256;
/// The work of the model on all streams, in budgets of one stream.
const STREAM_BUDGETS: u64 = 8;
const STREAM_BUDGETS_IF_FEW: u64 = 40;
/// The memory of all cases, likewise.
const MEMORY_BUDGETS: u64 = 4;

const SMALL: Scale = Scale { elements: 4, bits: 3 };
const LARGE: Scale = Scale { elements: 32, bits: 11 };
/// Every eighth random stream has this scale. It is kept only if the model makes light work of it, as a right answer
/// may take far longer.
const HUGE: Scale = Scale { elements: 64, bits: 17 };
const WORK_ON_HUGE: u64 = 1_000;

/// A small stream that has not been tried: a known one and one more input.
struct Extension {
    before: Rc<[Input]>,
    size_before: u64,
    last: Input,
    /// Of that input in its pool.
    position: usize,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Turn {
    size: u64,
    length: Reverse<usize>,
    number: usize,
}

struct Generator<'a> {
    suite: Suite,
    runner: Runner,
    literals: &'a Literals,
    interrupt: &'a Interrupt,
    frontier: BTreeMap<Turn, Extension>,
    extensions: usize,
    /// The streams of the cases, and those among them that do not go on.
    kept: HashSet<Vec<Value>>,
    leaves: HashSet<Vec<Value>>,
    /// Hashes, as a stream that grows may be skipped at each input.
    skipped: HashSet<u64>,
    /// What is left of the model's work on all streams.
    work_left: u64,
    bytes: u64,
    attempts: u64,
    /// Whether a stream was found that there is no room for.
    is_full: bool,
    /// Whether some stream is neither a case, nor ruled out by the model, nor beyond the frontier.
    has_gaps: bool,
}

pub fn generate(model: &Arc<Algorithm>, options: Options, interrupt: &Interrupt) -> Suite {
    let interpretation = &model.interpretation;
    let types = if interpretation.reads_lines { read_types(model).collect() } else { vec![&interpretation.input] };
    let pool = |(index, ty)| Pool::new(index, ty, model, options.inputs.as_deref());
    let pools: Vec<Pool> = types.into_iter().enumerate().map(pool).collect();
    let tries = options.tries;
    let is_few = |pool: &Pool| pool.count().is_some_and(|count| count <= tries as u128);
    let are_few = !model.graph.has(Role::Outp) && (interpretation.speaks_first || pools.iter().all(is_few));

    let work_left = options.work.saturating_mul(if are_few { STREAM_BUDGETS_IF_FEW } else { STREAM_BUDGETS });
    let suite = Suite {
        model: model.clone(),
        options,
        cases: vec![],
        pools,
        skipped: Skipped::default(),
        is_exhaustive: false,
    };
    let mut generator = Generator {
        runner: suite.runner(model, interrupt),
        suite,
        literals: &Literals::of(&model.source.text),
        interrupt,
        frontier: BTreeMap::new(),
        extensions: 0,
        kept: HashSet::new(),
        leaves: HashSet::new(),
        skipped: HashSet::new(),
        work_left,
        bytes: 0,
        attempts: 0,
        is_full: false,
        has_gaps: false,
    };
    generator.visit(vec![], 0);
    if !are_few {
        generator.stage(tries.div_ceil(2), Generator::try_small);
        generator.stage(tries, Generator::try_random);
    }
    // It goes on until one more is found, as the last may have been the last of all.
    generator.stage(usize::MAX, Generator::try_small);
    let is_exhaustive = generator.frontier.is_empty() && !generator.is_full && !generator.has_gaps;
    Suite { is_exhaustive, ..generator.suite }
}

impl<'a> Generator<'a> {
    /// Makes attempts, which it numbers from 0, until there are `wanted` cases.
    fn stage(&mut self, wanted: usize, attempt: fn(&mut Self, usize)) {
        let overruns_before = self.suite.skipped.for_budget;
        for number in 0..self.suite.options.tries.saturating_mul(ATTEMPTS_A_TRY).max(LEAST_ATTEMPTS) {
            let is_done = self.suite.cases.len() >= wanted || self.is_full || self.frontier.is_empty();
            if is_done || self.suite.skipped.for_budget - overruns_before >= MOST_OVERRUNS || self.interrupt.is_raised()
            {
                return;
            }
            attempt(self, number);
        }
    }

    fn try_small(&mut self, _: usize) {
        let (turn, Extension { before, size_before, last, position }) =
            self.frontier.pop_first().expect("a stage ends with the frontier");
        let pool = last.pool;
        let stream = [&before[..], &[last]].concat();
        self.offer(before, size_before, pool, position + 1);
        self.visit(stream, turn.size);
    }

    fn offer(&mut self, before: Rc<[Input]>, size_before: u64, pool: usize, position: usize) {
        let pool = &mut self.suite.pools[pool];
        let Some(last) = pool.nth(position) else {
            self.has_gaps |= position == 0 || pool.count() != Some(position as u128);
            return;
        };
        self.extensions += 1;
        let size = size_before.saturating_add(size(&pool.ty, &last.value)).saturating_add(1);
        let turn = Turn { size, length: Reverse(before.len()), number: self.extensions };
        self.frontier.insert(turn, Extension { before, size_before, last, position });
    }

    fn visit(&mut self, stream: Vec<Input>, size: u64) {
        let Some(case) = self.observe(stream, None) else { return };
        let before: Rc<[Input]> = case.stream.clone().into();
        let pools = self.pools_after(&case);
        for &pool in &pools {
            self.offer(before.clone(), size, pool, 0);
        }
        // The first stream starts with the smallest input, as it is the one named where an answer never ends.
        if case.stream.is_empty() && !pools.is_empty() {
            return;
        }
        let mut random = self.random(SMALL);
        self.grow(case, &mut random, None);
    }

    fn try_random(&mut self, number: usize) {
        let span = self.suite.options.tries / 2 + 1;
        let between = |small: usize, large: usize| small + (large - small) * (number + 1).min(span) / span;
        let rising = Scale { elements: between(SMALL.elements, LARGE.elements), bits: between(SMALL.bits, LARGE.bits) };
        let is_huge = number % 8 == 7;
        let mut random = self.random(if is_huge { HUGE } else { rising });
        if let Some(root) = self.observe(vec![], None) {
            self.grow(root, &mut random, is_huge.then_some(WORK_ON_HUGE));
        }
    }

    fn random(&mut self, scale: Scale) -> Random<'a> {
        self.attempts += 1;
        Random::new(Draws::new(self.suite.options.seed, self.attempts), scale, self.literals)
    }

    /// Those that the next input may come from.
    fn pools_after(&mut self, case: &Case) -> Vec<usize> {
        let pools = &self.suite.pools;
        let wanted = &case.model.wanted;
        let has_room = case.stream.len() < self.suite.options.length;
        let served = |&index: &usize| has_room && wanted.contains(&pools[index].ty) && pools[index].count() != Some(0);
        let found: Vec<usize> = (0..pools.len()).filter(served).collect();
        self.has_gaps |= found.len() < wanted.len();
        found
    }

    /// Adds inputs while the model asks for more, and keeps the stream. See `observe` for `light_work`.
    fn grow(&mut self, mut case: Case, random: &mut Random, light_work: Option<u64>) {
        let work_before = self.runner.work;
        let mut redraws = 0;
        loop {
            let pools = self.pools_after(&case);
            let is_costly =
                case.model.results.len() > MOST_RESULTS || self.runner.work - work_before > self.allowed_work() / 4;
            if pools.is_empty() || is_costly && !case.stream.is_empty() {
                return self.keep(case);
            }
            let input = self.suite.pools[pools[random.below(pools.len())]].draw(random);
            let stream = [&case.stream[..], &[input]].concat();
            let is_known = self.leaves.contains(&given(&stream));
            match self.observe(stream, light_work) {
                Some(longer) => (case, redraws) = (longer, 0),
                None if is_known || case.stream.is_empty() || redraws == MOST_REDRAWS => return,
                None => redraws += 1,
            }
        }
    }

    /// It shrinks as the work for all streams is spent.
    fn allowed_work(&self) -> u64 {
        let options = &self.suite.options;
        (self.work_left / 4).clamp(options.least_work(), options.work)
    }

    /// `None` for a leaf that is known, a stream that is skipped, and lines that the model does not take. With
    /// `light_work`, also for a stream that takes more than that.
    fn observe(&mut self, stream: Vec<Input>, light_work: Option<u64>) -> Option<Case> {
        let values = given(&stream);
        let hash = FixedState::default().hash_one(&values);
        if self.leaves.contains(&values) || self.skipped.contains(&hash) {
            return None;
        }
        let model = self.behaviour(&values, light_work.unwrap_or(u64::MAX));
        match Skip::of(&model) {
            None => return Some(Case { stream, model }),
            Some(Skip::Cut(_)) if light_work.is_some() => {}
            Some(Skip::NoResult) if model.may_refuse => {}
            Some(why) => {
                self.has_gaps |= matches!(why, Skip::Cut(_));
                self.skipped.insert(hash);
                self.suite.skipped.add(values, why);
            }
        }
        None
    }

    fn behaviour(&mut self, stream: &[Value], most_work: u64) -> Behaviour {
        let before = self.runner.work;
        let allowance = self.suite.options.allowance(self.allowed_work().min(most_work));
        let behaviour = self.runner.observe(stream, allowance).behaviour;
        self.work_left = self.work_left.saturating_sub(self.runner.work - before);
        behaviour
    }

    fn keep(&mut self, case: Case) {
        let values = given(&case.stream);
        // A run that gives an output and then has no result shows only in a shorter stream.
        let loses_runs = case.model.may_diverge || case.model.may_deadlock || case.model.may_refuse;
        for length in (1..values.len()).filter(|_| loses_runs) {
            if !self.kept.contains(&values[..length]) {
                let model = self.behaviour(&values[..length], u64::MAX);
                self.add(Case { stream: case.stream[..length].to_vec(), model });
            }
        }
        if self.pools_after(&case).is_empty() {
            self.leaves.insert(values);
        }
        self.add(case);
    }

    fn add(&mut self, case: Case) {
        let values = given(&case.stream);
        if Skip::of(&case.model).is_some() {
            self.has_gaps = true;
            return;
        } else if self.kept.contains(&values) {
            return;
        }
        let options = &self.suite.options;
        self.is_full |= self.suite.cases.len() >= options.tries || self.bytes / MEMORY_BUDGETS > options.bytes;
        if !self.is_full {
            let outputs = case.model.results.iter().flat_map(|result| &result.outputs);
            self.bytes += outputs.chain(&values).map(|value| 64 + value.footprint()).sum::<u64>();
            self.kept.insert(values);
            self.suite.cases.push(case);
            self.interrupt.report(self.suite.cases.len() as u64);
        }
    }
}
