//! Conjectures of which a stuck goal is an instance.
//!
//! The goal's equations are used and thrown away, its lists are named by their parts, and then terms become
//! variables and hypotheses go for as long as testing finds nothing wrong.

use rustc_hash::FxHashSet;

use super::clause::Clause;
use super::properties::is_recursive_call;
use super::summaries::{is_users, recognizers};
use super::testing::{Evidence, Tester};
use super::{Checkpoint, Lab};
use crate::kernel::types::Type;
use crate::rewrite::{Role, is_interpreted};
use crate::term::{Substitution, Term};
use crate::value::{Symbol, sym};

/// A formula to prove, and the instance of it that closes a goal.
pub struct Conjecture {
    /// The formula.
    pub formula: Term,
    /// What its variables stand for in the goal.
    pub instance: Substitution,
    /// Formulas over the same variables that show hypotheses which the goal does not have.
    pub conditions: Vec<Term>,
}

impl Conjecture {
    /// A formula that is of use as it stands.
    pub fn plain(formula: Term) -> Conjecture {
        Conjecture { formula, instance: Substitution::new(), conditions: Vec::new() }
    }
}

/// The most conjectures for one goal, and the most ways of using its equations.
const MOST_CONJECTURES: usize = 6;
const MOST_VARIANTS: usize = 6;
/// The most tests from a goal's background that are added to its hypotheses.
const MOST_BACKGROUND: usize = 8;
/// The most literals of a goal that are tried as its conclusion.
const MOST_CORES: usize = 4;
/// A goal larger than this is only offered as it stands.
const LARGEST_GOAL: usize = 500;

/// Predicates that may restrict a variable, each with the type that it recognises, weakest first.
pub(super) const RESTRICTIONS: [(Symbol, Type); 7] = [
    (sym::TRUE_LISTP, Type::TRUE_LIST),
    (sym::CONSP, Type::CONS),
    (sym::ACL2_NUMBERP, Type::NUMBER),
    (sym::RATIONALP, Type::RATIONAL),
    (sym::INTEGERP, Type::INTEGER),
    (sym::NATP, Type::NATURAL),
    (sym::POSP, Type::POSITIVE_INTEGER),
];

/// Generalises the clauses of one goal, as far as tests allow.
pub(super) struct Generalizer<'a> {
    pub lab: &'a Lab,
    checkpoint: &'a Checkpoint,
    pub tester: Tester<'a>,
    /// Whether testing can say anything about this goal.
    testable: bool,
}

