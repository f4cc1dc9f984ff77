//! Matrix constraints, and the models of quantum automata against a simulation with Kraus operators.

use crate::draft::*;
use crate::samples::{kronecker, ppt, process, quantum_tick, semidefinite};
use crate::*;
use num_rational::BigRational;
use num_traits::Zero;

const MATRIX: &str = "/statement/model/constraints/semidefinite/0";
const BLOCK: &str = "/proof/case/direct/witnesses/0/squares/0";

#[test]
fn a_matrix_that_is_not_hermitian() {
    for (part, entry) in [("1/0/1", "-1*c"), ("1/0/0", "b + 1e-30"), ("0/0/1", "a")] {
        malformed(&with(&semidefinite(), &format!("{MATRIX}/{part}"), poly("a b c", entry)), "is not Hermitian");
    }
    malformed(&shortened(&semidefinite(), MATRIX), "is not square");
    malformed(&with(&semidefinite(), MATRIX, [0; 0]), "is not square");
}

#[test]
fn a_missing_conjugate() {
    // The transpose needs the conjugate vector.
    let transposed = with(&semidefinite(), &format!("{BLOCK}/constraints"), [1]);
    let conjugated = |body: &Body| with(body, "/proof/bases/0/vectors/0/1/2", poly("", "1"));
    wrong(&transposed, "its sides differ by 2 in the coefficient of c");
    wrong(&conjugated(&semidefinite()), "its sides differ by 2 in the coefficient of c");
    proves(&conjugated(&transposed));
    let factors = |indices: [u32; 2]| {
        with(&quantum_tick(), "/proof/case/pieces/layers/0/0/tree/step/1/0/0/squares/1/constraints", indices)
    };
    wrong(&factors([6, 1]), "the identity fails");
    wrong(&factors([1, 5]), "the identity fails");
    proves(&factors([6, 2]));
}

/// Without its conjugate, `z = (i)` would square to −1.
#[test]
fn an_imaginary_square_is_positive() {
    let attempt = |reward| {
        let mut d = Draft::new("");
        let case = direct("0", vec![build::witness(vec![d.vectors(&[], &[&[(0, "0", "1")]], &["1"])])]);
        let model = d.model(Some(1), &[], reward, "0");
        d.finish(stated(model), build::interval(None, "0"), case, None)
    };
    proves(&attempt("-1"));
    wrong(&attempt("1"), "the identity fails");
}

/// `z = (1, 0) + (0, −i)` as two vectors, with the Gram matrix of their sum.
#[test]
fn entries_off_the_diagonal_of_a_gram_matrix() {
    let (mut d, known) = (Draft::new(""), semidefinite());
    let block = d.vectors(&[0], &[&[(1, "0", "-1")], &[(0, "1/3", "0"), (0, "2/3", "0")]], &["1/2"; 3]);
    proves(&d.finish(
        known.statement,
        known.claim,
        direct("1", vec![build::witness(vec![block])]),
        known.proof.strategy,
    ));
}

#[test]
fn a_factor_from_another_case_or_round() {
    // A cut comes before the matrices, so each case numbers them for itself.
    let inside = Box::new(with(&semidefinite(), &format!("{BLOCK}/constraints"), [1]).proof.case);
    let mut body = semidefinite();
    body.proof.case = Case::Split { cut: poly("a", "a"), below: inside.clone(), above: inside };
    proves(&body);
    let factors = "/proof/case/split/above/direct/witnesses/0/squares/0/constraints";
    wrong(&with(&body, factors, [3]), "above the cut, direct inequality, witness 0: there is no inequality 3");
    wrong(&with(&body, factors, [0]), "above the cut, direct inequality, witness 0: there is no row 1");
    wrong(&with(&kronecker(), &format!("{BLOCK}/constraints"), [2, 2]), "the identity fails");
    // The start state has no facts.
    let Case::Pieces { layers, .. } = quantum_tick().proof.case else { unreachable!() };
    wrong(
        &with(&quantum_tick(), "/proof/case/pieces/root", &layers[0][0].tree),
        "round 1, witness 0: there is no inequality 5",
    );
}

