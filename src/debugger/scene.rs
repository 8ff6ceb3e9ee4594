//! The current state as a scene for `picture`: its values, what the last step did to them, and what marks them.

mod before;
mod markers;
mod needs;

use std::collections::HashMap;

use super::{Debugger, Event, Refusal, TypedValue};
use crate::interpretation::{Binding, Collection, Expression, Halt, Interpretation, Live, Machine, ProcessId, Reads};
use crate::picture::{Item, Prominence, Scene, Subject, has_picture};
use crate::run::{Stage, Stepper};
use crate::syntax::nearest;
use crate::value::{Change, Part, Value};
pub(super) use before::Before;
use markers::Scope;
pub use needs::Needs;

const MOST_FIELDS: usize = 2_000;
const MOST_VIEWS: usize = 100;

/// For one view in one state: about 10 ms.
const VIEW_WORK: u64 = 1_000_000;
/// A heavier view is not compared with what it was.
const COMPARED_WEIGHT: u64 = 1 << 18;
/// Under more calls than this, the locals of `main` are not looked for.
const DEEPEST_WAIT: usize = 200;

/// What a reply asks to be drawn.
#[derive(Clone, Debug, PartialEq)]
pub enum Shown {
    All,
    Pinned,
    /// The item of the scene with this name.
    Named(String),
    Value {
        expression: String,
        value: TypedValue,
    },
}

/// The frame whose locals are shown.
struct Sight {
    live: Live,
    locals: Vec<Binding>,
    /// Set if it is not the one that moved last.
    process: Option<ProcessId>,
    /// Whether it is the frame that the last step ended in.
    is_innermost: bool,
}

impl Sight {
    fn innermost(stepper: &Stepper) -> Sight {
        let locals = stepper.activations().next().map_or(vec![], |activation| activation.locals);
        Sight { live: stepper.control().live(&stepper.algorithm), locals, process: None, is_innermost: true }
    }
}

impl Debugger {
    /// All but the displays and the broken invariants, which need words. In a final state the data is that of the state
    /// before. It costs what the last step and the views do, and nothing for the size of the data.
    pub fn scene(&mut self) -> Scene {
        let algorithm = self.algorithm();
        let needs = self.needs();
        let mut scene =
            Scene { items: exchanged(self.stepper()), most_scalars: needs.kept_scalars, ..Scene::default() };
        match self.stepper().stage() {
            Stage::Start | Stage::Initial { .. } => scene.items.extend(unborn(&algorithm.interpretation)),
            Stage::Internal | Stage::Interaction { .. } => self.add_present(&mut scene),
            Stage::Final { .. } => match self.state_before() {
                Ok(before) if before.stage().has_data() => {
                    let sight = Sight::innermost(before);
                    scene.items.extend(items(before, &sight));
                }
                Ok(_) => {}
                Err(_) => scene.has_gaps = true,
            },
        }
        for item in &mut scene.items {
            item.prominence = self.prominence(&item.name);
        }
        scene.has_gaps |= self.stepper().machine.is_spent();
        scene
    }

    fn add_present(&mut self, scene: &mut Scene) {
        let process = self.selected_process().filter(|&own| Some(own) != self.stepper().machine.processes().running());
        let sight = if process.is_none() && self.selected_frame() == 0 {
            Sight::innermost(self.stepper())
        } else {
            let (live, locals) =
                self.frame().map(|frame| (frame.activation.live, frame.activation.locals)).unwrap_or_default();
            Sight { live, locals, process, is_innermost: false }
        };
        let mut items = items(self.stepper_mut(), &sight);
        // `ini` builds the data in step 1, so nothing has an old value before step 2.
        if self.stepper().step() > 1 {
            let reads = self.last_reads();
            scene.has_gaps |= reads.is_err() || self.add_changes_of_views(&mut items, &sight).is_err();
            let Reads { parts, test } = reads.unwrap_or_default();
            // A caller of the same `proc` has the same variables as the frame that made the step.
            let declared = self.algorithm().interpretation.layout.declared;
            let is_own = |field: usize| sight.is_innermost || field < declared;
            add_touches(&mut items, self.changes(), parts, is_own);
            scene.test = test;
        }
        scene.items.extend(items);
    }

