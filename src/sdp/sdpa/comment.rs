//! Where the data of a line ends. The marks that start a comment also occur in numbers as other programs write
//! them, such as `1.5*^-3`, `2*pi`, `1.#INF` and `50%`, and to cut there would leave another number.

/// What separates the words of a line, beside white space.
pub const PUNCTUATION: &str = ",;(){}[]";

/// The line without its comment.
pub fn data(line: &str) -> &str {
    let starts_comment = |&(at, mark): &(usize, &str)| {
        let (before, after) = (&line[..at], &line[at + mark.len()..]);
        let is_attached = before.ends_with(|c: char| c.is_alphanumeric() || "*.".contains(c));
        match mark {
            _ if before.trim().is_empty() => true,
            "*" => {
                let is_within_word = is_attached && after.starts_with(|c: char| !c.is_whitespace());
                !is_within_word && !is_arithmetic(after)
            }
            "#" => !is_attached || after.starts_with(' ') || !before.ends_with('.'),
            "%" => !is_attached,
            _ => true,
        }
    };
    let mut marks = line.match_indices(['"', '*', '#', '%', '=', '\u{1a}']);
    marks
        .find(starts_comment)
        .map_or(line, |(at, _)| &line[..at])
}

/// Whether what follows a number reads as the rest of it, like `10^-3`, `/ 2`, `E-03` or `sqrt(2)`, and not as words.
pub fn is_arithmetic(rest: &str) -> bool {
    let rest = rest.split(['"', '#', '%', '=']).next().unwrap_or_default();
    let rest = rest
        .trim_start_matches(['*', '×', ' ', '\t'])
        .to_lowercase();
    let is_power = rest.trim_start_matches(['x', ' ']).starts_with("10^") || rest.starts_with('^');
    let is_symbol = |name: &str| ["", "e", "d", "i", "j", "pi", "π", "sqrt", "exp"].contains(&name);
    let is_formula = !rest.contains(',') && rest.split(|c: char| !c.is_alphabetic()).all(is_symbol);
    let has_value = rest.contains(|c: char| c.is_numeric() || c == 'π') || rest.contains("pi");
    is_power || (is_formula && has_value)
}
