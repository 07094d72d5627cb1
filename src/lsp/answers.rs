//! Hover, go to definition, the outline and completion.

use std::path::Path;

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value as Json, json};

use super::document::Document;
use super::syntax::{Node, Syntax};
use crate::events::forms::lower_case;
use crate::events::source::Source;
use crate::inspect::queries::description;

/// The most names that one completion offers. The editor asks again as the word grows.
const MOST_COMPLETIONS: usize = 200;

/// The characters that a path in a URI cannot have as they are.
const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_');

/// The protocol's kinds of symbol.
const PROPERTY: u32 = 7;
const FUNCTION: u32 = 12;
const CONSTANT: u32 = 14;

fn word_at(syntax: &Syntax, offset: usize) -> Option<&Node> {
    syntax.around(offset).next().filter(|node| !syntax.text_of(node).starts_with(['(', '"']))
}

/// The event that introduced the name at a byte, or the translation of the loop that the word `loop$` there starts.
pub fn hover(Document { syntax, session, .. }: &Document, offset: usize) -> Option<Json> {
    let word = word_at(syntax, offset)?;
    let subject = if syntax.is(word, "loop$") { &syntax.nodes[word.parent?] } else { word };
    let form = session.engine.read(&mut Source::new("", syntax.text_of(subject)).forms()).ok()??;
    let text = lower_case(&description(&session.engine, &form.value)?);
    Some(
        json!({ "contents": { "kind": "markdown", "value": format!("```lisp\n{text}\n```") }, "range": syntax.range(&word.extent) }),
    )
}

/// Where the name at a byte is defined: in the document, or in a book that it includes.
pub fn definition(Document { uri, syntax, session, .. }: &Document, offset: usize) -> Option<Json> {
    let unqualified = |name: &str| name.rsplit(':').next().unwrap_or_default().to_ascii_lowercase();
    let wanted = unqualified(syntax.text_of(word_at(syntax, offset)?));
    let place = |uri: &str, syntax: &Syntax, before: usize| {
        let names = Vec::from_iter(
            syntax.definitions().map(|found| found.1).filter(|name| unqualified(syntax.text_of(name)) == wanted),
        );
        // A local name may be defined more than once.
        let name = names.iter().rfind(|name| name.extent.start <= before).or(names.first())?;
        Some(json!({ "uri": uri, "range": syntax.range(&name.extent) }))
    };
    let in_book = |book: &Path| {
        let text = String::from_utf8_lossy(&std::fs::read(book).ok()?).into_owned();
        place(&format!("file://{}", utf8_percent_encode(book.to_str()?, ESCAPED)), &Syntax::of(&text), usize::MAX)
    };
    place(uri, syntax, offset)
        .or_else(|| session.engine.state.books.keys().filter(|book| book.is_absolute()).find_map(|book| in_book(book)))
}

/// The forms that define something.
pub fn outline(syntax: &Syntax) -> Json {
    let symbol = |(form, name): (&Node, &Node)| {
        let kind = match syntax.is_call(form, &["defconst"]) {
            true => CONSTANT,
            false if syntax.is_call(form, &["defthm", "defthmd", "defaxiom", "defrule", "defruled"]) => PROPERTY,
            false => FUNCTION,
        };
        let (head, range) = (syntax.children(form).next().map(|head| syntax.text_of(head)), syntax.range(&form.extent));
        json!({ "name": syntax.text_of(name), "detail": head, "kind": kind, "range": range, "selectionRange": syntax.range(&name.extent) })
    };
    syntax.definitions().map(symbol).collect()
}

/// The names that start as the word before a byte does.
pub fn completion(Document { syntax, session, .. }: &Document, offset: usize) -> Option<Json> {
    let typed = word_at(syntax, offset).map_or(offset, |word| word.extent.start)..offset;
    let (start, range) = (syntax.text[typed.clone()].to_uppercase(), syntax.range(&typed));
    let names = session.names().into_iter().filter(|name| name.starts_with(&start)).map(|name| name.to_lowercase());
    let items = Vec::from_iter(
        names
            .take(MOST_COMPLETIONS)
            .map(|name| json!({ "label": name, "textEdit": { "range": range, "newText": name } })),
    );
    Some(json!({ "isIncomplete": items.len() == MOST_COMPLETIONS, "items": items }))
}
