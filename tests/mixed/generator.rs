//! Random programs whose meaning depends on neither the order of goals nor the strategy.

use crate::operators::Operators;
use crate::program::*;
use crate::value::{Constructor, INTEGERS, Type, Value};
use fastrand::Rng;
use std::collections::BTreeSet;

const TYPES: [Type; 8] =
    [Type::Int, Type::Int, Type::Int, Type::Int, Type::Bool, Type::Option, Type::List, Type::Shape];

pub struct Generated {
    pub program: Program,
    /// The query's main goal, which is a nested one.
    pub subject: Goal,
    /// The names of the forms in the program.
    pub forms: BTreeSet<&'static str>,
}

pub fn generate(rng: &mut Rng) -> Generated {
    let mut generator = Generator {
        fuel: rng.usize(2..=6),
        favourites: form_names().filter(|_| rng.u8(..8) == 0).collect(),
        rng: rng.fork(),
        variable_count: 0,
        relations: Vec::new(),
        functions: Vec::new(),
        cycles: Vec::new(),
        callees: Vec::new(),
        used: BTreeSet::new(),
    };
    let pairs = INTEGERS.flat_map(|a| INTEGERS.map(move |b| (a, b)));
    let fact_rows: Vec<_> = pairs.filter(|_| rng.bool()).collect();
    let variables = generator.integer_and_another().to_vec();
    let place = Place::body(&variables, 3, true);
    let subject = generator.nested_goal(&place);
    let mut goals = generator.groundings(&variables);
    goals.push(subject.clone());
    goals.extend(rng.bool().then(|| generator.goal(&place)));
    rng.shuffle(&mut goals);
    let goal = Goal::All(goals);
    let mut shown: Vec<_> = variables.iter().map(|&x| (x.of, Expr::Variable(x))).collect();
    if rng.u8(..3) == 0 {
        let of = generator.pick(&TYPES);
        shown[rng.usize(..2)] = (of, generator.term(of, &place.deeper()));
    }
    let Generator { relations, functions, cycles, used, .. } = generator;
    let facts = fact_rows.iter().copied().collect();
    let program =
        Program { facts, fact_rows, relations, functions, cycles, variables, goal, shown };
    Generated { program, subject, forms: used }
}

pub fn form_names() -> impl Iterator<Item = &'static str> {
    let goals = GOALS.iter().map(|form| form.0);
    goals.chain(GROUNDINGS.iter().map(|form| form.0)).chain(TERMS.iter().map(|form| form.0))
}

/// Where a goal or a term stands, and so what it may do.
#[derive(Clone)]
struct Place {
    scope: Vec<Variable>,
    depth: usize,
    /// False in a table whose caller grounds the parameters, and in the test of a committed choice.
    may_wait: bool,
    /// False where an aggregate would notice an answer that came twice.
    may_repeat: bool,
    /// A relation of the cycle being defined. Only a positive goal may call it.
    unfinished: Option<usize>,
}

impl Place {
    fn body(parameters: &[Variable], depth: usize, may_wait: bool) -> Place {
        Place { scope: parameters.to_vec(), depth, may_wait, may_repeat: true, unfinished: None }
    }

    fn deeper(&self) -> Place {
        Place { depth: self.depth.saturating_sub(1), ..self.clone() }
    }

    fn with(&self, variables: &[Variable]) -> Place {
        Place { scope: [&self.scope, variables].concat(), ..self.deeper() }
    }

    /// Inside a search of its own, whose repeats do not come out and which must not recur.
    fn sealed(&self) -> Place {
        Place { may_repeat: true, unfinished: None, ..self.clone() }
    }

    fn allows(&self, needs: Needs) -> bool {
        (needs & NESTS == 0 || self.depth > 0)
            && (needs & WAITS == 0 || self.may_wait)
            && (needs & REPEATS == 0 || self.may_repeat)
            && (needs & RECURS == 0 || self.unfinished.is_some())
    }
}

type Needs = u8;
const ANYWHERE: Needs = 0;
const NESTS: Needs = 1;
const WAITS: Needs = 2;
const REPEATS: Needs = 4;
const RECURS: Needs = 8;

