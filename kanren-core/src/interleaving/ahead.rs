//! Searches all of a stream depth-first, and leaves the stream as it was.

use super::{Stream, Streams};
use crate::machine::{Alternative, Course, Event, Flow, Keep, Level, Machine, Move};

/// Whoever runs a stream ahead. Each method returns `None` to give up.
pub(crate) trait Scout<'m> {
    /// Takes the answer that the machine holds.
    fn answer(&mut self, machine: &mut Machine<'m>) -> Option<()>;

    /// Is told that the next of the stream's branches is about to be searched.
    fn start_branch(&mut self, machine: &Machine<'m>);

    fn refuel(&mut self, machine: &mut Machine<'m>, course: &Course) -> Option<()>;
}

/// The second side of a node whose first is being searched.
struct Waiting {
    /// `None` for a fallback whose test has had an answer.
    stream: Option<Stream>,
    alternative: Alternative,
    level: Level,
}

impl<'m> Streams<'m> {
    /// How many branches are not running.
    pub fn branches(&self) -> usize {
        self.thunks.len()
    }

    /// The course of the rest of the running stream, if that is pure and `scout` sees it to its end.
    /// The machine must be about to take a step, and still is afterwards.
    pub fn run_ahead(
        &mut self,
        machine: &mut Machine<'m>,
        scout: &mut dyn Scout<'m>,
    ) -> Option<Course> {
        // To park a weighted node would cost it a turn.
        let is_plain = |&node: &u32| self.nodes[node].is_plain();
        if !self.path.iter().all(is_plain) || !machine.has_only_plain_choices() {
            return None;
        }
        let root = self.park(machine);
        let course = machine.running_ahead(|machine| self.explore(machine, root, scout));
        self.force(machine, root);
        course
    }

    fn explore(
        &mut self,
        machine: &mut Machine<'m>,
        mut stream: Stream,
        scout: &mut dyn Scout<'m>,
    ) -> Option<Course> {
        let mut course = Course::default();
        let mut waiting = Vec::new();
        loop {
            let Some(thunk) = stream.as_thunk() else {
                let node = Some(self.nodes[stream.0]).filter(|node| node.is_plain())?;
                let (alternative, level) = (node.alternative(), node.level());
                course.choose(Some(alternative), level)?;
                waiting.push(Waiting { stream: Some(node.second()), alternative, level });
                stream = node.first();
                continue;
            };
            scout.start_branch(machine);
            machine.start_ahead(&mut self.thunks[thunk]);
            explore_branch(machine, &mut course, &mut waiting, scout)?;
            stream = loop {
                match waiting.pop() {
                    Some(Waiting { stream: Some(next), .. }) => break next,
                    Some(_) => {}
                    None => return Some(course),
                }
            };
            course.retry(waiting.len());
        }
    }
}

fn explore_branch<'m>(
    machine: &mut Machine<'m>,
    course: &mut Course,
    waiting: &mut [Waiting],
    scout: &mut dyn Scout<'m>,
) -> Option<()> {
    let mut ended: Option<Flow> = None;
    loop {
        match machine.run_ahead(course, waiting.len(), ended.take())? {
            Event::OutOfFuel => scout.refuel(machine, course)?,
            Event::Answer => {
                scout.answer(machine)?;
                course.note(Move::Answer, 0);
                if !machine.backtrack_ahead(course, waiting.len()) {
                    return Some(());
                }
            }
            Event::Exhausted => return Some(()),
            Event::Commit { fallback, keep: keep @ Keep::All } => {
                let is_target = |node: &Waiting| {
                    node.stream.is_some() && fallback.is(node.alternative, node.level)
                };
                if let Some(index) = waiting.iter().rposition(is_target) {
                    waiting[index].stream = None;
                    course.drop_choice(index);
                }
                ended = Some(keep.flow());
            }
            _ => return None,
        }
    }
}
