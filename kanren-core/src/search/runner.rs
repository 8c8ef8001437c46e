//! Runs a stream under a query's limits, filling tables and running probes on the way.

use super::probing::{self, Probe, Probing, Request};
use super::profile::Profile;
use super::tabling::{Tabling, idle};
use crate::answer::{Reified, reify};
use crate::constraint::Store;
use crate::constraint::doubt;
use crate::control;
use crate::error::{Error, Location};
use crate::interleaving::{Progress, Stream, Streams};
use crate::limits::Limits;
use crate::logic::Shape;
use crate::machine::{Event, Flow, KeptHeap, Level, Machine, Task, code};
use crate::reads::Recording;

/// Where a run has stopped.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Halt {
    /// The machine holds an answer.
    Answer,
    Finished,
    /// It has taken the steps that it was asked to.
    Paused,
}

/// A report on a search that is under way, for [`Query::on_progress`](crate::Query::on_progress).
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Status {
    /// The steps taken so far.
    pub steps: u64,
    /// The answers given so far.
    pub answers: usize,
    /// The memory that the search holds, in bytes.
    pub bytes: usize,
}

pub(crate) struct Reporter<'a> {
    pub every: u64,
    pub next: u64,
    pub report: Box<dyn FnMut(Status) + 'a>,
}

pub(crate) struct Runner<'a> {
    pub machine: Machine<'a>,
    pub streams: Streams<'a>,
    pub limits: Limits,
    /// How the machine goes on.
    pub flow: Flow,
    /// What has ended the query for good.
    failure: Option<Error>,
    /// Seen from outside only after a panic.
    pub is_running: bool,
    tabling: Option<Box<Tabling<'a>>>,
    pub shares_tables: bool,
    probing: Option<Box<Probing>>,
    profile: Profile,
    pub reporter: Option<Box<Reporter<'a>>>,
    pub answers_given: usize,
    /// Memory that the strategy holds.
    pub strategy_bytes: usize,
    /// Whether branches take turns during an expansion, so that a test commits to the answer that
    /// it would outside one. With `None` they do only in a test, after its first step.
    pub expansion_fairness: Option<bool>,
}

impl<'a> Runner<'a> {
    #[inline(always)]
    pub fn new(origin: Location) -> Self {
        Runner {
            machine: Machine::new(origin, &control::HOOKS),
            streams: Streams::new(),
            limits: Limits::new(),
            flow: Flow::Jump,
            failure: None,
            is_running: false,
            tabling: None,
            shares_tables: false,
            probing: None,
            profile: Profile::default(),
            reporter: None,
            answers_given: 0,
            strategy_bytes: 0,
            expansion_fairness: None,
        }
    }

    pub fn fail(&mut self, error: Error) -> Error {
        self.failure.get_or_insert(error).clone()
    }

    /// Spares a new search its first check of the limits, if that could find nothing.
    #[inline]
    pub fn prime(&mut self, pause_at: u64) {
        if let Some(fuel) = self.limits.first_allowance().filter(|_| self.reporter.is_none()) {
            self.machine.refuel(fuel.min(pause_at) as u32);
        }
    }

    pub fn has_failed(&self) -> bool {
        self.failure.is_some()
    }

    /// Runs until an answer or the end, or until `steps` steps have been taken in all and no table
    /// or probe is half done. After a limit, the next call goes on from where this one stopped.
    #[inline]
    pub fn run(&mut self, steps: u64) -> Result<Halt, Error> {
        if std::mem::replace(&mut self.is_running, true) {
            self.fail(Error::Poisoned);
        }
        let halt = match self.may_go_on() {
            Err(error) => Err(error),
            Ok(()) if self.shares_tables => self.run_recording(steps),
            Ok(()) => self.run_unchecked(steps),
        };
        self.is_running = false;
        halt
    }

    #[inline]
    pub fn may_go_on(&self) -> Result<(), Error> {
        match &self.failure {
            Some(error) => Err(error.clone()),
            None if self.limits.is_cancelled() => Err(Error::Cancelled),
            None => Ok(()),
        }
    }

    /// Whether the running stream is all of the search, and nobody follows its steps.
    pub fn can_run_ahead(&self) -> bool {
        let is_followed = self.machine.watch.is_some() || self.reporter.is_some();
        let has_others = self.tabling.is_some() || self.machine.keeps_heaps();
        self.streams.is_whole_query && self.probing.is_none() && !has_others && !is_followed
    }

    #[inline(never)]
    fn run_recording(&mut self, steps: u64) -> Result<Halt, Error> {
        let _recording = Recording::start();
        let halt = self.run_unchecked(steps);
        if let Some(tabling) = &mut self.tabling {
            tabling.pause(&mut self.machine);
        }
        halt
    }

    fn run_unchecked(&mut self, steps: u64) -> Result<Halt, Error> {
        loop {
            let progress = self.streams.advance(&mut self.machine, self.flow);
            self.flow = Flow::Jump;
            let tabling = self.tabling.as_mut().filter(|tabling| tabling.is_active());
            match (progress, tabling) {
                (Progress::Answer, _) => return Ok(Halt::Answer),
                (Progress::Finished, None) => return Ok(Halt::Finished),
                (Progress::Finished, Some(tabling)) => {
                    if !tabling.next_work(&mut self.machine, &mut self.streams) {
                        self.flow = idle(&mut self.machine);
                        self.refuel(u64::MAX)?;
                    } else if !tabling.is_active() && steps != u64::MAX {
                        self.machine.refuel(0);
                    }
                }
                (Progress::OutOfFuel, None)
                    if self.machine.steps() >= steps
                        && !self.probing.as_deref().is_some_and(Probing::is_active) =>
                {
                    return Ok(Halt::Paused);
                }
                (Progress::OutOfFuel, Some(_)) => self.refuel(u64::MAX)?,
                (Progress::OutOfFuel, None) => self.refuel(steps)?,
                (Progress::Request, _) => self.serve()?,
                (Progress::Fault, _) => {
                    let error = self.machine.store.fault.take().unwrap_or(Error::Poisoned);
                    return Err(self.fail(error));
                }
            }
        }
    }

