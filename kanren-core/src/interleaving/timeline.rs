//! Works out the order of interleaving from the course of a depth-first search.
//!
//! A stream that ends is a *timeline*: a number of turns, and the turn in which each answer comes.
//! That of `mplus` or `bind` follows from those of its parts. Each entry is kept with the turns that
//! are left after it, so those that come after the other side has ended need not be touched.

use crate::machine::{Course, Level, Move};
use crate::slab::Slab;
use crate::sorting::arrange;

const END: u32 = u32::MAX;

/// In place of an answer's number, for a step that gives none.
const NO_ANSWER: u32 = u32::MAX;

#[derive(Clone, Copy)]
struct Timeline {
    first: u32,
    turns: u32,
    /// The highest `frame` among its entries.
    frame: Level,
}

const EMPTY: Timeline = Timeline { first: END, turns: 0, frame: 0 };

/// An answer of a stream.
#[derive(Clone, Copy)]
struct Entry {
    next: u32,
    turns_left: u32,
    /// The level of the frame that it returns to, or 0 if it is the query's.
    frame: Level,
    /// The stream of that frame's goal. For the query's, `first` is the answer's number.
    then: Timeline,
}

/// What lies on the way to the present move, and the turns that were taken just before it.
struct Enclosing {
    what: Enclosure,
    turns: u32,
}

enum Enclosure {
    /// A choice, and the timeline of its first side once that has ended.
    Choice {
        takes_turns: bool,
        level: Level,
        first: Option<Timeline>,
    },
    Return(Level),
    Step,
}

struct Entries(Slab<Entry>);

/// The most memory that [`steps_by_answer`] takes for each step.
pub(crate) const BYTES_TO_COUNT_STEP: usize =
    size_of::<Entry>() + size_of::<u32>() + size_of::<usize>();

/// Puts the `answers` of `course` in the order in which interleaving gives them, unless working that
/// out takes more than `max_bytes`.
pub(crate) fn put_in_order<T>(course: &Course, answers: &mut [T], max_bytes: usize) -> Option<()> {
    if answers.len() > 1 {
        arrange(interleave(course, false, max_bytes)?, answers);
    }
    Some(())
}

/// The steps that interleaving takes up to each of the answers of `course`, in its own order.
pub(crate) fn steps_by_answer(course: &Course) -> Vec<u32> {
    let steps = (1..).zip(interleave(course, true, usize::MAX).unwrap_or_default());
    steps.filter(|&(_, answer)| answer != NO_ANSWER as usize).map(|(steps, _)| steps).collect()
}

/// The answers of `course`, by their numbers, in the order in which interleaving gives them. If it
/// `lists_steps`, each of the other steps is there too.
fn interleave(course: &Course, lists_steps: bool, max_bytes: usize) -> Option<Vec<usize>> {
    let mut entries = Entries(Slab::new());
    let mut path: Vec<Enclosing> = Vec::new();
    let (mut turns, mut answers) = (0, 0);
    let mut whole = EMPTY;
    for (event, level) in course.moves() {
        let mut enter = |what| path.push(Enclosing { what, turns: std::mem::take(&mut turns) });
        if lists_steps && event.ends_step() && event != Move::Answer {
            enter(Enclosure::Step);
        }
        match event {
            Move::Interleaved | Move::Sequential => {
                let takes_turns = event == Move::Interleaved;
                enter(Enclosure::Choice { takes_turns, level, first: None });
            }
            Move::Return => enter(Enclosure::Return(level)),
            Move::Call => turns += 1,
            Move::Jump | Move::Dropped => {}
            Move::Fail | Move::Answer => {
                let mut ended = EMPTY;
                if event == Move::Answer {
                    ended = entries.prepend(0, Timeline { first: answers, ..EMPTY }, ended);
                    answers += 1;
                }
                ended.turns = std::mem::take(&mut turns);
                whole = entries.unwind(&mut path, ended);
                if entries.0.bytes() > max_bytes {
                    return None;
                }
            }
        }
    }
    let mut next = entries.bind(whole, 0).first;
    let mut order = Vec::new();
    while let Some(entry) = entries.0.get(next) {
        order.push(entry.then.first as usize);
        next = entry.next;
    }
    Some(order)
}

