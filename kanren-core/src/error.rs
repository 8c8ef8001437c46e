//! Why a query did not give an answer or a value.

mod syntax;

pub use syntax::SyntaxError;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;
use std::time::Duration;

/// An error from a [`Query`](crate::Query) or an [`Answer`](crate::Answer).
///
/// A query that has reached a limit has lost nothing: give it a higher limit and it goes on.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The search needs more steps than [`max_steps`](crate::Query::max_steps) allows.
    #[error(
        "the query reached its limit of {limit} steps; raise it with `max_steps`{}{}",
        Busiest(busiest), advice(*suggests_reordering, *unfinished_table)
    )]
    #[non_exhaustive]
    StepLimit {
        /// The limit.
        limit: u64,
        /// What took most of the steps.
        busiest: Vec<Share>,
        /// Whether the search might end under [`reordering`](crate::Query::reordering).
        suggests_reordering: bool,
        /// The tabled relation whose answers the search was waiting for.
        unfinished_table: Option<&'static str>,
    },
    /// The search needs more time than [`max_time`](crate::Query::max_time) allows.
    #[error(
        "the query reached its time limit of {limit:?}; raise it with `max_time`{}{}",
        Busiest(busiest), advice(*suggests_reordering, *unfinished_table)
    )]
    #[non_exhaustive]
    TimeLimit {
        /// The limit.
        limit: Duration,
        /// What took most of the steps.
        busiest: Vec<Share>,
        /// Whether the search might end under [`reordering`](crate::Query::reordering).
        suggests_reordering: bool,
        /// The tabled relation whose answers the search was waiting for.
        unfinished_table: Option<&'static str>,
    },
    /// The search or an answer needs more memory than [`max_memory`](crate::Query::max_memory)
    /// allows.
    #[error(
        "the query reached its memory limit of {limit} bytes; raise it with `max_memory`{}{}",
        Busiest(busiest), advice(*suggests_reordering, *unfinished_table)
    )]
    #[non_exhaustive]
    MemoryLimit {
        /// The limit, in bytes.
        limit: usize,
        /// What took most of the steps.
        busiest: Vec<Share>,
        /// Whether the search might end under [`reordering`](crate::Query::reordering).
        suggests_reordering: bool,
        /// The tabled relation whose answers the search was waiting for.
        unfinished_table: Option<&'static str>,
    },
    /// Under [`reordering`](crate::Query::reordering), a goal that depends on order was reached after
    /// later goals had run, since a plain argument or Rust code hid it until then.
    #[error(
        "a goal at {location} depends on the order of goals, but `reordering` found it only after later goals had run; put the call that leads to it in `in_order!`"
    )]
    #[non_exhaustive]
    OutOfOrder {
        /// Where the relation that holds the goal is defined, or else where the query is.
        location: Location,
    },
    /// The query's terms have filled the 3.75 GiB that it can address, or 2³¹ goals are pending on one
    /// branch. No limit lifts this.
    #[error("the query's terms fill the 3.75 GiB that one query can address")]
    HeapFull,
    /// The query's [`CancelToken`](crate::CancelToken) was cancelled.
    #[error("the query was cancelled")]
    Cancelled,
    /// The query has a [`max_time`](crate::Query::max_time) on `wasm32-unknown-unknown`.
    #[error("`max_time` needs a clock, and this target has none; use `max_steps`")]
    NoClock,
    /// A search for async code was given no thread to run on.
    #[error("the search has no thread to run on: {reason}")]
    #[non_exhaustive]
    NoThread {
        /// Why not.
        reason: String,
    },
    /// An answer has unknown parts, so it is no Rust value.
    #[error("the answer is not fully known: {answer}")]
    #[non_exhaustive]
    NotGround {
        /// The answer as it prints, shortened if it is long.
        answer: String,
    },
    /// A term is no value of its Rust type, as when a list of two items stands for an array of three.
    #[error("`{part}` {reason}")]
    #[non_exhaustive]
    InvalidValue {
        /// The part that is at fault as it prints, shortened if it is long.
        part: String,
        /// What is wrong with it.
        reason: String,
    },
    /// A term that must be copied, or be made a Rust value, is larger than the memory limit.
    #[error("a term is larger than the query's memory limit of {limit} bytes")]
    #[non_exhaustive]
    TermTooLarge {
        /// The limit, in bytes.
        limit: usize,
    },
    /// A depth-bounded search has ended, and its bound has kept it from some branches.
    #[error(
        "the search was cut at depth {limit}, so there may be more answers; raise it with `depth_bounded`"
    )]
    #[non_exhaustive]
    DepthLimit {
        /// The bound.
        limit: usize,
    },
    /// A [random search](crate::Query::random) has found no answer of a size that it may give.
    #[error("{}", nothing_drawn(sizes, *is_certain))]
    #[non_exhaustive]
    NothingDrawn {
        /// The sizes.
        sizes: RangeInclusive<usize>,
        /// Whether it has shown that there is none.
        is_certain: bool,
    },
    /// A branch is neither a yes nor a no: it has ended while a goal still waits for a value, or
    /// with constraints for which no values were found, though there may be some.
    #[error("`{goal}` at {location} {}", obstacle(*variable, constraints.as_deref()))]
    #[non_exhaustive]
    Undecided {
        /// The goal that waits or cannot be decided, such as `predicate!`.
        goal: &'static str,
        /// The variable that it waits for, if it has a name there.
        variable: Option<&'static str>,
        /// Where the goal is written; for a test or a goal of `fd`, its query.
        location: Location,
        /// The open constraints as they print, if they are the cause.
        constraints: Option<String>,
    },
    /// An operand or an intermediate result is too large for the solver to go on exactly.
    #[error(
        "a number is too large: arithmetic, casts, optimisation and constraints on lists are exact for magnitudes below 2^127 - 1, and arithmetic on known operands below 2^128"
    )]
    Overflow,
    /// `<` or its like compares terms of a type that has a part without an order.
    #[error(
        "`{type_name}` cannot be ordered, since it can hold an atom, a map or a set; compare its other fields, or use `predicate!`"
    )]
    #[non_exhaustive]
    Unordered {
        /// The type of the terms.
        type_name: &'static str,
    },
    /// A constraint on lists that belong together, item by item, has been given some whose lengths
    /// differ.
    #[error("`{goal}` needs lists of the same length, but has one of {} and one of {}", lengths[0], lengths[1])]
    #[non_exhaustive]
    UnequalLengths {
        /// The constraint, such as `no_overlap`.
        goal: &'static str,
        /// The lengths of two of its lists.
        lengths: [usize; 2],
    },
    /// [`copyo`](crate::unknowns::copyo) has met an unknown that a goal waits for.
    #[error(
        "`copyo` cannot copy an unknown that `{goal}` waits for; give it its value first, or keep it"
    )]
    #[non_exhaustive]
    Uncopyable {
        /// The goal that waits.
        goal: &'static str,
    },
    /// Some tokens are no phrase of a grammar.
    #[error(transparent)]
    Syntax(Box<SyntaxError>),
    /// A rule of a grammar has been called as a relation, with no tokens to start at.
    #[error("a rule of a grammar is called outside one; run it with `grammar::phrase`")]
    UnplacedRule,
    /// A tabled relation needs all its own answers before it can give one.
    #[error(
        "the tabled relation `{relation}` at {location} depends on itself through a negation, an aggregate or a committed choice"
    )]
    #[non_exhaustive]
    Unstratified {
        /// The relation.
        relation: &'static str,
        /// Where it is defined.
        location: Location,
    },
    /// A function whose table keeps the best value has an answer with an unknown part, which cannot
    /// be compared with the others.
    #[error(
        "the table of `{relation}` at {location} keeps one value for each call, so its answers must be fully known, but one is `{answer}`; give the unknown parts values in the function, or before the call, where a domain needs `fd::label`"
    )]
    #[non_exhaustive]
    UnknownBest {
        /// The function.
        relation: &'static str,
        /// Where it is defined.
        location: Location,
        /// The call and its value, as they print.
        answer: String,
    },
    /// A query [shares its tables](crate::Query::share_tables), but a tabled relation has a plain
    /// parameter whose type does not implement `Hash`.
    #[error(
        "the tables of `{relation}` at {location} cannot be shared, since a change to `{parameter}` would go unseen; derive or implement `Hash` for its type"
    )]
    #[non_exhaustive]
    NotShareable {
        /// The relation.
        relation: &'static str,
        /// Where it is defined.
        location: Location,
        /// The parameter.
        parameter: &'static str,
    },
    /// The strategy, the part of the tree to search or the shared tables were set after the search had
    /// begun.
    #[error("a query's strategy must be chosen before its first answer is asked for")]
    AlreadyStarted,
    /// A path of choices leads out of the search tree.
    #[error("the search tree has no node at the path {path:?}")]
    #[non_exhaustive]
    NoSuchNode {
        /// The path.
        path: Vec<usize>,
    },
    /// A query has been given a logic variable of another, as when a `run!` in a goal's Rust code
    /// names one from outside.
    #[error(
        "a query names a logic variable of another query; get its value with `project!` first, or search with `findall!` or `not!` in place of the inner query"
    )]
    ForeignTerm,
    /// A [`State`](crate::stream::State) is used outside the call of the function that it was given
    /// to, or a [`Loan`](crate::stream::Loan) outside its query.
    #[error(
        "a stream uses a state of another call or query, or a loan of another query; in a function that serves as a goal, start from the state that it is given"
    )]
    ForeignState,
    /// A [`Stream`](crate::stream::Stream) is asked for its items by code that it must wait for.
    #[error(
        "a stream is asked for its items by code that it must wait for, such as a function that serves as a goal; look at it with `match_layer`"
    )]
    StreamBusy,
    /// Nodes of a search tree share a [`Stream`](crate::stream::Stream), and a limit has stopped
    /// one of them half-way through a layer of it.
    #[error("a stream was left half computed when a limit stopped another node that shares it")]
    StreamAbandoned,
    /// Rust code in a goal has returned an error with `?`.
    #[error(transparent)]
    Rust(RustError),
    /// Rust code in the query panicked, and the query was used again.
    #[error("the query cannot go on after a panic in one of its goals")]
    Poisoned,
}