#[test]
fn a_row_that_the_product_does_not_have() {
    wrong(&with(&kronecker(), "/proof/bases/0/vectors/2/0/0", 4), "there is no row 4");
    let divisor = Divisor { positive: vec![0], squares: Vec::new() };
    wrong(&with(&semidefinite(), "/proof/case/direct/witnesses/0/divisor", divisor), "there is no inequality 0");
}

#[test]
fn a_strategy_whose_matrix_has_an_eigenvalue_just_below_zero() {
    let reason = "strategy, round 1: it violates matrix constraint 0";
    wrong(&with(&semidefinite(), "/proof/strategy/parameters/2", number("1 + 1e-40")), reason);
    wrong(&with(&quantum_tick(), "/proof/strategy/parameters/0", number("-1e-40")), reason);
    wrong(&with(&quantum_tick(), "/proof/strategy/parameters/7", number("1 + 1e-40")), "violates matrix constraint 1");
}

#[test]
fn an_enclosed_matrix_must_be_semidefinite_throughout() {
    let verdict = |diagonal| {
        let d = Draft::new("r");
        let mut model = d.model(Some(1), &[], "0", "0");
        model.derived = vec![Derived::Root(d.poly("2"))];
        let (on, off) = ((d.poly(diagonal), Vec::new()), (d.poly("r"), Vec::new()));
        model.constraints.semidefinite = vec![vec![vec![on.clone(), off.clone()], vec![off, on]]];
        stated(model).play(&Strategy { precision: Some(8), ..playing(&[], &[]) }, &Limits::default()).map(drop)
    };
    assert_eq!(verdict("363/256"), Ok(()));
    for short in ["363/256 - 1e-30", "362/256"] {
        assert_eq!(verdict(short).unwrap_err().to_string(), "strategy, round 1: it violates matrix constraint 0");
    }
}

#[test]
fn a_player_with_a_positive_partial_transpose() {
    let mut bell = ["0"; 15];
    (bell[0], bell[5]) = ("1/2", "1/2");
    let entangled = with(&ppt(), "/proof/strategy/parameters", numbers(&bell));
    wrong(&entangled, "it violates matrix constraint 1");
    let unrestricted = with(&entangled, "/statement/game/ppt", ());
    assert_eq!(unrestricted.statement.play(&playing(&bell, &[]), &Limits::default()).unwrap()[0], rational("1"));
    wrong(&unrestricted, "there is no inequality 2");
    for parts in [[1, 4], [2, 3], [1 << 16, 1 << 16]] {
        malformed(&with(&ppt(), "/statement/game/ppt", parts), "do not make up the system");
    }
    let listed = Player::AdaptiveAmong(build::matrices(&["1 0 0 0; 0 0 0 0; 0 0 0 0; 0 0 0 0"]));
    malformed(&with(&ppt(), "/statement/game/player", listed), "a player with listed states");
    // An adaptive player has such a state for each configuration.
    let adaptive = with(&unplayed(ppt()), "/statement/game/player", Player::Adaptive);
    assert_eq!(proves(&adaptive).control_names().len(), 30);
}

type Complex = [BigRational; 2];
/// For each output, its Kraus operators, by rows.
type Instrument = Vec<Vec<Vec<Vec<Complex>>>>;

/// `Σ x·y`, or with `conjugate` `Σ x·conj y`.
fn dot<'a>(pairs: impl Iterator<Item = (&'a Complex, &'a Complex)>, conjugate: bool) -> Complex {
    pairs.fold(Complex::default(), |[re, im], ([a, b], [c, d])| {
        let d = if conjugate { -d } else { d.clone() };
        [re + a * c - b * &d, im + a * &d + b * c]
    })
}

/// The first d columns of the reflection `1 − 2vv†/v†v` are an isometry, which is cut into two operators an output.
fn instrument(d: usize, seed: &mut u64) -> Instrument {
    let mut draw = || {
        *seed = seed.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        rational(&((*seed >> 40) as i64 % 7 - 3).to_string())
    };
    let v = Vec::from_iter((0..4 * d).map(|_| [draw(), draw()]));
    let weight = rational("-2") / &dot(v.iter().zip(&v), true)[0];
    let entry = |i: usize, j: usize| {
        let [re, im] = dot([(&v[i], &v[j])].into_iter(), true);
        [re * &weight + rational(if i == j { "1" } else { "0" }), im * &weight]
    };
    let operator = |n: usize| (0..d).map(|a| (0..d).map(|i| entry(n * d + a, i)).collect()).collect();
    vec![vec![operator(0), operator(2)], vec![operator(1), operator(3)]]
}

