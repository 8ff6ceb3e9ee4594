//! The relations that a comparison decides.

use std::fmt;

use super::Side;
use crate::run::StepKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    Isomorphic,
    AlgorithmicallyEquivalent,
    AlgorithmicallySimulated,
    ComputationallyEquivalent,
    ComputationallySimulated,
    SameResults,
}

/// Whose steps the other side must answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attackers {
    /// A simulation.
    OnlyA,
    /// An equivalence.
    Both,
}

impl Attackers {
    #[inline]
    pub fn sides(self) -> &'static [Side] {
        match self {
            Attackers::OnlyA => &[Side::A],
            Attackers::Both => &Side::BOTH,
        }
    }
}

impl Relation {
    /// In the order in which they are reported.
    pub const ALL: [Relation; 6] = [
        Relation::Isomorphic,
        Relation::AlgorithmicallyEquivalent,
        Relation::AlgorithmicallySimulated,
        Relation::ComputationallyEquivalent,
        Relation::ComputationallySimulated,
        Relation::SameResults,
    ];

    pub fn equivalence(steps: StepKind) -> Relation {
        match steps {
            StepKind::Algorithmic => Relation::AlgorithmicallyEquivalent,
            StepKind::Computational => Relation::ComputationallyEquivalent,
        }
    }

    pub fn simulation(steps: StepKind) -> Relation {
        match steps {
            StepKind::Algorithmic => Relation::AlgorithmicallySimulated,
            StepKind::Computational => Relation::ComputationallySimulated,
        }
    }

    /// The steps that it matches one by one. `None` if it is not defined by steps.
    pub fn steps(self) -> Option<StepKind> {
        match self {
            Relation::Isomorphic | Relation::SameResults => None,
            Relation::AlgorithmicallyEquivalent | Relation::AlgorithmicallySimulated => Some(StepKind::Algorithmic),
            Relation::ComputationallyEquivalent | Relation::ComputationallySimulated => Some(StepKind::Computational),
        }
    }

    pub fn attackers(self) -> Attackers {
        match self {
            Relation::AlgorithmicallySimulated | Relation::ComputationallySimulated => Attackers::OnlyA,
            Relation::Isomorphic
            | Relation::AlgorithmicallyEquivalent
            | Relation::ComputationallyEquivalent
            | Relation::SameResults => Attackers::Both,
        }
    }

    /// The relation on states that is listed or played for it: itself, if it is defined by steps.
    pub fn on_states(self) -> Relation {
        if self.steps().is_some() { self } else { Relation::AlgorithmicallyEquivalent }
    }

    /// As one word.
    pub const fn name(self) -> &'static str {
        match self {
            Relation::Isomorphic => "isomorphic",
            Relation::AlgorithmicallyEquivalent => "algorithmically-equivalent",
            Relation::AlgorithmicallySimulated => "algorithmically-simulated",
            Relation::ComputationallyEquivalent => "computationally-equivalent",
            Relation::ComputationallySimulated => "computationally-simulated",
            Relation::SameResults => "same-results",
        }
    }
}

/// As in a sentence.
impl fmt::Display for Relation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Relation::Isomorphic => "isomorphic",
            Relation::AlgorithmicallyEquivalent => "algorithmically equivalent",
            Relation::AlgorithmicallySimulated => "algorithmically simulated",
            Relation::ComputationallyEquivalent => "computationally equivalent",
            Relation::ComputationallySimulated => "computationally simulated",
            Relation::SameResults => "same results",
        })
    }
}
