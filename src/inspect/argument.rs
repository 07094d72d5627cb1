//! The argument of a proof: its lemmas, inductions and cases, and the few rewrites that matter most in each case.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::builtins::LIBRARY_PACKAGE;
use crate::events::forms::{source_of, unprefixed};
use crate::kernel::{Fact, LOCAL_PACKAGE, Premise, Source, Step, World};
use crate::term::Term;
use crate::value::{Symbol, Value, pretty, sym};

const WIDTH: usize = 110;

/// Cases within more cases than this are told as one.
const DEEPEST_CASE: usize = 2;

/// The most rewrites that are shown for one case.
const MOST_REWRITES: usize = 4;

/// A case or a rewrite that is printed longer than this is not shown.
const LONGEST_SHOWN: usize = 200;

fn is_short(term: Term) -> bool {
    source_of(term).abbreviated(LONGEST_SHOWN).len() <= LONGEST_SHOWN
}

/// A form between two texts, indented.
pub fn line(depth: usize, before: &str, form: &Value, after: &str) -> String {
    let margin = "  ".repeat(depth.min(30));
    let text = pretty(&unprefixed(form), WIDTH.saturating_sub(margin.len() + before.len()).max(50));
    format!("{margin}{before}{}{after}", text.replace('\n', &format!("\n{margin}{}", " ".repeat(before.len()))))
}

/// How a proof refers to a formula of the world.
pub fn name_of(source: Source) -> String {
    let (Source::Theorem(name) | Source::Definition(name)) = source;
    let name =
        if matches!(name.package(), LIBRARY_PACKAGE | LOCAL_PACKAGE) { name.name().into() } else { name.to_string() };
    if matches!(source, Source::Definition(_)) { format!("definition of {name}") } else { name }
}

/// The steps that make up one case, but for those of its own cases and of its lemmas.
#[derive(Default)]
struct Case {
    steps: Vec<Premise>,
    cases: Vec<Premise>,
    induction: Option<Premise>,
}

struct Teller<'a> {
    world: &'a World,
    steps: &'a [Step],
    facts: &'a [Fact],
    assumptions: &'a [Vec<(Term, bool)>],
    /// Whether each step rests on a definition, a theorem or an induction hypothesis.
    cites: Vec<bool>,
    /// The number of each lemma that has been told.
    lemmas: FxHashMap<Premise, usize>,
    /// The cases that have been told, which later steps cite for what they ruled out.
    told: FxHashSet<Premise>,
    lines: Vec<String>,
}

/// The lines that tell the argument of a proof, given what the kernel found of each step.
pub fn argument(world: &World, steps: &[Step], facts: &[Fact], assumptions: &[Vec<(Term, bool)>]) -> Vec<String> {
    let mut cites: Vec<bool> = Vec::new();
    for step in steps {
        cites.push(
            matches!(step, Step::Known(_) | Step::Hypothesis(..))
                || step.premises().iter().any(|&at| cites[at as usize]),
        );
    }
    let (lemmas, told, lines) = Default::default();
    let mut teller = Teller { world, steps, facts, assumptions, cites, lemmas, told, lines };
    let last = steps.len() as Premise - 1;
    let goal = teller.formula(last);
    let is_lemma = |&at: &Premise| teller.is_lemma(at) && !goal.contains(teller.formula(at));
    for at in (0..last).filter(is_lemma).collect::<Vec<_>>() {
        // The formula of an induction is first shown under its hypothesis, which is no lemma of its own.
        if !steps.iter().any(|step| matches!(*step, Step::Induct(_, premise) if premise == at)) {
            teller.lines.push(line(
                1,
                &format!("Lemma {}: ", teller.lemmas.len() + 1),
                &source_of(teller.formula(at)),
                "",
            ));
            teller.tell(at, teller.formula(at), 2, 0);
            teller.lemmas.insert(at, teller.lemmas.len() + 1);
        }
    }
    let depth = 1 + usize::from(!teller.lemmas.is_empty());
    teller.lines.extend((depth > 1).then(|| "  The theorem:".to_owned()));
    teller.tell(last, goal, depth, 0);
    teller.lines
}

