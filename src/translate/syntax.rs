//! The macros and constants of a world.

use std::rc::Rc;

use super::macros::{self, Macro};
use crate::builtins;
use crate::value::{Symbol, Value};

type Table<T> = im::GenericHashMap<Symbol, T, rustc_hash::FxBuildHasher, im::shared_ptr::RcK>;

/// What translation needs to know besides the functions. Persistent, so a clone is cheap.
#[derive(Clone, Default)]
pub struct Syntax {
    macros: Table<Rc<Macro>>,
    constants: Table<Value>,
    aliases: Table<Symbol>,
    /// Whether a bound variable may go unused with no declaration, as after `(set-ignore-ok t)`.
    pub ignore_ok: bool,
    /// Whether `loop$` has the words that the book `scion/loop` adds.
    pub more_loop_words: bool,
}

impl Syntax {
    /// The value of a constant.
    pub fn constant(&self, name: Symbol) -> Option<&Value> {
        self.constants.get(&name).or_else(|| builtins::symbol_list(name).map(|value| value as &Value))
    }

    /// Defines a constant.
    pub fn add_constant(&mut self, name: Symbol, value: Value) {
        self.constants.insert(name, value);
    }

    /// Whether the name is that of a macro or a special form.
    pub fn is_macro(&self, name: Symbol) -> bool {
        self.macros.contains_key(&name) || macros::is_native(name) || super::expression::is_special_form(name)
    }

    /// The macro of this name, if it is defined in ACL2 source.
    pub fn get_macro(&self, name: Symbol) -> Option<&Rc<Macro>> {
        self.macros.get(&name)
    }

    /// Defines a macro.
    pub fn add_macro(&mut self, definition: Rc<Macro>) {
        self.macros.insert(definition.name, definition);
    }

    /// Takes a macro away, so that its name can be used for something else.
    pub fn remove_macro(&mut self, name: Symbol) {
        self.macros.remove(&name);
    }

    /// The function that a macro's name stands for in theories and hints, or else the name itself.
    pub fn alias(&self, name: Symbol) -> Symbol {
        self.aliases.get(&name).copied().or_else(|| macros::native_alias(name)).unwrap_or(name)
    }

    /// Lets a macro's name stand for a function's in theories and hints.
    pub fn add_alias(&mut self, name: Symbol, function: Symbol) {
        self.aliases.insert(name, function);
    }

    /// The names of all macros, special forms and constants, in no order.
    pub fn names(&self) -> Vec<Symbol> {
        let defined = self.macros.keys().chain(self.constants.keys()).copied();
        defined.chain(macros::native_names()).chain(super::expression::special_forms()).collect()
    }
}
