//! Which books a book includes, found without running it.

use std::path::{Path, PathBuf};

use super::files::{Consulted, read_source};
use super::locate::{DEEPEST_INCLUDE, Location, locate};
use super::portcullis::portcullis_of;
use crate::events::forms::acl2_name;
use crate::events::options::Options;
use crate::events::refusal::Outcome;
use crate::events::source::Source;
use crate::value::{Packages, ReadContext, Value};

/// A book with the files that its certificate depends on.
pub struct Dependencies {
    /// The book.
    pub book: PathBuf,
    /// Its file of portcullis commands.
    pub portcullis: Option<PathBuf>,
    /// The books that it includes, locally or not. Built-in ones are left out.
    pub includes: Vec<PathBuf>,
}

/// The books and all that they include, each after what it includes. An `include-book` that a macro makes is not seen.
pub fn include_graph(books: &[PathBuf], options: &Options) -> Result<Vec<Dependencies>, String> {
    let mut found = Vec::new();
    books.iter().try_for_each(|book| visit(book, options, &mut Vec::new(), &mut found))?;
    Ok(found)
}

fn visit(book: &Path, options: &Options, open: &mut Vec<PathBuf>, found: &mut Vec<Dependencies>) -> Result<(), String> {
    if open.iter().any(|other| other == book) {
        return Err(format!("{} includes itself", book.display()));
    }
    if open.len() >= DEEPEST_INCLUDE {
        return Err(format!("books are included more than {} deep", open.len()));
    }
    if found.iter().any(|known| known.book == book) {
        return Ok(());
    }
    let (portcullis, mut includes) = (portcullis_of(book, &Consulted::default()), Vec::new());
    for file in portcullis.as_deref().into_iter().chain([book]) {
        scan(file, options, &mut includes).map_err(|refusal| refusal.within(file.display()).message)?;
    }
    open.push(book.to_owned());
    includes.iter().try_for_each(|included| visit(included, options, open, found))?;
    open.pop();
    found.push(Dependencies { book: book.to_owned(), portcullis, includes });
    Ok(())
}

fn scan(file: &Path, options: &Options, includes: &mut Vec<PathBuf>) -> Outcome {
    let mut pending = forms_out_of_context(&read_source(file)?);
    pending.reverse();
    while let Some(form) = pending.pop() {
        match acl2_name(form.car()) {
            Some("INCLUDE-BOOK") => match locate(&form, file.parent().unwrap_or(file), options, &Consulted::default())?
            {
                Location::File(path) if !includes.contains(&path) => includes.push(path),
                _ => {}
            },
            Some("LOCAL" | "PROGN" | "ENCAPSULATE" | "WITH-OUTPUT" | "SKIP-PROOFS") => {
                pending.extend(form.iter().cloned().collect::<Vec<_>>().into_iter().rev());
            }
            _ => {}
        }
    }
    Ok(())
}

/// The forms of a source, read in package `ACL2` with nothing run. One that cannot be read so ends them; it is reported
/// when the book is run.
pub fn forms_out_of_context(source: &Source) -> Vec<Value> {
    let (packages, mut forms) = (packages_named_in(source), source.forms());
    let context = ReadContext { packages: &packages, package: "ACL2", constant: &|_| Some(Value::NIL) };
    std::iter::from_fn(|| Some(forms.next(&context).ok()??.value)).collect()
}

/// An empty package for every word that could name one, so that the text can be read without its `defpkg`s.
fn packages_named_in(source: &Source) -> Packages {
    let mut packages = Packages::default();
    for word in source.bytes().split(|byte| b" \t\r\n()'`,@\"".contains(byte)) {
        let prefix = word.iter().position(|&byte| byte == b':').map(|end| &word[..end]);
        let name = String::from_utf8_lossy(word.strip_prefix(b"#!").or(prefix).unwrap_or_default()).to_uppercase();
        if !name.is_empty() && !packages.contains(&name) {
            packages.define(&name, Vec::new());
        }
    }
    packages
}
