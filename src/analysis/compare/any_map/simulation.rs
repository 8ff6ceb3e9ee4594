//! Maps under which B simulates A, by backtracking over their entries.
//!
//! Each round plays the game under the entries that are assumed, and assumes those that the winning answers use, up to
//! their first disagreement with each other. When the game is lost, the latest assumption is turned into its opposite.

use hashbrown::HashSet;
use petgraph::algo::maximum_matching;
use petgraph::graph::{NodeIndex, UnGraph};
use typed_index_collections::TiVec;

use crate::analysis::compare::board::Board;
use crate::analysis::compare::game::{ALL_PAIRS, Allowed, Game, Ruling};
use crate::analysis::compare::maps::Maps;
use crate::analysis::compare::system::{NodeId, Observation, Pair};
use crate::analysis::compare::verdict::Sought;
use crate::analysis::compare::{Attackers, NoMaps, Reason, Side, Sides};
use crate::analysis::store::{InputId, OutputId};
use crate::analysis::{Budget, Cut, Space};
use crate::sort::Sort;

/// Pairs and attacks played over the whole search before it gives up.
const MOST_WORK: usize = 200_000_000;
/// So that rounds with tiny games come to an end too.
const WORK_OF_A_ROUND: usize = 100;

/// For each input of A, the initial states of B that may stand opposite it, the most promising first.
type Candidates = TiVec<InputId, Vec<NodeId>>;

pub(super) fn search(board: &Board, spaces: &Sides<Space>, budget: &Budget) -> Result<Sought<Maps>, Cut> {
    let impossible = |why| Ok(Sought::Impossible(Reason::NoMaps(why)));
    let candidates = candidates(board, spaces, budget)?;
    if let Some(input) = candidates.position(Vec::is_empty) {
        return impossible(NoMaps::CannotFollow { input: spaces.a.inputs()[input].clone() });
    }
    if !has_room_for_outputs(board, spaces, &candidates, budget) {
        return impossible(NoMaps::TooFewOutputs);
    }

    let mut partial = PartialMaps::new(board, spaces);
    let mut work = 0;
    while work < MOST_WORK {
        let mut game = Game::new(Attackers::OnlyA);
        let allowed = |pair| partial.allows(pair);
        let roots = winning_roots(&mut game, board, &candidates, &allowed, budget)?;
        work += game.work() + WORK_OF_A_ROUND;
        let Some(roots) = roots else {
            if partial.retract().is_none() {
                return impossible(NoMaps::AllFail);
            }
            continue;
        };
        let pairs: Vec<Pair> = if partial.binds_inputs {
            game.relation(board, &roots, &allowed)
        } else {
            // Root by root, so that an input and the outputs that it leads to are assumed together.
            roots.iter().flat_map(|&root| game.relation(board, &[root], &allowed)).collect()
        };
        work += pairs.len();
        if partial.assume_needs_of(&pairs).is_ok() {
            return Ok(Sought::Found(partial.complete(&roots, &spaces.a)));
        }
    }
    Err(Cut::Steps)
}

/// For each input of A, the pair with its first candidate that wins the game. `None` if some input has none.
fn winning_roots(
    game: &mut Game,
    board: &Board,
    candidates: &Candidates,
    allowed: Allowed,
    budget: &Budget,
) -> Result<Option<Vec<Pair>>, Cut> {
    let mut roots = vec![];
    'inputs: for (input, options) in candidates.iter_enumerated() {
        for &option in options {
            let root = Pair { a: board.system.initial(Side::A, input), b: option };
            if allowed(root) && game.play(board, &[root], allowed, budget)? == Ruling::Holds {
                roots.push(root);
                continue 'inputs;
            }
        }
        return Ok(None);
    }
    Ok(Some(roots))
}

/// An entry of one of the two maps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Entry {
    In { argument: InputId, image: InputId },
    Out { argument: OutputId, image: OutputId },
}

enum Assumption {
    Has(Entry),
    /// `Has` was tried, and failed.
    Lacks(Entry),
}

/// How an entry stands to the tables.
enum Fit {
    Present,
    /// Its argument has no image yet.
    Vacant,
    /// Its argument has another image.
    Contradicted,
}

/// Two pairs need different images for one argument.
struct Conflict;

/// What is assumed about the maps. A pair of states may be related unless it contradicts that.
struct PartialMaps<'a> {
    board: &'a Board,
    inputs: TiVec<InputId, Option<InputId>>,
    outputs: TiVec<OutputId, Option<OutputId>>,
    ruled_out: HashSet<Entry>,
    /// The oldest first.
    trail: Vec<Assumption>,
    /// Without interaction, each input is used once, so the game may choose its image freely.
    binds_inputs: bool,
}

