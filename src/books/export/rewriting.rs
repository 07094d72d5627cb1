//! The kernel's step `Rewrite`, move by move. This follows `kernel::check::rewriting`, and writes the equation that
//! each function there only promises.

use super::derivation::Derivation;
use super::script::Line;
use super::types::typing;
use crate::kernel::types::Type;
use crate::kernel::{Move, Part, Premise, Schema};
use crate::term::{Kind, Substitution, Term};
use crate::value::sym;

/// A term, and the equations that lead to it in turn from another.
type Reached = (Term, Vec<Line>);

/// One use of a rule.
struct Frame {
    schema: Schema,
    bindings: Substitution,
    /// For each part that has been met, its value as reached from its instance.
    values: Vec<Option<Reached>>,
}

impl Frame {
    fn instance(&self, part: Part) -> Term {
        self.schema.parts[part].0.substitute(&self.bindings)
    }
}

struct Replay<'r, 'd, 'a, 's> {
    writer: &'r mut Derivation<'d, 'a, 's>,
    moves: std::slice::Iter<'r, Move>,
}

/// That a call equals what the moves rewrite it to.
pub fn rewrite(writer: &mut Derivation, call: Term, moves: &[Move]) -> Line {
    let (result, equations) = Replay { writer, moves: moves.iter() }.reduce(call);
    writer.script.equal(call, result, &equations)
}

impl Replay<'_, '_, '_, '_> {
    fn next(&mut self) -> Move {
        self.moves.next().copied().unwrap_or(Move::Keep)
    }

    /// The equations as one, or none.
    fn joined(&mut self, from: Term, (to, equations): &Reached) -> Option<Line> {
        match equations[..] {
            _ if from == *to => None,
            [only] => Some(only),
            _ => Some(self.writer.script.equal(from, *to, equations)),
        }
    }

    fn across(&mut self, term: Term, equation: Premise) -> Reached {
        let (left, right) = self.writer.known.sides(equation);
        (if left == term { right } else { left }, vec![self.writer.equation(equation)])
    }

    /// The call on what its arguments reach.
    fn congruent(&mut self, call: Term, args: &[Reached]) -> Reached {
        let equations: Vec<Line> = call.args().iter().zip(args).filter_map(|(&arg, to)| self.joined(arg, to)).collect();
        let mut reached = args.iter();
        let result = call.map_args(|arg| reached.next().map_or(arg, |to| to.0));
        (result, Vec::from_iter((result != call).then(|| self.writer.script.equal(call, result, &equations))))
    }

    fn reduce(&mut self, call: Term) -> Reached {
        let rule = match self.next() {
            Move::Keep => return (call, Vec::new()),
            Move::Cite(equation) => return self.across(call, equation),
            Move::Rule(rule) => rule,
        };
        let formula = self.writer.known.typing(rule).0;
        let schema = Schema::of(formula).unwrap_or_default();
        let mut frame = Frame { values: vec![None; schema.parts.len()], bindings: Vec::new(), schema };
        let (left, right) = (frame.schema.left, frame.schema.right);
        let mut equations = self.bind_arguments(&mut frame, left, call);
        let general = self.writer.truth(rule);
        let mut premises = vec![self.writer.script.instance(general, &frame.bindings, &[])];
        for hypothesis in frame.schema.hypotheses.clone() {
            premises.extend(self.decided(&mut frame, hypothesis).map(|decision| decision.1));
        }
        equations.push(match formula.head() {
            Some(sym::EQUAL) => premises[0],
            _ => self.writer.script.cases(Term::equal(frame.instance(left), frame.instance(right)), &premises),
        });
        let (result, rest) = self.instance(&mut frame, right);
        (result, [equations, rest].concat())
    }

    /// Matches the arguments of a pattern, and gives the equation between its instance and the call, if they differ.
    fn bind_arguments(&mut self, frame: &mut Frame, part: Part, call: Term) -> Vec<Line> {
        let patterns = frame.schema.parts[part].1.clone();
        let args: Vec<Reached> =
            patterns.iter().zip(call.args()).map(|(&inner, &arg)| self.bind(frame, inner, arg)).collect();
        self.congruent(frame.instance(part), &args).1
    }

    /// Matches a part of a left side, and reaches the term from the part's instance.
    fn bind(&mut self, frame: &mut Frame, part: Part, term: Term) -> Reached {
        let (pattern, bound) = (frame.schema.parts[part].0, frame.values[part].clone());
        if let (Some(name), None) = (pattern.as_var(), &bound) {
            frame.bindings.push((name, term));
            return frame.values[part].insert((term, Vec::new())).clone();
        }
        let (matched, exchange) = match self.next() {
            Move::Cite(equation) => self.across(term, equation),
            _ => (term, Vec::new()),
        };
        let equations = bound.map_or_else(|| self.bind_arguments(frame, part, matched), |known| known.1);
        frame.values[part] = Some((matched, equations.clone()));
        (term, [equations, exchange].concat())
    }

    fn instance(&mut self, frame: &mut Frame, part: Part) -> Reached {
        let (pattern, parts) = frame.schema.parts[part].clone();
        let function = match (&frame.values[part], pattern.kind()) {
            (Some(known), _) => return known.clone(),
            (_, Kind::App(function, _)) => function,
            _ => return (pattern, Vec::new()),
        };
        let call = frame.instance(part);
        let (first, (result, rest)) = match (function == sym::IF).then(|| self.decided(frame, parts[0])).flatten() {
            Some((truth, test)) => {
                (vec![self.writer.branch(call, truth, test)], self.instance(frame, parts[if truth { 1 } else { 2 }]))
            }
            None => {
                let args: Vec<Reached> = parts.iter().map(|&arg| self.instance(frame, arg)).collect();
                let (on_values, equation) = self.congruent(call, &args);
                (equation, self.reduce(on_values))
            }
        };
        let whole = self.joined(call, &(result, [first, rest].concat()));
        frame.values[part].insert((result, Vec::from_iter(whole))).clone()
    }

    /// The truth value of a part's instance, if the moves decide it, with the line that shows it.
    fn decided(&mut self, frame: &mut Frame, part: Part) -> Option<(bool, Line)> {
        let reached = self.instance(frame, part);
        let (truth, fact) = match reached.0.as_const().map(|value| !value.is_nil()) {
            Some(truth) => (truth, self.writer.script.run(typing(Type::of_truth(truth), reached.0))),
            None => match self.next() {
                Move::Cite(at) => (self.writer.known.typing(at).1.truth()?, self.writer.truth(at)),
                _ => return None,
            },
        };
        let equation = self.joined(frame.instance(part), &reached);
        Some((
            truth,
            self.writer.script.moved(typing(Type::of_truth(truth), frame.instance(part)), fact, equation.as_slice()),
        ))
    }
}