impl Teller<'_> {
    fn formula(&self, at: Premise) -> Term {
        match self.facts[at as usize] {
            Fact::Has(term, _) => term,
            Fact::Equal(left, right) => Term::equal(left, right),
            Fact::Compares(..) => Term::t(),
        }
    }

    /// Whether a step ends the proof of a general formula, which assumes at most warrants.
    fn is_lemma(&self, at: Premise) -> bool {
        let is_general =
            self.assumptions[at as usize].iter().all(|assumed| assumed.0.is_ground()) && !self.formula(at).is_ground();
        let is_stated = matches!(self.formula(at).head(), Some(sym::IMPLIES | sym::EQUAL));
        match self.steps[at as usize] {
            Step::Induct(..) => true,
            Step::Refute(_, true, _) => is_general && is_stated && self.cites[at as usize],
            _ => false,
        }
    }

    /// Whether the contradiction that an assumption leads to is worth telling: it opens something of the user's.
    fn is_case(&self, assumed: Term, contradiction: Premise, goal: Term) -> bool {
        let (hypotheses, conclusion) = goal.as_implication();
        let is_stated = [goal, conclusion].contains(&assumed)
            || hypotheses.iter().any(|&each| each == assumed || each == assumed.negate());
        let tells = |&at: &Premise| self.cited(at).is_some_and(|cited| cited.0 < 3);
        self.cites[contradiction as usize]
            && !is_stated
            && !assumed.is_ground()
            && is_short(assumed)
            && self.gather(contradiction, goal, false).steps.iter().any(tells)
    }

    /// Sorts the steps below one into those of its case and those that start cases of their own.
    fn gather(&self, root: Premise, goal: Term, splits: bool) -> Case {
        let (mut case, mut seen, mut pending) = (Case::default(), FxHashSet::default(), vec![root]);
        while let Some(at) = pending.pop() {
            match self.steps[at as usize] {
                _ if !seen.insert(at) || self.told.contains(&at) => {}
                _ if self.lemmas.contains_key(&at) => case.steps.push(at),
                Step::Induct(..) if case.induction.is_none() => case.induction = Some(at),
                Step::Refute(term, _, premise) if splits && self.is_case(term, premise, goal) => case.cases.push(at),
                ref step => {
                    case.steps.push(at);
                    pending.extend(step.premises());
                }
            }
        }
        case.steps.sort_unstable();
        case.cases.sort_unstable();
        case
    }

    fn tell(&mut self, root: Premise, goal: Term, depth: usize, nesting: usize) {
        let (case, margin) = (self.gather(root, goal, nesting < DEEPEST_CASE), "  ".repeat(depth));
        if let Some(&Step::Induct(induction, premise)) = case.induction.map(|at| &self.steps[at as usize]) {
            self.lines.push(line(depth, "By induction on ", &source_of(induction.call), "."));
            self.lines.extend(
                (induction.formula != goal).then(|| line(depth, "It shows ", &source_of(induction.formula), ".")),
            );
            self.told.extend(case.induction);
            if induction.formula.args().first().and_then(|side| side.head()) == Some(sym::DO)
                && induction.formula.args().last() == Some(&induction.call)
            {
                return self.lines.push(format!("{margin}Each turn of the loop is one call of the function."));
            }
            return self.tell(premise, induction.formula, depth, 0);
        }
        let mut has_cases = false;
        for &at in &case.cases {
            if let (Step::Refute(term, truth, premise), true) = (&self.steps[at as usize], self.told.insert(at)) {
                self.lines.push(line(depth, "Case ", &source_of(if *truth { term.negate() } else { *term }), ":"));
                self.tell(*premise, goal, depth + 1, nesting + 1);
                has_cases = true;
            }
        }
        self.lines.extend(has_cases.then(|| format!("{margin}Otherwise:")));
        self.tell_rewrites(&case.steps, depth + usize::from(has_cases));
    }

    /// What a step cites, if it is an instance or a use of something, and how much that tells a reader.
    fn cited(&self, at: Premise) -> Option<(usize, String)> {
        let is_built_in = |name: Symbol| self.world.definitions().get(name).is_some_and(|function| function.builtin);
        Some(match self.steps[at as usize] {
            _ if let Some(number) = self.lemmas.get(&at) => (1, format!("lemma {number}")),
            Step::Hypothesis(..) => (0, "induction hypothesis".into()),
            Step::Known(source @ Source::Definition(name)) => (if is_built_in(name) { 4 } else { 2 }, name_of(source)),
            Step::Known(source @ Source::Theorem(name)) => {
                (if name.package() == LIBRARY_PACKAGE { 3 } else { 4 }, name_of(source))
            }
            Step::Instance(general, _) => return self.cited(general),
            Step::Evaluate(..) => (4, "evaluation".into()),
            Step::Apply(..) | Step::SameFunction(..) => (4, "apply$".into()),
            Step::Combine(_) | Step::SameNumber(..) => (4, "arithmetic".into()),
            Step::Resolve(_) => (4, "case analysis".into()),
            _ => return None,
        })
    }

    /// Shows the instances that tell most, and names all else that a case uses.
    fn tell_rewrites(&mut self, steps: &[Premise], depth: usize) {
        let taken = steps.iter().filter(|&&at| matches!(self.steps[at as usize], Step::Branch(..)));
        let taken: FxHashMap<Term, Term> =
            taken.map(|&at| self.formula(at)).map(|equation| (equation.args()[0], equation.args()[1])).collect();
        let is_general = |at: Premise| {
            steps.iter().any(|&other| matches!(self.steps[other as usize], Step::Instance(general, _) if general == at))
        };
        let (mut shown, mut others) = (Vec::new(), Vec::new());
        for (at, (rank, reason)) in steps.iter().filter_map(|&at| Some((at, self.cited(at)?))) {
            let decided =
                |side: Term| std::iter::successors(Some(side), |side| taken.get(side).copied()).last().unwrap_or(side);
            let instance = self.formula(at).as_implication().1.map_args(decided);
            if rank < 4 && shown.len() < 10 * MOST_REWRITES && is_short(instance) && !is_general(at) {
                shown.push((rank, at, instance, reason.clone()));
            }
            others.push(reason);
        }
        shown.sort_unstable();
        shown.truncate(MOST_REWRITES);
        shown.sort_unstable_by_key(|each| each.1);
        others.retain(|reason| shown.iter().all(|each| each.3 != *reason));
        others.sort_unstable();
        others.dedup();
        self.lines.extend(
            shown
                .iter()
                .map(|(_, _, instance, reason)| line(depth, "", &source_of(*instance), &format!("    [{reason}]"))),
        );
        let lead = if shown.is_empty() { "by" } else { "and" };
        match others.is_empty() {
            true if shown.is_empty() => self.lines.push(format!("{}by types and logic", "  ".repeat(depth))),
            true => {}
            false => self.lines.push(format!("{}{lead} {}", "  ".repeat(depth), others.join(", "))),
        }
    }
}