/// A name, a weight, what it needs of its place, and how to make one.
type Form<Make> = (&'static str, usize, Needs, Make);
type MakeGoal = fn(&mut Generator, &Place) -> Goal;
type MakeTerm = fn(&mut Generator, Type, &Place) -> Expr;
type MakeGrounding = fn(&mut Generator, Variable) -> Vec<Goal>;

const GOALS: &[Form<MakeGoal>] = &[
    ("==", 5, ANYWHERE, |g, at| g.compare(Goal::Equal, at)),
    ("!=", 5, ANYWHERE, |g, at| g.compare(Goal::Differ, at)),
    ("<", 2, ANYWHERE, |g, at| Goal::Less(g.integers(at))),
    ("<=", 3, ANYWHERE, |g, at| Goal::AtMost(g.integers(at))),
    ("linear", 1, ANYWHERE, |g, at| Goal::Linear(g.integers(at))),
    ("all_different", 2, ANYWHERE, |g, at| Goal::AllDifferent(g.list(at))),
    ("fd::sum", 1, ANYWHERE, |g, at| Goal::Sum([g.list(at), g.term(Type::Int, at)])),
    ("element", 1, ANYWHERE, |g, at| {
        Goal::Element([g.term(Type::Int, at), g.list(at), g.term(Type::Int, at)])
    }),
    ("table", 1, ANYWHERE, |g, at| {
        let rows = (0..8).map(|_| vec![g.rng.i32(INTEGERS), g.rng.i32(INTEGERS)]).collect();
        Goal::Table(list_of(g.integers::<2>(at).into()), rows)
    }),
    ("facts", 3, ANYWHERE, |g, at| Goal::Fact(g.integers(at))),
    ("predicate!", 2, WAITS, |g, at| Goal::Predicate(g.recent(&at.scope), g.rng.i32(0..3))),
    ("call", 3, NESTS | REPEATS, |g, at| {
        let callee = g.relation(false, at);
        g.call(callee, at)
    }),
    ("tabled call", 4, NESTS | REPEATS, |g, at| {
        let callee = g.relation(true, at);
        g.call(callee, at)
    }),
    ("second call", 4, NESTS | REPEATS, |g, at| {
        let callee = g.earlier_relation(at).unwrap_or_else(|| g.relation(true, at));
        g.call(callee, at)
    }),
    ("recursion", 2, NESTS | REPEATS, |g, at| {
        let callee = g.cycle(1);
        g.call(callee, at)
    }),
    ("mutual recursion", 2, NESTS | REPEATS, |g, at| {
        let callee = g.cycle(2);
        g.call(callee, at)
    }),
    ("nested recursive call", 12, RECURS, |g, at| g.call(at.unfinished.unwrap(), at)),
    // Whichever branch runs first fills both tables.
    ("two ways into a cycle", 3, NESTS | REPEATS, |g, at| {
        let first = g.cycle(2);
        Goal::Conde(Box::new([g.open_call(first, at), g.open_call(first + 1, at)]))
    }),
    ("conde!", 6, NESTS | REPEATS, |g, at| {
        Goal::Conde(Box::new([g.block(Vec::new(), &at.deeper(), 2), g.goal(&at.deeper())]))
    }),
    ("weights", 5, NESTS | REPEATS, |g, at| {
        let clauses = [g.block(Vec::new(), &at.deeper(), 2), g.goal(&at.deeper())];
        Goal::Weighted(g.rng.usize(..2), Box::new(clauses))
    }),
    ("disj on streams", 4, NESTS | REPEATS, |g, at| g.on_streams(Goal::Disj, at)),
    ("conj on streams", 4, NESTS, |g, at| g.on_streams(Goal::Conj, at)),
    ("matche!", 3, NESTS, |g, at| {
        let of = g.pick(&[Type::Option, Type::List, Type::Shape]);
        let subject = g.term(of, at);
        Goal::Match(of, subject, g.arms(of, |g, fields| g.goal(&at.with(fields))))
    }),
    ("fresh!", 5, NESTS | REPEATS, |g, at| Goal::Fresh(g.binder(at))),
    ("defined variable", 4, NESTS, |g, at| {
        let x = g.any_variable();
        let term = g.compound(x.of, &at.deeper());
        g.define(x, term, at)
    }),
    // With no domain to demand it, the call runs wherever the variable is first needed.
    ("lazy variable", 4, NESTS | REPEATS, |g, at| {
        let x = g.any_variable();
        let term = g.apply(Evaluation::Lazy, x.of, at);
        g.define(x, term, at)
    }),
    ("negated call", 3, NESTS | WAITS, |g, at| {
        let callee = g.earlier_relation(at).unwrap_or_else(|| g.relation(true, at));
        Goal::Not(Box::new(g.call(callee, &at.deeper().sealed())))
    }),
    ("not!", 6, NESTS | WAITS, |g, at| {
        Goal::Not(Box::new(g.block(Vec::new(), &at.deeper().sealed(), 2)))
    }),
    ("forall!", 3, NESTS | WAITS, |g, at| {
        let condition = g.binder(&at.sealed());
        let goal = g.goal(&at.with(&condition.variables).sealed());
        Goal::Forall(condition, Box::new(goal))
    }),
    ("conda!", 2, NESTS | WAITS | REPEATS, |g, at| {
        g.when_ground(at, |g, inside| {
            let test = g.test(inside);
            let branches = [g.goal(&at.with(&test.variables)), g.goal(&at.deeper())];
            Goal::Conda(test, Box::new(branches))
        })
    }),
    ("condu!", 2, NESTS | WAITS | REPEATS, |g, at| {
        g.when_ground(at, |g, inside| {
            Goal::Condu(g.test(inside), Box::new([g.goal(&at.deeper()), g.goal(&at.deeper())]))
        })
    }),
    ("once!", 1, NESTS | WAITS, |g, at| {
        g.when_ground(at, |g, inside| Goal::Once(Box::new(Goal::Fresh(g.test(inside)))))
    }),
    ("fails!", 2, NESTS | WAITS, |g, at| {
        g.when_ground(at, |g, inside| Goal::Fails(Box::new(Goal::Fresh(g.test(inside)))))
    }),
    ("minimise", 2, NESTS | WAITS | REPEATS, |g, at| g.optimum(Direction::Minimise, at)),
    ("maximise", 2, NESTS | WAITS | REPEATS, |g, at| g.optimum(Direction::Maximise, at)),
];

/// The terms other than a variable or a constant, with the types that each can have.
const TERMS: &[Form<(&[Type], MakeTerm)>] = {
    use Aggregate::*;
    const INT: &[Type] = &[Type::Int];
    const LIST: &[Type] = &[Type::List];
    const BUILT: &[Type] = &[Type::Option, Type::List, Type::Shape];
    const SEARCHES: Needs = NESTS | WAITS;
    &[
        ("constructor", 5, ANYWHERE, (BUILT, Generator::construct)),
        ("arithmetic", 8, ANYWHERE, (INT, |g, _, at| g.arithmetic(at))),
        ("project!", 2, WAITS, (INT, |g, _, at| Expr::Digest(g.recent(&at.scope)))),
        ("function", 2, NESTS | REPEATS, (&TYPES, |g, of, at| g.apply(Evaluation::Eager, of, at))),
        ("lazy", 5, NESTS | REPEATS, (&TYPES, |g, of, at| g.apply(Evaluation::Lazy, of, at))),
        ("tabled", 1, NESTS | REPEATS, (&TYPES, |g, of, at| g.apply(Evaluation::Tabled, of, at))),
        ("findall!", 5, SEARCHES, (LIST, |g, _, at| g.aggregate(Findall, false, at))),
        ("distinct!", 5, SEARCHES, (LIST, |g, _, at| g.aggregate(Distinct, true, at))),
        ("sorted_set!", 5, SEARCHES, (LIST, |g, _, at| g.aggregate(SortedSet, true, at))),
        ("count!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Count, false, at))),
        ("sum!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Sum, false, at))),
        ("min!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Min, true, at))),
        ("max!", 2, SEARCHES, (INT, |g, _, at| g.aggregate(Max, true, at))),
    ]
};

/// Goals that confine a variable to its universe and give no value twice, with the types they suit.
const GROUNDINGS: &[Form<(&[Type], MakeGrounding)>] = &[
    ("range", 4, ANYWHERE, (&[Type::Int], |_, x| vec![whole_range(x)])),
    (
        "set",
        2,
        ANYWHERE,
        (&[Type::Int], |g, x| {
            vec![Goal::InSet(x, g.some_values(x.of).iter().map(Value::int).collect())]
        }),
    ),
    (
        "bounds",
        2,
        ANYWHERE,
        (&[Type::Int], |_, x| {
            let bound = |n| Expr::Constant(Value::Int(n));
            vec![
                Goal::AtMost([bound(*INTEGERS.start()), Expr::Variable(x)]),
                Goal::Less([Expr::Variable(x), bound(INTEGERS.end() + 1)]),
            ]
        }),
    ),
    ("one_of!", 2, ANYWHERE, (&TYPES, |g, x| vec![Goal::OneOf(x, g.some_values(x.of))])),
    ("membero", 2, ANYWHERE, (&TYPES, |g, x| vec![Goal::Member(x, g.some_values(x.of))])),
    (
        "range in a pattern",
        4,
        ANYWHERE,
        (&[Type::Option], |g, x| {
            let ranges = |fields: &[Variable]| fields.iter().copied().map(whole_range).collect();
            let arms = g.arms(x.of, |_, fields| Goal::All(ranges(fields)));
            vec![Goal::Match(x.of, Expr::Variable(x), arms)]
        }),
    ),
];

fn whole_range(x: Variable) -> Goal {
    Goal::InRange(x, *INTEGERS.start(), *INTEGERS.end())
}

fn list_of(items: Vec<Expr>) -> Expr {
    let nil = Expr::Construct(Constructor::Nil, Vec::new());
    items.into_iter().rfold(nil, |tail, head| Expr::Construct(Constructor::Cons, vec![head, tail]))
}

/// A finished relation. Only these are called again, so no cycle arises by accident.
#[derive(Clone, Copy)]
struct Callee {
    number: usize,
    /// Whether it may wait for its caller to ground an argument.
    waits: bool,
}

/// Definitions are made when a call needs them, so each is reachable.
struct Generator {
    rng: Rng,
    /// How many more nested forms the program may have.
    fuel: usize,
    /// Forms that this program uses far more often, so that rare ones meet each other.
    favourites: BTreeSet<&'static str>,
    variable_count: usize,
    relations: Vec<Relation>,
    functions: Vec<Function>,
    cycles: Vec<std::ops::Range<usize>>,
    callees: Vec<Callee>,
    used: BTreeSet<&'static str>,
}

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    /// The newest variable is favoured, or many would be hidden and also irrelevant.
    fn recent(&mut self, variables: &[Variable]) -> Variable {
        if self.rng.u8(..3) == 0 { variables[variables.len() - 1] } else { self.pick(variables) }
    }

    fn choose<Make: Copy>(
        &mut self,
        forms: &[Form<Make>],
        suits: impl Fn(Needs, Make) -> bool,
    ) -> Option<Make> {
        let is_affordable = |needs| needs & NESTS == 0 || self.fuel > 0;
        let emphasis = |name| if self.favourites.contains(name) { 8 } else { 1 };
        let mut total = 0;
        let mut chosen = None;
        for &(name, weight, needs, make) in forms {
            if is_affordable(needs) && suits(needs, make) {
                let weight = weight * emphasis(name);
                total += weight;
                // Replacing the choice so far at this rate leaves each form its share.
                if self.rng.usize(..total) < weight {
                    chosen = Some((name, needs, make));
                }
            }
        }
        let (name, needs, make) = chosen?;
        self.fuel -= usize::from(needs & NESTS != 0);
        self.used.insert(name);
        Some(make)
    }

    fn variable(&mut self, of: Type) -> Variable {
        self.variable_count += 1;
        Variable { number: self.variable_count, of }
    }

    fn any_variable(&mut self) -> Variable {
        let of = self.pick(&TYPES);
        self.variable(of)
    }

    fn integer_and_another(&mut self) -> [Variable; 2] {
        [self.variable(Type::Int), self.any_variable()]
    }

    fn some_values(&mut self, of: Type) -> Vec<Value> {
        let mut values = of.universe();
        self.rng.shuffle(&mut values);
        values.truncate(self.rng.usize(2..=4));
        values
    }

    fn goal(&mut self, at: &Place) -> Goal {
        let make = self.choose(GOALS, |needs, _| at.allows(needs));
        make.expect("some goal suits every place")(self, at)
    }

    fn nested_goal(&mut self, at: &Place) -> Goal {
        match self.choose(GOALS, |needs, _| needs & NESTS != 0 && at.allows(needs)) {
            Some(make) => make(self, at),
            None => self.goal(at),
        }
    }

    /// `goals` and up to `most` new ones, in any order.
    fn block(&mut self, mut goals: Vec<Goal>, at: &Place, most: usize) -> Goal {
        goals.extend((0..self.rng.usize(1..=most)).map(|_| self.goal(at)));
        self.rng.shuffle(&mut goals);
        Goal::All(goals)
    }

    /// A table cannot recur through a look at the layers of a stream.
    fn on_streams(&mut self, goal: fn(Operators, Box<[Goal; 2]>) -> Goal, at: &Place) -> Goal {
        let operators = self.pick(&[Operators::Provided, Operators::ByLayers]);
        let inside = match operators {
            Operators::Provided => at.deeper(),
            Operators::ByLayers => Place { unfinished: None, ..at.deeper() },
        };
        goal(operators, Box::new([self.nested_goal(&inside), self.goal(&inside)]))
    }

    fn groundings(&mut self, variables: &[Variable]) -> Vec<Goal> {
        let ground = |&x: &Variable| {
            let chosen = self.choose(GROUNDINGS, |_, (types, _)| types.contains(&x.of));
            chosen.expect("every type has a grounding").1(self, x)
        };
        variables.iter().flat_map(ground).collect()
    }

    fn grounded(&mut self, variables: &[Variable], at: &Place, most: usize) -> Goal {
        let groundings = self.groundings(variables);
        self.block(groundings, at, most)
    }

    fn binder_of(&mut self, variables: Vec<Variable>, at: &Place) -> Binder {
        let goal = Box::new(self.grounded(&variables, &at.with(&variables), 2));
        Binder { variables, goal }
    }

    fn binder(&mut self, at: &Place) -> Binder {
        let x = self.any_variable();
        self.binder_of(vec![x], at)
    }

    fn define(&mut self, x: Variable, term: Expr, at: &Place) -> Goal {
        let definition = Goal::Equal(x.of, [Expr::Variable(x), term.clone()]);
        let inside = Place { depth: at.depth, ..at.with(&[x]) };
        let mut goals = vec![definition, self.nested_goal(&inside)];
        goals.extend(self.rng.bool().then(|| self.goal(&inside)));
        self.rng.shuffle(&mut goals);
        Goal::Let(x, term, Box::new(Goal::All(goals)))
    }

    fn arms(&mut self, of: Type, body: impl Fn(&mut Self, &[Variable]) -> Goal) -> Vec<Binder> {
        let arm = |constructor: &Constructor| {
            let variables: Vec<_> =
                constructor.fields().iter().map(|&of| self.variable(of)).collect();
            Binder { goal: Box::new(body(self, &variables)), variables }
        };
        of.constructors().iter().map(arm).collect()
    }

    fn compare(&mut self, goal: fn(Type, [Expr; 2]) -> Goal, at: &Place) -> Goal {
        let x = self.recent(&at.scope);
        let other = if self.rng.bool() { self.compound(x.of, at) } else { self.term(x.of, at) };
        let other = match other {
            Expr::Variable(same) if same == x => self.constant(x.of),
            other => other,
        };
        let mut terms = [Expr::Variable(x), other];
        self.rng.shuffle(&mut terms);
        goal(x.of, terms)
    }

    /// For a goal that takes the branch as it stands: `make` gets a place with at most one outer
    /// variable, which is ground by the time that the goal runs.
    fn when_ground(&mut self, at: &Place, make: impl Fn(&mut Self, &Place) -> Goal) -> Goal {
        if self.rng.u8(..3) == 0 {
            return make(self, &Place { scope: Vec::new(), ..at.sealed() });
        }
        let outer = self.recent(&at.scope);
        Goal::Project(outer, Box::new(make(self, &Place { scope: vec![outer], ..at.sealed() })))
    }

    /// A test counts as answered while a goal in it waits, so none may.
    fn test(&mut self, at: &Place) -> Binder {
        let variables = self.integer_and_another()[..self.rng.usize(1..=2)].to_vec();
        self.binder_of(variables, &Place { may_wait: false, ..at.clone() })
    }

    fn optimum(&mut self, direction: Direction, at: &Place) -> Goal {
        self.when_ground(at, |g, inside| {
            let variables = g.integer_and_another().to_vec();
            let then = g.goal(&at.with(&variables));
            Goal::Optimum(direction, g.binder_of(variables, inside), Box::new(then))
        })
    }

    fn term(&mut self, of: Type, at: &Place) -> Expr {
        if self.rng.u8(..5) == 0 { self.compound(of, at) } else { self.leaf(of, at) }
    }

    fn leaf(&mut self, of: Type, at: &Place) -> Expr {
        let variables: Vec<_> = at.scope.iter().copied().filter(|x| x.of == of).collect();
        if variables.is_empty() || self.rng.u8(..5) == 0 {
            return self.constant(of);
        }
        Expr::Variable(self.recent(&variables))
    }

    fn constant(&mut self, of: Type) -> Expr {
        Expr::Constant(self.some_values(of).swap_remove(0))
    }

    fn compound(&mut self, of: Type, at: &Place) -> Expr {
        match self.choose(TERMS, |needs, (types, _)| at.allows(needs) && types.contains(&of)) {
            Some((_, make)) => make(self, of, at),
            None => self.leaf(of, at),
        }
    }

    fn integers<const N: usize>(&mut self, at: &Place) -> [Expr; N] {
        let mut previous = None;
        std::array::from_fn(|_| match self.term(Type::Int, at) {
            // The same variable twice running mostly makes a goal trivial.
            Expr::Variable(x) if previous.replace(x) == Some(x) && self.rng.u8(..4) > 0 => {
                self.constant(Type::Int)
            }
            term => term,
        })
    }

    /// A constraint on a list waits until its length is known.
    fn list(&mut self, at: &Place) -> Expr {
        match self.rng.u8(..3) {
            0 if at.may_wait => self.compound(Type::List, at),
            1 => list_of(self.integers::<3>(at).into()),
            _ => list_of(self.integers::<2>(at).into()),
        }
    }

    fn construct(&mut self, of: Type, at: &Place) -> Expr {
        let constructor = self.pick(of.constructors());
        let fields = constructor.fields().iter().map(|&of| self.term(of, at)).collect();
        Expr::Construct(constructor, fields)
    }

    fn arithmetic(&mut self, at: &Place) -> Expr {
        use Operator::*;
        let operator = self.pick(&[Add, Subtract, Multiply, Divide, Remainder, Min, Max, Distance]);
        Expr::Arithmetic(operator, Box::new(self.integers(at)))
    }

    fn aggregate(&mut self, aggregate: Aggregate, may_repeat: bool, at: &Place) -> Expr {
        let item = self.variable(Type::Int);
        let goal = self.grounded(&[item], &Place { may_repeat, ..at.with(&[item]).sealed() }, 1);
        Expr::Aggregate(aggregate, item, Box::new(goal))
    }

    fn apply(&mut self, evaluation: Evaluation, result: Type, at: &Place) -> Expr {
        let parameter = self.variable(Type::Int);
        let may_wait = at.may_wait && evaluation != Evaluation::Tabled;
        let inside = &Place::body(&[parameter], at.depth - 1, may_wait);
        let condition = if self.rng.bool() { self.goal(inside) } else { Goal::All(Vec::new()) };
        let first = (condition, self.term(result, inside));
        // A lazy call may never run, so it must not matter whether it has a value.
        let second = match evaluation {
            Evaluation::Lazy => (Goal::All(Vec::new()), self.constant(result)),
            _ => (self.goal(inside), self.term(result, inside)),
        };
        let mut clauses = vec![first, second];
        self.rng.shuffle(&mut clauses);
        let number = self.functions.len();
        self.functions.push(Function { evaluation, parameter, result, clauses });
        Expr::Apply(number, Box::new(self.term(Type::Int, at)))
    }

    fn call(&mut self, number: usize, at: &Place) -> Goal {
        let parameters = self.relations[number].parameters;
        Goal::Call(number, parameters.map(|parameter| self.term(parameter.of, at)))
    }

    /// A call of a relation that grounds its own parameters, which reads many rows of its table.
    fn open_call(&mut self, number: usize, at: &Place) -> Goal {
        let x = self.variable(self.relations[number].parameters[1].of);
        let call = Goal::Call(number, [self.leaf(Type::Int, at), Expr::Variable(x)]);
        let goals = vec![call, self.compare(Goal::Differ, &at.with(&[x]))];
        Goal::Fresh(Binder { variables: vec![x], goal: Box::new(Goal::All(goals)) })
    }

    fn earlier_relation(&mut self, at: &Place) -> Option<usize> {
        let allowed: Vec<_> = self.callees.iter().filter(|c| at.may_wait || !c.waits).collect();
        self.rng.choice(allowed).map(|callee| callee.number)
    }

    /// A table cannot wait for its caller: either it grounds its parameters, or nothing in it waits.
    fn relation(&mut self, is_tabled: bool, at: &Place) -> usize {
        let parameters = self.integer_and_another();
        let grounds_itself = is_tabled && self.rng.bool();
        let waits = !is_tabled && at.may_wait;
        let inside = Place::body(&parameters, at.depth - 1, waits || grounds_itself);
        let groundings = if grounds_itself { self.groundings(&parameters) } else { Vec::new() };
        let body = if self.rng.bool() {
            self.block(groundings, &inside, 2)
        } else {
            // Clauses of unequal length make the order of answers depend on the strategy.
            let first = self.grounded(&parameters, &inside, 1);
            Goal::Conde(Box::new([first, self.block(groundings, &inside, 1)]))
        };
        let number = self.relations.len();
        self.relations.push(Relation { is_tabled, parameters, body });
        self.callees.push(Callee { number, waits });
        number
    }

    /// A ring of tabled relations, each of which calls the next.
    fn cycle(&mut self, length: usize) -> usize {
        let first = self.relations.len();
        let numbers = first..first + length;
        for _ in numbers.clone() {
            let parameters = self.integer_and_another();
            self.relations.push(Relation { is_tabled: true, parameters, body: Goal::All(vec![]) });
        }
        for number in numbers.clone() {
            let next = first + (number - first + 1) % length;
            self.relations[number].body = self.recursive_body(number, next);
        }
        self.callees.extend(numbers.clone().map(|number| Callee { number, waits: false }));
        self.cycles.push(numbers);
        first
    }

    fn recursive_body(&mut self, number: usize, next: usize) -> Goal {
        let parameters = self.relations[number].parameters;
        let inside = Place::body(&parameters, 1, true);
        let via = self.variable(Type::Int);
        let further = Place { depth: 1, unfinished: Some(next), ..inside.with(&[via]) };
        let second = self.leaf(self.relations[next].parameters[1].of, &further);
        let mut step = self.groundings(&[via]);
        step.push(Goal::Call(next, [Expr::Variable(via), second]));
        let step = Binder { variables: vec![via], goal: Box::new(self.block(step, &further, 1)) };
        let mut clauses = [self.block(Vec::new(), &inside, 2), Goal::Fresh(step)];
        self.rng.shuffle(&mut clauses);
        // These come first, or arithmetic could lead to calls without end.
        let mut goals = self.groundings(&parameters);
        goals.push(Goal::Conde(Box::new(clauses)));
        Goal::All(goals)
    }
}
