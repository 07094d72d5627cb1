//! Turns a unit's operations into a Cranelift function: its frame, its reference counts and its exits.

mod operations;

use std::cell::Cell;

use cranelift_codegen::Context;
use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{
    self, AbiParam, Block, FuncRef, InstBuilder, MemFlagsData, Signature, StackSlot, StackSlotData, StackSlotKind,
};
use cranelift_codegen::isa::CallConv;
use cranelift_frontend::{FunctionBuilder, FunctionBuilderContext, Variable};
use cranelift_jit::JITModule;
use cranelift_module::{FuncId, Module};
use rustc_hash::FxHashMap;

use super::Links;
use super::flow::{self, Flow, Holding, Registers};
use super::runtime::{self, Exit, VALUE, tag};
use crate::eval::program::{Address, Program, Register, UnitId};

const MEMORY: MemFlagsData = MemFlagsData::trusted();

/// Where a run keeps its fuel.
const FUEL: i32 = std::mem::offset_of!(runtime::Run, fuel) as i32;

/// A version of a unit, for calls from other code.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Callee {
    pub unit: UnitId,
    /// How many arguments it has.
    pub count: u32,
    /// Those that its callers know to be small integers.
    pub integers: Registers,
}

/// How a function is entered.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Entrance {
    /// From the evaluator, as a [`runtime::Resumption`].
    Resumption,
    /// From other code. It borrows the parts of its arguments, and returns those of an owned value.
    Call(Callee),
}

/// The head and the word of a value.
type Parts = [ir::Value; 2];

struct Lowering<'a> {
    builder: FunctionBuilder<'a>,
    program: &'a Program,
    flow: &'a Flow,
    entrance: Entrance,
    callees: &'a mut FxHashMap<Callee, Box<Cell<usize>>>,
    /// The version that each of its calls goes to.
    calls: FxHashMap<Address, Callee>,
    exits: &'a mut Vec<Exit>,
    /// This function, for its calls of itself.
    own: FuncRef,
    system: CallConv,
    /// The function's parameters, of which the first is the run.
    parameters: Vec<ir::Value>,
    /// The head and word of each register. The head is not kept while the register is known to hold a small integer.
    variables: Vec<[Variable; 2]>,
    holdings: Vec<Holding>,
    /// The fuel, if the code makes no call and so can keep it out of the run until it leaves.
    fuel: Option<Variable>,
    /// Room for a frame's values.
    slot: StackSlot,
    blocks: FxHashMap<Address, Block>,
    /// The exits that are jumped to and not yet written.
    stops: Vec<(Block, Address, Vec<Holding>)>,
}

fn signature(convention: CallConv, parameters: usize, results: usize) -> Signature {
    let words = |count| vec![AbiParam::new(I64); count];
    Signature { params: words(parameters), returns: words(results), call_conv: convention }
}

fn call_signature(count: u32) -> Signature {
    signature(CallConv::Tail, 1 + 2 * count as usize, 2)
}

/// Declares a function for what a flow reaches, and gives it as Cranelift is to compile it.
pub(super) fn function(
    module: &mut JITModule,
    links: &mut Links,
    program: &Program,
    flow: &Flow,
    entrance: Entrance,
) -> Option<(FuncId, Context)> {
    let Links { callees, exits } = links;
    let (mut context, mut scratch) = (module.make_context(), FunctionBuilderContext::new());
    let system = module.isa().default_call_conv();
    context.func.signature = match entrance {
        Entrance::Resumption => signature(system, 3, 1),
        Entrance::Call(callee) => call_signature(callee.count),
    };
    let id = module.declare_anonymous_function(&context.func.signature).ok()?;
    let own = module.declare_func_in_func(id, &mut context.func);
    let mut builder = FunctionBuilder::new(&mut context.func, &mut scratch);
    let first = builder.create_block();
    builder.append_block_params_for_function_params(first);
    builder.switch_to_block(first);
    let room = VALUE as u32 * flow.initial.len() as u32;
    let mut lowering = Lowering {
        parameters: builder.block_params(first).to_vec(),
        variables: flow.initial.iter().map(|_| [I64; 2].map(|word| builder.declare_var(word))).collect(),
        holdings: flow.initial.clone(),
        fuel: (!flow.makes_calls(program)).then(|| builder.declare_var(I64)),
        slot: builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, room, 3)),
        blocks: FxHashMap::default(),
        stops: Vec::new(),
        calls: FxHashMap::default(),
        builder,
        program,
        flow,
        entrance,
        callees,
        exits,
        own,
        system,
    };
    lowering.body();
    lowering.builder.seal_all_blocks();
    lowering.builder.finalize(module.target_config());
    Some((id, context))
}

