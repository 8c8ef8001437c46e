//! Tasks that share a resource, whose capacity their demands must at no time exceed.

use super::require;
use super::tasks::Task;
use crate::collecting::CollectVec;
use crate::constraint::numeric::{INFINITY, Solver};
use crate::sorting;
use crate::word::Word;

/// With more tasks than this, the test of energy would cost more than it saves.
const MOST_FOR_ENERGY: usize = 128;

/// A stretch of time in which the tasks that must be running demand `height`.
struct Plateau {
    start: i128,
    end: i128,
    height: i128,
}

impl Solver<'_> {
    pub(super) fn propagate_cumulative(&mut self, terms: &[Word]) -> Option<()> {
        let (&capacity, lists) = terms.split_last()?;
        let (starts, rest) = lists.split_at(lists.len() / 3);
        let (lengths, demands) = rest.split_at(starts.len());
        let least: Option<Vec<i128>> = demands.iter().map(|&it| self.least_amount(it)).collect();
        let least = least?;
        let most = self.bounds(capacity)?.1;
        let mut tasks = self.tasks(starts, lengths)?;
        for task in &tasks {
            require(self.narrow(demands[task.position], 0, most))?;
            require(self.narrow(capacity, least[task.position], INFINITY))?;
        }
        tasks.retain(|task| least[task.position] > 0);
        if tasks.len() <= MOST_FOR_ENERGY {
            self.state.workspace().spend(tasks.len() * tasks.len());
            require(has_enough_energy(&mut tasks, &least, most))?;
        }
        let peak = self.keep_under_profile(starts, &mut tasks, &least, most)?;
        require(self.narrow(capacity, peak, INFINITY))
    }

    /// Keeps each task from the times at which the others are sure to leave it no room. Returns the
    /// most that they are sure to demand at once.
    pub(super) fn keep_under_profile(
        &mut self,
        starts: &[Word],
        tasks: &mut [Task],
        demands: &[i128],
        capacity: i128,
    ) -> Option<i128> {
        let mut peak = 0;
        for is_mirrored in [false, true] {
            let profile = profile(tasks, demands);
            self.state.workspace().spend(8 * (tasks.len() + profile.len()));
            peak = profile.iter().map(|plateau| plateau.height).max().unwrap_or(0);
            for task in tasks.iter().filter(|task| task.earliest_start < task.latest_start()) {
                let time = first_room(task, demands[task.position], &profile, capacity);
                self.delay(starts[task.position], task, time, is_mirrored)?;
            }
            tasks.iter_mut().for_each(Task::mirror);
        }
        Some(peak)
    }
}

/// What the tasks demand wherever they start, in the order of time.
fn profile(tasks: &[Task], demands: &[i128]) -> Vec<Plateau> {
    let mut changes = Vec::new();
    for task in tasks.iter().filter(|task| task.latest_start() < task.earliest_end()) {
        let demand = demands[task.position];
        changes.extend([(task.latest_start(), demand), (task.earliest_end(), -demand)]);
    }
    sorting::sort(&mut changes);
    let mut height = 0;
    let plateaus = changes.windows(2).map(|pair| {
        height += pair[0].1;
        Plateau { start: pair[0].0, end: pair[1].0, height }
    });
    plateaus.filter(|plateau| plateau.start < plateau.end && plateau.height > 0).collect_vec()
}

/// The earliest start at which `task` meets no plateau that is too high for it.
fn first_room(task: &Task, demand: i128, profile: &[Plateau], capacity: i128) -> i128 {
    let mut start = task.earliest_start;
    for plateau in &profile[profile.partition_point(|plateau| plateau.end <= start)..] {
        if plateau.start >= start + task.length {
            break;
        }
        let is_counted = task.latest_start() <= plateau.start && plateau.end <= task.earliest_end();
        if !is_counted && plateau.height + demand > capacity {
            start = plateau.end;
        }
    }
    start
}

/// Whether each stretch of time has room for the whole of the tasks that lie within it.
fn has_enough_energy(tasks: &mut [Task], demands: &[i128], capacity: i128) -> bool {
    sorting::sort_by_key(tasks, |task| task.latest_end);
    tasks.iter().all(|first| {
        let mut energy = 0_i128;
        tasks.iter().filter(|task| task.earliest_start >= first.earliest_start).all(|task| {
            energy = energy.saturating_add(task.length.saturating_mul(demands[task.position]));
            energy <= capacity.saturating_mul(task.latest_end - first.earliest_start)
        })
    })
}
