//! The rule that replays rewriting from the inside out. The step makes every choice, so nothing is searched for.
//!
//! Each function here gives a term equal to the one that it is asked about, under the step's premises.

use std::rc::Rc;

use smallvec::SmallVec;

use super::{Checker, Outcome, require};
use crate::kernel::{Fact, Move, Part, Premise, Schema};
use crate::term::{Kind, Term};
use crate::value::{Symbol, sym};

/// How deep one `Rewrite` may go into subterms and rules. A longer line of rewrites is cut into several steps.
pub const REWRITE_DEPTH: usize = 20_000;

/// The subterms of the rules under way that count as one level of that depth, as each takes memory.
pub const PARTS_A_LEVEL: usize = 1_000;

struct Replay<'a, 'w> {
    checker: &'a mut Checker<'w>,
    moves: std::slice::Iter<'a, Move>,
    /// For each rule under way, a term equal to the instance of each part that has been met.
    values: Vec<Option<Term>>,
}

/// One use of a rule: its schema, and where its values start.
type Frame<'a> = (&'a Schema, usize);

impl Checker<'_> {
    pub(super) fn rewrite(&mut self, call: Term, moves: &[Move]) -> Outcome {
        let function = call.head().ok_or("the term is not a call")?;
        let mut replay = Replay { checker: self, moves: moves.iter(), values: Vec::new() };
        let result = replay.reduce(function, call.args(), 0)?;
        require(replay.moves.len() == 0, "moves are left over")?;
        Ok(Fact::Equal(call, result))
    }

    /// A premise as a rule, whose variables may stand for anything.
    fn schema(&mut self, premise: Premise) -> Outcome<Rc<Schema>> {
        if let Some(known) = self.schemas.get(&premise) {
            return Ok(known.clone());
        }
        let schema = Rc::new(Schema::of(self.true_term(premise)?).ok_or("a rule is no conditional equation")?);
        require(super::is_ground(&self.contexts[premise as usize]), "an assumption speaks of a rule's variables")?;
        self.schemas.insert(premise, schema.clone());
        Ok(schema)
    }
}

impl Replay<'_, '_> {
    fn next(&mut self) -> Outcome<Move> {
        self.moves.next().copied().ok_or("the moves end too soon")
    }

    /// Takes a move for a call.
    fn reduce(&mut self, function: Symbol, args: &[Term], depth: usize) -> Outcome<Term> {
        let rule = match self.next()? {
            Move::Rule(rule) => self.checker.schema(rule)?,
            Move::Keep => return Ok(Term::app(function, args)),
            Move::Cite(equation) => {
                let (left, right) = self.checker.equation(equation)?;
                let is_call = |side: Term| side.kind() == Kind::App(function, args);
                require(is_call(left) || is_call(right), "an equation is about other terms")?;
                return Ok(if is_call(left) { right } else { left });
            }
        };
        let (frame, (left, patterns)) = ((&*rule, self.values.len()), &rule.parts[rule.left]);
        require(left.head() == Some(function) && patterns.len() == args.len(), "the rule is about another function")?;
        require(frame.1 < REWRITE_DEPTH * PARTS_A_LEVEL, "the rules under way are too large")?;
        self.values.resize(frame.1 + rule.parts.len(), None);
        patterns.iter().zip(args).try_for_each(|(&pattern, &arg)| self.bind(frame, pattern, arg, depth + 1))?;
        for &hypothesis in &rule.hypotheses {
            let instance = self.instance(frame, hypothesis, depth + 1)?;
            require(self.truth(instance)? == Some(true), "a hypothesis is not shown")?;
        }
        let result = self.instance(frame, rule.right, depth + 1);
        self.values.truncate(frame.1);
        result
    }

    /// Matches a part of a left side. All but a new variable take a move, which may first exchange the term.
    fn bind(&mut self, frame: Frame, part: Part, mut term: Term, depth: usize) -> Outcome<()> {
        let ((pattern, patterns), bound) = (&frame.0.parts[part], self.values[frame.1 + part]);
        if bound.is_some() || pattern.as_var().is_none() {
            term = match self.next()? {
                Move::Keep => term,
                Move::Cite(equation) => self.checker.across(term, equation)?,
                Move::Rule(_) => return Err("a rule stands where a term must be matched"),
            };
            match (bound, pattern.kind(), term.kind()) {
                (None, Kind::App(wanted, _), Kind::App(function, args)) if wanted == function => {
                    require(patterns.len() == args.len() && depth < REWRITE_DEPTH, "a pattern is out of shape")?;
                    patterns.iter().zip(args).try_for_each(|(&inner, &arg)| self.bind(frame, inner, arg, depth + 1))?;
                }
                (None, Kind::Const(_), _) if *pattern == term => {}
                _ => return require(bound == Some(term), "the rule does not match"),
            }
        }
        self.values[frame.1 + part] = Some(term);
        Ok(())
    }

    /// Rewrites the instance of a part. Of an `if` whose test is decided, only the branch that is taken.
    fn instance(&mut self, frame: Frame, part: Part, depth: usize) -> Outcome<Term> {
        let (term, parts) = &frame.0.parts[part];
        let function = match (self.values[frame.1 + part], term.kind()) {
            (Some(known), _) => return Ok(known),
            (_, Kind::Var(_) | Kind::Const(_)) => return Ok(*term),
            (_, Kind::App(function, _)) if depth < REWRITE_DEPTH => function,
            _ => return Err("the rewriting is too deep, or meets a let"),
        };
        let mut truth = None;
        if let (sym::IF, &[test, _, _]) = (function, &parts[..]) {
            let test = self.instance(frame, test, depth + 1)?;
            truth = self.truth(test)?;
        }
        let result = if let Some(truth) = truth {
            self.instance(frame, parts[if truth { 1 } else { 2 }], depth + 1)?
        } else {
            let mut args: SmallVec<[Term; 4]> = SmallVec::new();
            for &arg in parts {
                args.push(self.instance(frame, arg, depth + 1)?);
            }
            self.reduce(function, &args, depth + 1)?
        };
        self.values[frame.1 + part] = Some(result);
        Ok(result)
    }

    /// The truth value of a constant, or else what a move shows.
    fn truth(&mut self, term: Term) -> Outcome<Option<bool>> {
        if let Some(value) = term.as_const() {
            return Ok(Some(!value.is_nil()));
        }
        match self.next()? {
            Move::Keep => Ok(None),
            Move::Cite(typing) => match self.checker.truth(typing)? {
                (typed, truth) if typed == term => Ok(Some(truth)),
                _ => Err("a typing is about another term"),
            },
            Move::Rule(_) => Err("a rule stands where a test must be decided"),
        }
    }
}
