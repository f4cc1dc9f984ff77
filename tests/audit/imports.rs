//! The files of each crate can be read in one order, each after those that it imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The code of each file, without its comments and tests, by a module path such as `crate::rules::run`.
type Modules = BTreeMap<String, String>;

fn modules(folder: &Path, prefix: &str) -> Modules {
    let mut found = Modules::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        let name = match path.file_stem().unwrap().to_str().unwrap() {
            "mod" | "lib" => prefix.to_owned(),
            stem if stem == "main" || stem.ends_with("tests") => continue,
            stem => format!("{prefix}::{stem}"),
        };
        if path.is_dir() {
            found.extend(modules(&path, &name));
            continue;
        }
        let text = std::fs::read_to_string(path).unwrap();
        let lines = text.lines().take_while(|line| *line != "mod tests {");
        let code = lines.map(|line| line.split("//").next().unwrap());
        found.insert(name, Vec::from_iter(code).join(" "));
    }
    found
}

/// Each path in some code, with a list such as `a::{b, c}` written out.
fn paths(code: &str) -> Vec<String> {
    let (mut paths, mut stems, mut word) = (Vec::new(), vec![String::new()], String::new());
    for c in code.chars().chain([' ']) {
        if c.is_alphanumeric() || "_:".contains(c) || (c == '*' && word.ends_with("::")) {
            word.push(c);
            continue;
        }
        let whole = stems[stems.len() - 1].clone() + &word;
        if c == '{' && word.ends_with("::") {
            stems.push(whole);
        } else if !word.is_empty() && whole.contains("::") {
            paths.push(whole);
        }
        if c == '}' && stems.len() > 1 {
            stems.pop();
        }
        word.clear();
    }
    paths
}

/// The paths that a file passes on, and those that it uses itself.
fn exports_and_uses(code: &str) -> (Vec<String>, Vec<String>) {
    let is_export = |part: &&str| part.contains("pub use ") || part.contains(") use ");
    let (exports, uses): (Vec<_>, Vec<_>) = code.split(';').partition(is_export);
    (paths(&exports.join(";")), paths(&uses.join(";")))
}

/// The file that defines what a path in this module names, if it is in the crate.
fn origin<'a>(modules: &'a Modules, module: &str, path: &str) -> Option<&'a str> {
    let whole = match path.split_once("::")? {
        ("crate" | "seqbound", rest) => format!("crate::{rest}"),
        ("super", rest) if rest.starts_with("super") => {
            return origin(modules, module.rsplit_once("::")?.0, rest);
        }
        ("super", rest) => format!("{}::{rest}", module.rsplit_once("::")?.0),
        (child, _) if modules.contains_key(&format!("{module}::{child}")) => {
            format!("{module}::{path}")
        }
        _ => return None,
    };
    // A parent sorts before its children, so this is the innermost module on the path.
    let is_on_path =
        |(name, _): &(&String, _)| format!("{whole}::").starts_with(&format!("{name}::"));
    let (name, code) = modules.iter().rfind(is_on_path)?;
    let Some(rest) = whole[name.len()..].strip_prefix("::") else {
        return Some(name);
    };
    let item = rest.split("::").next()?;
    let exports = exports_and_uses(code).0;
    let named = |export: &String| {
        Some(format!(
            "{}::{rest}",
            export.strip_suffix(&format!("::{item}"))?
        ))
    };
    let globbed = |export: &String| {
        let path = format!("{}{rest}", export.strip_suffix('*')?);
        let kinds = ["struct", "enum", "type", "trait", "const", "fn"];
        let defines = |file: &&str| {
            (kinds.iter()).any(|kind| modules[*file].contains(&format!("pub {kind} {item}")))
        };
        origin(modules, name, &path).filter(defines)
    };
    match exports.iter().find_map(named) {
        Some(path) => origin(modules, name, &path),
        None => exports.iter().find_map(globbed).or(Some(name)),
    }
}

/// For each file, those that it imports.
fn imports(modules: &Modules) -> BTreeMap<&str, BTreeSet<&str>> {
    let of = |name: &str, code: &str| {
        let uses = exports_and_uses(code).1;
        let files = uses.iter().filter_map(|path| origin(modules, name, path));
        files.filter(|file| *file != name).collect()
    };
    (modules
        .iter()
        .map(|(name, code)| (name.as_str(), of(name, code))))
    .collect()
}

/// The files that are in a cycle of imports or between two, each with those of them that it imports.
fn cycles(modules: &Modules) -> BTreeMap<&str, BTreeSet<&str>> {
    let mut left = imports(modules);
    loop {
        let names = BTreeSet::from_iter(left.keys().copied());
        (left.values_mut()).for_each(|needs| needs.retain(|need| names.contains(need)));
        let needed = BTreeSet::from_iter(left.values().flatten().copied());
        left.retain(|name, needs| !needs.is_empty() && needed.contains(name));
        if left.len() == names.len() {
            return left;
        }
    }
}

fn crate_at(folder: &str) -> Modules {
    modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join(folder), "crate")
}

#[test]
fn no_files_import_each_other_in_a_cycle() {
    for folder in ["src", "verifier/src", "python/src"] {
        assert_eq!(cycles(&crate_at(folder)), BTreeMap::new(), "{folder}");
    }
}

#[test]
fn a_planted_cycle_is_found_through_any_number_of_re_exports() {
    for (folder, module, planted) in [
        ("src", "crate::poly::polynomial", "use crate::{Problem};"),
        ("verifier/src", "crate::limits", "use super::{poly::Poly};"),
    ] {
        let mut modules = crate_at(folder);
        *modules.get_mut(module).unwrap() += planted;
        assert!(cycles(&modules).contains_key(module), "{planted}");
    }
}

#[test]
fn each_layer_keeps_out_of_those_that_it_is_to_know_nothing_of() {
    let modules = crate_at("src");
    let imports = imports(&modules);
    for (layer, strangers) in [
        ("", &["released"][..]),
        ("sos", &["problem", "rules", "prove"]),
        ("rounding", &["problem", "rules", "prove"]),
        ("rules", &["sos::cone", "rounding", "sdp", "prove"]),
        ("prove", &["families"]),
        (
            "prove::search",
            &["prove::arguments", "prove::semidefinite"],
        ),
    ] {
        let is_in = |file: &str, part: &str| file.starts_with(&format!("crate::{part}"));
        let files =
            (imports.iter()).filter(|(file, _)| is_in(file, layer) && !is_in(file, "released"));
        assert!(files.clone().count() > 1, "{layer}");
        for (file, needs) in files {
            let is_strange = |need: &&&str| strangers.iter().any(|part| is_in(need, part));
            assert_eq!(needs.iter().find(is_strange), None, "{file}");
        }
    }
}
