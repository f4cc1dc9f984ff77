//! The sum y of the iterates of z, as records beside the state.

use crate::poly::Poly;
use crate::problem::Model;
use seqbound_verifier::format::v2::Record;

/// The model with y after its state, where `y′ = z + f(y)`, and the next term of that sum, `z + f(y) − y`.
pub fn with_sum(original: &Model, z: &[Poly]) -> (Model, Vec<Poly>) {
    let mut model = original.clone();
    let y = Vec::from_iter((original.clock_index()..).take(z.len()).map(Poly::variable));
    let moved = original.phases[0]
        .next
        .iter()
        .map(|f| original.at_state(f, &y));
    let next = Vec::from_iter(moved.zip(z).map(|(moved, z)| moved + z));
    let term = next.iter().zip(&y).map(|(next, y)| next - y).collect();
    (model.state).extend(original.state.iter().map(|name| format!("sum of {name}")));
    model.start.extend_from_slice(z);
    model.phases[0].next.extend(next);
    (model, term)
}

/// The coordinates of a model from `first` on.
pub fn records(model: &Model, first: usize) -> Vec<Record> {
    let coordinates = model.start.iter().zip(&model.phases[0].next).skip(first);
    let record = |(start, next): (&Poly, &Poly)| Record {
        start: start.to_format(),
        next: next.to_format(),
    };
    coordinates.map(record).collect()
}