impl Error {
    /// One answer would pass the memory limit, and waits for a higher one.
    pub(crate) fn answer_too_large(limit: usize) -> Error {
        let busiest = Vec::new();
        Error::MemoryLimit { limit, busiest, suggests_reordering: false, unfinished_table: None }
    }

    /// Whether the query can go on once it is allowed to.
    pub(crate) fn is_limit(&self) -> bool {
        use Error::{Cancelled, DepthLimit, MemoryLimit, StepLimit, TimeLimit};
        matches!(
            self,
            StepLimit { .. }
                | TimeLimit { .. }
                | MemoryLimit { .. }
                | DepthLimit { .. }
                | Cancelled
        )
    }
}

fn nothing_drawn(sizes: &RangeInclusive<usize>, is_certain: bool) -> String {
    match is_certain {
        true => {
            format!("the query has no answer with a size in {sizes:?}; give `random` other sizes")
        }
        false => format!(
            "the random search found no answer with a size in {sizes:?}; give `random` other sizes, or let it search for longer with `max_steps`"
        ),
    }
}

fn obstacle(variable: Option<&str>, constraints: Option<&str>) -> String {
    match (constraints, variable) {
        (Some(open), _) => format!(
            "cannot decide `{open}`, which leaves too many values to try; give its variables values or smaller domains"
        ),
        (_, Some(name)) => format!("still waits for `{name}`, which nothing gives a value"),
        _ => "still waits for a variable, which nothing gives a value".to_owned(),
    }
}