impl<'a> Generalizer<'a> {
    /// A generaliser that relies on tests.
    pub(super) fn new(lab: &'a Lab, checkpoint: &'a Checkpoint, formula: Term) -> Generalizer<'a> {
        Generalizer { lab, checkpoint, tester: Tester::new(lab, formula), testable: true }
    }

    pub(super) fn accepts(&mut self, clause: &Clause) -> bool {
        match clause.test(&mut self.tester) {
            Evidence::Lacking => !self.testable,
            evidence => evidence == Evidence::Supported,
        }
    }

    /// The clause with a variable for a term, restricted to the term's type if need be.
    fn abstraction(&mut self, clause: &Clause, term: Term) -> Option<Clause> {
        let (mut general, variable) = clause.abstracted(term);
        if term.head() == Some(sym!("COERCE")) && term.args()[1] == Term::quote(sym!("LIST")) {
            general = general.assuming(Term::app(sym!("CHARACTER-LISTP"), &[variable]));
        }
        let known = self.checkpoint.types.get(&term.substitute(&clause.instance)).copied().unwrap_or(Type::ANY);
        let restricted = |&(predicate, _): &(Symbol, Type)| general.assuming(Term::app(predicate, &[variable]));
        let strongest = RESTRICTIONS.iter().rev().find(|entry| known.within(entry.1)).map(restricted);
        if !self.testable {
            return Some(strongest.unwrap_or(general));
        }
        if !self.accepts(strongest.as_ref().unwrap_or(&general)) {
            return self.conditioned(clause, term, strongest.as_ref().unwrap_or(&general), variable);
        }
        let weaker = RESTRICTIONS.iter().filter(|entry| known.within(entry.1)).map(restricted);
        let mut options =
            strongest.is_some().then(|| [general.clone()].into_iter().chain(weaker)).into_iter().flatten();
        Some(options.find(|option| self.accepts(option)).or(strongest).unwrap_or(general.clone()))
    }

    /// The `general` clause on condition that its `variable` has a property which the call that it stands for seems to
    /// have: the length of a list that is walked beside it, a property that the goal gives an argument, or one that the
    /// user has defined, such as being in order.
    fn conditioned(&mut self, clause: &Clause, call: Term, general: &Clause, variable: Term) -> Option<Clause> {
        let world = &self.lab.world;
        let known = self.checkpoint.types.get(&call.substitute(&clause.instance)).copied().unwrap_or(Type::ANY);
        let is_selector = matches!(call.head(), Some(sym::CAR | sym::CDR));
        let source = if is_selector { call.args()[0] } else { call };
        if !is_recursive_call(self.lab, source) || !known.meets(Type::CONS) || !general.conclusion.contains(variable) {
            return None;
        }
        let inherited = clause.terms().into_iter().filter(|each| matches!(each.args(), &[arg] if call.contains(arg)));
        let inherited = inherited.filter_map(|each| each.head().filter(|&f| world.recursion(f).is_some()));
        let mut predicates: Vec<Symbol> = inherited.chain(self.lab.rules.book().predicates(world)).collect();
        predicates.extend(recognizers(self.lab, clause.formula()).into_iter().filter(|&f| is_users(self.lab, f)));
        let mut seen = FxHashSet::default();
        predicates.retain(|&predicate| seen.insert(predicate));
        let length = |list: Term| Term::app(sym!("LEN"), &[list]);
        let walked_beside = call.variables().into_iter().map(Term::var).filter(|&list| {
            general.conclusion.contains(list) && general.conclusion.functions().contains(&sym!("LOOP$-AS"))
        });
        let conditions = predicates.into_iter().map(|predicate| Term::app(predicate, &[variable]));
        let conditions =
            walked_beside.take(2).map(|list| Term::equal(length(variable), length(list))).chain(conditions);
        let mut holding = Vec::new();
        for condition in conditions {
            let own = clause.hypotheses.iter().filter(|each| !each.0.contains(call)).copied().collect();
            let conclusion = condition.replace(|part| (part == variable).then_some(call));
            let Some(claim) = self.focused(&Clause { hypotheses: own, conclusion, ..clause.clone() }) else { continue };
            // A conclusion that only says the same again would make the condition all that there is to prove.
            if general.conclusion.head() != Some(sym::EQUAL)
                && self.tester.test(&[general.conclusion], condition) == Evidence::Supported
            {
                continue;
            }
            holding.push((condition, claim.formula()));
            // Two properties may be needed together, but one that is enough alone makes the better lemma.
            for chosen in [&holding[holding.len() - 1..], &holding[..]].into_iter().take(holding.len()) {
                let mut restricted = chosen.iter().fold(general.clone(), |all, each| all.assuming(each.0));
                if self.accepts(&restricted) {
                    restricted.conditions.extend(chosen.iter().map(|each| each.1));
                    return Some(restricted);
                }
            }
        }
        None
    }

    /// Replaces calls that occur at least `least` times by variables.
    fn abstract_calls(&mut self, mut clause: Clause, least: usize) -> Clause {
        let mut refused = Vec::new();
        loop {
            let wanted = |&(term, count): &(Term, usize)| {
                let structural = term.head().is_some_and(|function| is_interpreted(function) || function == sym::CONS);
                // Without tests, a part is named only if the whole is not spoken of besides.
                let whole = term.args().first().filter(|_| matches!(term.head(), Some(sym::CAR | sym::CDR)));
                let selects =
                    !self.testable && whole.is_some_and(|&whole| clause.abstracted(term).0.conclusion.contains(whole));
                let is_side = self.conclusion_side(&clause, term) && count == 1;
                // A lone term whose variables are in a hypothesis carries a link that tests may not miss.
                let linked = count == 1
                    && term
                        .variables()
                        .into_iter()
                        .any(|name| Term::list(&clause.abstracted(term).0.terms()).contains(Term::var(name)));
                let is_tuple = std::iter::successors(Some(term), |rest| {
                    rest.args().get(1).copied().filter(|_| rest.head() == Some(sym::CONS))
                })
                .last()
                .is_some_and(Term::is_nil);
                count >= least
                    && !linked
                    && !is_tuple
                    && !refused.contains(&term)
                    && !is_side
                    && !selects
                    && (!structural || self.testable && count > 1)
            };
            let Some((term, _)) =
                clause.occurrences().into_iter().find(wanted).filter(|_| !self.lab.budget.exhausted())
            else {
                return clause;
            };
            match self.abstraction(&clause, term) {
                Some(general) => clause = general,
                None => refused.push(term),
            }
        }
    }

    /// Names the parts of lists that stand in a call.
    pub(super) fn abstract_selectors(&mut self, clause: Clause, call: Term) -> Clause {
        let selectors =
            call.subterms().into_iter().rev().filter(|part| matches!(part.head(), Some(sym::CAR | sym::CDR)));
        selectors.fold(clause, |clause, part| {
            let general = clause.conclusion.contains(part).then(|| self.abstraction(&clause, part));
            general.flatten().unwrap_or(clause)
        })
    }

    fn conclusion_side(&self, clause: &Clause, term: Term) -> bool {
        clause.conclusion.head() == Some(sym::EQUAL) && clause.conclusion.args().contains(&term)
    }

    /// Drops the hypotheses that are not needed, or without tests, those that have nothing to do with the conclusion.
    fn weakened(&mut self, mut clause: Clause) -> Clause {
        let mut linked = clause.conclusion.variables();
        for _ in 0..clause.hypotheses.len() {
            let touches = |term: &Term| linked.iter().any(|&name| term.contains(Term::var(name)));
            let more: Vec<Symbol> = clause.terms().into_iter().filter(touches).flat_map(Term::variables).collect();
            linked.extend(more.into_iter().filter(|name| !linked.contains(name)).collect::<Vec<_>>());
        }
        let mut connected = clause.clone();
        connected
            .hypotheses
            .retain(|each| each.0.is_ground() || linked.iter().any(|&name| each.0.contains(Term::var(name))));
        if connected.hypotheses.len() < clause.hypotheses.len() && self.accepts(&connected) {
            clause = connected;
        }
        let mut order = clause.hypotheses.clone();
        order.sort_by_key(|each| {
            (each.1 != Role::Generalized, each.1 != Role::Inductive, std::cmp::Reverse(each.0.size()))
        });
        // A variable's type costs a proof little, and tests are bad at showing that it matters.
        let is_type = |term: Term| {
            matches!(term.args(), &[arg] if arg.as_var().is_some() && clause.conclusion.contains(arg))
                && !matches!(term.head(), Some(sym::NOT | sym::CONSP))
        };
        order.retain(|each| self.testable && !is_type(each.0));
        for hypothesis in order {
            let Some(position) = clause.hypotheses.iter().position(|each| *each == hypothesis) else { continue };
            let rest = clause.without(position);
            // Samples on which it is never false say nothing of whether it is needed.
            let is_akin = hypothesis.0.head() == clause.conclusion.head() && is_recursive_call(self.lab, hypothesis.0);
            let is_untried = is_akin && self.tester.test(&rest.terms(), hypothesis.0) == Evidence::Supported;
            if !is_untried && !self.is_users_type(hypothesis.0, rest.formula()) && self.accepts(&rest) {
                clause = rest;
            }
        }
        clause
    }

    /// Whether a hypothesis gives one of the user's types to a variable of a term. Tests are bad at showing that it matters.
    fn is_users_type(&self, hypothesis: Term, within: Term) -> bool {
        matches!(hypothesis.args(), &[arg] if arg.as_var().is_some() && within.contains(arg))
            && is_recursive_call(self.lab, hypothesis)
            && hypothesis.head().is_some_and(|function| is_users(self.lab, function))
    }

    /// The clause with few enough hypotheses that samples can satisfy them, if it still seems true.
    pub(super) fn focused(&mut self, clause: &Clause) -> Option<Clause> {
        let parts = clause.conclusion.subterms();
        let shared = |term: Term| {
            term.subterms().into_iter().filter(|part| parts.contains(part) && !part.is_ground()).map(Term::size).max()
        };
        let mut order = clause.hypotheses.clone();
        order.sort_by_key(|each| {
            (matches!(each.1, Role::Inductive | Role::Generalized), std::cmp::Reverse(shared(each.0)), each.0.size())
        });
        let needed =
            self.tester.needed_hypotheses(&order.iter().map(|each| each.0).collect::<Vec<_>>(), clause.conclusion)?;
        let mut focused = clause.clone();
        let rest = Term::implies(&needed, clause.conclusion);
        focused.hypotheses.retain(|each| needed.contains(&each.0) || self.is_users_type(each.0, rest));
        Some(focused)
    }

    /// The denial of what a goal has from its induction hypothesis, if the goal's own hypotheses seem to give that.
    /// It is then a hypothesis of the induction hypothesis, such as a type that a step preserves.
    fn precondition(&mut self, whole: &Clause) -> Option<Clause> {
        let is_inductive = |role: Role| matches!(role, Role::Inductive | Role::Generalized);
        let (mut inductive, own): (Vec<_>, Vec<_>) =
            whole.hypotheses.iter().copied().partition(|each| is_inductive(each.1));
        inductive.retain(|each| {
            each.0.head() == Some(sym::NOT) && each.0.args()[0].head().is_some_and(|f| !is_interpreted(f))
        });
        let testable = std::mem::replace(&mut self.testable, true);
        let found = inductive.iter().take(3).find_map(|each| {
            let claim =
                self.focused(&Clause { hypotheses: own.clone(), conclusion: each.0.negate(), ..whole.clone() })?;
            self.generalizations(claim.prepared()).pop()
        });
        self.testable = testable;
        found
    }

    /// The smallest part of a clause that seems true by itself, with any literal of the conclusion as its own. What cannot
    /// be tested may be beside the point, and so may the parts of a conjunction that have been shown.
    fn core(&mut self, clause: &Clause) -> Option<Clause> {
        let mut turned = self.abstract_calls(clause.clone(), 2).contrapositives();
        turned.retain(|each| is_recursive_call(self.lab, each.conclusion));
        let testable = std::mem::replace(&mut self.testable, true);
        let cores = Vec::from_iter(turned.iter().take(MOST_CORES).filter_map(|each| self.focused(each)));
        let core = cores.into_iter().min_by_key(|each| each.formula().size());
        let general = core.and_then(|core| self.generalizations(core).pop());
        self.testable = testable;
        general
    }

    /// More and more general forms of a clause.
    fn generalizations(&mut self, clause: Clause) -> Vec<Clause> {
        if !self.testable {
            let blind = self.abstract_calls(clause.clone(), 2);
            let Some(focused) = self.focused(&blind).or_else(|| self.focused(&clause)) else {
                let refuted = blind.test(&mut self.tester) == Evidence::Refuted;
                let cautious = self.weakened(if refuted { clause.clone() } else { blind });
                let near = Some(clause.neighbourhood()).filter(|near| near.test(&mut self.tester) != Evidence::Refuted);
                return [cautious].into_iter().chain(near.filter(|near| !near.hypotheses.is_empty())).rev().collect();
            };
            self.testable = true;
            let found = self.generalizations(focused);
            self.testable = false;
            return found;
        }
        let common = self.abstract_calls(clause, 2);
        let mut found = vec![common.clone()];
        let mut clause = common;
        for _ in 0..3 {
            let Some(freed) = self.unblocked(&clause) else { break };
            clause = freed;
        }
        clause = self.weakened(clause);
        while let Some(inner) = clause.cancelled().filter(|inner| self.accepts(inner)) {
            clause = inner;
        }
        let general = self.abstract_calls(clause.clone(), 1);
        if general.formula() != clause.formula() {
            clause = self.weakened(general);
        }
        found.push(clause);
        found
    }
}

