//! Why a file is not exported as a plain proto-algorithm.

use crate::plain::{Obstacle, Refusal};
use crate::syntax::Source;

pub fn not_exported(refusal: &Refusal, source: &Source) -> String {
    let (obstacle, span) = match refusal {
        Refusal::Has { obstacle, span } => (obstacle, span),
        Refusal::Invalid(error) => return format!("the export would not be a valid file: {}", error.message),
    };
    let in_step = "picks inside one step, and a symbol of the paper has one result";
    let move_out = "make it a statement of a `main` or a `proc`, outside any `atomic`";
    let (word, cause, fix) = match obstacle {
        Obstacle::Read => (
            "read",
            "gives each input a type of its own, and a proto-algorithm of the paper has one input type",
            "declare `input` and `output`, and use `ask`",
        ),
        Obstacle::Processes => (
            "process",
            "runs beside others, and a proto-algorithm of the paper has one vertex at a time",
            "`--to aut` exports the states and steps of all processes together",
        ),
        Obstacle::ChooseInStep => ("choose", in_step, move_out),
        Obstacle::EitherInStep => ("either", in_step, move_out),
        Obstacle::AwaitInSymbol => (
            "await",
            "can block inside one step, and a symbol of the paper always has a result",
            "test the condition with a `pred`",
        ),
    };
    format!("cannot export {}: the `{word}` on {} {cause}; {fix}", source.name, source.place(*span))
}
