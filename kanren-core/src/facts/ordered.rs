//! An index that finds the rows whose integer or character lies in the domain of an unknown.

use super::pattern::{Key, Pattern};
use super::rows::Rows;
use crate::constraint::numeric::{Domain, INFINITY};
use crate::heap::{Heap, Reader};
use crate::word::Word;

/// A column, and then the field to take at each level inside it.
pub(super) type Path = Vec<usize>;

/// How many parts of a call are looked at for a domain.
const MOST_PARTS: usize = 64;
/// A domain with more ranges than this is searched as one range.
const MOST_RANGES: usize = 256;

/// The unknowns among the fields of `columns` that have domains, the outermost first.
pub(super) fn bounded_parts(heap: &Heap, columns: Word) -> Vec<(Path, Domain)> {
    let mut bounded = Vec::new();
    let mut compounds = vec![(Path::new(), columns)];
    let mut visited = 0;
    while visited < MOST_PARTS
        && let Some((path, compound)) = compounds.get(visited).cloned()
    {
        visited += 1;
        for (index, cell) in compound.fields().enumerate() {
            let path = || [&path[..], &[index]].concat();
            match Domain::resolve(heap, heap.cell(cell)) {
                (_, Some(domain)) => bounded.push((path(), domain)),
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

/// The rows, sorted by the hash of the parts in `pattern` and then by the value at `path`.
pub(super) struct Ordered {
    pub pattern: Pattern,
    pub path: Path,
    sorted: Vec<u32>,
}

impl Ordered {
    pub fn new(pattern: Pattern, path: &Path, rows: &Rows) -> Ordered {
        let mut index = Ordered { pattern, path: path.clone(), sorted: Vec::new() };
        let mut places: Vec<_> = (0..rows.len()).map(|row| (index.place(rows, row), row)).collect();
        places.sort_unstable();
        index.sorted = places.iter().map(|&(_, row)| row).collect();
        index
    }

    /// A row of another variant has no such value. It cannot match, so it may go anywhere.
    fn place(&self, rows: &Rows, row: u32) -> (u64, i128) {
        let (reader, column) = rows.value(rows.cells(row)[self.path[0]]);
        let value = self.path[1..].iter().try_fold(column, |value, &index| {
            let has_field = value.is_compound() && index < value.functor().arity();
            has_field.then(|| reader.field(value, index))
        });
        let rank = value.and_then(|value| rank(reader, value));
        (rows.hash(self.pattern, row), rank.unwrap_or(i128::MIN))
    }

    /// The rows with `key` and a value in `domain`, in the order of their values.
    pub fn within(&self, rows: &Rows, key: Key, domain: Domain, heap: &Heap) -> Vec<&[u32]> {
        let mut ranges = domain.ranges(heap).0;
        if ranges.len() > MOST_RANGES {
            ranges = vec![domain.bounds(heap)];
        }
        let between = |(min, max)| {
            let first = self.sorted.partition_point(|&row| self.place(rows, row) < (key.hash, min));
            let rest = &self.sorted[first..];
            &rest[..rest.partition_point(|&row| self.place(rows, row) <= (key.hash, max))]
        };
        ranges.into_iter().map(between).collect()
    }
}