/// The coordinates of the Choi matrix of an output, without those that `a = c = d − 1` has if `is_last`.
fn choi(operators: &[Vec<Vec<Complex>>], is_last: bool) -> Vec<Number> {
    let (d, mut coordinates) = (operators[0].len(), Vec::new());
    for (row, column) in (0..d * d).flat_map(|row| (row..d * d).map(move |column| (row, column))) {
        if !is_last || row % d < d - 1 || column % d < d - 1 {
            let entry = dot(operators.iter().map(|k| (&k[row % d][row / d], &k[column % d][column / d])), true);
            coordinates.extend(entry.into_iter().take(if row == column { 1 } else { 2 }).map(Number));
        }
    }
    coordinates
}

/// The probability of the symbols `(y, b)` from a state vector, as a sum over paths of Kraus operators.
fn emits(instruments: &[Instrument], state: &[Complex], symbols: &[(usize, usize)]) -> BigRational {
    let Some((&(y, b), rest)) = symbols.split_first() else { return dot(state.iter().zip(state), true)[0].clone() };
    let after = |k: &Vec<Vec<Complex>>| Vec::from_iter(k.iter().map(|row| dot(row.iter().zip(state), false)));
    instruments[y][b].iter().map(|k| emits(instruments, &after(k), rest)).sum()
}

#[test]
fn quantum_automata_agree_with_their_kraus_operators() {
    for (d, mut seed) in [(1, 1), (2, 2), (2, 3), (3, 4)] {
        let instruments = [instrument(d, &mut seed), instrument(d, &mut seed)];
        let ground = Vec::from_iter((0..d).map(|i| [rational(if i == 0 { "1" } else { "0" }), BigRational::zero()]));
        let chance = |symbols: &[_]| emits(&instruments, &ground, symbols);
        let total = |statement: Statement, parameters| {
            let strategy = Strategy { parameters, ..playing(&[], &[]) };
            statement.play(&strategy, &Limits::default()).unwrap()[0].clone()
        };
        let all =
            || instruments.iter().flat_map(|maps| [choi(&maps[0], false), choi(&maps[1], true)].concat()).collect();
        let (states, quantum) = (d as u32, true);

        let tick = Statement::Tick { states, quantum, length: Some(3) };
        assert_eq!(total(tick, choi(&instruments[0][0], false)), chance(&[(0, 0), (0, 0), (0, 1)]));
        let sequence = Statement::Sequence { states, quantum, word: "110".into(), inputs: Some("bab".into()) };
        assert_eq!(total(sequence, all()), chance(&[(1, 1), (0, 1), (1, 0)]));
        let word = |weight, word: &str, inputs: &str| Word {
            weight: number(weight),
            word: word.into(),
            inputs: Some(inputs.into()),
        };
        let terms = vec![word("2", "1", "a"), word("-1/3", "010", "bba")];
        let expected = rational("2") * chance(&[(0, 1)]) - chance(&[(1, 0), (1, 1), (0, 0)]) / rational("3");
        assert_eq!(total(Statement::Sum(Sum { states, quantum, outputs: "01".into(), terms }), all()), expected);

        // In each round the answer b is right with probability 3/4 if it is the signal, and 1/4 if not.
        let Statement::Process(coin) = process().statement else { unreachable!() };
        let pairs = [(0, 0), (0, 1), (1, 0), (1, 1)];
        let paid = |(y, b): (usize, usize)| rational(if y == b { "3/4" } else { "1/4" });
        let path =
            |first, second| chance(&[first, second]) * (paid(first) + paid(second) / rational("2")) / rational("4");
        let expected: BigRational = pairs.iter().flat_map(|&first| pairs.map(|second| path(first, second))).sum();
        assert_eq!(total(Statement::Process(Process { states, quantum, ..coin }), all()), expected);
    }
}
