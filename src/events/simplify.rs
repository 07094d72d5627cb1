//! `(simplify term assumptions...)`: a term as the rewriter leaves it.

use super::engine::Engine;
use super::forms::laid_out;
use super::prove::{proof_of, stopped};
use super::refusal::{Outcome, illegal};
use crate::kernel::Evidence;
use crate::prover;
use crate::term::Term;
use crate::translate::untranslate;
use crate::value::Value;

/// The largest result that is written out, as a tree. Sharing can make it far larger than the graph.
const LARGEST_RESULT: usize = 1_000_000;

fn printed(term: Term) -> String {
    if term.size() > LARGEST_RESULT {
        format!("\"a term of {} distinct subterms, too large to print\"", term.subterms().len())
    } else {
        laid_out(&untranslate(term))
    }
}

impl Engine {
    /// Makes the rewritten term the form's value, once the kernel has checked that the two are equal.
    pub fn simplify(&mut self, form: &Value) -> Outcome {
        let translate = |form: &Value| Ok(self.translator().theorem(form)?);
        let terms = form.iter().skip(1).map(translate).collect::<Outcome<Vec<Term>>>()?;
        let Some((&term, assumptions)) = terms.split_first().filter(|_| form.final_cdr().is_nil()) else {
            return illegal("simplify needs a term, and then any assumptions");
        };
        let (world, options) = (self.state.world.clone(), self.prover_options(false));
        let run = |rules: &_| prover::simplify(&world, rules, term, assumptions, &options);
        let simplified = self.counted(run, |simplified| &simplified.attempt);
        self.add_findings(&simplified.attempt);
        // The term is all that was asked for, and `--stats` lists the rules.
        self.report.rules = None;
        if simplified.vacuous {
            self.note("the assumptions contradict each other".into());
        }
        let (cut_short, proof) = (stopped(&simplified.attempt), proof_of(simplified.attempt)?);
        // The equation is no event, so the world stays as it was.
        self.confirm(sym!("SIMPLIFY"), simplified.formula, &Evidence::Proof(proof))?;
        let compiled = &self.state.world.record().compiled[world.record().compiled.len()..];
        self.report.tell_of_compiled(compiled);
        self.state.world = world;
        (self.report.value, self.report.stopped) = (Some(printed(simplified.term)), cut_short);
        Ok(())
    }
}