    fn add_changes_of_views(&mut self, items: &mut [Item], sight: &Sight) -> Result<(), Halt> {
        let algorithm = self.algorithm();
        let interpretation = &algorithm.interpretation;
        let depth = self.stepper().depth();
        for item in items.iter_mut().filter(|_| sight.is_innermost) {
            let (Subject::View(view), Ok(now)) = (item.subject, &item.value) else { continue };
            let before = self.state_before()?;
            let reading = |live| interpretation.views[view].reading(live, &interpretation.layout);
            let same = reading(before.control().live(&algorithm)).filter(|old| old.ty == item.ty);
            let is_of_frame = |old: &Expression| old.reads.iter().any(|&field| field >= interpretation.layout.declared);
            if let Some(expression) = same.filter(|old| before.depth() == depth || !is_of_frame(old))
                && now.weight() < COMPARED_WEIGHT
                && let Ok(old) = view_value(expression, &Sight::innermost(before), before)
            {
                Part::whole(0).differences(&old, now, &item.ty, &mut item.changes);
            }
        }
        Ok(())
    }

    pub fn prominence(&self, name: &str) -> Prominence {
        self.prominences.get(name).copied().unwrap_or_default()
    }

    /// Folds or pins all that has a name, or undoes that.
    pub(super) fn toggle(&mut self, name: String, wanted: Prominence) -> Result<(), Refusal> {
        let algorithm = self.algorithm();
        let interpretation = &algorithm.interpretation;
        let in_scene: Vec<String> = self.scene().items.into_iter().map(|item| item.name).collect();
        let names = || {
            let fields = interpretation.fields.iter().filter(|field| field.has_name()).map(|field| &*field.name);
            let views = interpretation.views.iter().map(|view| &*view.name);
            let displays = self.displays.iter().map(|display| &*display.text);
            fields.chain(views).chain(displays).chain(in_scene.iter().map(|name| &**name))
        };
        if !names().any(|known| known == name) && !self.prominences.contains_key(&name) {
            return Err(Refusal::NothingToDraw { nearest: nearest(&name, names().take(200)).map(String::from), name });
        }
        let prominence = if self.prominence(&name) == wanted { Prominence::Usual } else { wanted };
        self.prominences.insert(name.clone(), prominence);
        self.tell(Event::ProminenceSet { name, prominence });
        Ok(())
    }

    pub(super) fn show(&mut self, expression: Option<String>) -> Result<(), Refusal> {
        let shown = match expression {
            None => Shown::All,
            Some(name) if self.scene().items.iter().any(|item| item.name == name) => Shown::Named(name),
            Some(name) if self.algorithm().interpretation.views.iter().any(|view| view.name == name) => {
                Shown::Value { value: self.hidden_view(&name)?, expression: name }
            }
            Some(expression) => Shown::Value { value: self.evaluate(&expression)?, expression },
        };
        self.tell(Event::Pictures(shown));
        Ok(())
    }

    /// Why the view is not in the scene.
    fn hidden_view(&mut self, name: &str) -> Result<TypedValue, Refusal> {
        let algorithm = self.algorithm();
        let interpretation = &algorithm.interpretation;
        let live = self.frame().map_or(Live::default(), |frame| frame.activation.live);
        let view = interpretation.views.iter().find(|view| view.name == name);
        let reading = view.and_then(|view| view.reading(live, &interpretation.layout));
        let expression = reading.ok_or(Refusal::NoValue(super::NoValue::OutOfScope))?;
        self.value_here(expression)
    }

    pub(super) fn tell_pinned(&mut self) {
        if self.prominences.values().any(|&prominence| prominence == Prominence::Pinned) {
            self.tell(Event::Pictures(Shown::Pinned));
        }
    }
}

/// Without text, which is no value of the state, and without an input that was given for the user.
fn exchanged(stepper: &Stepper) -> Vec<Item> {
    let interpretation = &stepper.algorithm.interpretation;
    let stage = stepper.stage();
    let output = stage.output().filter(|_| !interpretation.outputs_text);
    let input = stage.input().filter(|_| stage.has_data() || !interpretation.speaks_first);
    let output =
        output.map(|value| Item::new(Subject::Output, "output", Ok(value.clone()), interpretation.output.clone()));
    let input_type = stage.input_type(interpretation).clone();
    output
        .into_iter()
        .chain(input.map(|value| Item::new(Subject::Input, "input", Ok(value.clone()), input_type)))
        .collect()
}

/// The declared fields before they have values.
fn unborn(interpretation: &Interpretation) -> impl Iterator<Item = Item> {
    let fields = interpretation.fields[..interpretation.layout.declared].iter().take(MOST_FIELDS).enumerate();
    fields.map(|(index, field)| {
        Item::new(Subject::Field(index), &field.name, Err(format!(": {}", field.ty)), field.ty.clone())
    })
}

