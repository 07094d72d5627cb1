//! `scion certify`, `scion verify` and `scion deps`.

use std::num::NonZeroUsize;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};
use std::sync::{Condvar, Mutex, PoisonError};
use std::thread;

use clap::builder::styling::AnsiColor;
use indicatif::{ProgressBar, ProgressStyle};

use super::render::{Printer, duration, harmless};
use super::{Exit, Sessions, complain, open, write_out};
use crate::books::certificate::{certificate_path, library_of};
use crate::books::dependencies::{Dependencies, include_graph};
use crate::{Options, Report, Status};

/// The file of a book that is named with `.lisp`, with `.scert` or with neither.
pub fn book_file(name: &Path) -> PathBuf {
    match name.extension().and_then(|extension| extension.to_str()) {
        Some("scert") => name.with_extension("lisp"),
        Some("lisp") => name.to_owned(),
        _ if name.is_file() || name == Path::new("-") => name.to_owned(),
        _ => name.with_added_extension("lisp"),
    }
}

fn absolute_files(books: &[PathBuf]) -> Result<Vec<PathBuf>, Exit> {
    let absolute = |book: PathBuf| match book.canonicalize() {
        Ok(path) if path.is_file() && path.extension().is_some_and(|extension| extension == "lisp") => Ok(path),
        Ok(_) => Err(complain(Exit::Unusable, format!("{} is not a book, which is a .lisp file", book.display()))),
        Err(error) => Err(complain(Exit::Unusable, format!("cannot read {}: {error}", book.display()))),
    };
    books.iter().map(|book| absolute(book_file(book))).collect()
}

fn graph_of(books: &[PathBuf], options: &Options) -> Result<Vec<Dependencies>, Exit> {
    include_graph(&absolute_files(books)?, options).map_err(|why| complain(Exit::Refused, why))
}

/// The path from the current directory, if the file is under it.
fn near(path: &Path) -> &Path {
    std::env::current_dir().ok().and_then(|here| path.strip_prefix(here).ok()).unwrap_or(path)
}

fn outcome(report: &Report, done: &str, printer: &Printer) -> String {
    if !report.is_ok() {
        return printer.text(&Report { event: None, ..report.clone() }, None);
    }
    let done = printer.paint(AnsiColor::Green, if report.redundant { "up to date" } else { done });
    let notes: String = report.notes.iter().map(|note| format!("    note: {note}\n")).collect();
    let formulas: String = report.formulas.iter().map(|formula| harmless(formula) + "\n\n").collect();
    format!("{formulas}{}: {done} ({})\n{notes}", report.file, duration(report.seconds))
}

#[derive(Clone, Copy, PartialEq)]
enum Progress {
    Waiting,
    Running,
    Certified,
    Refused,
}

/// Hands out each book once all that it includes is settled.
struct Schedule<'a> {
    graph: &'a [Dependencies],
    progress: Mutex<Vec<Progress>>,
    changed: Condvar,
}

impl Schedule<'_> {
    /// The position of a book to work on, and one that it includes and that was refused; `None` when none is left.
    fn next(&self) -> Option<(usize, Option<&Path>)> {
        let mut progress = self.progress.lock().unwrap_or_else(PoisonError::into_inner);
        while progress.contains(&Progress::Waiting) {
            let include_of = |at: usize, wanted: &[Progress]| {
                let mut books = self.graph.iter().zip(progress.iter());
                books.find(|(other, its)| wanted.contains(its) && self.graph[at].includes.contains(&other.book))
            };
            let is_ready = |&at: &usize| {
                progress[at] == Progress::Waiting && include_of(at, &[Progress::Waiting, Progress::Running]).is_none()
            };
            if let Some(at) = (0..progress.len()).find(is_ready) {
                let refused = include_of(at, &[Progress::Refused]).map(|found| found.0.book.as_path());
                progress[at] = Progress::Running;
                return Some((at, refused));
            }
            progress = self.changed.wait(progress).unwrap_or_else(PoisonError::into_inner);
        }
        None
    }

    fn settle(&self, at: usize, outcome: Progress) {
        self.progress.lock().unwrap_or_else(PoisonError::into_inner)[at] = outcome;
        self.changed.notify_all();
    }
}

