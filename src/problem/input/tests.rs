use super::{Constraint, Scope, Table, Value};
use crate::poly::{Poly, ratio};

fn scope() -> Scope {
    let mut scope = Scope::default();
    for (index, name) in ["x", "y", "α", "speed", "k", "μ"].into_iter().enumerate() {
        scope.bind(name, Poly::variable(index));
    }
    scope
}

fn poly(text: &str) -> Poly {
    scope().polynomial(&Value::named("e", text)).unwrap()
}

fn refusal(bytes: &[u8]) -> String {
    let read = || {
        let table = Table::parse("f.toml", bytes)?.only(&["reward", "β"])?;
        table.entries().try_for_each(|(_, value)| {
            value
                .items()
                .iter()
                .try_for_each(|item| scope().polynomial(item).map(drop))
        })
    };
    read().unwrap_err().to_string()
}

#[test]
fn precedence_is_that_of_mathematics() {
    let (x, y) = (Poly::variable(0), Poly::variable(1));
    assert_eq!(poly("-x^2"), -x.pow(2));
    assert_eq!(
        poly("1/2*x - y - 1"),
        x.scaled(&ratio(1, 2)) - &y - Poly::integer(1)
    );
    assert_eq!(poly("x^3/4"), x.pow(3).scaled(&ratio(1, 4)));
    assert_eq!(
        poly("2^-2 * (x - -y)^2"),
        (x + y).pow(2).scaled(&ratio(1, 4))
    );
}

#[test]
fn spellings_agree() {
    for (typed, clean) in [
        ("x**2", "x^2"),
        ("x¹²", "x^12"),
        ("10⁻³", "1/1000"),
        ("1e-3", "1/1000"),
        ("2.5E−1", "1/4"),
        (".1 + 1_000.", "10001/10"),
        ("−2 × x·α", "-2*x*α"),
        ("½\u{A0}*\u{200B}x", "x/2"),
        ("\u{B5}", "μ"),
    ] {
        assert_eq!(poly(typed), poly(clean), "{typed}");
    }
}

#[test]
fn chains_split_and_positive_denominators_are_multiplied_out() {
    let mut scope = scope();
    scope.assume_positive(4);
    let read = |text| {
        scope
            .constraints(&Value::named("e", text))
            .map_err(|e| e.to_string())
    };
    let at_least = |text| Constraint::Inequality(poly(text));
    assert_eq!(
        read("0 ≤ x <= y").unwrap(),
        [at_least("x"), at_least("y - x")]
    );
    assert_eq!(
        read("x^2 = 1").unwrap(),
        [Constraint::Equality(poly("x^2 - 1"))]
    );
    assert_eq!(read("x <= 1/(k + 1)").unwrap(), [at_least("1 - x*(k + 1)")]);
    assert!(
        read("x <= 1/(k - 2)")
            .unwrap_err()
            .contains("divides by a variable")
    );
    assert!(read("0 <= x >= y").unwrap_err().contains("1:8: a chain"));
    assert!(read("x + 1").unwrap_err().contains("expected a comparison"));
}

#[test]
fn faults_name_their_place_and_cause() {
    let nested = format!("{}x{}", "(".repeat(65), ")".repeat(65));
    for (text, expected) in [
        ("2x", "1:2: an operator is missing before `x`"),
        ("x^2^3", "1:4: a power of a power"),
        ("1,5", "1:2: unexpected `,`"),
        (
            "α + sped",
            "1:5: unknown name `sped`: did you mean `speed`?",
        ),
        ("xy", "write a product with `*`"),
        ("sin(x)", "there are no functions"),
        ("1/x", "1:2: this divides by a variable"),
        ("1/(x - x)", "divides by 0"),
        ("x^0.5", "whole number"),
        ("1.2.3", "`1.2.3` is not a number"),
        ("(x", "1:3: a `)` is missing"),
        ("x)", "closes nothing"),
        ("x +", "ends too early"),
        ("x\u{1B}[2J", "unexpected `\\u{1b}`"),
        ("x^129", "the degree is past the limit"),
        ("1e999999999999", "past the limit of 2000 digits"),
        ("9^999999999", "past the limit of 2000 digits"),
        ("(1 + x + y + α + speed + k + μ)^32", "past the limit"),
        (&nested, "1:65: brackets are nested"),
    ] {
        let message = scope()
            .polynomial(&Value::named("e", text))
            .unwrap_err()
            .to_string();
        assert!(message.contains(expected), "{text}: {message}");
    }
}

#[test]
fn bare_numbers_and_names_read_as_typed() {
    let table = Table::parse(
        "f",
        "α.β\u{A0}= [0.1, 1/3, −1e−2, .5, “2/7”] # it's 1/3".as_bytes(),
    );
    let inner = table.unwrap().section("α").unwrap();
    let numbers: Vec<_> = inner
        .items("β")
        .iter()
        .map(|x| x.number().unwrap())
        .collect();
    let expected = [(1, 10), (1, 3), (-1, 100), (1, 2), (2, 7)];
    assert_eq!(numbers, expected.map(|(p, q)| ratio(p, q)));
}

#[test]
fn places_are_the_same_in_every_encoding() {
    let text = "# é\r\nβ = [1/3, \"α + z\"]\r\n";
    let marked = format!("\u{FEFF}{text}");
    for bytes in [
        text.as_bytes().to_vec(),
        marked.as_bytes().to_vec(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
    ] {
        assert_eq!(refusal(&bytes), "f.toml:2:16: unknown name `z`");
    }
}

#[test]
fn bad_files_name_their_place_and_cause() {
    for (bytes, expected) in [
        (&b"\n# caf\xE9\n"[..], "f.toml:2:6: this is not UTF-8"),
        (b"\xFF\xFEa\x00\x00\xD8", "f.toml:1:2: this is not UTF-8"),
        (
            b"rewrad = 1",
            "f.toml:1:1: unknown key `rewrad`: did you mean `reward`?",
        ),
        (
            b"reward = 1\nreward = 2",
            "f.toml:2:1: invalid TOML at `reward`: duplicate key",
        ),
        (b"reward = inf", "f.toml:1:10: expected a number"),
        (b"reward = \"x\\", "invalid TOML"),
        (&vec![b' '; 5 << 20], "larger than the limit of 4 MiB"),
    ] {
        let message = refusal(bytes);
        assert!(message.contains(expected), "{message}");
    }
}
