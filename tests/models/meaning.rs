//! Random models with functions and constraints mean what their text says: an interpreter here, which knows
//! nothing of derived quantities, agrees with the verifier's run of the statement.

use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use seqbound::poly::{ratio, to_f64};
use seqbound::verifier::format::{Number, v2::Strategy};
use seqbound::{Limits, Problem, Rounds};

/// The values of `a`, `u`, `s` and `round`.
type Point = [f64; 4];

enum Expression {
    Name(usize),
    Number(i32),
    Call(&'static str, Box<[Expression; 2]>),
}

/// Why the interpreter gives no total.
#[derive(Debug, PartialEq)]
enum Stop {
    NoRun,
    /// A comparison is too near a tie, or a number too large, for floats to judge.
    Doubt,
}

fn at_least_0(x: f64) -> Result<f64, Stop> {
    match x {
        _ if x.abs() < 1e-6 => Err(Stop::Doubt),
        _ if x < 0.0 => Err(Stop::NoRun),
        _ => Ok(x),
    }
}

impl Expression {
    fn random(random: &mut ChaCha8Rng, names: &[usize], depth: usize) -> Self {
        const CALLS: [&str; 8] = ["+", "-", "*", "/", "min", "max", "abs", "sqrt"];
        match random.random_range(0..5) {
            0 if depth < 2 => Self::Number(random.random_range(1..4)),
            1.. if depth > 0 => {
                let arguments = [(); 2].map(|()| Self::random(random, names, depth - 1));
                Self::Call(
                    CALLS[random.random_range(0..CALLS.len())],
                    Box::new(arguments),
                )
            }
            _ => Self::Name(names[random.random_range(0..names.len())]),
        }
    }

    fn text(&self) -> String {
        match self {
            Self::Name(index) => ["a", "u", "s", "round"][*index].into(),
            Self::Number(n) => n.to_string(),
            Self::Call(call, arguments) => match (*call, arguments.each_ref().map(Self::text)) {
                ("min" | "max", [a, b]) => format!("{call}({a}, {b})"),
                ("abs" | "sqrt", [a, b]) => format!("{call}({a} + {b})"),
                (_, [a, b]) => format!("({a} {call} {b})"),
            },
        }
    }

    fn at(&self, point: &Point) -> Result<f64, Stop> {
        let (call, a, b) = match self {
            Self::Name(index) => return Ok(point[*index]),
            Self::Number(n) => return Ok(f64::from(*n)),
            Self::Call(call, arguments) => {
                (*call, arguments[0].at(point)?, arguments[1].at(point)?)
            }
        };
        let value = match call {
            "+" => a + b,
            "-" => a - b,
            "*" => a * b,
            "/" => at_least_0(b.abs()).map(|_| a / b)?,
            "min" => a.min(b),
            "max" => a.max(b),
            "abs" => (a + b).abs(),
            _ => at_least_0(a + b)?.sqrt(),
        };
        Some(value).filter(|x| x.abs() < 1e4).ok_or(Stop::Doubt)
    }
}

#[test]
fn a_statement_means_what_its_file_says() {
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let (mut runs, mut refusals) = (0, 0);
    for trial in 0..1500 {
        let rounds = 1 + trial % 4;
        let mut draw = |names: &[usize]| Expression::random(&mut random, names, 2);
        let [even, odd, each, last, limit] = [(); 5].map(|()| draw(&[0, 1, 2, 3]));
        let (start, end) = (draw(&[0]), draw(&[0, 2, 3]));
        let text = format!(
            "discount = 0.5\nconstraints = '{} <= 4'\nfinal = '{} >= -1'\n\
             parameters.a.range = [-2, 2]\ncontrols.u.range = [-2, 2]\ndefinitions.d = '{}'\n\
             state.s = {{ start = '{}', next = ['{}', '{}'] }}\ncost = {{ each = 'd', last = '{} - d' }}",
            limit.text(),
            end.text(),
            each.text(),
            start.text(),
            odd.text(),
            even.text(),
            last.text(),
        );
        let chosen: Vec<_> = (0..=rounds)
            .map(|_| ratio(random.random_range(-90..190), 97))
            .collect();
        let interpret = || {
            let a = to_f64(&chosen[0]);
            let (mut point, mut cost) = ([a, 0.0, start.at(&[a; 4])?, 0.0], 0.0);
            for round in 1..=rounds {
                (point[1], point[3]) = (to_f64(&chosen[round]), round as f64);
                at_least_0(4.0 - limit.at(&point)?)?;
                let each = each.at(&point)?;
                cost += 0.5f64.powi(round as i32 - 1)
                    * if round == rounds {
                        last.at(&point)?
                    } else {
                        each
                    };
                point[2] = [&even, &odd][round % 2].at(&point)?;
            }
            at_least_0(end.at(&point)? + 1.0).map(|_| cost)
        };
        let strategy = Strategy {
            parameters: vec![Number(chosen[0].clone())],
            controls: chosen[1..]
                .iter()
                .map(|u| vec![Number(u.clone())])
                .collect(),
            precision: Some(80),
        };
        let played = Problem::parse_model("m", &text, Rounds::Exactly(rounds))
            .map_err(|error| error.to_string())
            .and_then(|problem| {
                problem
                    .statement()
                    .describe(&Limits::default())
                    .expect(&text);
                (problem.statement().play(&strategy, &Limits::default()))
                    .map_err(|error| error.to_string())
            });
        match (interpret(), played) {
            (Ok(cost), Ok([reward, _])) => {
                assert!((cost + to_f64(&reward)).abs() < 1e-6, "{text}");
                runs += 1;
            }
            (Err(Stop::NoRun), Err(_)) => refusals += 1,
            (Err(Stop::Doubt), _) => {}
            // The reader also refuses a slip in an item of a list that the run does not reach.
            (Ok(_), Err(error)) if rounds == 1 && error.starts_with("m:7:") => {}
            (interpreted, played) => {
                panic!("{interpreted:?} and {played:?} in {rounds} rounds of\n{text}")
            }
        }
    }
    assert!(runs > 300 && refusals > 100, "{runs} and {refusals}");
}
