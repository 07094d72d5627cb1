//! The forms of an export: what becomes of each of the user's.

use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::archive::Archive;
use super::sites::{Level, Plan, Sites, Written};
use super::support::Support;
use super::text::{Names, Wording};
use super::{Accepted, Export};
use crate::builtins::LIBRARY_PACKAGE;
use crate::events::forms::{Keywords, fill, is_among, keyword, list_of};
use crate::events::refusal::{Outcome, illegal, unsupported};
use crate::events::state::{Book, Effect, Event, Standing};
use crate::events::transcript::{Entry, all_within};
use crate::kernel::Source;
use crate::value::{Symbol, Value};

/// The forms that change nothing but a default. Those that only tune ACL2's search or output are left out.
const DEFAULTS: &str = "LOGIC PROGRAM SET-BOGUS-MEASURE-OK SET-BOGUS-MUTUAL-RECURSION-OK SET-IGNORE-OK SET-IRRELEVANT-FORMALS-OK \
    SET-VERIFY-GUARDS-EAGERNESS SET-WELL-FOUNDED-RELATION TABLE";

/// The book with ACL2's lemmas about `apply$`.
const APPLY_BOOK: &str = "projects/apply/base";

/// Where a form stands.
#[derive(Clone, Copy, Default)]
struct Place {
    is_local: bool,
    /// Whether it is within a `local` further out.
    is_hidden: bool,
    is_encapsulated: bool,
}

struct Writer<'a> {
    sites: Sites<'a>,
    /// The includes that must come before the top-level form that is being written, as ACL2 has none in an `encapsulate`.
    hoisted: Vec<String>,
    packages: Vec<String>,
    /// Whether `APPLY_BOOK` has been included for the user, and if so whether it is exported.
    has_apply: Option<bool>,
    /// What ran for each of the user's books, which is run only the first time that it is included.
    books: FxHashMap<&'a Path, &'a [Rc<Entry>]>,
}

fn book_of(entry: &Entry) -> Option<&Rc<Book>> {
    let last = entry.events.last().filter(|_| entry.form.car().is(sym!("INCLUDE-BOOK")))?;
    if let Effect::Book(book) = &last.effect { Some(book) } else { None }
}

/// The checker and the lemmas for its steps, with no rule left enabled.
fn checker(names: &Names) -> String {
    let (checker, support) = (include_str!("checker.lisp"), include_str!("support.lisp"));
    names.own(&format!(
        "(local (encapsulate ()\n(logic)\n(deflabel scion-start)\n(local (set-default-hints nil))\n(in-theory (theory 'ground-zero))\n\n\
         {checker}\n{support}\n(in-theory (current-theory 'scion-start))))"
    ))
}

fn local(text: &str) -> String {
    format!("(local {text})")
}

/// The book of these forms.
pub fn write(forms: &[Accepted], archive: &Archive, names: &Names, plan: Plan) -> Export {
    let (none, mut export) = (Wording::default(), Export::default());
    let is_probe = matches!(plan, Plan::Probe);
    let mut writer = Writer::new(forms, Support::new(archive, names), &none, plan);
    for form in forms {
        writer.sites.wording = &form.wording;
        let texts = writer.all(&form.entries, Place::default());
        export.portcullis.append(&mut writer.packages);
        let list = if form.is_portcullis { &mut export.portcullis } else { &mut export.forms };
        list.extend(writer.hoisted.drain(..).chain(texts));
    }
    (export.levels, export.notes) = (writer.sites.levels, writer.sites.notes);
    // ACL2 8.5 takes some variables of a `DO` loop for unused, where later versions and scion do not.
    if export.forms.iter().any(|form| form.to_ascii_lowercase().contains("(setq ")) {
        export.forms.insert(0, "(set-ignore-ok t)".into());
    }
    if !is_probe && export.levels.iter().any(|site| site.1 == Level::Replay) {
        export.forms.insert(0, checker(names));
    }
    export
}

/// One `encapsulate` that proves a theorem from the definitions alone.
pub fn write_theorem(forms: &[Accepted], archive: &Archive, names: &Names, name: Symbol) -> Outcome<String> {
    let entries: Vec<&Rc<Entry>> = forms.iter().flat_map(|form| all_within(&form.entries)).collect();
    let proves = |entry: &&&Rc<Entry>| {
        !entry.inside.proofs.is_empty() && entry.form.nth(1).is(name) && entry.after.world.theorem(name).is_some()
    };
    let Some(entry) = entries.iter().rfind(proves) else {
        return illegal(format!("{name} is not a theorem that has been proved here"));
    };
    if entry.inside.proofs[0].formula.functions().iter().any(|function| function.package() == LIBRARY_PACKAGE) {
        return unsupported(format!(
            "exporting {name} alone, as it calls a function that ACL2 lacks; use scion export"
        ));
    }
    let none = Wording::default();
    let mut writer = Writer::new(forms, Support::new(archive, names), &none, Plan::Replay);
    forms.iter().flat_map(|form| &form.entries).for_each(|earlier| writer.note_stated(entry, &earlier.events));
    writer.sites.support.scope.stated.retain(|source, _| matches!(source, Source::Definition(_)));
    let events = writer.one(entry, Place::default());
    match writer.sites.notes.first() {
        Some(note) => unsupported(format!("exporting this proof: {note}")),
        None => {
            Ok(format!("(encapsulate ()\n{})", [vec![checker(names)], writer.hoisted, events].concat().join("\n\n")))
        }
    }
}

