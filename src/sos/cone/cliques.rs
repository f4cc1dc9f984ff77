//! The cliques of a chordal extension of the graph in which variables that occur together are joined.

use std::collections::{BTreeMap, BTreeSet};

/// Groups of variables such that each of `sets` lies within one. They come from eliminating, each time, the
/// variable that has the fewest neighbours.
pub(crate) fn cliques(sets: impl IntoIterator<Item = BTreeSet<usize>>) -> Vec<BTreeSet<usize>> {
    // Each variable counts among its own neighbours.
    let mut graph = BTreeMap::<usize, BTreeSet<usize>>::new();
    for set in BTreeSet::from_iter(sets) {
        set.iter()
            .for_each(|&v| graph.entry(v).or_default().extend(&set));
    }
    let mut cliques: Vec<BTreeSet<usize>> = Vec::new();
    while let Some((&variable, _)) = graph.iter().min_by_key(|(_, neighbours)| neighbours.len()) {
        let clique = graph.remove(&variable).unwrap_or_default();
        for (_, neighbours) in graph.iter_mut().filter(|(v, _)| clique.contains(v)) {
            neighbours.extend(&clique);
            neighbours.remove(&variable);
        }
        if !cliques.iter().any(|earlier| clique.is_subset(earlier)) {
            cliques.push(clique);
        }
    }
    cliques
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_path_has_its_edges_and_a_ring_has_triangles() {
        let edges = |count: usize| (0..count).map(|v| BTreeSet::from([v, (v + 1) % 6]));
        assert_eq!(cliques(edges(5)), Vec::from_iter(edges(5)));
        let triangles = cliques(edges(6));
        assert_eq!(Vec::from_iter(triangles.iter().map(BTreeSet::len)), [3; 4]);
        assert!(edges(6).all(|edge| triangles.iter().any(|clique| edge.is_subset(clique))));
    }
}
