//! What a goal or a term may do where it stands.

use crate::program::Variable;

/// Where a goal or a term stands, and so what it may do.
#[derive(Clone)]
pub struct Place {
    pub scope: Vec<Variable>,
    pub depth: usize,
    /// False in a table whose caller grounds the parameters, and in the test of a committed choice.
    pub may_wait: bool,
    /// False where an aggregate would notice an answer that came twice.
    pub may_repeat: bool,
    /// A relation of the cycle being defined. Only a positive goal may call it.
    pub unfinished: Option<usize>,
}

impl Place {
    pub fn body(parameters: &[Variable], depth: usize, may_wait: bool) -> Place {
        Place { scope: parameters.to_vec(), depth, may_wait, may_repeat: true, unfinished: None }
    }

    pub fn deeper(&self) -> Place {
        Place { depth: self.depth.saturating_sub(1), ..self.clone() }
    }

    pub fn with(&self, variables: &[Variable]) -> Place {
        Place { scope: [&self.scope, variables].concat(), ..self.deeper() }
    }

    /// Inside a search of its own, whose repeats do not come out and which must not recur.
    pub fn sealed(&self) -> Place {
        Place { may_repeat: true, unfinished: None, ..self.clone() }
    }

    pub fn allows(&self, needs: Needs) -> bool {
        (needs & NESTS == 0 || self.depth > 0)
            && (needs & WAITS == 0 || self.may_wait)
            && (needs & REPEATS == 0 || self.may_repeat)
            && (needs & RECURS == 0 || self.unfinished.is_some())
    }
}

pub type Needs = u8;
pub const ANYWHERE: Needs = 0;
pub const NESTS: Needs = 1;
pub const WAITS: Needs = 2;
pub const REPEATS: Needs = 4;
pub const RECURS: Needs = 8;
