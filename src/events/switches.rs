//! Packages, tables, and the forms that set a default or only tune ACL2.

use super::engine::Engine;
use super::forms::{arguments, brief, items, keyword, symbol, unquoted};
use super::refusal::{Outcome, illegal};
use super::state::Effect;
use crate::value::{Symbol, Value};

/// Forms that steer ACL2's heuristics, output or compiler. They are accepted and do nothing.
const WITHOUT_EFFECT: &str = "
    ADD-DEFAULT-HINTS ADD-DEFAULT-HINTS! ADD-INVISIBLE-FNS ADD-MATCH-FREE-OVERRIDE ADD-NTH-ALIAS ADD-OVERRIDE-HINTS
    ADD-OVERRIDE-HINTS! COMP DEFINDUCTOR DISABLE-FORCING DISABLE-IMMEDIATE-FORCE-MODEP ENABLE-FORCING
    ENABLE-IMMEDIATE-FORCE-MODEP IN-ARITHMETIC-THEORY MEMOIZE PUSH-UNTOUCHABLE REGENERATE-TAU-DATABASE
    REMOVE-DEFAULT-HINTS REMOVE-DEFAULT-HINTS! REMOVE-INVISIBLE-FNS REMOVE-OVERRIDE-HINTS SET-BACKCHAIN-LIMIT SET-BODY
    SET-BOGUS-DEFUN-HINTS-OK SET-BOGUS-MUTUAL-RECURSION-OK SET-CASE-SPLIT-LIMITATIONS SET-CHECKPOINT-SUMMARY-LIMIT
    SET-COMPILE-FNS SET-DEBUGGER-ENABLE SET-DEFAULT-BACKCHAIN-LIMIT SET-DEFAULT-HINTS SET-DEFAULT-HINTS!
    SET-ENFORCE-REDUNDANCY SET-EVISC-TUPLE SET-FMT-HARD-RIGHT-MARGIN SET-FMT-SOFT-RIGHT-MARGIN SET-GAG-MODE
    SET-INDUCTION-DEPTH-LIMIT SET-INDUCTION-DEPTH-LIMIT! SET-INHIBIT-ER SET-INHIBIT-OUTPUT-LST SET-INHIBIT-WARNINGS
    SET-INHIBIT-WARNINGS! SET-INHIBITED-SUMMARY-TYPES SET-INVISIBLE-FNS-TABLE SET-LET*-ABSTRACTIONP
    SET-MATCH-FREE-DEFAULT SET-MATCH-FREE-ERROR SET-MEASURE-FUNCTION SET-NON-LINEAR
    SET-NON-LINEARP SET-OVERRIDE-HINTS SET-PRINT-CLAUSE-IDS SET-PROVER-STEP-LIMIT SET-REWRITE-STACK-LIMIT
    SET-RULER-EXTENDERS SET-RW-CACHE-STATE SET-RW-CACHE-STATE! SET-SPLITTER-OUTPUT SET-STATE-OK SET-TAU-AUTO-MODE
    SET-WATERFALL-PARALLELISM THEORY-INVARIANT UNMEMOIZE
    DO-NOT-PREFER-POSITIVE-ADDENDS DO-NOT-PREFER-POSITIVE-EXPONENTS GATHER-EXPONENTS PREFER-POSITIVE-ADDENDS
    PREFER-POSITIVE-EXPONENTS SCATTER-EXPONENTS";

