//! A designed test as a protocol file, without what never happens.

use super::coding::Setting;
use super::tables::Layout;
use crate::poly::{Rational, int, to_f64};
use crate::quantum::{Amplitude, Operator, Target};
use num_bigint::BigInt;
use num_traits::{Signed, Zero};
use seqbound_verifier::format::{Complex, ManyBody, Matrix};
use seqbound_verifier::text::{Rounding, decimal};

/// A fraction with at most this denominator is written as one.
const SHORT: u32 = 64;

/// The file of these settings, which are by table and memory state.
pub(super) fn write(
    wanted: &Target,
    layout: &Layout,
    mut tables: Vec<Vec<Vec<Setting>>>,
) -> String {
    for settings in tables.iter_mut().flatten() {
        settings.retain(|setting| !setting.probability.is_zero());
        for setting in settings.iter_mut().filter(|setting| setting.kets.is_none()) {
            setting
                .effects
                .retain(|(effect, _)| !effect.trace().is_zero());
        }
    }
    let memory = Vec::from_iter((0..layout.memory).map(|t| format!("m{t}")));
    let verdicts = ["entangled", "separable"].map(String::from);
    let (mut measurements, mut steps) = (Measurements::default(), String::new());
    for (n, (table, reached)) in tables
        .iter()
        .zip(reached(layout, &tables))
        .enumerate()
        .skip(1)
    {
        let (heading, key, ends) = match n {
            _ if n > layout.steps => ("[decision]".into(), "say", &verdicts[..]),
            _ if layout.repeats => ("[[step]]".into(), "next", &memory[..]),
            _ => (format!("[[step]]\nrounds = [{n}]"), "next", &memory[..]),
        };
        steps += &format!("\n{heading}\n");
        for &t in &reached {
            let setting = |setting| measurements.setting(setting, key, ends);
            steps += &match &Vec::from_iter(table[t].iter().map(setting))[..] {
                [only] => format!("{} = {only}\n", memory[t]),
                several => format!("{} = [\n    {},\n]\n", memory[t], several.join(",\n    ")),
            };
        }
        if reached.len() < layout.memory {
            steps += &format!("otherwise = \"{}\"  # never needed\n", ends[1]);
        }
    }
    let chance = |start: &Setting| {
        format!(
            "{} = \"{}\"",
            memory[start.effects[0].1],
            number(&start.probability)
        )
    };
    let turns = match layout.steps {
        _ if !layout.repeats => String::new(),
        1 => "# Its step repeats, so --rounds may give it any other length.\n".into(),
        period => format!(
            "# Its steps take turns, so --rounds may change its length by a multiple of {period}.\n"
        ),
    };
    let (keys, table) = (keys(wanted), target_table(wanted));
    format!(
        "# A test for entanglement. Prove its errors with `seqbound prove protocol FILE`.\n{turns}{keys}\
         memory = {memory:?}\nstart = {{ {} }}\n\n[measurements]\n{}{steps}\n{table}",
        Vec::from_iter(tables[0][0].iter().map(chance)).join(", "),
        measurements.text,
    )
}

/// All that a file says of the target and the null hypothesis.
pub(super) fn target(wanted: &Target) -> String {
    keys(wanted) + &target_table(wanted)
}

fn keys(wanted: &Target) -> String {
    let Target {
        rounds,
        dimension,
        null,
        ..
    } = wanted;
    format!(
        "rounds = {rounds}\ndimension = {dimension}\nnull = \"{}\"\n",
        null.name()
    )
}

/// For each table, the memory states that it can meet in a test of any length that the layout has.
fn reached(layout: &Layout, tables: &[Vec<Vec<Setting>>]) -> Vec<Vec<usize>> {
    let (mut reached, mut open) = (vec![Vec::new(); tables.len()], vec![(0, 0)]);
    while let Some((n, t)) = open.pop() {
        if reached[n].contains(&t) {
            continue;
        }
        reached[n].push(t);
        let later = match n {
            _ if n > layout.steps => Vec::new(),
            _ if layout.repeats => vec![n % layout.steps + 1, layout.steps + 1],
            _ => vec![n + 1],
        };
        for (_, end) in tables[n][t].iter().flat_map(|setting| &setting.effects) {
            open.extend(later.iter().map(|&next| (next, *end)));
        }
    }
    reached.iter_mut().for_each(|states| states.sort_unstable());
    reached
}

/// The measurements that have been named, and their table.
#[derive(Default)]
struct Measurements {
    known: Vec<Vec<Operator>>,
    text: String,
}

