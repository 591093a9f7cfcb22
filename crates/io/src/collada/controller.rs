//! Morphs at their weights, and skins in the pose of their joints.

use super::positions::Sources;
use super::{geometry, transform};
use crate::Cause;
use crate::error::malformed;
use crate::limits::DEFORMED_CORNERS;
use crate::soup::Soup;
use crate::text::quoted;
use obbtree::glam::{DMat4, DVec3};

/// A morph of a morph under a skin is as long a chain as tools write.
const MAX_CHAIN: usize = 8;

pub(super) struct Controllers<'c> {
    sources: &'c Sources<'c>,
    /// The nodes with each `sid`, `id` or `name`, in that order of attributes, and each list in the file's order.
    nodes_by: [foldhash::HashMap<String, Vec<usize>>; 3],
    /// Of nodes: the scene or library node at the top, and the transform to its parent.
    globals: foldhash::HashMap<usize, (usize, DMat4)>,
    work: u64,
    pub notes: Vec<String>,
}

impl<'c> Controllers<'c> {
    pub fn new(sources: &'c Sources<'c>) -> Self {
        let nodes_by = ["sid", "id", "name"].map(|attribute| {
            let mut nodes = foldhash::HashMap::<String, Vec<usize>>::default();
            for (node, own) in sources.document.elements.iter().enumerate().filter(|own| own.1.tag.name() == "node") {
                own.tag.get(attribute).into_iter().for_each(|key| nodes.entry(key.into()).or_default().push(node));
            }
            nodes
        });
        Self { sources, nodes_by, globals: Default::default(), work: 0, notes: Vec::new() }
    }

    /// The faces of an `<instance_controller>`, in the frame of its node.
    pub fn read(&mut self, instance: usize) -> Result<Soup, Cause> {
        let document = self.sources.document;
        let (mut element, mut chain) = (document.follow(instance, "url", &["controller"])?, Vec::new());
        while document.tag(element).name() == "controller" {
            let Some(own) = document.find(element, &["skin"]).or(document.find(element, &["morph"])) else {
                return Ok(Soup::default());
            };
            if chain.len() == MAX_CHAIN {
                return Err(malformed("a controller contains itself, or too many others"));
            }
            element = document.follow(own, "source", &["geometry", "controller"])?;
            chain.push(own);
        }
        let (mut soup, indices) = geometry::read(self.sources, element)?;
        for &own in chain.iter().rev() {
            if document.tag(own).name() == "morph" {
                self.morph(own, &mut soup.vertices, &indices)?;
            } else {
                soup = self.skin([own, instance], soup, &indices)?;
            }
        }
        Ok(soup)
    }

    fn spend(&mut self, work: usize) -> Result<(), Cause> {
        self.work += work as u64;
        DEFORMED_CORNERS.check(self.work)
    }

    /// The names in the source of an input, and whether they are ids.
    fn names(&mut self, parent: usize, semantic: &str) -> Result<(Vec<&'c str>, bool), Cause> {
        let (document, source) = (self.sources.document, self.sources.source(parent, semantic)?);
        let array =
            ["IDREF_array", "Name_array", "SIDREF_array"].into_iter().find_map(|kind| document.find(source, &[kind]));
        let array = array.ok_or_else(|| malformed(format!("its {semantic} source has no names")))?;
        let text = &document.elements[array].text;
        self.spend(text.len())?;
        Ok((text.split_whitespace().collect(), document.tag(array).name() == "IDREF_array"))
    }

    fn morph(&mut self, morph: usize, vertices: &mut [DVec3], indices: &[u64]) -> Result<(), Cause> {
        let (sources, document) = (self.sources, self.sources.document);
        let Some(targets) = document.find(morph, &["targets"]) else { return Ok(()) };
        let (_, weights) = sources.array(sources.source(targets, "MORPH_WEIGHT")?)?;
        let is_relative = document.tag(morph).get("method").as_deref() == Some("RELATIVE");
        let base = vertices.to_vec();
        for (name, &weight) in
            self.names(targets, "MORPH_TARGET")?.0.into_iter().zip(&*weights).filter(|own| *own.1 != 0.0)
        {
            self.spend(vertices.len())?;
            let target = sources.positions(document.resolve(morph, name, &["geometry"])?)?;
            for ((vertex, &base), &index) in vertices.iter_mut().zip(&base).zip(indices) {
                *vertex += (target.get(index)? - if is_relative { DVec3::ZERO } else { base }) * weight;
            }
        }
        Ok(())
    }

    fn global(&mut self, node: usize) -> Result<(usize, DMat4), Cause> {
        let document = self.sources.document;
        if let Some(&known) = self.globals.get(&node) {
            return Ok(known);
        }
        let parent = document.elements[node].parent;
        let (top, outer) = match document.tag(parent).name() {
            "node" | "visual_scene" if document.tag(node).name() == "node" => self.global(parent)?,
            _ => (node, DMat4::IDENTITY),
        };
        Ok(*self.globals.entry(node).or_insert((top, outer * transform::local(document, node)?)))
    }

