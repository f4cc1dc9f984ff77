//! Which backward schemes to try, and in what order.

use crate::poly::{int, ratio};
use crate::prove::context::Context;
use crate::prove::options::SchemeKind;
use crate::prove::survey::{self, MAX_POWER, Trend, rates_from};
use crate::rules::{Decay, Scheme};

/// The prefix, unless one is asked for. It is long enough for a start to be forgotten, and still cheap.
const PREFIX: usize = 10;
/// The rates tried for the exponential scheme, where the totals show none.
const RATES: [(i64, i64); 4] = [(1, 2), (3, 4), (9, 10), (49, 50)];

/// The constant bounds for a last reward that some states keep for ever, such as the chance of having won.
pub fn absorbing(context: &Context) -> Vec<Scheme> {
    let options = context.options;
    if options.scheme_asked_for().is_some() || context.problem.model.earns_on_the_way() {
        return Vec::new();
    }
    let prefixes = options
        .prefix
        .map_or(vec![1, PREFIX], |prefix| vec![prefix]);
    let scheme = |prefix: usize| Scheme {
        decay: Decay::Constant,
        prefix,
        period: 1,
    };
    prefixes.into_iter().map(scheme).collect()
}

/// Those that the options leave open, the likeliest first.
pub fn all(context: &Context, trend: Option<Trend>) -> Vec<Scheme> {
    let (options, asked) = (context.options, context.options.scheme_asked_for());
    let earns = context.problem.model.earns_on_the_way();
    let power = trend.map_or(usize::from(earns), |trend| trend.power);
    let seen = trend.and_then(|trend| trend.rate);

    let discount = context
        .problem
        .model
        .discount
        .clone()
        .filter(|d| *d < int(1));
    let rates = match (&options.rate, seen) {
        (Some(rate), _) => vec![rate.clone()],
        // Beside the closest, one that loses a little and one that loses much.
        (None, Some(seen)) => (discount.iter().cloned())
            .chain(rates_from(seen).into_iter().step_by(2))
            .collect(),
        (None, None) => (discount.iter().cloned())
            .chain(RATES.map(|(p, q)| ratio(p, q)))
            .collect(),
    };
    let exponential = rates.into_iter().map(Decay::Exponential);
    let mut converging = Vec::from_iter(
        [Decay::Constant]
            .into_iter()
            .chain(exponential)
            .chain([Decay::Polynomial]),
    );
    if seen.is_some() && context.problem.model.discount.is_some() {
        // It alone follows totals that fall, as those of a discounted cost do.
        converging.swap(0, 1);
    }
    let powers = options
        .growth
        .map_or(power.clamp(1, MAX_POWER)..=MAX_POWER, |power| power..=power);
    let growing = Vec::from_iter(powers.map(Decay::Growth));
    let mut decays = if power == 0 {
        [converging, growing]
    } else {
        [growing, converging]
    }
    .concat();
    let is_likely = |decay: &Decay| match (decay, &discount) {
        (Decay::Growth(_) | Decay::Polynomial, Some(_)) => false,
        (Decay::Growth(_), None) => true,
        // Nothing converges to a total that clearly rises without end.
        _ => !trend.is_some_and(|trend| {
            trend.is_clear && trend.power > 0 && trend.leading > trend.margin()
        }),
    };
    decays.retain(|decay| asked.map_or_else(|| is_likely(decay), |asked| asked == kind(decay)));

    // A prefix of 1 is the cheapest, and has the same limit wherever the cycle's functions depend on the state.
    let prefixes = |decay: &Decay| match (options.prefix, asked, decay) {
        (Some(prefix), ..) => vec![prefix],
        (None, Some(_), _) | (None, None, Decay::Polynomial) => vec![PREFIX],
        (None, None, Decay::Constant) if !earns => {
            [1, 2, 4, 8].map(|times| times * PREFIX).to_vec()
        }
        (None, None, Decay::Constant) => vec![1, PREFIX, 4 * PREFIX],
        (None, None, _) => vec![PREFIX, 1],
    };
    let shows_period = seen.is_none()
        && power == 0
        && options.period.is_none()
        && decays.contains(&Decay::Polynomial);
    let period = if shows_period {
        survey::period(context)
    } else {
        1
    };
    let mut schemes = Vec::new();
    for decay in decays {
        let periods = match options.period {
            Some(period) => vec![period],
            None if decay == Decay::Polynomial => vec![period, 1],
            None => vec![1],
        };
        for (prefix, &period) in prefixes(&decay)
            .into_iter()
            .flat_map(|k| periods.iter().map(move |c| (k, c)))
        {
            let decay = decay.clone();
            let scheme = Scheme {
                decay,
                prefix,
                period,
            };
            if !schemes.contains(&scheme) {
                schemes.push(scheme);
            }
        }
    }
    schemes
}

fn kind(decay: &Decay) -> SchemeKind {
    match decay {
        Decay::Constant => SchemeKind::Constant,
        Decay::Polynomial => SchemeKind::Polynomial,
        Decay::Exponential(_) => SchemeKind::Exponential,
        Decay::Growth(_) => SchemeKind::Growth,
    }
}
