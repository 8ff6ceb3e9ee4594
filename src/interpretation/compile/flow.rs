//! The steps of a program that are more than one block or one test.

use std::sync::Arc;

use foldhash::HashSet;
use typed_index_collections::TiVec;

use super::{Code, Compiler, Library};
use crate::interpretation::lower::Lowered;
use crate::interpretation::machine::{Machine, Stop};
use crate::interpretation::tree::{
    CallId, End, FlowStep, Fragment, FragmentId, ProcedureId, SymbolBody, SymbolId, Target, Way, WayId,
};
use crate::interpretation::{Alphabet, Exit, Shared};
use crate::syntax::Span;
use crate::value::Value;

pub struct CompiledFlow {
    /// `None` for one whose vertex has a plain body.
    fragments: TiVec<FragmentId, Option<Code<WayId>>>,
    ways: TiVec<WayId, Way>,
    calls: TiVec<CallId, Call>,
    input_slot: usize,
}

struct Call {
    entry: SymbolId,
    resume: FragmentId,
    span: Span,
}

impl Library {
    /// Raises `most_slots` to what the code needs.
    pub fn flow(&self, lowered: &Lowered, alphabet: &Alphabet, most_slots: &mut usize) -> Arc<CompiledFlow> {
        let starts = alphabet.symbols.iter().filter_map(|symbol| match symbol.body {
            SymbolBody::Flow(step) => Some(step.start),
            SymbolBody::Effect(_) | SymbolBody::Condition(_) | SymbolBody::Output(_) => None,
        });
        let reached = lowered
            .flow
            .ways
            .iter()
            .filter_map(|way| if let Target::Fragment(next) = way.to { Some(next) } else { None });
        let needed: HashSet<FragmentId> =
            starts.chain(reached).chain(lowered.calls.iter().map(|call| call.resume)).collect();
        let compile = |(id, fragment): (FragmentId, &Fragment)| {
            needed.contains(&id).then(|| {
                let compiler = Compiler::for_statements(self, &fragment.tree);
                let compiled = compiler.finish(compiler.fragment(fragment), None);
                *most_slots = compiled.slots.max(*most_slots);
                compiled.code
            })
        };
        let entry = |callee: ProcedureId| lowered.routines[callee].entry;
        let calls = lowered.calls.iter().map(|call| Call {
            entry: entry(call.callee),
            resume: call.resume,
            span: alphabet.symbols[call.vertex].definition.expect("a vertex of a program has its statement"),
        });
        Arc::new(CompiledFlow {
            fragments: lowered.flow.fragments.iter_enumerated().map(compile).collect(),
            ways: lowered.flow.ways.clone(),
            calls: calls.collect(),
            input_slot: self.argument_slot(),
        })
    }
}

impl Compiler<'_> {
    fn fragment(&self, fragment: &Fragment) -> Code<WayId> {
        let take = |&way: &WayId| -> Code<WayId> { Box::new(move |_| Ok(way)) };
        let end: Code<WayId> = match &fragment.end {
            End::Go { values, way } => {
                let (values, way) = (self.values(values), *way);
                Box::new(move |m| m.push_values(&values).map(|_| way))
            }
            &End::Branch { condition, yes, no } => {
                let condition = self.condition(condition);
                Box::new(move |m| Ok(if condition(m)? { yes } else { no }))
            }
            End::Match { subject, arms } => self.matching(*subject, arms, self.tree[*subject].span, &take),
            End::Either { site, arms } => super::pick::either(site, arms.iter().map(take).collect(), Span::default()),
        };
        if fragment.statements.is_empty() {
            return end;
        }
        super::statement::one_after_another(self.block(&fragment.statements), end)
    }
}

impl CompiledFlow {
    pub fn step(self: Arc<Self>, step: FlowStep) -> Shared<Exit> {
        Arc::new(move |m| self.run(step, m))
    }

    #[inline]
    fn run(&self, step: FlowStep, m: &mut Machine) -> Result<Exit, Stop> {
        if let Some(variable) = step.receives {
            let input = std::mem::replace(&mut m.slots[self.input_slot], Value::UNIT);
            m.set_variable(variable.index(), input);
        }
        let mut fragment = step.start;
        loop {
            let code = self.fragments[fragment].as_ref().expect("each fragment that a step reaches is compiled");
            let way = &self.ways[code(m)?];
            if let Some(release) = way.release {
                m.release(release);
            }
            fragment = match way.to {
                Target::Fragment(next) => next,
                Target::Return => self.calls[m.leave(step.live)].resume,
                Target::Vertex { vertex, answer } => return Ok(Exit::Arrives { vertex, answer }),
                Target::Call(call) => {
                    m.enter(call, self.calls[call].span)?;
                    return Ok(Exit::Arrives { vertex: self.calls[call].entry, answer: None });
                }
                Target::Ask { inp } => return Ok(Exit::Asks { output: m.stack.pop().unwrap_or(Value::UNIT), inp }),
                Target::Finish => return Ok(Exit::Ends(m.stack.pop().unwrap_or(Value::UNIT))),
                Target::Nowhere => unreachable!("the checker has seen that no run comes here"),
            };
        }
    }
}
