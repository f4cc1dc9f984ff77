use super::*;
use crate::budget::Budget;

/// `v(t) − v′(t/2) − r(t) = σ(t) + λ·(1 − t²)` in the rows 1, t and t², for polynomials v and v′ with so many terms.
fn edge(nodes: Vec<usize>, sizes: &[usize], reward: [f64; 3]) -> Edge {
    let column =
        |power: usize, value: f64| (0..3).map(move |row| if row == power { value } else { 0.0 });
    let own = (0..sizes[nodes[0]]).flat_map(|power| column(power, 1.0));
    let next = (0..nodes.get(1).map_or(0, |&to| sizes[to]))
        .flat_map(|power| column(power, -(0.5_f64.powi(power as i32))));
    Edge {
        coupling: own.chain(next).collect(),
        nodes,
        side: 2,
        row_of: vec![0, 1, 1, 2],
        columns: vec![vec![(0, 1.0), (2, -1.0)]],
        reward: reward.to_vec(),
        size: 10.0,
    }
}

/// The start chooses t and one of some nodes. Each pays its own parabola of t/2.
fn fan(parabolas: &[[f64; 3]]) -> Network {
    let sizes = [vec![1], vec![3; parabolas.len()]].concat();
    let mut edges = Vec::new();
    for (node, &parabola) in (1..).zip(parabolas) {
        edges.push(edge(vec![0, node], &sizes, [0.0, 0.0, -0.25]));
        edges.push(edge(vec![node], &sizes, parabola));
    }
    Network { sizes, edges }
}

fn solved(network: &Network) -> Flow {
    let is_enough = |at: &Progress| at.complementarity < 1e-7 && at.infeasibility < 1e-9;
    solve(network, &Budget::default(), &is_enough)
}

#[test]
fn the_best_way_through_a_graph_takes_all_the_mass() {
    // On way k the total is k·t/20 − t²/2, which is greatest at t = k/20. Eleven ways fill more than one batch.
    let parabolas = Vec::from_iter((0..11).map(|k| [0.0, f64::from(k) / 10.0, -1.0]));
    let flow = solved(&fan(&parabolas));
    assert!(
        (flow.progress.primal - 0.125).abs() < 1e-6,
        "{:?}",
        flow.progress
    );
    assert!((flow.progress.dual - 0.125).abs() < 1e-6);
    let expected = [1.0, 0.5, 0.25];
    assert!(
        (flow.edges[20].moments.iter().zip(expected)).all(|(found, x)| (found - x).abs() < 1e-3)
    );
    assert!(
        flow.edges[..20]
            .iter()
            .all(|edge| edge.moments[0].abs() < 1e-4)
    );
}

#[test]
fn an_optimum_on_the_boundary_uses_its_weight() {
    // The total 2t − t²/4 is greatest at t = 1, where 7/4 − 2t + t²/4 = (1 − t)² + (3/4)(1 − t²).
    let network = Network {
        sizes: vec![1],
        edges: vec![edge(vec![0], &[1], [0.0, 2.0, -0.25])],
    };
    let flow = solved(&network);
    assert!((flow.values[0][0] - 1.75).abs() < 1e-6);
    assert!((flow.edges[0].weights[0] - 0.75).abs() < 1e-3);
}

#[test]
fn the_threads_do_not_change_the_digits() {
    let network = fan(&Vec::from_iter(
        (0..200).map(|k| [0.0, f64::from(k).sin(), -1.0]),
    ));
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| solved(&network).values)
    });
    assert_eq!(one, three);
}
