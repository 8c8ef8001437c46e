//! How a search is divided.

use super::ledger::Demand;
use crate::logic::LogicField;
use crate::query::Query;
use crate::query::node::shards::Cutter;

/// Shards differ in size, so each thread needs many for the work to even out.
const SHARDS_PER_THREAD: usize = 32;
/// How often the shard at each end is cut again, and into how many pieces.
const RECUTS: usize = 64;
const PIECES: usize = 16;

pub(super) struct Plan {
    pub demand: Demand,
    /// Whether the answers must be in the order of their shards.
    pub is_ordered: bool,
    /// How the paths were made, and so how they must be followed.
    pub expansion_fairness: Option<bool>,
    /// In depth-first order, from the node that the built query is within.
    pub paths: Vec<Vec<usize>>,
    /// The steps that cutting took.
    pub steps_taken: u64,
}

impl Plan {
    pub fn new<T: LogicField>(mut query: Query<'_, T>, demand: Demand) -> Plan {
        // A depth, a best cost or a queue of nodes is a matter of the whole tree.
        let has_strategy = query.search.has_strategy();
        let is_ordered = has_strategy || !query.search.runner.machine.is_fair;
        let whole = Plan {
            demand,
            is_ordered,
            expansion_fairness: None,
            paths: vec![Vec::new()],
            steps_taken: 0,
        };
        if has_strategy {
            return whole;
        }
        let prefix = query.search.path().len();
        // The user's own path was made in the usual way, and would lead elsewhere in any other.
        let expansion_fairness = (prefix == 0).then_some(!is_ordered);
        query.search.runner.expansion_fairness = expansion_fairness;
        // An error in cutting comes again, in its place, if the search gets that far.
        let Ok(root) = query.into_node() else { return whole };
        let count = SHARDS_PER_THREAD * rayon::current_num_threads();
        let mut cutter = Cutter::new(root, count);
        if cutter.cut(0, count).is_ok() && demand.is_exhaustive() {
            // One alternative of a choice tends to stand for all the remaining ones. It is the last,
            // or the first if it has been given its turn.
            let _ = (0..RECUTS).try_for_each(|_| {
                cutter.cut(0, PIECES)?;
                cutter.cut(cutter.count().saturating_sub(1), PIECES)
            });
        }
        let paths = cutter.paths().iter().map(|path| path[prefix..].to_vec()).collect();
        Plan { expansion_fairness, paths, steps_taken: cutter.steps, ..whole }
    }

    pub fn is_undivided(&self) -> bool {
        self.paths.len() == 1
    }

    pub fn undivided(self) -> Plan {
        Plan { expansion_fairness: None, paths: vec![Vec::new()], ..self }
    }
}
