//! What a comparison says of each relation, and why. These are facts: a front end chooses the words.

use std::ops::{Index, IndexMut};

use super::{Counterexample, Flaw, FoundMaps, Mismatch, Obstacle, Relation, Side, Sides};
use crate::analysis::Cut;
use crate::value::{Type, Value};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    #[default]
    Unknown,
}

/// A no has a reason, a counterexample or both. An unknown has a reason.
#[derive(Default)]
pub struct Verdict {
    pub answer: Answer,
    pub reason: Option<Reason>,
    pub counterexample: Option<Counterexample>,
    /// For a yes, if the maps were searched for.
    pub maps: Option<FoundMaps>,
}

impl Verdict {
    pub(super) fn yes(maps: Option<FoundMaps>) -> Verdict {
        Verdict { answer: Answer::Yes, maps, ..Verdict::default() }
    }

    pub(super) fn no(reason: Reason) -> Verdict {
        Verdict { answer: Answer::No, reason: Some(reason), ..Verdict::default() }
    }

    pub(super) fn unknown(reason: Reason) -> Verdict {
        Verdict { answer: Answer::Unknown, reason: Some(reason), ..Verdict::default() }
    }
}

/// Why an answer is no or unknown.
#[derive(Clone, Debug, PartialEq)]
pub enum Reason {
    /// Unknown: the work was cut short.
    Cut(Cut),
    /// Unknown: the graphs are isomorphic, and so is the data as far as it was built.
    DataUnfinished(Cut),
    /// Unknown: one of the files is no proto-algorithm of the paper as it stands.
    NotPlain,
    /// The relation needs both maps to be bijections.
    NoBijection(Flaw),
    /// A reaches an interaction state, and B has none.
    OnlyAInteracts,
    /// This side gives an output before it takes an input, and the other starts from one.
    OneSpeaksFirst(Side),
    /// The search for maps has tried them all.
    NoMaps(NoMaps),
    /// The graphs and alphabets alone rule out an isomorphism.
    Obstacle(Obstacle),
    /// No bijection of symbols and data is an isomorphism. There is no closest if not even the graphs match.
    NoIsomorphism { closest: Option<Box<Mismatch>> },
    /// Another relation fails that an isomorphism would give.
    NotEquivalent,
    /// The results differ on this stream of A's inputs.
    OtherResults { inputs: Vec<Value>, ty: Type },
    /// Unknown: the small budget ran out that the results have when they are not required.
    NotRequired,
    /// Unknown: no maps are searched for that keep only the results.
    NoSearchForMaps,
}

/// Why no pair of maps makes a relation hold.
#[derive(Clone, Debug, PartialEq)]
pub enum NoMaps {
    /// For an equivalence: the sides give different numbers of outputs.
    OutputCounts(Sides<usize>),
    /// For an equivalence: no bijections make the runs match.
    NoPairing,
    /// For a simulation: whatever the outputs, B cannot follow A on this input.
    CannotFollow { input: Value },
    /// For a simulation: B has too few outputs opposite those of A.
    TooFewOutputs,
    /// For a simulation: each pair of maps leaves some step without an answer.
    AllFail,
}

/// The end of a search that was not cut short.
pub(super) enum Sought<T> {
    Found(T),
    Impossible(Reason),
}

/// A verdict for each relation.
#[derive(Default)]
pub struct Verdicts {
    isomorphic: Verdict,
    algorithmically_equivalent: Verdict,
    algorithmically_simulated: Verdict,
    computationally_equivalent: Verdict,
    computationally_simulated: Verdict,
    same_results: Verdict,
}

impl Verdicts {
    /// In the order of `Relation::ALL`.
    pub fn iter(&self) -> impl Iterator<Item = (Relation, &Verdict)> {
        Relation::ALL.into_iter().map(|relation| (relation, &self[relation]))
    }
}

impl Index<Relation> for Verdicts {
    type Output = Verdict;

    fn index(&self, relation: Relation) -> &Verdict {
        match relation {
            Relation::Isomorphic => &self.isomorphic,
            Relation::AlgorithmicallyEquivalent => &self.algorithmically_equivalent,
            Relation::AlgorithmicallySimulated => &self.algorithmically_simulated,
            Relation::ComputationallyEquivalent => &self.computationally_equivalent,
            Relation::ComputationallySimulated => &self.computationally_simulated,
            Relation::SameResults => &self.same_results,
        }
    }
}

impl IndexMut<Relation> for Verdicts {
    fn index_mut(&mut self, relation: Relation) -> &mut Verdict {
        match relation {
            Relation::Isomorphic => &mut self.isomorphic,
            Relation::AlgorithmicallyEquivalent => &mut self.algorithmically_equivalent,
            Relation::AlgorithmicallySimulated => &mut self.algorithmically_simulated,
            Relation::ComputationallyEquivalent => &mut self.computationally_equivalent,
            Relation::ComputationallySimulated => &mut self.computationally_simulated,
            Relation::SameResults => &mut self.same_results,
        }
    }
}
