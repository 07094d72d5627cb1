//! Packages: which symbol a name means in each.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::{COMMON_LISP, Symbol};

type Imports = FxHashMap<&'static str, Symbol>;

/// The packages that exist from the start and need no list of imports.
const INITIAL: [&str; 6] = ["ACL2", "KEYWORD", COMMON_LISP, "ACL2-INPUT-CHANNEL", "ACL2-OUTPUT-CHANNEL", "ACL2-PC"];

/// The known packages with their imports. Cloning is cheap.
#[derive(Clone, Default)]
pub struct Packages {
    defined: Rc<FxHashMap<String, Rc<Imports>>>,
}

impl Packages {
    /// Adds a package. The caller checks that it is new and that the imports have distinct names.
    pub fn define(&mut self, name: &str, imports: Vec<Symbol>) {
        let by_name = imports.into_iter().map(|symbol| (symbol.name(), symbol)).collect();
        Rc::make_mut(&mut self.defined).insert(name.into(), Rc::new(by_name));
    }

    /// Whether one is a copy of the other.
    pub(super) fn is_same(&self, other: &Packages) -> bool {
        Rc::ptr_eq(&self.defined, &other.defined)
    }

    /// Whether there is a package of this name.
    pub fn contains(&self, package: &str) -> bool {
        INITIAL.contains(&package) || self.defined.contains_key(package)
    }

    /// Whether both define a package of this name, with the same imports.
    pub fn agree_on(&self, other: &Packages, package: &str) -> bool {
        let both = self.defined.get(package).zip(other.defined.get(package));
        both.is_some_and(|(own, others)| Rc::ptr_eq(own, others) || own == others)
    }

    /// The symbol that `name` means in `package`, if there is such a package.
    pub fn intern(&self, package: &str, name: &str) -> Option<Symbol> {
        let imported = if INITIAL.contains(&package) { None } else { self.defined.get(package)?.get(name).copied() };
        Some(imported.unwrap_or_else(|| Symbol::intern(package, name)))
    }

    /// The symbol that `name` means where `like` is at home. A standard symbol counts as one of `ACL2`.
    pub fn beside(&self, like: Symbol, name: &str) -> Symbol {
        let package = if like.is_in_acl2() { "ACL2" } else { like.package() };
        self.intern(package, name).unwrap_or_else(|| Symbol::intern(package, name))
    }

    /// Whether the symbol can exist: its name is a string of the logic, and means it in a known package.
    pub fn admits(&self, symbol: Symbol) -> bool {
        let at_home = |package| {
            INITIAL.contains(&package)
                || self.defined.get(package).is_some_and(|imports| !imports.contains_key(symbol.name()))
        };
        symbol.is_latin1() && (symbol.is_in_acl2() || at_home(symbol.package()))
    }

    /// The symbols that `package` imports, sorted, if there is such a package.
    pub fn imports(&self, package: &str) -> Option<Vec<Symbol>> {
        let mut imports: Vec<Symbol> = match package {
            "ACL2" => Symbol::standard().collect(),
            _ if INITIAL.contains(&package) => Vec::new(),
            _ => self.defined.get(package)?.values().copied().collect(),
        };
        imports.sort_unstable();
        Some(imports)
    }
}
