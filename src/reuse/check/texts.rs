//! The code that the rewritten program can run: every instance, in each text and under each value of the
//! run-time flags that reaches it. It is found from the names that the output will have, and from
//! nothing that the plan says about why they are safe.

use super::{Fault, Refusal, Rule};
use crate::front::syntax::Span;
use crate::reuse::core::{
    Call, Expr, Form, FunctionId, InstanceId, Origin, Program, ReferenceId, ReferenceStyle,
};
use crate::reuse::plan::{Body, Extras, Mask, Plan, VariantId};
use la_arena::ArenaMap;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;
use std::rc::Rc;

/// The values of its flags under which one variant is checked.
const MAX_FLAG_VALUES: usize = 4096;

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Text {
    pub instance: InstanceId,
    /// `None` for Stdlib's own function, of which the instance is a model.
    pub variant: Option<VariantId>,
    /// The variant of each closure that it receives.
    closures: SmallVec<[Option<VariantId>; 2]>,
    pub flags: Mask,
}

pub struct Node {
    pub text: Text,
    /// The node that each call runs.
    pub calls: Vec<(Span, usize)>,
    /// Code that is not followed may call it.
    pub exposed: bool,
}

pub struct Texts<'p> {
    pub program: &'p Program,
    pub plan: &'p Plan,
    pub nodes: Vec<Node>,
    pub faults: Vec<Fault>,
    known: FxHashMap<Text, usize>,
    flag_values: FxHashMap<(InstanceId, Option<VariantId>), usize>,
    /// The calls, releases and choices of each instance, outermost first.
    exits: ArenaMap<InstanceId, Rc<[&'p Expr]>>,
}

impl<'p> Texts<'p> {
    pub fn find(program: &'p Program, plan: &'p Plan) -> Self {
        let mut texts = Self {
            program,
            plan,
            nodes: Vec::new(),
            faults: Vec::new(),
            known: FxHashMap::default(),
            flag_values: FxHashMap::default(),
            exits: ArenaMap::default(),
        };
        plan.originals.values().for_each(|&variant| texts.expose_variant(variant));
        let mut next = 0;
        while next < texts.nodes.len() {
            texts.follow(next);
            next += 1;
        }
        texts
    }

