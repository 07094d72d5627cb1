//! The commands that run before a book, for the packages and macros that it expects.

use std::path::{Path, PathBuf};

use super::acl2::cert::commands_before;
use super::files::{Consulted, read_source};
use super::locate::DEEPEST_INCLUDE;
use crate::events::engine::Engine;
use crate::events::forms::{acl2_name, heading, keyword};
use crate::events::refusal::{Outcome, illegal};
use crate::events::source::Source;
use crate::value::Value;

/// The file of commands that ACL2's build system runs before a book.
pub fn portcullis_of(book: &Path, files: &Consulted) -> Option<PathBuf> {
    let candidates = [book.with_extension("acl2"), book.with_file_name("cert.acl2")];
    candidates.into_iter().find(|path| path != book && files.exists(path))
}

/// Runs the commands before a book. One that is refused is only noted, as the book may well do without it.
///
/// ACL2's certificate of the book records them too. It stands in for a file of commands that is missing, as the files
/// that define packages are from some installations, and it has the packages that the book uses without saying so.
pub fn run_portcullis(engine: &mut Engine, book: &Path, files: &Consulted) {
    let certificate = book.with_extension("cert");
    let mut recorded = if files.exists(&certificate) { commands_before(&certificate) } else { Vec::new() };
    let file = portcullis_of(book, files);
    if let Some(file) = &file {
        run_commands(engine, file, &mut recorded, files);
    }
    let package = (!recorded.is_empty()).then(|| read_source(book).ok()?.package()).flatten();
    let lacks_package = package.is_some_and(|package| !engine.state.packages().contains(&package));
    let is_needed = |form: &&Value| match (acl2_name(form.car()), form.nth(1).as_string()) {
        (Some("DEFPKG"), Some(name)) => !engine.state.packages().contains(&name),
        _ => file.is_none() || lacks_package,
    };
    let needed: Vec<&Value> = recorded.iter().filter(is_needed).collect();
    needed.into_iter().for_each(|form| run_command(engine, form, &certificate));
}

/// Runs the built-in book of packages. Where ACL2's own file for a package is installed, that defines it, since the
/// user's books will load the same file.
pub fn define_packages(engine: &mut Engine, book: &Source, files: &Consulted) -> Outcome {
    engine.for_each_form(book, |engine, form, _| {
        let name = form.nth(1).as_string().filter(|_| acl2_name(form.car()) == Some("DEFPKG"));
        let Some(name) = name else { return engine.run(form) };
        let file =
            engine.options.system_books.as_ref().map(|books| books.join(name.to_lowercase()).join("package.lsp"));
        if let Some(file) = file.filter(|file| files.exists(file)) {
            run_commands(engine, &file, &mut Vec::new(), files);
        }
        if engine.state.packages().contains(&name) { Ok(()) } else { engine.run(form) }
    })
}

fn run_command(engine: &mut Engine, form: &Value, file: &Path) {
    if let Err(refusal) = engine.run_whole(form, |engine| engine.run_embedded(form)) {
        engine.note_of_book(format!("{} of {} was left out: {}", heading(form), file.display(), refusal.message));
    }
}

fn run_commands(engine: &mut Engine, file: &Path, recorded: &mut Vec<Value>, files: &Consulted) {
    if !files.exists(file) && !recorded.is_empty() {
        return std::mem::take(recorded).iter().for_each(|form| run_command(engine, form, file));
    }
    let command = |engine: &mut Engine, form: &Value, _| {
        match (acl2_name(form.car()), form.nth(1).as_string()) {
            (Some("LD"), Some(name)) => {
                let system = engine.options.system_books.clone().filter(|_| keyword(form.nth(3)) == Some("SYSTEM"));
                run_commands(
                    engine,
                    &system.as_deref().unwrap_or(&engine.context.directory).join(name),
                    recorded,
                    files,
                );
            }
            (Some("CERTIFY-BOOK"), _) => {}
            _ if form.is_cons() => run_command(engine, form, file),
            _ => {}
        }
        Ok(())
    };
    let outcome = match engine.context.open_files.len() {
        ..DEEPEST_INCLUDE if !engine.context.open_files.iter().any(|open| open == file) => {
            read_source(file).and_then(|source| {
                engine.within(|context| context.enter(file), |engine| engine.for_each_form(&source, command))
            })
        }
        _ => illegal("it loads itself"),
    };
    if let Err(refusal) = outcome {
        engine.note_of_book(format!("the rest of {} was left out: {}", file.display(), refusal.message));
    }
}
