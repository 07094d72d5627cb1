//! Compiles terms to operations on registers.

mod assemble;
mod calls;
mod do_loops;
mod loops;

use super::program::{Address, Key, Mode, Op, Program, Register, Service, Test, UnitId};
use super::{Definitions, EvalError, GuardChecking, tame_function};
use crate::term::{Kind, Term};
use crate::value::{Symbol, Value, sym};
use assemble::{Place, Sink};

/// A term larger than this is a unit of its own, so that the code for shared subterms is not repeated without end.
const LARGEST_SUBTERM: usize = 1000;

/// The variables that a term may use, and its mode.
#[derive(Clone, Copy)]
struct Scope<'a> {
    names: &'a [Symbol],
    places: &'a [Place],
    mode: Mode,
}

struct Compiler<'a> {
    program: &'a mut Program,
    definitions: &'a Definitions,
    key: Key,
    ops: Vec<Op>,
    labels: Vec<Address>,
    /// No operation before this one may be changed, since a label follows it.
    last_mark: usize,
    /// The first register not in use.
    next: Register,
    size: u32,
    /// The functions whose bodies are being compiled, outermost first.
    open: Vec<Symbol>,
}

/// Adds the code of a unit to the program.
pub fn unit(program: &mut Program, definitions: &Definitions, unit: UnitId) {
    let key = program.units[unit as usize].key.clone();
    // Label 0 is the start of the unit.
    let (ops, labels, open) = (Vec::new(), vec![0], Vec::new());
    let mut compiler = Compiler { program, definitions, key, ops, labels, last_mark: 0, next: 0, size: 1, open };
    compiler.unit();
    let Compiler { mut ops, labels, size, .. } = compiler;
    let start = program.ops.len() as Address;
    for op in &mut ops {
        if let Op::Return { size: frame, .. } = op {
            *frame = size;
        } else if let Some(target) = op.target_mut() {
            *target = start + labels[*target as usize];
        }
    }
    program.ops.extend(ops);
    let unit = &mut program.units[unit as usize];
    (unit.start, unit.end, unit.size) = (start, program.ops.len() as Address, size);
}

