//! Registers, labels, and putting values where they are wanted.

use std::rc::Rc;

use super::Compiler;
use crate::eval::EvalError;
use crate::eval::program::{Address, Op, Register, Service, Test};
use crate::value::{Symbol, Value};

/// A place in the code. Jumps hold its number until the unit is finished.
pub type Label = u32;

/// Where a value is to be found.
#[derive(Clone)]
pub enum Place {
    Register(Register),
    Constant(Value),
    /// A pair that is built only if it is needed whole.
    Pair(Rc<(Place, Place)>),
}

impl Place {
    pub fn pair(car: Place, cdr: Place) -> Place {
        Place::Pair(Rc::new((car, cdr)))
    }

    pub fn list(items: Vec<Place>) -> Place {
        items.into_iter().rfold(Place::Constant(Value::NIL), |rest, item| Place::pair(item, rest))
    }

    /// The elements, if this is a true list that has not been built.
    pub fn elements(&self) -> Option<Vec<Place>> {
        let (mut elements, mut rest) = (Vec::new(), self);
        while let Place::Pair(pair) = rest {
            elements.push(pair.0.clone());
            rest = &pair.1;
        }
        matches!(rest, Place::Constant(end) if end.is_nil()).then_some(elements)
    }

    /// The key and the value, if this is a pair that has not been built and starts with a symbol.
    pub fn as_entry(&self) -> Option<(Symbol, &Place)> {
        match self {
            Place::Pair(pair) if let Place::Constant(key) = &pair.0 => Some((key.as_symbol()?, &pair.1)),
            _ => None,
        }
    }
}

/// What is to become of a value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sink {
    /// It goes to a register that the term does not read.
    Into(Register),
    Return,
    /// Control goes to the second label if it is `nil`, and else to the first.
    Branch(Label, Label),
}

impl Compiler<'_> {
    pub(super) fn emit(&mut self, op: Op) {
        self.ops.push(op);
    }

    pub(super) fn fresh(&mut self) -> Register {
        self.next += 1;
        self.size = self.size.max(self.next);
        self.next - 1
    }

    pub(super) fn label(&mut self) -> Label {
        self.labels.push(0);
        self.labels.len() as Label - 1
    }

    pub(super) fn jump(&mut self, target: Label) {
        self.emit(Op::Jump { target });
    }

    /// Puts the label here, and drops a jump to it from just before.
    pub(super) fn mark(&mut self, label: Label) {
        match &mut self.ops[self.last_mark..] {
            [.., Op::Jump { target }] if *target == label => drop(self.ops.pop()),
            [
                ..,
                Op::Test { when, target, .. } | Op::Less { when, target, .. } | Op::Equal { when, target, .. },
                Op::Jump { target: other },
            ] if *target == label => {
                (*when, *target) = (!*when, *other);
                self.ops.pop();
            }
            _ => {}
        }
        self.last_mark = self.ops.len();
        self.labels[label as usize] = self.ops.len() as Address;
    }

    pub(super) fn store(&mut self, to: Register, place: &Place) {
        match place {
            &Place::Register(from) if from == to => {}
            &Place::Register(from) => self.emit(Op::Move { to, from }),
            &Place::Constant(Value::Int(value)) => self.emit(Op::Int { to, value }),
            Place::Constant(value) => {
                self.emit(Op::Constant { to, index: self.program.constants.len() as u32 });
                self.program.constants.push(value.clone());
            }
            Place::Pair(pair) => {
                let next = self.next;
                let (car, cdr) = (self.register(&pair.0), self.register(&pair.1));
                self.emit(Op::Cons { to, car, cdr });
                self.next = next;
            }
        }
    }

    /// A register that holds the value.
    pub(super) fn register(&mut self, place: &Place) -> Register {
        if let Place::Register(register) = place { *register } else { self.copy(place) }
    }

    /// A new register that holds the value.
    pub(super) fn copy(&mut self, place: &Place) -> Register {
        let to = self.fresh();
        self.store(to, place);
        to
    }

    /// Puts arguments in consecutive registers at the end of the frame, and gives the first, which always exists.
    pub(super) fn line_up(&mut self, args: &[Place]) -> Register {
        let first = self.next;
        args.iter().for_each(|arg| _ = self.copy(arg));
        if args.is_empty() { self.fresh() } else { first }
    }

    pub(super) fn deliver(&mut self, place: &Place, sink: Sink) {
        match (sink, place) {
            (Sink::Into(to), _) => self.store(to, place),
            (Sink::Return, _) => {
                let from = self.register(place);
                self.emit(Op::Return { from, size: 0 });
            }
            (Sink::Branch(yes, no), &Place::Register(value)) if yes != no => {
                self.emit(Op::Test { test: Test::True, value, when: true, target: yes });
                self.jump(no);
            }
            (Sink::Branch(_, no), Place::Constant(value)) if value.is_nil() => self.jump(no),
            (Sink::Branch(yes, _), _) => self.jump(yes),
        }
    }

    /// Delivers what an operation puts in the register that it is given.
    pub(super) fn produce(&mut self, sink: Sink, op: impl FnOnce(Register) -> Op) {
        let to = if let Sink::Into(to) = sink { to } else { self.fresh() };
        self.emit(op(to));
        self.deliver(&Place::Register(to), sink);
    }

    /// Delivers the truth value of code that jumps to the first label for `t` and the second for `nil`.
    pub(super) fn decide(&mut self, sink: Sink, test: impl FnOnce(&mut Self, Label, Label)) {
        if let Sink::Branch(yes, no) = sink {
            return test(self, yes, no);
        }
        let (yes, no, end) = (self.label(), self.label(), self.label());
        test(self, yes, no);
        self.mark(yes);
        self.deliver(&Place::Constant(Value::T), sink);
        self.leave(sink, end);
        self.mark(no);
        self.deliver(&Place::Constant(Value::NIL), sink);
        self.mark(end);
    }

    /// Goes to `end` after a delivery, unless control has gone elsewhere.
    pub(super) fn leave(&mut self, sink: Sink, end: Label) {
        if let Sink::Into(_) = sink {
            self.jump(end);
        }
    }

    pub(super) fn serve(&mut self, service: Service, args: &[Place]) -> Place {
        let first = self.line_up(args);
        self.serve_in_place(service, first, args.len() as u32);
        Place::Register(first)
    }

    pub(super) fn serve_in_place(&mut self, service: Service, first: Register, count: u32) {
        self.emit(Op::Service { index: self.program.services.len() as u32, first, count });
        self.program.services.push(service);
    }

    pub(super) fn fail(&mut self, error: EvalError, sink: Sink) {
        let nothing = self.serve(Service::Fail(error), &[]);
        self.deliver(&nothing, sink);
    }
}
