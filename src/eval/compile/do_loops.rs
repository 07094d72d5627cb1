//! Fuses a call of `do$` into a loop over registers, which builds neither the alist nor the triple of a turn.

use std::rc::Rc;

use super::assemble::{Label, Place, Sink};
use super::loops::listed;
use super::{Compiler, Scope};
use crate::eval::program::{Mode, Op, Register, Test};
use crate::eval::{Tame, tame_function};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};

/// A loop with a larger body is left to the definition of `do$`.
const LARGEST_BODY: usize = 20_000;

/// A constant function of the alist.
struct Clause {
    object: &'static Value,
    tame: Rc<Tame>,
}

/// A loop that is being compiled.
struct Do {
    names: Vec<Symbol>,
    /// The variables before a turn, and after it.
    before: Vec<Register>,
    after: Vec<Register>,
    result: Register,
    /// Where a turn goes when it asks for another, at `loop-finish`, and at `return`.
    again: Label,
    finish: Label,
    done: Label,
}

impl Do {
    fn alist(&self, registers: &[Register]) -> Place {
        let entry =
            |(&name, &register): (&Symbol, _)| Place::pair(Place::Constant(name.into()), Place::Register(register));
        Place::list(self.names.iter().zip(registers).map(entry).collect())
    }
}

type Ending<'a, C> = &'a dyn Fn(&mut C, Place) -> Option<()>;

