//! The rule `Fusion`: where two passes over a list are printed as one, one of their functions is inert.

use super::inertness::Inertness;
use super::texts::Texts;
use super::{Fault, Refusal, Rule};

pub fn observable(texts: &Texts) -> Vec<Fault> {
    let (program, mut inertness, mut faults) = (texts.program, Inertness::new(texts.program), Vec::new());
    for text in texts.nodes.iter().map(|node| &node.text) {
        let links = text.variant.iter().flat_map(|&variant| &texts.plan.variants[variant].links);
        for reference in links.map(|link| &program.source.references[link.0]) {
            let Some(fusion) = &reference.fusion else { continue };
            let mentions = program.instances[text.instance].mentions.iter();
            let mut callbacks = mentions.filter(|mention| mention.reference == fusion.inert).peekable();
            if callbacks.peek().is_none() || !callbacks.all(|mention| inertness.callee(mention.target)) {
                let because = program.source.references[fusion.inert].span;
                let refusal = Refusal { rule: Rule::Fusion, span: reference.span, because };
                faults.push(Fault { function: reference.function, refusal });
            }
        }
    }
    faults
}
