//! Rules for theorems, connectives, induction and functional instantiation.

use super::{Checker, Context, Outcome, TRUE, require};
use crate::kernel::types::Type;
use crate::kernel::{Fact, FunctionMap, Induction, Premise, Source, World};
use crate::term::{Kind, Substitution, Term};
use crate::value::{Symbol, sym};

/// The subterms that one `Tautology` may visit.
const TAUTOLOGY_FUEL: usize = 2_000_000;

fn holds(term: Term) -> Outcome {
    Ok(Fact::Has(term, Type::TRUE))
}

impl Source {
    /// The logical formula that it names.
    pub fn formula(self, world: &World) -> Option<Term> {
        match self {
            Source::Theorem(name) => world.theorem(name).map(Term::logical),
            Source::Definition(name) => {
                let formals: Vec<Term> = world.definitions().get(name)?.formals.iter().map(|&v| Term::var(v)).collect();
                Some(Term::equal(Term::app(name, &formals), world.definition(name)?.logical()))
            }
        }
    }
}

impl Induction {
    /// What may be assumed for one recursive call: its tests, and that the instance gives the measured
    /// arguments the values that they have in that call, imply the instance.
    pub fn hypothesis(
        self,
        world: &World,
        position: usize,
        extra: &[(Symbol, Term)],
        instance: &[(Symbol, Term)],
    ) -> Option<Term> {
        let (function, actuals) = (self.call.head()?, self.call.args());
        let (recursion, formals) = (world.recursion(function)?, &world.definitions().get(function)?.formals);
        let call = recursion.calls.get(position).filter(|call| call.function == function)?;
        if formals.len() != actuals.len() || formals.len() != call.args.len() {
            return None;
        }
        // The measure falls whatever the other variables are, so only its own are tied to the call.
        let free = extra.iter().filter(|entry| !recursion.measure.contains(Term::var(entry.0))).copied();
        let bound: Substitution = free.chain(formals.iter().copied().zip(actuals.iter().copied())).collect();
        let mut tests: Vec<Term> = call.tests.iter().map(|test| test.substitute(&bound)).collect();
        for measured in recursion.measure.variables() {
            let at = formals.iter().position(|&formal| formal == measured)?;
            let (given, smaller) = (actuals[at].substitute(instance), call.args[at].substitute(&bound));
            if given != smaller {
                tests.push(Term::equal(given, smaller));
            }
        }
        Some(Term::implies(&tests, self.formula.substitute(instance)))
    }
}

