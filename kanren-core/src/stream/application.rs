//! The stream of a goal that is applied to a state, one layer at a time.

use super::scope::Scope;
use super::{Layer, State, Stream};
use crate::error::Error;
use crate::goal::BoxedGoal;
use crate::machine::{KeptHeap, Shared};
use crate::monad::{Attempt, Form, Need, Obstacle, Source};
use crate::search::{Probe, Probed, Rest, Subject};
use std::cell::Cell;
use std::rc::Rc;

/// The search for one layer.
pub(super) struct Application {
    pub scope: Rc<Scope>,
    pub start: Start,
    found: Cell<Option<Layer<State>>>,
}

pub(super) enum Start {
    Goal(Shared<'static>, Rc<KeptHeap>),
    /// What the layer before has left. It can be run only once.
    Rest(Cell<Option<Rest>>),
}

impl Application {
    pub fn stream(state: State, goal: BoxedGoal<'static>) -> Stream<State> {
        Application::starting(state.scope, Start::Goal(goal.into_program(), state.heap))
    }

    fn starting(scope: Rc<Scope>, start: Start) -> Stream<State> {
        let is_whole = matches!(start, Start::Goal(..));
        let application = Rc::new(Application { scope, start, found: Cell::new(None) });
        let form = is_whole.then(|| Form::Search(application.clone()));
        Stream::unknown(form, move || match application.found.take() {
            Some(layer) => Attempt::Done(layer),
            None => Attempt::Needs(Need::Outside(Obstacle::Search(application.clone()))),
        })
    }

    pub fn probe(self: Rc<Self>) -> Result<Probe, Error> {
        let subject = match &self.start {
            Start::Goal(program, heap) => Subject::Goal {
                program: program.clone(),
                heap: Rc::clone(heap),
                level: self.scope.level,
            },
            Start::Rest(rest) => Subject::Rest(rest.take().ok_or(Error::StreamAbandoned)?),
        };
        let finish = Box::new(move |probed| self.found.set(Some(self.layer_of(probed))));
        Ok(Probe { subject, finish })
    }

    fn layer_of(&self, probed: Probed) -> Layer<State> {
        let resume = |rest| {
            Application::starting(Rc::clone(&self.scope), Start::Rest(Cell::new(Some(rest))))
        };
        match probed {
            Probed::Empty => Layer::Empty,
            Probed::Mature(heap, rest) => {
                let state = State { heap: Rc::new(heap), scope: Rc::clone(&self.scope) };
                Layer::Mature(state, rest.map_or_else(Stream::empty, resume))
            }
            Probed::Immature(rest) => Layer::Immature(resume(rest)),
        }
    }
}

impl Source for Application {
    fn search(self: Rc<Self>) -> Result<(), Error> {
        Rc::clone(&self.scope).probe_now(|| self.probe())
    }
}
