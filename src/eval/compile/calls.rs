//! Calls of named functions and of function objects: guards, warrants, inlining and tail calls.

use super::assemble::{Place, Sink};
use super::{Compiler, Scope};
use crate::eval::program::{Key, Mode, Op, Service};
use crate::eval::{Body, EvalError, Function, GuardChecking, Tame, shortcuts};
use crate::term::{Lambda, Term};
use crate::value::{Symbol, Value, sym};

/// The largest body that is compiled in place of a call.
const LARGEST_INLINED: usize = 24;

/// About how many operations a recursive function may grow to by copies of its own body.
const LARGEST_UNROLLED: usize = 100;

/// Nothing more is inlined in a unit that has this many operations.
const FULL_UNIT: usize = 500;

/// What a call of `unsigned-byte-p` or `signed-byte-p` with a constant width says of the variable `x`.
fn range_of(name: Symbol, args: &[Place]) -> Option<Term> {
    let signed = name == sym!("SIGNED-BYTE-P");
    let [Place::Constant(Value::Int(width @ 1..=128)), _] = args else { return None };
    let limit = Value::from(num_bigint::BigInt::from(1) << (width - i64::from(signed)));
    let (x, least) = (Term::var(sym!("X")), Term::quote(if signed { limit.negate() } else { Value::Int(0) }));
    let tests = [
        Term::app(sym::INTEGERP, &[x]),
        Term::app(sym::LESS, &[x, least]).negate(),
        Term::app(sym::LESS, &[x, Term::quote(limit)]),
    ];
    (signed || name == sym!("UNSIGNED-BYTE-P")).then(|| Term::and(&tests))
}

/// The tests of the variable `x` that a call of `member-equal` on a short constant list comes to.
fn membership(name: Symbol, args: &[Place]) -> Option<Term> {
    let [_, Place::Constant(list)] = args else { return None };
    (name == sym!("MEMBER-EQUAL") && list.iter().nth(LARGEST_INLINED).is_none() && list.is_true_list()).then_some(())?;
    let tails: Vec<&Value> =
        std::iter::successors(Some(list), |rest| Some(rest.cdr())).take_while(|rest| rest.is_cons()).collect();
    let test = |rest: &Value| Term::equal(Term::var(sym!("X")), Term::quote(rest.car().clone()));
    Some(
        tails
            .into_iter()
            .rfold(Term::nil(), |others, rest| Term::branch(test(rest), Term::quote(rest.clone()), others)),
    )
}