impl Compiler<'_> {
    fn parameters(&mut self, count: usize) -> Vec<Place> {
        (0..count).map(|_| Place::Register(self.fresh())).collect()
    }

    fn unit(&mut self) {
        let (definitions, outer) = (self.definitions, self.program.outer_mode());
        let function = |name| definitions.get(name).expect("only a known function has a unit");
        match self.key.clone() {
            Key::Term(term, names, mode) => {
                let places = self.parameters(names.len());
                self.whole_term(term, Scope { names: &names, places: &places, mode }, Sink::Return);
            }
            Key::Entry(name) => {
                let names = &function(name).formals;
                let (places, args) = (self.parameters(names.len()), names.iter().map(|&name| Term::var(name)));
                let call = Term::app(name, &args.collect::<Vec<_>>());
                self.term(call, Scope { names, places: &places, mode: outer }, Sink::Return);
            }
            Key::Body(name, mode) => {
                let places = self.parameters(function(name).formals.len());
                self.body(function(name), &places, mode, Sink::Return);
            }
            Key::Object(object) => {
                let tame = tame_function(definitions, &object).expect("only a tame object has a unit");
                let places = self.parameters(tame.formals.len());
                self.apply_tame(&object, &tame, &places, outer, Sink::Return);
            }
        }
    }

    /// Whether a false guard is an error.
    fn checks(&self, mode: Mode) -> bool {
        mode == Mode::Checked && matches!(self.program.checking, Some(GuardChecking::On | GuardChecking::All))
    }

    /// Where the term's value is, if no code is needed to get it.
    fn peek(&self, term: Term, scope: Scope) -> Option<Place> {
        match term.kind() {
            Kind::Var(name) => scope.names.iter().position(|&other| other == name).map(|at| scope.places[at].clone()),
            Kind::Const(value) => Some(Place::Constant(value.clone())),
            Kind::App(name @ (sym::CAR | sym::CDR), &[pair]) => match self.peek(pair, scope)? {
                Place::Pair(pair) => Some(if name == sym::CAR { &pair.0 } else { &pair.1 }.clone()),
                _ => None,
            },
            Kind::App(name, &[list]) if list.as_var().is_some() => {
                let elements = || self.peek(list, scope)?.elements();
                Some(Place::Constant(match name {
                    sym::TRUE_LISTP => elements().map(|_| Value::T)?,
                    _ if name == sym!("LEN") => Value::from_usize(elements()?.len()),
                    _ if name == sym!("ALISTP") => {
                        elements()?.iter().all(|each| each.as_entry().is_some()).then_some(Value::T)?
                    }
                    _ => return None,
                }))
            }
            Kind::App(name, &[key, alist]) if name == sym!("ASSOC-EQ-SAFE") => {
                let key = key.as_const()?.as_symbol()?;
                // The search ends at an entry that is not spelt out, as that might be the one.
                let mut entries = self.peek(alist, scope)?.elements()?.into_iter();
                entries
                    .find(|entry| entry.as_entry().is_none_or(|entry| entry.0 == key))
                    .filter(|entry| entry.as_entry().is_some())
            }
            _ => None,
        }
    }

    /// Computes a term, if need be into a new register.
    fn place(&mut self, term: Term, scope: Scope) -> Place {
        self.peek(term, scope).unwrap_or_else(|| {
            let to = self.fresh();
            self.term(term, scope, Sink::Into(to));
            Place::Register(to)
        })
    }

    fn places(&mut self, terms: &[Term], scope: Scope) -> Vec<Place> {
        terms.iter().map(|&term| self.place(term, scope)).collect()
    }

    fn operand(&mut self, term: Term, scope: Scope) -> Register {
        let place = self.place(term, scope);
        self.register(&place)
    }

    fn term(&mut self, term: Term, scope: Scope, sink: Sink) {
        let next = self.next;
        if term.size() > LARGEST_SUBTERM {
            let key = Key::Term(term, scope.names.to_vec(), scope.mode);
            let (unit, first) = (self.program.unit(key), self.line_up(scope.places));
            self.emit(Op::Call { unit, first, count: scope.places.len() as u32 });
            self.deliver(&Place::Register(first), sink);
        } else {
            self.whole_term(term, scope, sink);
        }
        self.next = next;
    }

    fn whole_term(&mut self, term: Term, scope: Scope, sink: Sink) {
        match (self.peek(term, scope), term.kind()) {
            (Some(place), _) => self.deliver(&place, sink),
            (_, Kind::Var(name)) => self.fail(EvalError::Unbound(name), sink),
            (_, Kind::Const(value)) => self.deliver(&Place::Constant(value.clone()), sink),
            (_, Kind::Let(names, body, args)) => {
                let places = self.places(args, scope);
                self.term(body, Scope { names, places: &places, ..scope }, sink);
            }
            (_, Kind::App(name, args)) => self.application(name, args, scope, sink),
        }
    }

    fn application(&mut self, name: Symbol, args: &[Term], scope: Scope, sink: Sink) {
        let checked = self.checks(scope.mode);
        let small = |term: Term| term.as_const()?.as_i64().and_then(|integer| i32::try_from(integer).ok());
        match (name, args) {
            (sym::IF, &[test, then, otherwise]) => self.conditional(test, then, otherwise, scope, sink),
            (sym::NOT, &[test]) => self.decide(sink, |this, yes, no| this.term(test, scope, Sink::Branch(no, yes))),
            (sym::RETURN_LAST, &[tag, _, last]) => match self.sequence(Term::app(name, args), scope) {
                Some(rest) => self.term(rest, scope, sink),
                None => self.wrapped(tag, last, scope, sink),
            },
            (sym::THE_CHECK, &[_, _, value]) if !checked => self.term(value, scope, sink),
            (sym::CONSP, &[value]) => self.test(Test::Cons, value, scope, sink),
            (sym::INTEGERP, &[value]) => self.test(Test::Integer, value, scope, sink),
            (sym::RATIONALP, &[value]) => self.test(Test::Rational, value, scope, sink),
            (sym::ACL2_NUMBERP, &[value]) => self.test(Test::Number, value, scope, sink),
            (sym::SYMBOLP, &[value]) => self.test(Test::Symbol, value, scope, sink),
            (sym::CAR | sym::CDR | sym::NEGATE, &[arg]) => {
                let from = self.operand(arg, scope);
                self.produce(sink, |to| match name {
                    sym::CAR => Op::Car { to, from, checked },
                    sym::CDR => Op::Cdr { to, from, checked },
                    _ => Op::Negate { to, from, checked },
                });
            }
            (_, &[index, list])
                if name == sym!("MV-NTH")
                    && let Some(index @ 0..32) = small(index) =>
            {
                let (mut from, to) = (self.operand(list, scope), self.fresh());
                (0..index)
                    .for_each(|_| self.emit(Op::Cdr { to, from: std::mem::replace(&mut from, to), checked: false }));
                self.produce(sink, |to| Op::Car { to, from, checked: false });
            }
            (sym::PLUS, &[constant, other]) if let Some(right) = small(constant) => {
                let left = self.operand(other, scope);
                self.produce(sink, |to| Op::AddInt { to, left, right, checked });
            }
            (sym::TIMES, &[dividend, factor]) if let Some(divisor) = divisor_of(factor) => {
                self.quotient(dividend, divisor, scope, sink)
            }
            (sym::CONS | sym::PLUS | sym::TIMES, &[left, right]) => {
                let (left, right) = (self.operand(left, scope), self.operand(right, scope));
                self.produce(sink, |to| match name {
                    sym::CONS => Op::Cons { to, car: left, cdr: right },
                    sym::PLUS => Op::Add { to, left, right, checked },
                    _ => Op::Multiply { to, left, right, checked },
                });
            }
            (sym::EQUAL | sym::LESS, &[left, right]) => {
                let (left, right) = match (self.place(left, scope), self.place(right, scope)) {
                    (Place::Constant(left), Place::Constant(right)) if name == sym::EQUAL => {
                        return self.deliver(&Place::Constant((left == right).into()), sink);
                    }
                    (left, right) => (self.register(&left), self.register(&right)),
                };
                self.decide(sink, |this, target, no| {
                    this.emit(match name {
                        sym::EQUAL => Op::Equal { left, right, when: true, target },
                        _ => Op::Less { left, right, checked, when: true, target },
                    });
                    this.jump(no);
                });
            }
            (sym::DO, _) if self.fused_do(Term::app(name, args), scope, sink) => {}
            _ if self.fused_loop(Term::app(name, args), scope, sink) => {}
            _ => {
                let places = self.places(args, scope);
                self.call(name, &places, scope.mode, sink);
            }
        }
    }

    fn test(&mut self, test: Test, term: Term, scope: Scope, sink: Sink) {
        let value = self.operand(term, scope);
        self.decide(sink, |this, target, no| {
            this.emit(Op::Test { test, value, when: true, target });
            this.jump(no);
        });
    }

    fn conditional(&mut self, test: Term, then: Term, otherwise: Term, scope: Scope, sink: Sink) {
        let (yes, no, end) = (self.label(), self.label(), self.label());
        if let Sink::Branch(if_true, if_false) = sink {
            // An arm whose truth is known needs no code.
            let known = |arm: Term| arm.as_const().map(|value| if value.is_nil() { if_false } else { if_true });
            let exits = [if then == test { Some(if_true) } else { known(then) }, known(otherwise)];
            self.term(test, scope, Sink::Branch(exits[0].unwrap_or(yes), exits[1].unwrap_or(no)));
            for (label, arm, exit) in [(yes, then, exits[0]), (no, otherwise, exits[1])] {
                if exit.is_none() {
                    self.mark(label);
                    self.term(arm, scope, sink);
                }
            }
            return;
        }
        if then == test {
            let value = self.place(test, scope);
            self.deliver(&value, Sink::Branch(yes, no));
            self.mark(yes);
            self.deliver(&value, sink);
        } else {
            self.term(test, scope, Sink::Branch(yes, no));
            self.mark(yes);
            self.term(then, scope, sink);
        }
        self.leave(sink, end);
        self.mark(no);
        self.term(otherwise, scope, sink);
        self.mark(end);
    }

    /// If the term is a `return-last` that ends with one of its forms, compiles what comes before and gives that form.
    fn sequence(&mut self, term: Term, scope: Scope) -> Option<Term> {
        let Kind::App(sym::RETURN_LAST, &[tag, first, last]) = term.kind() else { return None };
        match (tag.as_const().and_then(Value::as_symbol).map_or("", Symbol::name), scope.mode) {
            ("MBE1-RAW", Mode::Raw) => return Some(first),
            (_, Mode::Logic) | ("MBE1-RAW", _) => {}
            ("EC-CALL1-RAW" | "TIME$1-RAW", _) => return None,
            _ if self.checks(scope.mode) || first.head() != Some(sym!("CHECK-DCL-GUARDIAN")) => {
                let done = self.label();
                self.term(first, scope, Sink::Branch(done, done));
                self.mark(done);
            }
            _ => {}
        }
        Some(last)
    }

    /// `time$` or `ec-call`.
    fn wrapped(&mut self, tag: Term, inner: Term, scope: Scope, sink: Sink) {
        if tag != Term::quote(sym!("TIME$1-RAW")) {
            return self.term(inner, Scope { mode: Mode::Checked, ..scope }, sink);
        }
        let start = self.serve(Service::StartClock, &[]);
        let value = self.place(inner, scope);
        self.serve(Service::StopClock, &[start]);
        self.deliver(&value, sink);
    }
}

/// The term of which this is written as the reciprocal.
fn divisor_of(factor: Term) -> Option<Term> {
    match factor.kind() {
        Kind::App(sym::RECIPROCAL, &[divisor]) => Some(divisor),
        Kind::Const(ratio @ Value::Ratio(_)) if ratio.numerator() == Value::Int(1) => {
            Some(Term::quote(ratio.denominator()))
        }
        _ => None,
    }
}
