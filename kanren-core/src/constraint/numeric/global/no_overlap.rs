//! Tasks on a resource that does one at a time, by the rules of Baptiste, Le Pape and Nuijten, and
//! of Vilím. Each takes quadratic time, which at the usual sizes is less than their trees would.

use super::require;
use super::tasks::Task;
use crate::constraint::numeric::Solver;
use crate::sorting;
use crate::word::Word;

/// With more tasks than this, one run would take too long, so it only looks at the times when a task
/// is sure to be running.
const MOST_TASKS: usize = 512;

/// Before all times.
const NEVER: i128 = i128::MIN / 2;

impl Solver<'_> {
    pub(super) fn propagate_no_overlap(&mut self, terms: &[Word]) -> Option<()> {
        let (starts, lengths) = terms.split_at(terms.len() / 2);
        let mut tasks = self.tasks(starts, lengths)?;
        if tasks.len() > MOST_TASKS {
            let demands = vec![1; starts.len()];
            return require(self.keep_under_profile(starts, &mut tasks, &demands, 1)? <= 1);
        }
        let mut delayed = Vec::with_capacity(tasks.len());
        for is_mirrored in [false, true] {
            sorting::sort_by_key(&mut tasks, |task| task.earliest_start);
            for group in independent_groups(&tasks).filter(|group| group.len() > 1) {
                self.state.workspace().spend(group.len() * group.len() / 2);
                delayed.clear();
                delayed.extend(group.iter().map(|task| after_predecessors(task, group)));
                find_edges(group, &mut delayed)?;
                for (task, &time) in group.iter().zip(&delayed) {
                    self.delay(starts[task.position], task, time, is_mirrored)?;
                }
            }
            tasks.iter_mut().for_each(Task::mirror);
        }
        Some(())
    }
}

/// Divides tasks that are sorted by their starts wherever all the earlier must have ended.
fn independent_groups(tasks: &[Task]) -> impl Iterator<Item = &[Task]> {
    let mut end = NEVER;
    tasks.chunk_by(move |task, next| {
        end = end.max(task.latest_end);
        next.earliest_start < end
    })
}

/// The earliest end of all the tasks that must start before `task` can end.
#[inline(always)]
fn after_predecessors(task: &Task, sorted: &[Task]) -> i128 {
    let precedes = |other: &&Task| {
        other.latest_start() < task.earliest_end() && other.position != task.position
    };
    let predecessors = sorted.iter().filter(precedes);
    predecessors.fold(NEVER, |end, other| end.max(other.earliest_start) + other.length)
}

/// Fails if the tasks that are due by some deadline cannot meet it. Delays until their end each
/// other task that cannot be done by then as well.
fn find_edges(sorted: &[Task], delayed: &mut [i128]) -> Option<()> {
    for deadline in sorted.iter().map(|task| task.latest_end) {
        let due = sorted.iter().filter(|task| task.latest_end <= deadline);
        let (end, mut work_left) = due.fold((NEVER, 0), |(end, work), task| {
            (end.max(task.earliest_start) + task.length, work + task.length)
        });
        require(end <= deadline)?;
        // When the tasks that are due would end, if they began with one that has been passed.
        let mut end_from_earlier = NEVER;
        for (task, time) in sorted.iter().zip(&mut *delayed) {
            let end_from_here = task.earliest_start + work_left;
            if task.latest_end <= deadline {
                end_from_earlier = end_from_earlier.max(end_from_here);
                work_left -= task.length;
            } else if end_from_earlier.max(end_from_here) + task.length > deadline {
                *time = end.max(*time);
            }
        }
    }
    Some(())
}
