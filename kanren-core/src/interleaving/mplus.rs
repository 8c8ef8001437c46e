//! A node of a stream, and whose turn is next in it.

use super::Stream;
use crate::machine::{Alternative, Level, Share};

/// A node on the path is kept as it will be after the turn, so that ending a turn touches no node
/// but the last: if its streams take turns, the running one is already the second.
#[derive(Clone, Copy)]
pub(super) struct Mplus {
    pub streams: [Stream; 2],
    /// From the lowest bit: the kind of alternative; whether it is weighted; its [`Balance`]; the
    /// level. A weighted node is interleaved or sequential, as its balance says for each turn.
    state: u64,
}

const KINDS: [Alternative; 6] = {
    use Alternative::{Anchor, Fallback, Fence, Interleaved, Sequential, Witness};
    [Interleaved, Sequential, Fallback, Fence, Witness, Anchor]
};
const INTERLEAVED: u64 = 0;
const SEQUENTIAL: u64 = 1;
const KIND: u64 = 0b111;
const WEIGHTED: u64 = 0b1000;
const SHARE_SHIFT: u32 = 4;
const OWED_SHIFT: u32 = 16;
const LEVEL_SHIFT: u32 = 32;

const WHOLE: i64 = Share::WHOLE as i64;

/// Where a weighted node stands, for the stream that has had the latest turn.
struct Balance {
    share: i64,
    /// What it owes the other, where [`WHOLE`] is a turn. That is less than a turn either way.
    owed: i64,
}

impl Mplus {
    /// A node for the path.
    #[inline(always)]
    pub fn new(waiting: Stream, level: Level, alternative: Alternative) -> Mplus {
        let mut node = Mplus { streams: [waiting; 2], state: u64::from(level) << LEVEL_SHIFT };
        node.state |= match alternative {
            Alternative::Interleaved => INTERLEAVED,
            Alternative::Sequential | Alternative::Deferred => SEQUENTIAL,
            Alternative::Fallback => 2,
            Alternative::Fence => 3,
            Alternative::Witness => 4,
            Alternative::Anchor => 5,
            Alternative::Weighted(share) => {
                Balance { share: share.get().into(), owed: 0 }.after_turn()
            }
        };
        node
    }

    pub fn with_streams(self, streams: [Stream; 2]) -> Mplus {
        Mplus { streams, ..self }
    }

    #[inline(always)]
    pub fn first(&self) -> Stream {
        self.streams[0]
    }

    #[inline(always)]
    pub fn second(&self) -> Stream {
        self.streams[1]
    }

    /// Puts the node on the path, and returns the stream whose turn it is.
    #[inline(always)]
    pub fn open(&mut self) -> Stream {
        let [first, second] = self.streams;
        if self.state & (KIND | WEIGHTED) == INTERLEAVED {
            self.streams = [second, first];
        } else if self.is_weighted() {
            self.open_weighted();
        }
        first
    }

    #[inline(never)]
    fn open_weighted(&mut self) {
        let share = (self.state >> SHARE_SHIFT) as i64 % WHOLE;
        let owed = (self.state >> OWED_SHIFT) as i64 % (4 * WHOLE) - 2 * WHOLE;
        let balance = match self.takes_turns() {
            true => Balance { share: WHOLE - share, owed: -owed },
            false => Balance { share, owed },
        };
        self.state = u64::from(self.level()) << LEVEL_SHIFT | balance.after_turn();
        if self.takes_turns() {
            self.streams.reverse();
        }
    }

    /// The stream that is not running, of a node on the path.
    #[inline(always)]
    pub fn waiting(&self) -> Stream {
        self.streams[usize::from(!self.takes_turns())]
    }

    #[inline(always)]
    pub fn set_running(&mut self, stream: Stream) {
        self.streams[usize::from(self.takes_turns())] = stream;
    }

    /// Takes the node off the path with no turn taken.
    #[inline(always)]
    pub fn close(&mut self, running: Stream) {
        self.streams = [running, self.waiting()];
        self.state |= u64::from(self.is_weighted()) * SEQUENTIAL;
    }

    #[inline(always)]
    pub fn level(&self) -> Level {
        (self.state >> LEVEL_SHIFT) as Level
    }

    pub fn set_level(&mut self, level: Level) {
        self.state = u64::from(level) << LEVEL_SHIFT | (self.state % (1 << LEVEL_SHIFT));
    }

    #[inline(always)]
    pub fn takes_turns(&self) -> bool {
        self.state & KIND == INTERLEAVED
    }

    #[inline(always)]
    pub fn is_weighted(&self) -> bool {
        self.state & WEIGHTED != 0
    }

    pub fn is_plain(&self) -> bool {
        !self.is_weighted() && self.alternative().is_plain()
    }

    /// Whether both streams have turns, however long the first runs.
    pub fn is_fair(&self) -> bool {
        self.takes_turns() || self.is_weighted()
    }

    #[inline(always)]
    pub fn alternative(&self) -> Alternative {
        KINDS[(self.state & KIND) as usize]
    }
}

impl Balance {
    /// The bits of a node whose first stream has a turn. The other is next if it would otherwise
    /// be owed half a turn.
    #[inline(never)]
    fn after_turn(self) -> u64 {
        let others_share = WHOLE - self.share;
        // A turn that is broken off and taken again counts twice, so the debt needs a bound.
        let owed = (self.owed + others_share).min(WHOLE);
        let kind = if owed + others_share >= WHOLE / 2 { INTERLEAVED } else { SEQUENTIAL };
        ((owed + 2 * WHOLE) as u64) << OWED_SHIFT
            | (self.share as u64) << SHARE_SHIFT
            | WEIGHTED
            | kind
    }
}
