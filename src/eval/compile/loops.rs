//! Fuses a scion, the filters under it and their target into one loop that builds no list but its result.

use super::assemble::{Label, Place, Sink};
use super::{Compiler, Scope};
use crate::eval::program::{Mode, Op, Register, Service, Test};
use crate::eval::tame_function;
use crate::term::{Kind, Operator, ScionCall, Term};
use crate::value::{Symbol, Value, sym};

/// A shorter range is not worth a look ahead.
const LONG_RANGE: i32 = 1 << 20;

/// A scion, with its function and, if it is fancy, its globals.
struct Stage {
    scion: Symbol,
    operator: Operator,
    function: Place,
    globals: Option<Place>,
    /// The mode in which its function runs.
    mode: Mode,
    /// Present if only the largest (true) or the smallest of what it collects is wanted.
    extreme: Option<bool>,
}

/// What yields the values of one iteration variable.
enum Cursor {
    Range {
        at: Register,
        last: Register,
        step: Register,
        falls: bool,
    },
    /// The elements of a list, or its tails. `owner` is the function whose guard wants a true list.
    List {
        owner: Symbol,
        whole: Place,
        rest: Register,
        tails: bool,
        /// How many elements a turn steps over.
        stride: i64,
    },
}

/// The elements of a term that spells out a list.
pub(super) fn listed(mut term: Term) -> Option<Vec<Term>> {
    let mut items = Vec::new();
    while let Kind::App(sym::CONS, &[item, rest]) = term.kind() {
        items.push(item);
        term = rest;
    }
    (term.is_nil() && items.len() <= 100).then_some(items)
}

/// The loop of a term that is one, marked with its source.
fn as_marked(term: Term) -> Option<Term> {
    let Kind::App(sym::RETURN_LAST, &[tag, source, meaning]) = term.kind() else { return None };
    (tag == Term::quote(sym!("PROGN")) && source.as_const().is_some()).then_some(meaning)
}

