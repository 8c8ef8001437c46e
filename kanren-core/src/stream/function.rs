//! A function from a state to a stream, as a goal.
//!
//! The engine runs the stream by its form: an `mplus` becomes a choice, a `bind` a frame, a thunk a
//! call, and an applied goal that goal itself. So every strategy and control form treats it as it
//! treats `conde!`, and recursion through functions takes linear time. Only a stream that Rust code
//! looks into is computed layer by layer, one piece of the work to a step.

use super::application::{Application, Start};
use super::scope::Scope;
use super::{Layer, State, Stream};
use crate::control::{self, Charge, Meter};
use crate::disposal::DroppedInTurn;
use crate::error::Error;
use crate::goal::{BoxedGoal, working};
use crate::machine::{Alternative, Code, Definition, Flow, KeptHeap, Machine, Program};
use crate::machine::{Shared, Task};
use crate::monad::{Evaluation, Form, Next, Obstacle, Pending, Source};
use crate::search::request_probe;
use std::any::Any;
use std::cell::RefCell;
use std::rc::Rc;

static FUNCTIONS: Definition = Definition::work("functions that give streams", |_| Flow::Fail);

/// The goal that holds in the states which `function` gives for the state that it is run in.
///
/// It is no thunk itself: like `conde!`, it suspends only where its stream is immature. All the
/// work on that stream counts towards the query's limits.
pub fn from_fn(function: impl Fn(State) -> Stream<State> + 'static) -> BoxedGoal<'static> {
    // It may hold goals that hold functions, to any depth.
    let function = DroppedInTurn::new(function);
    working(&FUNCTIONS, move |machine, _| {
        if machine.is_reordering() {
            return control::in_written_order(machine);
        }
        control::drawing::hold(machine);
        machine.has_used_order = true;
        machine.shed_choices().unwrap_or_else(|| {
            let scope = Scope::of_call(machine);
            call(machine, &*function, State::first_of(scope))
        })
    })
}

fn call(
    machine: &mut Machine<'_>,
    function: &dyn Fn(State) -> Stream<State>,
    state: State,
) -> Flow {
    machine.release_dropped_heaps();
    let scope = Rc::clone(&state.scope);
    let stream = scope.host(machine, || function(state));
    machine.task = Reader::task(&scope, stream);
    Flow::Jump
}

/// The frame of a `bind`.
struct Binder {
    scope: Rc<Scope>,
    next: Next<State, State>,
}

impl Program for Binder {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&FUNCTIONS)
    }

    fn oldest_heap(&self) -> Option<&Rc<KeptHeap>> {
        Some(&self.scope.first)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        machine.shed_choices().unwrap_or_else(|| {
            let state = State { heap: Rc::new(machine.keep_heap()), scope: Rc::clone(&self.scope) };
            call(machine, &*self.next, state)
        })
    }
}

/// The goal that succeeds in each state of a stream.
struct Reader {
    scope: Rc<Scope>,
    stream: Stream<State>,
    /// The work on its first layer. Copies of a branch share it, as they share the layer.
    work: RefCell<Option<(Evaluation, Charge)>>,
}

impl Program for Reader {
    fn definition(&self) -> Option<&'static Definition> {
        Some(&FUNCTIONS)
    }

    fn oldest_heap(&self) -> Option<&Rc<KeptHeap>> {
        Some(&self.scope.first)
    }

    fn step<'m>(&self, machine: &mut Machine<'m>, _: &[Shared<'m>]) -> Flow
    where
        Self: 'm,
    {
        let flow = match self.stream.form() {
            Some(form) => self.follow_form(machine, form),
            None => match self.stream.peek() {
                Ok(layer) => self.follow_layer(machine, layer),
                Err(cell) => self.compute(machine, &cell),
            },
        };
        flow.unwrap_or_else(|error| {
            machine.store.raise(error);
            Flow::Fail
        })
    }
}