fn advice(suggests_reordering: bool, unfinished_table: Option<&str>) -> String {
    let lazy = unfinished_table.map(|relation| {
        format!("; if the table of `{relation}` has no end, try `#[tabled(lazy)]`")
    });
    let reordering = "; if the order of its goals keeps it from ending, try `reordering()`";
    lazy.unwrap_or_default() + if suggests_reordering { reordering } else { "" }
}

/// What took the steps, in a limit's message.
struct Busiest<'a>(&'a [Share]);

impl fmt::Display for Busiest<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lead = "; the steps went to";
        for &Share { relation, location, percent, is_relation } in self.0 {
            f.write_str(std::mem::replace(&mut lead, ","))?;
            match is_relation {
                true => write!(f, " `{relation}` at {location} ({percent}%)")?,
                false => write!(f, " {relation} ({percent}%)")?,
            }
        }
        Ok(())
    }
}

/// A line of source code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Location {
    pub(crate) file: &'static str,
    pub(crate) line: u32,
}

impl Location {
    #[inline]
    pub(crate) fn of(caller: &'static std::panic::Location<'static>) -> Location {
        Location { file: caller.file(), line: caller.line() }
    }

    /// Its file, as the compiler was given it.
    pub fn file(self) -> &'static str {
        self.file
    }

    /// Its line, from 1.
    pub fn line(self) -> u32 {
        self.line
    }
}

impl fmt::Display for Location {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", self.file, self.line)
    }
}

/// The part of a query's steps that a relation or some other work took, estimated by sampling.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Share {
    /// The relation's name, or else the work in words, such as `labelling`.
    pub relation: &'static str,
    /// Where the relation is defined, or else where the query is.
    pub location: Location,
    /// Whether it is a relation.
    pub is_relation: bool,
    /// Its part, from 0 to 100.
    pub percent: u8,
}

/// An error from the user's own code, which [`Error::Rust`] carries to the caller.
#[derive(Clone, Debug, thiserror::Error)]
#[error(transparent)]
pub struct RustError(pub(crate) Arc<dyn std::error::Error + Send + Sync>);

impl RustError {
    /// The error that was returned, if it is an `E`.
    pub fn downcast_ref<E: std::error::Error + 'static>(&self) -> Option<&E> {
        self.0.downcast_ref()
    }
}

/// An error equals only its own clones.
impl PartialEq for RustError {
    fn eq(&self, other: &RustError) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Eq for RustError {}
