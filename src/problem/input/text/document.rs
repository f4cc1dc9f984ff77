//! TOML documents whose values know their places and keep their digits.

use super::encoding;
use super::source::{Source, suggestion};
use crate::problem::input::{InputError, quoted};
use std::fmt::Display;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use toml::de::{DeTable, DeValue};

/// About how many names a message lists.
const MAX_LISTED: usize = 16;

/// A value or a key, with its place.
#[derive(Clone, Debug)]
pub(crate) struct Value {
    source: Arc<Source>,
    span: Range<usize>,
    kind: Kind,
}

#[derive(Clone, Debug)]
enum Kind {
    Text(String),
    /// As it was written, so that `0.1` can be read as exactly 1/10.
    Number(String),
    List(Vec<Value>),
    Table(Vec<(Value, Value)>),
    /// Of a type that no format uses, which this describes.
    Other(&'static str),
}

/// Keys and their values, in the order of the file.
#[derive(Clone, Debug)]
pub(crate) struct Table {
    place: Value,
    entries: Vec<(Value, Value)>,
}

impl Table {
    /// Reads a TOML file.
    pub(crate) fn read(path: &Path) -> Result<Self, InputError> {
        Self::parse(&path.to_string_lossy(), &encoding::read(path)?)
    }

    /// Reads the bytes of a TOML file, which errors call `name`.
    pub(crate) fn parse(name: &str, bytes: &[u8]) -> Result<Self, InputError> {
        let source = Arc::new(Source::toml(name, &encoding::decode(name, bytes)?));
        let root = DeTable::parse(&source.text).map_err(|error| {
            let span = error.span().unwrap_or_default();
            let line = source
                .text
                .get(..span.start)
                .and_then(|before| before.lines().last());
            if line.is_some_and(|line| line.trim_start().starts_with("```")) {
                let cause = "this line is a Markdown fence, and no part of the file: delete it";
                return source.error(span.start, cause);
            }
            let found = source
                .text
                .get(span.clone())
                .filter(|text| !text.is_empty());
            let at = found.map_or(String::new(), |text| format!(" at {}", quoted(text)));
            source.error(span.start, format!("invalid TOML{at}: {}", error.message()))
        })?;
        Value::new(&source, 0..0, &DeValue::Table(root.into_inner())).table()
    }

    /// This table, unless it has a key that is not among `known`.
    pub(crate) fn only(self, known: &[&str]) -> Result<Self, InputError> {
        for (key, _) in &self.entries {
            key.place_among(known, "key")?;
        }
        Ok(self)
    }

    /// Refuses one of the file's `top` keys in this table, which is `what`. TOML gives a key to the last
    /// heading above it.
    pub(crate) fn refuse_misplaced(&self, top: &[&str], what: &str) -> Result<(), InputError> {
        for (key, _) in &self.entries {
            let name = key.text()?;
            if top.contains(&name) {
                let cause =
                    format!("`{name}` is inside {what} here: move it above the first table");
                return Err(key.error(cause));
            }
        }
        Ok(())
    }

    /// The value of a key.
    pub(crate) fn get(&self, key: &str) -> Option<&Value> {
        let is_key = |other: &Value| matches!(&other.kind, Kind::Text(name) if name == key);
        self.entries().find(|(k, _)| is_key(k)).map(|(_, v)| v)
    }

    /// The value of a key that must be there.
    pub(crate) fn require(&self, key: &str) -> Result<&Value, InputError> {
        self.get(key)
            .ok_or_else(|| self.error(format!("the key {} is missing", quoted(key))))
    }

    /// The table under a key, which is empty if the key is absent.
    pub(crate) fn section(&self, key: &str) -> Result<Self, InputError> {
        let empty = || Self {
            place: self.place.clone(),
            entries: Vec::new(),
        };
        self.get(key).map_or_else(|| Ok(empty()), Value::table)
    }

    /// Each name in the table under a key, with what `read` makes of its value.
    pub(crate) fn named<T>(
        &self,
        key: &str,
        read: fn(&Value) -> Result<T, InputError>,
    ) -> Result<Vec<(Value, T)>, InputError> {
        let entry = |(name, value): (&Value, &Value)| Ok((name.clone(), read(value)?));
        self.section(key)?.entries().map(entry).collect()
    }

    /// The items under a key, as [`Value::items`] gives them, or none if the key is absent.
    pub(crate) fn items(&self, key: &str) -> &[Value] {
        self.get(key).map_or(&[], Value::items)
    }

    /// Each key, as a text with a place, and its value.
    pub(crate) fn entries(&self) -> impl ExactSizeIterator<Item = (&Value, &Value)> {
        self.entries.iter().map(|(key, value)| (key, value))
    }

    /// The table for writing out. Numbers become strings, which keep their digits.
    pub(crate) fn to_toml(&self) -> Result<toml::Table, InputError> {
        let entry = |(key, value): (&Value, &Value)| Ok((key.text()?.to_owned(), value.to_toml()?));
        self.entries().map(entry).collect()
    }

    /// An error at the start of the table.
    pub(crate) fn error(&self, cause: impl Display) -> InputError {
        self.place.error(cause)
    }
}

impl Value {
    fn new(source: &Arc<Source>, span: Range<usize>, value: &DeValue) -> Self {
        let child =
            |value: &toml::Spanned<DeValue>| Self::new(source, value.span(), value.get_ref());
        let kind = match value {
            DeValue::String(text) => Kind::Text(text.to_string()),
            DeValue::Integer(n) if n.radix() == 10 => Kind::Number(n.as_str().to_owned()),
            DeValue::Integer(_) => Kind::Other("a number that is not decimal"),
            DeValue::Float(x) if x.as_str().contains('n') => {
                Kind::Other("a number that is not finite")
            }
            DeValue::Float(x) => Kind::Number(x.as_str().to_owned()),
            DeValue::Boolean(_) => Kind::Other("a truth value"),
            DeValue::Datetime(_) => Kind::Other("a date or time"),
            DeValue::Array(items) => Kind::List(items.iter().map(child).collect()),
            DeValue::Table(table) => {
                let entries = table.iter().map(|(key, value)| {
                    let name = DeValue::String(key.get_ref().clone());
                    (Self::new(source, key.span(), &name), child(value))
                });
                Kind::Table(entries.collect())
            }
        };
        Self {
            source: Arc::clone(source),
            span,
            kind,
        }
    }