impl Entries {
    /// Gives the timeline of a branch that has ended to what encloses it, as far as the nearest
    /// choice whose second side is to come. Returns the whole timeline if there is none.
    fn unwind(&mut self, path: &mut Vec<Enclosing>, mut line: Timeline) -> Timeline {
        while let Some(Enclosing { what, turns }) = path.last_mut() {
            line = match *what {
                Enclosure::Choice { level, first: ref mut first @ None, .. } => {
                    *first = Some(self.bind(line, level));
                    return EMPTY;
                }
                Enclosure::Choice { takes_turns, level, first: Some(first) } => {
                    let second = self.bind(line, level);
                    if takes_turns { self.mplus(first, second) } else { self.append(first, second) }
                }
                // A goal that fails at once leaves no trace in the order.
                Enclosure::Return(_) if line.first == END && line.turns == 0 => line,
                Enclosure::Return(frame) => {
                    let then = self.bind(line, frame - 1);
                    self.prepend(frame, then, EMPTY)
                }
                Enclosure::Step => self.prepend(0, Timeline { first: NO_ANSWER, ..EMPTY }, line),
            };
            line.turns += *turns;
            path.pop();
        }
        line
    }

    #[inline(always)]
    fn prepend(&mut self, frame: Level, then: Timeline, rest: Timeline) -> Timeline {
        let first = self.0.insert(Entry { next: rest.first, turns_left: rest.turns, frame, then });
        Timeline { first, turns: rest.turns, frame: frame.max(rest.frame) }
    }

    /// `line` as it is seen from `level`, after the goals of all the frames above that.
    #[inline(always)]
    fn bind(&mut self, mut line: Timeline, level: Level) -> Timeline {
        while line.frame > level {
            line = self.bind_innermost(line);
        }
        line
    }

    /// Makes each answer `a` of the innermost frame into `mplus(g(a), rest)`, the last first.
    fn bind_innermost(&mut self, line: Timeline) -> Timeline {
        let (mut next, mut last) = (line.first, END);
        while let Some(entry) = self.0.get_mut(next) {
            (next, last) = (std::mem::replace(&mut entry.next, last), next);
        }
        let (mut rest, mut counted) = (EMPTY, 0);
        while let Some(&entry) = self.0.get(last) {
            self.0.free(last);
            rest.turns += entry.turns_left - counted;
            rest = match entry.frame == line.frame {
                true => self.mplus(entry.then, rest),
                false => self.prepend(entry.frame, entry.then, rest),
            };
            (last, counted) = (entry.next, entry.turns_left);
        }
        rest.turns += line.turns - counted;
        rest
    }

    /// Turn `n` of `first` comes just before turn `n` of `second`, for as long as both last.
    fn mplus(&mut self, first: Timeline, second: Timeline) -> Timeline {
        let turns = first.turns + second.turns;
        let mut merged = Timeline { first: END, turns, frame: first.frame.max(second.frame) };
        let mut heads = [first.first, second.first];
        let mut last = END;
        loop {
            let turn = |head: u32, line: Timeline| {
                self.0.get(head).map_or(u32::MAX, |entry| line.turns - entry.turns_left)
            };
            let due = [turn(heads[0], first), turn(heads[1], second)];
            let side = usize::from(due[1] < due[0]);
            let others_left = match side {
                0 => second.turns.saturating_sub(due[0]),
                _ => first.turns.saturating_sub(due[1] + 1),
            };
            match self.0.get_mut(last) {
                Some(last) => last.next = heads[side],
                None => merged.first = heads[side],
            }
            if others_left == 0 && heads[1 - side] == END {
                return merged;
            }
            last = heads[side];
            self.0[last].turns_left += others_left;
            heads[side] = self.0[last].next;
        }
    }

    fn append(&mut self, first: Timeline, second: Timeline) -> Timeline {
        let mut next = first.first;
        while let Some(entry) = self.0.get_mut(next) {
            entry.turns_left += second.turns;
            next = entry.next;
            if next == END {
                entry.next = second.first;
            }
        }
        Timeline {
            first: if first.first == END { second.first } else { first.first },
            turns: first.turns + second.turns,
            frame: first.frame.max(second.frame),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sorting_keeps_within_its_memory() {
        // `conde!({ call(); call(); 0 }, { call(); 1 })`
        let mut course = Course::default();
        for event in
            [Move::Interleaved, Move::Call, Move::Call, Move::Answer, Move::Call, Move::Answer]
        {
            course.note(event, 0);
        }
        let mut answers = [0, 1];
        assert!(put_in_order(&course, &mut answers, size_of::<Entry>()).is_none());
        assert!(put_in_order(&course, &mut answers, 2 * size_of::<Entry>()).is_some());
        assert_eq!(answers, [1, 0]);
        assert_eq!(steps_by_answer(&course), [4, 5]);
    }
}
