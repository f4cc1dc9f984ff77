//! The inequalities `V ≥ r + δ·V′∘f` of a graph, as sums of squares for the solver.
//!
//! Each leaf has one Gram matrix. Its basis has the axes and the few products of them that the move makes, so a
//! quadratic after a curved move costs hardly more than after a linear one. Beside it stand products of the leaf's
//! constraints, each with one weight.

use super::algebra::{Algebra, Float, Powers};
use super::graph::{Axes, Departure, Given, Graph, Leaf, Node, Product, Region, Trouble};
use crate::proof::Constraint;
use crate::sdp::network::{Edge, Network};
use rayon::prelude::*;

/// The most elements of a basis. A model whose moves need more is left to the arguments that exploit sparsity.
const MAX_BASIS: usize = 20;

/// What the rows and the columns of a leaf's edge stand for.
pub struct Shape {
    /// The monomials of the Gram matrix, ascending.
    pub basis: Vec<Powers>,
    /// Their products, ascending.
    pub rows: Vec<Powers>,
    /// The first of these make up for the square of each element of the basis after 1, in turn.
    pub products: Vec<Product>,
}

/// A graph's programme. Only live nodes, and the leaves between them, are in it.
pub struct Programme {
    pub network: Network,
    pub shapes: Vec<Shape>,
    /// For each node of rounds 1 to N, its number in the network.
    pub numbers: Vec<Vec<Option<usize>>>,
    /// For each of their leaves, its edge.
    pub edges: Vec<Vec<Vec<Option<usize>>>>,
}

impl Programme {
    pub fn new(graph: &Graph, axes: &Axes, discount: f64) -> Result<Self, Trouble> {
        let (mut sizes, mut numbers) = (Vec::new(), Vec::new());
        for layer in &graph.layers[..graph.layers.len() - 1] {
            let number = |node: &Node| {
                sizes.extend(node.is_live.then_some(node.basis.len()));
                node.is_live.then(|| sizes.len() - 1)
            };
            numbers.push(Vec::from_iter(layer.iter().map(number)));
        }
        let (mut crossings, mut edges) = (Vec::new(), Vec::new());
        for (index, pair) in graph.layers.windows(2).enumerate() {
            let mut layer = Vec::new();
            for (from, number) in pair[0].iter().zip(&numbers[index]) {
                let edge = |leaf| {
                    let leaf: &Leaf = leaf;
                    let to = Some(&pair[1][leaf.to]).filter(|to| to.is_live)?;
                    let next = numbers.get(index + 1).and_then(|next| next[leaf.to]);
                    crossings.push((from, leaf, to, number.iter().copied().chain(next).collect()));
                    Some(crossings.len() - 1)
                };
                layer.push(from.leaves.iter().map(edge).collect());
            }
            edges.push(layer);
        }
        let build = |(from, leaf, to, nodes)| edge(axes, discount, (from, leaf, to), nodes);
        let built: Option<Vec<_>> = crossings
            .into_par_iter()
            .with_min_len(16)
            .map(build)
            .collect();
        let (shapes, mut built): (_, Vec<Edge>) =
            built.ok_or(Trouble::Unbounded)?.into_iter().unzip();
        add_future_sizes(&mut built, &sizes);
        Ok(Self {
            network: Network {
                sizes,
                edges: built,
            },
            shapes,
            numbers,
            edges,
        })
    }
}

/// Adds to the size of each edge that of the next value function, as far as that varies over the edge's image.
fn add_future_sizes(edges: &mut [Edge], unknowns: &[usize]) {
    let mut sizes = vec![0.0; unknowns.len()];
    for edge in edges.iter_mut().rev() {
        if let [from, to] = edge.nodes[..] {
            let columns = edge.coupling.chunks(edge.reward.len()).skip(unknowns[from]);
            let varying = columns.flat_map(|column| &column[1..]);
            edge.size += sizes[to] * varying.fold(0.0, |most, x| x.abs().max(most)).min(1.0);
        }
        edge.size = edge.size.max(f64::MIN_POSITIVE.sqrt());
        sizes[edge.nodes[0]] = edge.size.max(sizes[edge.nodes[0]]);
    }
}

fn products_of(basis: &[Powers]) -> Vec<Powers> {
    let pairs =
        (basis.iter().enumerate()).flat_map(|(i, &a)| basis[..=i].iter().map(move |&b| a + b));
    let mut rows = Vec::from_iter(pairs);
    rows.sort_unstable();
    rows.dedup();
    rows
}

