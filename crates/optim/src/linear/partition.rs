//! Finds the independent blocks and the thin border of a symmetric sparsity pattern.

pub(super) const LARGEST_BLOCK: usize = 64;
const LARGEST_BORDER: usize = 600;
/// Up to this size, one dense factorization is the fastest.
const ALWAYS_DENSE: usize = 8;
/// Up to this size, a dense factorization beats a general sparse one.
const DENSE_BEFORE_SPARSE: usize = 150;

/// The block of a node that is in the border.
pub(super) const BORDER: u32 = u32::MAX;

/// The block of each node, numbered from 0; or `None` if the pattern has no such structure.
///
/// A `hollow` node has no diagonal to pivot on, so it is not left as a block by itself.
pub(super) fn partition(entries: &[(u32, u32)], hollow: &[bool]) -> Option<Vec<u32>> {
    let size = hollow.len();
    if size <= ALWAYS_DENSE {
        return Some(vec![BORDER; size]);
    }
    let mut degree = vec![0_u32; size];
    for &(i, k) in entries.iter().filter(|(i, k)| i != k) {
        degree[i as usize] += 1;
        degree[k as usize] += 1;
    }
    let mut splits = (2..12).map(|power| 1 << power).filter_map(|most| {
        let border: Vec<bool> = degree.iter().map(|&degree| degree > most).collect();
        let count = border.iter().filter(|&&is| is).count();
        (count <= LARGEST_BORDER.min(size / 2)).then(|| components(entries, &border, hollow))?
    });
    // An intermediate that is parted from its row leaves a block that is singular wherever the
    // intermediate has no curvature, as under a constraint with no multiplier.
    let keeps_pairs = |blocks: &Vec<u32>| {
        let mut pairs = entries.iter().map(|&(i, k)| (i as usize, k as usize));
        pairs.all(|(i, k)| !(hollow[i] && hollow[k]) || blocks[i] == blocks[k])
    };
    let found = splits.next().map(|first| match keeps_pairs(&first) {
        true => first,
        false => splits.find(keeps_pairs).unwrap_or(first),
    });
    found.or_else(|| (size <= DENSE_BEFORE_SPARSE).then(|| vec![BORDER; size]))
}

fn components(entries: &[(u32, u32)], border: &[bool], hollow: &[bool]) -> Option<Vec<u32>> {
    let mut parent: Vec<u32> = (0..border.len() as u32).collect();
    let mut members = vec![1_usize; border.len()];
    for &(i, k) in entries {
        if border[i as usize] || border[k as usize] {
            continue;
        }
        let (a, b) = (root(&mut parent, i), root(&mut parent, k));
        if a != b {
            let (first, second) = (a.min(b), a.max(b));
            parent[second] = first as u32;
            members[first] += members[second];
            if members[first] > LARGEST_BLOCK {
                return None;
            }
        }
    }
    let mut blocks = vec![BORDER; border.len()];
    let (mut count, mut room) = (0, LARGEST_BLOCK);
    for node in (0..border.len()).filter(|&node| !border[node]) {
        let first = root(&mut parent, node as u32);
        if first != node {
            blocks[node] = blocks[first];
        } else if hollow[node] && members[node] == 1 && room > 0 {
            room -= 1;
        } else {
            blocks[node] = count;
            count += 1;
        }
    }
    Some(blocks)
}

fn root(parent: &mut [u32], mut node: u32) -> usize {
    while parent[node as usize] != node {
        parent[node as usize] = parent[parent[node as usize] as usize];
        node = parent[node as usize];
    }
    node as usize
}
