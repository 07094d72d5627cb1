//! What each register holds at each operation, which says where machine code must check a tag or count a reference.

use smallvec::{SmallVec, smallvec};

use crate::eval::program::{Address, Op, Program, Register, Service, Test, Unit};

/// A set of registers.
pub type Registers = u128;

/// A longer unit is left to the evaluator.
const MOST_OPERATIONS: u32 = 2000;

/// What is known of a register. Where paths meet, it is the greater of what is known on each.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Holding {
    /// Nothing that will be read.
    Dead,
    /// An integer that fits a machine word.
    Int,
    /// A part of an argument or a constant, which outlives the call, so no reference is counted.
    Borrowed,
    /// A value with a counted reference.
    Owned,
}

/// Whether machine code does this shortcut itself, on machine words.
pub fn is_on_words(name: &str) -> bool {
    let bitwise = matches!(name, "BINARY-LOGAND" | "BINARY-LOGIOR" | "BINARY-LOGXOR" | "ASH");
    bitwise || matches!(name, "/" | "FLOOR" | "MOD" | "TRUNCATE" | "REM" | "EVENP" | "ODDP")
}

/// The registers that an operation reads.
pub fn reads(op: Op) -> SmallVec<[Register; 4]> {
    match op {
        Op::Int { .. } | Op::Constant { .. } | Op::Jump { .. } | Op::Turn { .. } | Op::Need(_) => smallvec![],
        Op::Move { from, .. }
        | Op::Car { from, .. }
        | Op::Cdr { from, .. }
        | Op::Negate { from, .. }
        | Op::Return { from, .. } => smallvec![from],
        Op::AddInt { left: value, .. } | Op::Test { value, .. } => smallvec![value],
        Op::Cons { car: left, cdr: right, .. }
        | Op::Add { left, right, .. }
        | Op::Multiply { left, right, .. }
        | Op::Less { left, right, .. }
        | Op::Equal { left, right, .. } => smallvec![left, right],
        Op::Call { first, count, .. } | Op::Service { first, count, .. } => (first..first + count).collect(),
        Op::Shortcut { first, .. } => (first..first + op.shortcut().map_or(0, |shortcut| shortcut.1)).collect(),
        Op::Apply { first, .. } => smallvec![first, first + 1],
    }
}

/// The register that an operation writes.
pub fn written(op: Op) -> Option<Register> {
    match op {
        Op::Int { to, .. }
        | Op::Constant { to, .. }
        | Op::Move { to, .. }
        | Op::Car { to, .. }
        | Op::Cdr { to, .. }
        | Op::Cons { to, .. }
        | Op::Add { to, .. }
        | Op::AddInt { to, .. }
        | Op::Multiply { to, .. }
        | Op::Negate { to, .. } => Some(to),
        Op::Call { first, .. } | Op::Service { first, .. } | Op::Shortcut { first, .. } | Op::Apply { first, .. } => {
            Some(first)
        }
        _ => None,
    }
}

/// Whether machine code goes on only if all that the operation reads is a small integer.
pub fn needs_words(op: Op) -> bool {
    matches!(op, Op::Add { .. } | Op::AddInt { .. } | Op::Multiply { .. } | Op::Negate { .. } | Op::Less { .. })
        || op.shortcut().is_some_and(|shortcut| is_on_words(shortcut.0))
}

/// Whether machine code always stops at this operation.
pub fn is_rare(program: &Program, op: Op) -> bool {
    match op {
        Op::Service { index, .. } => {
            !matches!(program.services[index as usize], Service::Primitive(_) | Service::Reverse)
        }
        _ => matches!(op, Op::Apply { .. } | Op::Need(_)),
    }
}

/// Whether machine code only lines up arguments between this operation and one at which it always stops.
pub fn is_doomed(program: &Program, address: Address) -> bool {
    let is_copy = |op: &&Op| matches!(op, Op::Move { .. } | Op::Int { .. } | Op::Constant { .. });
    program.ops[address as usize..].iter().find(|op| !is_copy(op)).is_some_and(|&op| is_rare(program, op))
}

/// Where the evaluator may go after an operation: its target first, if it has one.
fn successors(program: &Program, address: Address) -> impl Iterator<Item = Address> {
    let mut op = program.ops[address as usize];
    let goes_on = match op {
        Op::Service { index, .. } => {
            !matches!(program.services[index as usize], Service::Fail(_) | Service::Violation(..))
        }
        _ => !matches!(op, Op::Jump { .. } | Op::Turn { .. } | Op::Return { .. }),
    };
    let next = Some(address + 1).filter(|&next| goes_on && next < program.unit_at(address).end);
    op.target_mut().copied().into_iter().chain(next)
}

/// For each operation of a unit, the registers that the evaluator may yet read. `None` if the unit is too large.
fn liveness(program: &Program, unit: &Unit) -> Option<Vec<Registers>> {
    if unit.size > Registers::BITS || unit.end - unit.start > MOST_OPERATIONS {
        return None;
    }
    let (mut live, mut changed) = (vec![0; (unit.end - unit.start) as usize], true);
    while std::mem::take(&mut changed) {
        for address in (unit.start..unit.end).rev() {
            let op = program.ops[address as usize];
            let after = successors(program, address).fold(0, |set, next| set | live[(next - unit.start) as usize]);
            let kept: Registers = after & !written(op).map_or(0, |register| 1 << register);
            let before = reads(op).into_iter().fold(kept, |set, register| set | 1 << register);
            changed |= std::mem::replace(&mut live[(address - unit.start) as usize], before) != before;
        }
    }
    Some(live)
}

