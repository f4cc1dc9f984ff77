//! The simplex method on a dense tableau of a few rows. A proof needs some hundred thousand such programmes, each
//! at a vertex, and setting up a general solver would take far longer than solving one.

/// A smaller entry is no pivot, and a smaller gain is none. The data are of order 1.
const TOLERANCE: f64 = 1e-10;
/// The pivots for each row, after which the method is taken to cycle.
const PIVOTS_A_ROW: usize = 8;

struct Tableau {
    /// Each row ends with its right-hand side. The costs follow the equations, and then those of the first phase.
    entries: Vec<f64>,
    width: usize,
    /// The column that each equation solves for, once it has one.
    basis: Vec<Option<usize>>,
}

/// The weights ≥ 0 of least cost with which some columns add up to a vector, if there are any. Each column gives its
/// rows and their entries. The result lists the weights of a basis.
pub fn minimise(
    columns: impl Iterator<Item = impl Iterator<Item = (usize, f64)>>,
    costs: &[f64],
    sum: &[f64],
) -> Option<Vec<(usize, f64)>> {
    let (rows, width) = (sum.len(), costs.len() + 1);
    let unit = sum
        .iter()
        .fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let mut entries = vec![0.0; (rows + 2) * width];
    let mut set = |row: usize, column: usize, value: f64| {
        let value = if sum[row] < 0.0 { -value } else { value };
        entries[row * width + column] = value;
        entries[(rows + 1) * width + column] -= value;
    };
    for (j, column) in columns.enumerate() {
        column.for_each(|(row, value)| set(row, j, value));
    }
    (sum.iter().enumerate()).for_each(|(row, value)| set(row, width - 1, value / unit));
    entries[rows * width..][..costs.len()].copy_from_slice(costs);
    let mut tableau = Tableau {
        entries,
        width,
        basis: vec![None; rows],
    };
    tableau.descend(rows + 1);
    for row in 0..rows {
        if tableau.basis[row].is_none() {
            (tableau.end(row) <= TOLERANCE).then_some(())?;
            if let Some(column) = tableau.largest(row, f64::abs) {
                tableau.entries[(row + 1) * width - 1] = 0.0;
                tableau.pivot(row, column);
            }
        }
    }
    tableau.descend(rows);
    let weight = |row: usize| Some((tableau.basis[row]?, unit * tableau.end(row).max(0.0)));
    Some((0..rows).filter_map(weight).collect())
}

impl Tableau {
    fn row(&self, row: usize) -> &[f64] {
        &self.entries[row * self.width..][..self.width - 1]
    }

    fn end(&self, row: usize) -> f64 {
        self.entries[(row + 1) * self.width - 1]
    }

    /// The column in which a function of a row's entries is greatest, if it is positive anywhere.
    fn largest(&self, row: usize, merit: impl Fn(f64) -> f64) -> Option<usize> {
        let (mut best, mut most) = (None, TOLERANCE);
        for (column, &x) in self.row(row).iter().enumerate() {
            if merit(x) > most {
                (best, most) = (Some(column), merit(x));
            }
        }
        best
    }

    /// Pivots until the costs in this row can fall no further, or could fall for ever.
    fn descend(&mut self, costs: usize) -> Option<()> {
        for _ in 0..PIVOTS_A_ROW * self.basis.len() {
            let column = self.largest(costs, |cost| -cost)?;
            // The small excess makes a tie go to the larger pivot.
            let ratio = |row: usize| {
                (self.end(row).max(0.0) + TOLERANCE * TOLERANCE) / self.row(row)[column]
            };
            let rows = (0..self.basis.len()).filter(|&row| self.row(row)[column] > TOLERANCE);
            let row = rows.min_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))?;
            self.pivot(row, column);
        }
        None
    }

    fn pivot(&mut self, row: usize, column: usize) {
        let (above, rest) = self.entries.split_at_mut(row * self.width);
        let (own, below) = rest.split_at_mut(self.width);
        let inverse = own[column].recip();
        own.iter_mut().for_each(|x| *x *= inverse);
        for other in (above.chunks_exact_mut(self.width)).chain(below.chunks_exact_mut(self.width))
        {
            let factor = other[column];
            if factor != 0.0 {
                (other.iter_mut().zip(&*own)).for_each(|(x, own)| *x -= factor * own);
                other[column] = 0.0;
            }
        }
        self.basis[row] = Some(column);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_cheapest_combination_is_found_and_a_missing_one_is_reported() {
        let columns = [vec![(0, 1.0)], vec![(1, -1.0)], vec![(0, 1.0), (1, -1.0)]];
        let solve = |costs: [f64; 3], sum: [f64; 2]| {
            let mut weights = minimise(
                columns.iter().map(|column| column.iter().copied()),
                &costs,
                &sum,
            )?;
            weights.sort_by_key(|weight| weight.0);
            Some(weights)
        };
        assert_eq!(
            solve([1.0, 1.0, 1.5], [4.0, -1.0]),
            Some(vec![(0, 3.0), (2, 1.0)])
        );
        assert_eq!(
            solve([1.0, 1.0, 2.5], [4.0, -1.0]),
            Some(vec![(0, 4.0), (1, 1.0)])
        );
        assert_eq!(solve([1.0, 1.0, 1.0], [4.0, 1.0]), None);
    }
}
