//! The CDDL of the format's pages, against the frozen samples. This reads the part of RFC 8610 that they use.

use crate::*;
use std::collections::{BTreeMap, BTreeSet};
use std::iter::Peekable;

enum Type {
    /// A rule or a built-in type.
    Named(String),
    Literal(Value),
    Range(i128, i128),
    Choice(Vec<Type>),
    Map(Vec<(String, Type)>),
    Tuple(Vec<Type>),
    /// At least this many of one type.
    List(usize, Box<Type>),
}

type Tokens<'a> = Peekable<std::str::SplitWhitespace<'a>>;

fn choice(tokens: &mut Tokens) -> Type {
    let mut options = vec![single(tokens)];
    while tokens.next_if_eq(&"/").is_some() {
        options.push(single(tokens));
    }
    Type::Choice(options)
}

/// Entries up to a closing bracket, each with its key or label if it has one.
fn entries(tokens: &mut Tokens, close: &str) -> Vec<(String, Type)> {
    let mut entries = Vec::new();
    while tokens.next_if_eq(&close).is_none() {
        let key = tokens.next_if(|token| token.ends_with(':')).unwrap_or(":");
        entries.push((key.trim_end_matches(':').into(), choice(tokens)));
        assert!(tokens.next_if_eq(&",").is_some() || tokens.peek() == Some(&close), "after {key}");
    }
    entries
}

fn single(tokens: &mut Tokens) -> Type {
    match tokens.next().unwrap() {
        "{" => Type::Map(entries(tokens, "}")),
        "[" => match tokens.next_if(|token| ["*", "+"].contains(token)) {
            Some(count) => Type::List(usize::from(count == "+"), Box::new(entries(tokens, "]").remove(0).1)),
            None => Type::Tuple(entries(tokens, "]").into_iter().map(|entry| entry.1).collect()),
        },
        text if text.starts_with('"') => Type::Literal(cbor::text(text.trim_matches('"'))),
        word if word.starts_with(|c: char| c.is_ascii_digit()) => {
            let (low, high) = word.split_once("..").unwrap_or((word, word));
            Type::Range(low.parse().unwrap(), high.parse().unwrap())
        }
        name => Type::Named(name.into()),
    }
}

struct Grammar(BTreeMap<String, Type>);

impl Grammar {
    fn of_the_pages() -> Self {
        let mut rules = BTreeMap::new();
        for page in ["format", "format-quantum"] {
            let page =
                std::fs::read_to_string(format!("{}/../docs/referee/{page}.md", env!("CARGO_MANIFEST_DIR"))).unwrap();
            let blocks: String = page.split("```cddl").skip(1).map(|rest| rest.split_once("```").unwrap().0).collect();
            let spaced = "[]{},".chars().fold(blocks, |text, mark| text.replace(mark, &format!(" {mark} ")));
            let mut tokens = spaced.split_whitespace().peekable();
            while let Some(name) = tokens.next() {
                assert_eq!(tokens.next(), Some("="), "after {name}");
                assert!(rules.insert(name.to_owned(), choice(&mut tokens)).is_none(), "{name} is defined twice");
            }
        }
        Self(rules)
    }

    /// Whether the value has the type. It notes the rules that matched.
    fn admits(&self, wanted: &Type, value: &Value, used: &mut BTreeSet<String>) -> bool {
        match (wanted, value) {
            (Type::Named(name), _) => match (name.as_str(), value) {
                ("uint", Value::Integer(n)) => *n >= 0,
                ("int", Value::Integer(_)) | ("text", Value::Text(_)) | ("bytes", Value::Bytes(_)) => true,
                ("bool", Value::Bool(_)) | ("null", Value::Null) => true,
                ("uint" | "int" | "text" | "bytes" | "bool" | "null", _) => false,
                _ => self.admits(&self.0[name], value, used).then(|| used.insert(name.clone())).is_some(),
            },
            (Type::Literal(literal), _) => literal == value,
            (Type::Range(low, high), Value::Integer(n)) => (low..=high).contains(&n),
            (Type::Choice(options), _) => options.iter().any(|option| self.admits(option, value, used)),
            (Type::Map(fields), Value::Map(map)) => {
                let has =
                    |(key, field): &(String, _)| map.get(&cbor::text(key)).is_some_and(|v| self.admits(field, v, used));
                fields.len() == map.len() && fields.iter().all(has)
            }
            (Type::Tuple(types), Value::Array(items)) => {
                types.len() == items.len() && types.iter().zip(items).all(|(t, item)| self.admits(t, item, used))
            }
            (Type::List(least, each), Value::Array(items)) => {
                items.len() >= *least && items.iter().all(|item| self.admits(each, item, used))
            }
            _ => false,
        }
    }
}

#[test]
fn the_samples_follow_the_grammar_and_use_each_of_its_rules() {
    let (grammar, mut used) = (Grammar::of_the_pages(), BTreeSet::new());
    let mut admits = |rule: &str, value: &Value| grammar.admits(&Type::Named(rule.into()), value, &mut used);
    for (folder, rule, other) in
        [("samples", "body-1", "body"), ("samples-2", "body", "body-1"), ("samples-3", "body-3", "body")]
    {
        for (name, file) in frozen(folder) {
            assert!(admits("file", &serde_cbor::from_slice(&file).unwrap()), "{name}");
            assert!(admits(rule, &plain(&file)) && !admits(other, &plain(&file)), "{name}");
            assert!(admits("body", &plain(&encode(check(&file).unwrap().lifted()))), "{name}");
        }
    }
    let mistyped = edited(&samples::pieces(), "/proof/case/pieces/layers/0/1/fixed/0/0", &|n| *n = Value::Integer(-1));
    assert!(!admits("body", &plain(&mistyped)));
    assert_eq!(used, grammar.0.into_keys().collect());
}
