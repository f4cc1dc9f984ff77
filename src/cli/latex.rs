//! Text and numbers in LaTeX. The output is ASCII and needs no package.

use num_traits::{Signed, Zero};
use seqbound::poly::Rational;
use seqbound::verifier::format::{Clock, Formula};

/// Lines of source are broken at the first space past this column, as TeX cannot read very long ones.
const COLUMNS: usize = 100;
/// A line may break within a number that has more digits than this.
const UNBROKEN_DIGITS: usize = 40;
/// It may break after every this many.
const DIGITS_A_PART: usize = 8;

/// The Greek letters that LaTeX has a command for.
const GREEK: &str = "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu \
    ξxi πpi ρrho σsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi ΣSigma \
    ΥUpsilon ΦPhi ΨPsi ΩOmega";

/// The command for a Greek letter.
fn greek(letter: char) -> Option<String> {
    let name = GREEK
        .split(' ')
        .filter(|_| !letter.is_ascii())
        .find_map(|entry| entry.strip_prefix(letter));
    name.map(|name| format!("{{\\{name}}}"))
}

/// Any text, as text. A character that the standard fonts lack is shown by its code point.
pub fn text(text: &str) -> String {
    let shown = |c: char| match c {
        '#' | '$' | '%' | '&' | '_' | '{' | '}' => format!("\\{c}"),
        '\\' => "\\textbackslash{}".into(),
        '^' => "\\textasciicircum{}".into(),
        '~' => "\\textasciitilde{}".into(),
        '<' => "\\textless{}".into(),
        '>' => "\\textgreater{}".into(),
        '|' => "\\textbar{}".into(),
        '"' => "\\texttt{\"}".into(),
        // These would form ligatures, or be taken for the option of a line break.
        '-' | '`' | '\'' => format!("{c}{{}}"),
        '[' | '*' => format!("{{{c}}}"),
        ' '..='}' => c.to_string(),
        _ => greek(c).map_or(format!("{{[}}U+{:04X}]", u32::from(c)), |letter| {
            format!("${letter}$")
        }),
    };
    text.chars().map(shown).collect()
}

/// A file's name as text, in which a line may break after each underscore.
pub fn breakable(name: &str) -> String {
    text(name).replace("\\_", "\\_\\allowbreak{}")
}

/// A variable's name, in math mode. `A[0][1]` has subscripts.
pub fn name(name: &str) -> String {
    let mut characters = name.chars();
    let letter = characters.next().and_then(|c| {
        if c.is_ascii_alphabetic() {
            Some(c.to_string())
        } else {
            greek(c)
        }
    });
    let rest = characters.as_str();
    let is_made_of = |signs: &str| {
        rest.chars()
            .all(|c| c.is_ascii_alphanumeric() || signs.contains(c))
    };
    match letter {
        Some(letter) if rest.chars().all(|c| c == '\'') => format!("{{{letter}{rest}}}"),
        Some(letter) if rest.starts_with('[') && is_made_of("[]") => {
            format!(
                "{letter}_{{{}}}",
                rest.trim_matches(['[', ']']).replace("][", ",")
            )
        }
        Some(letter) if rest.starts_with('(') && is_made_of("(),|") => format!("{letter}{rest}"),
        _ => format!("\\textit{{{}}}", text(name)),
    }
}

/// A number as the verifier writes it, such as `-3/4` or `1.2e-7`, in math mode.
pub fn number(written: &str) -> String {
    let (sign, size) = written
        .strip_prefix('-')
        .map_or(("", written), |size| ("-", size));
    match (size.split_once('/'), size.split_once('e')) {
        _ if size.split('/').any(|part| part.len() > UNBROKEN_DIGITS) && !size.contains('e') => {
            let parts = size
                .as_bytes()
                .chunks(DIGITS_A_PART)
                .map(String::from_utf8_lossy);
            let digits = Vec::from_iter(parts).join("\\allowbreak ");
            // A factor may follow.
            if size.contains('/') {
                format!("{sign}({digits})")
            } else {
                format!("{sign}{digits}")
            }
        }
        (Some((p, q)), _) => format!("{sign}\\frac{{{p}}}{{{q}}}"),
        (_, Some((mantissa, exponent))) => format!("{sign}{mantissa}\\times10^{{{exponent}}}"),
        _ => written.into(),
    }
}

