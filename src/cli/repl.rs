//! The interactive loop, on a terminal or on a pipe.

use std::cell::RefCell;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;

use rustyline::completion::Completer;
use rustyline::error::ReadlineError;
use rustyline::highlight::Highlighter;
use rustyline::hint::Hinter;
use rustyline::history::DefaultHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{CompletionType, Config, Context, Editor, Helper};

use super::render::Printer;
use super::{Exit, complain, write_out};
use crate::eval::{interrupted, set_interrupted};
use crate::value::MAX_FILE_SIZE;
use crate::{Options, Session, Source};

const BANNER: &str = concat!(
    "scion ",
    env!("CARGO_PKG_VERSION"),
    ". Type ACL2 forms, or :help. Tab completes a name, Ctrl-C stops a form, and :q leaves.\n"
);

/// How many forms the history keeps.
const HISTORY: usize = 1000;

/// Reads, runs and prints until the input ends or a form asks to leave.
pub fn run(options: Options, printer: Printer) -> Exit {
    if let Err(error) = ctrlc::set_handler(|| set_interrupted(true)) {
        complain(Exit::Accepted, format!("Ctrl-C will end the session, since it cannot be caught: {error}"));
    }
    let mut session = Session::new(options);
    let outcome = match io::stdin().is_terminal() {
        true => on_terminal(&RefCell::new(session), printer),
        false => on_pipe(&mut session, printer).map_err(ReadlineError::from),
    };
    outcome.unwrap_or_else(|error| complain(Exit::Unusable, format!("cannot read the input: {error}")))
}

/// Runs each form as soon as its line is whole, so that a program on the other end can wait for the answer.
fn on_pipe(session: &mut Session, printer: Printer) -> io::Result<Exit> {
    let (mut input, mut pending, mut lines, mut exit) = (io::stdin().lock(), Vec::new(), 0, Exit::Accepted);
    loop {
        let count = match input.fill_buf() {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
            chunk => chunk.inspect(|chunk| pending.extend_from_slice(chunk))?.len(),
        };
        input.consume(count);
        let ended = count == 0 || pending.len() > MAX_FILE_SIZE;
        // Only the start of UTF-16 text says what it is, so that is taken whole.
        let divisible = pending.ends_with(b"\n") && !matches!(pending[..], [0xfe, 0xff, ..] | [0xff, 0xfe, ..]);
        if ended || divisible && session.is_complete(&pending) {
            let source = Source::new("-", &pending).after_lines(lines);
            lines += pending.drain(..).filter(|&byte| byte == b'\n').count();
            set_interrupted(false);
            session.load(&source, |report| {
                printer.print(report, &source);
                exit = exit.max(if report.is_ok() { Exit::Accepted } else { Exit::Refused });
                set_interrupted(false);
                true
            });
        }
        if ended || session.is_finished() {
            return Ok(exit);
        }
    }
}

fn history_file() -> Option<PathBuf> {
    Some(std::env::home_dir()?.join(".scion_history"))
}

fn on_terminal(session: &RefCell<Session>, printer: Printer) -> rustyline::Result<Exit> {
    let config = Config::builder().max_history_size(HISTORY)?.completion_type(CompletionType::List).build();
    let mut editor: Editor<Assistant, DefaultHistory> = Editor::with_config(config)?;
    editor.set_helper(Some(Assistant(session)));
    // A session is no worse for a history that cannot be read or kept.
    let history = history_file().inspect(|file| _ = editor.load_history(file));
    write_out(BANNER);
    while !session.borrow().is_finished() {
        let prompt = session.borrow().prompt();
        let text = match editor.readline(&prompt) {
            Ok(text) => text,
            Err(ReadlineError::Interrupted) => {
                write_out("interrupted\n");
                continue;
            }
            Err(ReadlineError::Eof) => break,
            Err(ReadlineError::Io(error)) if error.kind() == io::ErrorKind::InvalidData => {
                complain(Exit::Accepted, "the terminal sent text that is not UTF-8, so that form was dropped");
                continue;
            }
            Err(error) => return Err(error),
        };
        if !text.trim().is_empty() && editor.add_history_entry(&text)? {
            history.iter().for_each(|file| _ = editor.append_history(file));
        }
        let source = Source::new("", &text);
        set_interrupted(false);
        session.borrow_mut().load(&source, |report| {
            printer.print(report, &source);
            !interrupted()
        });
    }
    Ok(Exit::Accepted)
}

/// Tells the line editor where a form ends and which names there are.
struct Assistant<'a>(&'a RefCell<Session>);

impl Validator for Assistant<'_> {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let complete = self.0.borrow().is_complete(context.input().as_bytes());
        Ok(if complete { ValidationResult::Valid(None) } else { ValidationResult::Incomplete })
    }
}

impl Completer for Assistant<'_> {
    type Candidate = String;

    fn complete(&self, line: &str, at: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let word =
            line[..at].rsplit(|each: char| each.is_whitespace() || "()'`,\"".contains(each)).next().unwrap_or("");
        let upper = word.to_uppercase();
        let names = self.0.borrow().names().into_iter().filter(|name| !word.is_empty() && name.starts_with(&upper));
        let in_users_case =
            |name: String| if word == upper && word != word.to_lowercase() { name } else { name.to_lowercase() };
        Ok((at - word.len(), names.map(in_users_case).collect()))
    }
}

impl Hinter for Assistant<'_> {
    type Hint = String;
}

impl Highlighter for Assistant<'_> {}

impl Helper for Assistant<'_> {}