impl<'a> Writer<'a> {
    fn new(forms: &'a [Accepted], support: Support<'a>, wording: &'a Wording, plan: Plan) -> Writer<'a> {
        let entries =
            forms.iter().flat_map(|form| all_within(&form.entries)).filter(|entry| !entry.inside.entries.is_empty());
        let books =
            entries.filter_map(|entry| Some((book_of(entry)?.path.as_path(), &entry.inside.entries[..]))).collect();
        let sites = Sites { support, wording, plan, levels: Vec::new(), notes: Vec::new() };
        Writer { sites, hoisted: Vec::new(), packages: Vec::new(), has_apply: None, books }
    }

    fn all(&mut self, entries: &[Rc<Entry>], place: Place) -> Vec<String> {
        entries.iter().flat_map(|entry| self.one(entry, place)).collect()
    }

    /// The events that stand for one form.
    fn one(&mut self, entry: &Entry, place: Place) -> Vec<String> {
        let (form, parts) = (&entry.form, &entry.inside.entries[..]);
        // The user may have given the name of an event to a macro.
        let head =
            form.car().as_symbol().filter(|head| !entry.before.names.contains_key(head)).map_or("", Symbol::name);
        let as_written = |writer: &Writer| vec![Written::event(writer.sites.text(form))];
        let written = match head {
            "DEFUN" | "DEFUND" | "DEFUN-NX" | "DEFUND-NX" | "MUTUAL-RECURSION" | "DEFUNS" | "VERIFY-TERMINATION" => {
                self.sites.functions(entry)
            }
            "DEFTHM" | "DEFTHMD" | "THM" => self.sites.theorem(entry),
            "VERIFY-GUARDS" => self.sites.guards(entry, form.nth(1), &entry.inside.proofs),
            "LOCAL" => return self.all(parts, Place { is_local: true, ..place }),
            "MAKE-EVENT" => return self.all(&parts[parts.len().saturating_sub(1)..], place),
            "ENCAPSULATE" if parts.is_empty() => Vec::new(),
            "ENCAPSULATE" => self.encapsulate(&self.sites.text(form.nth(1)), parts, place),
            "INCLUDE-BOOK" => self.include(entry, place),
            "DEFPKG" => {
                let imports = form.nth(1).as_string().and_then(|name| entry.after.packages().imports(&name));
                let event = fill("(defpkg $0 '$1)", &[form.nth(1), &list_of(&imports.unwrap_or_default())]);
                self.packages.push(self.sites.text(&event));
                Vec::new()
            }
            "IN-THEORY" | "DEFTHEORY" | "DEFTHEORY-STATIC" => {
                vec![Written::event(self.sites.text(&without_library(entry, form)))]
            }
            "DEFWARRANT" | "DEFBADGE" => {
                self.need_apply(entry, true);
                as_written(self)
            }
            "DEFUN-SK" => as_written(self),
            "TABLE" if form.nth(1).as_symbol().is_some_and(|name| name.package() == LIBRARY_PACKAGE) => Vec::new(),
            _ if head.starts_with("MUST-") && head != "MUST-BE-REDUNDANT" => Vec::new(),
            _ if !head.is_empty() && !parts.is_empty() || all_within(parts).iter().any(|part| is_logical(part)) => {
                return self.all(parts, place);
            }
            _ if !entry.events.is_empty() || is_among(head, DEFAULTS) => as_written(self),
            _ => return self.all(parts, place),
        };
        if std::mem::take(&mut self.sites.support.applies) {
            self.need_apply(entry, false);
        }
        self.note_stated(entry, &entry.events);
        written
            .into_iter()
            .map(|each| if each.is_support || place.is_local { local(&each.text) } else { each.text })
            .collect()
    }

    /// Notes the formulas that ACL2 has from these events. A built-in book's are worded otherwise in ACL2's.
    fn note_stated(&mut self, entry: &Entry, events: &[Rc<Event>]) {
        for event in events {
            match &event.effect {
                Effect::Theorem(name, ..) if !entry.after.is_built_in(*name) && !entry.after.stands_in(*name) => {
                    self.sites.state(entry, Source::Theorem(*name));
                }
                Effect::Functions(names) if !entry.after.is_built_in(names[0]) && !entry.after.stands_in(names[0]) => {
                    names.iter().for_each(|&name| self.sites.state(entry, Source::Definition(name)));
                }
                Effect::Scope(inner) => self.note_stated(entry, inner),
                Effect::Book(book)
                    if matches!(book.standing, Standing::Checked | Standing::Trusted)
                        && !entry.before.books.contains_key(&book.path) =>
                {
                    self.note_stated(entry, &book.events);
                }
                _ => {}
            }
        }
    }

    fn need_apply(&mut self, entry: &Entry, is_exported: bool) {
        if !entry.before.books.contains_key(&PathBuf::from(APPLY_BOOK)) && self.has_apply < Some(is_exported) {
            let include = format!("(include-book \"{APPLY_BOOK}\" :dir :system)");
            self.hoisted.push(if is_exported { include } else { local(&include) });
            self.has_apply = Some(is_exported);
        }
    }

    fn encapsulate(&mut self, signatures: &str, parts: &[Rc<Entry>], place: Place) -> Vec<Written> {
        let scope = self.sites.support.scope.clone();
        let events = self
            .all(parts, Place { is_local: false, is_hidden: place.is_hidden || place.is_local, is_encapsulated: true });
        self.sites.support.scope = scope;
        let signatures = if signatures == "nil" { "()" } else { signatures };
        Vec::from_iter(
            (!events.is_empty())
                .then(|| Written::event(format!("(encapsulate {signatures}\n\n{})", events.join("\n\n")))),
        )
    }

    /// A system book is included, and any other is written out.
    fn include(&mut self, entry: &Entry, place: Place) -> Vec<Written> {
        let Some(book) = book_of(entry) else { return Vec::new() };
        let is_system =
            Keywords::any(entry.form.cdr().cdr()).is_ok_and(|options| keyword(options.or_nil("DIR")) == Some("SYSTEM"));
        let has_it = entry.before.books.contains_key(&book.path);
        let events = match book.standing {
            Standing::Checked | Standing::Trusted if !is_system => {
                let parts = self.books.get(book.path.as_path()).copied().filter(|_| !has_it);
                return self.encapsulate("()", parts.unwrap_or_default(), place);
            }
            _ if book.path == Path::new("scion/loop") => self.loop_words(entry, book),
            _ if is_system => vec![self.sites.text(&entry.form)],
            _ => vec![format!("(include-book {:?} :dir :system)", book.path)],
        };
        if place.is_encapsulated && !place.is_local && !place.is_hidden {
            self.hoisted.extend(events);
            return Vec::new();
        }
        events.into_iter().map(Written::event).collect()
    }

    /// What stands for the book `scion/loop`: the functions that its words mean, with their warrants.
    fn loop_words(&mut self, entry: &Entry, book: &Book) -> Vec<String> {
        let warrants = book.events.iter().filter_map(|event| {
            if let Effect::Warrant(name, _) = event.effect { Some((name, &event.form)) } else { None }
        });
        let (mut functions, warrants): (Vec<Symbol>, Vec<&Value>) = warrants.unzip();
        let (state, mut at) = (&entry.after, 0);
        while let Some(body) = functions.get(at).and_then(|&function| state.world.definition(function)) {
            let is_new = |callee: &Symbol| callee.package() == LIBRARY_PACKAGE && !functions.contains(callee);
            functions.extend(Vec::from_iter(body.functions().into_iter().filter(is_new)));
            at += 1;
        }
        functions.sort_by_key(|function| state.names.get(function).map(|named| named.position));
        functions.iter().for_each(|&function| self.sites.state(entry, Source::Definition(function)));
        let forms = functions.iter().filter_map(|&function| Some(&state.event(function)?.form)).chain(warrants);
        let texts: Vec<String> = forms.map(|form| self.sites.text(form)).collect();
        let definitions =
            format!("(encapsulate ()\n  (local (in-theory (theory 'ground-zero)))\n  {})", texts.join("\n  "));
        vec!["(include-book \"projects/apply/top\" :dir :system)".into(), definitions]
    }
}

/// Whether an entry adds a function or a theorem by itself, or includes a book.
fn is_logical(entry: &Entry) -> bool {
    let adds = |event: &Rc<Event>| matches!(event.effect, Effect::Functions(_) | Effect::Theorem(..) | Effect::Book(_));
    !entry.inside.proofs.is_empty() || entry.events.iter().any(adds)
}

/// A theory expression without the names of the library's lemmas, which ACL2 does not have.
fn without_library(entry: &Entry, form: &Value) -> Value {
    let is_librarys = |part: &Value| {
        let name = if part.is_cons() && keyword(part.car()).is_some() { part.nth(1) } else { part };
        name.as_symbol()
            .is_some_and(|name| !name.is_keyword() && entry.before.resolve(name).package() == LIBRARY_PACKAGE)
    };
    if !form.is_cons() {
        return form.clone();
    }
    Value::dotted(
        form.iter().filter(|part| !is_librarys(part)).map(|part| without_library(entry, part)),
        form.final_cdr().clone(),
    )
}
