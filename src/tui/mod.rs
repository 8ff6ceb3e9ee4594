use crate::console::{Console, Status};
use crate::load::Unusable;
pub fn pick(
    _: Vec<crate::interpretation::Override>,
    _: crate::session::Wish,
    _: Option<u64>,
    _: &mut Console,
) -> Result<Status, Unusable> {
    Err("no TUI".into())
}
pub fn debug(_: crate::debugger::Debugger, _: Vec<String>, _: &mut Console) -> Result<Status, Unusable> {
    Err("no TUI".into())
}
pub fn duel(
    _: crate::analysis::compare::Duel,
    _: crate::analysis::compare::Relation,
    _: &mut Console,
) -> Result<Status, Unusable> {
    Err("no TUI".into())
}
