//! The crate's files can be read in one order, each after those that it imports.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

/// The code of each module under a folder, without its comments, by a path such as `crate::rules::run`.
fn modules(folder: &Path, prefix: &str) -> BTreeMap<String, String> {
    let mut found = BTreeMap::new();
    for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
        let name = match path.file_stem().unwrap().to_str().unwrap() {
            "mod" | "lib" => prefix.to_owned(),
            stem => format!("{prefix}::{stem}"),
        };
        if path.is_dir() {
            found.extend(modules(&path, &name));
        } else {
            let text = std::fs::read_to_string(path).unwrap();
            found.insert(name, text.lines().map(|line| line.split("//").next().unwrap().to_owned() + " ").collect());
        }
    }
    found
}

/// Each path in the code, with a list such as `a::{b, c}` written out.
fn paths(code: &str) -> Vec<String> {
    let is_outside = |c: char| !c.is_alphanumeric() && !"_:".contains(c);
    let mut paths = Vec::from_iter(code.split(is_outside).filter(|word| word.contains("::")).map(String::from));
    for (at, _) in code.match_indices("::{") {
        let (stem, list) = (code[..at].rsplit(is_outside).next().unwrap(), code[at..].split('}').next().unwrap());
        paths.retain(|path| *path != format!("{stem}::"));
        paths.extend(list[3..].split(is_outside).filter(|item| !item.is_empty()).map(|item| format!("{stem}::{item}")));
    }
    paths
}

/// The modules that are in a cycle of imports, or import one that is.
fn unordered(modules: &BTreeMap<String, String>) -> Vec<&str> {
    let imports = |name: &str, code: &str| {
        let resolve = |path: String| {
            let whole = match path.split_once("::")? {
                ("crate", _) => path,
                ("super", rest) => format!("{}::{rest}", name.rsplit_once("::")?.0),
                _ => format!("{name}::{path}"),
            };
            // A parent sorts before its children, so this is the innermost module on the path.
            modules.keys().rfind(|module| format!("{whole}::").starts_with(&format!("{module}::")))
        };
        BTreeSet::from_iter(paths(code).into_iter().filter_map(resolve).map(String::as_str).filter(|to| *to != name))
    };
    let mut left = BTreeMap::from_iter(modules.iter().map(|(name, code)| (name.as_str(), imports(name, code))));
    while let Some((&next, _)) = left.iter().find(|(_, needs)| needs.iter().all(|need| !left.contains_key(need))) {
        left.remove(next);
    }
    left.into_keys().collect()
}

#[test]
fn no_files_import_each_other_in_a_cycle() {
    let mut modules = modules(&Path::new(env!("CARGO_MANIFEST_DIR")).join("src"), "crate");
    assert_eq!(unordered(&modules), [""; 0]);
    for (module, planted) in
        [("crate::limits", "use crate::{error, poly};"), ("crate::rules::run", "use super::check;")]
    {
        let code = modules.insert(module.into(), planted.into()).unwrap();
        assert!(unordered(&modules).contains(&module), "{planted}");
        modules.insert(module.into(), code);
    }
}
