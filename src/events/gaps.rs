//! What is not defined because scion refused legal ACL2, so that a form which needs it is not called illegal.

use std::rc::Rc;

use super::forms::is_among;
use crate::value::{Symbol, Value};

/// The events that introduce just the name that follows their head.
const PLAIN: &str = "DEFABBREV DEFAXIOM DEFCHOOSE DEFCONST DEFLABEL DEFMACRO DEFN DEFND DEFSTUB DEFTHEORY DEFTHM DEFTHMD \
    DEFUN DEFUND DEFUN-NX DEFUND-NX";

/// The events that hold others.
const HOLDERS: &str = "DEFSECTION DEFSECTION-PROGN DEFINES ENCAPSULATE LOCAL MUTUAL-RECURSION PARTIAL-ENCAPSULATE PROGN \
    RECORD-EXPANSION SKIP-PROOFS WITH-OUTPUT";

/// The names that a refused form would have defined.
#[derive(Default)]
pub struct Gap {
    names: Vec<Symbol>,
    /// It would have made names of these, as a stobj does of its fields.
    stems: Vec<&'static str>,
    /// Whether it could have defined any name, as a book could.
    open: bool,
    /// What scion lacks, as a clause.
    cause: String,
}

impl Gap {
    /// What refusing `form` leaves undefined.
    pub fn left_by(form: &Value, cause: &str) -> Gap {
        let (mut gap, mut pending) = (Gap { cause: cause.into(), ..Gap::default() }, vec![form]);
        while let Some(form) = pending.pop() {
            let head = form.car().as_symbol().map_or("", Symbol::name);
            match (head, form.nth(1).as_symbol().filter(|_| !form.nth(1).is_nil())) {
                ("INCLUDE-BOOK", _) => gap.open = true,
                _ if is_among(head, HOLDERS) => {
                    let signatures = form.nth(1).iter().filter(|_| head.ends_with("ENCAPSULATE"));
                    gap.names
                        .extend(signatures.filter_map(|each| each.car().as_symbol().or(each.car().car().as_symbol())));
                    pending.extend(form.cdr().iter().filter(|part| part.is_cons()));
                }
                (_, Some(name)) if is_among(head, PLAIN) => gap.names.push(name),
                (_, Some(name)) if head.contains("DEF") || head == "MAKE-FLAG" => {
                    let fields = form.iter().skip(2).filter(|_| head.ends_with("STOBJ") || head == "DEFEVALUATOR");
                    let fields = fields.filter_map(|field| field.as_symbol().or(field.car().as_symbol()));
                    gap.stems.extend(fields.filter(|field| !field.is_keyword()).chain([name]).map(Symbol::name));
                }
                _ => {}
            }
        }
        gap
    }

    /// Just these names.
    pub fn of(names: Vec<Symbol>, cause: String) -> Gap {
        Gap { names, cause, ..Gap::default() }
    }

    /// The same, but that a book is taken to define nothing.
    pub fn closed(self) -> Gap {
        Gap { open: false, ..self }
    }

    /// Whether it has any name.
    pub fn is_empty(&self) -> bool {
        self.names.is_empty() && self.stems.is_empty() && !self.open
    }

    fn has(&self, name: Symbol) -> bool {
        // A made name has its stem as whole words, but for a letter or two, as in REGSI and STP.
        let is_made_of = |text: &str, stem: &str| {
            text.match_indices(stem).any(|(at, _)| {
                let tail = text[at + stem.len()..].chars().take_while(char::is_ascii_alphanumeric).count();
                !text[..at].ends_with(|letter: char| letter.is_ascii_alphanumeric()) && tail <= 1
            })
        };
        self.names.contains(&name) || self.stems.iter().any(|stem| is_made_of(name.name(), stem))
    }
}

/// The gaps so far. Cloning is cheap.
#[derive(Clone, Default)]
pub struct Gaps(im::Vector<Rc<Gap>>);

impl Gaps {
    pub fn add(&mut self, gap: Rc<Gap>) {
        self.0.push_back(gap);
    }

    /// Why the name is not defined, if a gap has it.
    pub fn cause_for(&self, name: Symbol) -> Option<&str> {
        self.0.iter().rev().find(|gap| gap.has(name)).map(|gap| gap.cause.as_str())
    }

    /// Why the first book that was refused was.
    pub fn refused_book(&self) -> Option<&str> {
        self.0.iter().find(|gap| gap.open).map(|gap| gap.cause.as_str())
    }
}
