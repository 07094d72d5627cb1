//! The `scion` command.

mod arguments;
mod certify;
mod check;
mod export;
mod render;
mod repl;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use crate::{Library, Options, Session, Source, lsp};
use arguments::{Arguments, Command};
use render::Printer;

/// How a command ended.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Exit {
    Accepted = 0,
    Refused = 1,
    /// Wrong usage, or a file that cannot be read.
    Unusable = 2,
}

/// Runs the command that the process's arguments ask for.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let printer = Printer::new(arguments.color.is_on());
    let exit = match arguments.command {
        None => repl::run(arguments.settings.options(), printer),
        Some(Command::Check(check)) => check::check(&check, printer),
        Some(Command::Lint { books, settings }) => check::lint(&books, settings.options(), &printer),
        Some(Command::Eval { form, load, settings }) => check::eval(&form, &load, settings.options(), &printer),
        Some(Command::Simplify { term, load, assume, stats, settings }) => {
            check::simplify(&term, &assume, &load, Options { statistics: stats, ..settings.options() }, &printer)
        }
        Some(Command::Certify { books, jobs, settings }) => {
            certify::certify(&books, jobs, &settings.options(), &printer)
        }
        Some(Command::Verify { books, plain, print }) => {
            certify::verify(&books, Options { plain, formulas: print, ..Options::default() }, &printer)
        }
        Some(Command::Export(export)) => export::export(&export, &printer),
        Some(Command::Lsp { worker, settings }) => {
            match if worker { lsp::work(&settings.options()) } else { lsp::serve() } {
                Ok(true) => Exit::Accepted,
                Ok(false) => Exit::Refused,
                Err(error) => complain(Exit::Unusable, format!("the language server has stopped: {error}")),
            }
        }
        Some(Command::Deps { books }) => certify::deps(&books),
        Some(Command::Lemmas { pattern }) => lemmas(&pattern.unwrap_or_default()),
        Some(Command::Completions { shell }) => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "scion", &mut script);
            write_out(&String::from_utf8_lossy(&script));
            Exit::Accepted
        }
    };
    ExitCode::from(exit as u8)
}

fn lemmas(pattern: &str) -> Exit {
    match Session::new(Options::default()).lemmas(pattern) {
        Ok(found) if found.is_empty() => complain(Exit::Refused, format!("no lemma matches {pattern}")),
        Ok(found) => {
            found.iter().for_each(|lemma| write_out(&format!("{lemma}\n")));
            Exit::Accepted
        }
        Err(why) => complain(Exit::Unusable, why),
    }
}

/// Writes to standard output. If its reader has gone, as `head` does, there is no one left to work for.
fn write_out(text: &str) {
    let mut out = io::stdout().lock();
    match out.write_all(text.as_bytes()).and_then(|()| out.flush()) {
        Ok(()) => {}
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(Exit::Refused as i32),
        Err(error) => std::process::exit(complain(Exit::Unusable, format!("cannot write the output: {error}")) as i32),
    }
}

/// Writes to standard error. If that is closed, there is nowhere to say so.
fn write_error(text: &str) {
    _ = io::stderr().write_all(text.as_bytes());
}

fn complain(exit: Exit, message: impl std::fmt::Display) -> Exit {
    write_error(&format!("scion: {message}\n"));
    exit
}

/// The file, or standard input for `-`.
fn open(path: &Path) -> Result<Source, Exit> {
    let source = if path == Path::new("-") { Source::from_reader("-", io::stdin().lock()) } else { Source::read(path) };
    source.map_err(|error| complain(Exit::Unusable, format!("cannot read {}: {error}", path.display())))
}

/// One session for each amount of library, made when it is first needed and never dropped, as that would only take time.
struct Sessions {
    options: Options,
    made: [Option<&'static mut Session>; 3],
}

impl Sessions {
    fn new(options: Options) -> Sessions {
        Sessions { options, made: Default::default() }
    }

    fn with(&mut self, library: Library) -> &mut Session {
        let make = || Box::leak(Box::new(Session::new(Options { library, ..self.options.clone() })));
        self.made[library as usize].get_or_insert_with(make)
    }

    /// A book of the lemma library is run without the library, which would make all its events redundant.
    fn for_source(&mut self, source: &Source) -> &mut Session {
        self.with(if source.is_library_book() { self.options.library.min(Library::Base) } else { self.options.library })
    }
}