/// The views, the fields, the locals and the constants of a state with data, with their markers.
fn items(stepper: &mut Stepper, sight: &Sight) -> Vec<Item> {
    let mut items = views(stepper, sight);
    let interpretation = &stepper.algorithm.interpretation;
    let indexing = interpretation.indexing();
    let scope = Scope::of(stepper, sight);
    let of_field = |subject: Subject, name: String, Binding { field, value }: &Binding| {
        let item = Item::new(subject, name, Ok(value.clone()), interpretation.fields[*field].ty.clone());
        Item { is_indexed: indexing.is_indexed(Collection::Field(*field)), ..item }
    };
    let process = stepper.machine.processes().running().map(|process| stepper.algorithm.process_name(process));
    for binding in scope.bindings().iter().take(MOST_FIELDS) {
        let name = &interpretation.fields[binding.field].name;
        let mut item = of_field(Subject::Field(binding.field), name.clone(), binding);
        match process.filter(|_| sight.is_innermost && binding.field >= interpretation.layout.declared) {
            // The list of processes has their other locals.
            Some(_) if !has_picture(&item.ty, item.is_indexed) => continue,
            Some(process) => item.name = format!("{process}.{name}"),
            None => {}
        }
        items.push(scope.marked(item, Collection::Field(binding.field)));
    }

    let is_new = |items: &[Item], value: &Value| {
        !items.iter().flat_map(|item| &item.value).any(|known| known.is_shared_with(value))
    };
    let depth = stepper.depth();
    let waits = sight.is_innermost && process.is_none() && (1..=DEEPEST_WAIT).contains(&depth);
    let main = waits.then(|| stepper.some_activations(|number| number == depth).next()).flatten();
    for local in main.into_iter().flat_map(|(_, main)| main.locals) {
        let name = format!("main.{}", interpretation.fields[local.field].name);
        let item = of_field(Subject::Waiting(local.field), name, &local);
        if has_picture(&item.ty, item.is_indexed) && is_new(&items, &local.value) {
            items.push(item);
        }
    }
    for (index, constant) in indexing.marked_constants() {
        let item = Item::new(Subject::Constant(index), &constant.name, Ok(constant.value.clone()), constant.ty.clone());
        items.push(scope.marked(Item { is_indexed: true, ..item }, Collection::Constant(index)));
    }
    items
}

/// One that faults, or names a local that is not there, is left out.
fn views(stepper: &mut Stepper, sight: &Sight) -> Vec<Item> {
    let algorithm = stepper.algorithm.clone();
    let interpretation = &algorithm.interpretation;
    let mut items = vec![];
    for (index, view) in interpretation.views.iter().enumerate().take(MOST_VIEWS) {
        let Some(expression) = view.reading(sight.live, &interpretation.layout) else { continue };
        let value = match view_value(expression, sight, stepper) {
            Ok(value) => Ok(value),
            Err(Halt::Fault(_)) => continue,
            Err(Halt::Interrupted) => Err("…".into()),
        };
        items.push(Item::new(Subject::View(index), &view.name, value, expression.ty.clone()));
    }
    items
}

fn view_value(expression: &Expression, sight: &Sight, stepper: &mut Stepper) -> Result<Value, Halt> {
    let allowed = stepper.machine.tighten(VIEW_WORK);
    let evaluate = |machine: &mut Machine| machine.evaluate_with(expression, &sight.locals);
    let value = match sight.process {
        Some(process) => stepper.machine.as_process(process, evaluate),
        None => evaluate(&mut stepper.machine),
    };
    stepper.machine.relax(allowed);
    value
}

fn add_touches(
    items: &mut [Item],
    changes: &[Change],
    reads: Vec<(Collection, Vec<Value>)>,
    is_own: impl Fn(usize) -> bool,
) {
    let collection = |item: &Item| match item.subject {
        Subject::Field(field) if is_own(field) => Some(Collection::Field(field)),
        Subject::Constant(constant) => Some(Collection::Constant(constant)),
        _ => None,
    };
    let mut items: HashMap<Collection, &mut Item> =
        items.iter_mut().filter_map(|item| Some((collection(item)?, item))).collect();
    for change in changes {
        if let Some(item) = items.get_mut(&Collection::Field(change.part.field)) {
            item.changes.push(change.clone());
        }
    }
    for (collection, path) in reads {
        if let Some(item) = items.get_mut(&collection) {
            item.reads.insert(path);
        }
    }
}