impl Reader {
    fn task<'m>(scope: &Rc<Scope>, stream: Stream<State>) -> Task<'m> {
        if stream.is_plainly_empty() {
            return Task::failing();
        }
        task_of(Reader { scope: Rc::clone(scope), stream, work: RefCell::new(None) })
    }

    fn follow_form(&self, machine: &mut Machine<'_>, form: &Form<State>) -> Result<Flow, Error> {
        let first = match form {
            Form::Alias(stream) => stream,
            Form::Mplus(first, second) => {
                let second = Reader::task(&self.scope, second.clone());
                machine.push_choice(second, Alternative::Interleaved);
                first
            }
            Form::Bind(first, next) => {
                let binder = Binder { scope: Rc::clone(&self.scope), next: Rc::clone(next) };
                machine.push_frame(task_of(binder), 1);
                first
            }
            Form::Search(source) => return self.enter(machine, Rc::clone(source)),
        };
        machine.task = Reader::task(&self.scope, first.clone());
        Ok(Flow::Jump)
    }

    fn enter(&self, machine: &mut Machine<'_>, source: Rc<dyn Source>) -> Result<Flow, Error> {
        let application = self.own_application(source)?;
        let Start::Goal(program, heap) = &application.start else {
            return Ok(request_probe(machine, application.probe()?));
        };
        Ok(machine.shed_choices().unwrap_or_else(|| {
            machine.change_heap(heap);
            machine.enter(program.clone())
        }))
    }

    fn follow_layer(&self, machine: &mut Machine<'_>, layer: Layer<State>) -> Result<Flow, Error> {
        match layer {
            Layer::Empty => {
                machine.task = Task::failing();
                Ok(Flow::Jump)
            }
            Layer::Immature(rest) => {
                machine.task = Reader::task(&self.scope, rest);
                Ok(Flow::Call)
            }
            Layer::Mature(state, rest) => {
                self.require_own(&state.scope)?;
                Ok(machine.shed_choices().unwrap_or_else(|| self.succeed(machine, &state, rest)))
            }
        }
    }

    fn succeed(&self, machine: &mut Machine<'_>, state: &State, rest: Stream<State>) -> Flow {
        machine.change_heap(&state.heap);
        if !rest.is_plainly_empty() {
            machine.push_choice(Reader::task(&self.scope, rest), Alternative::Interleaved);
        }
        machine.task = Task::succeeding();
        Flow::Succeed
    }

    fn compute(&self, machine: &mut Machine<'_>, cell: &Rc<dyn Pending>) -> Result<Flow, Error> {
        if let Some(flow) = machine.shed_choices() {
            return Ok(flow);
        }
        let mut work = self.work.borrow_mut();
        let (evaluation, charge) =
            work.get_or_insert_with(|| (Evaluation::default(), machine.state::<Meter>().open()));
        let progress = self.scope.host(machine, || evaluation.advance(cell));
        charge.set(evaluation.bytes());
        match progress {
            Ok(()) => Ok(Flow::Jump),
            Err(Obstacle::Search(source)) => {
                Ok(request_probe(machine, self.own_application(source)?.probe()?))
            }
            Err(Obstacle::Error(error)) => Err(*error),
        }
    }

    fn own_application(&self, source: Rc<dyn Source>) -> Result<Rc<Application>, Error> {
        let source: Rc<dyn Any> = source;
        let application = source.downcast::<Application>().or(Err(Error::ForeignState))?;
        self.require_own(&application.scope)?;
        Ok(application)
    }

    fn require_own(&self, scope: &Rc<Scope>) -> Result<(), Error> {
        if Rc::ptr_eq(scope, &self.scope) { Ok(()) } else { Err(Error::ForeignState) }
    }
}

fn task_of<'m>(program: impl Program + 'm) -> Task<'m> {
    Task::start(Code::Shared(Shared::new(program, Vec::new())), [])
}