/// The registers that may be read from an operation on.
pub fn live_at(program: &Program, address: Address) -> Registers {
    let unit = program.unit_at(address);
    liveness(program, unit).map_or(0, |live| live[(address - unit.start) as usize])
}

/// What the register that an operation writes then holds.
pub fn result(program: &Program, op: Op, holdings: &[Holding]) -> Holding {
    match op {
        Op::Int { .. } => Holding::Int,
        Op::Constant { index, .. } if program.constants[index as usize].as_i64().is_some() => Holding::Int,
        Op::Constant { .. } => Holding::Borrowed,
        Op::Move { from, .. } => holdings[from as usize],
        Op::Car { from, .. } | Op::Cdr { from, .. } => holdings[from as usize].max(Holding::Borrowed),
        _ if matches!(op.shortcut(), Some(("EVENP" | "ODDP", _))) => Holding::Borrowed,
        _ if needs_words(op) => Holding::Int,
        _ => Holding::Owned,
    }
}

/// The holdings at each operation that machine code can reach from one entrance.
pub struct Flow {
    /// Where the code starts.
    pub start: Address,
    /// The holdings as the code is entered.
    pub initial: Vec<Holding>,
    /// The address of the unit's first operation.
    pub base: Address,
    /// The holdings before each operation of the unit; `None` if it is not reached.
    pub before: Vec<Option<Vec<Holding>>>,
    /// The registers that are known to hold pairs before each operation.
    pairs: Vec<Registers>,
}

impl Flow {
    /// The flow from `start`, where these registers hold small integers and the others are borrowed.
    pub fn new(program: &Program, start: Address, integers: Registers) -> Option<Flow> {
        let initial = |register| if integers >> register & 1 == 1 { Holding::Int } else { Holding::Borrowed };
        let unit = program.unit_at(start);
        let (base, live) = (unit.start, liveness(program, unit)?);
        let at = |address: Address, holding: &dyn Fn(Register) -> Holding| -> Vec<Holding> {
            let is_live = |register| live[(address - base) as usize] >> register & 1 == 1;
            (0..unit.size).map(|register| if is_live(register) { holding(register) } else { Holding::Dead }).collect()
        };
        let mut flow = Flow {
            start,
            initial: at(start, &initial),
            base,
            before: vec![None; live.len()],
            pairs: vec![Registers::MAX; live.len()],
        };
        let mut pending = vec![(start, flow.initial.clone(), 0)];
        while let Some((address, arriving, pairs)) = pending.pop() {
            let known_pairs = &mut flow.pairs[(address - base) as usize];
            let pairs = pairs & *known_pairs;
            let has_same_pairs = std::mem::replace(known_pairs, pairs) == pairs;
            let known = &mut flow.before[(address - base) as usize];
            let met = |known: &Vec<Holding>| known.iter().zip(&arriving).map(|(old, new)| *old.max(new)).collect();
            let mut holdings = known.as_ref().map_or_else(|| arriving.clone(), met);
            let op = program.ops[address as usize];
            if known.replace(holdings.clone()).as_ref() == Some(&holdings) && has_same_pairs || is_rare(program, op) {
                continue;
            }
            let outcome = result(program, op, &holdings);
            reads(op).into_iter().filter(|_| needs_words(op)).for_each(|read| holdings[read as usize] = Holding::Int);
            written(op).into_iter().for_each(|register| holdings[register as usize] = outcome);
            let pairs = pairs & !written(op).map_or(0, |register| 1 << register);
            // Where a shortcut declines, the evaluator takes over.
            let ways = successors(program, address).take(if op.shortcut().is_some() { 1 } else { 2 });
            for (next, jumps) in ways.zip([true, false]) {
                let (mut holdings, mut pairs) = (holdings.clone(), pairs);
                if let Op::Test { test, value, when, .. } = op {
                    match (test, when == jumps, &mut holdings[value as usize]) {
                        (Test::Cons, true, _) => pairs |= 1 << value,
                        // The code stops at a large one.
                        (Test::Integer, true, holding) => *holding = Holding::Int,
                        (Test::Integer, false, Holding::Int) => continue,
                        _ => {}
                    }
                }
                pending.push((next, at(next, &|register| holdings[register as usize]), pairs));
            }
        }
        Some(flow)
    }

    /// Whether a test has shown that a register holds a pair at an operation.
    pub fn is_pair(&self, address: Address, register: Register) -> bool {
        self.pairs[(address - self.base) as usize] >> register & 1 == 1
    }

    /// Whether it reaches a call.
    pub fn makes_calls(&self, program: &Program) -> bool {
        let mut reached = program.ops[self.base as usize..].iter().zip(&self.before);
        reached.any(|(op, holdings)| holdings.is_some() && matches!(op, Op::Call { .. }))
    }

    /// The holdings before an operation that is reached.
    pub fn at(&self, address: Address) -> &[Holding] {
        self.before[(address - self.base) as usize].as_deref().unwrap_or_default()
    }
}
