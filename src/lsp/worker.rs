//! The process that checks documents and answers questions about them.

use std::collections::BTreeMap;
use std::sync::{Condvar, Mutex, PoisonError};
use std::{io, thread};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value as Json, json};

use super::document::Document;
use super::{CHANGED, CLOSED, OPENED, SPENT, actions, answers, uri_of};
use crate::eval::set_interrupted;
use crate::events::options::Options;
use crate::session::stack::on_large_stack;
use crate::term::Term;

/// A worker is replaced once it has this many terms more than twice what its first check made. That is about 100 MB.
const SPARE_TERMS: usize = 1_000_000;

/// The messages that have come and not been seen to. `None` is the end of them.
static INBOX: (Mutex<Vec<Option<Message>>>, Condvar) = (Mutex::new(Vec::new()), Condvar::new());

/// Puts each message into the inbox. One that outdates the proof under way stops it.
fn listen() {
    loop {
        let message = Message::read(&mut io::stdin().lock()).ok().flatten();
        let (mut inbox, has_ended) = (INBOX.0.lock().unwrap_or_else(PoisonError::into_inner), message.is_none());
        if has_ended
            || matches!(&message, Some(Message::Notification(note)) if [CHANGED, CLOSED].contains(&&*note.method))
        {
            set_interrupted(true);
        }
        inbox.push(message);
        INBOX.1.notify_one();
        if has_ended {
            return;
        }
    }
}

/// Empties the inbox. If `waits`, that is once it has something.
fn take_messages(waits: bool) -> Vec<Option<Message>> {
    let inbox = INBOX.0.lock().unwrap_or_else(PoisonError::into_inner);
    let mut inbox =
        INBOX.1.wait_while(inbox, |inbox| waits && inbox.is_empty()).unwrap_or_else(PoisonError::into_inner);
    set_interrupted(false);
    std::mem::take(&mut inbox)
}

fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

fn publish(uri: &str, version: &Json, diagnostics: &[Json]) -> io::Result<()> {
    send(Notification::new(
        "textDocument/publishDiagnostics".into(),
        json!({ "uri": uri, "version": version, "diagnostics": diagnostics }),
    ))
}

/// Works until the server has gone.
pub fn work(options: &Options) -> io::Result<bool> {
    thread::spawn(listen);
    let (mut documents, mut first_count) = (BTreeMap::<String, Document>::new(), None);
    on_large_stack(|| {
        loop {
            let is_idle = documents.values().all(|document| document.is_checked);
            if is_idle
                && !documents.is_empty()
                && Term::count() > 2 * *first_count.get_or_insert(Term::count()) + SPARE_TERMS
            {
                send(Notification::new(SPENT.into(), Json::Null))?;
            }
            for message in take_messages(is_idle) {
                match message {
                    None => return Ok(true),
                    Some(Message::Request(request)) => send(answer(&documents, request))?,
                    Some(Message::Notification(note)) => take_note(&mut documents, &note, options)?,
                    Some(Message::Response(_)) => {}
                }
            }
            if let Some((uri, document)) = documents.iter_mut().find(|entry| !entry.1.is_checked)
                && document.check(|| INBOX.0.lock().is_ok_and(|inbox| inbox.is_empty()))
            {
                publish(uri, &document.version, &document.diagnostics())?;
            }
        }
    })
}

fn take_note(documents: &mut BTreeMap<String, Document>, note: &Notification, options: &Options) -> io::Result<()> {
    let (uri, about) = (uri_of(&note.params), &note.params["textDocument"]);
    let change = note.params["contentChanges"].as_array().and_then(|changes| changes.last()?["text"].as_str());
    match note.method.as_str() {
        OPENED => {
            _ = documents.insert(
                uri.into(),
                Document::open(uri, about["text"].as_str().unwrap_or_default(), &about["version"], options),
            )
        }
        CHANGED if let Some((document, text)) = documents.get_mut(uri).zip(change) => {
            document.change(text, &about["version"])
        }
        CLOSED if let Some(document) = documents.remove(uri) => publish(uri, &document.version, &[])?,
        // Another document may include the one that was saved.
        "textDocument/didSave" => {
            documents.values_mut().for_each(|document| document.is_checked &= !document.session.is_stale())
        }
        _ => {}
    }
    Ok(())
}

fn answer(documents: &BTreeMap<String, Document>, Request { id, method, params }: Request) -> Response {
    let handler: fn(&Document, usize) -> Option<Json> = match method.as_str() {
        "textDocument/hover" => answers::hover,
        "textDocument/definition" => answers::definition,
        "textDocument/documentSymbol" => |document, _| Some(answers::outline(&document.syntax)),
        "textDocument/completion" => answers::completion,
        "textDocument/codeAction" => actions::actions,
        _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("scion does not answer {method}")),
    };
    let position = params.get("position").unwrap_or(&params["range"]["start"]);
    Response::new_ok(
        id,
        documents.get(uri_of(&params)).and_then(|document| handler(document, document.syntax.offset(position))),
    )
}