impl Lowering<'_> {
    fn body(&mut self) {
        for register in 0..self.holdings.len() {
            let parts = match self.entrance {
                _ if self.holdings[register] == Holding::Dead => continue,
                Entrance::Resumption => self.load(self.parameters[1], VALUE * register as i32),
                Entrance::Call(callee) if register < callee.count as usize => {
                    [1, 2].map(|at| self.parameters[2 * register + at])
                }
                Entrance::Call(..) => self.constants(tag::INT, 0),
            };
            self.set(register as Register, parts, self.holdings[register]);
        }
        if let Some(variable) = self.fuel {
            let fuel = self.builder.ins().load(I64, MEMORY, self.parameters[0], FUEL);
            self.builder.def_var(variable, fuel);
        }
        self.go(self.flow.start);
        for (address, holdings) in (self.flow.base..).zip(&self.flow.before) {
            if let Some(holdings) = holdings {
                let block = self.block(address);
                self.begin(block, address);
                self.holdings.clone_from(holdings);
                self.operation(address);
            }
        }
        while let Some((block, address, holdings)) = self.stops.pop() {
            self.builder.switch_to_block(block);
            self.holdings = holdings;
            self.stop(address);
        }
    }

    fn block(&mut self, address: Address) -> Block {
        *self.blocks.entry(address).or_insert_with(|| self.builder.create_block())
    }

    /// Starts a block that leads to an operation. It is kept out of the way if the code will stop from there.
    fn begin(&mut self, block: Block, address: Address) {
        self.builder.switch_to_block(block);
        if flow::is_doomed(self.program, address) {
            self.builder.set_cold_block(block);
        }
    }

    fn constant(&mut self, word: i64) -> ir::Value {
        self.builder.ins().iconst(I64, word)
    }

    fn constants(&mut self, head: i64, word: i64) -> Parts {
        [head, word].map(|each| self.constant(each))
    }

    fn compare(&mut self, relation: IntCC, value: ir::Value, constant: i64) -> ir::Value {
        self.builder.ins().icmp_imm_s(relation, value, constant)
    }

    fn compare_tag(&mut self, relation: IntCC, head: ir::Value, tag: i64) -> ir::Value {
        let found = self.builder.ins().ireduce(I32, head);
        self.compare(relation, found, tag)
    }

    fn load(&mut self, address: ir::Value, offset: i32) -> Parts {
        [0, 8].map(|at| self.builder.ins().load(I64, MEMORY, address, offset + at))
    }

    /// Puts values in the slot, and gives its address.
    fn spill(&mut self, values: &[Parts]) -> ir::Value {
        let slot = self.builder.ins().stack_addr(I64, self.slot, 0);
        for (&part, at) in values.as_flattened().iter().zip(0..) {
            self.builder.ins().store(MEMORY, part, slot, 8 * at);
        }
        slot
    }

    fn get(&mut self, register: Register) -> Parts {
        let [head, word] = self.variables[register as usize];
        let is_int = self.holdings[register as usize] == Holding::Int;
        [if is_int { self.constant(tag::INT) } else { self.builder.use_var(head) }, self.builder.use_var(word)]
    }

    fn set(&mut self, register: Register, parts: Parts, holding: Holding) {
        self.variables[register as usize]
            .into_iter()
            .zip(parts)
            .for_each(|(name, part)| self.builder.def_var(name, part));
        self.holdings[register as usize] = holding;
    }

    /// Calls a function of the runtime.
    fn call_runtime(&mut self, function: *const (), args: &[ir::Value]) -> ir::Value {
        let (address, signature) = (self.constant(function as i64), signature(self.system, args.len(), 1));
        let signature = self.builder.import_signature(signature);
        let call = self.builder.ins().call_indirect(signature, address, args);
        self.builder.inst_results(call)[0]
    }

    /// Writes code that runs only if the condition holds.
    fn when(&mut self, condition: ir::Value, then: impl FnOnce(&mut Self)) {
        let [yes, end] = [(); 2].map(|()| self.builder.create_block());
        self.builder.ins().brif(condition, yes, &[], end, &[]);
        self.builder.switch_to_block(yes);
        then(self);
        self.builder.ins().jump(end, &[]);
        self.builder.switch_to_block(end);
    }

    /// As `when`, with the code kept out of the way.
    fn seldom(&mut self, condition: ir::Value, then: impl FnOnce(&mut Self)) {
        let chill = |this: &mut Self| this.builder.current_block().map(|block| this.builder.set_cold_block(block));
        self.when(condition, |this| {
            chill(this);
            then(this);
            chill(this);
        });
    }

    /// Counts one more reference to a value.
    fn retain(&mut self, [head, word]: Parts) {
        let counted = self.compare_tag(IntCC::UnsignedGreaterThanOrEqual, head, tag::CONS);
        self.when(counted, |this| {
            let count = this.builder.ins().load(I64, MEMORY, word, 0);
            let count = this.builder.ins().iadd_imm_s(count, 1);
            this.builder.ins().store(MEMORY, count, word, 0);
        });
    }

    /// A register's value, with a reference of its own.
    fn share(&mut self, register: Register) -> Parts {
        let parts = self.get(register);
        if self.holdings[register as usize] != Holding::Int {
            self.retain(parts);
        }
        parts
    }

    /// A register's value, with the register's reference if it has one. The register is then dead.
    fn take(&mut self, register: Register) -> Parts {
        let parts =
            if self.holdings[register as usize] == Holding::Owned { self.get(register) } else { self.share(register) };
        self.holdings[register as usize] = Holding::Dead;
        parts
    }

    /// Gives up a register's reference, if it has one.
    fn release(&mut self, register: Register) {
        if self.holdings[register as usize] != Holding::Owned {
            return;
        }
        let [head, word] = self.take(register);
        let counted = self.compare_tag(IntCC::UnsignedGreaterThanOrEqual, head, tag::CONS);
        self.when(counted, |this| {
            let [last, shared, end] = [(); 3].map(|()| this.builder.create_block());
            let count = this.builder.ins().load(I64, MEMORY, word, 0);
            let count = this.builder.ins().iadd_imm_s(count, -1);
            this.builder.ins().brif(count, shared, &[], last, &[]);
            this.builder.switch_to_block(shared);
            this.builder.ins().store(MEMORY, count, word, 0);
            this.builder.ins().jump(end, &[]);
            this.builder.switch_to_block(last);
            this.builder.set_cold_block(last);
            this.call_runtime(runtime::free as _, &[this.parameters[0], head, word]);
            this.builder.ins().jump(end, &[]);
            this.builder.switch_to_block(end);
        });
    }

    /// Jumps to an operation, with each register held as it expects.
    fn go(&mut self, target: Address) {
        for (register, &wanted) in (0..).zip(self.flow.at(target)) {
            match (self.holdings[register as usize], wanted) {
                (_, Holding::Dead) => self.release(register),
                (Holding::Int, Holding::Borrowed | Holding::Owned) | (Holding::Borrowed, Holding::Owned) => {
                    let parts = self.share(register);
                    self.set(register, parts, wanted);
                }
                _ => {}
            }
        }
        let block = self.block(target);
        self.builder.ins().jump(block, &[]);
    }

    /// Goes to one operation if the condition holds, and to another if not.
    fn branch(&mut self, condition: ir::Value, targets: [Address; 2]) {
        let (edges, holdings) = ([(); 2].map(|()| self.builder.create_block()), self.holdings.clone());
        self.builder.ins().brif(condition, edges[0], &[], edges[1], &[]);
        for (edge, target) in edges.into_iter().zip(targets) {
            self.begin(edge, target);
            self.holdings.clone_from(&holdings);
            self.go(target);
        }
    }

    /// If the condition holds, leaves the frame for the evaluator to go on with at `address`.
    fn stop_if(&mut self, condition: ir::Value, address: Address) {
        // An operation's checks share an exit.
        let shared = self.stops.last().filter(|stop| stop.1 == address && stop.2 == self.holdings).map(|stop| stop.0);
        let stop = shared.unwrap_or_else(|| {
            let block = self.builder.create_block();
            self.builder.set_cold_block(block);
            self.stops.push((block, address, self.holdings.clone()));
            block
        });
        let next = self.builder.create_block();
        self.builder.ins().brif(condition, stop, &[], next, &[]);
        self.builder.switch_to_block(next);
    }

    fn hand_back_fuel(&mut self) {
        if let Some(variable) = self.fuel {
            let fuel = self.builder.use_var(variable);
            self.builder.ins().store(MEMORY, fuel, self.parameters[0], FUEL);
        }
    }

    fn stop(&mut self, address: Address) {
        self.hand_back_fuel();
        let registers: Vec<_> = (0..).zip(self.holdings.clone()).filter(|entry| entry.1 != Holding::Dead).collect();
        let values: Vec<Parts> = registers.iter().map(|entry| self.get(entry.0)).collect();
        let args = [self.parameters[0], self.constant(self.exits.len() as i64), self.spill(&values)];
        self.exits.push(Exit { address, registers, callee: self.calls.get(&address).copied() });
        let zero = self.call_runtime(runtime::suspend as _, &args);
        let results =
            if self.entrance == Entrance::Resumption { vec![zero] } else { vec![self.constant(tag::SUSPENDED), zero] };
        self.builder.ins().return_(&results);
    }

    fn leave(&mut self, from: Register) {
        self.hand_back_fuel();
        let parts = self.take(from);
        (0..self.holdings.len() as Register).for_each(|register| self.release(register));
        let mut results = parts.to_vec();
        if self.entrance == Entrance::Resumption {
            self.builder.ins().store(MEMORY, parts[0], self.parameters[2], 0);
            self.builder.ins().store(MEMORY, parts[1], self.parameters[2], 8);
            results = vec![self.constant(1)];
        }
        self.builder.ins().return_(&results);
    }
}