fn edge(
    axes: &Axes,
    discount: f64,
    (from, leaf, to): (&Node, &Leaf, &Node),
    nodes: Vec<usize>,
) -> Option<(Shape, Edge)> {
    let Departure { region, motion, .. } = &leaf.departure;
    let free_reward = leaf.departure.free_reward()?.value;
    let reward = motion
        .reward
        .part(|m| !motion.frees(m))
        .plus(Float::number(free_reward));
    let arrival = to.arrival(axes, &motion.next);
    let future = |&m: &Powers| Float::term(m, -discount).compose(&arrival);
    let own = from.basis.iter().map(|&m| Float::term(m, 1.0));
    let unknowns = Vec::from_iter(own.chain(to.basis.iter().map(future)));

    let form = |i: u16| &region.forms[usize::from(i)].local;
    let mut others = region.others.clone();
    // The guards of forecasts only keep the boxes small. The moments follow the linear part of the moves anyway.
    let is_guard = |i: u16| {
        matches!(
            region.forms[usize::from(i)].id,
            Given::Inequality(Constraint::Guard(_))
        )
    };
    others.retain(|&i| !is_guard(i) && !form(i).mentions(|axis| motion.is_free[axis]));
    let mut basis = vec![Powers::ONE];
    let squared = to
        .basis
        .iter()
        .filter(|m| m.degree() > 1)
        .flat_map(|m| m.factors());
    let squared = (squared.map(|axis| &arrival[axis])).chain(others.iter().map(|&i| form(i)));
    (squared.flat_map(Float::monomials)).for_each(|m| m.add_divisors_to(&mut basis));
    let mut rows = products_of(&basis);
    for monomial in unknowns.iter().chain([&reward]).flat_map(Float::monomials) {
        if rows.binary_search(&monomial).is_err() {
            (monomial.halves().iter()).for_each(|half| half.add_divisors_to(&mut basis));
            rows = products_of(&basis);
        }
    }
    (basis.len() <= MAX_BASIS).then_some(())?;

    let products = products(region, &basis, &others, &from.is_curved)?;
    let row = |m: Powers| rows.binary_search(&m).expect("the rows hold every product");
    let sparse = |poly: &Float| Vec::from_iter(poly.0.iter().map(|&(m, c)| (row(m), c)));
    let mut edge = Edge {
        nodes,
        side: basis.len(),
        row_of: (basis
            .iter()
            .flat_map(|&a| basis.iter().map(move |&b| row(a + b))))
        .collect(),
        columns: products.iter().map(|p| sparse(&region.expand(p))).collect(),
        coupling: vec![0.0; rows.len() * unknowns.len()],
        reward: vec![0.0; rows.len()],
        size: reward.height(),
    };
    for (j, unknown) in unknowns.iter().enumerate() {
        (sparse(unknown).into_iter()).for_each(|(i, c)| edge.coupling[j * rows.len() + i] = c);
    }
    (sparse(&reward).into_iter()).for_each(|(i, c)| edge.reward[i] = c);
    let shape = Shape {
        basis,
        rows,
        products,
    };
    Some((shape, edge))
}

/// The products of constraints that a leaf's witness may have.
fn products(
    region: &Region,
    basis: &[Powers],
    others: &[u16],
    is_curved: &[bool],
) -> Option<Vec<Product>> {
    let facets = |axis: usize| Some([region.facet(axis, 0)?, region.facet(axis, 1)?]);
    let mut all = Vec::new();
    // Both facets of an axis, times the square of the rest of an element, have minus its square as their leading term.
    for &element in &basis[1..] {
        let axis = element.factors().next()?;
        let (both, rest) = (Product::of(facets(axis)?), element.without(axis));
        all.push(if rest == Powers::ONE {
            both
        } else {
            both.times_square(rest, 0.0)
        });
    }
    let mut factors = Vec::from_iter(others.iter().map(|&i| vec![i]));
    all.extend(others.iter().map(|&i| Product::of([i])));
    for &element in &basis[1..] {
        match Vec::from_iter(element.factors())[..] {
            [axis] if is_curved[axis] => factors.push(facets(axis)?.to_vec()),
            [_] => {}
            ref axes if axes.iter().all(|&axis| is_curved[axis]) => {
                all.extend(region.bernstein(element + element));
            }
            _ => {}
        }
    }
    for (i, first) in factors.iter().enumerate() {
        for &b in factors[..i].iter().flatten() {
            all.extend(first.iter().map(|&a| Product::of([a, b])));
        }
    }
    Some(all)
}
