//! The manual, which is embedded so that `:doc` works wherever scion is installed.

use include_dir::{Dir, include_dir};

static MANUAL: Dir = include_dir!("$CARGO_MANIFEST_DIR/docs");

/// How many passages are shown for a word that no heading has.
const MOST_PASSAGES: usize = 4;

fn texts() -> impl Iterator<Item = (&'static str, &'static str)> {
    MANUAL.files().filter_map(|file| Some((file.path().file_stem()?.to_str()?, file.contents_utf8()?)))
}

/// The names of the pages.
pub fn pages() -> Vec<&'static str> {
    texts().map(|page| page.0).collect()
}

fn mentions(text: &str, topic: &str) -> bool {
    let words = text.split(|letter: char| letter.is_whitespace() || "`(),.|[]".contains(letter));
    let is_topic = |word: &str| {
        [word, word.trim_start_matches(['-', ':']), word.trim_end_matches('s')]
            .iter()
            .any(|word| word.eq_ignore_ascii_case(topic))
    };
    !topic.is_empty()
        && if topic.contains(' ') { text.to_lowercase().contains(topic) } else { words.into_iter().any(is_topic) }
}

/// The page of this name, or else the sections with it in their headings, or else the first passages that speak of it.
pub fn about(topic: &str) -> Option<String> {
    if let Some(page) = texts().find(|page| page.0 == topic) {
        return Some(page.1.trim_end().into());
    }
    let sections = texts()
        .flat_map(|(page, text)| text.split("\n#").map(move |section| (page, section.trim_start_matches(['#', ' ']))));
    let mut found =
        Vec::from_iter(sections.filter(|section| mentions(section.1.lines().next().unwrap_or_default(), topic)));
    if found.is_empty() {
        // A row of a table, or an item of a list, stands by itself.
        let passages = |text: &'static str| {
            text.split("\n\n").flat_map(|block| block.split("\n| ")).flat_map(|block| block.split("\n- "))
        };
        let all = texts().flat_map(|(page, text)| passages(text).map(move |passage| (page, passage)));
        found.extend(
            all.filter(|passage| !passage.1.starts_with("```") && mentions(passage.1, topic)).take(MOST_PASSAGES),
        );
    }
    let found = Vec::from_iter(found.into_iter().map(|(page, text)| format!("From :doc {page}\n{}", text.trim_end())));
    (!found.is_empty()).then(|| found.join("\n\n"))
}
