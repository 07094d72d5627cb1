//! Runs the `lisp` blocks of the README and the manual, each page in a session of its own.
//!
//! Every form must be accepted, unless the line above it is `; Refused: WORDS`; its report must then have those words.
//! A form whose first line ends in `; => VALUE` must have that value.

use std::fs;
use std::path::{Path, PathBuf};

use scion::{Options, Report, Session};

/// The page with every line outside its `lisp` blocks made blank, so that line numbers stay the same.
fn examples(page: &str) -> Vec<&str> {
    let mut inside = false;
    let keep = |line| {
        let is_fence = str::starts_with(line, "```");
        inside = if is_fence { line == "```lisp" } else { inside };
        if inside && !is_fence { line } else { "" }
    };
    page.lines().map(keep).collect()
}

fn check(report: &Report, lines: &[&str]) -> Result<(), String> {
    let json = serde_json::to_string(report).unwrap();
    let refusal = lines[report.line - 2].strip_prefix("; Refused: ");
    let value = lines[report.line - 1].split_once("; => ").map(|(_, value)| value);
    let as_expected = match refusal {
        Some(words) => !report.is_ok() && json.to_uppercase().contains(&words.to_uppercase()),
        None => report.is_ok() && (value.is_none() || value == report.value.as_deref()),
    };
    if as_expected { Ok(()) } else { Err(json) }
}

#[test]
fn the_examples_do_what_the_pages_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let files = [root.to_owned(), root.join("docs")].into_iter().flat_map(|folder| fs::read_dir(folder).unwrap());
    let pages: Vec<PathBuf> = files
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.extension().is_some_and(|end| end == "md"))
        .collect();
    let (mut forms, mut wrong) = (0, Vec::new());
    for page in pages {
        let text = fs::read_to_string(&page).unwrap();
        let lines = examples(&text);
        for report in Session::new(Options::default()).run(&lines.join("\n")).iter().filter(|report| !report.nested) {
            forms += 1;
            wrong.extend(check(report, &lines).err().map(|json| format!("{}: {json}", page.display())));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert!(forms > 10, "only {forms} examples were found");
}
