//! Which function runs each form.

use super::engine::{DEEPEST_EVENT, Engine, Handler};
use super::forms::{acl2_name, brief, symbol};
use super::kinds::derived::expander;
use super::kinds::evaluate::{
    assert_event, defconst, make_event, print_value, trace, value_triple, with_guard_checking,
};
use super::kinds::functions::{
    bootstrap_form, defbadge, defchoose, defuns, defwarrant, mutual_recursion, verify_termination,
};
use super::kinds::guards::verify_guards;
use super::kinds::names::{add_macro_alias, deflabel, defmacro, deftheory, in_theory, leave_out};
use super::kinds::scopes::{
    defstub, encapsulate, local, must_be_redundant, must_fail, must_succeed, progn, skip_proofs,
};
use super::kinds::switches::{defpkg, in_package, switch};
use super::kinds::theorems::{defthm, thm};
use super::refusal::{Outcome, illegal, unsupported};
use super::startup::include_library_book;
use super::state::Effect;
use crate::value::{Symbol, Value};

/// The events, those that share a handler together. `derived` and `switches` have more.
const EVENTS: &[(&[&str], Handler)] = &[
    (&["DEFTHM", "DEFTHMD", "DEFAXIOM"], defthm),
    (&["DEFUN", "DEFUND", "DEFUN-NX", "DEFUND-NX"], |engine, form| defuns(engine, form, &[form])),
    (&["MUTUAL-RECURSION", "DEFUNS"], mutual_recursion),
    (&["VERIFY-GUARDS"], verify_guards),
    (&["VERIFY-TERMINATION"], verify_termination),
    (&["DEFBADGE"], defbadge),
    (&["DEFWARRANT"], defwarrant),
    (&["DEFCHOOSE"], defchoose),
    (&["THM"], thm),
    (&["DEFCONST"], defconst),
    (&["DEFMACRO", "DEFABBREV"], defmacro),
    (&["ADD-MACRO-ALIAS", "ADD-MACRO-FN", "ADD-BINOP"], add_macro_alias),
    (&["DEFLABEL"], deflabel),
    (&["DEFTHEORY", "DEFTHEORY-STATIC"], deftheory),
    (&["IN-THEORY"], in_theory),
    (&["DEFPKG"], defpkg),
    (&["IN-PACKAGE"], in_package),
    (&["INCLUDE-BOOK"], include_book),
    (&["ENCAPSULATE"], encapsulate),
    (&["DEFSTUB"], defstub),
    (&["LOCAL"], local),
    (&["PROGN"], progn),
    (&["SKIP-PROOFS"], skip_proofs),
    (&["MAKE-EVENT"], make_event),
    (&["VALUE-TRIPLE"], value_triple),
    (&["ASSERT-EVENT", "ASSERT!"], assert_event),
    (&["MUST-FAIL", "MUST-FAIL!", "MUST-NOT-PROVE"], must_fail),
    (&["MUST-SUCCEED", "MUST-SUCCEED!", "MUST-SUCCEED*", "MUST-PROVE"], must_succeed),
    (&["MUST-BE-REDUNDANT"], must_be_redundant),
    (&["WITH-GUARD-CHECKING-EVENT"], with_guard_checking),
    (&["WITH-OUTPUT", "WITH-OUTPUT!", "WITH-PROVER-STEP-LIMIT", "WITH-PROVER-TIME-LIMIT", "RECORD-EXPANSION"], wrapped),
    (&["TRACE$", "UNTRACE$"], trace),
];

fn handler(name: &str) -> Option<Handler> {
    let listed = EVENTS.iter().find(|entry| entry.0.contains(&name)).map(|entry| entry.1);
    listed.or_else(|| expander(name).map(|_| run_derived as Handler)).or_else(|| switch(name))
}

/// The names of the commoner events.
pub fn event_names() -> impl Iterator<Item = &'static str> {
    EVENTS.iter().flat_map(|entry| entry.0).copied().chain([
        "DEFUN$",
        "DEFUN-SK",
        "DEFEQUIV",
        "DEFCONG",
        "SET-GUARD-CHECKING",
    ])
}

/// The events of ACL2 that scion lacks, with what they need.
fn lacking(name: &str) -> Option<&'static str> {
    Some(match name {
        "DEFSTOBJ" | "DEFABSSTOBJ" => "stobjs",
        "DEFTTAG" | "PROGN!" | "REMOVE-UNTOUCHABLE" | "DEFINE-TRUSTED-CLAUSE-PROCESSOR" => "trust tags",
        "DEFEVALUATOR" => "meta rules (defevaluator)",
        "DEFATTACH" | "DEFPROXY" => "attachments (defattach)",
        "PARTIAL-ENCAPSULATE" => "unknown constraints (partial-encapsulate)",
        "REDEF" | "REDEF!" | "REDEF+" | "SET-LD-REDEFINITION-ACTION" => "redefinition",
        "DEFINE-PC-MACRO" | "DEFINE-PC-ATOMIC-MACRO" | "DEFINE-PC-HELP" | "VERIFY" => "the proof-builder",
        "CERTIFY-BOOK" => "certify-book; use `scion certify`",
        "ADD-INCLUDE-BOOK-DIR" | "ADD-INCLUDE-BOOK-DIR!" => "book directories other than :system",
        _ => return None,
    })
}

