//! The layouts of one algorithm's graph that do not depend on a window, each made once.

use std::sync::{Arc, OnceLock};

use crate::algorithm::Algorithm;
use crate::diagram::{Counts, Diagram, Flowcharts, Form, Style, TooLarge};
use crate::words::too_large;

/// Why there is no diagram to show.
#[derive(Clone, Debug, thiserror::Error)]
pub enum Undrawn {
    #[error("laying out the graph…")]
    NotYet,
    #[error("{}", too_large(*.0))]
    TooLarge(TooLarge),
}

pub const BODIES: Style = Style { form: Form::Bodies, counts: Counts::Beside };
pub const BOXES: Style = Style { form: Form::Boxes, counts: Counts::Beside };
pub const COMPACT: Style = Style { form: Form::Compact, counts: Counts::Within };
pub const NARROW: Style = Style { form: Form::Compact, counts: Counts::Beside };

pub const COMPACT_BODIES: Style = Style { form: Form::CompactBodies, counts: Counts::Within };

pub const WRAPPED: Style = Style { form: Form::WrappedBodies { width: 28 }, ..BODIES };
pub const TIGHTLY_WRAPPED: Style = Style { form: Form::WrappedBodies { width: 20 }, ..BODIES };

pub const ONE_LINE: Style = Style { form: Form::OneLineBodies { width: 40 }, ..BODIES };
pub const ONE_SHORT_LINE: Style = Style { form: Form::OneLineBodies { width: 24 }, ..BODIES };

/// In the order in which a large graph is laid out.
const STYLES: [Style; 9] =
    [BOXES, COMPACT, BODIES, NARROW, COMPACT_BODIES, WRAPPED, TIGHTLY_WRAPPED, ONE_LINE, ONE_SHORT_LINE];
/// The others are only of use where all fits, which a large graph never does.
const STYLES_OF_LARGE_GRAPHS: usize = 3;

pub struct Drawings {
    pub algorithm: Arc<Algorithm>,
    /// One for each of `STYLES`.
    layouts: [OnceLock<Result<Arc<Diagram>, Undrawn>>; STYLES.len()],
    flowcharts: OnceLock<Option<Flowcharts>>,
    pub is_small: bool,
}

/// Up to this many edges, a layout takes less than a frame.
const SMALL: usize = 80;

impl Drawings {
    /// A small graph is laid out by whoever first asks for a style. A large one is laid out on another thread, which
    /// calls `done` after each style.
    pub fn new(algorithm: &Arc<Algorithm>, done: impl Fn() + Send + 'static) -> Arc<Drawings> {
        let is_small = algorithm.graph.edges().nth(SMALL).is_none() && algorithm.graph.len() <= 2 * SMALL;
        let (layouts, flowcharts) = Default::default();
        let drawings = Arc::new(Drawings { algorithm: algorithm.clone(), layouts, flowcharts, is_small });
        if !is_small {
            let shared = drawings.clone();
            std::thread::spawn(move || {
                shared.flowcharts();
                for index in 0..STYLES_OF_LARGE_GRAPHS {
                    shared.make(index);
                    done();
                }
            });
        }
        drawings
    }

    fn make(&self, index: usize) {
        let lay_out = || Diagram::in_style(&self.algorithm, STYLES[index]).map(Arc::new).map_err(Undrawn::TooLarge);
        self.layouts[index].get_or_init(lay_out);
    }

    /// Never waits for the other thread.
    pub fn get(&self, style: Style) -> Result<Arc<Diagram>, Undrawn> {
        let index = STYLES.iter().position(|&other| other == style).expect("it is one of the styles above");
        if self.is_small {
            self.make(index);
        }
        self.layouts[index].get().ok_or(Undrawn::NotYet)?.clone()
    }

    /// `None` unless it is a program.
    pub fn flowcharts(&self) -> Option<&Flowcharts> {
        self.flowcharts.get_or_init(|| Flowcharts::of(&self.algorithm)).as_ref()
    }
}
