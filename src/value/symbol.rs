//! Interned symbols. The table is shared by all threads and never shrinks.

use std::cmp::Ordering;
use std::sync::{LazyLock, PoisonError, RwLock, RwLockReadGuard};

use rustc_hash::{FxHashMap, FxHashSet};

/// A symbol, identified by its home package and its name.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
#[repr(transparent)]
pub struct Symbol(u32);

/// The package of the symbols that ACL2 takes from Common Lisp.
pub const COMMON_LISP: &str = "COMMON-LISP";

/// The names of the standard Common Lisp symbols. Package `ACL2` imports exactly these.
static COMMON_LISP_NAMES: LazyLock<FxHashSet<&str>> =
    LazyLock::new(|| include_str!("common-lisp.txt").split_ascii_whitespace().collect());

#[derive(Clone, Copy)]
struct Entry {
    package: &'static str,
    name: &'static str,
    in_acl2: bool,
    is_latin1: bool,
}

#[derive(Default)]
struct Table {
    /// What each name means in package `ACL2`, which is by far the commonest question.
    acl2: FxHashMap<&'static str, Symbol>,
    others: FxHashMap<(&'static str, &'static str), Symbol>,
}

/// What each symbol is. It grows only under the lock of the table, and is read without.
static ENTRIES: boxcar::Vec<Entry> = boxcar::Vec::new();

static TABLE: LazyLock<RwLock<Table>> = LazyLock::new(|| {
    let mut table = Table::default();
    table.acl2.reserve(7000);
    table.others.reserve(1500);
    for name in sym::NAMES {
        table.add("ACL2", name);
    }
    RwLock::new(table)
});

fn table() -> RwLockReadGuard<'static, Table> {
    TABLE.read().unwrap_or_else(PoisonError::into_inner)
}

fn is_common_lisp(name: &str) -> bool {
    COMMON_LISP_NAMES.contains(name)
}

impl Table {
    fn find(&self, package: &str, name: &str) -> Option<Symbol> {
        let others: &FxHashMap<(&str, &str), Symbol> = &self.others;
        if package == "ACL2" { self.acl2.get(name).copied() } else { others.get(&(package, name)).copied() }
    }

    fn add(&mut self, package: &str, name: &str) -> Symbol {
        let name: &'static str = String::leak(name.into());
        let home = match package {
            "ACL2" if is_common_lisp(name) => COMMON_LISP,
            "ACL2" => "ACL2",
            "KEYWORD" => "KEYWORD",
            _ => String::leak(package.into()),
        };
        let is_latin1 = name.is_ascii() || name.chars().all(|letter| u8::try_from(letter).is_ok());
        let symbol = Symbol(ENTRIES.push(Entry { package: home, name, in_acl2: package == "ACL2", is_latin1 }) as u32);
        if package == "ACL2" {
            self.acl2.insert(name, symbol);
        } else {
            self.others.insert((home, name), symbol);
        }
        symbol
    }
}

impl Symbol {
    /// The symbol with this home package and name. A standard name in `ACL2` is the Common Lisp symbol; the imports
    /// of other packages are the business of [`Packages`](super::Packages).
    pub fn intern(package: &str, name: &str) -> Symbol {
        let package = if package == COMMON_LISP && is_common_lisp(name) { "ACL2" } else { package };
        if let Some(symbol) = table().find(package, name) {
            return symbol;
        }
        let mut table = TABLE.write().unwrap_or_else(PoisonError::into_inner);
        table.find(package, name).unwrap_or_else(|| table.add(package, name))
    }

    /// The symbol that `name` means in package `ACL2`.
    pub fn acl2(name: &str) -> Symbol {
        Symbol::intern("ACL2", name)
    }

    /// The standard Common Lisp symbols.
    pub fn standard() -> impl Iterator<Item = Symbol> {
        COMMON_LISP_NAMES.iter().map(|name| Symbol::acl2(name))
    }

    /// The keyword `:name`.
    pub fn keyword(name: &str) -> Symbol {
        Symbol::intern("KEYWORD", name)
    }

