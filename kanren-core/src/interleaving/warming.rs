//! Loads what the next turns will need before they need it.
//!
//! Turns go to branches that are far apart, so in a large stream each waits for a dozen cache
//! misses, one after another. The misses of different turns are independent, and a pass that goes
//! through many turns level by level lets the processor wait for them all at once. It changes
//! nothing, so it need not predict the turns exactly.

use super::{Stream, Streams};
use crate::machine::Machine;

/// A stream with fewer thunks than this stays in the cache by itself.
const LARGE: usize = 1 << 12;
const TURNS: usize = 64;

impl<'m> Streams<'m> {
    /// Is told of each turn, with the whole stream.
    #[inline(always)]
    pub(super) fn before_turn(&mut self, machine: &Machine<'m>, root: Stream) {
        if self.thunks.len() >= LARGE {
            if self.warm_turns == 0 {
                self.warm_turns = TURNS;
                self.warm(machine, root);
            }
            self.warm_turns -= 1;
        }
    }

    #[inline(never)]
    fn warm(&self, machine: &Machine<'m>, root: Stream) {
        // Each is a stream and its part of the turns. One more slot takes the writes not kept.
        let (mut open, mut open_count) = ([(root, TURNS as u32); TURNS + 1], 1);
        let (mut thunks, mut thunk_count) = ([0; TURNS + 1], 0);
        if root.as_thunk().is_some() {
            return;
        }
        let mut below = open;
        while open_count > 0 {
            let mut below_count = 0;
            for &(stream, turns) in &open[..open_count] {
                let node = &self.nodes[stream.0];
                let later = if node.takes_turns() { turns / 2 } else { 0 };
                let mut keep = |child: Stream, turns: u32| {
                    let is_thunk = child.as_thunk().is_some();
                    below[below_count] = (child, turns);
                    thunks[thunk_count] = child.0 & !Stream::THUNK;
                    below_count += usize::from(!is_thunk);
                    thunk_count += usize::from(is_thunk);
                };
                keep(node.first(), turns - later);
                if later > 0 {
                    keep(node.second(), later);
                }
            }
            open[..below_count].copy_from_slice(&below[..below_count]);
            open_count = below_count;
        }
        machine.warm(thunks[..thunk_count].iter().map(|&thunk| &self.thunks[thunk]));
    }
}
