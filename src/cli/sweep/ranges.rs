//! Sets of whole numbers, and shares of a sweep, as they are typed.

use std::str::FromStr;

/// The most problems in one sweep.
pub const MAX_PROBLEMS: usize = 100_000;

/// Numbers such as `3..50`, `4,6,8` or `10..100:10`. A range includes both ends.
#[derive(Clone, Debug)]
pub struct Numbers(pub Vec<usize>);

impl FromStr for Numbers {
    type Err = String;

    fn from_str(written: &str) -> Result<Self, String> {
        let whole = |digits: &str| {
            let advice = "give whole numbers such as 10, 3..50, 4,6,8 or 10..100:10";
            digits.trim().parse::<usize>().map_err(|_| advice)
        };
        let mut numbers = Vec::new();
        for part in written.split(',') {
            let (range, step) = part.split_once(':').unwrap_or((part, "1"));
            let ends = ["..=", "..", "-", "–"]
                .into_iter()
                .find_map(|dots| range.split_once(dots));
            if ends.is_none() && part.contains(':') {
                return Err("a step follows a range, as in 10..100:10".into());
            }
            let (first, last) = ends.unwrap_or((range, range));
            let (first, last, step) = (whole(first)?, whole(last)?, whole(step)?);
            if first > last {
                return Err(format!(
                    "the range {first}..{last} is empty: put the smaller end first"
                ));
            }
            if step == 0 {
                return Err("the step is 0: give at least 1".into());
            }
            numbers.extend((first..=last).step_by(step).take(MAX_PROBLEMS + 1));
            if numbers.len() > MAX_PROBLEMS {
                return Err(format!("a sweep has at most {MAX_PROBLEMS} problems"));
            }
        }
        Ok(Self(numbers))
    }
}

/// Share `index` of `count`, from 1.
#[derive(Clone, Copy, Debug)]
pub struct Shard {
    index: usize,
    count: usize,
}

impl Shard {
    /// Problems are dealt in turn, since their cost grows along a range.
    pub fn deal<T>(self, problems: Vec<T>) -> Vec<T> {
        problems
            .into_iter()
            .skip(self.index - 1)
            .step_by(self.count)
            .collect()
    }
}

impl FromStr for Shard {
    type Err = &'static str;

    fn from_str(written: &str) -> Result<Self, Self::Err> {
        let whole = |digits: &str| digits.trim().parse().ok();
        let parts = written.split_once('/');
        match parts.and_then(|(index, count)| whole(index).zip(whole(count))) {
            Some((index, count)) if (1..=count).contains(&index) => Ok(Self { index, count }),
            _ => Err("give I/N with I from 1 to N, such as 2/8"),
        }
    }
}
