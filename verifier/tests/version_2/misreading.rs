//! Theorems that are true, and must not read as other ones.

use crate::build::{free, matrices, range};
use crate::draft::*;
use crate::*;

fn laid_out(statement: &Statement) -> String {
    statement.lay_out(&Names::default(), false, &Limits::default()).unwrap()
}

fn one_line(statement: &Statement) -> String {
    statement.describe(&Limits::default()).unwrap()
}

#[track_caller]
fn has(text: &str, part: &str) {
    assert!(text.contains(part), "no `{part}` in\n{text}");
}

/// The headings that say when a kind of round is played, and whether there is a note on those that never are.
fn turns(statement: &Statement) -> (Vec<String>, bool) {
    let text = laid_out(statement);
    let headings = text.lines().filter_map(|line| line.strip_prefix("  ")?.strip_suffix(':'));
    let is_turn = |heading: &&str| heading.starts_with("round") || heading.starts_with("each");
    (headings.filter(is_turn).map(String::from).collect(), text.contains("never played is left out"))
}

#[track_caller]
fn plays(statement: &Statement, headings: &[&str], leaves_out: bool) {
    assert_eq!(turns(statement), (headings.iter().map(|&heading| heading.into()).collect(), leaves_out));
}

#[test]
fn a_last_reward_of_zero_is_shown_with_the_quantities_that_it_needs() {
    let ending = |derived: Derived| {
        let mut model = Draft::new("y x").model(Some(2), &[["x", "1", "x - 1"]], "x", "0");
        model.ending.last_derived = vec![derived];
        laid_out(&stated(model))
    };
    let heading = "in the last round, from the state before its move";
    let expected = format!("  {heading}:\n    a run must have x >= 0\n  {heading}, also the reward:\n    0");
    has(&ending(Derived::Root(poly("y x", "x"))), &expected);
    let long = Vec::from_iter((1..30).map(|power| Term(number("1"), vec![(1, power)])));
    has(&ending(Derived::Absolute(long)), &format!("x^29)\n  {heading}, also the reward:\n    0"));
    assert!(!ending(Derived::Absolute(poly("y x", "x"))).contains(heading));
}

#[test]
fn a_model_shows_only_the_rounds_that_are_played() {
    let earning = |rounds, schedule: &[u32]| {
        let phases = ["10", "20", "30"].map(|reward| Phase { reward: poly("", reward), ..Phase::default() }).into();
        stated(Model { phases, schedule: schedule.into(), ..Draft::new("").model(rounds, &[], "0", "0") })
    };
    plays(&earning(Some(3), &[0, 1, 0, 2, 1]), &["rounds 1, 3", "round 2"], true);
    plays(&earning(Some(2), &[1, 1, 0, 2]), &["each round"], true);
    plays(&earning(Some(3), &[0, 1, 2]), &["round 1", "round 2", "round 3"], false);
    plays(&earning(Some(4), &[0, 1, 2]), &["round 1 of every 3", "round 2 of every 3", "round 3 of every 3"], false);
    plays(&earning(None, &[2, 0]), &["round 2 of every 2", "round 1 of every 2"], true);
    let short = earning(Some(2), &[0, 1, 2]);
    assert!(!laid_out(&short).contains("30"));
    has(&one_line(&short), "phase 2: reward 30; phases in turn 0, 1, 2");
}

#[test]
fn a_process_or_a_referee_shows_only_the_rounds_that_are_played() {
    let Statement::Process(mut process) = samples::process().statement else { unreachable!() };
    process.steps = vec![process.steps[0].clone(); 3];
    plays(&Statement::Process(process), &["round 1", "round 2"], true);

    let alternating = |referee: Referee, rounds| {
        let steps = vec![referee.steps[0].clone(); 2];
        Referee { rounds, steps, schedule: vec![0, 1], ..referee }
    };
    let Statement::Game(game) = samples::ppt().statement else { unreachable!() };
    plays(
        &Statement::Game(Game { referee: alternating(game.referee.clone(), Some(1)), ..game }),
        &["each round"],
        true,
    );

    // A protocol's last round is its decision.
    let Statement::Protocol(known) = samples::kronecker().statement else { unreachable!() };
    let protocol =
        |rounds| Statement::Protocol(Protocol { referee: alternating(known.referee.clone(), rounds), ..known.clone() });
    plays(&protocol(Some(1)), &[], true);
    plays(&protocol(Some(2)), &["each round but the last"], true);
    plays(&protocol(Some(3)), &["round 1", "round 2"], false);
    let repeating = ["round 1 of every 2, before the last round", "round 2 of every 2, before the last round"];
    plays(&protocol(Some(4)), &repeating, false);
    plays(&protocol(None), &repeating, false);
}

