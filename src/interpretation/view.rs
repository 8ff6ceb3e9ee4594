//! A `view` of the file, ready to evaluate.

use foldhash::HashSet;

use super::check::CheckedView;
use super::tree::{FieldId, Live};
use super::{Expression, Interpretation, Layout};

pub struct View {
    pub name: String,
    mentioned: HashSet<FieldId>,
    readings: Vec<(Live, Expression)>,
}

impl View {
    pub(super) fn new(CheckedView { name, mentioned, readings }: CheckedView, within: &Interpretation) -> View {
        let readings = readings.into_iter().map(|(live, body)| {
            let ty = body.tree[body.result].ty.filled();
            (live, within.compile(body, ty))
        });
        View { name, mentioned, readings: readings.collect() }
    }

    /// What it means where these variables are live, if anything.
    pub fn reading(&self, live: Live, layout: &Layout) -> Option<&Expression> {
        let innermost = layout.variables(live).find(|variable| self.mentioned.contains(variable));
        self.readings.iter().find(|(own, _)| own.innermost == innermost).map(|(_, expression)| expression)
    }

    /// What it means in one of its scopes.
    pub fn any_reading(&self) -> Option<&Expression> {
        self.readings.first().map(|(_, expression)| expression)
    }
}
