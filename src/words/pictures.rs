//! The scene of a state with all its words, and the pictures that a reply asks for.

#[cfg(test)]
mod tests;

use super::lines::Lines;
use super::{BrokenText, Tone, no_value};
use crate::debugger::{Debugger, Displayed, Shown, TypedValue};
use crate::picture::{self, Failure, Item, Prominence, Room, Scene, Subject};
use crate::run::Stage;
use crate::value::{Type, escape_controls};

/// For pictures among other lines.
const ROOM: Room = Room { width: 79, height: 40 };

/// All that there is to see of the current state. `picture::draw` makes lines of it for a room.
pub fn scene(debugger: &mut Debugger) -> Scene {
    let algorithm = debugger.algorithm();
    let displays = debugger.displayed();
    let broken = debugger.explain_broken_invariants();
    let mut scene = debugger.scene();
    let stage = debugger.stepper().stage();
    for Displayed { number, expression, value } in displays {
        let (value, ty) = match value {
            Ok(TypedValue { value, ty }) => (Ok(value), ty.filled()),
            Err(cause) if stage.has_data() => (Err(escape_controls(&no_value(&cause))), Type::Hole),
            Err(_) => (Err("no data".into()), Type::Hole),
        };
        let item = Item::new(Subject::Display(number), escape_controls(&expression), value, ty);
        scene.items.push(Item { prominence: debugger.prominence(&expression), ..item });
    }
    let failure = |BrokenText { name, why }| Failure { heading: format!("invariant {name} is broken"), why };
    scene.failures = broken.iter().map(|each| failure(BrokenText::of(each, &algorithm))).collect();
    scene.past = matches!(stage, Stage::Final { .. }).then(|| "past, from before the end:".into());
    scene
}

pub fn say(lines: &mut Lines, shown: Shown, debugger: &mut Debugger) {
    let mut scene = Scene { most_scalars: 0, ..scene(debugger) };
    match &shown {
        Shown::All => {}
        Shown::Pinned => {
            scene.items.retain(|item| item.prominence == Prominence::Pinned);
            scene.failures.clear();
        }
        Shown::Named(name) => {
            let named = scene.items.into_iter().filter(|item| item.name == *name);
            let items = named.map(|item| Item { prominence: Prominence::Pinned, ..item }).collect();
            scene = Scene { items, past: scene.past, ..Scene::default() };
        }
        Shown::Value { expression, value: TypedValue { value, ty } } => {
            let item = Item::new(Subject::Expression, escape_controls(expression), Ok(value.clone()), ty.filled());
            scene = Scene { items: vec![item], ..Scene::default() };
        }
    }
    let page = picture::draw(&scene, ROOM);
    if page.lines.is_empty() && shown == Shown::All {
        lines.say(Tone::Faint, "this state has no data to draw");
    }
    page.lines.iter().for_each(|line| lines.say(Tone::Plain, line.text()));
}

pub fn prominence(name: &str, prominence: Prominence) -> String {
    match prominence {
        Prominence::Pinned => format!("{name} is pinned"),
        Prominence::Folded => format!("{name} is folded"),
        Prominence::Usual => format!("{name} is drawn as usual"),
    }
}
