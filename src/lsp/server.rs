//! The process that the editor talks to.

use std::collections::BTreeMap;
use std::io::{self, BufRead, BufReader};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::{env, thread};

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value as Json, json};

use super::{CHANGED, CLOSED, OPENED, SPENT, uri_of};

/// A message, or the end of them. It is from the editor, or else from the worker of this number.
type Event = (Option<u32>, io::Result<Option<Message>>);

/// The kind of synchronisation in which each change has the whole text.
const WHOLE_TEXT: u32 = 1;

/// The kind of message that an editor shows as an error.
const ERROR: u32 = 1;

fn relay(mut input: impl BufRead, from: Option<u32>, events: &Sender<Event>) {
    loop {
        let read = Message::read(&mut input);
        let goes_on = matches!(read, Ok(Some(_)));
        if events.send((from, read)).is_err() || !goes_on {
            return;
        }
    }
}

fn to_editor(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

struct Server {
    events: Sender<Event>,
    worker: Option<Child>,
    /// Its process's number, by which the last words of an earlier worker are told from its own.
    number: Option<u32>,
    /// For each open document, what would open it as it now is.
    documents: BTreeMap<String, Json>,
    /// The requests that the worker has not answered.
    pending: Vec<Request>,
}

/// Serves until the editor leaves, and tells whether it asked for a shutdown first.
pub fn serve() -> io::Result<bool> {
    let ((sender, events), mut is_shut_down) = (mpsc::channel(), false);
    let mut server =
        Server { events: sender.clone(), worker: None, number: None, documents: BTreeMap::new(), pending: Vec::new() };
    thread::spawn(move || relay(io::stdin().lock(), None, &sender));
    for (from, read) in events {
        match from {
            Some(_) if from == server.number => server.hear_worker(read.ok().flatten())?,
            Some(_) => {}
            None => match read? {
                None => break,
                Some(Message::Notification(note)) if note.method == "exit" => break,
                Some(Message::Request(request)) if request.method == "initialize" => {
                    to_editor(Response::new_ok(request.id, capabilities()))?
                }
                Some(Message::Request(request)) if request.method == "shutdown" => {
                    is_shut_down = true;
                    to_editor(Response::new_ok(request.id, Json::Null))?;
                }
                Some(message) => server.hear_editor(message)?,
            },
        }
    }
    Ok(is_shut_down)
}

fn capabilities() -> Json {
    json!({
        "serverInfo": { "name": "scion", "version": env!("CARGO_PKG_VERSION") },
        "capabilities": {
            "textDocumentSync": { "openClose": true, "change": WHOLE_TEXT, "save": true },
            "hoverProvider": true,
            "definitionProvider": true,
            "documentSymbolProvider": true,
            "completionProvider": {},
            "codeActionProvider": true,
        },
    })
}

impl Server {
    fn hear_editor(&mut self, message: Message) -> io::Result<()> {
        match &message {
            Message::Request(request) => self.pending.push(request.clone()),
            Message::Notification(Notification { method, params }) => match (method.as_str(), uri_of(params)) {
                (OPENED, uri) => _ = self.documents.insert(uri.into(), params.clone()),
                (CLOSED, uri) => _ = self.documents.remove(uri),
                (CHANGED, uri)
                    if let Some((opened, change)) = self
                        .documents
                        .get_mut(uri)
                        .zip(params["contentChanges"].as_array().and_then(|all| all.last())) =>
                {
                    *opened = json!({ "textDocument": { "uri": uri, "version": params["textDocument"]["version"], "text": change["text"] } });
                }
                _ => {}
            },
            Message::Response(_) => return Ok(()),
        }
        if self.worker.is_none() {
            return self.start_worker();
        }
        self.tell_worker(&message);
        Ok(())
    }

    fn hear_worker(&mut self, message: Option<Message>) -> io::Result<()> {
        match message {
            Some(Message::Notification(note)) if note.method == SPENT => self.start_worker(),
            Some(message) => {
                self.pending
                    .retain(|request| !matches!(&message, Message::Response(response) if response.id == request.id));
                to_editor(message)
            }
            None => {
                self.stop_worker();
                let cause = "scion's checker has died, and starts again at the next edit";
                for request in std::mem::take(&mut self.pending) {
                    to_editor(Response::new_err(request.id, ErrorCode::InternalError as i32, cause.into()))?;
                }
                to_editor(Notification::new("window/showMessage".into(), json!({ "type": ERROR, "message": cause })))
            }
        }
    }

    /// If the worker has died, the end of its output says so.
    fn tell_worker(&mut self, message: &Message) {
        _ = self.worker.as_mut().and_then(|worker| worker.stdin.as_mut()).map(|input| message.write(input));
    }

    fn stop_worker(&mut self) {
        self.number = None;
        _ = self.worker.take().map(|mut worker| worker.kill().and_then(|()| worker.wait()));
    }

    /// Starts a worker with the same options, and tells it all that it must know.
    fn start_worker(&mut self) -> io::Result<()> {
        self.stop_worker();
        let mut command = Command::new(env::current_exe()?);
        let mut worker = command
            .args(env::args_os().skip(1))
            .arg("--worker")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()?;
        let (output, number, events) = (worker.stdout.take(), Some(worker.id()), self.events.clone());
        thread::spawn(move || output.map(|output| relay(BufReader::new(output), number, &events)));
        (self.worker, self.number) = (Some(worker), number);
        let opened = self.documents.values().map(|opened| Notification::new(OPENED.into(), opened).into());
        let messages: Vec<Message> = opened.chain(self.pending.iter().cloned().map(Message::from)).collect();
        messages.iter().for_each(|message| self.tell_worker(message));
        Ok(())
    }
}

impl Drop for Server {
    fn drop(&mut self) {
        self.stop_worker();
    }
}