    /// A text that comes from no file, and which errors call `name`.
    pub(crate) fn named(name: &str, text: &str) -> Self {
        Self {
            source: Arc::new(Source::verbatim(name, text)),
            span: 0..text.len(),
            kind: Kind::Text(text.to_owned()),
        }
    }

    /// An error at the start of the value.
    pub(crate) fn error(&self, cause: impl Display) -> InputError {
        self.source.error(self.span.start, cause)
    }

    /// A remark on the value, with its place.
    pub(crate) fn warning(&self, remark: impl Display) -> String {
        self.error(remark).to_string()
    }

    /// An error at a byte offset in the text, or at its start if escapes hide where that is.
    pub(crate) fn error_within(&self, offset: usize, cause: impl Display) -> InputError {
        let written = self.source.text.get(self.span.clone()).unwrap_or("");
        let start = self.expression().ok().and_then(|text| written.find(text));
        let shift = start.map_or(0, |start| start + offset);
        self.source.error(self.span.start + shift, cause)
    }

    fn expected(&self, what: &str) -> InputError {
        let found = match self.kind {
            Kind::Text(_) => "a text",
            Kind::Number(_) => "a number",
            Kind::List(_) => "a list",
            Kind::Table(_) => "a table",
            Kind::Other(description) => description,
        };
        self.error(format!("expected {what}, and found {found}"))
    }

    /// A string or a key.
    pub(crate) fn text(&self) -> Result<&str, InputError> {
        match &self.kind {
            Kind::Text(text) => Ok(text),
            _ => Err(self.expected("a text in quotes")),
        }
    }

    /// A string, or a number as it was written.
    pub(crate) fn expression(&self) -> Result<&str, InputError> {
        match &self.kind {
            Kind::Text(text) | Kind::Number(text) => Ok(text),
            _ => Err(self.expected("a number or an expression in quotes")),
        }
    }

    /// Every string within the value, keys apart.
    pub(crate) fn texts(&self) -> Vec<&str> {
        match &self.kind {
            Kind::Text(text) => vec![text],
            Kind::List(items) => items.iter().flat_map(Self::texts).collect(),
            Kind::Table(entries) => entries
                .iter()
                .flat_map(|(_, value)| value.texts())
                .collect(),
            Kind::Number(_) | Kind::Other(_) => Vec::new(),
        }
    }

    /// Whether a string within the value has the sign of a comparison.
    pub(crate) fn has_comparison(&self) -> bool {
        let signs = ['=', '<', '>', '≤', '≥'];
        self.texts().iter().any(|text| text.contains(signs))
    }

    /// The place of this name among the `known` names of some `kind`, such as "state".
    pub(crate) fn place_among(
        &self,
        known: &[impl AsRef<str>],
        kind: &str,
    ) -> Result<usize, InputError> {
        let name = self
            .expression()
            .map_err(|_| self.expected(&format!("the name of a {kind}")))?;
        let mut known = known.iter().map(AsRef::as_ref);
        let all = known.clone();
        known.position(|other| other == name).ok_or_else(|| {
            let advice = suggestion(name, all.clone()).unwrap_or_else(|| {
                let listed: Vec<_> = all.take(MAX_LISTED + 1).map(quoted).collect();
                let rest = if listed.len() > MAX_LISTED {
                    ", …"
                } else {
                    ""
                };
                format!("the {kind}s here are {}{rest}", listed.join(", "))
            });
            self.error(format!("unknown {kind} {}: {advice}", quoted(name)))
        })
    }

    /// The items of a list.
    pub(crate) fn list(&self) -> Result<&[Self], InputError> {
        match &self.kind {
            Kind::List(items) => Ok(items),
            _ => Err(self.expected("a list in square brackets")),
        }
    }

    /// The items of a list that must have `length` of them, for the `reason` given.
    pub(crate) fn list_of(&self, length: usize, reason: &str) -> Result<&[Self], InputError> {
        match self.list()? {
            items if items.len() == length => Ok(items),
            items => Err(self.error(format!(
                "expected a list of {length} ({reason}), and found one of {}",
                items.len()
            ))),
        }
    }

    /// The items of a list, or else the value alone.
    pub(crate) fn items(&self) -> &[Self] {
        match &self.kind {
            Kind::List(items) => items,
            _ => std::slice::from_ref(self),
        }
    }

    fn to_toml(&self) -> Result<toml::Value, InputError> {
        Ok(match &self.kind {
            Kind::Table(_) => self.table()?.to_toml()?.into(),
            Kind::List(items) => {
                toml::Value::Array(items.iter().map(Self::to_toml).collect::<Result<_, _>>()?)
            }
            _ => self.expression()?.into(),
        })
    }

    /// A table.
    pub(crate) fn table(&self) -> Result<Table, InputError> {
        let Kind::Table(entries) = &self.kind else {
            return Err(self.expected("a table"));
        };
        let place = Self {
            source: Arc::clone(&self.source),
            span: self.span.clone(),
            kind: Kind::Table(Vec::new()),
        };
        Ok(Table {
            place,
            entries: entries.clone(),
        })
    }
}
