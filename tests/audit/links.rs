//! The relative links of Markdown pages: each must lead to a file, and to a heading if it names one.

use std::collections::BTreeSet;
use std::path::Path;

/// The faults of a page, each after its line number.
pub fn check(page: &Path) -> Vec<String> {
    let mut faults = Vec::new();
    for (number, line) in prose(page) {
        let outside_code: String = line.split('`').step_by(2).collect();
        for rest in outside_code.split("](").skip(1) {
            let link = rest.split([')', ' ']).next().unwrap();
            if let Some(fault) = fault(page, link) {
                faults.push(format!("{number}: the link {link} leads to {fault}"));
            }
        }
    }
    faults
}

fn fault(page: &Path, link: &str) -> Option<&'static str> {
    let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
    let target = match file {
        "" => page.to_owned(),
        _ if file.contains(':') => return None,
        _ => page.parent().unwrap().join(file),
    };
    if !target.exists() {
        return Some("no file");
    }
    (!anchor.is_empty() && !anchors(&target).contains(anchor)).then_some("no heading")
}

/// The numbered lines that are not in a block of code.
fn prose(page: &Path) -> Vec<(usize, String)> {
    let text = std::fs::read_to_string(page).unwrap_or_default();
    let mut fenced = false;
    let lines = (1..).zip(text.lines()).filter(|(_, line)| {
        let is_fence = line.trim_start().starts_with("```");
        fenced ^= is_fence;
        !fenced && !is_fence
    });
    lines.map(|(number, line)| (number, line.into())).collect()
}

/// A heading's anchor is its words in lower case, joined by hyphens. One that is taken gets a number.
fn anchors(page: &Path) -> BTreeSet<String> {
    let mut anchors = BTreeSet::new();
    for (_, line) in prose(page).iter().filter(|(_, line)| line.starts_with('#')) {
        let mut plain = line
            .trim_start_matches('#')
            .trim()
            .to_lowercase()
            .replace(' ', "-");
        plain.retain(|c| c.is_alphanumeric() || "-_".contains(c));
        let (mut anchor, mut repeats) = (plain.clone(), 0);
        while !anchors.insert(anchor) {
            repeats += 1;
            anchor = format!("{plain}-{repeats}");
        }
    }
    anchors
}

#[test]
fn published_links_lead_somewhere() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    for page in crate::pages(root) {
        let faults = check(&page);
        assert!(
            faults.is_empty(),
            "{}:\n{}",
            page.display(),
            faults.join("\n")
        );
    }
}

#[test]
fn a_missing_file_or_heading_is_caught() {
    let root = tempfile::tempdir().unwrap();
    let other = "# Time, and `memory`\n## Limits\n## Limits\n```sh\n# comment\n```\n";
    std::fs::write(root.path().join("other.md"), other).unwrap();
    let page = root.path().join("page.md");
    for (text, fault) in [
        (
            "[a](other.md#time-and-memory) [b](other.md#limits-1) [c](#own)",
            None,
        ),
        ("[a](https://example.org/gone.md) `f[i](gone)`", None),
        (
            "[a](other.md) [`b`](gone.md)",
            Some("gone.md leads to no file"),
        ),
        ("![a](gone.svg)", Some("gone.svg leads to no file")),
        ("[a](#limits)", Some("#limits leads to no heading")),
        (
            "[a](other.md#limits-2)",
            Some("other.md#limits-2 leads to no heading"),
        ),
        (
            "[a](other.md#comment)",
            Some("other.md#comment leads to no heading"),
        ),
    ] {
        std::fs::write(&page, format!("# Own\n{text}\n")).unwrap();
        let expected = Vec::from_iter(fault.map(|fault| format!("2: the link {fault}")));
        assert_eq!(check(&page), expected);
    }
}