/// The conjectures that would close a stuck goal, likeliest first; none if testing shows the goal false.
pub fn conjectures(lab: &Lab, checkpoint: &Checkpoint) -> Vec<Conjecture> {
    let whole = Clause::of(checkpoint).with_named_witnesses();
    if whole.formula().size() > LARGEST_GOAL {
        let workable = whole.formula().size() < 20 * LARGEST_GOAL;
        return Vec::from_iter(workable.then(|| whole.conjecture()));
    }
    let mut tester = Tester::new(lab, whole.formula());
    let mut base = whole.clone().prepared();
    let mut evidence = base.test(&mut tester);
    if evidence != Evidence::Supported && !checkpoint.background.is_empty() {
        let mut whole = whole.clone();
        whole.hypotheses.extend(checkpoint.background.iter().take(MOST_BACKGROUND).map(|each| (each.term, each.role)));
        base = whole.prepared();
        evidence = base.test(&mut tester);
    }
    if evidence == Evidence::Refuted {
        return Vec::new();
    }
    // Where the hypotheses alone are contradictory, the real claim is that one of them is false.
    if evidence == Evidence::Lacking
        && let Some(turned) =
            base.contrapositives().into_iter().take(3).find(|each| each.test(&mut tester) == Evidence::Supported)
    {
        (base, evidence) = (turned, Evidence::Supported);
    }
    let mut generalizer = Generalizer { lab, checkpoint, tester, testable: evidence == Evidence::Supported };
    // What has been shown of a conjunction ties its terms together, and would have them generalised away.
    let mut lean = base.clone();
    lean.hypotheses.retain(|each| !each.0.subterms().into_iter().any(|part| is_only_concluded(lab, &base, part)));
    if lean.hypotheses.len() < base.hypotheses.len() && generalizer.focused(&lean).is_some() {
        base = lean;
    }
    let mut variants = Vec::new();
    for mut variant in base.fertilized() {
        while let Some(further) = variant.fertilized().into_iter().next().filter(|next| {
            next.hypotheses.iter().filter(|h| h.1 == Role::Inductive).count()
                < variant.hypotheses.iter().filter(|h| h.1 == Role::Inductive).count()
        }) {
            variant = further;
        }
        if variants.len() < MOST_VARIANTS && variants.iter().all(|known: &Clause| known.formula() != variant.formula())
        {
            variants.push(variant);
        }
    }
    variants.extend(variants.iter().find_map(Clause::differenced));
    variants.extend(base.subtracted().filter(|_| variants.is_empty()));
    variants.retain(|variant| variant.test(&mut generalizer.tester) != Evidence::Refuted);
    let (mut general, mut cautious) = (Vec::new(), Vec::new());
    for variant in variants.iter().chain([&base]) {
        let mut forms = generalizer.generalizations(variant.clone());
        general.extend(forms.pop());
        cautious.extend(forms);
    }
    general.sort_by_key(|clause| clause.formula().size());
    cautious.sort_by_key(|clause| clause.formula().size());
    let precondition = generalizer.precondition(&whole);
    let core = (!generalizer.testable).then(|| generalizer.core(&base)).flatten();
    let ordered = precondition
        .iter()
        .chain(&core)
        .chain(general.iter().take(3))
        .chain(cautious.iter().take(2))
        .chain(variants.first())
        .take(MOST_CONJECTURES - 1)
        .chain([&base]);
    let mut found: Vec<Conjecture> = Vec::new();
    for clause in ordered {
        if found.iter().all(|known| super::canonical(known.formula) != super::canonical(clause.formula())) {
            found.push(clause.conjecture());
        }
    }
    found
}

/// A formula with its accumulators freed, if it starts any and tests find a way.
pub fn freed(lab: &Lab, formula: Term) -> Option<Conjecture> {
    let checkpoint = Checkpoint::of(formula);
    let mut generalizer = Generalizer::new(lab, &checkpoint, formula);
    let forms = std::iter::successors(Some(Clause::of(&checkpoint)), |clause| generalizer.unblocked(clause));
    forms.take(4).skip(1).last().map(|clause| clause.conjecture())
}

/// Whether a term is a recursive call that builds something of which a clause concludes, outside any induction.
fn is_only_concluded(lab: &Lab, clause: &Clause, part: Term) -> bool {
    clause.hypotheses.iter().all(|each| !matches!(each.1, Role::Inductive | Role::Generalized))
        && is_recursive_call(lab, part)
        && clause.conclusion.contains(part)
}