    pub fn body(&self, text: &Text) -> Option<&'p Body> {
        text.variant.map(|variant| &self.plan.variants[variant].body)
    }

    pub fn function(&self, text: &Text) -> FunctionId {
        self.program.instances[text.instance].function
    }

    /// The body of an `if%owned` that is printed, then the other. Stdlib's own function is like the second.
    pub fn choose<'e>(&self, text: &Text, [owned, shared]: &'e [Expr; 2]) -> [&'e Expr; 2] {
        let kept = self.body(text).and_then(|body| body.choice).map(|choice| choice.1);
        if kept == Some(owned.span) { [owned, shared] } else { [shared, owned] }
    }

    /// The reference at which a call names its callee.
    pub fn reference(&self, text: &Text, call: &Call) -> Option<ReferenceId> {
        match call.callee {
            Origin::Mention(index) => Some(self.program.instances[text.instance].mentions[index].reference),
            Origin::Parameter(_) => None,
        }
    }

    pub fn extras(&self, text: &Text, call: &Call) -> Option<&'p Extras> {
        let reference = self.reference(text, call)?;
        self.body(text)?.extras.iter().find(|extras| extras.reference == reference)
    }

    pub fn callee(&self, text: &Text, call: &Call) -> Option<usize> {
        self.known.get(&self.called(text, call)).copied()
    }

    fn called(&self, text: &Text, call: &Call) -> Text {
        let bits = self.extras(text, call).and_then(|extras| extras.flags.as_deref()).unwrap_or_default();
        let set = bits.iter().filter(|(_, when)| text.flags & when == *when);
        Text {
            instance: call.target,
            variant: self.variant(text, call.callee),
            closures: call.closures.iter().map(|&origin| self.variant(text, origin)).collect(),
            flags: set.fold(0, |all, (bit, _)| all | bit),
        }
    }

    fn variant(&self, text: &Text, origin: Origin) -> Option<VariantId> {
        let (source, id) = match origin {
            Origin::Parameter(index) => return *text.closures.get(index)?,
            Origin::Mention(index) => {
                (&self.program.source, self.program.instances[text.instance].mentions[index].reference)
            }
        };
        let reference = &source.references[id];
        let obeys = source.is_open(id)
            || reference.style == ReferenceStyle::Lambda
            || source.in_library(reference.function)
            || source.functions[reference.target].parent.is_some();
        let links = text.variant.map_or(&[][..], |variant| &self.plan.variants[variant].links);
        let link = links.iter().find(|link| obeys && link.0 == id).map(|link| link.1);
        link.or_else(|| self.plan.originals.get(reference.target).copied())
    }

    fn node(&mut self, text: Text) -> Option<usize> {
        if let Some(&known) = self.known.get(&text) {
            return Some(known);
        }
        if text.flags != 0 {
            let values = self.flag_values.entry((text.instance, text.variant)).or_default();
            *values += 1;
            (*values <= MAX_FLAG_VALUES).then_some(())?;
        }
        self.known.insert(text.clone(), self.nodes.len());
        self.nodes.push(Node { text, calls: Vec::new(), exposed: false });
        Some(self.nodes.len() - 1)
    }

    fn expose(&mut self, text: Text) {
        if let Some(node) = self.node(text) {
            self.nodes[node].exposed = true;
        }
    }

    fn expose_variant(&mut self, id: VariantId) {
        let variant = &self.plan.variants[id];
        let instance =
            self.program.source.generals.get(variant.body.function).copied().unwrap_or(variant.instance);
        self.expose(Text { instance, variant: Some(id), closures: SmallVec::new(), flags: 0 });
    }

    fn follow(&mut self, node: usize) {
        let text = self.nodes[node].text.clone();
        let (instance, mut skipped) = (&self.program.instances[text.instance], None::<Span>);
        for expr in self.exits(text.instance).iter() {
            match &expr.form {
                _ if skipped.is_some_and(|body| body.contains(expr.span)) => {}
                Form::IfOwned(_, bodies) => skipped = Some(self.choose(&text, bodies)[1].span),
                Form::Call(call) => match self.node(self.called(&text, call)) {
                    Some(callee) => self.nodes[node].calls.push((expr.span, callee)),
                    None => {
                        let refusal = Refusal { rule: Rule::Limit, span: expr.span, because: expr.span };
                        self.faults.push(Fault { function: instance.function, refusal });
                    }
                },
                Form::Release(origins) => self.release(&text, origins),
                _ => {}
            }
        }
        // A name that the core never calls is in code that is not followed.
        let mut mentioned: Vec<_> = instance.mentions.iter().map(|mention| mention.reference).collect();
        mentioned.sort_unstable();
        for &(reference, target) in text.variant.iter().flat_map(|&id| &self.plan.variants[id].links) {
            if mentioned.binary_search(&reference).is_err() {
                self.expose_variant(target);
            }
        }
    }

    /// `origins` are a closure and those that it holds.
    fn release(&mut self, text: &Text, origins: &[Origin]) {
        let (Some((&closure, held)), owner) = (origins.split_first(), &self.program.instances[text.instance])
        else {
            return;
        };
        let instance = match closure {
            Origin::Mention(index) => owner.mentions[index].target,
            Origin::Parameter(index) => owner.closures[index],
        };
        let closures = held.iter().map(|&origin| self.variant(text, origin)).collect();
        self.expose(Text { instance, variant: self.variant(text, closure), closures, flags: 0 });
    }

    fn exits(&mut self, id: InstanceId) -> Rc<[&'p Expr]> {
        let body = &self.program.instances[id].body;
        let collect = || {
            let mut exits = Vec::new();
            body.walk(&mut |expr| {
                if matches!(expr.form, Form::Call(_) | Form::Release(_) | Form::IfOwned(..)) {
                    exits.push(expr);
                }
            });
            exits.into()
        };
        self.exits.entry(id).or_insert_with(collect).clone()
    }
}
