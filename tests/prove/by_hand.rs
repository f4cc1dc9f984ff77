//! A program that takes each step itself, through `relax` and `round`. Its problem is a coin whose first head is to come
//! at toss N, where the best chance at N = 3 is 4/27.

use seqbound::model::{Problem, tick};
use seqbound::poly::{Poly, Rational, int, ratio};
use seqbound::prove::Certificate;
use seqbound::relax::{
    self, Affine, Decay, Form, Induction, Level, Place, Region, Scheme, Setting, Solved, Structure,
    System,
};
use seqbound::round::{self, Numeric, Tables};
use seqbound::sdp;
use seqbound::verifier::format::{Body, Case, Claim, Clock, Formula, Forward, Invariant, Number};

const LEVEL: Level = Level {
    state: 1,
    parameters: 4,
    raise: 0,
    exact_tail: false,
};

fn setting(problem: &Problem) -> Setting<'_> {
    Setting::new(
        &problem.model,
        &problem.hints.symmetries,
        Vec::new(),
        Form::Mixed,
    )
}

/// The chance of no head so far is below 2, and that is still to be shown.
fn region(problem: &Problem) -> Region {
    let waiting = Poly::variable(problem.model.state_indices().start);
    Region {
        lemmas: vec![Poly::integer(2) - waiting],
        witnesses: Vec::new(),
        extents: vec![(int(0), int(1))],
    }
}

fn solved(system: &System, tables: &Tables) -> Solved {
    let (numeric, shift) = (Numeric::new(system), 1e-6);
    let solution = sdp::solve(&numeric.shifted(shift), &sdp::Options::default()).unwrap();
    round::with_slack(system, &numeric, &solution.point, shift, tables).unwrap()
}

/// The bound at N = 3 that the verifier draws from a case.
fn verified(problem: &Problem, case: Case, tables: &Tables) -> Rational {
    let claim = match &case {
        Case::Chain { bound, .. } | Case::Direct { bound, .. } => Claim::Interval {
            lower: None,
            upper: bound.clone(),
        },
        Case::Forward(induction) => Claim::AllRounds(induction.formula.clone()),
        Case::Backward(induction) => Claim::AllRounds(induction.formula.clone()),
        Case::Split { .. } => panic!("no test splits"),
    };
    let body = Body {
        statement: problem.statement.clone(),
        claim,
        proof: tables.proof(case, None),
    };
    Certificate::new(&body)
        .unwrap()
        .theorem()
        .upper_at(3)
        .unwrap()
}

fn assert_just_above(bound: Rational, optimum: Rational) {
    assert!(
        optimum <= bound && bound < &optimum + ratio(1, 1000),
        "{bound}"
    );
}

#[test]
fn a_chain_with_a_lemma_and_the_direct_relaxation_share_their_tables() {
    let (problem, tables) = (tick(1, Some(3)).unwrap(), Tables::default());
    let (model, setting) = (&problem.model, setting(&problem));
    assert_eq!(
        (Structure::of(model), setting.active_parameters()),
        (Structure::Linear, vec![0])
    );
    let mut regions = [region(&problem), region(&problem)];
    let kept = model.at_state(&regions[0].lemmas[0], &model.phase(1).next);
    let mut system = System::new(&int(1));
    let shown = [Place::Start, Place::Within(&regions[0])].map(|place| {
        system
            .require(&setting.inequality(kept.clone().into(), place, None, 0))
            .unwrap()
    });
    let lemmas = solved(&system, &tables);
    for (region, shown) in regions.iter_mut().zip(shown) {
        region.witnesses.push(shown.witnesses(&lemmas));
    }
    let chain = relax::chain(&setting, &regions, LEVEL).unwrap();
    for relaxation in [chain, relax::direct(&setting, 3, 0).unwrap()] {
        let case = relaxation.case(&solved(&relaxation.system, &tables));
        assert_just_above(verified(&problem, case, &tables), ratio(4, 27));
    }
}

/// The lemma of [`region`] as an invariant.
fn invariant(induction: Induction, tables: &Tables) -> Invariant {
    let (fact, mut system) = (&induction.region.lemmas[0], System::new(&int(1)));
    let [base, step] = [induction.base(fact), induction.step(fact, 0)]
        .map(|demand| system.require(&demand).unwrap());
    let solution = solved(&system, tables);
    Invariant {
        fact: fact.to_format(),
        base: base.witnesses(&solution),
        step: step.witnesses(&solution),
    }
}

#[test]
fn a_backward_induction_bounds_every_later_toss() {
    let (problem, tables) = (tick(1, None).unwrap(), Tables::default());
    let (setting, region) = (&setting(&problem), &region(&problem));
    let invariants = [invariant(
        Induction {
            setting,
            region,
            clock: None,
        },
        &tables,
    )];
    let scheme = Scheme {
        decay: Decay::Constant,
        prefix: 3,
        period: 1,
    };
    let relaxation = relax::backward(setting, region, &invariants, &scheme, LEVEL).unwrap();
    let case = relaxation.case(&solved(&relaxation.system, &tables));
    assert_just_above(verified(&problem, case, &tables), ratio(4, 27));
}

#[test]
fn a_forward_induction_bounds_every_toss() {
    let (problem, tables) = (tick(1, None).unwrap(), Tables::default());
    let (setting, region, clock) = (&setting(&problem), &region(&problem), Clock::Harmonic);
    let invariants = vec![invariant(
        Induction {
            setting,
            region,
            clock: Some(&clock),
        },
        &tables,
    )];
    let mut system = System::new(&int(1));
    let limit = system.number();
    system.minimise(&limit, &int(1));
    let target = relax::conclusion_target(setting, &limit, &Affine::default(), &Poly::integer(1));
    let most = relax::clock_at(&clock, 1);
    let conclusion =
        system.require(&setting.inequality(target, Place::Within(region), Some(&most), 0));
    let solution = solved(&system, &tables);
    let coefficients = vec![Number(limit.number_at(&solution.unknowns))];
    let case = Case::Forward(Forward {
        formula: Formula {
            from: 1,
            clock,
            growth: 0,
            coefficients,
        },
        invariants,
        conclusion: conclusion.unwrap().witnesses(&solution),
    });
    assert_just_above(verified(&problem, case, &tables), int(1));
}
