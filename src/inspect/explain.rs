//! Writing out a checked proof: chains of equalities with the rule at each step, under its cases and inductions.

use rustc_hash::FxHashSet;

use super::argument::{argument, line, name_of};
use crate::events::findings::Proved;
use crate::events::forms::source_of;
use crate::kernel::{Fact, Move, Premise, Step, check};
use crate::term::{Kind, Term};
use crate::translate::untranslate;
use crate::value::Value;

/// A chain longer than this is shown by its outermost links alone.
const LONGEST_CHAIN: usize = 60;

/// Past this many lines the rest of a proof is left out.
const MOST_LINES: usize = 5000;

struct Writer<'a> {
    steps: &'a [Step],
    facts: Vec<Fact>,
    shown: Vec<bool>,
    lines: Vec<String>,
}

/// A proof as text: its argument, and then its small steps if they are wanted.
pub fn explain(Proved { world, formula, proof, .. }: &Proved, with_steps: bool) -> String {
    let Ok(checked) = check(world, *formula, proof) else { return String::new() };
    let mut lines = vec![line(0, "Proof of ", &source_of(*formula), "")];
    lines.extend(proof.definitions.iter().map(|each| line(1, "Read a loop as ", &source_of(each.0.equation()), "")));
    lines.extend(argument(world, &proof.steps, &checked.facts, &checked.assumptions()));
    let mut writer = Writer { steps: &proof.steps, shown: vec![false; proof.steps.len()], facts: checked.facts, lines };
    if with_steps {
        writer.lines.push("Step by step:".into());
        writer.step(proof.steps.len() as Premise - 1, 1);
    }
    if writer.lines.len() > MOST_LINES {
        writer.lines.truncate(MOST_LINES);
        writer.lines.push("  (the rest is left out)".into());
    }
    writer.lines.join("\n") + "\nQ.E.D.\n"
}

