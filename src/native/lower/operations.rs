//! The code for each operation. It stops before it has changed anything, so the evaluator can do the operation again.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I64};
use cranelift_codegen::ir::{self, InstBuilder};

use super::{Callee, Entrance, FUEL, Lowering, MEMORY, Parts, call_signature};
use crate::eval::accelerator::shortcut;
use crate::eval::program::{Address, Op, Register, Service, Test, UnitId};
use crate::native::flow::{self, Holding};
use crate::native::runtime::{self, CAR, NIL, Run, T, VALUE, tag};

impl Lowering<'_> {
    pub(super) fn operation(&mut self, address: Address) {
        let op = self.program.ops[address as usize];
        if flow::is_rare(self.program, op) {
            return self.stop(address);
        }
        let (holding, reads) = (flow::result(self.program, op, &self.holdings), flow::reads(op));
        let words = if flow::needs_words(op) { self.words(&reads, address) } else { Vec::new() };
        let decide = |this: &mut Self, truth, when: bool, target| {
            // Cranelift lays out the second way first, so that must be the one that falls through.
            let jumps = if when { truth } else { this.compare(IntCC::Equal, truth, 0) };
            this.branch(jumps, [target, address + 1]);
        };
        let parts = match op {
            Op::Int { value, .. } => self.constants(tag::INT, value),
            Op::Constant { index, .. } => {
                let (head, word) = runtime::parts(&self.program.constants[index as usize]);
                self.constants(head, word)
            }
            Op::Move { from, .. } if holding == Holding::Owned => self.own(from, address),
            Op::Move { from, .. } => self.get(from),
            Op::Car { from, checked, .. } => self.half(from, CAR, checked, address),
            Op::Cdr { from, checked, .. } => self.half(from, CAR + VALUE, checked, address),
            Op::Cons { car, cdr, .. } => {
                let car = if car == cdr { self.share(car) } else { self.own(car, address) };
                let (cdr, slot) = (self.own(cdr, address), self.spill(&[]));
                self.call_runtime(runtime::cons as _, &[self.parameters[0], slot, car[0], car[1], cdr[0], cdr[1]]);
                self.load(slot, 0)
            }
            Op::Add { .. } | Op::AddInt { .. } | Op::Multiply { .. } | Op::Negate { .. } => {
                self.arithmetic(op, &words, address)
            }
            Op::Shortcut { .. } if let Some((name, _)) = op.shortcut().filter(|_| !words.is_empty()) => {
                self.on_words(name, &words, address)
            }
            Op::Service { index, first, count } if let Service::Reverse = self.program.services[index as usize] => {
                let list = self.take(first);
                let (tail, slot) =
                    (if count > 1 { self.take(first + 1) } else { self.constants(NIL, 0) }, self.spill(&[list]));
                self.call_runtime(runtime::reverse_in_place as _, &[slot, tail[0], tail[1]]);
                self.load(slot, 0)
            }
            Op::Shortcut { first, .. } if let Some((name @ ("CHAR" | "LEXORDER"), _)) = op.shortcut() => {
                let args = [self.get(first), self.get(first + 1)];
                [self.atom_head(name, args.as_flattened(), address), self.constant(0)]
            }
            Op::Shortcut { .. } | Op::Service { .. } => self.compute(&reads, address),
            Op::Call { unit, .. } => self.call(unit, &reads, address),
            Op::Test { test: Test::Integer, value, when, target } => {
                let ways = if when { [target, address + 1] } else { [address + 1, target] };
                return self.sort_integer(value, ways, address);
            }
            Op::Test { test, value, when, target } => {
                let [head, _] = self.get(value);
                let truth = self.test(test, head);
                return decide(self, truth, when, target);
            }
            Op::Less { when, target, .. } => {
                let truth = self.builder.ins().icmp(IntCC::SignedLessThan, words[0], words[1]);
                return decide(self, truth, when, target);
            }
            Op::Equal { left, right, when, target } => {
                // The tests of the first operand's tag cost nothing if it is a constant.
                let is_constant = matches!(self.program.ops[..address as usize].last(), Some(&Op::Constant { to, .. }) if to == right);
                let truth = if is_constant { self.equal(right, left) } else { self.equal(left, right) };
                return decide(self, truth, when, target);
            }
            Op::Jump { target } => return self.go(target),
            Op::Turn { target } => {
                self.spend(address);
                return self.go(target);
            }
            Op::Return { from, .. } => return self.leave(from),
            Op::Apply { .. } | Op::Need(_) => return self.stop(address),
        };
        if let Some(register) = flow::written(op) {
            self.release(register);
            self.set(register, parts, holding);
        }
        self.go(if let Op::Shortcut { target, .. } = op { target } else { address + 1 });
    }

    /// An operand with a reference of its own, which is the register's if nothing reads that again.
    fn own(&mut self, register: Register, address: Address) -> Parts {
        let overwritten = flow::written(self.program.ops[address as usize]) == Some(register);
        let is_last = overwritten || self.flow.at(address + 1)[register as usize] == Holding::Dead;
        if is_last { self.take(register) } else { self.share(register) }
    }

    /// The words of registers that must hold small integers.
    fn words(&mut self, registers: &[Register], address: Address) -> Vec<ir::Value> {
        for (at, &register) in registers.iter().enumerate() {
            if self.holdings[register as usize] != Holding::Int && !registers[..at].contains(&register) {
                let [head, _] = self.get(register);
                let other = self.compare_tag(IntCC::NotEqual, head, tag::INT);
                self.stop_if(other, address);
            }
        }
        registers.iter().for_each(|&register| self.holdings[register as usize] = Holding::Int);
        registers.iter().map(|&register| self.get(register)[1]).collect()
    }

    fn arithmetic(&mut self, op: Op, words: &[ir::Value], address: Address) -> Parts {
        let right = match op {
            Op::AddInt { right, .. } => self.constant(right.into()),
            Op::Negate { .. } => self.constant(-1),
            _ => words[1],
        };
        let (result, overflow) = match op {
            Op::Add { .. } | Op::AddInt { .. } => self.builder.ins().sadd_overflow(words[0], right),
            _ => self.builder.ins().smul_overflow(words[0], right),
        };
        self.stop_if(overflow, address);
        [self.constant(tag::INT), result]
    }

    fn on_words(&mut self, name: &str, words: &[ir::Value], address: Address) -> Parts {
        let (left, right) = (words[0], words[words.len() - 1]);
        let word = match name {
            "EVENP" | "ODDP" => {
                let odd = self.builder.ins().band_imm_s(left, 1);
                let [if_odd, if_even] =
                    if name == "ODDP" { [T, NIL] } else { [NIL, T] }.map(|head| self.constant(head));
                return [self.builder.ins().select(odd, if_odd, if_even), odd];
            }
            "BINARY-LOGAND" => self.builder.ins().band(left, right),
            "BINARY-LOGIOR" => self.builder.ins().bor(left, right),
            "BINARY-LOGXOR" => self.builder.ins().bxor(left, right),
            "ASH" => self.shift(left, right, address),
            _ => self.divide(name, left, right, address),
        };
        [self.constant(tag::INT), word]
    }

    fn shift(&mut self, word: ir::Value, count: ir::Value, address: Address) -> ir::Value {
        let distance = self.builder.ins().iabs(count);
        let far = self.compare(IntCC::UnsignedGreaterThan, distance, 63);
        self.stop_if(far, address);
        let (up, down) = (self.builder.ins().ishl(word, distance), self.builder.ins().sshr(word, distance));
        let (back, rises) = (self.builder.ins().sshr(up, distance), self.compare(IntCC::SignedGreaterThan, count, 0));
        let lost = self.builder.ins().icmp(IntCC::NotEqual, back, word);
        let overflow = self.builder.ins().band(rises, lost);
        self.stop_if(overflow, address);
        self.builder.ins().select(rises, up, down)
    }

    fn divide(&mut self, name: &str, dividend: ir::Value, divisor: ir::Value, address: Address) -> ir::Value {
        let unusual = self.compare(IntCC::SignedLessThanOrEqual, divisor, 0);
        self.stop_if(unusual, address);
        let quotient = self.builder.ins().sdiv(dividend, divisor);
        let product = self.builder.ins().imul(quotient, divisor);
        let remainder = self.builder.ins().isub(dividend, product);
        // All ones where truncation has rounded up.
        let rounded_up = self.builder.ins().sshr_imm_u(remainder, 63);
        match name {
            "FLOOR" => self.builder.ins().iadd(quotient, rounded_up),
            "MOD" => {
                let correction = self.builder.ins().band(divisor, rounded_up);
                self.builder.ins().iadd(remainder, correction)
            }
            "TRUNCATE" => quotient,
            "/" => {
                self.stop_if(remainder, address);
                quotient
            }
            _ => remainder,
        }
    }

    /// Goes the first way with a small integer, stops at a large one, and goes the second way with anything else.
    fn sort_integer(&mut self, register: Register, [yes, no]: [Address; 2], address: Address) {
        if self.holdings[register as usize] != Holding::Int {
            let ([head, _], holdings) = (self.get(register), self.holdings.clone());
            let [other, small] = [(); 2].map(|()| self.builder.create_block());
            let is_other = self.compare_tag(IntCC::NotEqual, head, tag::INT);
            self.builder.ins().brif(is_other, other, &[], small, &[]);
            self.begin(other, no);
            let is_large = self.compare_tag(IntCC::Equal, head, tag::BIG);
            self.stop_if(is_large, address);
            self.go(no);
            self.begin(small, yes);
            self.holdings = holdings;
            self.holdings[register as usize] = Holding::Int;
        }
        self.go(yes);
    }

    fn test(&mut self, test: Test, head: ir::Value) -> ir::Value {
        let last_number = match test {
            Test::True => return self.compare(IntCC::NotEqual, head, NIL),
            Test::Cons => return self.compare_tag(IntCC::Equal, head, tag::CONS),
            Test::Symbol => return self.compare_tag(IntCC::Equal, head, tag::SYMBOL),
            Test::Integer => tag::BIG,
            Test::Rational => tag::RATIO,
            Test::Number => tag::COMPLEX,
        };
        // A shift ignores all but the low bits of its count.
        let tags = self.constant((tag::BIG..=last_number).fold(1 << tag::INT, |set, tag| set | 1 << tag));
        let shifted = self.builder.ins().ushr(tags, head);
        self.builder.ins().band_imm_s(shifted, 1)
    }

    fn equal(&mut self, left: Register, right: Register) -> ir::Value {
        let integers =
            [left, right].iter().filter(|&&register| self.holdings[register as usize] == Holding::Int).count();
        let (left, right) = (self.get(left), self.get(right));
        let [heads, words] = [0, 1].map(|part| self.builder.ins().bxor(left[part], right[part]));
        let (same_tag, same_word) = (self.compare_tag(IntCC::Equal, heads, 0), self.compare(IntCC::Equal, words, 0));
        if integers == 2 {
            return self.builder.ins().icmp(IntCC::Equal, left[1], right[1]);
        }
        let same_integer = self.builder.ins().band(same_tag, same_word);
        if integers == 1 {
            return same_integer;
        }
        // A character is the low byte of its half of the head, and the rest is padding.
        let (is_char, without_padding) =
            (self.compare_tag(IntCC::Equal, left[0], tag::CHAR), self.builder.ins().ishl_imm_u(heads, 24));
        let heads = self.builder.ins().select(is_char, without_padding, heads);
        let (is_int, same_head) =
            (self.compare_tag(IntCC::Equal, left[0], tag::INT), self.compare(IntCC::Equal, heads, 0));
        let (truth, found) = (self.builder.declare_var(I8), self.builder.ins().select(is_int, same_integer, same_head));
        self.builder.def_var(truth, found);
        let is_other = self.compare_tag(IntCC::UnsignedGreaterThan, left[0], tag::CHAR);
        let undecided = self.builder.ins().band(same_tag, is_other);
        self.when(undecided, |this| {
            let equal = this.call_runtime(runtime::equal as _, [left, right].as_flattened());
            let found = this.compare(IntCC::NotEqual, equal, 0);
            this.builder.def_var(truth, found);
        });
        self.builder.use_var(truth)
    }

    /// `car` or `cdr`. If it is checked, the code stops outside their guard.
    fn half(&mut self, from: Register, offset: i32, checked: bool, address: Address) -> Parts {
        if self.flow.is_pair(address, from) {
            return self.half_of_pair(from, offset);
        }
        let [head, _] = self.get(from);
        let [is_pair, atom, end] = [(); 3].map(|()| self.builder.create_block());
        let result = [I64; 2].map(|word| self.builder.append_block_param(end, word));
        let truth = self.test(Test::Cons, head);
        self.builder.ins().brif(truth, is_pair, &[], atom, &[]);
        self.builder.switch_to_block(is_pair);
        let half = self.half_of_pair(from, offset);
        self.builder.ins().jump(end, &half.map(Into::into));
        self.builder.switch_to_block(atom);
        self.builder.set_cold_block(atom);
        if checked {
            let violation = self.test(Test::True, head);
            self.stop_if(violation, address);
        }
        let nil = self.constants(NIL, 0);
        self.builder.ins().jump(end, &nil.map(Into::into));
        self.builder.switch_to_block(end);
        result
    }

    fn half_of_pair(&mut self, from: Register, offset: i32) -> Parts {
        let [_, pair] = self.get(from);
        let half = self.load(pair, offset);
        // Only a long loop is resumed, and only a long list is missing from the cache.
        #[cfg(target_arch = "x86_64")]
        if offset != CAR && self.entrance == Entrance::Resumption {
            self.fetch_ahead(pair, half[1]);
        }
        if self.holdings[from as usize] == Holding::Owned {
            self.retain(half);
        }
        half
    }

    /// Warms the cache once for each stretch of a list.
    #[cfg(target_arch = "x86_64")]
    fn fetch_ahead(&mut self, pair: ir::Value, next: ir::Value) {
        let lines = self.builder.ins().band_imm_s(pair, runtime::STRETCH - runtime::LINE);
        let starts_stretch = self.compare(IntCC::Equal, lines, 0);
        self.seldom(starts_stretch, |this| {
            let signature = super::signature(cranelift_codegen::isa::CallConv::PreserveAll, 2, 0);
            let signature = this.builder.import_signature(signature);
            let address = this.constant(runtime::fetch_ahead as *const () as i64);
            this.builder.ins().call_indirect(signature, address, &[pair, next]);
        });
    }

    /// The head of the value of `char` or `lexorder`, which are too quick to go through the table of shortcuts.
    fn atom_head(&mut self, name: &str, args: &[ir::Value], address: Address) -> ir::Value {
        if name == "LEXORDER" {
            return self.call_runtime(runtime::lexorder as _, args);
        }
        let code = self.call_runtime(runtime::character as _, args);
        let declined = self.compare(IntCC::SignedLessThan, code, 0);
        self.stop_if(declined, address);
        let shifted = self.builder.ins().ishl_imm_u(code, 32);
        self.builder.ins().iadd_imm_s(shifted, tag::CHAR)
    }

    fn compute(&mut self, registers: &[Register], address: Address) -> Parts {
        let values: Vec<Parts> = registers.iter().map(|&register| self.get(register)).collect();
        let slot = self.spill(&values);
        let (function, what) = match self.program.ops[address as usize] {
            Op::Shortcut { index, .. } => (runtime::shortcut as *const (), shortcut(index).2 as usize as i64),
            _ => (runtime::primitive as *const (), address.into()),
        };
        let args = [self.parameters[0], self.constant(what), slot, self.constant(values.len() as i64)];
        let done = self.call_runtime(function, &args);
        let declined = self.compare(IntCC::Equal, done, 0);
        self.stop_if(declined, address);
        self.load(slot, 0)
    }

    /// Takes a step from the fuel. With none left, a loop stops, as asking for more would cost it registers at each turn.
    /// A call asks, as stopping would hand back every frame under it.
    fn spend(&mut self, address: Address) {
        let run = self.parameters[0];
        let left = self.fuel.unwrap_or_else(|| {
            let (left, fuel) = (self.builder.declare_var(I64), self.builder.ins().load(I64, MEMORY, run, FUEL));
            self.builder.def_var(left, fuel);
            left
        });
        let fuel = self.builder.use_var(left);
        let empty = self.compare(IntCC::Equal, fuel, 0);
        if let Op::Turn { .. } = self.program.ops[address as usize] {
            self.stop_if(empty, address);
        } else {
            self.seldom(empty, |this| {
                let fuel = this.call_runtime(runtime::refuel as _, &[run]);
                this.builder.def_var(left, fuel);
                let empty = this.compare(IntCC::Equal, fuel, 0);
                this.stop_if(empty, address);
            });
        }
        let fuel = self.builder.use_var(left);
        let fuel = self.builder.ins().iadd_imm_s(fuel, -1);
        self.builder.def_var(left, fuel);
        if self.fuel.is_none() {
            self.builder.ins().store(MEMORY, fuel, run, FUEL);
        }
    }

    fn call(&mut self, unit: UnitId, registers: &[Register], address: Address) -> Parts {
        let small =
            registers.iter().zip(0..).filter(|(register, _)| self.holdings[**register as usize] == Holding::Int);
        let version = Callee { unit, count: registers.len() as u32, integers: small.map(|(_, at)| 1 << at).sum() };
        self.calls.insert(address, version);
        let run = self.parameters[0];
        let limit = self.builder.ins().load(I64, MEMORY, run, offset_of!(Run, stack_limit) as i32);
        let stack = self.builder.ins().get_stack_pointer(I64);
        let too_deep = self.builder.ins().icmp(IntCC::UnsignedLessThan, stack, limit);
        self.stop_if(too_deep, address);
        let callee = (self.entrance != Entrance::Call(version)).then(|| {
            let cell = self.callees.entry(version).or_default().as_ptr();
            let cell = self.constant(cell as i64);
            let callee = self.builder.ins().load(I64, MEMORY, cell, 0);
            let uncompiled = self.compare(IntCC::Equal, callee, 0);
            self.stop_if(uncompiled, address);
            callee
        });
        self.spend(address);
        let args: Vec<ir::Value> =
            [run].into_iter().chain(registers.iter().flat_map(|&register| self.get(register))).collect();
        let call = match callee {
            Some(callee) => {
                let signature = self.builder.import_signature(call_signature(version.count));
                self.builder.ins().call_indirect(signature, callee, &args)
            }
            None => self.builder.ins().call(self.own, &args),
        };
        let result = [0, 1].map(|at| self.builder.inst_results(call)[at]);
        // The arguments are the callee's to save, so those that nothing owns need not outlive the call.
        for &register in registers {
            let holding = &mut self.holdings[register as usize];
            *holding = if *holding == Holding::Owned { Holding::Owned } else { Holding::Dead };
        }
        let suspended = self.compare_tag(IntCC::Equal, result[0], tag::SUSPENDED);
        self.stop_if(suspended, address + 1);
        result
    }
}