impl Measurements {
    /// A setting, in which `key` leads to `ends`.
    fn setting(&mut self, setting: &Setting, key: &str, ends: &[String]) -> String {
        let (effects, mut next): (Vec<_>, Vec<_>) = (setting.effects.iter())
            .map(|(effect, end)| (effect.clone(), &ends[*end]))
            .unzip();
        let mut fields = Vec::new();
        if setting.probability != int(1) {
            fields.push(format!(
                "probability = \"{}\"",
                number(&setting.probability)
            ));
        }
        if next.iter().all(|end| *end == next[0]) {
            fields.push(format!("{key} = {:?}", next[0]));
        } else {
            let paulis = Operator::stabiliser_states();
            let name = match paulis
                .iter()
                .position(|state| effects.len() == 2 && effects[0] == *state)
            {
                Some(n) => {
                    next.rotate_left(n % 2);
                    ["X", "Y", "Z"][n / 2].into()
                }
                None => self.name(effects, setting.kets.as_deref()),
            };
            fields.extend([format!("measure = \"{name}\""), format!("{key} = {next:?}")]);
        }
        format!("{{ {} }}", fields.join(", "))
    }

    fn name(&mut self, effects: Vec<Operator>, kets: Option<&[Vec<Amplitude>]>) -> String {
        let place = self.known.iter().position(|known| *known == effects);
        let name = format!("A{}", place.unwrap_or(self.known.len()) + 1);
        if place.is_none() {
            self.text += &format!("{name} = [\n");
            for (b, effect) in effects.iter().enumerate() {
                let exact = match kets {
                    Some(kets) => format!("{{ ket = {} }}", list(&kets[b], amplitude)),
                    None => list(effect.rows(), |row| list(row, amplitude)),
                };
                self.text += &format!("    {exact},{}\n", gloss(effect));
            }
            self.text += "]\n";
            self.known.push(effects);
        }
        name
    }
}

/// For a qubit, a comment with an effect's weight and Bloch vector.
fn gloss(effect: &Operator) -> String {
    let [up, corner, _, down] = effect.estimate()[..] else {
        return String::new();
    };
    let weight = to_f64(&effect.trace());
    // Adding 0 turns −0 into 0.
    let axis = [2.0 * corner.re, -2.0 * corner.im, up.re - down.re]
        .map(|x| (1e4 * x / weight).round() / 1e4 + 0.0);
    format!(
        "  # about {weight:.4} along ({:.4}, {:.4}, {:.4})",
        axis[0], axis[1], axis[2]
    )
}

fn target_table(wanted: &Target) -> String {
    let vector = |row: &Vec<Complex>| {
        list(row, |Complex(re, im)| {
            amplitude(&Amplitude::new(re.0.clone(), im.0.clone()))
        })
    };
    let group = |matrices: &Vec<Matrix>| list(matrices, |rows| list(rows, vector));
    let (name, chain) = match &wanted.state.state {
        ManyBody::Ghz => ("ghz", None),
        ManyBody::W => ("w", None),
        ManyBody::Cluster => ("cluster", None),
        ManyBody::Purified(chain) if chain.sites.iter().all(|site| site.len() == 1) => {
            ("mps", Some(chain))
        }
        ManyBody::Purified(chain) => ("purified", Some(chain)),
        ManyBody::Operator(chain) => ("mpo", Some(chain)),
    };
    let mut text = format!("[target]\nstate = \"{name}\"\n");
    for (key, noise) in [
        ("noise", &wanted.state.noise),
        ("white_noise", &wanted.state.white_noise),
    ] {
        if !noise.0.is_zero() {
            text += &format!("{key} = \"{}\"\n", number(&noise.0));
        }
    }
    if let Some(chain) = chain {
        let site = |site: &Vec<Vec<Matrix>>| {
            if name == "mps" {
                group(&site[0])
            } else {
                list(site, group)
            }
        };
        let sites = Vec::from_iter(chain.sites.iter().map(site)).join(",\n    ");
        text += &format!(
            "left = {}\nsites = [\n    {sites},\n]\nright = {}\n",
            vector(&chain.left),
            vector(&chain.right)
        );
    }
    text
}

fn list<T>(items: &[T], spell: impl Fn(&T) -> String) -> String {
    format!("[{}]", Vec::from_iter(items.iter().map(spell)).join(", "))
}

fn amplitude(z: &Amplitude) -> String {
    let (re, im) = (number(&z.re), number(&z.im.abs()));
    match (
        z.im.is_zero(),
        z.re.is_zero(),
        if z.im.is_negative() { "-" } else { "+" },
    ) {
        (true, ..) if z.re.is_integer() && z.re.numer().bits() < 32 => re,
        (true, ..) => format!("\"{re}\""),
        (_, true, sign) => format!("\"{}{im}*i\"", sign.trim_start_matches('+')),
        (_, false, sign) => format!("\"{re} {sign} {im}*i\""),
    }
}

/// Exactly: as a decimal if it is one and no short fraction.
fn number(x: &Rational) -> String {
    let digits = (x.numer().bits() + x.denom().bits()) as usize;
    let [down, up] = [Rounding::Down, Rounding::Up].map(|side| decimal(x, digits, side));
    if *x.denom() > BigInt::from(SHORT) && down == up {
        up
    } else {
        x.to_string()
    }
}
