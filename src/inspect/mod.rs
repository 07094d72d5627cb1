//! Looking at proofs and worlds: explanations, pictures, lint and queries.

pub mod argument;
pub mod dot;
pub mod explain;
pub mod faults;
pub mod lint;
pub mod manual;
pub mod queries;
pub mod simplify;
pub mod why;

use self::dot::draw;
use self::why::account_of;
use crate::events::engine::Engine;
use crate::events::findings::Finding;

/// Puts into the engine's report what its options ask to be told of the findings.
pub fn report_findings(engine: &mut Engine) {
    for finding in &engine.findings {
        match finding {
            Finding::Proof(proved) if engine.options.explain => {
                let text = explain::explain(proved, engine.options.explain_steps);
                engine.report.explanation.get_or_insert_default().push_str(&text);
            }
            Finding::Proof(_) => {}
            Finding::Theorem(theorem) => {
                let found = lint::lint(engine, theorem);
                engine.report.lint.extend(found);
            }
            Finding::Watch(watch) => engine.report.why = account_of(watch),
            Finding::Stuck(classes) => _ = engine.report.dot.get_or_insert_with(|| draw(classes)),
        }
    }
}