/// The handler of the form with this head, if it is one of this file's.
pub fn handler(name: &str) -> Option<fn(&mut Engine, &Value) -> Outcome> {
    Some(match name {
        "PROGRAM" => |engine, _| engine.set_default("DEFUN-MODE", &sym!(":PROGRAM").into()),
        "LOGIC" => |engine, _| engine.set_default("DEFUN-MODE", &sym!(":LOGIC").into()),
        "SET-VERIFY-GUARDS-EAGERNESS"
        | "SET-WELL-FOUNDED-RELATION"
        | "SET-BOGUS-MEASURE-OK"
        | "SET-IGNORE-OK"
        | "SET-IRRELEVANT-FORMALS-OK" => |engine, form| {
            let ([value], _) = arguments(form, "")?;
            engine.set_default(symbol(form.car(), "an event")?.name().trim_start_matches("SET-"), value)
        },
        "TABLE" => Engine::table,
        "SET-GUARD-CHECKING" => Engine::set_guard_checking,
        _ if WITHOUT_EFFECT.split_ascii_whitespace().any(|known| known == name) => |engine, form| {
            engine.note(format!("{} has no effect in scion", form.car()));
            Ok(())
        },
        _ => return None,
    })
}

impl Engine {
    fn set_default(&mut self, key: &str, value: &Value) -> Outcome {
        let mut defaults = self.state.defaults;
        match (key, keyword(value), value.as_i64()) {
            ("DEFUN-MODE", Some(mode @ ("PROGRAM" | "LOGIC")), _) => defaults.program = mode == "PROGRAM",
            ("VERIFY-GUARDS-EAGERNESS", _, Some(level @ 0..=2)) => defaults.guard_eagerness = level,
            ("DEFUN-MODE" | "VERIFY-GUARDS-EAGERNESS", ..) => return illegal(format!("{value} is no value for {key}")),
            ("WELL-FOUNDED-RELATION", ..) => defaults.order = self.order_of(symbol(value, "a relation")?)?,
            ("BOGUS-MEASURE-OK", ..) => defaults.bogus_measure_ok = !value.is_nil(),
            ("IRRELEVANT-FORMALS-OK", ..) => defaults.irrelevant_formals_ok = !value.is_nil(),
            ("IGNORE-OK", ..) => self.state.syntax.ignore_ok = !value.is_nil(),
            _ => self.note(format!("the default :{key} has no effect in scion")),
        }
        self.state.defaults = defaults;
        Ok(())
    }

    /// Only a form that reads the world could see an entry, so all but two tables are left unstored.
    fn table(&mut self, form: &Value) -> Outcome {
        let name = symbol(form.nth(1), "a table's name")?;
        let (key, value) = (unquoted(form.nth(2)), unquoted(form.nth(3)));
        match (name.name(), key.as_symbol(), value.as_symbol()) {
            ("ACL2-DEFAULTS-TABLE", Some(key), _) if key.is_keyword() => self.set_default(key.name(), value),
            ("MACRO-ALIASES-TABLE", Some(alias), Some(function)) if !key.is_nil() => {
                self.commit(form, Effect::Alias(alias, function))
            }
            _ => {
                self.note(format!("the table {name} has no effect in scion"));
                Ok(())
            }
        }
    }

    pub fn in_package(&mut self, form: &Value) -> Outcome {
        let ([name], _) = arguments(form, "")?;
        match name.as_string().filter(|name| self.state.packages().contains(name)) {
            Some(name) => self.context.package = name.into(),
            None => return illegal(format!("there is no package {}", brief(name))),
        }
        Ok(())
    }

    pub fn defpkg(&mut self, form: &Value) -> Outcome {
        let Some(name) = form.nth(1).as_string() else { return illegal("a package's name must be a string") };
        let imports = self.value_of_constant(form.nth(2))?;
        let imports = items(&imports, "the imports of a package")?.into_iter().map(|each| symbol(each, "an import"));
        let mut imports: Vec<Symbol> = imports.collect::<Outcome<_>>()?;
        imports.sort_unstable();
        imports.dedup();
        self.state.world = self.state.world.add_package(&name, &imports)?;
        if *self.packages_defined.entry(name.clone()).or_insert_with(|| imports.clone()) != imports {
            return illegal(format!(
                "the package \"{name}\" had other imports before it was undone, and must keep them"
            ));
        }
        self.commit(form, Effect::Package)
    }
}