/// A bound as a function of N, in math mode.
pub fn formula(formula: &Formula) -> String {
    formula_with(formula, Rational::to_string)
}

/// A bound as a function of N, in math mode, with each coefficient as `written` gives it.
pub fn formula_with(formula: &Formula, written: impl Fn(&Rational) -> String) -> String {
    let term = |(i, coefficient): (i64, &Rational)| {
        let power = i - i64::from(formula.growth);
        let factor = match (&formula.clock, power) {
            (_, 0) => None,
            (Clock::Harmonic, -1) => Some("N".into()),
            (Clock::Harmonic, _) => Some(format!("N^{{{}}}", -power)),
            (Clock::Geometric(gamma), _) => {
                let times = if power == 1 {
                    String::new()
                } else {
                    power.to_string()
                };
                Some(format!(
                    "\\left({}\\right)^{{{times}N}}",
                    number(&gamma.0.to_string())
                ))
            }
        };
        let size = written(coefficient);
        let size = size.trim_start_matches('-');
        let size = (size != "1" || factor.is_none()).then(|| number(size));
        (
            coefficient.is_negative(),
            Vec::from_iter(size.into_iter().chain(factor)).join("\\,"),
        )
    };
    let terms = (0..).zip(
        formula
            .coefficients
            .iter()
            .map(|coefficient| &coefficient.0),
    );
    sum(terms.filter(|term| !term.1.is_zero()).map(term))
}

/// Terms, each after whether it is negative. Plain text writes a sum in the same way.
pub fn sum(terms: impl Iterator<Item = (bool, String)>) -> String {
    let signed = terms
        .enumerate()
        .map(|(i, (is_negative, term))| match (i, is_negative) {
            (0, false) => term,
            (0, true) => format!("-{term}"),
            (_, false) => format!(" + {term}"),
            (_, true) => format!(" - {term}"),
        });
    Some(signed.collect::<String>())
        .filter(|sum| !sum.is_empty())
        .unwrap_or("0".into())
}

/// The source with its long lines broken. It must hold no comment that is too long for a line.
pub fn wrapped(source: &str) -> String {
    let wrap = |line: &str| {
        let (mut lines, mut column) = (String::new(), 0);
        for word in line.split(' ').filter(|word| !word.is_empty()) {
            if column > COLUMNS {
                lines.push('\n');
                column = 0;
            } else if column > 0 {
                lines.push(' ');
            }
            lines.push_str(word);
            column += word.len() + 1;
        }
        lines
    };
    Vec::from_iter(source.lines().map(wrap)).join("\n")
}

/// About how many digits some LaTeX of ours is wide.
pub fn width(source: &str) -> usize {
    let mut pieces = source.split('\\');
    let visible = |text: &str| text.chars().filter(|c| !"{}$^_".contains(*c)).count();
    let before = pieces.next().map_or(0, visible);
    let command = |piece: &str| {
        let rest = piece.trim_start_matches(|c: char| c.is_ascii_alphabetic());
        match rest.splitn(3, '}').collect::<Vec<_>>()[..] {
            // The parts of a fraction stand above each other, in smaller type.
            [above, below, after] if piece.starts_with("frac") => {
                (4 * visible(above).max(visible(below))).div_ceil(5) + visible(after)
            }
            // These only change the type, or where a line may break.
            _ if [
                "allowbreak",
                "textit",
                "texttt",
                "left",
                "right",
                "mathopen",
                "mathclose",
            ]
            .iter()
            .any(|name| piece.starts_with(name)) =>
            {
                visible(rest)
            }
            _ => 1 + visible(rest),
        }
    };
    before + pieces.map(command).sum::<usize>()
}
