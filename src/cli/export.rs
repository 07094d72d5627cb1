//! `scion export`.

use super::arguments::Export;
use super::certify::book_file;
use super::render::{Printer, harmless};
use super::{Exit, Sessions, complain, open, write_out};
use crate::books::files::write_whole;
use crate::session::export;

pub fn export(arguments: &Export, printer: &Printer) -> Exit {
    let (Ok(source), output) = (open(&book_file(&arguments.book)), &arguments.output) else { return Exit::Unusable };
    if source.path().is_some() && output.canonicalize().ok().as_deref() == source.path() {
        return complain(
            Exit::Unusable,
            format!("{} is the book itself, so the export cannot go there", output.display()),
        );
    }
    let mut sessions = Sessions::new(arguments.settings.options());
    let (session, mut refused) = (sessions.for_source(&source), 0);
    let forms = export::record(session, &source, |report| {
        if !report.is_ok() {
            printer.print(report, &source);
            refused += usize::from(!report.nested);
        }
        report.is_ok() || arguments.keep_going
    });
    if refused > 0 && !arguments.keep_going {
        return complain(Exit::Refused, "nothing was written; --keep-going leaves out what is not accepted");
    }
    let book = match export::write(session, &forms, arguments.acl2.as_deref()) {
        Ok(book) => book,
        Err(why) => return complain(Exit::Unusable, format!("nothing was written: {}", harmless(&why))),
    };
    let portcullis = book.portcullis().map(|commands| (output.with_extension("acl2"), commands));
    let mut lines = Vec::from_iter(
        book.levels.iter().filter(|_| arguments.acl2.is_some()).map(|(name, level)| format!("{name}: {level}")),
    );
    lines.extend(book.notes.iter().map(|note| format!("note: {note}")));
    lines.extend(
        portcullis.iter().map(|file| {
            format!("note: ACL2 must run the commands in {} before it certifies the book", file.0.display())
        }),
    );
    for (path, text) in portcullis.into_iter().chain([(output.clone(), book.text())]) {
        if let Err(error) = write_whole(&path, &text) {
            return complain(Exit::Unusable, format!("cannot write {}: {error}", path.display()));
        }
    }
    let left_out = if refused > 0 { format!(", and {refused} left out") } else { String::new() };
    lines.push(format!(
        "{}: {} forms written{left_out}",
        output.display(),
        forms.iter().filter(|form| !form.is_portcullis).count()
    ));
    write_out(&harmless(&(lines.join("\n") + "\n")));
    if refused > 0 { Exit::Refused } else { Exit::Accepted }
}
