//! Which books a book includes, found without running it.

use std::path::{Path, PathBuf};

use super::Options;
use super::books::{Location, locate, portcullis_of, read};
use super::forms::acl2_name;
use super::refusal::Outcome;
use super::source::Source;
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
    if open.len() >= super::books::DEEPEST_INCLUDE {
        return Err(format!("books are included more than {} deep", open.len()));
    }
    if found.iter().any(|known| known.book == book) {
        return Ok(());
    }
    let (portcullis, mut includes) = (portcullis_of(book), Vec::new());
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
    let source = read(file)?;
    let (packages, mut forms) = (packages_named_in(&source), source.forms());
    let mut pending: Vec<Value> = Vec::new();
    // A form that cannot be read out of context is reported when the book is run.
    while let Ok(Some(form)) =
        forms.next(&ReadContext { packages: &packages, package: "ACL2", constant: &|_| Some(Value::NIL) })
    {
        pending.push(form.value);
    }
    pending.reverse();
    while let Some(form) = pending.pop() {
        match acl2_name(form.car()) {
            Some("INCLUDE-BOOK") => match locate(&form, file.parent().unwrap_or(file), options)? {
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
