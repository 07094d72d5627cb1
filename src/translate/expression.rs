//! The walk over an expression: constants, variables, calls, and the number of values that each returns.

use smallvec::SmallVec;

use super::binding::LocalFunction;
use super::form::{arguments, brief, counted, wrong_arity};
use super::lambda::Slot;
use super::loops::Statements;
use super::macros::Macro;
use super::{Result, TranslateError, Translator, Wanted, names};
use crate::eval;
use crate::term::Term;
use crate::value::{COMMON_LISP, Symbol, Value, sym};

/// How deeply calls may nest, each macro expansion counting as one level.
pub const DEEPEST: usize = 100_000;

/// How many calls, those of macros among them, the translation of one form may visit.
const MOST_CALLS: usize = 5_000_000;

/// How many values a form must return.
#[derive(Clone, Copy, PartialEq)]
pub enum Outputs {
    /// Any number, as in a theorem.
    Unchecked,
    Exactly(usize),
    /// A number yet to be inferred, by its position in [`Pass::unknowns`].
    Unknown(usize),
}

impl Outputs {
    pub const ONE: Outputs = Outputs::Exactly(1);

    /// The demand for `count` values on a part of a form that must return `self`.
    pub fn part(self, count: usize) -> Outputs {
        if self == Outputs::Unchecked { self } else { Outputs::Exactly(count) }
    }
}

/// What a form has turned out to be.
enum Entered {
    /// A call of this function, with arguments of these kinds.
    Call(Symbol, Vec<Slot>),
    Other,
}

/// A function of the clique that is being defined.
pub struct Pending {
    pub name: Symbol,
    pub arity: usize,
    pub outputs: Outputs,
    /// Whether it may be called from loop bodies, as though it had a badge already.
    pub loop_recursion: bool,
}

/// The state of the translation of one top-level form.
pub struct Pass<'a> {
    pub translator: Translator<'a>,
    pub pending: Vec<Pending>,
    pub local_functions: Vec<LocalFunction>,
    /// The macros that `macrolet` binds, each with the number of local functions that it hides.
    pub local_macros: Vec<(Macro, usize)>,
    /// Present inside the statements of a `DO` loop.
    pub statements: Option<Statements>,
    /// The event that forbids `loop$` and `lambda$`, if any.
    pub no_lambdas: Option<&'static str>,
    /// Whether even `apply$` may be given only names with badges, as in a `:logic` definition.
    pub badged_names_only: bool,
    /// A `:program` function that the form calls, outside its lambda objects.
    pub program_call: Option<Symbol>,
    /// Whether a loop's body calls the function that is being defined.
    pub recurs_in_loop: bool,
    /// What each unknown number of values has been found equal to; itself while nothing is known.
    unknowns: Vec<Outputs>,
    depth: usize,
    calls: usize,
    /// How many steps of evaluation are left for macros.
    pub macro_steps: u64,
}

/// The operators that are neither functions nor macros.
pub fn special_forms() -> [Symbol; 8] {
    [
        sym::QUOTE,
        sym!("LET"),
        sym!("MV"),
        sym!("MV-LET"),
        sym!("FLET"),
        sym!("LOOP$"),
        sym!("LAMBDA$"),
        sym!("CHECK-VARS-NOT-FREE"),
    ]
}

/// Whether the name is among the [`special_forms`].
pub fn is_special_form(name: Symbol) -> bool {
    special_forms().contains(&name)
}

