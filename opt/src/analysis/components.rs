//! Finds the cycles of a graph (strongly connected components, by Tarjan's algorithm).
//!
//! A component is a largest set of nodes that can all reach each other. A depth-first search puts
//! each node that it meets on a stack of *open* nodes, and works out the lowest place on that
//! stack that the node can reach. If that is its own place once its edges are done, nothing above
//! it can get back below it: it and the nodes above it are a component, and leave the stack.
//!
//! ```text
//! a → b → c → d      open: a b c d    d reaches only itself: {d}
//!     ↑___|          open: a b c      c reaches b, so it stays; b reaches only b: {b, c}
//!                    open: a          {a}
//! ```
//!
//! So each component comes out after all that it can reach.

#[derive(Clone, Copy, PartialEq)]
enum State {
    Unseen,
    /// With the lowest place among the open nodes that it is known to reach.
    Open(usize),
    /// Its component is complete.
    Done,
}

/// A node whose edges are being followed. A list of these stands in for recursion, so that a long
/// chain cannot overflow the stack.
struct Visit {
    node: usize,
    /// Where it lies among the open nodes.
    place: usize,
    edges_done: usize,
}

struct Search<'a> {
    edges: &'a [Vec<usize>],
    states: Vec<State>,
    open: Vec<usize>,
    path: Vec<Visit>,
    components: Vec<Vec<usize>>,
}

/// The components of the graph in which node `n` leads to each of `edges[n]`.
pub(super) fn components(edges: &[Vec<usize>]) -> Vec<Vec<usize>> {
    let mut search = Search {
        edges,
        states: vec![State::Unseen; edges.len()],
        open: Vec::new(),
        path: Vec::new(),
        components: Vec::new(),
    };
    for root in 0..edges.len() {
        if search.states[root] == State::Unseen {
            search.enter(root);
            search.run();
        }
    }
    search.components
}

impl Search<'_> {
    fn enter(&mut self, node: usize) {
        let place = self.open.len();
        self.open.push(node);
        self.states[node] = State::Open(place);
        self.path.push(Visit { node, place, edges_done: 0 });
    }

    fn run(&mut self) {
        while let Some(visit) = self.path.last_mut() {
            let Visit { node, place, edges_done } = *visit;
            let Some(&next) = self.edges[node].get(edges_done) else {
                self.path.pop();
                self.leave(node, place);
                continue;
            };
            if self.states[next] == State::Unseen {
                // This edge is looked at again when the search comes back.
                self.enter(next);
                continue;
            }
            visit.edges_done += 1;
            if let (State::Open(own), State::Open(other)) = (self.states[node], self.states[next]) {
                self.states[node] = State::Open(own.min(other));
            }
        }
    }

    fn leave(&mut self, node: usize, place: usize) {
        if self.states[node] == State::Open(place) {
            let component = self.open.split_off(place);
            for &member in &component {
                self.states[member] = State::Done;
            }
            self.components.push(component);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const NODES: usize = 4;

    fn reaches(edges: &[Vec<usize>], from: usize, to: usize, steps: usize) -> bool {
        let goes_on = |&next: &usize| reaches(edges, next, to, steps - 1);
        from == to || (steps > 0 && edges[from].iter().any(goes_on))
    }

    #[test]
    fn every_graph_of_four_nodes_is_split_rightly_and_in_order() {
        for bits in 0..1_u32 << (NODES * NODES) {
            let edges_of = |from| (0..NODES).filter(move |to| bits >> (from * NODES + to) & 1 == 1);
            let edges: Vec<Vec<usize>> = (0..NODES).map(|from| edges_of(from).collect()).collect();
            let found = components(&edges);
            let position = |node| found.iter().position(|it| it.contains(&node)).unwrap();
            assert_eq!(found.concat().len(), NODES);
            for a in 0..NODES {
                for b in 0..NODES {
                    let there = reaches(&edges, a, b, NODES - 1);
                    let back = reaches(&edges, b, a, NODES - 1);
                    assert_eq!(position(a) == position(b), there && back, "{edges:?}");
                    assert!(!there || position(b) <= position(a), "{edges:?}");
                }
            }
        }
    }
}