impl Compiler<'_> {
    /// Compiles the call as a loop, if its functions are constants and each turn spells out its triple.
    pub(super) fn fused_do(&mut self, call: Term, scope: Scope, sink: Sink) -> bool {
        let (length, last_mark, next, open) = (self.ops.len(), self.last_mark, self.next, self.open.len());
        let Some(result) = self.do_loop(call, scope) else {
            self.ops.truncate(length);
            self.open.truncate(open);
            (self.last_mark, self.next) = (last_mark, next);
            return false;
        };
        self.deliver(&Place::Register(result), sink);
        true
    }

    fn clause(&self, function: Term) -> Option<Clause> {
        let object = function.as_const().filter(|object| object.is_cons())?;
        let tame = tame_function(self.definitions, object)?;
        (tame.formals.len() == 1 && tame.body.size() <= LARGEST_BODY).then_some(Clause { object, tame })
    }

    fn do_loop(&mut self, call: Term, scope: Scope) -> Option<Register> {
        let ("DO$", args @ &[measure, alist, body, finally, _, _, _]) = self.builtin_call(call)? else { return None };
        let (measure, body, finally) = (self.clause(measure)?, self.clause(body)?, self.clause(finally)?);
        let entry = |entry: Term| match entry.kind() {
            Kind::App(sym::CONS, &[name, value]) => Some((name.as_const()?.as_symbol()?, value)),
            _ => None,
        };
        let (names, initial): (Vec<Symbol>, Vec<Term>) =
            listed(alist)?.into_iter().map(entry).collect::<Option<_>>()?;
        let constant = |at: usize| if at == 1 { Some(Value::NIL) } else { args[at].as_const().cloned() };
        let mut others: Vec<Place> =
            (0..args.len()).map(|at| constant(at).map(Place::Constant)).collect::<Option<_>>()?;

        let [top, again, finish, done] = [(); 4].map(|()| self.label());
        // Nothing that came before may be changed, so that the loop can be taken back.
        self.last_mark = self.ops.len();
        let initial = self.places(&initial, scope);
        let before: Vec<Register> = initial.iter().map(|place| self.copy(place)).collect();
        let (after, result) = (names.iter().map(|_| self.fresh()).collect(), self.fresh());
        let known_measure = self.copy(&Place::Constant(Value::NIL));
        let this = Do { names, before, after, result, again, finish, done };

        let mode = self.mode_inside(call, scope.mode);
        self.mark(top);
        self.run_clause(&body, this.alist(&this.before), mode, &|compiler, triple| compiler.end_turn(&this, triple))?;
        self.mark(again);
        let stuck = self.label();
        // Verified guards include that the measure falls.
        if !matches!(mode, Mode::Raw | Mode::Program) {
            self.require_fall(&this, &measure, known_measure, stuck, mode);
        }
        this.before.iter().zip(&this.after).for_each(|(&to, &from)| self.emit(Op::Move { to, from }));
        self.emit(Op::Turn { target: top });

        // The definition says what becomes of a loop whose measure does not fall.
        self.mark(stuck);
        others[1] = this.alist(&this.before);
        self.call(sym::DO, &others, mode, Sink::Into(result));
        self.jump(done);

        self.mark(finish);
        self.run_clause(&finally, this.alist(&this.after), mode, &|compiler, triple| {
            let (token, value, _) = parts_of(triple)?;
            compiler.store(result, &if token.is(sym!(":RETURN")) { value } else { Place::Constant(Value::NIL) });
            compiler.jump(done);
            Some(())
        })?;
        self.mark(done);
        Some(result)
    }

    fn run_clause(&mut self, clause: &Clause, alist: Place, mode: Mode, ending: Ending<Self>) -> Option<()> {
        let places = [alist];
        let scope = self.open_object(clause.object, &clause.tame, &places, mode);
        self.each_way(clause.tame.body, scope, ending)?;
        self.open.pop().map(drop)
    }

    /// Compiles a term, and for each way through its tests, what becomes of its value, which is built only if need be.
    fn each_way(&mut self, term: Term, scope: Scope, ending: Ending<Self>) -> Option<()> {
        let next = self.next;
        match term.kind() {
            Kind::App(sym::IF, &[test, then, otherwise]) => {
                let (yes, no) = (self.label(), self.label());
                self.term(test, scope, Sink::Branch(yes, no));
                for (label, arm) in [(yes, then), (no, otherwise)] {
                    self.mark(label);
                    self.each_way(arm, scope, ending)?;
                }
            }
            Kind::Let(names, body, args) => {
                let places = self.places(args, scope);
                self.each_way(body, Scope { names, places: &places, ..scope }, ending)?;
            }
            _ if let Some(last) = self.sequence(term, scope) => self.each_way(last, scope, ending)?,
            _ => {
                let value = self.unbuilt(term, scope);
                ending(self, value)?;
            }
        }
        self.next = next;
        Some(())
    }

    /// Computes a term, but for the pairs that it spells out.
    fn unbuilt(&mut self, term: Term, scope: Scope) -> Place {
        match term.kind() {
            Kind::App(sym::CONS, &[car, cdr]) => Place::pair(self.unbuilt(car, scope), self.unbuilt(cdr, scope)),
            Kind::Let(names, body, args) => {
                let places = self.places(args, scope);
                self.unbuilt(body, Scope { names, places: &places, ..scope })
            }
            _ if let Some(last) = self.sequence(term, scope) => self.unbuilt(last, scope),
            _ => self.place(term, scope),
        }
    }

    fn end_turn(&mut self, this: &Do, triple: Place) -> Option<()> {
        let (token, value, alist) = parts_of(triple)?;
        if token.is(sym!(":RETURN")) {
            self.store(this.result, &value);
            self.jump(this.done);
            return Some(());
        }
        let entries = alist.elements().filter(|entries| entries.len() == this.names.len())?;
        for ((entry, &name), &to) in entries.iter().zip(&this.names).zip(&this.after) {
            self.store(to, entry.as_entry().filter(|entry| entry.0 == name)?.1);
        }
        self.jump(if token.is(sym!(":LOOP-FINISH")) { this.finish } else { this.again });
        Some(())
    }

    /// Goes to `stuck` unless the turn has lowered the measure. `known` has the measure before it, or `nil`.
    fn require_fall(&mut self, this: &Do, measure: &Clause, known: Register, stuck: Label, mode: Mode) {
        let (next, [weigh, have_old, lists, fell, end]) = (self.next, [(); 5].map(|()| self.label()));
        // Weighing a list at each turn would take quadratic time, and its `cdr` is surely smaller.
        if let Some(at) =
            weighed_variable(&measure.tame).and_then(|name| this.names.iter().position(|&each| each == name))
        {
            let (from, to) = (this.before[at], self.fresh());
            self.emit(Op::Test { test: Test::Cons, value: from, when: false, target: weigh });
            self.emit(Op::Cdr { to, from, checked: false });
            self.emit(Op::Equal { left: to, right: this.after[at], when: false, target: weigh });
            self.store(known, &Place::Constant(Value::NIL));
            self.jump(end);
        }
        self.mark(weigh);
        let (value, new) = (self.fresh(), self.fresh());
        let weigh = |compiler: &mut Self, variables: &[Register], to: Register| {
            compiler.apply_tame(measure.object, &measure.tame, &[this.alist(variables)], mode, Sink::Into(value));
            compiler.call(sym!("LEX-FIX"), &[Place::Register(value)], mode, Sink::Into(to));
        };
        weigh(self, &this.after, new);
        self.emit(Op::Test { test: Test::True, value: known, when: true, target: have_old });
        weigh(self, &this.before, known);
        self.mark(have_old);
        for value in [new, known] {
            self.emit(Op::Test { test: Test::Integer, value, when: false, target: lists });
        }
        self.emit(Op::Less { left: new, right: known, checked: false, when: true, target: fell });
        self.mark(lists);
        self.call(sym!("L<"), &[new, known].map(Place::Register), mode, Sink::Branch(fell, stuck));
        self.mark(fell);
        self.emit(Op::Move { to: known, from: new });
        self.mark(end);
        self.next = next;
    }
}

/// The token, value and alist of a triple that is spelt out.
fn parts_of(triple: Place) -> Option<(Value, Place, Place)> {
    let [Place::Constant(token), value, alist] = <[Place; 3]>::try_from(triple.elements()?).ok()? else { return None };
    Some((token, value, alist))
}

/// The variable of which a measure is just the `len` or the `acl2-count`.
fn weighed_variable(measure: &Tame) -> Option<Symbol> {
    let Kind::App(size, &[value]) = measure.body.logical().kind() else { return None };
    let Kind::App(sym::CDR, &[entry]) = value.kind() else { return None };
    let Kind::App(lookup, &[name, alist]) = entry.kind() else { return None };
    let is_size = size == sym!("LEN") || size == sym!("ACL2-COUNT");
    let is_lookup = lookup == sym!("ASSOC-EQ-SAFE") && alist.as_var() == Some(measure.formals[0]);
    name.as_const()?.as_symbol().filter(|_| is_size && is_lookup && measure.warrants.is_empty())
}
