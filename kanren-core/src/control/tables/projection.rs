//! Makes rows of one table straight from those of another, or of facts, where a branch would only
//! have unified with each and answered. The last step of a join is nearly all of its work.

use super::filling::answering;
use super::{FillIndex, Reading, Tables};
use crate::control::row_set::BATCH;
use crate::control::rows::for_width;
use crate::machine::Machine;
use crate::word::Word;

/// The most columns that a projection gives.
pub(crate) const WIDEST: usize = 6;

/// The rows of a look-up that are added together. Most look-ups have no more.
const FEW_ROWS: usize = 4;

/// Says how a row of a fill, which keeps them all, is made from a ground row.
#[derive(Clone, Copy)]
pub(crate) struct Projection {
    fill: FillIndex,
    width: usize,
    /// For each column, its place in that row, or else its value.
    columns: [(usize, Word); WIDEST],
}

/// Where a projection has a column from.
#[derive(Clone, Copy)]
pub(crate) enum Source {
    Column(usize),
    Value(Word),
}

impl Projection {
    /// `None` if there are too many columns, or one has no source.
    #[inline(always)]
    pub fn new(
        fill: FillIndex,
        width: usize,
        source: impl Fn(usize) -> Option<Source>,
    ) -> Option<Projection> {
        let mut columns = [(usize::MAX, Word::NONE); WIDEST];
        for (place, column) in columns.get_mut(..width)?.iter_mut().enumerate() {
            match source(place)? {
                Source::Column(place) => column.0 = place,
                Source::Value(value) => column.1 = value,
            }
        }
        Some(Projection { fill, width, columns })
    }

    /// For a goal that gives values to the variables among the walked `terms`, which have no
    /// constraints, if all that is left of the branch is to answer.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn of_branch(machine: &mut Machine<'_>, terms: &[Word]) -> Option<Projection> {
        let (fill, first) = answering(machine.next_task()?)?;
        let heap = &machine.store.heap;
        if machine.watch.is_some() || heap.registers.obligations != 0 || heap.is_controlled() {
            return None;
        }
        let (tables, store) = machine.state_and_store::<Tables>();
        // The order of a lazy table's rows must be the same under a debugger.
        let width = tables.fills.get(fill.0 as usize).filter(|fill| !fill.keeps_best)?.width;
        Projection::new(fill, width, |column| {
            match store.heap.walk(store.heap.cell(first + column)) {
                term if term.is_immediate() => Some(Source::Value(term)),
                term if term.is_compound() => {
                    tables.pool.holds(term).then(|| Source::Value(term.grounded()))
                }
                term => terms.iter().position(|&own| own == term).map(Source::Column),
            }
        })
    }

    #[inline(always)]
    fn write(&self, width: usize, row: &[Word], words: &mut [Word]) {
        for (word, &(place, value)) in words[..width].iter_mut().zip(&self.columns) {
            *word = row.get(place).copied().unwrap_or(value);
        }
    }

    /// Gives the fill what it makes of a few of the rows that `next` gives. It stops at `None`.
    #[inline(always)]
    pub fn add<const N: usize>(
        &self,
        machine: &mut Machine<'_>,
        mut next: impl FnMut() -> Option<[Word; N]>,
    ) {
        let tables = machine.state::<Tables>();
        for_width(
            self.width,
            #[inline(always)]
            |width| {
                let mut words = [Word::NONE; FEW_ROWS * WIDEST];
                for _ in 0..BATCH / FEW_ROWS {
                    let mut count = 0;
                    while count < FEW_ROWS
                        && let Some(row) = next()
                    {
                        self.write(width, &row, &mut words[count * width..]);
                        count += 1;
                    }
                    tables.add_rows(self.fill, &words[..count * width], width, count);
                    if count < FEW_ROWS {
                        break;
                    }
                }
            },
        );
    }
}

impl Tables {
    /// Projects at most `most` ground rows of `source_width` columns, and returns how many.
    pub fn project(
        &mut self,
        projection: &Projection,
        reading: &mut Reading,
        source_width: usize,
        most: u32,
    ) -> u32 {
        let mut words = std::mem::take(&mut self.batch);
        words.resize(BATCH * WIDEST, Word::NONE);
        let mut total = 0;
        while total < most && !reading.is_empty() {
            let most = BATCH.min((most - total) as usize);
            let mut count = 0;
            for_width(
                projection.width,
                #[inline(always)]
                |width| {
                    self.each_ground_row(
                        reading,
                        source_width,
                        most,
                        #[inline(always)]
                        |row| {
                            projection.write(width, row, &mut words[count * width..]);
                            count += 1;
                        },
                    );
                },
            );
            self.add_rows(
                projection.fill,
                &words[..count * projection.width],
                projection.width,
                count,
            );
            total += count as u32;
        }
        self.batch = words;
        total
    }
}
