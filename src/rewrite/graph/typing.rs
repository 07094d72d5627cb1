//! Propagates what a union or a narrower type implies.

use egg::Id;
use smallvec::SmallVec;

use super::Graph;
use crate::kernel::types::{Type, of_argument, of_builtin};
use crate::rewrite::reason::Typings;
use crate::rewrite::{Class, Reason, Rune, Why};
use crate::value::{Symbol, sym};

impl Graph {
    /// Takes in that a node has a type. Returns whether that is news.
    pub fn narrow(&mut self, node: Id, set: Type, why: Why) -> bool {
        let news = self.record_type(node, set, why);
        self.propagate();
        news
    }

    fn record_type(&mut self, node: Id, set: Type, why: Why) -> bool {
        let mut conflict = None;
        if !self.egraph[node].data.narrow(node, set, why, &mut conflict) {
            return false;
        }
        if let Some(conflict) = conflict {
            self.close(conflict);
        }
        let class = &self.egraph[node];
        let members = self.egraph.analysis.members(&class.data);
        // A node that has just been added changes nothing that any pass has seen.
        if members.len() > 1 || class.parents().len() > 0 || self.is_active(node) {
            self.version += 1;
        }
        let parents: SmallVec<[Id; 8]> = class.parents().collect();
        self.retyping.extend(members);
        self.retyping.extend(&parents);
        parents.into_iter().for_each(|parent| self.wake(parent));
        true
    }

    /// Has every node visited again, as there are new rules.
    pub fn revisit(&mut self) {
        self.nodes().rev().for_each(|node| self.wake(node));
    }

    /// Has a node visited again.
    pub(in crate::rewrite) fn wake(&mut self, node: Id) {
        if self.is_live(node) && !self.info(node).queued {
            self.info_mut(node).queued = true;
            self.agenda.push(node);
        }
    }

    /// Acts on all the changes that unions and new types have left.
    pub(in crate::rewrite) fn propagate(&mut self) {
        while self.conflict().is_none() {
            if !self.egraph.analysis.changes.get_mut().joined.is_empty() {
                self.absorb();
            } else if let Some(node) = self.retyping.pop() {
                self.retype(node);
            } else if !self.refile() {
                break;
            }
        }
    }

    fn absorb(&mut self) {
        let changes = self.egraph.analysis.changes.take();
        changes.congruent.into_iter().for_each(|(one, other)| self.mark_duplicate(one, other));
        for &parent in &changes.parents {
            if self.is_live(parent) && !self.info(parent).queued && self.constant(parent).is_none() {
                // A pattern may reach down two levels to the class that has changed.
                let grandparents: SmallVec<[Id; 8]> = self.egraph[parent].parents().collect();
                grandparents.into_iter().for_each(|grandparent| self.wake(grandparent));
            }
            self.wake(parent);
        }
        self.retyping.extend(changes.parents.into_iter().chain(changes.members));
        for node in changes.joined {
            if self.type_of(node).within(Type::CONS) {
                let members = self.members(node).iter().copied();
                let conses: SmallVec<[Id; 4]> = members.filter(|&m| self.function(m) == Some(sym::CONS)).collect();
                conses.into_iter().for_each(|cons| self.wake(cons));
            }
            self.retyping.push(node);
        }
    }

    /// Keeps one of two congruent nodes: the one on which more work has been done.
    pub(in crate::rewrite) fn mark_duplicate(&mut self, one: Id, other: Id) {
        let rank = |node: Id| {
            let info = self.info(node);
            (info.duplicate, info.successor.is_none(), !self.is_active(node), node)
        };
        let (kept, dropped) = if rank(one) < rank(other) { (one, other) } else { (other, one) };
        if self.current(kept) == dropped || self.info(kept).duplicate && !self.is_live(self.current(kept)) {
            return;
        }
        self.info_mut(dropped).duplicate = true;
        if self.info(dropped).successor.is_none() {
            self.info_mut(dropped).successor = Some(kept);
            if self.is_active(dropped) {
                // The visit hands on what was needed of it.
                self.agenda.push(dropped);
            }
        }
    }

    fn typings(&self, node: Id) -> Typings {
        self.args(node).iter().map(|&arg| self.typing(arg)).collect()
    }

    /// The type of a call by its arguments alone, and whether the table of built-ins gave it.
    fn type_from_args(&self, function: Symbol, types: &[Type]) -> (Type, bool) {
        if let Some(set) = of_builtin(function, types) {
            return (set, true);
        }
        (self.env.rules.profile(function).summary.map_or(Type::ANY, |summary| summary.of_call(types)), false)
    }

    /// Whether a call's type says more than its arguments' types do.
    pub fn is_narrowed(&self, node: Id) -> bool {
        let types: SmallVec<[Type; 4]> = self.args(node).iter().map(|&arg| self.type_of(arg)).collect();
        self.function(node).is_none_or(|function| !self.type_from_args(function, &types).0.within(self.type_of(node)))
    }

    fn retype(&mut self, node: Id) {
        let data = &self.egraph[node].data;
        let own = data.set;
        if let (false, Some(value)) = (data.is_constant, own.singleton())
            && let Some(why) = data.typing(node)
        {
            let constant = self.add_constant(value);
            self.join(node, constant, Reason::Singleton(why).into());
        }
        let Some(function) = self.function(node) else { return };
        let args = self.copied_args(node);
        if function == sym::EQUAL {
            match (self.same(args[0], args[1]), own.truth(), self.typing(node)) {
                (true, Some(true), _) if own == Type::T => return,
                (true, ..) => {
                    self.record_type(
                        node,
                        Type::T,
                        Reason::EqualIntro(node, Reason::Same(args[0], args[1]).into()).into(),
                    );
                    return;
                }
                (false, Some(true), Some(why)) => _ = self.join(args[0], args[1], Reason::EqualElim(why).into()),
                _ => {}
            }
        }
        let types: SmallVec<[Type; 4]> = args.iter().map(|&arg| self.type_of(arg)).collect();
        let (derived, builtin) = self.type_from_args(function, &types);
        if !own.within(derived) {
            let mut why: Why = Reason::Forward(node, self.typings(node)).into();
            if !builtin {
                why = Reason::Credited(why, Rune { class: Class::TypePrescription, name: function }).into();
            }
            self.record_type(node, derived, why);
        } else if builtin && own != derived && self.informs_arguments(function, own, &types) {
            for (position, &arg) in args.iter().enumerate() {
                let narrowed = of_argument(function, own, position, &types);
                if let (true, Some(why)) = (narrowed != types[position], self.typing(node)) {
                    self.info_mut(arg).asserted = true;
                    // This wakes the call again for its other arguments.
                    self.record_type(arg, narrowed, Reason::Backward(why, position, self.typings(node)).into());
                    return;
                }
            }
        }
    }

    /// Rational sums and products are left to arithmetic, which does better and costs less.
    fn informs_arguments(&self, function: Symbol, own: Type, types: &[Type]) -> bool {
        match function {
            sym::PLUS | sym::TIMES => own.within(Type::COMPLEX),
            sym::LESS => types.iter().any(|&set| set.bound(true).is_some() || set.bound(false).is_some()),
            _ => true,
        }
    }
}