    /// The node of a joint: under one of the skeleton's roots, or else anywhere under `top`.
    fn joint(&self, name: &str, is_id: bool, roots: &[usize], top: usize) -> Option<usize> {
        let mut lists = self.nodes_by.iter().skip(is_id.into()).filter_map(|nodes| nodes.get(name));
        lists.find_map(|nodes| {
            roots.iter().chain([&top]).find_map(|&root| {
                let first = nodes.get(nodes.partition_point(|&node| node < root))?;
                Some(*first).filter(|&node| node < self.sources.document.elements[root].end)
            })
        })
    }

    /// Each joint's move from the bind pose, unless one is not in the same hierarchy as the skin.
    fn joint_moves(&mut self, [skin, instance]: [usize; 2], top: usize) -> Result<Option<Vec<DMat4>>, Cause> {
        let (sources, document) = (self.sources, self.sources.document);
        let Some(joints) = document.find(skin, &["joints"]) else { return Ok(None) };
        let ((names, are_ids), source) = (self.names(joints, "JOINT")?, sources.source(joints, "INV_BIND_MATRIX")?);
        let (_, binds) = sources.array(source)?;
        let root = |own: usize| document.resolve(own, document.elements[own].text.trim(), &["node"]).ok();
        let roots: Vec<usize> = document.named(instance, "skeleton").filter_map(root).collect();
        self.spend(names.len().saturating_mul(roots.len()))?;
        let mut moves = Vec::new();
        for (name, rows) in names.iter().zip(binds.as_chunks::<16>().0) {
            let Some(joint) = self.joint(name, are_ids, &roots, top) else { return Ok(None) };
            let ((own_top, global), mut bind) = (self.global(joint)?, DMat4::from_cols_array(rows).transpose());
            bind.w_axis = (bind.w_axis * document.scale(source)).with_w(1.0);
            moves.extend((own_top == top).then(|| global * bind));
        }
        Ok(Some(moves).filter(|moves| moves.len() == names.len()))
    }

    /// For each vertex of the file, the mean of its joints' moves. One without weights stays in the bind shape.
    fn blends(&mut self, skin: usize, moves: &[DMat4]) -> Result<Vec<DMat4>, Cause> {
        let (sources, document) = (self.sources, self.sources.document);
        let list = |name: &'static str| document.find(skin, &["vertex_weights", name]).map(|own| sources.numbers(own));
        let (Some(table), Some(counts), Some(items)) =
            (document.find(skin, &["vertex_weights"]), list("vcount"), list("v"))
        else {
            return Ok(Vec::new());
        };
        let (counts, items, (_, weights)) = (counts?, items?, sources.array(sources.source(table, "WEIGHT")?)?);
        self.spend(counts.len() + items.len())?;
        let offset =
            |semantic: &str| document.input(table, semantic).map_or(Ok(0), |own| document.size(own, "offset", 0));
        let (joint_at, weight_at) = (offset("JOINT")? as usize, offset("WEIGHT")? as usize);
        let mut influences = items.chunks_exact(usize::try_from(document.stride(table)?).map_err(|_| Cause::CutOff)?);
        let mut blend = |count: f64| {
            let (mut sum, mut total) = (DMat4::ZERO, 0.0);
            for _ in 0..count as usize {
                let own = influences.next()?;
                // Joint -1 is the bind shape itself.
                let joint = if own[joint_at] < 0.0 { &DMat4::IDENTITY } else { moves.get(own[joint_at] as usize)? };
                let weight = *weights.get(own[weight_at] as usize)?;
                (sum, total) = (sum + *joint * weight, total + weight);
            }
            Some(if total == 0.0 { DMat4::IDENTITY } else { sum / total })
        };
        let blends: Option<Vec<DMat4>> = counts.iter().map(|&count| blend(count)).collect();
        blends.ok_or_else(|| malformed("a skin names joints or weights that it lacks"))
    }

    /// The joints alone place a skin, so the transform of its node is undone.
    fn skin(&mut self, [skin, instance]: [usize; 2], mut soup: Soup, indices: &[u64]) -> Result<Soup, Cause> {
        let document = self.sources.document;
        let (top, of_node) = self.global(document.elements[instance].parent)?;
        let bind = document
            .find(skin, &["bind_shape_matrix"])
            .map_or(Ok(DMat4::IDENTITY), |own| transform::step(document, own))?;
        let blends = match self.joint_moves([skin, instance], top)? {
            Some(moves) => self.blends(skin, &moves)?,
            None => {
                let name = document.tag(document.elements[skin].parent).get("id").unwrap_or_default();
                self.notes.push(format!("the skin {} lacks joints, and is in its bind shape", quoted(&name)));
                Vec::new()
            }
        };
        let undo = Some(of_node.inverse()).filter(DMat4::is_finite).unwrap_or(DMat4::IDENTITY);
        let place = |index: u64| undo * blends.get(index as usize).map_or(bind, |blend| *blend * bind);
        for (vertex, &index) in soup.vertices.iter_mut().zip(indices) {
            *vertex = place(index).transform_point3(*vertex);
        }
        if indices.first().is_some_and(|&index| place(index).determinant() < 0.0) {
            soup.turn_over();
        }
        Ok(soup)
    }
}
