//! What a labelling has learned, and which variable that makes it try next.

use super::decision::Decision;
use crate::collecting::CollectVec;
use crate::constraint::numeric::{Domain, Surroundings};
use crate::heap::Heap;
use crate::random::Random;
use crate::word::Word;
use rustc_hash::FxHashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// The terms to label, and what constrains them.
pub(super) struct Model {
    pub terms: Vec<Word>,
    /// For each truth, the variables that it compares.
    compared: Vec<Vec<Word>>,
    /// The positions of the terms on each propagator.
    positions: FxHashMap<Word, Vec<usize>>,
    degrees: Vec<usize>,
}

impl Model {
    pub fn new(heap: &Heap, terms: Vec<Word>) -> Model {
        let mut compared = Vec::with_capacity(terms.len());
        let mut positions = FxHashMap::<Word, Vec<usize>>::default();
        let mut degrees = Vec::with_capacity(terms.len());
        for (position, &term) in terms.iter().enumerate() {
            let surroundings = Surroundings::of(heap, term);
            for &propagator in &surroundings.propagators {
                positions.entry(propagator).or_default().push(position);
            }
            degrees.push(surroundings.propagators.len());
            compared.push(surroundings.compared);
        }
        Model { terms, compared, positions, degrees }
    }

    /// How much freedom a variable has. That of a truth lies in what it compares.
    #[inline]
    fn size(&self, heap: &Heap, position: usize, domain: Domain) -> f64 {
        let size = |domain: Domain| u64::try_from(domain.size(heap)).unwrap_or(u64::MAX) as f64;
        match &self.compared[position][..] {
            [] => size(domain),
            compared => {
                compared.iter().map(|&term| Domain::resolve(heap, term).1.map_or(1.0, size)).sum()
            }
        }
    }
}

/// By the positions of a list of terms.
#[derive(Clone)]
pub(super) struct Experience {
    seed: u64,
    random: Random,
    /// How many failures each has had a part in.
    weights: Vec<f64>,
    /// Their values in the latest solution.
    guide: Vec<Option<i128>>,
}

impl Experience {
    pub fn new(model: &Model, seed: u64) -> Experience {
        Experience {
            seed,
            random: Random::new(seed),
            weights: model.degrees.iter().map(|&degree| degree.max(1) as f64).collect_vec(),
            guide: vec![None; model.terms.len()],
        }
    }

    /// On the variable with the least freedom for its weight. Ties are broken at random.
    pub fn decide(&mut self, heap: &Heap, model: &Model) -> Option<Decision> {
        let mut best = None;
        let mut least = f64::INFINITY;
        let mut ties = 0_u64;
        for (position, &term) in model.terms.iter().enumerate() {
            let Some(domain) = Domain::resolve(heap, term).1 else { continue };
            let rank = model.size(heap, position, domain) / self.weights[position];
            if rank > least || domain.is_intermediate() || !domain.is_finite(heap) {
                continue;
            }
            ties = if rank < least { 1 } else { ties + 1 };
            least = rank;
            if ties == 1 || self.random.below(ties) == 0 {
                best = Some((position, domain));
            }
        }
        let (position, domain) = best?;
        Some(Decision::towards(heap, position, domain, self.guide[position]))
    }

    /// `decision` has failed, perhaps in this `propagator`.
    pub fn blame(&mut self, model: &Model, decision: Decision, propagator: Option<Word>) {
        let positions = propagator.and_then(|propagator| model.positions.get(&propagator));
        for &position in positions.map_or(&[decision.position][..], Vec::as_slice) {
            self.weights[position] += 1.0;
        }
    }

    pub fn follow(&mut self, solution: Vec<Option<i128>>) {
        self.guide = solution;
    }
}

/// What the labellings inside an optimisation keep from one round to the next.
#[derive(Default)]
pub(in crate::control) struct Lessons(RefCell<Vec<Rc<RefCell<Experience>>>>);

impl Lessons {
    pub fn is_empty(&self) -> bool {
        self.0.borrow().is_empty()
    }

    /// A round makes its variables anew, so a labelling is known only by its length and its seed.
    pub(super) fn recall(&self, model: &Model, seed: u64) -> Option<Rc<RefCell<Experience>>> {
        let is_alike = |it: &Experience| it.seed == seed && it.guide.len() == model.terms.len();
        self.0.borrow().iter().find(|known| is_alike(&known.borrow())).cloned()
    }

    pub(super) fn add(&self, experience: &Rc<RefCell<Experience>>) {
        self.0.borrow_mut().push(Rc::clone(experience));
    }
}
