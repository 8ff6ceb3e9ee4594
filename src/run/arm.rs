//! The arms that an option picks.

use std::hash::{Hash, Hasher};
use std::sync::Arc;

use super::Choice;
use crate::algorithm::Algorithm;
use crate::interpretation::{Pick, PickSite};

/// One arm of one `either`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arm(Pick);

impl Arm {
    /// Its label, or as in `arm2`.
    pub fn name(&self) -> &str {
        let PickSite::Arms { names } = &*self.0.site else { unreachable!("the pick is of an `either`") };
        &names[self.0.value.to_usize()]
    }

    pub fn has_label(&self) -> bool {
        self.name() != format!("arm{}", self.0.value.to_usize() + 1)
    }
}

impl Hash for Arm {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        (Arc::as_ptr(&self.0.site), self.0.value.to_usize()).hash(hasher);
    }
}

impl Choice {
    pub fn arms(&self, algorithm: &Algorithm) -> impl Iterator<Item = Arm> + use<'_> {
        let own = &self.picks()[usize::from(self.process(algorithm).is_some())..];
        own.iter().filter(|pick| matches!(*pick.site, PickSite::Arms { .. })).cloned().map(Arm)
    }
}