/// The handler of the form's head, unless the user has taken that name.
fn handler_of(engine: &Engine, form: &Value) -> Option<Handler> {
    let head = form.car().as_symbol().filter(|head| !engine.state.names.contains_key(head))?;
    // The library's package need not import the names of events.
    let known = head.is_in_acl2() || head.package() == crate::builtins::LIBRARY_PACKAGE;
    handler(head.name()).filter(|_| known)
}

/// Runs any form: an event, a macro that makes one, or a term.
pub fn dispatch(engine: &mut Engine, form: &Value) -> Outcome {
    if let Some(handler) = handler_of(engine, form) {
        if !form.is_true_list() {
            return illegal(format!("{} is not a list", brief(form)));
        }
        label(engine, form);
        return handler(engine, form);
    }
    let head = acl2_name(form.car());
    if let Some(feature) = head.and_then(lacking) {
        return unsupported(feature);
    }
    if matches!(head, Some("DEFPRIMITIVE" | "DEFUNKNOWN")) && engine.is_bootstrapping() {
        return bootstrap_form(engine, form);
    }
    if engine.context.built_in && form.car().as_symbol().is_some_and(|head| head.name() == "LEAVE-OUT") {
        return leave_out(engine, form);
    }
    if head == Some("TIME$") && expands_to_event(engine, form.nth(1)) {
        return engine.run(form.nth(1));
    }
    let defined = form.car().as_symbol().and_then(|head| engine.state.event(head));
    // The expansion of a built-in macro that is no event would only obscure what translation has to say.
    if (defined.is_some_and(|event| matches!(event.effect, Effect::Macro(_))) || expands_to_event(engine, form))
        && let Some(expansion) = engine.translator().macroexpand1(form)?
    {
        if form.car().as_symbol().is_some_and(|head| engine.state.yields(head) && head.name().starts_with("DEF")) {
            label(engine, form);
        }
        return engine.run(&expansion);
    }
    if engine.context.embedded {
        // Translation names the feature or the unknown macro, if that is what is wrong.
        engine.translator().top_level(form)?;
        return illegal(format!("{} is not an event, so it cannot stand here", brief(form)));
    }
    print_value(engine, form)
}

/// The report goes by the outermost event, and by the outermost name.
fn label(engine: &mut Engine, form: &Value) {
    if engine.is_trusted() || engine.report.name.is_some() {
        return;
    }
    let (head, report) = (form.car().as_symbol().map_or("", Symbol::name), &mut engine.report);
    let wrapped =
        matches!(report.event.as_deref(), None | Some("LOCAL" | "SKIP-PROOFS" | "MAKE-EVENT" | "WITH-OUTPUT"));
    report.event.get_or_insert_with(|| head.into());
    let name = if head == "MUTUAL-RECURSION" { form.nth(1).nth(1) } else { form.nth(1) };
    if wrapped && !name.is_cons() && !name.is_nil() && !matches!(head, "THM" | "VALUE-TRIPLE" | "ASSERT-EVENT") {
        report.name = Some(brief(name));
    }
}

fn expands_to_event(engine: &Engine, form: &Value) -> bool {
    let expansions = std::iter::successors(Some(form.clone()), |form| engine.translator().macroexpand1(form).ok()?);
    expansions.take(DEEPEST_EVENT).any(|form| handler_of(engine, &form).is_some())
}

/// One step of the expansion of a macro's call, or of an event that abbreviates others.
pub fn expand_once(engine: &Engine, form: &Value) -> Outcome<Option<Value>> {
    match acl2_name(form.car()).filter(|_| handler_of(engine, form).is_some()).and_then(expander) {
        Some(expand) => expand(engine, form).map(Some),
        None => Ok(engine.translator().macroexpand1(form)?),
    }
}

fn run_derived(engine: &mut Engine, form: &Value) -> Outcome {
    let name = symbol(form.car(), "an event")?.name();
    expander(name).map_or(Ok(()), |expand| engine.run(&expand(engine, form)?))
}

/// A form that only changes how ACL2 runs, prints or records its last argument.
fn wrapped(engine: &mut Engine, form: &Value) -> Outcome {
    let last = form.cdr().iter().last();
    last.map_or_else(|| illegal(format!("{} needs an event", form.car())), |event| engine.run(event))
}

fn include_book(engine: &mut Engine, form: &Value) -> Outcome {
    if engine.is_own() {
        return include_library_book(engine, &form.nth(1).as_string().unwrap_or_default());
    }
    engine.books.clone().include(engine, form)
}
