//! A look-up that takes its rows in a random order.

use super::cursor::{Call, Cursor};
use super::look_up::report;
use crate::control::drawing::draw_index;
use crate::heap::Heap;
use crate::machine::{Flow, Machine};

/// The label at which another row is drawn.
const REDRAW: u32 = u32::MAX;

#[cold]
pub(super) fn draw_row(machine: &mut Machine<'_>, call: Call<'_>) -> Flow {
    let mut count = 0;
    let mut work = 0;
    for (_, length) in runs(&machine.store.heap, call) {
        count += u64::from(length);
        work += 1;
    }
    if count == 0 {
        return report(machine, call.storage, call.columns, false);
    }
    let Some(mut index) = draw_index(machine, REDRAW, [], count, work) else { return Flow::Fail };
    let drawn = runs(&machine.store.heap, call).find_map(|(first, length)| {
        let place = index;
        index = index.saturating_sub(length.into());
        (place < length.into()).then(|| first.skip(place as u32))
    });
    match drawn.filter(|&cursor| !call.is_removed(cursor)) {
        Some(cursor) if call.unify(&mut machine.store.heap, cursor) => {
            report(machine, call.storage, call.columns, true)
        }
        _ => Flow::Fail,
    }
}

/// The candidates, as the first and the number of each run of neighbours.
fn runs(heap: &Heap, call: Call<'_>) -> impl Iterator<Item = (Cursor, u32)> {
    let next = move |first: &Cursor| call.after(heap, first.skip(first.run() - 1));
    std::iter::successors(call.start(heap, 0), next).map(|first| (first, first.run()))
}
