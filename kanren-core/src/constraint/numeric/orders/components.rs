//! The strongly connected components of a graph, by Kosaraju's two passes.

/// Each component's nodes. Every edge `(from, to)` stays in its component or leads to a later one.
pub(super) fn components(
    nodes: usize,
    edges: impl Iterator<Item = (usize, usize)>,
) -> Vec<Vec<usize>> {
    let mut successors = vec![Vec::new(); nodes];
    let mut predecessors = vec![Vec::new(); nodes];
    for (from, to) in edges {
        successors[from].push(to);
        predecessors[to].push(from);
    }
    let finished = searches(0..nodes, successors).concat();
    searches(finished.into_iter().rev(), predecessors)
}

/// For each of `starts` that no earlier one has reached, the nodes that a depth-first search from
/// it newly reaches, in the order in which it leaves them.
fn searches(starts: impl Iterator<Item = usize>, mut edges: Vec<Vec<usize>>) -> Vec<Vec<usize>> {
    let mut is_reached = vec![false; edges.len()];
    let mut found = Vec::new();
    for start in starts {
        if std::mem::replace(&mut is_reached[start], true) {
            continue;
        }
        let mut left = Vec::new();
        let mut path = vec![start];
        while let Some(&node) = path.last() {
            match edges[node].pop() {
                Some(next) if std::mem::replace(&mut is_reached[next], true) => {}
                Some(next) => path.push(next),
                None => left.extend(path.pop()),
            }
        }
        found.push(left);
    }
    found
}
