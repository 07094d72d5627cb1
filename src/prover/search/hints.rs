//! Turns the user's hints into the problem that the search starts from.

use super::{Ending, Problem, Search, strategies};
use crate::kernel::{Premise, Source, Step};
use crate::prover::limits::{LOOP_EFFORTS, LOOP_EQUATION};
use crate::prover::report::Lemma;
use crate::term::{Substitution, Term};
use crate::value::{Symbol, sym};

/// What the variables of some advice stand for in a formula, if all stand for something. Advice for one of ACL2's
/// subgoals may speak of the parts of a list `X` as ACL2 names them: `X1` and `X2`, and `X3` and `X4` for those of `X2`.
fn adapted(advice: Term, formula: Term) -> Option<Substitution> {
    let own = formula.variables();
    let part = |name: Symbol| {
        let (stem, number) = name.name().split_at_checked(name.name().len().checked_sub(1)?)?;
        let (whole, number) = (own.iter().find(|whole| whole.name() == stem)?, number.parse::<usize>().ok()?);
        let tail = (0..number / 2).fold(Term::var(*whole), |list, _| Term::app(sym::CDR, &[list]));
        Some((name, if number % 2 == 1 { Term::app(sym::CAR, &[tail]) } else { tail }))
    };
    advice.variables().into_iter().filter(|name| !own.contains(name)).map(part).collect()
}

impl Search<'_> {
    /// Tries to prove a logical formula under the context's hints.
    pub fn run(&mut self, formula: Term) -> Ending {
        let context = self.context.clone();
        for (equation, call) in self.loops.equations() {
            let problem = Problem { induct: Some(call), ..Problem::of(equation) };
            let solve = || LOOP_EFFORTS.into_iter().find_map(|effort| self.solve(&problem, effort));
            if let Some(step) = context.env.budget.within_share(LOOP_EQUATION, solve) {
                self.learn(equation, step);
            }
        }
        for (rune, formula) in self.loops.theorems() {
            let (source, env) = (Source::Theorem(rune.name), &context.env);
            let uses =
                source.formula(&env.world).map(|own| (env.log.borrow_mut().push_using(Step::Known(source), rune), own));
            let problem = Problem { uses: Vec::from_iter(uses), ..Problem::of(formula) };
            if let Some(step) = env.budget.within_share(LOOP_EQUATION, || self.solve(&problem, LOOP_EFFORTS[0])) {
                self.learn(formula, step);
            }
        }
        let (hints, mut uses) = (&context.hints, Vec::new());
        for lemma in hints.advice.iter().flat_map(|advice| &advice.uses) {
            match self.instance(lemma) {
                Ok(instance) => self.advised.push(instance),
                Err(Ending::Stuck(_)) => self.checkpoints.clear(),
                Err(ending) => return ending,
            }
        }
        for lemma in &hints.uses {
            match self.instance(lemma) {
                Ok(instance) => uses.push(instance),
                Err(ending) => return ending,
            }
        }
        uses.extend(self.advised_uses(formula));
        let advised = hints.advice.iter().flat_map(|advice| &advice.cases);
        let advised = advised.filter_map(|&case| Some(case.substitute(&adapted(case, formula)?)));
        let (cases, induct) =
            (hints.cases.iter().copied().chain(advised).map(Term::logical).collect(), hints.induct.map(Term::logical));
        strategies::run(
            self,
            &Problem { formula, uses, cases, induct, reported: true },
            context.options.counterexamples,
        )
    }

    /// The advised lemma instances that speak of a formula's variables.
    fn advised_uses(&self, formula: Term) -> Vec<(Premise, Term)> {
        let instance = |&(step, lemma): &(Premise, Term)| {
            let parts = adapted(lemma, formula)?;
            let lemma = lemma.substitute(&parts);
            Some((if parts.is_empty() { step } else { self.context.env.push(Step::Instance(step, parts)) }, lemma))
        };
        self.advised.iter().filter_map(instance).collect()
    }

    /// The step and the formula of a lemma instance.
    fn instance(&mut self, lemma: &Lemma) -> Result<(Premise, Term), Ending> {
        let context = self.context.clone();
        Ok(match lemma {
            Lemma::Known(source) => {
                let formula = source.formula(&context.env.world);
                let formula =
                    formula.ok_or_else(|| Ending::BadHint("a :use hint names no theorem or definition".into()))?;
                (context.env.log.borrow_mut().known(*source), formula)
            }
            Lemma::Theorem(formula) => (self.obligation(formula.logical())?, formula.logical()),
            Lemma::Instance(lemma, substitution) => {
                let (step, formula) = self.instance(lemma)?;
                let substitution: Substitution =
                    substitution.iter().map(|&(name, term)| (name, term.logical())).collect();
                let formula = formula.substitute(&substitution);
                (context.env.push(Step::Instance(step, substitution)), formula)
            }
            Lemma::FunctionalInstance(lemma, map) => {
                let (step, formula) = self.instance(lemma)?;
                let instance = context.env.world.functional_instance(formula, map);
                let (formula, constraints) = instance.map_err(|error| Ending::BadHint(error.to_string()))?;
                let shown = constraints.into_iter().map(|each| self.obligation(each)).collect::<Result<_, _>>()?;
                (context.env.push(Step::FunctionalInstance(step, map.clone(), shown)), formula)
            }
        })
    }

    /// Proves what a hint leaves to be proved.
    fn obligation(&mut self, formula: Term) -> Result<Premise, Ending> {
        match strategies::run(
            self,
            &Problem { uses: self.advised_uses(formula), reported: true, ..Problem::of(formula) },
            false,
        ) {
            Ending::Proved(step) => {
                self.checkpoints.clear();
                Ok(step)
            }
            ending => Err(ending),
        }
    }
}
