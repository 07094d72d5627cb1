//! The type prescriptions of defined functions, found by running their bodies on types.

use smallvec::SmallVec;

use super::World;
use super::types::{Type, of_argument, of_builtin};
use crate::term::{Kind, Term};
use crate::value::{Symbol, sym};

/// What a function returns: a value of a type, or one of some of its arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Summary {
    basic: Type,
    /// A bit for each formal that may be returned.
    formals: u64,
}

impl Summary {
    const UNKNOWN: Summary = Summary { basic: Type::ANY, formals: 0 };
    const NOTHING: Summary = Summary { basic: Type::EMPTY, formals: 0 };

    fn or(self, other: Summary) -> Summary {
        Summary { basic: self.basic | other.basic, formals: self.formals | other.formals }
    }

    fn returned(self, count: usize) -> impl Iterator<Item = usize> {
        (0..count.min(64)).filter(move |position| self.formals >> position & 1 == 1)
    }

    /// The type of a call on arguments of these types.
    pub fn of_call(self, args: &[Type]) -> Type {
        self.returned(args.len()).fold(self.basic, |all, position| all | args[position])
    }
}

/// Bodies are walked as trees, so a huge one gets no summary.
const LARGEST_BODY: usize = 4000;

/// The type of a call of any function on arguments of these types.
pub fn of_call(world: &World, function: Symbol, args: &[Type]) -> Type {
    of_builtin(function, args).unwrap_or_else(|| summary(world, function).of_call(args))
}

/// What `function` returns.
pub fn summary(world: &World, function: Symbol) -> Summary {
    world.summary_cell(function).map_or(Summary::UNKNOWN, |cell| *cell.get_or_init(|| compute(world, function)))
}

/// The least summaries that the clique's bodies preserve. They hold by induction, since the clique terminates.
fn compute(world: &World, function: Symbol) -> Summary {
    let clique = world.recursion(function).map_or(vec![function], |recursion| recursion.clique.clone());
    let mut guesses: Vec<(Symbol, Summary)> = clique.iter().map(|&name| (name, Summary::NOTHING)).collect();
    loop {
        let mut next = guesses.clone();
        for (name, guess) in &mut next {
            let (Some(body), Some(defined)) = (world.definition(*name), world.definitions().get(*name)) else {
                return Summary::UNKNOWN;
            };
            let body = body.logical();
            if body.size() > LARGEST_BODY {
                return Summary::UNKNOWN;
            }
            let mut walk = Walk { world, formals: &defined.formals, guesses: &guesses, known: Vec::new() };
            *guess = guess.or(walk.summary(body));
        }
        if next == guesses {
            return next.into_iter().find(|entry| entry.0 == function).map_or(Summary::UNKNOWN, |entry| entry.1);
        }
        guesses = next;
    }
}

struct Walk<'a> {
    world: &'a World,
    formals: &'a [Symbol],
    guesses: &'a [(Symbol, Summary)],
    /// What the enclosing tests say.
    known: Vec<(Term, Type)>,
}

impl Walk<'_> {
    fn assumed(&self, term: Term) -> Type {
        self.known.iter().filter(|entry| entry.0 == term).fold(Type::ANY, |all, entry| all & entry.1)
    }

    fn callee(&self, function: Symbol) -> Summary {
        let guess = self.guesses.iter().find(|entry| entry.0 == function);
        guess.map_or_else(|| summary(self.world, function), |entry| entry.1)
    }

    fn assume(&mut self, term: Term, result: Type) {
        self.known.push((term, result));
        match term.kind() {
            Kind::App(sym::IF, &[first, rest, otherwise]) if otherwise.is_nil() && result.within(Type::TRUE) => {
                self.assume(first, Type::TRUE);
                self.assume(rest, result);
            }
            Kind::App(sym::IF, &[first, then, rest]) if (then == first || then.is_true()) && result == Type::NIL => {
                self.assume(first, Type::NIL);
                self.assume(rest, result);
            }
            Kind::App(function, args) if function != sym::IF => {
                let basic = |arg: &Term| arg.as_const().map_or_else(|| self.assumed(*arg), Type::of);
                let types: SmallVec<[Type; 4]> = args.iter().map(basic).collect();
                for (position, &arg) in args.iter().enumerate() {
                    let narrowed = of_argument(function, result, position, &types);
                    if narrowed != types[position] {
                        self.assume(arg, narrowed);
                    }
                }
            }
            _ => {}
        }
    }

    fn under(&mut self, test: Term, truth: bool, branch: Term) -> Summary {
        let mark = self.known.len();
        self.assume(test, Type::of_truth(truth));
        let result = self.summary(branch);
        self.known.truncate(mark);
        result
    }

    fn basic(&mut self, term: Term) -> Type {
        let summary = self.summary(term);
        let formals: SmallVec<[Type; 8]> = self.formals.iter().map(|&name| self.assumed(Term::var(name))).collect();
        summary.of_call(&formals) & self.assumed(term)
    }

    fn summary(&mut self, term: Term) -> Summary {
        let assumed = self.assumed(term);
        let result = match term.kind() {
            Kind::Const(value) => Summary { basic: Type::of(value), formals: 0 },
            Kind::Var(name) => match self.formals.iter().position(|&formal| formal == name) {
                // Unless the tests have pinned its kind down, the caller knows more of the argument than we do.
                Some(position @ ..64) if !assumed.within(Type::NUMBER | Type::SYMBOL | Type::CONS | Type::STRING) => {
                    Summary { basic: Type::EMPTY, formals: 1 << position }
                }
                _ => Summary::UNKNOWN,
            },
            Kind::App(sym::IF, &[test, then, otherwise]) => {
                self.under(test, true, then).or(self.under(test, false, otherwise))
            }
            Kind::App(function, args) if of_builtin(function, &vec![Type::ANY; args.len()]).is_some() => {
                let types: SmallVec<[Type; 4]> = args.iter().map(|&arg| self.basic(arg)).collect();
                Summary { basic: of_builtin(function, &types).unwrap_or(Type::ANY), formals: 0 }
            }
            Kind::App(function, args) => {
                let callee = self.callee(function);
                let own = Summary { basic: callee.basic, formals: 0 };
                callee.returned(args.len()).fold(own, |all, position| all.or(self.summary(args[position])))
            }
            Kind::Let(..) => Summary::UNKNOWN,
        };
        Summary { basic: result.basic & assumed, formals: result.formals }
    }
}
