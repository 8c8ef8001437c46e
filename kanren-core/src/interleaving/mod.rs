//! The interleaving stream of answers: `mplus`, `bind` and immature thunks.
//!
//! | Expression | First stream empty | Answer `a`, then `rest` | Immature |
//! | --- | --- | --- | --- |
//! | `mplus(s, t)` | `t` | `a`, then `mplus(rest, t)` | thunk of `mplus(t, force(s))` |
//! | `bind(s, g)` | empty | `mplus(g(a), bind(rest, g))` | thunk of `bind(force(s), g)` |
//!
//! A stream is a tree whose leaves are thunks and whose nodes are `mplus`. There is no node for
//! `bind`: a thunk carries the goals `g` as its continuation, and each `mplus` knows its level,
//! the number of `bind`s round it. So a chain of `bind`s costs nothing to walk.
//!
//! The machine runs the leftmost thunk. The nodes above that one are the *path*, and the cases
//! of the table are operations on it, so no depth of stream touches the machine stack.

mod ahead;
mod mplus;
mod probing;
mod surgery;
mod timeline;
mod warming;

pub(crate) use ahead::Scout;
pub(crate) use probing::Stopped;
pub(crate) use surgery::{Detached, Root};
pub(crate) use timeline::{BYTES_TO_COUNT_STEP, put_in_order, steps_by_answer};

use crate::machine::{
    Alternative, Branch, End, Event, Fallback, Flow, Keep, Level, Machine, Sighting,
};
use crate::slab::Slab;
use mplus::Mplus;

/// A thunk or an `mplus`, by its index. It must be run or discarded exactly once.
#[derive(Clone, Copy)]
pub(crate) struct Stream(u32);

impl Stream {
    const THUNK: u32 = 1 << 31;

    #[inline(always)]
    fn as_thunk(self) -> Option<u32> {
        (self.0 & Self::THUNK != 0).then_some(self.0 & !Self::THUNK)
    }
}

/// Why a stream has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Progress {
    /// The machine holds an answer.
    Answer,
    Finished,
    OutOfFuel,
    /// The machine's task has made a request.
    Request,
    Fault,
}

/// The branches that are not running.
pub(crate) struct Streams<'m> {
    nodes: Slab<Mplus>,
    thunks: Slab<Branch<'m>>,
    /// From the root down to the running branch.
    path: Vec<u32>,
    /// Whether every branch of the query is in the running stream.
    pub is_whole_query: bool,
    /// Whether the running stream will be run to its end, and the order of its answers is of no
    /// account. Its branches then take turns only inside tests.
    pub is_exhaustive: bool,
    /// The turns that are left of those that were last warmed.
    warm_turns: usize,
    /// Whether the branch that was last frozen reorders. Only then is `bind` distributed: in a fixed
    /// order, that would multiply the shares of all the clauses that earlier goals have taken.
    is_reordering: bool,
}

impl<'m> Streams<'m> {
    #[inline]
    pub const fn new() -> Self {
        Streams {
            nodes: Slab::new(),
            thunks: Slab::new(),
            path: Vec::new(),
            is_whole_query: true,
            is_exhaustive: false,
            warm_turns: 0,
            is_reordering: false,
        }
    }

    #[inline]
    pub fn advance(&mut self, machine: &mut Machine<'m>, mut flow: Flow) -> Progress {
        loop {
            let next = match machine.run(flow) {
                Event::Answer => return Progress::Answer,
                Event::OutOfFuel => return Progress::OutOfFuel,
                Event::Request => return Progress::Request,
                Event::Fault => return Progress::Fault,
                Event::Commit { fallback, keep } => {
                    self.commit(machine, fallback, keep);
                    flow = keep.flow();
                    continue;
                }
                Event::Rewind => self.rewind(machine),
                Event::Freeze => self.take_choices(machine),
                Event::Immature if self.is_exhaustive && !self.has_turns_to_take(machine) => {
                    flow = Flow::Jump;
                    continue;
                }
                Event::Immature => self.suspend(machine),
                // `mplus(empty, t)` is `t`.
                Event::Exhausted => match self.path.pop() {
                    Some(node) => self.remove(node),
                    None => return Progress::Finished,
                },
            };
            self.force(machine, next);
            flow = Flow::Jump;
        }
    }

    /// For an exhaustive stream: whether the running branch has rivals inside a test.
    #[inline(never)]
    pub fn has_turns_to_take(&self, machine: &mut Machine<'m>) -> bool {
        self.path.iter().any(|&node| self.nodes[node].alternative().is_fallback())
            || machine.defer_choices()
    }

