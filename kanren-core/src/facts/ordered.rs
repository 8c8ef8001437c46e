//! An index that finds the rows whose value lies in the domain or the bounds of an unknown.

use super::pattern::{Key, Pattern};
use super::rows::Rows;
use crate::constraint::numeric::{Bound, Domain, INFINITY, Solver, Value};
use crate::heap::{Heap, Reader};
use crate::word::Word;
use std::cmp::Ordering;

/// A column, and then the field to take at each level inside it.
pub(super) type Path = Vec<usize>;

/// How many parts of a call are looked at for limits.
const MOST_PARTS: usize = 64;
/// A domain with more ranges than this is searched as one range.
const MOST_RANGES: usize = 256;

/// What confines an unknown.
pub(super) enum Limits {
    /// That of an integer or a character.
    Domain(Domain),
    /// Those of any other type. There is at least one.
    Bounds(Vec<Bound>),
}

/// The unknowns among the fields of `columns` that have limits, the outermost first.
pub(super) fn bounded_parts(solver: &Solver<'_>, columns: Word) -> Vec<(Path, Limits)> {
    let mut bounded = Vec::new();
    let mut compounds = vec![(Path::new(), columns)];
    let mut visited = 0;
    while visited < MOST_PARTS
        && let Some((path, compound)) = compounds.get(visited).cloned()
    {
        visited += 1;
        for (index, cell) in compound.fields().enumerate() {
            let path = || [&path[..], &[index]].concat();
            match Domain::resolve(solver.heap, solver.heap.cell(cell)) {
                (_, Some(domain)) if domain.has_variants() => {}
                (_, Some(domain)) => bounded.push((path(), Limits::Domain(domain))),
                (term, _) if term.is_variable() && term.is_constrained() => {
                    let bounds: Vec<Bound> = solver.stated_bounds(term).collect();
                    if !bounds.is_empty() {
                        bounded.push((path(), Limits::Bounds(bounds)));
                    }
                }
                (term, _) if term.is_compound() && !term.is_ground() => {
                    compounds.push((path(), term));
                }
                _ => {}
            }
        }
    }
    bounded
}

/// An integer as domains see it. One that is too large for them is at their very end.
pub(super) fn rank(reader: Reader<'_>, value: Word) -> Option<i128> {
    Some(reader.integer(value)?.to_i128().unwrap_or(INFINITY).max(-INFINITY))
}

/// Values among which `<` is a total order. A column of `Sexp` can have all of them. Its integers
/// are apart from its floats, since they are rounded when they meet, which is not transitive.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    /// NaN, and what has no order at all. No bound admits it.
    Unordered,
    Integer,
    Float,
    Text,
}

impl Class {
    fn of(value: Option<&Value>) -> Class {
        match value {
            Some(Value::Integer(_)) => Class::Integer,
            Some(Value::Float(float)) if !float.is_nan() => Class::Float,
            Some(Value::Text(_)) => Class::Text,
            _ => Class::Unordered,
        }
    }
}

/// The rows, sorted by the hash of the parts in `pattern`, and then by the class and the order of
/// the value at `path`.
pub(super) struct Ordered {
    pub pattern: Pattern,
    pub path: Path,
    sorted: Vec<u32>,
}

impl Ordered {
    pub fn new(pattern: Pattern, path: &Path, rows: &Rows) -> Ordered {
        let mut index = Ordered { pattern, path: path.clone(), sorted: Vec::new() };
        let place = |row| {
            let value = index.value(rows, row);
            let class = Class::of(value.as_ref());
            (rows.hash(pattern, row), class, value.filter(|_| class != Class::Unordered), row)
        };
        let mut places: Vec<_> = (0..rows.len()).map(place).collect();
        places.sort_unstable_by(|(hash, class, value, _), (other_hash, other_class, other, _)| {
            let by_value = || value.as_ref()?.order(other.as_ref()?);
            let by_group = (hash, class).cmp(&(other_hash, other_class));
            by_group.then_with(|| by_value().unwrap_or(Ordering::Equal))
        });
        index.sorted = places.iter().map(|&(.., row)| row).collect();
        index
    }

    /// A row of another variant may have no such part, or another. It cannot match anyway.
    fn part<'r>(&self, rows: &'r Rows, row: u32) -> Option<(Reader<'r>, Word)> {
        let (reader, column) = rows.value(rows.cells(row)[self.path[0]]);
        let part = self.path[1..].iter().try_fold(column, |value, &index| {
            let has_field = value.is_compound() && index < value.functor().arity();
            has_field.then(|| reader.field(value, index))
        });
        Some((reader, part?))
    }

    fn value(&self, rows: &Rows, row: u32) -> Option<Value> {
        self.part(rows, row).and_then(|(reader, part)| Value::read(reader, part))
    }

    /// The rows with `key` and a value within `limits`, as runs in the order of their values.
    pub fn within(&self, rows: &Rows, key: Key, limits: &Limits, heap: &Heap) -> Vec<&[u32]> {
        let with_key = run(&self.sorted, |row| rows.hash(self.pattern, row).cmp(&key.hash));
        let of_class =
            |class| run(with_key, |row| Class::of(self.value(rows, row).as_ref()).cmp(&class));
        match limits {
            Limits::Domain(domain) => self.in_domain(rows, of_class(Class::Integer), *domain, heap),
            Limits::Bounds(bounds) => {
                let narrow = |run, bound| self.admitted(rows, run, bound);
                let in_bounds = |class| bounds.iter().fold(of_class(class), narrow);
                [Class::Integer, Class::Float, Class::Text].map(in_bounds).to_vec()
            }
        }
    }

    fn in_domain<'i>(
        &self,
        rows: &Rows,
        integers: &'i [u32],
        domain: Domain,
        heap: &Heap,
    ) -> Vec<&'i [u32]> {
        let mut ranges = domain.ranges(heap).0;
        if ranges.len() > MOST_RANGES {
            ranges = vec![domain.bounds(heap)];
        }
        let between = |(min, max): (i128, i128)| {
            run(integers, |row| {
                let rank = self.part(rows, row).and_then(|(reader, part)| rank(reader, part));
                rank.map_or(Ordering::Less, |rank| rank.cmp(&rank.clamp(min, max)))
            })
        };
        ranges.into_iter().map(between).collect()
    }

    /// Within one class, a bound admits the rows at one end.
    fn admitted<'i>(&self, rows: &Rows, of_class: &'i [u32], bound: &Bound) -> &'i [u32] {
        let admits = |row| self.value(rows, row).is_some_and(|value| bound.admits(&value));
        let (lesser, greater) =
            of_class.split_at(of_class.partition_point(|&row| admits(row) == bound.is_upper));
        if bound.is_upper { lesser } else { greater }
    }
}

/// The rows that `compare` finds equal, among rows that it finds in order.
fn run(sorted: &[u32], compare: impl Fn(u32) -> Ordering) -> &[u32] {
    let rest = &sorted[sorted.partition_point(|&row| compare(row).is_lt())..];
    &rest[..rest.partition_point(|&row| compare(row).is_eq())]
}
