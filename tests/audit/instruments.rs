//! A bound for a qubit against random instruments, simulated by their Kraus operators.

use crate::Checked;
use num_complex::Complex64;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqbound::poly::to_f64;
use seqbound_verifier::Theorem;

const STARTS: u64 = 4;
const STEPS: i32 = 3000;

/// The two columns of the Kraus operator of the output 0, above those of the output 1.
type Columns = [[Complex64; 4]; 2];

/// Climbs from random instruments, none of which may beat the bound on this word of bits.
pub fn none_beats(theorem: &Theorem, word: &str) -> Checked {
    let upper = to_f64(&theorem.upper_at(word.len())?);
    for seed in 0..STARTS {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let (mut best, mut columns) = (-1.0, Columns::default());
        for step in 0..STEPS {
            let mut shift = || 0.997f64.powi(step) * (random.random::<f64>() - 0.5);
            let moved = isometry(
                columns.map(|column| column.map(|z| z + Complex64::new(shift(), shift()))),
            );
            let chance = chance(&moved, word);
            if chance > upper + 1e-12 {
                return Err(format!("an instrument emits {word} with probability {chance}").into());
            }
            if chance > best {
                (best, columns) = (chance, moved);
            }
        }
    }
    Ok(())
}

/// By Gram and Schmidt.
fn isometry([first, second]: Columns) -> Columns {
    let unit =
        |v: [Complex64; 4]| v.map(|z| z / v.iter().map(Complex64::norm_sqr).sum::<f64>().sqrt());
    let first = unit(first);
    let overlap: Complex64 = first.iter().zip(second).map(|(a, b)| a.conj() * b).sum();
    [
        first,
        unit(std::array::from_fn(|i| second[i] - overlap * first[i])),
    ]
}

fn chance([first, second]: &Columns, word: &str) -> f64 {
    let step = |[a, b]: [Complex64; 2], bit: char| {
        let top = if bit == '0' { 0 } else { 2 };
        [top, top + 1].map(|row| first[row] * a + second[row] * b)
    };
    let end = word.chars().fold([Complex64::ONE, Complex64::ZERO], step);
    end.iter().map(Complex64::norm_sqr).sum()
}