impl<'a> PartialMaps<'a> {
    fn new(board: &'a Board, spaces: &Sides<Space>) -> PartialMaps<'a> {
        let is_interaction = |observation: &Observation| matches!(observation, Observation::Interaction { .. });
        PartialMaps {
            board,
            inputs: vec![None; spaces.a.inputs().len()].into(),
            outputs: vec![None; spaces.b.outputs().len()].into(),
            ruled_out: HashSet::new(),
            trail: vec![],
            binds_inputs: board.system.observations.iter().any(is_interaction),
        }
    }

    /// The entries that make two states of one kind agree.
    fn needs(&self, pair: Pair) -> impl Iterator<Item = Entry> + use<> {
        let Sides { a, b } = pair.map(|node| self.board.system.observations[node]);
        let inputs = a.input().zip(b.input()).filter(|_| self.binds_inputs);
        let input_entry = inputs.map(|(argument, image)| Entry::In { argument, image });
        let output_entry = b.output().zip(a.output()).map(|(argument, image)| Entry::Out { argument, image });
        input_entry.into_iter().chain(output_entry)
    }

    fn fit(&self, entry: Entry) -> Fit {
        let is_same = match entry {
            Entry::In { argument, image } => self.inputs[argument].map(|known| known == image),
            Entry::Out { argument, image } => self.outputs[argument].map(|known| known == image),
        };
        match is_same {
            Some(true) => Fit::Present,
            Some(false) => Fit::Contradicted,
            None => Fit::Vacant,
        }
    }

    fn allows(&self, pair: Pair) -> bool {
        self.needs(pair).all(|entry| match self.fit(entry) {
            Fit::Present => true,
            Fit::Vacant => !self.ruled_out.contains(&entry),
            Fit::Contradicted => false,
        })
    }

    /// What was assumed before a conflict stays.
    fn assume_needs_of(&mut self, pairs: &[Pair]) -> Result<(), Conflict> {
        for &pair in pairs {
            for entry in self.needs(pair) {
                match self.fit(entry) {
                    Fit::Present => {}
                    Fit::Vacant => self.assume(entry),
                    Fit::Contradicted => return Err(Conflict),
                }
            }
        }
        Ok(())
    }

    fn assume(&mut self, entry: Entry) {
        match entry {
            Entry::In { argument, image } => self.inputs[argument] = Some(image),
            Entry::Out { argument, image } => self.outputs[argument] = Some(image),
        }
        self.trail.push(Assumption::Has(entry));
    }

    /// Rules out the latest entry of the tables, forgets what was assumed after it, and returns it.
    fn retract(&mut self) -> Option<Entry> {
        let entry = loop {
            match self.trail.pop()? {
                Assumption::Has(entry) => break entry,
                Assumption::Lacks(entry) => self.ruled_out.remove(&entry),
            };
        };
        match entry {
            Entry::In { argument, .. } => self.inputs[argument] = None,
            Entry::Out { argument, .. } => self.outputs[argument] = None,
        }
        self.ruled_out.insert(entry);
        self.trail.push(Assumption::Lacks(entry));
        Some(entry)
    }

    /// The maps, once the relation from `roots` needs nothing more.
    fn complete(self, roots: &[Pair], space_of_a: &Space) -> Maps {
        let never_given = OutputId::from(space_of_a.outputs().len());
        Maps {
            inputs: roots.iter().map(|root| self.board.system.input_of(root.b)).collect(),
            outputs: self.outputs.into_iter().map(|image| image.unwrap_or(never_given)).collect(),
        }
    }
}

/// Those that can follow the input if values do not matter. Played on the classes that ignore values, which are few.
fn candidates(board: &Board, spaces: &Sides<Space>, budget: &Budget) -> Result<Candidates, Cut> {
    let counts = spaces.each_ref().map(|space| space.inputs().len());
    if counts.a.saturating_mul(counts.b).saturating_mul(size_of::<NodeId>()) as u64 > budget.bytes {
        return Err(Cut::Memory);
    }
    let shapes = Board::new(board.system.clone(), board.colours.clone(), &budget.interrupt)?;
    let mut game = Game::new(Attackers::OnlyA);
    let mut candidates = Candidates::new();
    for input in spaces.a.inputs().keys() {
        let a = board.system.initial(Side::A, input);
        let mut options = vec![];
        // Its namesake first, and then on from there: inputs then seldom compete for one image.
        for offset in 0..counts.b {
            let b = board.system.initial(Side::B, InputId::from((input.index() + offset) % counts.b));
            if game.play(&shapes, &[Pair { a, b }], ALL_PAIRS, budget)? == Ruling::Holds {
                options.push(b);
            }
        }
        options.order_by(|&b| !shapes.is_settled(Pair { a, b }));
        candidates.push(options);
    }
    Ok(candidates)
}

/// Hall's condition: each output of A needs an output of B to itself, among those that can stand opposite it.
/// Without this, showing that 200 outputs do not fit into 199 would try every way.
fn has_room_for_outputs(board: &Board, spaces: &Sides<Space>, candidates: &Candidates, budget: &Budget) -> bool {
    let wanted = spaces.a.outputs().len();
    let mut stack = vec![];
    for (input, options) in candidates.iter_enumerated() {
        stack.extend(options.iter().map(|&b| Pair { a: board.system.initial(Side::A, input), b }));
    }
    let mut seen = HashSet::new();
    // The edges of a bipartite graph, in which B's outputs are numbered after A's.
    let mut opposite = HashSet::<(NodeIndex, NodeIndex)>::new();
    while let Some(pair) = stack.pop() {
        if seen.len() + stack.len() > budget.states {
            return wanted <= spaces.b.outputs().len();
        }
        if let Sides { a: Some(a), b: Some(b) } = pair.map(|node| board.system.observations[node].output()) {
            opposite.insert((NodeIndex::new(a.index()), NodeIndex::new(wanted + b.index())));
        }
        let next = board.attacks(pair, Attackers::OnlyA).flat_map(|target| board.answers(pair, target));
        stack.extend(next.map(|pair| board.canonical(pair)).filter(|&pair| seen.insert(pair)));
    }
    maximum_matching(&UnGraph::<(), ()>::from_edges(opposite)).len() == wanted
}
