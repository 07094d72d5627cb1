//! The search by elements: what is false of a list or a sum is false at some index, and what is true of one is true at
//! each index that the goal speaks of.
//!
//! The library says both in rules whose triggers stand under `hide`. They bring terms that would swamp most goals.

use super::Search;
use crate::conjecture::{self, Balance, Checkpoint, library};
use crate::kernel::types::{Type, recognized};
use crate::kernel::{Premise, Source, Step};
use crate::prover::goal::Goal;
use crate::prover::limits::{self, Effort};
use crate::prover::trace::Method;
use crate::rewrite::{Origin, Role, Rune, is_arithmetic};
use crate::term::{Kind, Substitution, Term};
use crate::value::sym;

/// An instance of a theorem.
struct Instance {
    rune: Rune,
    source: Source,
    values: Substitution,
    formula: Term,
    /// One that names an index makes the conclusion more exact, and its terms set off other rules.
    role: Role,
}

/// How far the search has gone on one path.
#[derive(Clone, Default)]
struct Progress {
    /// The instances that have been assumed, and the claims whose sums have been lined up.
    used: Vec<Term>,
    rounds: u8,
}

/// The ways in which each of some patterns matches a term of its own.
fn matchings(patterns: &[Term], terms: &[Term], bound: Substitution, found: &mut Vec<Substitution>) {
    let Some((pattern, others)) = patterns.split_first() else { return found.push(bound) };
    for &term in terms.iter().filter(|term| term.head() == pattern.head()) {
        let mut more = bound.clone();
        if pattern.matches(term, &mut more) {
            matchings(others, &Vec::from_iter(terms.iter().copied().filter(|&other| other != term)), more, found);
        }
    }
}

/// The patterns of a trigger: one, or a `list` of several.
fn patterns(trigger: Term) -> Vec<Term> {
    match trigger.kind() {
        Kind::App(sym::CONS, &[first, rest]) => [vec![first], patterns(rest)].concat(),
        _ => Vec::from_iter((!trigger.is_nil()).then_some(trigger)),
    }
}

