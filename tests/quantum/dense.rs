//! Whole density matrices and operators, built from a statement with no contraction.

use num_complex::Complex64;
use seqbound::poly::to_f64;
use seqbound_verifier::format::{Complex, ManyBody, Matrix, MatrixProduct, Protocol, Step};

pub type Dense = Vec<Vec<Complex64>>;

fn complex(z: &Complex) -> Complex64 {
    Complex64::new(to_f64(&z.0.0), to_f64(&z.1.0))
}

fn square(size: usize, entry: impl Fn(usize, usize) -> Complex64) -> Dense {
    (0..size)
        .map(|i| (0..size).map(|j| entry(i, j)).collect())
        .collect()
}

/// The levels of the systems in a basis state, from the first system on.
fn digits(index: usize, base: usize, length: usize) -> Vec<usize> {
    (0..length)
        .rev()
        .map(|k| index / base.pow(k as u32) % base)
        .collect()
}

/// The effect of "entangled", summed over every path of settings, outcomes and memory states.
pub fn operator(protocol: &Protocol) -> Dense {
    let referee = &protocol.referee;
    let (d, rounds) = (referee.dimension as usize, referee.rounds.unwrap() as usize);
    let start = referee
        .start
        .iter()
        .map(|p| square(1, |_, _| to_f64(&p.0).into()));
    let mut held: Vec<Dense> = start.collect();
    for round in 0..rounds {
        let step: &Step = match round + 1 == rounds {
            true => &protocol.decision,
            false => &referee.steps[referee.schedule[round % referee.schedule.len()] as usize],
        };
        let size = d * held[0].len();
        let mut next = vec![square(size, |_, _| Complex64::ZERO); step[0][0].next[0].len()];
        for (before, settings) in held.iter().zip(step) {
            for setting in settings {
                let effects = &referee.measurements[setting.measurement as usize].effects;
                for (effect, chances) in effects.iter().zip(&setting.next) {
                    let effect = square(d, |i, j| complex(&effect[i][j]));
                    for (sum, chance) in next.iter_mut().zip(chances) {
                        let weight = to_f64(&(&chance.0 * &setting.probability.0));
                        *sum = square(size, |i, j| {
                            sum[i][j] + before[i / d][j / d] * effect[i % d][j % d] * weight
                        });
                    }
                }
            }
        }
        held = next;
    }
    held.swap_remove(0)
}

/// `left·M₁⋯M_N·right` for the matrix `site[a][b]` of each pair.
fn product(chain: &MatrixProduct, pairs: impl Iterator<Item = (usize, usize)>) -> Complex64 {
    let mut row: Vec<_> = chain.left.iter().map(complex).collect();
    for ((a, b), site) in pairs.zip(chain.sites.iter().cycle()) {
        let matrix: &Matrix = &site[a][b];
        let column = |c: usize| {
            row.iter()
                .zip(matrix)
                .map(|(x, m)| x * complex(&m[c]))
                .sum()
        };
        row = (0..matrix[0].len()).map(column).collect();
    }
    row.iter()
        .zip(&chain.right)
        .map(|(x, r)| x * complex(r))
        .sum()
}

/// The target's density matrix, noise included.
pub fn target(protocol: &Protocol) -> Dense {
    let (d, n) = (
        protocol.referee.dimension as usize,
        protocol.referee.rounds.unwrap() as usize,
    );
    let (target, size) = (protocol.target.as_ref().unwrap(), d.pow(n as u32));
    let pure = |amplitude: &dyn Fn(&[usize]) -> f64| {
        square(size, |i, j| {
            (amplitude(&digits(i, d, n)) * amplitude(&digits(j, d, n))).into()
        })
    };
    let mut state = match &target.state {
        ManyBody::Ghz => pure(&|x| f64::from(x.iter().all(|&level| level == x[0]))),
        ManyBody::W => pure(&|x| f64::from(x.iter().sum::<usize>() == 1)),
        ManyBody::Cluster => pure(&|x| {
            x.windows(2)
                .map(|w| 1.0 - 2.0 * (w[0] * w[1]) as f64)
                .product()
        }),
        ManyBody::Operator(chain) => square(size, |i, j| {
            product(chain, digits(i, d, n).into_iter().zip(digits(j, d, n)))
        }),
        ManyBody::Purified(chain) => {
            let ancillas = chain.sites[0].len();
            let amplitude = |a, x| {
                product(
                    chain,
                    digits(a, ancillas, n).into_iter().zip(digits(x, d, n)),
                )
            };
            square(size, |i, j| {
                (0..ancillas.pow(n as u32))
                    .map(|a| amplitude(a, i) * amplitude(a, j).conj())
                    .sum()
            })
        }
    };
    let (noise, white) = (to_f64(&target.noise.0), to_f64(&target.white_noise.0));
    for stride in (0..n).map(|k| d.pow(k as u32)) {
        let level = |i: usize| i / stride % d;
        let moved = |i: usize, to: usize| i + to * stride - level(i) * stride;
        state = square(size, |i, j| {
            let traced: Complex64 = (0..d).map(|l| state[moved(i, l)][moved(j, l)]).sum();
            state[i][j] * (1.0 - noise)
                + traced * noise * f64::from(level(i) == level(j)) / d as f64
        });
    }
    let trace: Complex64 = (0..size).map(|i| state[i][i]).sum();
    square(size, |i, j| {
        state[i][j] / trace * (1.0 - white) + white * f64::from(i == j) / size as f64
    })
}

/// `tr(ab)`.
pub fn overlap(a: &Dense, b: &Dense) -> f64 {
    let row = |(i, row): (usize, &Vec<Complex64>)| {
        row.iter().zip(b).map(|(x, y)| (x * y[i]).re).sum::<f64>()
    };
    a.iter().enumerate().map(row).sum()
}

/// The product of the qubit states with these Bloch vectors.
pub fn product_state(vectors: &[[f64; 3]]) -> Dense {
    vectors
        .iter()
        .fold(square(1, |_, _| Complex64::ONE), |before, &[x, y, z]| {
            let qubit = [
                [(1.0 + z).into(), Complex64::new(x, -y)],
                [Complex64::new(x, y), (1.0 - z).into()],
            ];
            square(2 * before.len(), |i, j| {
                before[i / 2][j / 2] * qubit[i % 2][j % 2] / 2.0
            })
        })
}

/// The top eigenvalue of a positive matrix, by repeated squaring.
pub fn top_eigenvalue(matrix: &Dense) -> f64 {
    let size = matrix.len();
    let mut power = matrix.clone();
    for _ in 0..30 {
        let trace = overlap(&power, &power);
        power = square(size, |i, j| {
            (0..size)
                .map(|k| power[i][k] * power[k][j])
                .sum::<Complex64>()
                / trace
        });
    }
    overlap(matrix, &power)
}
