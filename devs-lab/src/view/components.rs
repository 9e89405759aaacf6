//! The tree of all components that a recording mentions, with a sketch of each type of model.

use std::collections::HashMap;

use devs_runtime::reflect::{NodeRef, Shape};
use serde::Serialize;

use super::column::{Column, NONE};
use crate::diagram::sketch::Sketch;
use crate::page::distinct::Distinct;

const ROOT: i32 = 0;
/// The sketch of a component that the model has not been asked about, as after a fault.
const BLANK_SKETCH: i32 = 0;

/// Components are numbered from the root, each after the one that holds it.
#[derive(Serialize)]
pub(super) struct Components {
    parent: Column,
    /// The name of the field that holds it, as a position in `names`.
    name: Column,
    index: Column,
    sketch: Column,
    names: Distinct<String>,
    /// The first level of each type of model.
    sketches: Vec<Sketch>,
    #[serde(skip)]
    sketch_of_type: HashMap<&'static str, i32>,
    /// By parent, name and index.
    #[serde(skip)]
    numbers: HashMap<[i32; 3], i32>,
    /// The components that have no sketch yet, with their paths.
    #[serde(skip)]
    unsketched: Vec<(i32, String)>,
}

impl Components {
    pub fn new() -> Self {
        let mut names = Distinct::default();
        Self {
            parent: Column(vec![NONE]),
            name: Column(vec![names.add("").0]),
            index: Column(vec![NONE]),
            sketch: Column(vec![BLANK_SKETCH]),
            names,
            sketches: vec![Sketch::blank()],
            sketch_of_type: HashMap::new(),
            numbers: HashMap::new(),
            unsketched: vec![(ROOT, String::new())],
        }
    }

    pub fn len(&self) -> usize {
        self.parent.0.len()
    }

    /// The number of the component at this path. It and those around it are added if they are new.
    pub fn add(&mut self, path: &str) -> i32 {
        let mut number = ROOT;
        for (name, index, end) in segments(path) {
            let key = [number, self.names.add(name).0, index.map_or(NONE, |index| index as i32)];
            let new = self.len() as i32;
            number = *self.numbers.entry(key).or_insert(new);
            if number == new {
                let [parent, name, index] = key;
                self.parent.0.push(parent);
                self.name.0.push(name);
                self.index.0.push(index);
                self.sketch.0.push(BLANK_SKETCH);
                self.unsketched.push((number, path[..end].to_owned()));
            }
        }
        number
    }

    /// Finds the new components in the model, and sketches the types that are new.
    pub fn sketch_new_ones(&mut self, root: NodeRef<'_>) {
        let mut latest_positions = Vec::new();
        for (number, path) in std::mem::take(&mut self.unsketched) {
            let Some(node) = find(root, &path, &mut latest_positions) else { continue };
            let sketch = self.sketch_of_type.entry(node.ports().type_name()).or_insert_with(|| {
                self.sketches.push(Sketch::new(node, "", Some(1)));
                self.sketches.len() as i32 - 1
            });
            self.sketch.0[number as usize] = *sketch;
        }
    }
}

/// For each part of a path such as `stations[2].sender`: its name, its index and where it ends.
fn segments(path: &str) -> impl Iterator<Item = (&str, Option<usize>, usize)> {
    let mut start = 0;
    path.split_terminator('.').map(move |segment| {
        let end = start + segment.len();
        start = end + 1;
        match segment.trim_end_matches(']').split_once('[') {
            Some((name, index)) => (name, index.parse().ok(), end),
            None => (segment, None, end),
        }
    })
}

/// The component at a path. A population has to be searched for a member, so `latest` keeps the
/// position last found at each depth: members that are looked up in order are then found at once.
fn find<'a>(root: NodeRef<'a>, path: &str, latest: &mut Vec<usize>) -> Option<NodeRef<'a>> {
    segments(path).enumerate().try_fold(root.opened(), |node, (depth, (name, index, _))| {
        let NodeRef::Coupled(model) = node else { return None };
        let field = model.field(model.layout().fields.iter().position(|&field| field == name)?);
        latest.resize(latest.len().max(depth + 1), 0);
        latest[depth] = if field.shape() == Shape::Population {
            let start = latest[depth].min(field.positions());
            let is_present = |position| !matches!(field.component(position), NodeRef::Absent(_));
            let mut positions = (start..field.positions()).chain(0..start);
            positions.find(|&position| field.index(position) == index && is_present(position))?
        } else {
            index.unwrap_or(0)
        };
        Some(field.component(latest[depth]).opened())
    })
}
