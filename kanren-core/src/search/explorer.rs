//! Searches node by node: down a given path, and then as a [`Strategy`] directs.

use super::expansion::{Expanded, Expansion};
use super::runner::{Halt, Runner};
use super::sampler::Sampler;
use super::strategies::{Open, Strategy};
use crate::control;
use crate::error::Error;
use crate::interleaving::Root;
use crate::machine::Flow;

/// What the explorer does next. Each stage can be tried again after a limit.
enum Stage {
    Start,
    Add(Vec<Open>),
    Pick,
    Expand(Expansion, usize),
    /// The machine holds an answer at this depth.
    Judge(usize),
    /// The machine holds an answer that has been given.
    Given,
}

pub(crate) struct Explorer<'a> {
    /// `None` runs the stream at the end of the path by itself.
    pub strategy: Option<Box<dyn Strategy + 'a>>,
    /// Draws from that stream instead, if there is no strategy.
    pub sampler: Option<Sampler>,
    pub path: Vec<usize>,
    followed: usize,
    /// Whether the query takes turns, if it has no strategy here.
    is_fair: bool,
    stage: Stage,
}

impl Default for Explorer<'_> {
    fn default() -> Self {
        Explorer {
            strategy: None,
            sampler: None,
            path: Vec::new(),
            followed: 0,
            is_fair: true,
            stage: Stage::Start,
        }
    }
}

impl<'a> Explorer<'a> {
    /// Goes on to an answer, the end, or the first node after `steps` steps in all. `None` means
    /// that the runner is set to go on without an explorer.
    pub fn advance(&mut self, runner: &mut Runner<'a>, steps: u64) -> Result<Option<Halt>, Error> {
        loop {
            self.stage = match (&mut self.stage, &mut self.strategy) {
                (Stage::Start, _) => {
                    self.is_fair = runner.machine.is_fair;
                    runner.streams.is_whole_query = false;
                    if !self.path.is_empty() {
                        runner.machine.has_paths = true;
                        control::hold_order(&mut runner.machine);
                    }
                    Stage::Add(vec![Open {
                        stream: runner.streams.park(&mut runner.machine),
                        depth: 0,
                    }])
                }
                (Stage::Add(only), _) if self.followed < self.path.len() => {
                    Stage::Expand(Expansion::new(only[0].stream, u64::MAX), 0)
                }
                (Stage::Add(only), None) => {
                    if let Some(sampler) = &mut self.sampler {
                        return sampler.advance(runner, only[0].stream, steps).map(Some);
                    }
                    runner.machine.is_fair = self.is_fair;
                    runner.streams.is_whole_query = true;
                    runner.streams.force(&mut runner.machine, only[0].stream);
                    runner.flow = Flow::Jump;
                    return Ok(None);
                }
                (Stage::Add(siblings), Some(strategy)) => {
                    strategy.add(runner, siblings)?;
                    runner.strategy_bytes = strategy.open_nodes() * 2 * strategy.node_bytes();
                    Stage::Pick
                }
                (Stage::Expand(expansion, _), _) if self.followed < self.path.len() => {
                    let expanded = expansion.finish(runner)?;
                    self.follow(runner, expanded)?
                }
                (Stage::Expand(expansion, depth), _) => match expansion.finish(runner)? {
                    Expanded::Failed => Stage::Pick,
                    Expanded::Solved => Stage::Judge(*depth),
                    Expanded::Split(streams) => {
                        let mut siblings = Vec::with_capacity(streams.len());
                        for &stream in &streams {
                            siblings.push(Open { stream, depth: *depth + 1 });
                        }
                        Stage::Add(siblings)
                    }
                },
                (Stage::Pick, _) if runner.machine.steps() >= steps => {
                    return Ok(Some(Halt::Paused));
                }
                (Stage::Pick, Some(strategy)) => {
                    let Some(Open { stream, depth }) = strategy.next(runner)? else {
                        return Ok(Some(Halt::Finished));
                    };
                    Stage::Expand(
                        Expansion::new(
                            stream,
                            runner.machine.steps().saturating_add(strategy.patience()),
                        ),
                        depth,
                    )
                }
                (Stage::Judge(depth), Some(strategy)) => {
                    let is_accepted = strategy.accepts(runner, *depth)?;
                    self.stage = Stage::Given;
                    if is_accepted {
                        return Ok(Some(Halt::Answer));
                    }
                    continue;
                }
                (Stage::Given, _) => {
                    runner.abandon();
                    Stage::Pick
                }
                (Stage::Pick | Stage::Judge(_), None) => return Ok(Some(Halt::Finished)),
            };
        }
    }

    fn follow(&mut self, runner: &mut Runner<'a>, expanded: Expanded) -> Result<Stage, Error> {
        let index = self.path[self.followed];
        let mut streams =
            if let Expanded::Split(streams) = expanded { streams } else { Vec::new() };
        if index >= streams.len() {
            return Err(runner.fail(Error::NoSuchNode { path: self.path.clone() }));
        }
        let stream = streams.swap_remove(index);
        runner.discard_all(&streams);
        self.followed += 1;
        let is_branch = matches!(runner.streams.root(stream), Root::Thunk { .. });
        if self.followed == self.path.len() && runner.machine.is_reordered && is_branch {
            runner.streams.inspect(&mut runner.machine, stream, control::release_order);
        }
        Ok(Stage::Add(vec![Open { stream, depth: 0 }]))
    }
}