impl Checker<'_> {
    pub(super) fn refute(&self, term: Term, truth: bool, premise: Premise) -> Outcome {
        require(self.typing(premise)?.1 == Type::EMPTY, "the premise is no contradiction")?;
        Ok(Fact::Has(term, Type::of_truth(truth)))
    }

    /// The assumptions that are left. If both truth values of a term give a contradiction, neither is needed.
    pub(super) fn resolve(&self, premises: &[Premise]) -> Outcome<Context> {
        let assumptions = |&premise: &Premise| {
            let is_contradiction = self.typing(premise)?.1 == Type::EMPTY;
            require(is_contradiction, "a premise is no contradiction").map(|()| &self.contexts[premise as usize])
        };
        let (first, others) = premises.split_first().ok_or("there is no premise")?;
        let mut left = assumptions(first)?.to_vec();
        for other in others {
            let more = assumptions(other)?;
            let opposed = |&number: &u32| Some((number, left.binary_search(&(number ^ TRUE)).ok()?));
            let (pivot, at) = more.iter().find_map(opposed).ok_or("a premise opposes no assumption")?;
            left.remove(at);
            for &number in more.iter().filter(|&&number| number != pivot) {
                if let Err(at) = left.binary_search(&number) {
                    left.insert(at, number);
                }
            }
        }
        Ok(left.into())
    }

    pub(super) fn known(&self, source: Source) -> Outcome {
        holds(source.formula(self.world).ok_or("the world has no such formula")?)
    }

    pub(super) fn instance(&self, premise: Premise, substitution: &Substitution) -> Outcome {
        let (term, set) = self.typing(premise)?;
        Ok(Fact::Has(term.substitute(substitution), set))
    }

    pub(super) fn tautology(&self, term: Term, truth: bool, premises: &[Premise]) -> Outcome {
        let mut given = premises.iter().map(|&premise| self.truth(premise)).collect::<Outcome<Vec<_>>>()?;
        given.push((term, !truth));
        let mut table = Table { stated: given.len(), given, fuel: TAUTOLOGY_FUEL };
        require(table.contradictory(), "the connectives do not give it")?;
        Ok(Fact::Has(term, Type::of_truth(truth)))
    }

    pub(super) fn hypothesis(
        &self,
        induction: Induction,
        position: usize,
        extra: &Substitution,
        instance: &Substitution,
    ) -> Outcome {
        holds(induction.hypothesis(self.world, position, extra, instance).ok_or("there is no such recursive call")?)
    }

    pub(super) fn induct(&self, induction: Induction, premise: Premise) -> Outcome {
        require(self.true_term(premise)? == induction.formula, "the premise shows another formula")?;
        holds(induction.formula)
    }

    pub(super) fn functional_instance(&self, theorem: Premise, map: &FunctionMap, shown: &[Premise]) -> Outcome {
        let formula = self.true_term(theorem)?;
        require(self.contexts[theorem as usize].is_empty(), "the theorem rests on an assumption")?;
        let (instance, constraints) =
            self.world.functional_instance(formula, map).map_err(|_| "the substitution is illegal")?;
        let shown = shown.iter().map(|&premise| self.true_term(premise)).collect::<Outcome<Vec<_>>>()?;
        require(constraints.iter().all(|each| shown.contains(each)), "a constraint is not shown")?;
        holds(instance)
    }
}

/// Truth values for terms: the first `stated` are claims, and the rest are the case under study.
struct Table {
    given: Vec<(Term, bool)>,
    stated: usize,
    fuel: usize,
}

/// A truth value, or an atom that would help to decide it.
type Verdict = Result<bool, Term>;

impl Table {
    fn contradictory(&mut self) -> bool {
        let mut open = None;
        for position in 0..self.stated {
            let (term, truth) = self.given[position];
            if self.given.contains(&(term, !truth)) {
                return true;
            }
            match self.by_structure(term) {
                Ok(found) if found != truth => return true,
                Err(atom) if atom != term => open = open.or(Some(atom)),
                _ => {}
            }
        }
        let Some(atom) = open.filter(|_| self.fuel > 0) else { return false };
        [true, false].into_iter().all(|truth| {
            self.given.push((atom, truth));
            let closed = self.contradictory();
            self.given.pop();
            closed
        })
    }

    fn value(&mut self, term: Term) -> Verdict {
        match self.given.iter().find(|entry| entry.0 == term) {
            Some(entry) => Ok(entry.1),
            None => self.by_structure(term),
        }
    }

    fn by_structure(&mut self, term: Term) -> Verdict {
        self.fuel = self.fuel.saturating_sub(1);
        match term.kind() {
            _ if self.fuel == 0 => Err(term),
            Kind::Const(value) => Ok(!value.is_nil()),
            Kind::App(sym::NOT, &[inner]) => self.value(inner).map(|truth| !truth),
            Kind::App(sym::IFF, &[p, q]) => Ok(self.value(p)? == self.value(q)?),
            Kind::App(sym::IMPLIES, &[p, q]) => self.choice(p, q, Term::t()),
            Kind::App(sym::IF, &[test, then, otherwise]) => self.choice(test, then, otherwise),
            _ => Err(term),
        }
    }

    fn choice(&mut self, test: Term, then: Term, otherwise: Term) -> Verdict {
        match self.value(test) {
            Ok(truth) => self.value(if truth { then } else { otherwise }),
            Err(atom) => match (self.value(then), self.value(otherwise)) {
                (Ok(first), Ok(second)) if first == second => Ok(first),
                _ => Err(atom),
            },
        }
    }
}
