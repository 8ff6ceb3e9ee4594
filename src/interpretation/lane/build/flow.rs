//! The steps of a program that are more than one block or one test.

use super::{Builder, Trail, calls};
use crate::interpretation::lane::NodeId;
use crate::interpretation::lane::lower::{Lowering, When};
use crate::interpretation::lane::program::Arrival;
use crate::interpretation::tree::{End, Flow, Fragment, FragmentId, Live, Target, WayId};

impl<'a> Builder<'a> {
    fn flow(&self) -> &'a Flow {
        self.interpretation.flow.as_ref().expect("such a step is of a program")
    }

    /// `live` is what was live when the step began.
    pub(super) fn fragment(&mut self, id: FragmentId, live: Live, mut trail: Trail) -> Option<()> {
        let flow = self.flow();
        let layout = &self.interpretation.layout;
        let procedure = self.returning_procedure(&trail);
        let Fragment { tree, statements, end } = &flow.fragments[id];
        let mut lowering = Lowering::new(&mut self.code, &mut trail.effects, self.interpretation, tree);
        lowering.block(statements)?;
        let ways = match end {
            &End::Go { ref values, way } => {
                let mut given = vec![];
                match flow.ways[way].to {
                    Target::Call(call) => {
                        given = calls::arguments(&mut lowering, tree, values, &layout.calls[call], layout)?
                    }
                    Target::Return => {
                        self.handovers[procedure?].take_result(&mut lowering, values.first().copied())?;
                    }
                    // The others have no values, or are not taken.
                    Target::Fragment(_)
                    | Target::Vertex { .. }
                    | Target::Ask { .. }
                    | Target::Finish
                    | Target::Nowhere => {}
                }
                return self.way(way, given, live, trail);
            }
            &End::Branch { condition, yes, no } => {
                let (passed, failed) = (lowering.code.label(), lowering.code.label());
                lowering.jump_if(When::False, condition, failed)?;
                vec![(passed, yes), (failed, no)]
            }
            End::Match { subject, arms } => {
                let labels = lowering.dispatch(*subject, arms)?;
                labels.into_iter().zip(arms.iter().map(|arm| arm.body)).collect()
            }
            End::Either { .. } => return None,
        };
        trail.has_forked = true;
        ways.into_iter().try_for_each(|(label, way)| {
            self.code.place(label);
            self.way(way, vec![], live, trail.clone())
        })
    }

    /// `given` are the arguments of a call.
    fn way(&mut self, id: WayId, given: Vec<calls::Argument>, live: Live, mut trail: Trail) -> Option<()> {
        let way = self.flow().ways[id];
        if let Some(release) = way.release {
            self.interpretation.layout.dying(release).try_for_each(|dying| self.release(dying, &mut trail))?;
        }
        match way.to {
            Target::Fragment(next) => self.fragment(next, live, trail),
            Target::Vertex { vertex, answer } => self.arrive(Arrival { node: vertex.index() as NodeId, answer }, trail),
            Target::Call(call) => self.call(call, given, trail),
            Target::Return => self.leave_call(live, trail),
            Target::Ask { .. } | Target::Finish | Target::Nowhere => self.give_up(&trail),
        }
    }
}