impl<'a> Pass<'a> {
    pub fn new(translator: Translator<'a>) -> Pass<'a> {
        Pass {
            translator,
            pending: Vec::new(),
            local_functions: Vec::new(),
            local_macros: Vec::new(),
            statements: None,
            no_lambdas: None,
            badged_names_only: false,
            program_call: None,
            recurs_in_loop: false,
            unknowns: Vec::new(),
            depth: 0,
            calls: 0,
            macro_steps: super::macros::MOST_STEPS,
        }
    }

    /// Forbids `loop$` and `lambda$`, as the named event does.
    pub fn without_lambdas(self, event: &'static str) -> Pass<'a> {
        Pass { no_lambdas: Some(event), ..self }
    }

    /// Fails if what has been translated calls a `:program` function.
    pub fn require_logic(&self) -> Result<()> {
        match self.program_call {
            Some(name) => illegal!("{name} is in :program mode, so it has no meaning in the logic"),
            None => Ok(()),
        }
    }

    /// A new number of values to infer.
    pub fn unknown_outputs(&mut self) -> Outputs {
        let unknown = Outputs::Unknown(self.unknowns.len());
        self.unknowns.push(unknown);
        unknown
    }

    fn resolve(&self, mut outputs: Outputs) -> Outputs {
        while let Outputs::Unknown(index) = outputs
            && self.unknowns[index] != outputs
        {
            outputs = self.unknowns[index];
        }
        outputs
    }

    /// The number of values inferred; one if nothing decides it.
    pub fn count(&self, outputs: Outputs) -> usize {
        if let Outputs::Exactly(count) = self.resolve(outputs) { count } else { 1 }
    }

    /// Records that `form`, of which `wanted` is asked, returns `given`.
    pub fn returns(&mut self, form: &Value, wanted: Outputs, given: Outputs) -> Result<()> {
        match (self.resolve(wanted), self.resolve(given)) {
            (Outputs::Unchecked, _) | (_, Outputs::Unchecked) => {}
            (Outputs::Unknown(index), other) | (other, Outputs::Unknown(index)) => self.unknowns[index] = other,
            (Outputs::Exactly(wanted), Outputs::Exactly(given)) if wanted != given => {
                illegal!("{} returns {}, in a place for {wanted}", brief(form), counted(given, "value"))
            }
            _ => {}
        }
        Ok(())
    }

    /// Translates a form in an ordinary position.
    pub fn term(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        self.slot(form, Slot::Ordinary, wanted)
    }

    /// Translates a form that stands in the given kind of argument position.
    pub fn slot(&mut self, form: &Value, slot: Slot, wanted: Outputs) -> Result<Term> {
        let term = match self.enter(form, wanted).map_err(|error| error.at(form))? {
            None => return self.atom(form, slot, wanted).map_err(|error| error.at(form)),
            Some(Entered::Call(name, slots)) => self.arguments(form, &slots, wanted).map(|args| Term::app(name, &args)),
            Some(Entered::Other) => self.operation(form, slot, wanted),
        };
        self.depth -= 1;
        term.map_err(|error| error.at(form))
    }

    /// Goes one level down into a form, unless it is an atom. A deep term is mostly plain calls, and the memory of their
    /// stack frames is most of its cost, so all else is kept out of those.
    #[inline(never)]
    fn enter(&mut self, form: &Value, wanted: Outputs) -> Result<Option<Entered>> {
        let Some((head, _)) = form.as_cons() else { return self.returns(form, wanted, Outputs::ONE).map(|()| None) };
        self.depth += 1;
        self.calls += 1;
        if self.depth > DEEPEST {
            illegal!("calls and macro expansions nest more than {DEEPEST} deep at {}", brief(head));
        }
        if self.calls > MOST_CALLS {
            illegal!("the form expands to more than {MOST_CALLS} calls");
        }
        if !form.is_true_list() {
            illegal!("the call {} does not end in NIL", brief(form));
        }
        let is_plain = |name: &Symbol| {
            !matches!(*name, sym::IF | sym::RETURN_LAST | sym::MV_LIST | sym::SYNP | sym::DO)
                && self.local_functions.iter().all(|local| local.name != *name)
                && self.pending.iter().all(|pending| pending.name != *name)
                && self.local_macros.iter().all(|local| local.0.name != *name)
        };
        match head.as_symbol().filter(is_plain).and_then(|name| self.translator.definitions.get(name)) {
            Some(function) => Ok(Some(Entered::Call(function.name, self.check_call(function, form, wanted)?))),
            None => Ok(Some(Entered::Other)),
        }
    }

    /// Checks the arity and the number of values of a function's call, and gives the kinds of its arguments.
    fn check_call(&mut self, function: &eval::Function, form: &Value, wanted: Outputs) -> Result<Vec<Slot>> {
        if function.program {
            self.program_call = Some(function.name);
        }
        if form.cdr().iter().count() != function.formals.len() {
            return wrong_arity(form, function.formals.len());
        }
        self.returns(
            form,
            wanted,
            if function.executable { Outputs::Exactly(function.outputs) } else { Outputs::Unchecked },
        )?;
        Ok(self.slots(function).to_vec())
    }

    #[inline(never)]
    fn atom(&mut self, form: &Value, slot: Slot, wanted: Outputs) -> Result<Term> {
        let name = match form.as_symbol() {
            Some(sym::T | sym::NIL) if self.badged_names_only => return self.quotation(form, slot, wanted),
            Some(sym::T | sym::NIL) => return Ok(Term::quote(form.clone())),
            Some(name) if names::is_variable(name) => return Ok(Term::var(name)),
            Some(name) if !name.is_keyword() => name,
            _ => return self.quotation(form, slot, wanted),
        };
        match self.translator.syntax.constant(name) {
            Some(value) => Ok(Term::quote(value.clone())),
            None if !names::is_constant_name(name) => illegal!("{name} can be neither a variable nor a constant"),
            None if names::reserved(name) => unsupported!("the built-in constant {name}"),
            None => Err(fault!("the constant {name} is not defined").for_want_of(form, Wanted::Constant)),
        }
    }

    #[inline(never)]
    fn operation(&mut self, form: &Value, slot: Slot, wanted: Outputs) -> Result<Term> {
        let Some(name) = form.car().as_symbol() else { return self.lambda_application(form, wanted) };
        match name {
            sym::QUOTE => {
                let [value] = arguments(form)?;
                self.returns(form, wanted, Outputs::ONE)?;
                return self.quotation(value, slot, wanted);
            }
            sym::IF => return self.branch(form, wanted),
            sym::RETURN_LAST => return self.return_last(form, wanted),
            sym::MV_LIST if wanted != Outputs::Unchecked => return self.mv_list(form, wanted),
            sym::SYNP => return self.synp(form, wanted),
            sym::DO if wanted != Outputs::Unchecked && !self.translator.builtin => return self.do_call(form, wanted),
            _ => {}
        }
        if !self.local_macros.is_empty()
            && let Some(expansion) = self.expand_local(name, form)?
        {
            return self.slot(&expansion, slot, wanted);
        }
        if let Some(local) = self.local_functions.iter().rfind(|local| local.name == name).cloned() {
            let args = self.call(form, local.formals.len(), local.outputs, wanted)?;
            return Ok(Term::bind(&local.formals, local.body, &args));
        }
        if let Some(pending) = self.pending.iter().find(|pending| pending.name == name) {
            let (arity, outputs) = (pending.arity, pending.outputs);
            return Ok(Term::app(name, &self.call(form, arity, outputs, wanted)?));
        }
        if let Some(function) = self.translator.definitions.get(name) {
            let slots = self.check_call(function, form, wanted)?;
            return Ok(Term::app(name, &self.arguments(form, &slots, wanted)?));
        }
        if let Some(expansion) = self.translator.expand(form, &mut self.macro_steps)? {
            if eval::interrupted() {
                illegal!("interrupted while expanding {name}");
            }
            return self.slot(&expansion, slot, wanted);
        }
        match if name.is_in_acl2() { name.name() } else { "" } {
            "LET" => self.let_form(form, wanted),
            "MV-LET" => self.mv_let(form, wanted),
            "FLET" => self.flet(form, wanted),
            "MACROLET" => self.macrolet(form, wanted),
            "MV" => self.mv(form, wanted),
            "CHECK-VARS-NOT-FREE" => self.check_not_free(form, wanted),
            "LAMBDA$" => self.lambda_dollar(form, slot, wanted),
            "LOOP$" if slot == Slot::Ordinary => self.loop_form(form, wanted),
            "LOOP$" => illegal!("a LOOP$ cannot stand where a function or a quoted term is expected"),
            "SETQ" | "MV-SETQ" | "RETURN" | "LOOP-FINISH" | "PROGN" | "PROG2" => self.statement(form, wanted),
            _ if self.translator.builtin => {
                let arity = form.cdr().iter().count();
                Ok(Term::app(name, &self.call(form, arity, Outputs::Unchecked, wanted)?))
            }
            _ => undefined(name, form),
        }
    }

    /// The arguments of a call, once its arity and its number of values have been checked.
    fn call(&mut self, form: &Value, arity: usize, outputs: Outputs, wanted: Outputs) -> Result<SmallVec<[Term; 4]>> {
        if form.cdr().iter().count() != arity {
            return wrong_arity(form, arity);
        }
        self.returns(form, wanted, outputs)?;
        self.arguments(form, &[], wanted)
    }

    #[inline(always)]
    fn arguments(&mut self, form: &Value, slots: &[Slot], wanted: Outputs) -> Result<SmallVec<[Term; 4]>> {
        let mut args = SmallVec::new();
        for (index, arg) in form.cdr().iter().enumerate() {
            args.push(self.slot(arg, slots.get(index).copied().unwrap_or(Slot::Ordinary), wanted.part(1))?);
        }
        Ok(args)
    }

    fn branch(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let [test_form, then_form, otherwise] = arguments(form)?;
        let test = self.term(test_form, wanted.part(1))?;
        // `or` repeats its test. Translating both copies would take exponential time on a nest of them.
        let then = if test_form == then_form {
            self.returns(then_form, wanted, Outputs::ONE)?;
            test
        } else {
            self.term(then_form, wanted)?
        };
        Ok(Term::branch(test, then, self.term(otherwise, wanted)?))
    }

    fn mv(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let count = form.cdr().iter().count();
        if count < 2 || count > 32 && wanted != Outputs::Unchecked {
            illegal!("MV takes from 2 to 32 values, but {} gives it {count}", brief(form));
        }
        Ok(Term::list(&self.call(form, count, Outputs::Exactly(count), wanted)?))
    }

    fn mv_list(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let [count_form, producer] = arguments(form)?;
        self.returns(form, wanted, Outputs::ONE)?;
        let count = self.term(count_form, Outputs::ONE)?;
        let Some(known @ 2..) = count.as_const().and_then(Value::as_i64) else {
            illegal!("the first argument of MV-LIST must be a constant of 2 or more, not {}", brief(count_form));
        };
        Ok(Term::app(sym::MV_LIST, &[count, self.term(producer, Outputs::Exactly(known as usize))?]))
    }

    fn return_last(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let [key_form, first_form, last_form] = arguments(form)?;
        let key = self.term(key_form, wanted.part(1))?;
        let is_key = |name| key.as_const().is_some_and(|key| key.is(name));
        let first = self.term(first_form, if is_key(sym!("MBE1-RAW")) { wanted } else { wanted.part(1) })?;
        let never_run = is_key(sym!("PROGN")) && first.head() == Some(sym!("THROW-NONEXEC-ERROR"));
        let last = self.term(last_form, if never_run { Outputs::Unchecked } else { wanted })?;
        let is_plain_call = last.head().is_some_and(|name| last_form.car().is(name) && name != sym::IF);
        if is_key(sym!("EC-CALL1-RAW")) && !is_plain_call {
            illegal!("EC-CALL takes a call of a function, which {} is not", brief(last_form));
        }
        Ok(Term::app(sym::RETURN_LAST, &[key, first, last]))
    }

    /// What `syntaxp` and `bind-free` expand to. The quoted test may call `:program` functions.
    fn synp(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let mut args = self.call(form, 3, Outputs::ONE, wanted)?;
        if let [Some(_), Some(_), Some(test)] = [0, 1, 2].map(|index| args[index].as_const())
            && wanted == Outputs::Unchecked
        {
            // The test only steers the prover, so one that needs what scion lacks is taken to pass.
            let mut inner = Pass { depth: self.depth, ..Pass::new(self.translator) };
            let test = match inner.term(test, Outputs::ONE) {
                Err(error) if error.unsupported => Term::t(),
                result => result?,
            };
            args[2] = Term::quote(test.to_value());
        }
        Ok(Term::app(sym::SYNP, &args))
    }

    fn check_not_free(&mut self, form: &Value, wanted: Outputs) -> Result<Term> {
        let [forbidden, body] = arguments(form)?;
        let term = self.term(body, wanted)?;
        match term.variables().into_iter().find(|&name| forbidden.iter().any(|item| item.is(name))) {
            Some(name) => illegal!("a macro reserves the variable {name}, so it may not be free in {}", brief(body)),
            None => Ok(term),
        }
    }
}

fn undefined(name: Symbol, form: &Value) -> Result<Term> {
    if name == sym::DECLARE {
        illegal!("{} is not allowed here; declarations come just before a body", brief(form));
    }
    if name == sym!("LOOP") || name == sym::LAMBDA {
        illegal!(at form.car(); "{name} belongs to Common Lisp; did you mean {name}$?");
    }
    if let Some(feature) = names::feature_of(name) {
        return Err(TranslateError::unsupported(&format!("{feature}, which {name} needs")).at(form.car()));
    }
    if names::reserved(name) {
        let error = TranslateError::unsupported(&format!("the built-in {name} in a term"));
        return Err(error.for_want_of(form.car(), Wanted::Function));
    }
    if let ["Access" | "Make" | "Change", record, "record", ..] = name.name().split(' ').collect::<Vec<&str>>()[..]
        && names::reserved(Symbol::acl2(&format!("WEAK-{record}-P")))
    {
        unsupported!("the built-in record {record}");
    }
    if let Some(function) = name.name().strip_prefix("APPLY$-WARRANT-") {
        illegal!("{function} has no warrant; give it one with DEFWARRANT, or define it with DEFUN$");
    }
    let namesake = Symbol::acl2(name.name());
    if name.package() != COMMON_LISP && names::reserved(namesake) {
        illegal!("{name} is neither a function nor a macro; its package does not import ACL2::{namesake}");
    }
    Err(fault!("{name} is neither a function nor a macro, in {}", brief(form))
        .for_want_of(form.car(), Wanted::Function))
}
