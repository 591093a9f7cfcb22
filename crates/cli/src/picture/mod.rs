//! Shaded pictures of meshes, drawn without a GPU.

mod canvas;

use canvas::{Canvas, HEIGHT, WIDTH};
use obbtree::glam::{DMat3, DQuat, DVec2, DVec3, Vec3};
use obbtree::{Aabb, ObbTree, Xform};
use std::error::Error;
use std::path::Path;

/// Linear colours for bodies.
pub const PALETTE: [Vec3; 6] = [
    Vec3::new(0.25, 0.42, 0.70),
    Vec3::new(0.78, 0.62, 0.25),
    Vec3::new(0.25, 0.55, 0.35),
    Vec3::new(0.55, 0.35, 0.62),
    Vec3::new(0.75, 0.38, 0.22),
    Vec3::new(0.55, 0.57, 0.60),
];
const MARK: Vec3 = Vec3::new(0.95, 0.02, 0.02);

/// A mesh at a pose, with some triangles marked.
pub struct Figure<'t> {
    pub tree: &'t ObbTree,
    pub pose: Xform,
    pub color: Vec3,
    pub marked: Vec<u32>,
}

impl Figure<'_> {
    fn corners(&self, triangle: u32) -> [DVec3; 3] {
        self.pose.transform_triangle(self.tree.corners(triangle))
    }

    fn points(&self, level: Option<usize>) -> impl Iterator<Item = DVec3> {
        let corners = |obb: obbtree::Obb| (0..8).map(move |corner| obb.corner(corner));
        let of_boxes = level.into_iter().flat_map(|level| self.tree.boxes_at_level(level)).flat_map(corners);
        let of_mesh = self.tree.triangles().as_flattened().iter().map(|&vertex| self.tree.position(vertex));
        of_mesh.chain(of_boxes).map(|point| self.pose.transform_point(point))
    }
}

/// What to draw. Marks show through whatever hides them.
#[derive(Default)]
pub struct Picture<'t> {
    pub figures: Vec<Figure<'t>>,
    /// Marked lines, each with a dot at its start.
    pub lines: Vec<[DVec3; 2]>,
    /// The level of each tree whose boxes are drawn.
    pub level: Option<usize>,
    /// Closes in on the smaller of two figures, where the other dwarfs it.
    pub may_zoom: bool,
}

/// A parallel projection.
struct Camera {
    turn: DMat3,
    center: DVec3,
    scale: f64,
}

impl Camera {
    fn framing(picture: &Picture<'_>, up: DVec3) -> Self {
        let away = DVec3::new(-0.35, 0.70, -0.62).normalize();
        let right = away.cross(DVec3::Z).normalize();
        let turn = DMat3::from_cols(right, away.cross(right), away).transpose()
            * DMat3::from_quat(DQuat::from_rotation_arc(up.normalize_or(DVec3::Z), DVec3::Z));
        let boxes: Vec<Aabb> = picture
            .figures
            .iter()
            .map(|figure| Aabb::around(figure.points(picture.level).map(|point| turn * point)))
            .collect();
        let (all, size) = (
            boxes.iter().fold(Aabb::around(picture.lines.as_flattened().iter().map(|&end| turn * end)), |all, own| {
                all.union(own)
            }),
            |own: &Aabb| own.half_extents().length(),
        );
        let small = boxes
            .iter()
            .find(|own| picture.may_zoom && size(own) > 0.0 && boxes.iter().any(|other| size(other) > 8.0 * size(own)));
        let (center, half) =
            small.map_or((all.center(), all.half_extents()), |own| (own.center(), DVec3::splat(3.0 * size(own))));
        let fill = 0.46;
        Self {
            turn,
            center,
            scale: fill * (DVec2::new(WIDTH as f64, HEIGHT as f64) / half.truncate()).min_element().min(1e60),
        }
    }

    fn project(&self, point: DVec3) -> Vec3 {
        ((self.turn * point - self.center) * self.scale + DVec3::new(WIDTH as f64, HEIGHT as f64, 0.0) * 0.5).as_vec3()
    }

    /// A key light from the upper left and a light at the eye. Both sides of a triangle are lit.
    fn shade(&self, color: Vec3, [a, b, c]: [DVec3; 3]) -> Vec3 {
        let normal = (self.turn * (b - a).cross(c - a)).normalize_or(DVec3::Z).as_vec3();
        let (normal, key) = (normal * -normal.z.signum(), Vec3::new(-0.45, -0.70, -0.55));
        let gloss = normal.dot((key - Vec3::Z).normalize()).max(0.0).powi(30);
        color * (0.10 + 0.70 * normal.dot(key).max(0.0) - 0.28 * normal.z) + 0.10 * gloss
    }
}

impl Picture<'_> {
    /// Draws it into a PNG file, with z up.
    pub fn save(&self, path: &Path) -> Result<(), Box<dyn Error>> {
        Ok(obbtree_io::write_whole(path, &self.to_png(DVec3::Z)?)?)
    }

    pub fn to_png(&self, up: DVec3) -> Result<Vec<u8>, Box<dyn Error>> {
        let (camera, mut canvas) = (Camera::framing(self, up), Canvas::new());
        for figure in &self.figures {
            for corners in (0..figure.tree.triangle_count() as u32).map(|triangle| figure.corners(triangle)) {
                canvas.triangle(
                    corners.map(|corner| camera.project(corner)),
                    camera.shade(figure.color, corners),
                    false,
                );
            }
            for obb in self.level.into_iter().flat_map(|level| figure.tree.boxes_at_level(level)) {
                let corner = |index: usize| camera.project(figure.pose.transform_point(obb.corner(index)));
                for (from, step) in
                    (0..8).flat_map(|from| [1, 2, 4].map(|step| (from, step))).filter(|(from, step)| from & step == 0)
                {
                    canvas.line(corner(from), corner(from + step), 1.0, figure.color * 0.15, false);
                }
            }
        }
        for corners in
            self.figures.iter().flat_map(|figure| figure.marked.iter().map(|&triangle| figure.corners(triangle)))
        {
            let (seen, color) = (corners.map(|corner| camera.project(corner)), camera.shade(MARK, corners));
            canvas.triangle(seen, color, true);
            // An outline keeps a tiny or edge-on triangle in sight.
            (0..3).for_each(|edge| canvas.line(seen[edge], seen[(edge + 1) % 3], 0.8, color * 0.6, true));
        }
        for [from, to] in self.lines.iter().map(|ends| ends.map(|end| camera.project(end))) {
            canvas.line(from, to, 2.5, MARK, true);
            canvas.line(from, from, 7.0, MARK * 0.5, true);
        }
        Ok(canvas.to_png()?)
    }
}
