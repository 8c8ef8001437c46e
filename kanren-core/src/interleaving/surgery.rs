//! Stops, takes apart and copies streams, for the strategies and goals that need more than turns.

use super::{Stream, Streams};
use crate::machine::{Alternative, Branch, End, Flow, Level, Machine};

/// The outermost layer of a stream.
pub(crate) enum Root {
    /// `is_retry` says that it is the later clauses of some disjunction.
    Thunk {
        is_retry: bool,
    },
    Node(Alternative),
}

/// A branch that has left its stream, with the anchors of the `forget!`s that it is in.
pub(crate) struct Detached<'m> {
    branch: Branch<'m>,
    anchors: Vec<(Level, Branch<'m>)>,
}

impl<'m> Detached<'m> {
    pub fn retire(self, machine: &mut Machine<'m>) {
        machine.discard(self.branch, End::Exhausted);
        self.anchors.into_iter().for_each(|(_, anchor)| machine.discard(anchor, End::Exhausted));
    }
}

impl<'m> Streams<'m> {
    /// Takes the running branch out of the stream for good.
    pub fn detach(&mut self, machine: &mut Machine<'m>) -> Detached<'m> {
        let branch = self.take_running(machine);
        let mut anchors = Vec::new();
        for &node in &self.path {
            let node = self.nodes[node];
            if node.alternative() == Alternative::Anchor
                && let Some(anchor) = node.waiting().as_thunk()
            {
                anchors.push((node.level(), machine.duplicate(&mut self.thunks[anchor])));
            }
        }
        Detached { branch, anchors }
    }

    /// Gives the idle machine a copy of `detached`, as a stream of its own.
    pub fn resume_copy(&mut self, machine: &mut Machine<'m>, detached: &mut Detached<'m>) {
        debug_assert!(self.path.is_empty(), "no other stream is running");
        for (level, anchor) in &mut detached.anchors {
            let anchor = self.thunk(machine.duplicate(anchor));
            self.mplus(anchor, *level, Alternative::Anchor);
        }
        let branch = machine.duplicate(&mut detached.branch);
        machine.resume(branch, false, false);
    }

    /// Takes the running branch out of the stream. What was left to try is on the path.
    pub(super) fn take_running(&mut self, machine: &mut Machine<'m>) -> Branch<'m> {
        let (outermost, branch) = self.freeze(machine);
        self.bind(outermost);
        branch
    }

    /// Puts the machine's choices on the path, and returns the running branch.
    #[inline(never)]
    pub(super) fn take_choices(&mut self, machine: &mut Machine<'m>) -> Stream {
        let branch = self.take_running(machine);
        self.thunk(branch)
    }

    /// The whole stream, with no turn taken: forcing it goes on with the running branch.
    pub fn park(&mut self, machine: &mut Machine<'m>) -> Stream {
        let branch = self.take_running(machine);
        self.close_path(branch)
    }

    pub fn close_path(&mut self, branch: Branch<'m>) -> Stream {
        let mut stream = self.thunk(branch);
        while let Some(node) = self.path.pop() {
            self.nodes[node].close(std::mem::replace(&mut stream, Stream(node)));
        }
        stream
    }

    /// What follows a branch that has been detached, as after its failure.
    pub fn rest(&mut self) -> Option<Stream> {
        self.path.pop().map(|node| self.remove(node))
    }

    /// Gives the machine what follows a branch that has been detached, if anything does.
    pub fn go_on_after_detaching(&mut self, machine: &mut Machine<'m>) -> Option<Flow> {
        let rest = self.rest()?;
        self.force(machine, rest);
        Some(Flow::Jump)
    }

    pub(super) fn rewind(&mut self, machine: &mut Machine<'m>) -> Stream {
        let (outermost, mut branch) = self.freeze(machine);
        for &node in self.path.iter().rev() {
            if self.nodes[node].alternative() == Alternative::Anchor
                && let Some(anchor) = self.nodes[node].waiting().as_thunk()
            {
                machine.rewind(&mut branch, &mut self.thunks[anchor]);
                break;
            }
        }
        self.bind(outermost);
        self.thunk(branch)
    }

    pub fn has_path(&self) -> bool {
        !self.path.is_empty()
    }

    /// Whether the running branch is in a test that needs all its answers.
    pub fn is_in_test(&self) -> bool {
        self.path.iter().any(|&node| self.nodes[node].alternative().needs_all_answers())
    }

    pub fn root(&self, stream: Stream) -> Root {
        match stream.as_thunk() {
            Some(thunk) => Root::Thunk { is_retry: self.thunks[thunk].task.remaining != 0 },
            None => Root::Node(self.nodes[stream.0].alternative()),
        }
    }

    /// The two streams of a node.
    pub fn split(&mut self, node: Stream) -> [Stream; 2] {
        self.nodes.free(node.0);
        self.nodes[node.0].streams
    }

    /// Whether a test is under way that shares state with its fallback, so cannot be copied.
    pub fn has_fence(&self, stream: Stream) -> bool {
        let mut pending = vec![stream];
        while let Some(stream) = pending.pop() {
            if stream.as_thunk().is_none() {
                let node = self.nodes[stream.0];
                if node.alternative().shares_state() {
                    return true;
                }
                pending.extend_from_slice(&node.streams);
            }
        }
        false
    }

    pub fn duplicate(&mut self, machine: &mut Machine<'m>, stream: Stream) -> Stream {
        debug_assert!(!self.has_fence(stream), "the copy would share the state of a test");
        let mut copy_one = |streams: &mut Self, stream: Stream| match stream.as_thunk() {
            Some(thunk) => {
                let branch = machine.duplicate(&mut streams.thunks[thunk]);
                streams.thunk(branch)
            }
            None => Stream(streams.nodes.insert(streams.nodes[stream.0])),
        };
        let copy = copy_one(self, stream);
        let mut pending = vec![copy];
        while let Some(stream) = pending.pop() {
            if stream.as_thunk().is_none() {
                let node = self.nodes[stream.0];
                let streams = [copy_one(self, node.first()), copy_one(self, node.second())];
                self.nodes[stream.0] = node.with_streams(streams);
                pending.extend_from_slice(&streams);
            }
        }
        copy
    }

    /// Looks at the heap of `stream`, as it is outside any test. The machine must be idle.
    pub fn inspect<R>(
        &mut self,
        machine: &mut Machine<'m>,
        mut stream: Stream,
        look: impl FnOnce(&mut Machine<'m>) -> R,
    ) -> R {
        let thunk = loop {
            match stream.as_thunk() {
                Some(thunk) => break thunk,
                None => stream = self.nodes[stream.0].second(),
            }
        };
        machine.resume(self.thunks[thunk].take(), false, false);
        let seen = look(machine);
        self.thunks[thunk] = machine.suspend(|_| {}).1;
        seen
    }
}