impl Writer<'_> {
    fn say(&mut self, depth: usize, before: &str, form: &Value, after: &str) {
        self.lines.push(line(depth, before, form, after));
    }

    fn term(term: Term) -> Value {
        if term.size() > 2000 { Value::string("...") } else { untranslate(term) }
    }

    /// Writes what matters of a step, after what matters of its premises. Each step is written once.
    fn step(&mut self, at: Premise, depth: usize) {
        if std::mem::replace(&mut self.shown[at as usize], true) || self.lines.len() > MOST_LINES {
            return;
        }
        let step = &self.steps[at as usize];
        match *step {
            Step::Induct(induction, premise) => {
                self.say(depth, "Induction on ", &Self::term(induction.call), "");
                self.say(depth, "to show ", &source_of(induction.formula), ":");
                self.step(premise, depth + 1);
            }
            Step::Refute(term, truth, premise) => {
                let mark = self.lines.len();
                self.say(depth, "Suppose ", &source_of(if truth { term.negate() } else { term }), ":");
                self.step(premise, depth + 1);
                // A case that propositional reasoning alone closes is not worth its lines.
                if self.lines.len() == mark + 1 {
                    self.lines.pop();
                } else {
                    self.lines.push(format!("{}a contradiction.", "  ".repeat((depth + 1).min(30))));
                }
            }
            Step::Resolve(_) => {
                let mark = self.lines.len();
                step.premises().into_iter().for_each(|premise| self.step(premise, depth));
                let line = format!("{}By case analysis,", "  ".repeat(depth.min(30)));
                // One line speaks for all the clauses that were learned.
                let mut inner = self.lines.split_off(mark);
                inner.retain(|each| *each != line);
                self.lines.extend(inner.into_iter().chain([line]));
            }
            Step::Chain(start, _) | Step::Congruence(start, _) => self.chain(at, start, depth),
            _ => {
                step.premises().into_iter().for_each(|premise| self.step(premise, depth));
                let worth_a_line =
                    matches!(step, Step::Instance(..) | Step::Hypothesis(..) | Step::FunctionalInstance(..));
                match &self.facts[at as usize] {
                    Fact::Has(term, _) if worth_a_line => {
                        let reason = self.reason(at);
                        self.say(depth, "", &source_of(*term), &format!("    [{reason}]"));
                    }
                    &Fact::Equal(left, right)
                        if matches!(
                            step,
                            Step::Evaluate(..) | Step::Apply(..) | Step::SameNumber(..) | Step::Rewrite(..)
                        ) =>
                    {
                        self.write_chain(left, vec![(right, at)], depth);
                    }
                    _ if matches!(step, Step::Absurd(premise) if matches!(self.facts[*premise as usize], Fact::Compares(..))) =>
                    {
                        self.lines.push(format!("{}By arithmetic,", "  ".repeat(depth.min(30))));
                    }
                    _ => {}
                }
            }
        }
    }

    fn chain(&mut self, at: Premise, start: Term, depth: usize) {
        let mut links = Vec::new();
        self.flatten(at, start, &|term| term, &mut links);
        // The links say which rules they apply, so only what those rules needed is left to show.
        for &(_, link) in &links {
            self.conditions(link, depth);
        }
        self.write_chain(start, links, depth);
    }

    fn write_chain(&mut self, start: Term, links: Vec<(Term, Premise)>, depth: usize) {
        if !links.is_empty() {
            self.say(depth, "  ", &Self::term(start), "");
        }
        for (term, link) in links {
            let reason = self.reason(link);
            self.say(depth, "= ", &Self::term(term), &format!("    [{reason}]"));
        }
    }

    /// Shows the premises of a link, but for the instance of the rule that it names.
    fn conditions(&mut self, link: Premise, depth: usize) {
        if std::mem::replace(&mut self.shown[link as usize], true) {
            return;
        }
        for premise in self.steps[link as usize].premises() {
            match self.steps[premise as usize] {
                Step::Instance(..) | Step::Hypothesis(..) | Step::Tautology(..) => self.conditions(premise, depth),
                _ => self.step(premise, depth),
            }
        }
    }

    /// Adds the rewrites that make up the equation `at`, read from `from`, each with the whole term that it gives.
    fn flatten(
        &mut self,
        at: Premise,
        from: Term,
        whole: &dyn Fn(Term) -> Term,
        links: &mut Vec<(Term, Premise)>,
    ) -> Term {
        let Fact::Equal(left, right) = self.facts[at as usize] else { return from };
        let to = if from == left { right } else { left };
        match (&self.steps[at as usize], from.kind()) {
            _ if from == to => {}
            (Step::Chain(start, equations), _) if links.len() < LONGEST_CHAIN => {
                let mut order = equations.clone();
                if from != *start {
                    order.reverse();
                }
                order.into_iter().fold(from, |term, equation| self.flatten(equation, term, whole, links));
                self.shown[at as usize] = true;
            }
            (Step::Congruence(_, equations), Kind::App(function, args)) if links.len() < LONGEST_CHAIN => {
                let mut args = args.to_vec();
                for (position, equation) in equations.iter().enumerate() {
                    let Some(equation) = *equation else { continue };
                    let around = |part| {
                        whole(Term::app(function, &[&args[..position], &[part], &args[position + 1..]].concat()))
                    };
                    args[position] = self.flatten(equation, args[position], &around, links);
                }
                self.shown[at as usize] = true;
            }
            _ => links.push((whole(to), at)),
        }
        to
    }

    fn reason(&self, mut at: Premise) -> String {
        loop {
            let under = |what: &str, warrants: &[Premise]| match warrants {
                [] => what.to_string(),
                _ => format!("{what}, under warrants"),
            };
            at = match &self.steps[at as usize] {
                Step::Known(source) => return name_of(*source),
                Step::Assume(..) => return "hypothesis".into(),
                Step::Hypothesis(..) => return "induction hypothesis".into(),
                Step::Induct(..) | Step::Refute(..) => return "shown above".into(),
                Step::Evaluate(_, warrants) => return under("evaluation", warrants),
                Step::Apply(_, warrants) => return under("apply$ of a known function", warrants),
                Step::SameFunction(_, _, _, warrants) => return under("the same function", warrants),
                Step::Branch(..) => return "the test is decided".into(),
                Step::SameNumber(..) => return "arithmetic".into(),
                Step::EqualIntro(..) => return "the sides are equal".into(),
                Step::FunctionalInstance(theorem, ..) => {
                    return format!("functional instance of {}", self.reason(*theorem));
                }
                Step::Chain(..) | Step::Congruence(..) => return "further rewriting".into(),
                Step::Rewrite(_, moves) => {
                    let mut rules: Vec<String> = Vec::new();
                    for &each in moves.iter().collect::<FxHashSet<_>>() {
                        rules.extend(if let Move::Rule(rule) = each { Some(self.reason(rule)) } else { None });
                    }
                    rules.sort_unstable();
                    rules.dedup();
                    return if rules.is_empty() { "further rewriting".into() } else { rules.join(", ") };
                }
                Step::Instance(premise, _) | Step::EqualElim(premise) | Step::Singleton(premise) => *premise,
                Step::Tautology(_, _, premises) if !premises.is_empty() => premises[0],
                _ => return "types".into(),
            };
        }
    }
}
