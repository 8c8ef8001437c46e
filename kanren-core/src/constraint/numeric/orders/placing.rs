//! Gives unknowns ranks that satisfy `<`, `<=` and `!=`, or shows that none do.
//!
//! Unknowns that lie on a cycle of `<=` form a *group* with one rank. In an order that follows the
//! edges, each group takes the least rank left to it, and only a disequality can object. Each of
//! those forbids at most one rank, so few need be tried: a solution with a higher one can be lowered.

use super::components::components;
use super::scale::{Point, Scale};
use crate::collecting::CollectVec;
use crate::sorting;

/// Disequalities within a span of few values are as hard as colouring a graph.
const MOST_STEPS: usize = 300_000;
const STEPS_PER_CONSTRAINT: usize = 8;
const STEPS_PER_RUN: usize = 8;

#[derive(Clone, Copy)]
pub(super) enum Side {
    Unknown(usize),
    Known(Point),
}

/// `lesser + gap <= greater`, in ranks.
pub(super) struct Edge {
    pub lesser: usize,
    pub greater: usize,
    pub gap: i128,
}

pub(super) struct Problem {
    pub scales: Vec<Scale>,
    /// The least and the greatest rank of each unknown.
    pub bounds: Vec<(i128, i128)>,
    pub edges: Vec<Edge>,
    /// In each, some unknown differs from its partner.
    pub disequalities: Vec<Vec<(usize, Side)>>,
}

pub(super) enum Placing {
    Found(Vec<Point>),
    Impossible,
    TooHard,
}

/// The choice of one unknown's point. An unknown is named here by the number of its turn.
#[derive(Clone, Default)]
struct Turn {
    /// The first of its group, which holds the group's bounds and edges.
    leader: usize,
    bounds: (i128, i128),
    /// Leaders, and the gaps from them.
    below: Vec<(usize, i128)>,
    /// How many ranks the disequalities on its group can forbid.
    forbidden: i128,
    /// Whether its group has others, which can differ from it only at zero.
    is_tied: bool,
    /// Whether it is a float that a disequality has.
    minds_sign: bool,
    /// The disequalities that have no later unknown.
    checks: Vec<Vec<(usize, Side)>>,
}

impl Problem {
    /// Also gives the work that it took, in runs of propagators.
    pub fn solve(&self) -> (Placing, usize) {
        let links = self.edges.iter().map(|edge| (edge.lesser, edge.greater));
        let groups = components(self.scales.len(), links);
        let mut turn_of = vec![0; self.scales.len()];
        for (turn, &unknown) in groups.iter().flatten().enumerate() {
            turn_of[unknown] = turn;
        }
        let size = turn_of.len() + self.edges.len() + self.disequalities.len();
        let Some(turns) = self.turns(&groups, &turn_of) else { return (Placing::Impossible, size) };
        let allowed = MOST_STEPS + STEPS_PER_CONSTRAINT * size;
        let mut steps = allowed;
        let mut placing = search(&turns, &mut steps);
        if let Placing::Found(points) = &mut placing {
            *points = turn_of.iter().map(|&turn| points[turn]).collect_vec();
        }
        (placing, size + (allowed - steps) / STEPS_PER_RUN)
    }

