//! The kernel's table of types, laid out for ACL2 to confirm.

use crate::kernel::types::{Type, of_builtin};
use crate::value::Symbol;

use super::fixture;

/// The positions of the basic types in a type, as `tests/acl2/driver.lisp` numbers them.
fn positions(of: Type) -> String {
    let found = Type::ANY.members().enumerate().filter(|&(_, basic)| basic.within(of));
    format!("({})", found.map(|(position, _)| position.to_string()).collect::<Vec<String>>().join(" "))
}

fn tuples(arity: usize, choices: &[Type]) -> Vec<Vec<Type>> {
    (0..arity).fold(vec![Vec::new()], |shorter, _| {
        shorter.iter().flat_map(|tuple| choices.iter().map(move |&last| [&tuple[..], &[last]].concat())).collect()
    })
}

/// What holds of unions follows from the entries for basic types, so ACL2 need only confirm those. They are printed
/// for `tests/acl2/confirm` to read.
#[test]
fn the_type_of_a_call_covers_those_of_its_basic_cases() {
    let basics: Vec<Type> = Type::ANY.members().collect();
    let unions = [Type::ANY, Type::TRUE, Type::NUMBER, Type::NATURAL, Type::POSITIVE, Type::NEGATIVE, Type::TRUE_LIST];
    let pairs = basics.iter().flat_map(|&a| basics.iter().filter(move |&&b| a != b).map(move |&b| a | b));
    let wide: Vec<Type> = basics.iter().copied().chain(unions).chain(pairs.step_by(5)).collect();
    let world = fixture();
    let in_table = |name: Symbol, arity| arity < 4 && of_builtin(name, &vec![Type::ANY; arity]).is_some();
    for function in world.world().definitions().iter().filter(|f| in_table(f.name, f.formals.len())) {
        let (name, arity) = (function.name, function.formals.len());
        let result = |args: &[Type]| of_builtin(name, args).unwrap();
        for args in tuples(arity, &basics) {
            let each: Vec<String> = args.iter().map(|&arg| positions(arg)).collect();
            println!("@type ({name} ({}) {})", each.join(" "), positions(result(&args)));
        }
        for args in tuples(arity, if arity < 3 { &wide } else { &wide[..basics.len() + unions.len()] }) {
            for (index, part) in args.iter().enumerate().flat_map(|(index, arg)| arg.members().map(move |p| (index, p)))
            {
                let mut narrower = args.clone();
                narrower[index] = part;
                assert!(result(&narrower).within(result(&args)), "{name} {args:?}");
            }
        }
    }
}
