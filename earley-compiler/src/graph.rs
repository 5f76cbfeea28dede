//! The graph algorithms that the passes share.

/// A directed graph over `0..len`.
pub struct Graph {
    offsets: Vec<usize>,
    targets: Vec<usize>,
}

/// The strongly connected components of a [`Graph`].
pub struct Components {
    /// Each vertex's component. Edges never lead to a higher number.
    pub of: Vec<usize>,
    /// The vertices, by rising component.
    pub(crate) order: Vec<usize>,
}

impl Graph {
    /// The graph with `len` vertices and these edges, each from one vertex to another.
    pub fn new(len: usize, edges: &[(usize, usize)]) -> Self {
        let mut offsets = vec![0; len + 1];
        for &(from, _) in edges {
            offsets[from] += 1;
        }
        for vertex in 0..len {
            offsets[vertex + 1] += offsets[vertex];
        }
        let mut targets = vec![0; edges.len()];
        for &(from, to) in edges {
            offsets[from] -= 1;
            targets[offsets[from]] = to;
        }
        Self { offsets, targets }
    }

    pub(crate) fn targets(&self, vertex: usize) -> &[usize] {
        &self.targets[self.offsets[vertex]..self.offsets[vertex + 1]]
    }

    /// Tarjan's algorithm, on a stack of its own.
    pub fn components(&self) -> Components {
        const NONE: usize = usize::MAX;
        let len = self.offsets.len() - 1;
        let (mut of, mut low) = (vec![NONE; len], vec![NONE; len]);
        let (mut order, mut open, mut path) = (Vec::new(), Vec::new(), Vec::new());
        let mut count = 0;
        for root in 0..len {
            if low[root] == NONE {
                path.push((root, self.offsets[root], 0));
                low[root] = 0;
                open.push(root);
            }
            while let Some((vertex, edge, height)) = path.pop() {
                if edge < self.offsets[vertex + 1] {
                    let target = self.targets[edge];
                    if low[target] == NONE {
                        path.push((vertex, edge, height));
                        path.push((target, self.offsets[target], open.len()));
                        low[target] = open.len();
                        open.push(target);
                    } else {
                        if of[target] == NONE {
                            low[vertex] = low[vertex].min(low[target]);
                        }
                        path.push((vertex, edge + 1, height));
                    }
                } else if low[vertex] == height {
                    for member in open.drain(height..) {
                        of[member] = count;
                        order.push(member);
                    }
                    count += 1;
                }
            }
        }
        Components { of, order }
    }

    /// Whether `vertex` has a path back to itself.
    pub(crate) fn on_cycle(&self, vertex: usize, components: &Components) -> bool {
        self.targets(vertex)
            .iter()
            .any(|&target| components.of[target] == components.of[vertex])
    }

    /// Adds to each vertex's bit set, of `words` words, those of all the vertices it reaches.
    pub(crate) fn gather(&self, sets: &mut [u64], words: usize) {
        let components = self.components();
        let mut all = vec![0; words];
        for members in components
            .order
            .chunk_by(|&a, &b| components.of[a] == components.of[b])
        {
            all.fill(0);
            for member in members {
                for source in self.targets(*member).iter().chain([member]) {
                    for word in 0..words {
                        all[word] |= sets[source * words + word];
                    }
                }
            }
            for member in members {
                sets[member * words..][..words].copy_from_slice(&all);
            }
        }
    }
}
