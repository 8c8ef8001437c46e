//! Gives a value to the cost of an answer that has left it open.
//!
//! That heeds only the constraints and the waiting goals that are linked to the cost or to what the
//! goal has done.

use super::{Objective, Sense};
use crate::collecting::CollectVec;
use crate::constraint::Linked;
use crate::constraint::numeric::{Domain, has_finite_domain, has_huge_domain};
use crate::constraint::numeric::{has_own_domain, has_wide_domain};
use crate::constraint::waiting::waiting_goals;
use crate::control::completion::awaited_variable;
use crate::control::labelling::{
    Split, ValueOrder, VariableOrder, label_one, label_variables, split_one,
};
use crate::control::waiting::{awaited_by, reach_of, still_waits};
use crate::machine::{Flow, Machine};
use crate::word::Word;

impl Objective {
    /// What the cost depends on: some variables, and some waiting goals.
    pub(super) fn linked(&self, machine: &Machine<'_>, since: u32) -> (Linked, Vec<Word>) {
        let store = &machine.store;
        let mut linked = Linked::default();
        linked.add(&store.heap, self.cost);
        linked.add_obligations(&store.heap, since);
        let own = waiting_goals(&store.heap, since).count();
        let mut others: Vec<Word> = waiting_goals(&store.heap, 0).collect_vec();
        let mut joining: Vec<Word> = others.drain(..own).collect_vec();
        let mut goals = Vec::new();
        loop {
            for &goal in &joining {
                linked.add(&store.heap, awaited_by(machine, goal));
                linked.add(&store.heap, reach_of(machine, goal).unwrap_or(Word::NIL));
            }
            goals.append(&mut joining);
            let is_linked = |goal: &mut Word| {
                reach_of(machine, *goal).is_none_or(|reach| linked.meets(&store.heap, reach))
            };
            joining.extend(others.extract_if(.., is_linked));
            if joining.is_empty() {
                return (linked, goals);
            }
        }
    }

    /// The goal that gives the cost each of its values, the best first.
    pub(super) fn choose_cost(&self, machine: &mut Machine<'_>, since: u32) -> Flow {
        let cost = machine.walk(self.cost);
        if !cost.is_variable() {
            return Flow::Succeed;
        }
        // A cost that a waiting goal computes has no bounds to halve until that has run.
        if waiting_goals(&machine.store.heap, 0).next().is_some()
            && let (linked, goals) = self.linked(machine, since)
            && !goals.is_empty()
        {
            let mut others = linked.variables;
            others.retain(|&variable| variable != cost);
            if let Some(variable) = awaited_variable(&machine.store, &others) {
                machine.push_frame(machine.task.clone(), 1);
                return label_one(machine, variable);
            }
            let mut with_cost = Linked::default();
            with_cost.add(&machine.store.heap, cost);
            let may_compute_cost = |&&goal: &&Word| {
                let holds_cost = |terms| {
                    machine.store.heap.reader().variables(terms).any(|variable| variable == cost)
                };
                !holds_cost(awaited_by(machine, goal))
                    && reach_of(machine, goal)
                        .is_none_or(|reach| with_cost.meets(&machine.store.heap, reach))
            };
            if !has_finite_domain(&machine.store.heap, cost)
                && let Some(&goal) = goals.iter().rfind(may_compute_cost)
                && let Some(error) = still_waits(machine, goal)
            {
                machine.store.raise(error);
                return Flow::Fail;
            }
        }
        if let Some(narrower) = self.narrower_variables(machine, cost, since) {
            machine.push_frame(machine.task.clone(), 1);
            return label_variables(
                machine,
                narrower,
                VariableOrder::FirstFail,
                ValueOrder::Bisect,
            );
        }
        let split = if self.sense == Sense::Least { Split::LowerHalf } else { Split::UpperHalf };
        split_one(machine, cost, split)
    }

    /// A list of the linked variables with few values, if there are any and the cost has many. Most
    /// of its values may then be out of their reach, and each would be refuted by itself.
    fn narrower_variables(
        &self,
        machine: &mut Machine<'_>,
        cost: Word,
        since: u32,
    ) -> Option<Word> {
        let heap = &machine.store.heap;
        let size = |variable| Domain::on(heap, variable).map_or(0, |domain| domain.size(heap));
        let mut variables =
            has_wide_domain(heap, cost).then(|| self.linked(machine, since))?.0.variables;
        variables.retain(|&it| {
            has_own_domain(heap, it) && !has_huge_domain(heap, it) && size(it) < size(cost)
        });
        (!variables.is_empty()).then(|| machine.store.heap.list(&variables))
    }
}
