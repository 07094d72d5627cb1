//! What the name of a book stands for.

use std::path::{Path, PathBuf};

use super::files::Consulted;
use crate::builtins;
use crate::events::forms::{arguments, brief, keyword};
use crate::events::options::Options;
use crate::events::refusal::{Outcome, Refusal, illegal_at, unsupported};
use crate::value::Value;

/// How deeply books may include one another.
pub const DEEPEST_INCLUDE: usize = 200;

/// Where a book is.
pub enum Location {
    /// It is built in. The file is that of ACL2's book of its name, if that is installed.
    BuiltIn(builtins::Book, Option<PathBuf>),
    File(PathBuf),
}

/// Finds the book that an `include-book` in `directory` names.
pub fn locate(form: &Value, directory: &Path, options: &Options, files: &Consulted) -> Outcome<Location> {
    const OPTIONS: &str = "DIR UNCERTIFIED-OKP DEFAXIOMS-OKP SKIP-PROOFS-OKP TTAGS LOAD-COMPILED-FILE DOC";
    let ([given], keywords) = arguments(form, OPTIONS)?;
    let Some(name) = given.as_bytes().map(|name| String::from_utf8_lossy(name).into_owned()) else {
        return illegal_at(given, format!("the name of a book must be a string, not {}", brief(given)));
    };
    let system = options.system_books.as_deref().and_then(|books| books.canonicalize().ok());
    let file = format!("{name}.lisp");
    let directory = match keywords.get("DIR").filter(|given| !given.is_nil()) {
        None => directory,
        Some(other) if keyword(other) != Some("SYSTEM") => return unsupported(format!("the book directory {other}")),
        Some(_) if let Some(book) = builtins::book(&name) => {
            return Ok(Location::BuiltIn(book, system.and_then(|system| system.join(file).canonicalize().ok())));
        }
        Some(_) if let Some(system) = &system => system,
        Some(_) => {
            let lack = format!("{name} is not built in; set ACL2_SYSTEM_BOOKS to ACL2's books directory");
            return Err(Refusal::for_lack(lack).at(given));
        }
    };
    let path = directory.join(file);
    files.exists(&path);
    let path =
        path.canonicalize().or_else(|error| illegal_at(given, format!("cannot read {}: {error}", path.display())))?;
    // A system book is built in by whatever path it is reached.
    Ok(match system_name(&path, options).and_then(|name| builtins::book(&name)) {
        Some(book) => Location::BuiltIn(book, Some(path)),
        None => Location::File(path),
    })
}

/// The name by which a file is included with `:dir :system`, if it is among the system books.
pub fn system_name(path: &Path, options: &Options) -> Option<String> {
    let system = options.system_books.as_deref()?.canonicalize().ok()?;
    Some(path.strip_prefix(system).ok()?.with_extension("").to_str()?.to_owned())
}
