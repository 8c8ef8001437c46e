//! Where a state has its meaning: in one call of a function that serves as a goal, or in a search
//! of its own.
//!
//! All the states of a scope descend from its first. So each has the variables that the scope began
//! with, and any can go on to the goals that follow the function. Of other states neither is true,
//! which is why they are refused.

use crate::constraint::Store;
use crate::control::Meter;
use crate::error::Error;
use crate::machine::{self, KeptHeap, Level, Machine};
use crate::monad::Metering;
use crate::search::{Probe, Runner};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

pub(super) struct Scope {
    pub first: Rc<KeptHeap>,
    pub level: Level,
    engine: Engine,
}

enum Engine {
    /// A query runs the function, and leaves its store here while the user's code runs.
    Query(RefCell<Option<Lent>>),
    Own {
        runner: RefCell<Box<Runner<'static>>>,
        /// Set while it works, and so for good once a panic has left that work half done.
        is_busy: Cell<bool>,
    },
}

struct Lent {
    store: Box<Store>,
    max_bytes: usize,
}

/// The store that the machine holds while its own is lent.
#[derive(Default)]
struct Spare(Option<Box<Store>>);

impl machine::State for Spare {
    fn bytes(&self) -> usize {
        0
    }
}

/// Gives the machine its store back, also after a panic.
struct Lending<'s, 'm> {
    machine: &'s mut Machine<'m>,
    slot: &'s RefCell<Option<Lent>>,
}

impl Drop for Lending<'_, '_> {
    fn drop(&mut self) {
        if let Some(Lent { mut store, .. }) = self.slot.take() {
            std::mem::swap(&mut *store, &mut self.machine.store);
            self.machine.state::<Spare>().0 = Some(store);
        }
    }
}

impl Scope {
    /// The scope of a function that the machine, which has no choices, is about to call.
    pub fn of_call(machine: &mut Machine<'_>) -> Rc<Scope> {
        let first = Rc::new(machine.keep_heap());
        Rc::new(Scope { first, level: machine.level(), engine: Engine::Query(RefCell::new(None)) })
    }

    pub fn of_own(mut runner: Box<Runner<'static>>) -> Rc<Scope> {
        let first = Rc::new(runner.machine.keep_heap());
        let engine = Engine::Own { runner: RefCell::new(runner), is_busy: Cell::new(false) };
        Rc::new(Scope { first, level: 0, engine })
    }

    /// Runs the user's code, which may read this scope's states. The machine must have no choices.
    pub fn host<R>(&self, machine: &mut Machine<'_>, code: impl FnOnce() -> R) -> R {
        debug_assert!(!machine.has_choices(), "reading a state empties the trail");
        let Engine::Query(slot) = &self.engine else { return code() };
        let _metering = Metering::start(machine.state::<Meter>().clone());
        let mut store = machine.state::<Spare>().0.take().unwrap_or_else(|| Box::new(Store::new()));
        std::mem::swap(&mut *store, &mut machine.store);
        slot.replace(Some(Lent { store, max_bytes: machine.max_bytes }));
        let _lending = Lending { machine, slot };
        code()
    }

    /// `read` is also given the memory limit.
    pub fn with_store<R>(
        &self,
        read: impl FnOnce(&mut Store, usize) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let Engine::Query(slot) = &self.engine else {
            return self
                .with_runner(|Runner { machine, .. }| read(&mut machine.store, machine.max_bytes));
        };
        let mut lent = slot.try_borrow_mut().or(Err(Error::StreamBusy))?;
        let Lent { store, max_bytes } = lent.as_mut().ok_or(Error::ForeignState)?;
        read(store, *max_bytes)
    }

    /// Runs a probe to its end, which only a search of the scope's own can do on demand.
    pub fn probe_now(&self, probe: impl FnOnce() -> Result<Probe, Error>) -> Result<(), Error> {
        self.with_runner(|runner| runner.probe(probe))
    }

    fn with_runner<R>(
        &self,
        act: impl FnOnce(&mut Runner<'static>) -> Result<R, Error>,
    ) -> Result<R, Error> {
        let (runner, is_busy) = match &self.engine {
            Engine::Own { runner, is_busy } => (runner, is_busy),
            Engine::Query(slot) if slot.try_borrow().is_ok_and(|lent| lent.is_none()) => {
                return Err(Error::ForeignState);
            }
            Engine::Query(_) => return Err(Error::StreamBusy),
        };
        // It is borrowed only if a function inside the search has reached for a state outside.
        let mut runner = runner.try_borrow_mut().or(Err(Error::ForeignState))?;
        if is_busy.replace(true) {
            return Err(Error::Poisoned);
        }
        let result = act(&mut runner);
        is_busy.set(false);
        result
    }
}
