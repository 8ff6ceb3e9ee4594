//! The layouts of one algorithm's graph, each made once.

use std::sync::{Arc, OnceLock};

use crate::algorithm::Algorithm;
use crate::diagram::{Diagram, Form};

pub struct Drawings {
    pub algorithm: Arc<Algorithm>,
    forms: [OnceLock<Result<Diagram, String>>; 3],
    is_small: bool,
}

/// Up to this many edges, a layout takes less than a frame.
const SMALL: usize = 80;

impl Drawings {
    /// A large graph is laid out on another thread, which calls `done` after each form.
    pub fn new(algorithm: &Arc<Algorithm>, done: impl Fn() + Send + 'static) -> Arc<Drawings> {
        let is_small = algorithm.graph.edges().nth(SMALL).is_none();
        let drawings = Arc::new(Drawings { algorithm: algorithm.clone(), forms: Default::default(), is_small });
        if !is_small {
            let shared = drawings.clone();
            std::thread::spawn(move || {
                for form in [Form::Boxes, Form::Compact, Form::Bodies] {
                    shared.make(form);
                    done();
                }
            });
        }
        drawings
    }

    fn make(&self, form: Form) -> &Result<Diagram, String> {
        self.forms[form as usize].get_or_init(|| Diagram::new(&self.algorithm, form))
    }

    /// The diagram, or what to say in its place.
    pub fn get(&self, form: Form) -> Result<&Diagram, &str> {
        let made = if self.is_small { Some(self.make(form)) } else { self.forms[form as usize].get() };
        made.ok_or("laying out the graph…")?.as_ref().map_err(String::as_str)
    }

    /// Boxes where they fit, or where there is room to scroll in them.
    pub fn form_for(&self, width: i32, height: i32) -> Form {
        let fits = |form| self.get(form).is_ok_and(|diagram| diagram.width <= width && diagram.height <= height);
        if fits(Form::Boxes) || height >= 30 && !fits(Form::Compact) { Form::Boxes } else { Form::Compact }
    }
}