impl Search<'_> {
    /// Closes a stuck goal by speaking of the elements of its lists and the addends of its sums.
    pub(super) fn by_elements(&mut self, stuck: &Goal, effort: Effort) -> Option<Premise> {
        let (context, effort) = (self.context.clone(), Effort { lemmas: 0, ..effort });
        context.env.world.definition(library("TOTAL", &[]).head()?)?;
        context.by(Method::Elements, || self.deepen(stuck, &Progress::default(), effort))
    }

    /// The same, for a goal whose sums tests have lined up. What is left at one index may need lemmas.
    pub(super) fn by_addends(&mut self, stuck: &Goal, checkpoint: &Checkpoint, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        context.env.world.definition(library("TOTAL", &[]).head()?)?;
        let guess = || Vec::from_iter(conjecture::tested_alignment(&context.lab, checkpoint));
        let denial = *super::remembered(&context, &mut self.alignments, checkpoint.formula(), guess).first()?;
        let progress = Progress { used: vec![conjecture::claim_of(checkpoint)], rounds: 1 };
        self.aligned(stuck, denial, &progress, effort.below())
    }

    /// The instances of the rules under `hide` that some terms set off, and that have not been used.
    fn instances(&self, terms: &[Term], checkpoint: &Checkpoint, used: &[Term]) -> Vec<Instance> {
        let (env, mut found) = (&self.context.env, Vec::<Instance>::new());
        let mut heads = Vec::from_iter(terms.iter().filter_map(|term| term.head()).chain([sym::CONS]));
        heads.sort_unstable();
        heads.dedup();
        for rule in heads.into_iter().flat_map(|head| env.rules.filed((sym::HIDE, Some((0, head))))) {
            let (Origin::Known(source), mut all) = (rule.origin.clone(), Vec::new()) else { continue };
            env.budget.spend(1 + terms.len() as u64 / 16);
            matchings(&patterns(rule.trigger.args()[0]), terms, Substitution::new(), &mut all);
            for values in all {
                // Of the types that a rule asks for, none may be ruled out, and where all are lists one must be likely.
                let typing = |hypothesis: Term| {
                    let wanted = recognized(hypothesis.head()?)?;
                    let subject = hypothesis.args()[0].substitute(&values);
                    let plain =
                        subject.as_const().map(Type::of).or_else(|| is_arithmetic(subject).then_some(Type::NUMBER));
                    let known = checkpoint.types.get(&subject).copied().or(plain);
                    Some(known.map_or((true, true), |known| {
                        (known.meets(wanted), wanted != Type::TRUE_LIST || known.within(wanted | Type::CONS))
                    }))
                };
                let typings = Vec::from_iter(rule.hypotheses.iter().filter_map(|each| typing(each.0)));
                let is_apt =
                    typings.iter().all(|each| each.0) && (typings.is_empty() || typings.iter().any(|each| each.1));
                let Some(theorem) = source.formula(&env.world).filter(|_| is_apt) else { continue };
                let formula = theorem.substitute(&values);
                let is_library =
                    |function: &crate::value::Symbol| function.package() == crate::builtins::LIBRARY_PACKAGE;
                let role = if theorem.functions().iter().any(is_library) { Role::Conclusion } else { Role::Lemma };
                if !used.contains(&formula) && found.iter().all(|known| known.formula != formula) {
                    found.push(Instance { rune: rule.rune, source, values, formula, role });
                }
            }
        }
        found.truncate(limits::INSTANCES);
        found
    }

    /// Refutes a goal with some instances assumed.
    fn assuming(
        &mut self,
        stuck: &Goal,
        instances: Vec<Instance>,
        progress: &Progress,
        effort: Effort,
    ) -> Option<Premise> {
        let (env, mut goal, mut progress) = (self.context.env.clone(), stuck.copy(), progress.clone());
        for Instance { rune, source, values, formula, role } in instances {
            let known = env.log.borrow_mut().known(source);
            let step = env.log.borrow_mut().push_using(Step::Instance(known, values), rune);
            goal.rewriter.assert(step, formula, true, role);
            progress.used.push(formula);
        }
        progress.rounds += 1;
        goal.refute(&mut |stuck| self.deepen(stuck, &progress, effort))
    }

    fn deepen(&mut self, stuck: &Goal, progress: &Progress, effort: Effort) -> Option<Premise> {
        let context = self.context.clone();
        let checkpoint = (!context.env.budget.exhausted()).then(|| stuck.checkpoint())?;
        let mut terms = conjecture::offered(&checkpoint);
        if progress.rounds == 0 {
            terms.extend(conjecture::orders(&context.lab, &checkpoint));
        }
        let mut instances = self.instances(&terms, &checkpoint, &progress.used);
        if instances.is_empty() {
            terms.extend(conjecture::further(&terms));
            instances = self.instances(&terms, &checkpoint, &progress.used);
        }
        if progress.rounds < limits::ELEMENT_ROUNDS && !instances.is_empty() {
            return self.assuming(stuck, instances, progress, effort);
        }
        // Where nothing has been added, the caller has done all that could be done next.
        let is_new = progress.rounds > 0;
        (is_new.then(|| self.speculate(stuck, effort)).flatten())
            .or_else(|| self.by_balance(stuck, &checkpoint, progress, effort))
            .or_else(|| {
                let lemmas = || (effort.lemmas > 0).then(|| self.unstick(stuck, effort))?;
                is_new.then(|| {
                    context.named(
                        Method::Element.name(),
                        context.options.trace.then(|| conjecture::in_brief(&checkpoint)),
                        lemmas,
                    )
                })?
            })
    }

    /// Closes a goal that claims a balance of sums, by lining them up in one of the likely ways.
    fn by_balance(
        &mut self,
        stuck: &Goal,
        checkpoint: &Checkpoint,
        progress: &Progress,
        effort: Effort,
    ) -> Option<Premise> {
        let (context, claim) = (self.context.clone(), conjecture::claim_of(checkpoint));
        let is_indexed = |function| [sym!("NTH"), sym!("FROM-TO-BY")].contains(&function);

        let is_worthwhile =
            !progress.used.contains(&claim) && checkpoint.formula().functions().into_iter().any(is_indexed);
        let balance = Balance::of(claim).filter(|_| is_worthwhile)?;
        let progress = Progress { used: [&progress.used[..], &[claim]].concat(), rounds: 1 };
        let budget = &context.env.budget;
        let mut attempt =
            |denial: Term| budget.within_share(limits::ALIGNMENT, || self.aligned(stuck, denial, &progress, effort));
        conjecture::likely_alignments(&context.lab, checkpoint, &balance).into_iter().find_map(&mut attempt).or_else(
            || {
                let is_exchanged = claim.functions().contains(&library("TOTAL", &[]).head()?);
                let denial = (balance.sums.len() == 2 && !is_exchanged)
                    .then(|| self.exchange(stuck, checkpoint, &balance))??;
                self.aligned(stuck, denial, &progress, effort)
            },
        )
    }

    fn aligned(&mut self, stuck: &Goal, denial: Term, progress: &Progress, effort: Effort) -> Option<Premise> {
        let instances = self.instances(&[denial], &Checkpoint::default(), &progress.used);
        instances.first()?;
        self.context.clone().by(Method::Addends, || self.assuming(stuck, instances, progress, effort))
    }

    /// The denial of a balance of two double sums, with the order of the first exchanged.
    fn exchange(&mut self, stuck: &Goal, checkpoint: &Checkpoint, balance: &Balance) -> Option<Term> {
        let mut taken = checkpoint.formula().variables();
        let [row, column, value] = ["I", "J", "V"].map(|stem| {
            taken.push(conjecture::fresh(stem, &taken));
            Term::var(taken[taken.len() - 1])
        });
        let (outer, rows) = *balance.sums.first()?;
        let inner_sum = |addend: Term| Balance::of(Term::equal(addend, Term::quote(0)))?.sums.first().copied();
        let (within, (inner, entries)) = self.addend(stuck, rows, [row, value], &inner_sum)?;
        let (_, entry) =
            self.addend(&within, entries, [column, value], &|entry| entry.contains(column).then_some(entry))?;
        balance.exchanged(outer.times(inner).times(entry), [row, column])
    }

    /// The first case of a goal in which `read` makes something of a list's addend at a new index. That is only a
    /// guess, so what is assumed for it is never discharged.
    fn addend<T>(
        &self,
        stuck: &Goal,
        list: Term,
        [index, value]: [Term; 2],
        read: &dyn Fn(Term) -> Option<T>,
    ) -> Option<(Goal, T)> {
        let (env, mut goal) = (&self.context.env, stuck.copy());
        let asked = Term::equal(library("ADDEND", &[index, list]), value).negate();
        for assumed in [Term::app(sym::NATP, &[index]), Term::less(index, list.length()), asked] {
            goal.rewriter.assert(env.push(Step::Assume(assumed, true)), assumed, true, Role::Conclusion);
        }
        goal.find_case(&|case| {
            let claim = conjecture::claim_of(&case.checkpoint());
            read(*claim.args().iter().find(|&&side| side != value).filter(|_| claim.args().contains(&value))?)
        })
    }
}