pub fn certify(books: &[PathBuf], jobs: NonZeroUsize, options: &Options, printer: &Printer) -> Exit {
    let graph = match graph_of(books, options) {
        Ok(graph) => graph,
        Err(exit) => return exit,
    };
    let schedule =
        Schedule { graph: &graph, progress: Mutex::new(vec![Progress::Waiting; graph.len()]), changed: Condvar::new() };
    // It draws nothing unless standard error is a terminal.
    let bar = ProgressBar::new(graph.len() as u64);
    bar.set_style(
        ProgressStyle::with_template("{bar:30} {pos}/{len} {wide_msg}")
            .unwrap_or_else(|_| ProgressStyle::default_bar()),
    );
    let work = || {
        let (mut sessions, mut exit) = (Sessions::new(options.clone()), Exit::Accepted);
        while let Some((at, refused)) = schedule.next() {
            let book = near(&graph[at].book);
            bar.set_message(book.display().to_string());
            let skipped = |message| Report {
                file: book.display().to_string(),
                line: 1,
                status: Status::Failed,
                message: Some(message),
                ..Report::default()
            };
            let report = match (refused, open(book)) {
                (Some(included), _) => {
                    skipped(format!("it includes {}, which is not certified", near(included).display()))
                }
                (None, Ok(source)) => catch_unwind(AssertUnwindSafe(|| sessions.for_source(&source).certify(book)))
                    .unwrap_or_else(|_| {
                        sessions = Sessions::new(options.clone());
                        skipped("its worker died, perhaps for want of memory; try fewer jobs".into())
                    }),
                (None, Err(_)) => skipped("it cannot be read".into()),
            };
            bar.suspend(|| write_out(&outcome(&report, "certified", printer)));
            bar.inc(1);
            schedule.settle(at, if report.is_ok() { Progress::Certified } else { Progress::Refused });
            exit = exit.max(if report.is_ok() { Exit::Accepted } else { Exit::Refused });
        }
        exit
    };
    let exit = thread::scope(|scope| {
        // This thread works too, so the books are done even if no other can be had.
        let others = Vec::from_iter(
            (1..jobs.get().min(graph.len())).filter_map(|_| thread::Builder::new().spawn_scoped(scope, work).ok()),
        );
        let own = work();
        others.into_iter().map(|worker| worker.join().unwrap_or(Exit::Refused)).fold(own, Exit::max)
    });
    bar.finish_and_clear();
    exit
}

pub fn verify(books: &[PathBuf], options: Options, printer: &Printer) -> Exit {
    let Ok(books) = absolute_files(books) else { return Exit::Unusable };
    let mut sessions = Sessions::new(options);
    let exits = books.iter().map(|book| {
        let report = sessions.with(library_of(book).unwrap_or(sessions.options.library)).verify(near(book));
        write_out(&outcome(&report, "verified", printer));
        if report.is_ok() { Exit::Accepted } else { Exit::Refused }
    });
    exits.fold(Exit::Accepted, Exit::max)
}

/// The name as one word of a Makefile rule, if make has a way to write it.
fn for_make(path: &Path) -> Result<String, String> {
    let name =
        near(path).to_str().filter(|name| !name.contains(|each: char| each.is_control() || ";=\\()|".contains(each)));
    let name = name.ok_or_else(|| format!("make cannot express the file name {:?}", near(path)))?;
    let escape = |character: char| match character {
        '$' => "$$".into(),
        ' ' | '#' | ':' | '*' | '?' | '[' | ']' => format!("\\{character}"),
        _ => character.to_string(),
    };
    // Make would take these first characters for a home directory or a special target, and scion for an option.
    Ok(if name.starts_with(['~', '.', '-']) { "./" } else { "" }.to_owned()
        + &name.chars().map(escape).collect::<String>())
}

fn makefile(graph: &[Dependencies]) -> Result<String, String> {
    // Only in a target is a per cent sign special.
    let target = |book: &Path| for_make(&certificate_path(book));
    let all: Vec<String> = graph.iter().map(|each| target(&each.book)).collect::<Result<_, _>>()?;
    let mut text = format!("SCION ?= scion\n\n.PHONY: certificates\ncertificates: {}\n", all.join(" "));
    for (Dependencies { book, portcullis, includes }, own) in graph.iter().zip(&all) {
        let sources = [book].into_iter().chain(portcullis).map(|file| for_make(file));
        let needs: Vec<String> = sources.chain(includes.iter().map(|book| target(book))).collect::<Result<_, _>>()?;
        let quoted = format!("'{}'", near(book).to_string_lossy().replace('\'', r"'\''").replace('$', "$$"));
        let touch = quoted.replace(".lisp'", ".scert'");
        text += &format!(
            "\n{}: {}\n\t$(SCION) certify -- {quoted}\n\t@touch -- {touch}\n",
            own.replace('%', "\\%"),
            needs.join(" ")
        );
    }
    Ok(text)
}

pub fn deps(books: &[PathBuf]) -> Exit {
    match graph_of(books, &Options::default()).map(|graph| makefile(&graph)) {
        Ok(Ok(text)) => {
            write_out(&text);
            Exit::Accepted
        }
        Ok(Err(why)) => complain(Exit::Refused, why),
        Err(exit) => exit,
    }
}
