//! Macro expansion. The common built-in macros are written in Rust, so that they cost nothing at start-up.

mod case_match;
mod defined;
mod lambda_list;
mod native;
mod records;
mod variants;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use super::form::brief;
use super::{Result, Translator};
use crate::value::{Symbol, Value, sym};

pub use defined::Macro;

/// How many steps of evaluation the macros of one form may take.
pub const MOST_STEPS: u64 = 20_000_000;

/// A macro that is written in Rust.
#[derive(Clone, Copy)]
enum Native {
    Function(native::Expander),
    /// One that makes up symbols.
    Interning(native::Interner),
    /// A nest of `car` and `cdr`, spelt as in the middle of `cadr`.
    Path(&'static str),
    /// A nest of calls of a binary function.
    Fold(&'static native::Fold),
    /// A function that takes a `:test`, and the test that this name fixes.
    Variant(&'static variants::Family, Option<&'static str>),
}

static NATIVE: LazyLock<FxHashMap<Symbol, Native>> =
    LazyLock::new(|| native::all().chain(variants::all()).map(|(name, kind)| (Symbol::acl2(&name), kind)).collect());

/// Whether the name is that of a macro written in Rust.
pub fn is_native(name: Symbol) -> bool {
    NATIVE.contains_key(&name) || name == sym!("WARRANT")
}

/// The names of the macros written in Rust.
pub fn native_names() -> impl Iterator<Item = Symbol> {
    NATIVE.keys().copied().chain([sym!("WARRANT")])
}

/// The function that a macro written in Rust stands for in theories.
pub fn native_alias(name: Symbol) -> Option<Symbol> {
    match NATIVE.get(&name)? {
        Native::Fold(fold) => Some(Symbol::acl2(fold.function)),
        Native::Variant(family, _) => Some(family.logical()),
        Native::Path("A") => Some(sym::CAR),
        Native::Path("D") => Some(sym::CDR),
        _ => None,
    }
}

impl Translator<'_> {
    /// The expansion of a call of a macro; `None` for any other form.
    pub fn macroexpand1(self, form: &Value) -> Result<Option<Value>> {
        self.expand(form, &mut { MOST_STEPS })
    }

    /// The same, taking the steps of evaluation that it needs out of `allowance`.
    pub(super) fn expand(self, form: &Value, allowance: &mut u64) -> Result<Option<Value>> {
        let Some(name) = form.as_cons().and_then(|(head, _)| head.as_symbol()) else { return Ok(None) };
        let (native, defined) = (NATIVE.get(&name), self.syntax.get_macro(name));
        if (native.is_some() || defined.is_some()) && !form.is_true_list() {
            illegal!("the call {} does not end in NIL", brief(form));
        }
        let expansion = match (native, defined) {
            (Some(Native::Function(expand)), _) => expand(form),
            (Some(Native::Interning(expand)), _) => expand(form, self.definitions.packages()),
            (Some(Native::Path(path)), _) => native::path(path, form),
            (Some(Native::Fold(fold)), _) => Ok(fold.expand(form)),
            (Some(Native::Variant(family, test)), _) => family.expand(*test, form),
            (None, Some(definition)) => definition.expand(self, form, allowance),
            (None, None) if name == sym!("WARRANT") => self.warrants(form),
            (None, None) => return Ok(None),
        };
        expansion.map(Some)
    }

    /// `(warrant f g ...)`, which says nothing of the functions that `apply$` knows from the start.
    fn warrants(self, form: &Value) -> Result<Value> {
        let mut calls = Vec::new();
        for item in form.cdr().iter() {
            let Some(name) = item.as_symbol() else { illegal!("WARRANT takes names, not {}", brief(item)) };
            match self.definitions.get(name).and_then(|function| function.warrant) {
                Some(warrant) => calls.push(list![warrant]),
                None if crate::eval::needs_no_warrant(name) => {}
                None => calls
                    .push(list![self.definitions.packages().beside(name, &format!("APPLY$-WARRANT-{}", name.name()))]),
            }
        }
        Ok(call!("AND"; calls))
    }
}