    fn serve(&mut self) -> Result<(), Error> {
        let Runner { machine, streams, .. } = self;
        if let Some(request) = probing::take_request(machine) {
            self.probing.get_or_insert_default().serve(machine, streams, request);
            return Ok(());
        }
        let tabling =
            self.tabling.get_or_insert_with(|| Box::new(Tabling::new(self.shares_tables)));
        self.flow = tabling.request(machine, streams).map_err(|error| self.fail(error))?;
        Ok(())
    }

    /// Runs a probe on the idle machine, and leaves that idle. So an error is the end of the search.
    pub fn probe(&mut self, probe: impl FnOnce() -> Result<Probe, Error>) -> Result<(), Error> {
        let request = Request::Start(self.failure.clone().map_or_else(probe, Err)?);
        self.machine.task = Task::start(code!(|machine| machine.report(Event::Answer)), []);
        self.probing.get_or_insert_default().serve(&mut self.machine, &mut self.streams, request);
        self.limits.start_clock();
        let halt = self.run(u64::MAX);
        self.limits.stop_clock();
        self.abandon();
        halt.map(drop).map_err(|error| self.fail(error))
    }

    /// Frees what Rust code has held of the search and has dropped.
    #[cold]
    fn release_dropped(&mut self) {
        if let Some(probing) = &self.probing {
            probing.release_dropped(&mut self.machine, &mut self.streams);
        }
        self.machine.release_dropped_heaps();
    }

    #[inline]
    fn bytes(&self) -> usize {
        let tables = self.tabling.as_ref().map_or(0, |tabling| tabling.bytes());
        let search = self.streams.bytes() + self.strategy_bytes + tables;
        self.machine.bytes() + search + self.limits.goals.bytes()
    }

    fn refuel(&mut self, mut pause_at: u64) -> Result<(), Error> {
        if self.machine.keeps_heaps() {
            self.release_dropped();
        }
        let mut bytes = self.bytes();
        if self.machine.may_have_garbage(bytes) {
            if self.machine.collect_garbage(bytes) {
                pause_at = 0;
            }
            bytes = self.bytes();
        }
        // Half the levels are left for the steps until the next check.
        if self.machine.store.heap.is_full() || self.machine.level() > Level::MAX / 2 {
            return Err(Error::HeapFull);
        }
        let steps = self.machine.steps();
        self.profile.sample(&mut self.machine);
        if let Some(tabling) = &self.tabling {
            self.limits.unfinished_table = tabling.unfinished_table(&mut self.machine);
        }
        let mut fuel =
            self.limits.allow(steps, bytes, || self.profile.busiest(self.machine.origin))?;
        if let Some(reporter) = &mut self.reporter {
            if steps >= reporter.next {
                (reporter.report)(Status { steps, answers: self.answers_given, bytes });
                reporter.next = steps.saturating_add(reporter.every);
            }
            fuel = fuel.min(reporter.next - steps);
        }
        fuel = fuel.min(self.machine.steps_between_looks());
        fuel = fuel.min(pause_at.saturating_sub(steps).max(1));
        self.machine.refuel(fuel as u32);
        Ok(())
    }

    /// Drops the running stream, with any tables that it has half filled.
    pub fn abandon(&mut self) {
        let machine = &mut self.machine;
        let streams = &mut self.streams;
        machine.abandon();
        while let Some(stream) =
            streams.rest().or_else(|| self.tabling.as_mut()?.abandon_scope(machine, streams))
        {
            streams.discard(machine, stream);
        }
        if let Some(probing) = &mut self.probing {
            probing.abandon(machine);
        }
    }

    /// A copy of the answer that the machine holds.
    pub fn answer(&mut self, shape: &'static Shape) -> Result<Reified, Error> {
        let mut answer = copy_answer(&mut self.machine, None, shape)?;
        if doubt::is_noted(&self.machine.store.heap, 0) {
            answer.set_doubt(self.machine.origin);
        }
        Ok(answer)
    }

    /// What `stream` knows of the answer so far.
    pub fn partial_answer(
        &mut self,
        stream: Stream,
        shape: &'static Shape,
    ) -> Result<Reified, Error> {
        self.streams.inspect(&mut self.machine, stream, |machine| {
            copy_answer(machine, machine.oldest_heap().as_deref(), shape)
        })
    }

    pub fn discard(&mut self, stream: Stream) {
        self.streams.discard(&mut self.machine, stream);
    }

    pub fn discard_all(&mut self, streams: &[Stream]) {
        for &stream in streams {
            self.discard(stream);
        }
    }

    pub fn duplicate(&mut self, stream: Stream) -> Stream {
        self.streams.duplicate(&mut self.machine, stream)
    }
}

/// The answer as it is in `heap`, or else in the running branch.
pub(crate) fn copy_answer(
    machine: &mut Machine<'_>,
    heap: Option<&KeptHeap>,
    shape: &'static Shape,
) -> Result<Reified, Error> {
    let limit = machine.max_bytes;
    let root = machine.root;
    let copy = |store: &mut Store| reify(store, root, shape, limit);
    let answer = match heap {
        Some(heap) => heap.look(&mut machine.store, copy),
        None => copy(&mut machine.store),
    };
    answer.ok_or_else(|| Error::answer_too_large(limit))
}
