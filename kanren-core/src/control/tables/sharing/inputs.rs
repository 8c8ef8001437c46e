//! What the plain arguments of a tabled relation are, in a form that outlives them.

use crate::collecting::CollectVec;
use crate::reads::{self, Version};
use std::hash::{BuildHasher, Hash, Hasher, RandomState};
use std::sync::OnceLock;

/// Values that hash to more words than this are known by a digest.
const MOST_WORDS: usize = 8;

/// The values of some plain arguments, apart from their facts, and the versions of those.
#[derive(Default)]
pub struct Inputs {
    words: Words,
    pub(super) versions: Vec<Version>,
    /// A parameter whose value cannot be told.
    pub(super) opaque: Option<&'static str>,
}

/// Keeps all that a value gives to a hasher.
#[derive(Default)]
struct Words(Vec<u64>);

impl Hasher for Words {
    fn write(&mut self, bytes: &[u8]) {
        self.0.push(bytes.len() as u64);
        let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        self.0.extend(bytes.chunks(size_of::<u64>()).map(word));
    }

    /// A `Hash` that asks for this must still get a function of what it has written.
    fn finish(&self) -> u64 {
        digests()[0].hash_one(&self.0)
    }
}

/// Their keys are secret, so two values with the same 128 bits cannot be made on purpose.
fn digests() -> &'static [RandomState; 2] {
    static DIGESTS: OnceLock<[RandomState; 2]> = OnceLock::new();
    DIGESTS.get_or_init(Default::default)
}

impl Inputs {
    /// Adds an argument.
    pub fn add<V: Hash + ?Sized>(&mut self, value: &V) {
        reads::listing(&mut self.versions, || value.hash(&mut self.words));
    }

    /// Adds an argument whose type is not `Hash`.
    pub fn add_opaque(&mut self, parameter: &'static str) {
        self.opaque.get_or_insert(parameter);
    }

    pub(super) fn of(strategy: Version, describe: &dyn Fn(&mut Inputs)) -> Inputs {
        let mut inputs = Inputs { versions: Vec::with_capacity(4), ..Inputs::default() };
        inputs.versions.push(strategy);
        describe(&mut inputs);
        let Words(words) = &mut inputs.words;
        if words.len() > MOST_WORDS {
            // No write has this length, so a digest is never taken for a value.
            *words = [u64::MAX]
                .into_iter()
                .chain(digests().iter().map(|digest| digest.hash_one(&*words)))
                .collect_vec();
        }
        inputs
    }

    pub(super) fn words(&self) -> &[u64] {
        &self.words.0
    }

    /// The set of the places of `reads` among the versions, unless one has no place.
    pub(super) fn places_of(&self, reads: &[Version]) -> Option<u64> {
        let read = self.versions.iter().enumerate().filter(|(_, version)| reads.contains(version));
        let places = read.fold(0, |places, (place, _)| places | bit(place));
        reads.iter().all(|version| self.versions.contains(version)).then_some(places)
    }

    /// The versions at a set of places.
    pub(super) fn versions_at(&self, places: u64) -> impl Iterator<Item = Version> {
        let versions = self.versions.iter().enumerate();
        versions.filter(move |(place, _)| places & bit(*place) != 0).map(|(_, &version)| version)
    }
}

/// The last stands for all later places too.
fn bit(place: usize) -> u64 {
    1 << place.min(u64::BITS as usize - 1)
}
