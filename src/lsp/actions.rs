//! The edits that are offered for a form: a missing warrant, a lemma or an invariant that was found, and `defun$`.

use std::ops::Range;

use serde_json::{Value as Json, json};

use super::document::Document;
use super::syntax::{Node, Syntax};
use crate::events::forms::lower_case;
use crate::events::report::Report;

/// What an action is called, and the text that replaces each of some stretches.
type Action = (String, Vec<(Range<usize>, String)>);

fn before(node: &Node, text: String) -> (Range<usize>, String) {
    (node.extent.start..node.extent.start, text)
}

fn after(node: &Node, text: &str) -> (Range<usize>, String) {
    (node.extent.end..node.extent.end, text.into())
}

/// The actions for the top-level form at a byte.
pub fn actions(document: &Document, offset: usize) -> Option<Json> {
    let (syntax, form) = (&document.syntax, document.syntax.around(offset).last()?);
    let mut all: Vec<Action> = Vec::new();
    if let Some(report) = document.report_at(form.extent.start) {
        all.extend(add_warrants(syntax, report, document.marked(report).start));
        let lemmas: String = report.discovered.iter().map(|lemma| lower_case(lemma) + "\n\n").collect();
        let title = if report.discovered.len() == 1 {
            "Paste the lemma that was found"
        } else {
            "Paste the lemmas that were found"
        };
        all.extend((!lemmas.is_empty()).then(|| (title.into(), vec![before(form, lemmas)])));
        all.extend(
            report
                .invariants
                .iter()
                .filter_map(|(variables, invariant)| add_invariant(syntax, form, variables, invariant)),
        );
    }
    all.extend(warrant_definitions(document, form));
    let action = |(title, edits): Action| {
        let edits = Vec::from_iter(
            edits.iter().map(|(extent, text)| json!({ "range": syntax.range(extent), "newText": text })),
        );
        json!({ "title": title, "kind": "quickfix", "edit": { "changes": { &document.uri: edits } } })
    };
    Some(all.into_iter().map(action).collect())
}

/// Makes the missing warrants a hypothesis of the theorem at a byte.
fn add_warrants(syntax: &Syntax, report: &Report, offset: usize) -> Option<Action> {
    let theorem = syntax.around(offset).find(|node| syntax.is_call(node, &["thm", "defthm", "defthmd"]))?;
    let formula = syntax.children(theorem).nth(if syntax.is_call(theorem, &["thm"]) { 1 } else { 2 })?;
    let warrant = lower_case(&format!("(warrant {})", report.missing_warrants.join(" ")));
    let edits = match syntax.children(formula).nth(1).filter(|_| syntax.is_call(formula, &["implies"])) {
        Some(all) if syntax.is_call(all, &["and"]) => vec![after(syntax.children(all).next()?, &format!(" {warrant}"))],
        Some(only) => vec![before(only, format!("(and {warrant} ")), after(only, ")")],
        None => vec![before(formula, format!("(implies {warrant} ")), after(formula, ")")],
    };
    (!report.missing_warrants.is_empty()).then(|| (format!("Add the hypothesis {warrant}"), edits))
}

/// Makes an invariant the `:guard` of the `DO` loop over its variables. Of several, it takes the last that the form calls.
fn add_invariant(syntax: &Syntax, form: &Node, variables: &[String], invariant: &str) -> Option<Action> {
    let binds = |node: &Node| {
        let words: Vec<&Node> = syntax.children(node).collect();
        let bound = Vec::from_iter(words.windows(2).filter(|pair| syntax.is(pair[0], "with")).map(|pair| pair[1]));
        bound.iter().any(|name| variables.iter().any(|variable| syntax.is(name, variable)))
            && variables.iter().all(|variable| syntax.within(node).any(|name| syntax.is(name, variable)))
    };
    let is_called = |node: &&Node| {
        let name = syntax.around(node.extent.start).last().and_then(|event| syntax.children(event).nth(1));
        name.is_some_and(|name| syntax.within(form).any(|word| syntax.is(word, syntax.text_of(name))))
    };
    let earlier = syntax.nodes.iter().take_while(|node| node.extent.start < form.extent.end);
    let found = earlier.filter(|node| syntax.is_call(node, &["loop$"]) && binds(node)).max_by_key(is_called)?;
    let words = Vec::from_iter(syntax.children(found).skip_while(|word| !syntax.is(word, "do")));
    let mut options = words.get(1..)?.chunks_exact(2).take_while(|pair| syntax.text_of(pair[0]).starts_with(':'));
    let edit = match options.find(|pair| syntax.is(pair[0], ":guard")) {
        Some(pair) => (pair[1].extent.clone(), lower_case(invariant)),
        None => after(words[0], &format!(" :guard {}", lower_case(invariant))),
    };
    Some((format!("Paste the invariant into the loop over {}", variables.join(", ").to_lowercase()), vec![edit]))
}

/// Turns `defun` into `defun$`: for the form itself, and for each function that it applies and is refused for.
fn warrant_definitions<'a>(document: &'a Document, form: &'a Node) -> impl Iterator<Item = Action> + 'a {
    let syntax = &document.syntax;
    let is_refused = document.report_at(form.extent.start).is_some_and(|report| !report.is_ok());
    let applying = syntax
        .within(form)
        .filter(move |node| is_refused && syntax.is_call(node, &["loop$", "lambda$", "apply$", "warrant"]));
    let applied: Vec<&Node> = applying.flat_map(|node| syntax.within(node)).collect();
    syntax.definitions().filter_map(move |(definition, name)| {
        let name = syntax.text_of(name);
        let is_warranted = || {
            syntax.nodes.iter().any(|node| {
                syntax.is_call(node, &["defwarrant"]) && syntax.children(node).any(|word| syntax.is(word, name))
            })
        };
        let is_wanted = definition.extent == form.extent || applied.iter().any(|word| syntax.is(word, name));
        let head = syntax
            .children(definition)
            .next()
            .filter(|head| is_wanted && syntax.is(head, "defun") && !is_warranted())?;
        Some((format!("Define {name} with defun$, so that loops may call it"), vec![after(head, "$")]))
    })
}
