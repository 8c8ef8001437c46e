//! Estimates what takes a query's steps, from the task at each check of the limits.

use crate::control::tables::tabled_relation;
use crate::error::{Location, Share};
use crate::limits::LABELLING_NAME;
use crate::machine::{Definition, Flow, Machine, PROPAGATION, Role};

static OWN_GOALS: Definition = Definition::work("goals outside any relation", |_| Flow::Fail);

/// Steps that run more propagators than this each have gone to those, unless they label.
const HEAVY_PROPAGATION: u64 = 32;

#[derive(Default)]
pub(super) struct Profile {
    /// The steps that each relation or other work has been charged with.
    charged: Vec<(&'static Definition, u64)>,
    /// The counts at the last sample.
    steps: u64,
    propagations: u64,
}

impl Profile {
    /// Charges the steps since the last sample to the machine's task. If that is only glue, they
    /// are left for the next.
    #[inline]
    pub fn sample(&mut self, machine: &mut Machine<'_>) {
        if machine.steps() > self.steps {
            self.charge_task(machine);
        }
    }

    fn charge_task(&mut self, machine: &mut Machine<'_>) {
        let taken = machine.steps() - self.steps;
        let definition = machine.task.code.definition().unwrap_or(&OWN_GOALS);
        let propagations = machine.store.propagations().saturating_sub(self.propagations);
        let is_propagating = propagations / taken >= HEAVY_PROPAGATION;
        let blamed = match definition.role {
            _ if is_propagating && definition.name() != LABELLING_NAME => &PROPAGATION,
            Role::Glue => return,
            Role::Table => tabled_relation(machine),
            Role::Relation | Role::Work | Role::LookUp => definition,
        };
        self.steps += taken;
        self.propagations += propagations;
        // A generic relation has a definition for each type.
        let is_same = |known: &Definition| std::ptr::eq(known, blamed) || known.site == blamed.site;
        match self.charged.iter_mut().find(|(known, _)| is_same(known)) {
            Some((_, charged)) => *charged += taken,
            None => self.charged.push((blamed, taken)),
        }
    }

    /// `query` is where the query is written.
    pub fn busiest(&self, query: Location) -> Vec<Share> {
        const MOST: usize = 3;
        let mut shares: Vec<Share> = Vec::new();
        for &(blamed, steps) in &self.charged {
            let percent = (u128::from(steps) * 100 / u128::from(self.steps.max(1))) as u8;
            if percent > 0 {
                let is_relation = blamed.role == Role::Relation;
                let location = if is_relation { blamed.location() } else { query };
                let share = Share { relation: blamed.name(), location, is_relation, percent };
                shares.insert(shares.partition_point(|other| other.percent >= percent), share);
            }
        }
        shares.truncate(MOST);
        shares
    }
}
