//! The symbols that a reader has lately met, so that the next mention of one needs no look-up by name.

use super::{Packages, Symbol};

/// How many are kept. A power of two.
const SLOTS: usize = 1024;

/// A shorter text is read faster without.
const WORTHWHILE: usize = 1000;

/// Plain tokens of one text, with what they mean in one package.
#[derive(Default)]
pub(super) struct Recent<'s> {
    slots: Vec<(&'s [u8], Option<Symbol>)>,
    package: String,
    packages: Packages,
}

impl<'s> Recent<'s> {
    /// Forgets all, unless tokens mean what they did.
    pub fn enter(&mut self, text: &[u8], package: &str, packages: &Packages) {
        if text.len() >= WORTHWHILE && (self.package != package || !self.packages.is_same(packages)) {
            *self = Recent { slots: vec![(&[], None); SLOTS], package: package.into(), packages: packages.clone() };
        }
    }

    fn position(token: &[u8]) -> usize {
        token.iter().fold(0_usize, |hash, &byte| hash.wrapping_mul(31).wrapping_add(byte.into())) % SLOTS
    }

    #[inline]
    pub fn get(&self, token: &[u8]) -> Option<Symbol> {
        let (known, symbol) = *self.slots.get(Recent::position(token))?;
        (known.len() == token.len() && known.iter().zip(token).all(|pair| pair.0 == pair.1)).then_some(symbol)?
    }

    pub fn insert(&mut self, token: &'s [u8], symbol: Symbol) {
        if let Some(slot) = self.slots.get_mut(Recent::position(token)) {
            *slot = (token, Some(symbol));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::value::{ReadContext, Reader, Source, Value};

    #[test]
    fn a_token_means_what_it_does_where_it_stands() {
        let source = Source::from_text(&format!("{} a (a #!P a a|| p::a) a a", " ".repeat(WORTHWHILE)));
        let [mut own, mut importing] = [Packages::default(), Packages::default()];
        own.define("P", Vec::new());
        importing.define("P", vec![Symbol::keyword("A")]);
        let mut reader = Reader::new(&source, 1);
        let mut read = |package, packages| {
            reader.next_form(&ReadContext { packages, package, constant: &|_| None }).unwrap().unwrap().value
        };
        let [home, away] = ["ACL2", "P"].map(|package| Value::from(Symbol::intern(package, "A")));
        assert_eq!(read("ACL2", &own), home);
        assert_eq!(read("ACL2", &own), Value::list([&home, &away, &home, &away].map(Value::clone)));
        assert_eq!(read("P", &own), away);
        assert_eq!(read("P", &importing), Symbol::keyword("A").into());
    }
}
