//! `scion check`, `scion lint`, `scion eval` and `scion simplify`.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};
use std::{fs, thread};

use clap::builder::styling::AnsiColor;

use super::arguments::Check;
use super::certify::book_file;
use super::render::{Printer, duration, harmless};
use super::{Exit, Sessions, complain, open, write_error, write_out};
use crate::books::files::Consulted;
use crate::value::count_forms;
use crate::{Options, Report, Source};

/// How often `--watch` looks at its files.
const POLL: Duration = Duration::from_millis(100);

pub fn check(arguments: &Check, printer: Printer) -> Exit {
    let options = Options {
        assume_failed: arguments.assume_failed,
        statistics: arguments.stats,
        explain: arguments.explain || arguments.explain_steps,
        explain_steps: arguments.explain_steps,
        trace_search: arguments.trace_search,
        dot: arguments.dot.is_some(),
        why: arguments.why.clone(),
        ..arguments.settings.options()
    };
    if arguments.watch {
        return watch(arguments, options, printer);
    }
    let (mut sessions, mut drawn) = (Sessions::new(options), false);
    let exits = arguments.files.iter().map(|file| check_file(file, arguments, &mut sessions, printer, &mut drawn));
    let exit = exits.fold(Exit::Accepted, Exit::max);
    match arguments.dot.as_ref().filter(|_| !drawn) {
        Some(path) => complain(exit, format!("no goal was stuck, so {} was not written", path.display())),
        None => exit,
    }
}

fn check_file(file: &Path, arguments: &Check, sessions: &mut Sessions, printer: Printer, drawn: &mut bool) -> Exit {
    let start = Instant::now();
    let Ok(source) = open(file) else { return Exit::Unusable };
    let session = sessions.for_source(&source);
    let (mut exit, mut accepted, mut refused) = (Exit::Accepted, 0, 0);
    let go_on = |report: &Report| {
        match serde_json::to_string(report) {
            Ok(line) if arguments.json && !report.nested => write_out(&(line + "\n")),
            _ if arguments.json || arguments.quiet && report.is_ok() => {}
            _ => printer.print(report, &source),
        }
        if let Some((path, drawing)) = arguments.dot.as_ref().zip(report.dot.as_ref()).filter(|_| !*drawn) {
            *drawn = true;
            if let Err(error) = fs::write(path, drawing) {
                exit = complain(Exit::Unusable, format!("cannot write {}: {error}", path.display()));
            }
        }
        *(if report.is_ok() { &mut accepted } else { &mut refused }) += usize::from(!report.nested);
        report.is_ok() || report.assumed || arguments.keep_going
    };
    let unchanged = if arguments.watch {
        // A failure is reported each time.
        session.trail.truncate(session.trail.iter().take_while(|step| step.report.is_ok()).count());
        session.reload(&source, go_on)
    } else {
        session.reset();
        session.load(&source, go_on);
        0
    };

    let summary = printer.assumptions(&session.assumptions());
    if arguments.json {
        write_error(&summary);
    } else {
        let mut counts = vec![format!("{accepted} accepted")];
        counts.extend((refused > 0).then(|| printer.paint(AnsiColor::Red, &format!("{refused} not accepted"))));
        counts.extend((unchanged > 0).then(|| format!("{unchanged} unchanged")));
        let time = duration(start.elapsed().as_secs_f64());
        write_out(&format!("{summary}{}: {} ({time})\n", source.name(), counts.join(", ")));
    }
    exit.max(if refused > 0 { Exit::Refused } else { Exit::Accepted })
}

/// Checks each file again whenever it, or a book that it includes, changes. Only a signal ends it.
fn watch(arguments: &Check, options: Options, printer: Printer) -> Exit {
    if let Some(file) = arguments.files.iter().find(|file| !file.is_file()) {
        return complain(Exit::Unusable, format!("cannot watch {}, which is not a file", file.display()));
    }
    let mut watched: Vec<_> =
        arguments.files.iter().map(|file| (file, Sessions::new(options.clone()), None::<Consulted>)).collect();
    loop {
        for (file, sessions, own) in &mut watched {
            let is_stale = sessions.made.iter().flatten().any(|session| session.is_stale());
            if is_stale || own.as_ref().is_none_or(Consulted::any_changed) {
                // Stamped before the check, so that an edit during it is not missed.
                own.insert(Consulted::default()).exists(file);
                check_file(file, arguments, sessions, printer, &mut false);
            }
        }
        thread::sleep(POLL);
    }
}

pub fn lint(books: &[PathBuf], options: Options, printer: &Printer) -> Exit {
    let (mut sessions, mut exit) = (Sessions::new(Options { lint: true, ..options }), Exit::Accepted);
    for book in books {
        let Ok(source) = open(&book_file(book)) else { return Exit::Unusable };
        let (session, mut count) = (sessions.for_source(&source), 0);
        session.reset();
        session.load(&source, |report| {
            report.lint.iter().for_each(|finding| write_out(&format!("{}:{}: {finding}\n", report.file, report.line)));
            if !report.is_ok() {
                printer.print(report, &source);
            }
            count += report.lint.len() + usize::from(!report.is_ok());
            report.is_ok()
        });
        write_out(&format!("{}: {count} finding{}\n", source.name(), if count == 1 { "" } else { "s" }));
        exit = exit.max(if count > 0 { Exit::Refused } else { Exit::Accepted });
    }
    exit
}

/// Prints a term as the rewriter leaves it.
pub fn simplify(term: &str, assumptions: &[String], files: &[PathBuf], options: Options, printer: &Printer) -> Exit {
    let texts: Vec<&str> = [term].into_iter().chain(assumptions.iter().map(String::as_str)).collect();
    // Each must be one form by itself, or it could stand for a part of another. Its packages are not yet known.
    if let Some(text) = texts.iter().find(|text| count_forms(text) != Some(1)) {
        return complain(Exit::Unusable, format!("{} is not one term", harmless(&format!("{text:?}"))));
    }
    eval(&format!("(acl2::simplify {}\n)", texts.join("\n")), files, options, printer)
}

/// Only the value, and what the form itself prints, goes to standard output.
pub fn eval(form: &str, files: &[PathBuf], options: Options, printer: &Printer) -> Exit {
    let library = options.library;
    let mut sessions = Sessions::new(options);
    let session = sessions.with(library);
    let Ok(sources) = files.iter().map(|file| open(file)).collect::<Result<Vec<_>, _>>() else { return Exit::Unusable };
    let (mut exit, mut count) = (Exit::Accepted, 0);
    for (at, source) in sources.iter().chain([&Source::new("<form>", form)]).enumerate() {
        session.load(source, |report| {
            if !report.is_ok() {
                write_error(&Printer::new(false).text(report, Some(source)));
                exit = Exit::Refused;
            } else if at == sources.len() {
                report.notes.iter().for_each(|note| _ = complain(exit, format!("note: {note}")));
                printer.print(&Report { notes: Vec::new(), ..report.clone() }, source);
                count += 1;
            }
            report.is_ok()
        });
        if exit != Exit::Accepted {
            return exit;
        }
    }
    if count == 0 { complain(Exit::Unusable, "there is no form to evaluate") } else { exit }
}