    fn entry(self) -> &'static Entry {
        LazyLock::force(&TABLE);
        &ENTRIES[self.0 as usize]
    }

    /// The name. Each of its characters stands for one Latin-1 byte.
    pub fn name(self) -> &'static str {
        self.entry().name
    }

    /// The name of the home package.
    pub fn package(self) -> &'static str {
        self.entry().package
    }

    /// Whether this is a keyword.
    pub fn is_keyword(self) -> bool {
        self.package() == "KEYWORD"
    }

    /// Whether the symbol's name means this symbol in package `ACL2`.
    pub fn is_in_acl2(self) -> bool {
        self.entry().in_acl2
    }

    /// Whether its name is a string of the logic.
    pub(super) fn is_latin1(self) -> bool {
        self.entry().is_latin1
    }

    /// A small number that no other symbol has. It differs from run to run.
    pub const fn index(self) -> u32 {
        self.0
    }
}

/// ACL2's `symbol<`: by name, then by package.
impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        if self == other {
            return Ordering::Equal;
        }
        let (left, right) = (self.entry(), other.entry());
        (left.name, left.package).cmp(&(right.name, right.package))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The symbol that a name means in package `ACL2`, looked up once. A leading colon makes it a keyword.
macro_rules! sym {
    ($name:literal) => {{
        static SYMBOL: std::sync::OnceLock<$crate::value::Symbol> = std::sync::OnceLock::new();
        *SYMBOL.get_or_init(|| match $name.strip_prefix(':') {
            Some(name) => $crate::value::Symbol::keyword(name),
            None => $crate::value::Symbol::acl2($name),
        })
    }};
}

macro_rules! well_known {
    ($($constant:ident $name:literal)*) => {
        /// Symbols with fixed numbers, which can stand in patterns.
        pub mod sym {
            use super::Symbol;

            pub(super) const NAMES: &[&str] = &[$($name),*];

            const fn numbered(name: &str) -> Symbol {
                let mut at = 0;
                while !NAMES[at].eq_ignore_ascii_case(name) {
                    at += 1;
                }
                Symbol(at as u32)
            }

            $(#[doc = concat!("`", $name, "`")] pub const $constant: Symbol = numbered($name);)*
        }
    };
}

well_known! {
    NIL "NIL" T "T" QUOTE "QUOTE" LAMBDA "LAMBDA" DECLARE "DECLARE"
    IF "IF" EQUAL "EQUAL" NOT "NOT" IMPLIES "IMPLIES" IFF "IFF"
    CONS "CONS" CAR "CAR" CDR "CDR" CONSP "CONSP" ATOM "ATOM" ENDP "ENDP" NULL "NULL" LISTP "LISTP"
    TRUE_LISTP "TRUE-LISTP" SYMBOLP "SYMBOLP" BOOLEANP "BOOLEANP" STRINGP "STRINGP" CHARACTERP "CHARACTERP"
    ACL2_NUMBERP "ACL2-NUMBERP" RATIONALP "RATIONALP" INTEGERP "INTEGERP" COMPLEX_RATIONALP "COMPLEX-RATIONALP"
    NATP "NATP" POSP "POSP" BITP "BITP" ZP "ZP" ZIP "ZIP"
    PLUS "BINARY-+" TIMES "BINARY-*" NEGATE "UNARY--" RECIPROCAL "UNARY-/" LESS "<"
    NUMERATOR "NUMERATOR" DENOMINATOR "DENOMINATOR" REALPART "REALPART" IMAGPART "IMAGPART" COMPLEX "COMPLEX"
    CHAR_CODE "CHAR-CODE" CODE_CHAR "CODE-CHAR" COERCE "COERCE" SYMBOL_NAME "SYMBOL-NAME"
    SYMBOL_PACKAGE_NAME "SYMBOL-PACKAGE-NAME" INTERN_IN_PACKAGE_OF_SYMBOL "INTERN-IN-PACKAGE-OF-SYMBOL"
    RETURN_LAST "RETURN-LAST" MV_LIST "MV-LIST" THE_CHECK "THE-CHECK" CONS_WITH_HINT "CONS-WITH-HINT"
    FORCE "FORCE" CASE_SPLIT "CASE-SPLIT" SYNP "SYNP" DOUBLE_REWRITE "DOUBLE-REWRITE" HIDE "HIDE"
    EQ "EQ" EQL "EQL" NUMBER_EQUAL "=" O_P "O-P" O_LESS "O<" APPLY "APPLY$" EV "EV$" DO "DO$"
    LIST "LIST" BINARY_APPEND "BINARY-APPEND"
}
