//! Finds whether a goal's stream is empty, mature or immature, for Rust code that asks.
//!
//! A probe runs on the query's own machine and under its limits, and nested probes are a list, not
//! a recursion. Branches take turns in it under every strategy, so it ends at the next call.

use crate::control;
use crate::interleaving::{Stopped, Stream, Streams};
use crate::machine::{Code, End, Event, Flow, KeptHeap, Level, Machine, Program, Shared, State};
use crate::machine::{TASK_WORDS, Task, code};
use crate::word::Word;
use std::cell::RefCell;
use std::rc::Rc;

pub(crate) struct Probe {
    pub subject: Subject,
    /// It is not called if the probe is abandoned.
    pub finish: Box<dyn FnOnce(Probed)>,
}

pub(crate) enum Subject {
    /// `level` is that of the goal which asks, so that a debugger sees this one as inside it.
    Goal {
        program: Shared<'static>,
        heap: Rc<KeptHeap>,
        level: Level,
    },
    Rest(Rest),
}

pub(crate) enum Probed {
    Empty,
    Mature(KeptHeap, Option<Rest>),
    Immature(Rest),
}

/// The streams whose holders are gone. A destructor cannot reach the search, so they wait here.
type DroppedStreams = Rc<RefCell<Vec<Stream>>>;

/// What a probe has left of a stream.
pub(crate) struct Rest {
    stream: Stream,
    is_resumed: bool,
    dropped: DroppedStreams,
}

impl Drop for Rest {
    fn drop(&mut self) {
        if !self.is_resumed {
            self.dropped.borrow_mut().push(self.stream);
        }
    }
}

pub(super) enum Request {
    Start(Probe),
    Stop(Cause),
}

pub(super) enum Cause {
    Answer,
    Sentinel,
    /// The probe is inside an inner search, and has touched these variables from outside that.
    Trespass(Vec<Word>),
}

/// The search takes the request before the next step.
#[derive(Default)]
struct Pending(Option<Request>);

impl State for Pending {
    fn bytes(&self) -> usize {
        0
    }
}

/// Runs `probe`, and then the running task again.
pub(crate) fn request_probe(machine: &mut Machine<'_>, probe: Probe) -> Flow {
    request(machine, Request::Start(probe))
}

fn request(machine: &mut Machine<'_>, request: Request) -> Flow {
    machine.state::<Pending>().0 = Some(request);
    machine.report(Event::Request)
}

pub(super) fn take_request(machine: &mut Machine<'_>) -> Option<Request> {
    if machine.keeps_heaps() { machine.state::<Pending>().0.take() } else { None }
}

/// The last frame of a probed goal.
struct LastFrame;

const TRESPASSED: u32 = 1;

impl Program for LastFrame {
    fn handler(&self) -> Option<u32> {
        Some(TRESPASSED)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        if machine.label() != TRESPASSED {
            return request(machine, Request::Stop(Cause::Answer));
        }
        // The list is read as it is, since its variables are bound on this branch.
        let mut list = machine.word(TASK_WORDS - 1);
        let mut variables = Vec::new();
        while list != Word::NIL {
            variables.push(machine.field(list, 0));
            list = machine.field(list, 1);
        }
        request(machine, Request::Stop(Cause::Trespass(variables)))
    }
}

struct Open {
    finish: Box<dyn FnOnce(Probed)>,
    /// Whether branches take turns outside it.
    was_fair: bool,
}

#[derive(Default)]
pub(super) struct Probing {
    /// The probes that are under way, the innermost last.
    open: Vec<Open>,
    dropped: DroppedStreams,
}

impl Probing {
    pub fn is_active(&self) -> bool {
        !self.open.is_empty()
    }

    /// Deals with the machine's request, and gives it another branch to run.
    pub fn serve<'m>(
        &mut self,
        machine: &mut Machine<'m>,
        streams: &mut Streams<'m>,
        request: Request,
    ) {
        self.release_dropped(machine, streams);
        match request {
            Request::Start(probe) => self.start(machine, streams, probe),
            Request::Stop(cause) => self.stop(machine, streams, cause),
        }
    }

    fn start<'m>(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>, probe: Probe) {
        let waiting = streams.park(machine);
        machine.store.heap.start_empty();
        machine.task =
            Task::start(code!(|machine| request(machine, Request::Stop(Cause::Sentinel))), []);
        let sentinel = streams.park(machine);
        let probed = match probe.subject {
            Subject::Goal { program, heap, level } => {
                machine.change_heap(&heap);
                let last = Task::start(Code::Shared(Shared::new(LastFrame, Vec::new())), []);
                machine.push_frame(last, level + 1);
                machine.task = Task::start(Code::Shared(program), []);
                streams.park(machine)
            }
            Subject::Rest(mut rest) => {
                rest.is_resumed = true;
                rest.stream
            }
        };
        let was_fair = std::mem::replace(&mut machine.is_fair, true);
        self.open.push(Open { finish: probe.finish, was_fair });
        streams.start_probe(machine, waiting, sentinel, probed);
    }

    fn stop<'m>(&mut self, machine: &mut Machine<'m>, streams: &mut Streams<'m>, cause: Cause) {
        let Some(Open { finish, was_fair }) = self.open.pop() else { return };
        machine.is_fair = was_fair;
        let Stopped { waiting, branch, others } = streams.stop_probe(machine);
        // Whichever of these `finish` is not given is dropped, and so discarded later.
        let [outer, inner] = others.map(|stream| Some(self.hold(stream?)));
        match &cause {
            Cause::Answer => finish(Probed::Mature(machine.keep_heap_of(branch), inner)),
            Cause::Sentinel => {
                machine.discard(branch, End::Exhausted);
                finish(outer.map_or(Probed::Empty, Probed::Immature));
            }
            Cause::Trespass(_) => machine.discard(branch, End::Cut),
        }
        streams.force(machine, waiting);
        if let Cause::Trespass(variables) = cause {
            let _ = control::wait_outside(machine, &variables);
        }
    }

    fn hold(&self, stream: Stream) -> Rest {
        Rest { stream, is_resumed: false, dropped: Rc::clone(&self.dropped) }
    }

    pub fn release_dropped<'m>(&self, machine: &mut Machine<'m>, streams: &mut Streams<'m>) {
        // Discarding one may drop others.
        while let Some(stream) = self.next_dropped() {
            streams.discard(machine, stream);
        }
    }

    fn next_dropped(&self) -> Option<Stream> {
        self.dropped.borrow_mut().pop()
    }

    /// Forgets the probes that were under way, whose streams have been discarded.
    pub fn abandon(&mut self, machine: &mut Machine<'_>) {
        if let Some(outermost) = self.open.drain(..).next() {
            machine.is_fair = outermost.was_fair;
        }
    }
}
