//! Drawing an e-graph in Graphviz's language.

use crate::events::forms::{source_of, unprefixed};
use crate::rewrite::SnapshotClass;
use crate::term::Term;
use crate::value::pretty;

/// The width of a label, and the most lines that it has.
const WIDTH: usize = 48;
const MOST_LINES: usize = 12;

/// A loop, a constant or a variable in source syntax, and any other call by its function alone.
fn label(term: Term) -> String {
    let form = term.head().filter(|_| !term.is_loop()).map_or_else(|| source_of(term), Into::into);
    let text = pretty(&unprefixed(&form), WIDTH);
    let cut = (text.lines().count() > MOST_LINES).then_some("...");
    if text.contains('\n') {
        text.lines().take(MOST_LINES).chain(cut).flat_map(|line| [line, "\n"]).collect()
    } else {
        text
    }
}

/// A quoted string in which every character of `text` stands for itself.
fn quoted(text: &str) -> String {
    let escape = |character: char| match character {
        '"' | '\\' => format!("\\{character}"),
        // Graphviz reads entities in any label.
        '&' => "&amp;".into(),
        '\n' => "\\l".into(),
        _ if character.is_control() => " ".into(),
        _ => character.into(),
    };
    format!("\"{}\"", text.chars().map(escape).collect::<String>())
}

/// A box for each class, green if it is true and red if it is `nil`. A node that a rule has improved on is dashed.
pub fn draw(classes: &[SnapshotClass]) -> String {
    let mut lines = vec![
        "digraph egraph {".to_string(),
        "  compound=true; node [shape=box, style=rounded, fontname=monospace];".into(),
    ];
    for (class, SnapshotClass { nodes, truth }) in classes.iter().enumerate() {
        let colour = truth.map_or("gray95", |truth| if truth { "palegreen" } else { "mistyrose" });
        lines.push(format!("  subgraph cluster_{class} {{ style=filled; fillcolor={colour};"));
        for (at, node) in nodes.iter().enumerate() {
            let style = if node.retired { ", style=\"rounded,dashed\"" } else { "" };
            lines.push(format!("    n{class}_{at} [label={}{style}];", quoted(&label(node.term))));
        }
        lines.push("  }".into());
    }
    for (class, SnapshotClass { nodes, .. }) in classes.iter().enumerate() {
        for (at, node) in nodes.iter().enumerate() {
            for (position, &arg) in node.args.iter().enumerate() {
                let head = if arg == class { String::new() } else { format!(", lhead=cluster_{arg}") };
                lines.push(format!("  n{class}_{at} -> n{arg}_0 [label={}{head}];", position + 1));
            }
        }
    }
    lines.join("\n") + "\n}\n"
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_label_cannot_end_its_string_or_start_an_escape() {
        assert_eq!(super::quoted("a\"]; \\N &lt;\n"), r#""a\"]; \\N &amp;lt;\l""#);
    }
}
