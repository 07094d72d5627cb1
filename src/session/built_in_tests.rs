//! Start-up assumes that the built-in and library functions terminate, and that the guards of the built-in ones hold.
//! Here all that is proved, and the kernel checks it.

use std::path::Path;

use super::testing::Fixture;
use crate::books::files::digest;
use crate::eval::Body;
use crate::events::forms::show;
use crate::events::options::Library;
use crate::kernel::{Definition, Item, Provenance, World};
use crate::term::{Kind, Term};
use crate::value::{Symbol, read_all};

/// The functions of the initial world, in a fixed order.
fn functions(world: &World) -> Vec<Symbol> {
    let mut names: Vec<Symbol> = world.definitions().iter().map(|function| function.name).collect();
    names.sort();
    names
}

/// Proves the conjectures that `owed` gives for each function, each in its own world, and counts the functions.
fn prove_for_each(needs_lemmas: bool, owed: impl Fn(&Fixture, Symbol) -> Option<(World, Vec<Term>)>) -> usize {
    stacker::grow(1 << 28, || {
        let mut fixture = Fixture::proving(Library::Full, Path::new("."));
        let names = functions(fixture.world());
        let lemmas = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/built-ins.lisp")).unwrap();
        for form in read_all(&lemmas).unwrap().iter().filter(|_| needs_lemmas) {
            fixture.run(form).unwrap_or_else(|refusal| panic!("{form}: {refusal:?}"));
        }
        let (mut count, mut failures) = (0, Vec::new());
        for name in names {
            let Some((world, conjectures)) = owed(&fixture, name) else { continue };
            for conjecture in conjectures {
                let refusal = fixture.prove(&world, conjecture).err();
                failures.extend(refusal.map(|refusal| format!("{name}: {}: {}", refusal.message, show(conjecture))));
            }
            count += 1;
        }
        assert!(failures.is_empty(), "{}", failures.join("\n"));
        count
    })
}

/// The conditions are those of a copy under other names, so that no proof can open the function or induct on it.
#[test]
fn the_measure_of_each_built_in_and_library_function_falls() {
    let count = prove_for_each(false, |fixture, name| {
        let world = fixture.world();
        let clique = &world.recursion(name).filter(|recursion| recursion.clique[0] == name)?.clique;
        let copy = |name: Symbol| Symbol::acl2(&format!("COPY OF {}", name.name()));
        let renamed = |term: Term| match term.kind() {
            Kind::App(callee, args) if clique.contains(&callee) => Term::app(copy(callee), args),
            _ => term,
        };
        let member = |&name: &Symbol| {
            let (own, measure) = (world.defined(name)?.clone(), Some(world.recursion(name)?.measure));
            Some(Definition { name: copy(name), body: own.body.expand_lets().rebuild(renamed), measure, ..own })
        };
        let copies: Vec<Definition> = clique.iter().map(member).collect::<Option<_>>()?;
        Some((world.with_stubs(&copies).unwrap(), world.termination_conditions(&copies).unwrap()))
    });
    assert!(count > 170, "only {count} cliques");
}

#[test]
fn the_guards_of_each_built_in_function_hold() {
    let count = prove_for_each(true, |fixture, name| {
        let verification =
            fixture.world().definitions().get(name)?.builtin.then(|| {
                fixture.translator().guard_obligations(std::slice::from_ref(&name)).map(|all| all.obligations)
            })?;
        let obligations = verification.unwrap_or_else(|error| panic!("{name}: {error}"));
        Some((fixture.world().clone(), obligations.iter().map(|obligation| obligation.formula).collect()))
    });
    assert!(count > 450, "only {count} functions");
}

/// Translation has no say in what is built in: these are the terms that ACL2 has confirmed. After a change to the
/// built-in source or the axioms, run `tests/acl2/confirm` and then put the new hash in the file.
#[test]
fn start_up_gives_the_kernel_the_confirmed_definitions_and_axioms() {
    let fixture = stacker::grow(1 << 28, || Fixture::new(Library::Axioms, ""));
    let world = fixture.world();
    let definitions = functions(world).into_iter().map(|name| {
        let function = world.definitions().get(name).unwrap();
        assert!(function.builtin, "{name}");
        let body = if let Body::Defined(body) = function.body { body } else { Term::nil() };
        format!("{name} {:?} {body} {:?}", function.formals, world.recursion(name).map(|recursion| recursion.measure))
    });
    let axioms = fixture.names().into_iter().filter_map(|name| Some(format!("{name} {}", world.theorem(name)?)));
    let lines: Vec<String> = definitions.chain(axioms).collect();
    assert_eq!(digest(lines.iter().map(String::as_bytes)), include_str!("../builtins/confirmed.sha256").trim());
}

#[test]
fn nothing_is_built_in_after_start_up() {
    let fixture =
        stacker::grow(1 << 28, || Fixture::new(Library::Base, "(include-book \"projects/apply/top\" :dir :system)"));
    let (world, name) = (fixture.world().clone(), Symbol::acl2("NEW"));
    for name in ["LAMB", "COMPOSE", "APPLY$-WARRANT-LAMB", "FROM-TO-BY-DOWN"].map(Symbol::acl2) {
        assert!(!world.definitions().get(name).unwrap().builtin, "{name}");
    }
    assert!(world.record().assumptions.is_empty());
    for provenance in [Provenance::Axiom, Provenance::Library] {
        let again = world.clone().end_ground("OTHER", Vec::new());
        assert!(again.add_theorem(name, Term::nil(), &crate::kernel::Evidence::Assumed(provenance)).is_err());
    }
    assert!(world.clone().define_built_in(&[Definition::new(name, Vec::new(), Term::nil(), None)]).is_err());
    let marked =
        crate::eval::Function { builtin: true, ..crate::eval::Function::new(name, Vec::new(), Body::Constrained) };
    assert!(!world.clone().declare(marked.clone()).unwrap().definitions().get(name).unwrap().builtin);
    let other = World::begin(false).declare(marked).unwrap().end_library();
    assert!(world.import(&other, &[], &[Item::Function(name)]).is_err());
}