impl Compiler<'_> {
    /// The name and arguments of a call of a built-in function.
    pub(super) fn builtin_call(&self, term: Term) -> Option<(&'static str, &'static [Term])> {
        let function = self.definitions.builtin(term.head()?)?;
        let is_plain = function.formals.len() == term.args().len() && !self.program.traced.contains(&function.name);
        is_plain.then(|| (function.name.name(), term.args()))
    }

    /// The same for one of the functions that the words of `scion/loop` stand for. In the logic their definitions run.
    fn library_call(&self, term: Term, mode: Mode) -> Option<(&'static str, &'static [Term])> {
        let function = self.definitions.get(term.head().filter(|name| name.package() == "SCION")?)?;
        let is_plain = function.formals.len() == term.args().len() && !self.program.traced.contains(&function.name);
        (is_plain && mode != Mode::Logic).then(|| (function.name.name(), term.args()))
    }

    fn operator(&self, term: Term) -> Option<Operator> {
        self.builtin_call(term).and(ScionCall::of(term)).map(|call| call.operator)
    }

    /// The targets that a call of `loop$-as` steps through together.
    fn joined_targets(&self, term: Term) -> Option<Vec<Term>> {
        let ("LOOP$-AS", &[tuple]) = self.builtin_call(term)? else { return None };
        listed(tuple).filter(|targets| !targets.is_empty())
    }

    /// Compiles the call as a loop, if it is one.
    pub(super) fn fused_loop(&mut self, call: Term, scope: Scope, sink: Sink) -> bool {
        let (extreme, call) = match self.library_call(call, scope.mode) {
            Some((name @ ("LARGEST" | "SMALLEST"), &[list])) => {
                // A loop's source stands before it.
                let list = as_marked(list).unwrap_or(list);
                if self.operator(list) != Some(Operator::Collect) {
                    return false;
                }
                (Some(name == "LARGEST"), list)
            }
            _ => (None, call),
        };
        let is_target = matches!(self.builtin_call(call), Some(("FROM-TO-BY" | "TAILS", _)));
        if !is_target && self.operator(call).is_none() && self.joined_targets(call).is_none() {
            return false;
        }
        let (mut stages, mut target) = (Vec::new(), call);
        while let Some(operator) = self.operator(target)
            && (stages.is_empty() || operator.is_filter())
            && let Kind::App(scion, &[function, ref globals @ .., inner]) = target.kind()
        {
            let function = self.place(function, scope);
            let globals = globals.first().map(|&globals| match listed(globals) {
                Some(items) => Place::list(self.places(&items, scope)),
                None => self.place(globals, scope),
            });
            globals.iter().for_each(|globals| self.require_true_list(scion, globals, globals, scope.mode));
            let (mode, extreme) = (self.mode_inside(target, scope.mode), extreme.filter(|_| stages.is_empty()));
            stages.push(Stage { scion, operator, function, globals, mode, extreme });
            target = inner;
        }
        let result = self.run_loop(&stages, target, scope);
        self.deliver(&result, sink);
        true
    }

    /// Checks that `rest`, a tail of `whole`, is a true list.
    fn require_true_list(&mut self, owner: Symbol, whole: &Place, rest: &Place, mode: Mode) {
        if !self.checks(mode) {
            return;
        }
        let (names, holds, fails) = ([sym!("LST")], self.label(), self.label());
        let guard = Term::app(sym::TRUE_LISTP, &[Term::var(names[0])]);
        let scope = |place| Scope { names: &names, places: std::slice::from_ref(place), mode: Mode::Raw };
        self.term(guard, scope(rest), Sink::Branch(holds, fails));
        self.mark(fails);
        self.require(owner, guard, scope(whole));
        self.mark(holds);
    }

    /// Sets up a cursor. A range with an improper bound or step becomes an empty one.
    fn cursor(&mut self, owner: Symbol, target: Term, scope: Scope) -> Cursor {
        let (stride, target) = match self.library_call(target, scope.mode) {
            Some(("EVERY-NTH", &[stride, list]))
                if let Some(stride @ 2..=4) = stride.as_const().and_then(Value::as_i64) =>
            {
                (stride, list)
            }
            _ => (1, target),
        };
        let falls = matches!(self.library_call(target, scope.mode), Some(("FROM-DOWNTO-BY", _)));
        match self.builtin_call(target) {
            call if stride == 1 && (falls || matches!(call, Some(("FROM-TO-BY", _)))) => {
                let args = target.args();
                let places = self.places(args, scope);
                if let Some(range) =
                    target.head().and_then(|name| self.definitions.get(name)).filter(|_| self.checks(scope.mode))
                {
                    self.require(
                        range.name,
                        range.guard,
                        Scope { names: &range.formals, places: &places, mode: Mode::Raw },
                    );
                }
                let [at, last, step] = [0, 1, 2].map(|index| self.copy(&places[index]));
                let (zero, proper, improper) = (self.copy(&Place::Constant(Value::Int(0))), self.label(), self.label());
                let test = if falls { Test::Rational } else { Test::Integer };
                for value in [at, last, step] {
                    self.emit(Op::Test { test, value, when: false, target: improper });
                }
                self.emit(Op::Less { left: zero, right: step, checked: false, when: true, target: proper });
                self.mark(improper);
                self.emit(Op::Int { to: at, value: if falls { -1 } else { 1 } });
                self.emit(Op::Int { to: last, value: 0 });
                self.mark(proper);
                if falls {
                    self.emit(Op::Negate { to: step, from: step, checked: false });
                }
                Cursor::Range { at, last, step, falls }
            }
            call => {
                let (owner, list, tails) = match call {
                    Some(("TAILS", &[list])) => (sym!("TAILS"), list, true),
                    _ => (owner, target, false),
                };
                let whole = self.place(list, scope);
                if stride > 1 && !tails {
                    self.require_true_list(owner, &whole, &whole, scope.mode);
                }
                Cursor::List { owner, rest: self.copy(&whole), whole, tails, stride }
            }
        }
    }

    /// Has a long range that is walked to its end held against the limits before any of it is.
    fn foresee(&mut self, range @ [at, last, _]: [Register; 3], keeps_all: bool) {
        let (next, far, short) = (self.next, self.fresh(), self.label());
        self.emit(Op::AddInt { to: far, left: at, right: LONG_RANGE, checked: false });
        self.emit(Op::Less { left: last, right: far, checked: false, when: true, target: short });
        self.serve(Service::Foresee { keeps_all }, &range.map(Place::Register));
        self.mark(short);
        self.next = next;
    }

    /// The cursor's present value. Control goes to `done` if it has none.
    fn current(&mut self, cursor: &Cursor, done: Label) -> Place {
        match *cursor {
            Cursor::Range { at, last, falls, .. } => {
                let (left, right) = if falls { (at, last) } else { (last, at) };
                self.emit(Op::Less { left, right, checked: false, when: true, target: done });
                Place::Register(at)
            }
            Cursor::List { rest, tails, .. } => {
                self.emit(Op::Test { test: Test::Cons, value: rest, when: false, target: done });
                if tails {
                    return Place::Register(rest);
                }
                let to = self.fresh();
                self.emit(Op::Car { to, from: rest, checked: false });
                Place::Register(to)
            }
        }
    }

    /// `stages` has the outermost scion first, and all but that are filters. With none, the target is collected.
    fn run_loop(&mut self, stages: &[Stage], target: Term, scope: Scope) -> Place {
        let operator = stages.first().map_or(Operator::Collect, |stage| stage.operator);
        let joined = self.joined_targets(target);
        let owner = stages.last().filter(|_| joined.is_none()).map_or(sym!("LOOP$-AS"), |stage| stage.scion);
        let targets = joined.as_deref().unwrap_or(std::slice::from_ref(&target));
        let cursors: Vec<Cursor> = targets.iter().map(|&target| self.cursor(owner, target, scope)).collect();
        let is_whole =
            |stage: &Stage| !matches!(stage.operator, Operator::Until | Operator::Always | Operator::Thereis);
        if let (&[Cursor::Range { at, last, step, falls: false }], true) = (&cursors[..], stages.iter().all(is_whole)) {
            let keeps_all = stages.iter().all(|stage| stage.operator == Operator::Collect && stage.extreme.is_none());
            self.foresee([at, last, step], keeps_all);
        }
        let result = self.copy(&Place::Constant(match operator {
            Operator::Sum => Value::Int(0),
            Operator::Always => Value::T,
            _ => Value::NIL,
        }));

        let (top, advance, done) = (self.label(), self.label(), self.label());
        self.mark(top);
        let mut values: Vec<Place> = cursors.iter().map(|cursor| self.current(cursor, done)).collect();
        let element = if joined.is_some() { Place::list(values) } else { values.remove(0) };
        if joined.is_none() && stages.iter().any(|stage| stage.globals.is_some()) {
            self.require_true_list(owner, &element, &element, scope.mode);
        }
        for stage in stages.iter().rev() {
            self.stage(stage, &element, result, (advance, done));
        }
        if stages.is_empty() || matches!(operator, Operator::Until | Operator::When) {
            self.store(result, &Place::pair(element, Place::Register(result)));
        }
        self.mark(advance);
        for cursor in &cursors {
            match *cursor {
                Cursor::Range { at, step, .. } => self.emit(Op::Add { to: at, left: at, right: step, checked: false }),
                Cursor::List { rest, stride, .. } => {
                    (0..stride).for_each(|_| self.emit(Op::Cdr { to: rest, from: rest, checked: false }))
                }
            }
        }
        self.emit(Op::Turn { target: top });
        self.mark(done);

        // Checking what is left of each list saves walking it twice.
        for cursor in &cursors {
            if let Cursor::List { owner, whole, rest, tails: false, .. } = cursor {
                self.require_true_list(*owner, whole, &Place::Register(*rest), scope.mode);
            }
        }
        if stages.first().is_some_and(|stage| stage.extreme.is_some()) {
            let found = self.label();
            self.emit(Op::Test { test: Test::True, value: result, when: true, target: found });
            self.emit(Op::Int { to: result, value: 0 });
            self.mark(found);
        } else if !matches!(operator, Operator::Sum | Operator::Always | Operator::Thereis) {
            self.serve_in_place(Service::Reverse, result, 1);
        }
        Place::Register(result)
    }

    /// One scion's work on one element. Control goes on if the element is kept.
    fn stage(&mut self, stage: &Stage, element: &Place, result: Register, (skip, done): (Label, Label)) {
        let (mode, next, kept, failed) = (stage.mode, self.next, self.label(), self.label());
        let value = self.fresh();
        let sink = match stage.operator {
            Operator::Until => Sink::Branch(done, kept),
            Operator::When => Sink::Branch(kept, skip),
            Operator::Always => Sink::Branch(kept, failed),
            _ => Sink::Into(value),
        };
        let args: Vec<Place> = stage.globals.iter().chain([element]).cloned().collect();
        if let Place::Constant(object) = &stage.function
            && let Some(tame) = tame_function(self.definitions, object).filter(|tame| tame.formals.len() == args.len())
        {
            self.apply_tame(object, &tame, &args, mode, sink);
        } else {
            self.call(sym::APPLY, &[stage.function.clone(), Place::list(args)], mode, sink);
        }
        match stage.operator {
            Operator::Until | Operator::When => {}
            Operator::Sum => self.emit(Op::Add { to: result, left: result, right: value, checked: false }),
            Operator::Collect if let Some(largest) = stage.extreme => {
                let (rational, better) = (self.label(), self.label());
                self.emit(Op::Test { test: Test::Rational, value, when: true, target: rational });
                self.emit(Op::Int { to: value, value: 0 });
                self.mark(rational);
                self.emit(Op::Test { test: Test::True, value: result, when: false, target: better });
                let (left, right) = if largest { (result, value) } else { (value, result) };
                self.emit(Op::Less { left, right, checked: false, when: false, target: kept });
                self.mark(better);
                self.emit(Op::Move { to: result, from: value });
            }
            Operator::Collect => self.emit(Op::Cons { to: result, car: value, cdr: result }),
            Operator::Append => {
                let (top, item) = (self.label(), self.fresh());
                self.mark(top);
                self.emit(Op::Test { test: Test::Cons, value, when: false, target: kept });
                self.emit(Op::Car { to: item, from: value, checked: false });
                self.emit(Op::Cons { to: result, car: item, cdr: result });
                self.emit(Op::Cdr { to: value, from: value, checked: false });
                self.emit(Op::Turn { target: top });
            }
            Operator::Always => {
                self.mark(failed);
                self.store(result, &Place::Constant(Value::NIL));
                self.jump(done);
            }
            Operator::Thereis => {
                self.emit(Op::Test { test: Test::True, value, when: false, target: kept });
                self.emit(Op::Move { to: result, from: value });
                self.jump(done);
            }
        }
        self.mark(kept);
        self.next = next;
    }
}