#[test]
fn a_limit_is_said_to_be_the_bounds() {
    for (body, line) in [
        (samples::periodic_forward(), "\n  this bound tends to 1, which need not be the limit of the maximum\n"),
        (samples::periodic_backward(), "-2.66666666667), which need not be the limit of the minimum\n"),
    ] {
        let shown = proves(&body).to_string();
        has(&shown, line);
        assert!(!shown.contains("limit ="), "{shown}");
    }
}

#[test]
fn a_number_that_stands_for_a_name_says_of_what() {
    let process = with(&samples::process(), "/statement/process/steps/0/rewards/0", 7);
    let process = laid_out(&with(&process, "/statement/process/last/1", 9).statement);
    for part in [
        "the process starts in:\n    state 0 with probability 1/2 or state 1 with",
        "in state 1: signal 0 with probability 1/4 or signal 1 with",
        "state 1  answer 0  0       state 0 with probability 1/2 or",
        "\n    reward 7 if the process is in state 0 after the move\n",
        "in the last round, also:\n    reward 9 if the process is in state 1 after the move",
        "is given by its place in the problem, from 0",
    ] {
        has(&process, part);
    }
    assert!(!proves(&samples::process()).to_string().contains("by its place"));
    has(&laid_out(&samples::kronecker().statement), "start:\n    memory state 0\n");
    let game = laid_out(&samples::ppt().statement);
    has(&game, "start:\n    configuration 0\n");
    has(&game, "ending in configuration 0: 1\n");
}

#[test]
fn the_round_has_a_letter_that_no_variable_has() {
    for (names, letter) in [("x", "k"), ("k", "t"), ("t k", "j"), ("k t j n m", "kk")] {
        let model = Model {
            discount: number("1/2"),
            parameters: names.split(' ').map(free).collect(),
            ..Draft::new("").model(Some(2), &[], "0", "0")
        };
        for text in [laid_out, one_line].map(|write| write(&stated(model.clone()))) {
            has(&text, &format!("where round {letter} counts (1/2)^({letter} - 1),"));
        }
    }
}

#[test]
fn a_variable_does_not_pass_for_a_word_of_the_theorem() {
    for name in ["cost", "lower", "upper", "N", "sqrt", "max"] {
        let theorem = proves(&with(&samples::cost(), "/statement/model/state/0/name", name));
        has(&theorem.to_string(), &format!("start:\n    \"{name}\" = 0\n"));
        // Programs find the variable under its plain name.
        has(theorem.statement(), &format!("start {name} = 0;"));
        assert_eq!(theorem.state_names(), [name]);
    }
}

#[test]
fn a_parameter_of_a_game_is_neither_a_measurement_nor_the_imaginary_unit() {
    let Statement::Protocol(Protocol { mut referee, .. }) = samples::kronecker().statement else { unreachable!() };
    referee.measurements[0].effects = matrices(&["1/2 0,-1/2; 0,1/2 1/2", "1/2 0,1/2; 0,-1/2 1/2"]);
    let with_parameter = |name| {
        let player = Player::Iid(Region { parameters: vec![range(name, "0", "1")], ..Region::default() });
        Statement::Game(Game { referee: referee.clone(), scores: numbers(&["1", "0"]), player, ppt: None })
    };
    has(&one_line(&with_parameter("M1")), "measurements M0 = ([[1/2, -1/2*i], ");
    has(&one_line(&with_parameter("M0")), "measurements MM0 = (");
    for write in [laid_out, one_line] {
        has(&write(&with_parameter("i")), "[[1/2, -1/2*sqrt(-1)], ");
    }
}

#[test]
fn the_clock_of_an_induction_is_not_a_variable_called_alpha() {
    let mut body = remodelled(samples::periodic_forward(), |model| {
        (model.rounds, model.state[0].name) = (Some(2), "α".into());
    });
    body.claim = build::interval(None, "1");
    let body = with(&body, "/proof/case/forward/positions/0/invariants/0/fact", poly("s α", "s*α"));
    let mut lines = String::new();
    let verdict = seqbound_verifier::explain(&encode(&body), &Limits::default(), |line| lines += line);
    has(&verdict.unwrap_err().to_string(), "position 0, step of invariant 0, witness 0: the identity fails");
    has(&lines, "step of invariant 0: α*τ - τ >= 0");
}

#[test]
fn a_quotient_does_not_read_as_a_fractional_power() {
    for (p, q, written) in [
        ("x^2", "3", "((x^2)/3)"),
        ("x^2", "y", "((x^2)/y)"),
        ("x*y^3", "3", "((x*y^3)/3)"),
        ("x", "3", "(x/3)"),
        ("1", "x^2", "(1/x^2)"),
    ] {
        let d = Draft::new("x y q");
        let derived = vec![Derived::Quotient(d.poly(p), d.poly(q))];
        let model = Model { parameters: vec![free("x"), free("y")], derived, ..d.model(Some(1), &[], "q", "0") };
        has(&laid_out(&stated(model.clone())), &format!("reward = {written}"));
        has(&one_line(&stated(model)), &format!("reward {written};"));
    }
}