    /// `None` if the orders alone have no solution.
    fn turns(&self, groups: &[Vec<usize>], turn_of: &[usize]) -> Option<Vec<Turn>> {
        let mut turns = Vec::with_capacity(turn_of.len());
        for group in groups {
            let all = group.iter().map(|&unknown| self.bounds[unknown]);
            let bounds = all.reduce(|a, b| (a.0.max(b.0), a.1.min(b.1)))?;
            let is_tied = group.len() > 1;
            let turn = Turn { leader: turns.len(), bounds, is_tied, ..Turn::default() };
            turns.resize(turns.len() + group.len(), turn);
        }
        for &Edge { lesser, greater, gap } in &self.edges {
            let [lesser, greater] = [lesser, greater].map(|end| turns[turn_of[end]].leader);
            if lesser != greater {
                turns[greater].below.push((lesser, gap));
            } else if gap > 0 {
                return None;
            }
        }
        for disequality in &self.disequalities {
            let mut last = 0;
            let mut renumber = |unknown: usize| {
                let turn = turn_of[unknown];
                let leader = turns[turn].leader;
                turns[leader].forbidden += 1;
                turns[turn].minds_sign = self.scales[unknown].has_two_zeros();
                last = last.max(turn);
                turn
            };
            let pairs = disequality.iter().map(|&(unknown, partner)| match partner {
                Side::Unknown(other) => (renumber(unknown), Side::Unknown(renumber(other))),
                known => (renumber(unknown), known),
            });
            let pairs = pairs.collect_vec();
            turns[last].checks.push(pairs);
        }
        for greater in (0..turns.len()).rev() {
            let (earlier, [turn, ..]) = turns.split_at_mut(greater) else { continue };
            for &(lesser, gap) in &turn.below {
                earlier[lesser].bounds.1 = earlier[lesser].bounds.1.min(turn.bounds.1 - gap);
            }
        }
        turns.iter().all(|turn| turn.bounds.0 <= turn.bounds.1).then_some(turns)
    }
}

impl Turn {
    /// The points to try after those of the earlier turns.
    fn candidates(&self, earlier: &[Point]) -> impl Iterator<Item = Point> + use<> {
        let (least, most) = match earlier.get(self.leader) {
            Some(leader) => (leader.rank, leader.rank),
            None => {
                let floors = self.below.iter().map(|&(lesser, gap)| earlier[lesser].rank + gap);
                (floors.fold(self.bounds.0, i128::max), self.bounds.1)
            }
        };
        let last = most.min(least + self.forbidden);
        let zero = (self.is_tied && self.forbidden > 0 && last < 0 && 0 <= most).then_some(0);
        let minds_sign = self.minds_sign;
        (least..=last).chain(zero).flat_map(move |rank| {
            let points = [false, true].map(|is_negative_zero| Point { rank, is_negative_zero });
            points.into_iter().take(1 + usize::from(rank == 0 && minds_sign))
        })
    }
}

fn is_broken(disequality: &[(usize, Side)], points: &[Point]) -> bool {
    disequality.iter().all(|&(turn, partner)| match partner {
        Side::Unknown(other) => points[turn] == points[other],
        Side::Known(point) => points[turn] == point,
    })
}

/// A turn that runs out of points jumps back to the latest that had a part in that, so unrelated
/// unknowns are not tried again.
fn search(turns: &[Turn], steps: &mut usize) -> Placing {
    let mut points = Vec::with_capacity(turns.len());
    let mut open = Vec::new();
    while let Some(turn) = turns.get(points.len()) {
        let current = points.len();
        if open.len() == current {
            open.push((turn.candidates(&points), Vec::new()));
        }
        let (candidates, culprits) = &mut open[current];
        let mut work = 1 + turn.below.len();
        if let Some(point) = candidates.next() {
            points.push(point);
            let broken = turn.checks.iter().position(|check| is_broken(check, &points));
            work += broken.unwrap_or(turn.checks.len());
            for &(unknown, partner) in broken.map_or(&[][..], |broken| &turn.checks[broken]) {
                culprits.push(unknown);
                if let Side::Unknown(other) = partner {
                    culprits.push(other);
                }
                points.truncate(current);
            }
        } else {
            let mut culprits = std::mem::take(culprits);
            culprits.extend(turn.below.iter().map(|&(lesser, _)| lesser).chain([turn.leader]));
            culprits.retain(|&culprit| culprit != current);
            sorting::sort(&mut culprits);
            culprits.dedup();
            let Some(latest) = culprits.pop() else { return Placing::Impossible };
            work += culprits.len() + current - latest;
            points.truncate(latest);
            open.truncate(latest + 1);
            open[latest].1.extend(culprits);
        }
        let Some(left) = steps.checked_sub(work) else { return Placing::TooHard };
        *steps = left;
    }
    Placing::Found(points)
}
