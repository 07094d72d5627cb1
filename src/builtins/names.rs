//! The names that ACL2 8.5 has, whether or not scion has what they name.
//!
//! `names.txt` has a line for each: letters for its kinds, a tab, and the name. It is sorted by name and searched
//! where it lies, so it costs nothing at start-up.

use std::cell::OnceCell;
use std::cmp::Ordering;

use crate::value::{Packages, Symbol, Value};

const NAMES: &str = include_str!("names.txt");

/// What a name of ACL2's can stand for.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum NameKind {
    /// A function, macro or constant.
    Definition = b'd',
    /// A theorem or axiom.
    Theorem = b't',
    /// A theorem or theory of one of the books that scion has built in.
    BookRule = b'b',
}

fn entry(line: &str) -> (&str, &str) {
    line.split_once('\t').unwrap_or_default()
}

/// Whether ACL2 has something of this kind with the symbol as its name.
pub fn has_name(symbol: Symbol, kind: NameKind) -> bool {
    let mut lines = if symbol.is_in_acl2() { NAMES } else { "" };
    while !lines.is_empty() {
        let start = lines[..lines.len() / 2].rfind('\n').map_or(0, |at| at + 1);
        let (line, after) = lines[start..].split_once('\n').unwrap_or_default();
        let (kinds, name) = entry(line);
        match symbol.name().cmp(name) {
            Ordering::Less => lines = &lines[..start],
            Ordering::Equal => return kinds.contains(char::from(kind as u8)),
            Ordering::Greater => lines = after,
        }
    }
    false
}

fn exports() -> impl Iterator<Item = Symbol> {
    // The letter x, always the last, marks a member of `*acl2-exports*`.
    let names = memchr::memmem::find_iter(NAMES.as_bytes(), "x\t").map(|at| &NAMES[at + 2..]);
    names.filter_map(|rest| Some(&rest[..memchr::memchr(b'\n', rest.as_bytes())?])).map(Symbol::acl2)
}

/// The value of one of the long built-in lists of symbols, which is made when it is first asked for.
pub fn symbol_list(name: Symbol) -> Option<&'static Value> {
    thread_local! {
        static LISTS: [OnceCell<&'static Value>; 2] = const { [OnceCell::new(), OnceCell::new()] };
    }
    let keep = |symbols: Vec<Symbol>| &*Box::leak(Box::new(Value::list(symbols.into_iter().map(Value::from))));
    LISTS.with(|[exported, standard]| match name {
        _ if name == sym!("*ACL2-EXPORTS*") => Some(*exported.get_or_init(|| keep(exports().collect()))),
        _ if name == sym!("*COMMON-LISP-SYMBOLS-FROM-MAIN-LISP-PACKAGE*") => {
            Some(*standard.get_or_init(|| keep(Packages::default().imports("ACL2").unwrap_or_default())))
        }
        _ => None,
    })
}

/// What the lemma library's package imports besides the built-in names: ACL2's exports and the standard symbols.
pub fn usual_imports() -> impl Iterator<Item = Symbol> {
    exports().chain(Symbol::standard())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_listed_name_is_found() {
        for (kinds, name) in NAMES.lines().map(entry) {
            assert_eq!(has_name(Symbol::acl2(name), NameKind::Definition), kinds.contains('d'), "{name}");
            assert_eq!(has_name(Symbol::acl2(name), NameKind::BookRule), kinds.contains('b'), "{name}");
        }
        assert_eq!(exports().count(), NAMES.lines().filter(|line| entry(line).0.contains('x')).count());
    }

    #[test]
    fn names_that_acl2_leaves_free_are_free() {
        for symbol in [Symbol::acl2("REV"), Symbol::acl2(""), Symbol::acl2("~~~"), Symbol::intern("MINE", "CAR")] {
            assert!(!has_name(symbol, NameKind::Definition), "{symbol}");
        }
    }
}