impl Compiler<'_> {
    pub(super) fn call(&mut self, name: Symbol, args: &[Place], mode: Mode, sink: Sink) {
        let definitions = self.definitions;
        let Some(function) = definitions.get(name).filter(|function| function.formals.len() == args.len()) else {
            return self.fail(EvalError::Unknown(name), sink);
        };
        if let Some(warranted) = definitions.warranted_by(name) {
            self.need(warranted, mode);
            return self.deliver(&Place::Constant(Value::T), sink);
        }
        match mode {
            Mode::Logic if function.program => self.fail(EvalError::Unknown(name), sink),
            _ if mode != Mode::Logic && !function.executable => self.fail(EvalError::NotExecutable(name), sink),
            _ if self.program.traced.contains(&name) => {
                self.serve(Service::TraceCall(name), args);
                let to = self.fresh();
                self.guarded(function, args, mode, Sink::Into(to));
                self.serve(Service::TraceReturn(name), &[Place::Register(to)]);
                self.deliver(&Place::Register(to), sink);
            }
            _ if self.program.memoized.contains(&name) => {
                let call = Place::pair(Place::Constant(name.into()), Place::list(args.to_vec()));
                let call = Place::Register(self.copy(&call));
                let (found, [known, unknown, end]) =
                    (self.serve(Service::Recall, std::slice::from_ref(&call)), [(); 3].map(|()| self.label()));
                let (from, to) = (self.register(&found), self.fresh());
                self.deliver(&found, Sink::Branch(known, unknown));
                self.mark(unknown);
                self.guarded(function, args, mode, Sink::Into(to));
                self.serve(Service::Remember, &[call, Place::Register(to)]);
                self.jump(end);
                self.mark(known);
                self.emit(Op::Car { to, from, checked: false });
                self.mark(end);
                self.deliver(&Place::Register(to), sink);
            }
            _ if function.builtin
                && mode != Mode::Logic
                && let Some(tests) = membership(name, args) =>
            {
                self.term(tests, Scope { names: &[sym!("X")], places: &args[..1], mode }, sink);
            }
            // The pairs of a list that is read no more are used again.
            Mode::Raw if function.builtin && name == sym!("REVAPPEND") => {
                let reversed = self.serve(Service::Reverse, args);
                self.deliver(&reversed, sink);
            }
            // The limits of a declared type are worked out once.
            _ if function.builtin
                && mode != Mode::Logic
                && let Some(range) = range_of(name, args) =>
            {
                let (names, places) = ([sym!("X")], [args[1].clone()]);
                self.term(range, Scope { names: &names, places: &places, mode }, sink);
            }
            // Once a shortcut has declined, the definition does not try it again at each turn.
            _ if self.open.last() == Some(&name) => self.guarded(function, args, mode, sink),
            _ => match shortcuts::find(name, args.len(), mode != Mode::Logic).filter(|_| function.builtin) {
                Some(index) => {
                    let (first, target) = (self.line_up(args), self.label());
                    self.emit(Op::Shortcut { index, first, target });
                    let unit =
                        self.program.unit(if mode == Mode::Checked { Key::Entry(name) } else { Key::Body(name, mode) });
                    if self.key == Key::Entry(name) {
                        self.guarded(function, args, mode, Sink::Into(first));
                    } else {
                        self.emit(Op::Call { unit, first, count: args.len() as u32 });
                    }
                    self.mark(target);
                    self.deliver(&Place::Register(first), sink);
                }
                None => self.guarded(function, args, mode, sink),
            },
        }
    }

    /// A division, which makes no ratio if it is exact.
    pub(super) fn quotient(&mut self, dividend: Term, divisor: Term, scope: Scope, sink: Sink) {
        let args = self.places(&[dividend, divisor], scope);
        let (first, target, checked) = (self.line_up(&args), self.label(), self.checks(scope.mode));
        shortcuts::find(sym!("/"), 2, false)
            .into_iter()
            .for_each(|index| self.emit(Op::Shortcut { index, first, target }));
        self.call(sym::RECIPROCAL, &args[1..], scope.mode, Sink::Into(first + 1));
        self.emit(Op::Multiply { to: first, left: first, right: first + 1, checked });
        self.mark(target);
        self.deliver(&Place::Register(first), sink);
    }

    /// Goes on only if the guard holds in the scope.
    pub(super) fn require(&mut self, name: Symbol, guard: Term, scope: Scope) {
        if guard == Term::t() || matches!(self.peek(guard, scope), Some(Place::Constant(value)) if !value.is_nil()) {
            return;
        }
        let (next, holds, fails) = (self.next, self.label(), self.label());
        self.term(guard, scope, Sink::Branch(holds, fails));
        self.mark(fails);
        self.serve(Service::Violation(name, guard, scope.names.to_vec()), scope.places);
        self.mark(holds);
        self.next = next;
    }

    /// Checks the guard as the setting asks, and runs the body in the mode that this allows.
    fn guarded(&mut self, function: &Function, args: &[Place], mode: Mode, sink: Sink) {
        let is_proved = function.guard_proof.is_some();
        let inner = match mode {
            Mode::Logic => mode,
            _ if function.program => Mode::Program,
            Mode::Raw | Mode::Checked if is_proved => Mode::Raw,
            Mode::Raw | Mode::Checked => Mode::Checked,
            Mode::Lenient | Mode::Program => Mode::Lenient,
        };
        match (mode, self.program.checking) {
            (Mode::Logic | Mode::Raw, _) => {}
            (Mode::Lenient | Mode::Program, _) if is_proved && self.gains_by_its_guard(function) => {
                return self.by_its_guard(function, args, inner, sink);
            }
            (Mode::Lenient | Mode::Program, _) => {}
            // As in ACL2, only `:all` checks the guard again when a function calls itself, unless it relies on it.
            (_, Some(GuardChecking::On)) if self.open.last() == Some(&function.name) && inner != Mode::Raw => {}
            (_, Some(GuardChecking::On | GuardChecking::All)) => self.require(
                function.name,
                function.guard,
                Scope { names: &function.formals, places: args, mode: inner },
            ),
            _ if function.program => {}
            (_, Some(GuardChecking::Off)) if is_proved && !function.builtin => {
                return self.by_its_guard(function, args, mode, sink);
            }
            _ => return self.enter(function, args, mode, sink),
        }
        self.enter(function, args, inner, sink);
    }

    /// Runs a function unchecked where its guard holds, and in the mode `otherwise` elsewhere.
    fn by_its_guard(&mut self, function: &Function, args: &[Place], otherwise: Mode, sink: Sink) {
        let (holds, fails, end) = (self.label(), self.label(), self.label());
        let scope = Scope { names: &function.formals, places: args, mode: Mode::Raw };
        self.term(function.guard, scope, Sink::Branch(holds, fails));
        self.mark(fails);
        self.enter(function, args, otherwise, sink);
        self.leave(sink, end);
        self.mark(holds);
        self.enter(function, args, Mode::Raw, sink);
        self.mark(end);
    }

    /// Whether a user's function has a loop or `:exec` code, without which testing its guard would only cost time.
    fn gains_by_its_guard(&self, function: &Function) -> bool {
        let Body::Defined(body) = function.body else { return false };
        !function.builtin && body.functions().contains(&sym::RETURN_LAST)
    }

    /// The service that stands for a built-in function's body, if one does.
    fn service(function: &Function, mode: Mode) -> Option<Service> {
        Some(match function.name.name() {
            _ if !function.builtin => return None,
            "APPLY$-PRIM" => Service::ApplyPrimitive,
            "APPLY$-USERFN" => Service::ApplyUser,
            "BADGE-USERFN" => Service::BadgeUser,
            _ if function.body == Body::Primitive => Service::Primitive(function.name),
            _ if mode == Mode::Logic => return None,
            "HARD-ERROR" => Service::HardError,
            "FMT-TO-COMMENT-WINDOW" | "FMT-TO-COMMENT-WINDOW!" => Service::Print,
            "THROW-NONEXEC-ERROR" => Service::Fail(EvalError::NotExecutable(sym!("NON-EXEC"))),
            _ => return None,
        })
    }

    fn enter(&mut self, function: &Function, args: &[Place], mode: Mode, sink: Sink) {
        let name = function.name;
        if let Some(service) = Self::service(function, mode) {
            let value = self.serve(service, args);
            return self.deliver(&value, sink);
        }
        let Body::Defined(body) = function.body else { return self.fail(EvalError::Unknown(name), sink) };
        let is_small = body.size() <= LARGEST_INLINED && self.ops.len() < FULL_UNIT && self.open.len() < 8;
        if is_small && !self.open.contains(&name) && !body.functions().contains(&name) {
            return self.body(function, args, mode, sink);
        }
        let key = Key::Body(name, mode);
        if key == self.key
            && matches!(mode, Mode::Raw | Mode::Program)
            && sink != Sink::Return
            && self.may_unroll(name, body)
        {
            return self.body(function, args, mode, sink);
        }
        if sink == Sink::Return && key == self.key && name != sym::APPLY {
            // The formals are set in order, so only an argument that is in an earlier one must be saved first.
            let is_safe = |arg: &Place, to: u32| {
                matches!(*arg, Place::Register(from) if from >= to) || matches!(arg, Place::Constant(_))
            };
            let saved = Vec::from_iter(
                args.iter()
                    .zip(0..)
                    .map(|(arg, to)| if is_safe(arg, to) { arg.clone() } else { Place::Register(self.copy(arg)) }),
            );
            saved.iter().zip(0..).for_each(|(arg, to)| self.store(to, arg));
            return self.emit(Op::Turn { target: 0 });
        }
        let first = self.line_up(args);
        if name == sym::APPLY {
            let (unit, target) = (self.program.unit(key), self.label());
            self.emit(Op::Apply { first, target });
            self.emit(Op::Call { unit, first, count: args.len() as u32 });
            self.mark(target);
        } else {
            let unit = self.program.unit(key);
            self.emit(Op::Call { unit, first, count: args.len() as u32 });
        }
        self.deliver(&Place::Register(first), sink);
    }

    /// Whether the unit's own body is worth another copy. In a small function, a call costs more than the rest.
    fn may_unroll(&self, name: Symbol, body: Term) -> bool {
        let copies = self.open.iter().filter(|&&open| open == name).count();
        copies < 3 && self.ops.len() + copies * body.size() <= LARGEST_UNROLLED
    }

    pub(super) fn body(&mut self, function: &Function, args: &[Place], mode: Mode, sink: Sink) {
        let Body::Defined(body) = function.body else { return self.fail(EvalError::Unknown(function.name), sink) };
        self.open.push(function.name);
        self.whole_term(body, Scope { names: &function.formals, places: args, mode }, sink);
        self.open.pop();
    }

    /// Goes on only if the function may be applied. In the logic, that takes its warrant.
    fn need(&mut self, name: Symbol, mode: Mode) {
        match self.definitions.get(name) {
            Some(function) if function.warrant.is_some() && mode == Mode::Logic => self.emit(Op::Need(name)),
            Some(function) if function.warrant.is_some() || (function.program && mode != Mode::Logic) => {}
            // As in ACL2, a loop under a `:program` function does not go through `apply$`.
            _ if matches!(mode, Mode::Lenient | Mode::Program) => {}
            _ => _ = self.serve(Service::Fail(EvalError::Unwarranted(name)), &[]),
        }
    }

    /// The mode for the function objects of a call of a scion, which stands in code of this mode.
    pub(super) fn mode_inside(&self, call: Term, mode: Mode) -> Mode {
        if mode == Mode::Raw && !self.definitions.covers(call) { Mode::Checked } else { mode }
    }

    /// Applies a tame object to as many arguments as it has formals.
    pub(super) fn apply_tame(&mut self, object: &Value, tame: &Tame, args: &[Place], mode: Mode, sink: Sink) {
        let scope = self.open_object(object, tame, args, mode);
        self.term(tame.body, scope, sink);
        self.open.pop();
    }

    /// Sees to a tame object's warrants and guard, and gives the scope of its body, which is then the last that is open.
    pub(super) fn open_object<'s>(
        &mut self,
        object: &Value,
        tame: &'s Tame,
        args: &'s [Place],
        mode: Mode,
    ) -> Scope<'s> {
        tame.warrants.iter().for_each(|&name| self.need(name, mode));
        let scope = Scope { names: &tame.formals, places: args, mode };
        self.open.push(sym::LAMBDA);
        if self.checks(mode)
            && let Some(guard) = Lambda::read(object).and_then(|lambda| lambda.guard())
        {
            self.require(sym::LAMBDA, guard, scope);
        }
        scope
    }
}
