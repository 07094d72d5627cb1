//! `declare` forms.

use super::form::{brief, conjunction, keyword_pairs};
use super::{Result, Wanted, type_spec};
use crate::value::{Symbol, Value, sym};

/// The kinds of form that take declarations.
#[derive(Clone, Copy, PartialEq)]
pub enum Binder {
    Let,
    Defun,
    Defmacro,
    /// A quoted lambda object.
    Lambda,
    LambdaDollar,
}

impl Binder {
    fn allows(self, kind: &str) -> bool {
        match kind {
            "TYPE" => true,
            "IGNORE" | "IGNORABLE" => self != Binder::LambdaDollar,
            "XARGS" => self != Binder::Let,
            "IRRELEVANT" | "OPTIMIZE" => self == Binder::Defun,
            _ => false,
        }
    }
}

/// What the declarations of one form say.
#[derive(Default)]
pub struct Declarations {
    /// Each declaration as written, without the `declare` around it.
    pub written: Vec<Value>,
    pub ignored: Vec<Symbol>,
    pub ignorable: Vec<Symbol>,
    pub irrelevant: Vec<Symbol>,
    /// A predicate for each variable of each type declaration.
    pub types: Vec<Value>,
    /// The conjuncts of `:guard` and, marked true, the type predicates, in the order written.
    conditions: Vec<(bool, Value)>,
    pub xargs: Vec<(Symbol, Value)>,
}

impl Declarations {
    /// Reads the forms that stand between a binder's variables and its body.
    pub fn parse(forms: &[Value], variables: &[Symbol], binder: Binder) -> Result<Declarations> {
        let mut declarations = Declarations::default();
        for form in forms {
            if form.as_bytes().is_some() && matches!(binder, Binder::Defun | Binder::Defmacro) {
                continue;
            }
            if !form.car().is(sym::DECLARE) || !form.is_true_list() {
                illegal!(at form; "expected a DECLARE form before the body, and found {}; a body is one form", brief(form));
            }
            for declaration in form.cdr().iter() {
                declarations.add(declaration, variables, binder).map_err(|error| error.at(declaration))?;
            }
        }
        Ok(declarations)
    }

    fn add(&mut self, declaration: &Value, variables: &[Symbol], binder: Binder) -> Result<()> {
        let kind = declaration.car().as_symbol().filter(|kind| kind.is_in_acl2()).map_or("", Symbol::name);
        if !binder.allows(kind) || !declaration.is_true_list() {
            illegal!("the declaration {} is not allowed here", brief(declaration));
        }
        let bound = |list: &Value| -> Result<Vec<Symbol>> {
            let check = |item: &Value| match item.as_symbol() {
                Some(name) if variables.contains(&name) => Ok(name),
                _ => {
                    illegal!(at item; "{} declares {}, which this form does not bind", brief(declaration), brief(item))
                }
            };
            list.iter().map(check).collect()
        };
        let rest = declaration.cdr();
        match kind {
            "IGNORE" => self.ignored.extend(bound(rest)?),
            "IGNORABLE" => self.ignorable.extend(bound(rest)?),
            "IRRELEVANT" => self.irrelevant.extend(bound(rest)?),
            "TYPE" if !rest.cdr().is_cons() => illegal!("{} names no variable", brief(declaration)),
            "TYPE" => {
                for name in bound(rest.cdr())? {
                    let predicate = type_spec::predicate(rest.car(), &name.into())?;
                    self.conditions.push((true, predicate.clone()));
                    self.types.push(predicate);
                }
            }
            "XARGS" => {
                for (key, value) in keyword_pairs(rest)? {
                    self.add_xarg(key, value)?;
                }
            }
            _ => {}
        }
        self.written.push(declaration.clone());
        Ok(())
    }

    fn add_xarg(&mut self, key: Symbol, value: &Value) -> Result<()> {
        if key == sym!(":GUARD") {
            if value.car().is(sym!("AND")) && value.is_true_list() {
                self.conditions.extend(value.cdr().iter().map(|conjunct| (false, conjunct.clone())));
            } else {
                self.conditions.push((false, value.clone()));
            }
        } else if self.xarg(key).is_some_and(|earlier| earlier != value) && !key.name().ends_with("HINTS") {
            illegal!("{key} is given two different values");
        }
        self.xargs.push((key, value.clone()));
        Ok(())
    }

    /// The value of an `xargs` keyword.
    pub fn xarg(&self, key: Symbol) -> Option<&Value> {
        self.xargs.iter().find(|pair| pair.0 == key).map(|pair| &pair.1)
    }

    /// The value of an `xargs` keyword that must be `t` or `nil`.
    pub fn flag(&self, key: Symbol) -> Result<Option<bool>> {
        match self.xarg(key) {
            None => Ok(None),
            Some(value) if value.is_nil() || value.is(sym::T) => Ok(Some(!value.is_nil())),
            Some(value) => illegal!("{key} must be T or NIL, not {}", brief(value)),
        }
    }

    /// Refuses any `xargs` keyword that is not among `names`.
    pub fn allow_xargs(&self, names: &[&'static str]) -> Result<()> {
        match self.xargs.iter().find(|pair| !names.contains(&pair.0.name())) {
            Some(&(key, _)) => {
                let error = fault!("{key} is not an XARGS keyword of this form");
                Err(error.for_want_of(&key.into(), Wanted::Word(names.into())))
            }
            None => Ok(()),
        }
    }

    /// Whether the type declarations are consequences of the guard, and not part of it.
    pub fn splits_types(&self) -> Result<bool> {
        Ok(self.flag(sym!(":SPLIT-TYPES"))? == Some(true))
    }

    /// The guard, as one form.
    pub fn guard(&self) -> Result<Value> {
        let split = self.splits_types()?;
        let mut conjuncts = Vec::new();
        for (is_type, form) in &self.conditions {
            let constant = form.as_quoted().unwrap_or(form);
            if split && *is_type || constant.is(sym::T) || conjuncts.contains(form) {
                continue;
            }
            if constant.is_nil() {
                return Ok(Value::NIL);
            }
            conjuncts.push(form.clone());
        }
        Ok(conjunction(conjuncts))
    }
}
