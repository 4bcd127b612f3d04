//! Finds the nodes of a graph that can't be told apart, by their own labels or by where their edges lead.

use rustc_hash::FxHashMap;
use std::collections::BTreeMap;
use std::hash::Hash;

/// A number for each node, which is the same for those that are alike.
///
/// Classes are split until none has two members whose edges differ. Only a node with an edge to one that
/// has just changed its class is looked at again, so a chain of calls takes linear time.
pub fn classes<L: Hash + Eq, E: Copy + Ord>(labels: &[L], edges: &[Vec<(E, usize)>]) -> Vec<usize> {
    let mut numbers = FxHashMap::default();
    let number = |label| {
        let next = numbers.len();
        *numbers.entry(label).or_insert(next)
    };
    let mut classes: Vec<usize> = labels.iter().map(number).collect();
    let (mut sizes, mut sources) = (vec![0; numbers.len()], vec![Vec::new(); labels.len()]);
    for (node, edges) in edges.iter().enumerate() {
        sizes[classes[node]] += 1;
        edges.iter().for_each(|edge| sources[edge.1].push(node));
    }
    let mut stale = Vec::from_iter(0..labels.len());
    while !stale.is_empty() {
        let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
        for node in stale.drain(..).filter(|&node| sizes[classes[node]] > 1) {
            let targets = Vec::from_iter(edges[node].iter().map(|&(edge, target)| (edge, classes[target])));
            groups.entry((classes[node], targets)).or_default().push(node);
        }
        // Each group leaves its class, unless it is all that is left of it. So the largest goes last.
        let mut groups = Vec::from_iter(groups.into_values());
        groups.sort_by_key(Vec::len);
        for group in groups {
            let class = classes[group[0]];
            if group.len() < sizes[class] {
                sizes[class] -= group.len();
                group.iter().for_each(|&node| classes[node] = sizes.len());
                sizes.push(group.len());
                stale.extend(group.iter().flat_map(|&node| &sources[node]));
            }
        }
        stale.sort_unstable();
        stale.dedup();
    }
    classes
}

#[cfg(test)]
mod tests {
    use super::classes;

    #[test]
    fn a_difference_reaches_every_caller_and_equal_circles_stay_one() {
        let labels = ['a', 'a', 'b', 'a', 'a', 'c', 'a', 'a', 'a'];
        let targets = [Some(1), Some(2), None, Some(4), Some(5), None, Some(7), Some(6), Some(8)];
        let found =
            classes(&labels, &targets.map(|target| Vec::from_iter(target.map(|target| ((), target)))));
        let first_alike =
            Vec::from_iter(found.iter().map(|class| found.iter().position(|other| other == class)));
        assert_eq!(first_alike, [0, 1, 2, 3, 4, 5, 6, 6, 6].map(Some));
    }
}