    /// Gives the machine the leftmost thunk of `stream`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn force(&mut self, machine: &mut Machine<'m>, mut stream: Stream) {
        self.link(stream);
        let thunk = loop {
            if let Some(thunk) = stream.as_thunk() {
                break thunk;
            }
            self.path.push(stream.0);
            stream = self.nodes[stream.0].open();
        };
        machine.resume(
            self.take_thunk(thunk),
            self.is_whole_query && self.path.is_empty(),
            self.has_rivals(),
        );
    }

    /// Makes the running stream `s` into `mplus(s, t)`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn mplus(&mut self, t: Stream, level: Level, alternative: Alternative) {
        let node = self.nodes.insert(Mplus::new(t, level, alternative));
        self.link(Stream(node));
        self.path.push(node);
    }

    /// Puts `stream` under the last node of the path.
    #[inline(always)]
    fn link(&mut self, stream: Stream) {
        if let Some(&node) = self.path.last() {
            self.nodes[node].set_running(stream);
        }
    }

    /// The running branch is an answer `a` that has returned to `level`: makes
    /// `bind(a, then rest, g)` into `mplus(g(a), bind(rest, g))`.
    #[inline(always)]
    fn bind(&mut self, level: Level) {
        self.bind_as::<true>(level);
    }

    #[inline(always)]
    fn bind_as<const KEEPS_SHARES: bool>(&mut self, level: Level) {
        let mut rest = None;
        while let Some(&node) = self.path.last()
            && self.nodes[node].level() > level
        {
            let keeps_shares = KEEPS_SHARES && self.is_reordering;
            if keeps_shares && self.nodes[node].is_weighted() && self.distribute(level) {
                break;
            }
            self.path.pop();
            rest = Some(match rest {
                None => self.remove(node),
                Some(inner) => {
                    self.nodes[node].close(inner);
                    Stream(node)
                }
            });
        }
        if let Some(rest) = rest {
            self.mplus(rest, level, Alternative::Interleaved);
        }
    }

    /// Makes `bind(mplus(s, t), g)` into `mplus(bind(s, g), bind(t, g))` down to the end of the path,
    /// so that a clause keeps its share in the goals after it. Returns whether that is fair.
    #[inline(never)]
    fn distribute(&mut self, level: Level) -> bool {
        let inside = self.path.iter().rev().take_while(|&&node| self.nodes[node].level() > level);
        let inside = &self.path[self.path.len() - inside.count()..];
        let is_fair = inside.iter().all(|&node| self.nodes[node].is_fair());
        if is_fair {
            inside.iter().for_each(|&node| self.nodes[node].set_level(level));
        }
        is_fair
    }

    /// Puts the machine's choices on the path, and takes its branch.
    #[inline(always)]
    fn freeze(&mut self, machine: &mut Machine<'m>) -> (Level, Branch<'m>) {
        self.is_reordering = machine.is_reordering();
        machine.suspend(|rival| {
            self.bind(rival.outermost);
            let thunk = self.thunk(rival.branch);
            self.mplus(thunk, rival.level, rival.alternative);
        })
    }

    /// The running branch is immature, and so is every stream round it: each `mplus` on the path
    /// has swapped its streams. Returns the whole stream.
    #[inline(always)]
    fn suspend(&mut self, machine: &mut Machine<'m>) -> Stream {
        let (outermost, branch) = self.freeze(machine);
        self.bind(outermost);
        let thunk = self.thunk(branch);
        self.link(thunk);
        let root = self.path.first().map_or(thunk, |&node| Stream(node));
        self.path.clear();
        self.before_turn(machine, root);
        root
    }

    /// Drops what `keep` says of a test, unless an earlier answer of it has dropped its fallback.
    fn commit(&mut self, machine: &mut Machine<'m>, target: Fallback, keep: Keep) {
        let is_target =
            |&node: &u32| target.is(self.nodes[node].alternative(), self.nodes[node].level());
        let Some(fallback) = self.path.iter().rposition(is_target) else { return };
        if keep != Keep::All
            && let Some(thunk) = self.nodes[self.path[fallback]].waiting().as_thunk()
        {
            machine.observe(|_| Sighting::Cut { back_to: self.thunks[thunk].note() });
        }
        let dropped = match keep {
            Keep::All => fallback..fallback + 1,
            Keep::First => fallback..self.path.len(),
            Keep::Nothing => fallback + 1..self.path.len(),
        };
        for index in dropped.clone() {
            let stream = self.remove(self.path[index]);
            self.discard(machine, stream);
        }
        self.path.drain(dropped.clone());
        if let Some(&[above, below]) =
            self.path.get(dropped.start.wrapping_sub(1)..).and_then(|rest| rest.first_chunk())
        {
            self.nodes[above].set_running(Stream(below));
        }
        if keep == Keep::First {
            machine.set_rivals(self.has_rivals());
        }
    }

    pub fn discard(&mut self, machine: &mut Machine<'m>, stream: Stream) {
        let mut next = Some(stream);
        let mut pending = Vec::new();
        while let Some(stream) = next {
            match stream.as_thunk() {
                Some(thunk) => machine.discard(self.take_thunk(thunk), End::Cut),
                None => pending.extend_from_slice(&self.split(stream)),
            }
            next = pending.pop();
        }
    }

    #[inline(always)]
    fn has_rivals(&self) -> bool {
        self.path.iter().any(|&node| !self.nodes[node].alternative().is_fallback())
    }

    /// Frees a node of the path, and returns its waiting stream.
    #[inline(always)]
    fn remove(&mut self, node: u32) -> Stream {
        self.nodes.free(node);
        self.nodes[node].waiting()
    }

    #[inline(always)]
    fn thunk(&mut self, branch: Branch<'m>) -> Stream {
        Stream(self.thunks.insert(branch) | Stream::THUNK)
    }

    #[inline(always)]
    fn take_thunk(&mut self, thunk: u32) -> Branch<'m> {
        self.thunks.free(thunk);
        self.thunks[thunk].take()
    }

    pub fn bytes(&self) -> usize {
        self.nodes.bytes() + self.thunks.bytes() + size_of_val(self.path.as_slice())
    }
}
