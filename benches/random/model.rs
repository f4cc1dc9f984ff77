//! A model, and its text as a model file.
//!
//! Its numbers are held near 1. Units are powers of ten, which only the file shows.

/// A number of the model, counted in hundredths so that the file states it exactly.
pub type Hundredths = i32;

/// A sum of terms.
pub type Sum = Vec<Term>;

#[derive(Clone)]
pub struct Term {
    pub coefficient: Hundredths,
    pub factors: Vec<Factor>,
}

#[derive(Clone)]
pub enum Factor {
    /// A place in [`Model::variables`].
    Variable(usize),
    Square(Sum),
    Abs(Sum),
    Min(Sum, Sum),
    Max(Sum, Sum),
}

pub enum Domain {
    Range(Hundredths, Hundredths),
    Values(Vec<Hundredths>),
}

pub enum Role {
    Parameter(Domain),
    Control(Domain),
    State { start: Sum, next: Sum },
}

pub struct Variable {
    pub name: &'static str,
    /// The file's values are this power of ten times the model's.
    pub unit: i32,
    pub role: Role,
}

/// A sum that may not pass a limit.
pub struct Constraint {
    pub sum: Sum,
    pub limit: Hundredths,
}

#[derive(Default)]
pub struct Model {
    pub rounds: usize,
    pub discount: Option<Hundredths>,
    pub variables: Vec<Variable>,
    pub constraints: Vec<Constraint>,
    /// These hold after the last move.
    pub finals: Vec<Constraint>,
    pub each: Sum,
    pub last: Sum,
    /// Whether the file negates the rewards, and asks for the least cost.
    pub is_cost: bool,
    /// The file's total is this power of ten times the model's.
    pub unit: i32,
}

pub fn negated(sum: &[Term]) -> Sum {
    let negate = |term: &Term| Term {
        coefficient: -term.coefficient,
        factors: term.factors.clone(),
    };
    sum.iter().map(negate).collect()
}

impl Model {
    /// The text of the model file.
    pub fn file(&self) -> String {
        let mut lines = vec![format!("rounds = {}", self.rounds)];
        lines.extend(
            self.discount
                .map(|d| format!("discount = {}", decimal(d, 0))),
        );
        for (key, list) in [("constraints", &self.constraints), ("final", &self.finals)] {
            let items: Vec<_> = list.iter().map(|item| self.comparison(item)).collect();
            if !items.is_empty() {
                lines.push(format!("{key} = [{}]", items.join(", ")));
            }
        }
        let mut last_table = "";
        for Variable { name, unit, role } in &self.variables {
            let (table, fields) = match role {
                Role::Parameter(domain) => ("[parameters]", domain.field(*unit)),
                Role::Control(domain) => ("[controls]", domain.field(*unit)),
                Role::State { start, next } => {
                    let [start, next] = [start, next].map(|sum| self.text(sum, *unit));
                    ("[state]", format!(r#"start = "{start}", next = "{next}""#))
                }
            };
            if std::mem::replace(&mut last_table, table) != table {
                lines.push(table.into());
            }
            lines.push(format!("{name} = {{ {fields} }}"));
        }
        lines.push(if self.is_cost { "[cost]" } else { "[reward]" }.into());
        for (key, sum) in [("each", &self.each), ("last", &self.last)] {
            let signed = if self.is_cost { &negated(sum) } else { sum };
            if !sum.is_empty() {
                lines.push(format!(r#"{key} = "{}""#, self.text(signed, self.unit)));
            }
        }
        lines.join("\n") + "\n"
    }

    fn comparison(&self, Constraint { sum, limit }: &Constraint) -> String {
        let (sum, sign, limit) = match sum[0].coefficient < 0 {
            true => (&negated(sum), ">=", -limit),
            false => (sum, "<=", *limit),
        };
        let unit = self.own_unit(sum);
        format!(
            r#""{} {sign} {}""#,
            self.text(sum, unit),
            decimal(limit, unit)
        )
    }

    /// A sum in this unit. Each coefficient converts from the units of its factors.
    fn text(&self, sum: &[Term], unit: i32) -> String {
        let mut terms = Vec::new();
        for term in sum.iter().filter(|term| term.coefficient != 0) {
            let (mut parts, power) = self.factors(term);
            let size = decimal(term.coefficient.abs(), unit - power);
            if size != "1" || parts.is_empty() {
                parts.insert(0, size);
            }
            let sign = match (term.coefficient < 0, terms.is_empty()) {
                (true, true) => "-",
                (true, false) => " - ",
                (false, true) => "",
                (false, false) => " + ",
            };
            terms.push(format!("{sign}{}", parts.join("*")));
        }
        if terms.is_empty() {
            "0".into()
        } else {
            terms.concat()
        }
    }

    /// The texts of a term's factors, and the unit of their product.
    fn factors(&self, term: &Term) -> (Vec<String>, i32) {
        let call = |name: &str, arguments: &[&Sum]| {
            let unit = self.own_unit(arguments[0]);
            let texts: Vec<_> = arguments.iter().map(|sum| self.text(sum, unit)).collect();
            (format!("{name}({})", texts.join(", ")), unit)
        };
        let (texts, units): (Vec<_>, Vec<_>) = (term.factors.iter())
            .map(|factor| match factor {
                Factor::Variable(i) => (self.variables[*i].name.into(), self.variables[*i].unit),
                Factor::Square(sum) => {
                    let unit = self.own_unit(sum);
                    let base = self.text(sum, unit);
                    match base.chars().all(char::is_alphabetic) {
                        true => (format!("{base}^2"), 2 * unit),
                        false => (format!("({base})^2"), 2 * unit),
                    }
                }
                Factor::Abs(sum) => call("abs", &[sum]),
                Factor::Min(a, b) => call("min", &[a, b]),
                Factor::Max(a, b) => call("max", &[a, b]),
            })
            .unzip();
        (texts, units.iter().sum())
    }

    /// The unit in which one would write a sum: that of its first term.
    fn own_unit(&self, sum: &[Term]) -> i32 {
        self.factors(&sum[0]).1
    }
}

impl Domain {
    fn field(&self, unit: i32) -> String {
        let (key, numbers) = match self {
            Self::Range(low, high) => ("range", &vec![*low, *high]),
            Self::Values(values) => ("values", values),
        };
        let numbers: Vec<_> = numbers.iter().map(|&n| decimal(n, unit)).collect();
        format!("{key} = [{}]", numbers.join(", "))
    }
}

/// A number times 10^unit. A float prints as the shortest decimal that reads back as it, so no digit changes.
fn decimal(number: Hundredths, unit: i32) -> String {
    let written = format!("{number}e{}", unit - 2);
    let value: f64 = written.parse().expect("it has the form of a float");
    match number == 0 || (1e-6..1e7).contains(&value.abs()) {
        true => format!("{value}"),
        false => format!("{value:e}"),
    }
}
