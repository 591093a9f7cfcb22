//! Cuts polygons into triangles that keep their winding, use every corner and have an area.

use obbtree::glam::DVec3;

/// The sine under which three corners are in line, as far as a file's digits can tell.
const IN_LINE: f64 = 2e-5;

/// Three of the polygon's corners, by their rising places in it.
type Ear = [usize; 3];

/// A fan from the first corner where no triangle of it is flat or turns over, and otherwise ear clipping.
pub(crate) fn triangulate(polygon: &[u32], vertices: &[DVec3], triangles: &mut Vec<[u32; 3]>) {
    if let &[a, b, c] = polygon {
        return triangles.push([a, b, c]);
    }
    let mut corners = polygon.to_vec();
    corners.dedup();
    if corners.len() > 1 && corners.first() == corners.last() {
        corners.pop();
    }
    let points: Vec<DVec3> =
        corners.iter().map(|&corner| vertices[corner as usize] - vertices[corners[0] as usize]).collect();
    let normal = points.windows(2).map(|edge| edge[0].cross(edge[1])).sum::<DVec3>().normalize_or_zero();
    let all: Vec<usize> = (0..points.len()).collect();
    let ears = fan(&all, &points, normal).or_else(|| {
        let bends = bends(&points);
        fan(&bends, &points, normal)
            .or_else(|| clipped(&bends, &points, normal))
            .map(|ears| with_every_corner(ears, points.len()))
    });
    match ears {
        Some(ears) => triangles.extend(ears.iter().map(|ear| ear.map(|place| corners[place]))),
        // A polygon without area stays, as its segments.
        None => triangles.extend(polygon[1..].windows(2).map(|edge| [polygon[0], edge[0], edge[1]])),
    }
}

/// Cuts an outline and its holes into triangles that wind as the outline does. Without area there are none.
pub(crate) fn triangulate_with_holes(rings: &[Vec<u32>], vertices: &[DVec3]) -> Vec<[u32; 3]> {
    let Some(outline) = rings.first().filter(|outline| outline.len() >= 3) else { return Vec::new() };
    let point = |corner: u32| vertices[corner as usize] - vertices[outline[0] as usize];
    let normal: DVec3 = outline.windows(2).map(|edge| point(edge[0]).cross(point(edge[1]))).sum();
    let Some((u, v)) = normal.try_normalize().map(|normal| normal.any_orthonormal_pair()) else { return Vec::new() };
    let (mut corners, mut starts) = (outline.clone(), Vec::new());
    for hole in rings[1..].iter().filter(|hole| hole.len() >= 3) {
        starts.push(corners.len());
        corners.extend(hole);
    }
    let flat: Vec<f64> = corners.iter().flat_map(|&corner| [u.dot(point(corner)), v.dot(point(corner))]).collect();
    let outward = |ear: &Ear| {
        let [a, b, c] = ear.map(|place| corners[place]);
        if (point(b) - point(a)).cross(point(c) - point(a)).dot(normal) < 0.0 { [a, c, b] } else { [a, b, c] }
    };
    earcutr::earcut(&flat, &starts, 2).unwrap_or_default().as_chunks::<3>().0.iter().map(outward).collect()
}

fn fan(places: &[usize], points: &[DVec3], normal: DVec3) -> Option<Vec<Ear>> {
    let (&first, others) = places.split_first().filter(|_| places.len() >= 3)?;
    let ear = |edge: &[usize]| {
        let (u, v) = (points[edge[0]] - points[first], points[edge[1]] - points[edge[0]]);
        let (area, sides) = (u.cross(v).dot(normal), [u.length(), v.length(), (u + v).length()]);
        let shortest = sides[0].min(sides[1]).min(sides[2]);
        (area > IN_LINE * shortest * sides[0].max(sides[1])).then_some([first, edge[0], edge[1]])
    };
    others.windows(2).map(ear).collect()
}

/// The places at which the outline does not go straight on.
fn bends(points: &[DVec3]) -> Vec<usize> {
    let (mut bends, mut last) = (Vec::new(), points[points.len() - 1]);
    for (place, &point) in points.iter().enumerate() {
        let (u, v) = (point - last, points[(place + 1) % points.len()] - point);
        if u.dot(v) <= 0.0 || u.cross(v).length() > IN_LINE * u.length() * v.length() {
            bends.push(place);
            last = point;
        }
    }
    bends
}

fn clipped(places: &[usize], points: &[DVec3], normal: DVec3) -> Option<Vec<Ear>> {
    let (u, v) = normal.try_normalize()?.any_orthonormal_pair();
    let flat: Vec<f64> = places.iter().flat_map(|&place| [u.dot(points[place]), v.dot(points[place])]).collect();
    let ears = earcutr::earcut(&flat, &[], 2).ok().filter(|ears| !ears.is_empty())?;
    Some(ears.as_chunks::<3>().0.iter().map(|ear| sorted(ear.map(|corner| places[corner]))).collect())
}

/// Corners in the polygon's own order wind as it does.
fn sorted(mut ear: Ear) -> Ear {
    ear.sort_unstable();
    ear
}

/// Splits each ear whose outer edge passes corners, so that the faces beside it meet no T-junction.
fn with_every_corner(mut open: Vec<Ear>, count: usize) -> Vec<Ear> {
    let mut is_used = vec![false; count];
    open.as_flattened().iter().for_each(|&place| is_used[place] = true);
    let (mut ears, after) = (Vec::new(), |place: usize| (place + 1) % count);
    open.reverse();
    while let Some(ear @ [a, b, c]) = open.pop() {
        let passes_corners = |&[from, to, _]: &Ear| {
            after(from) != to
                && std::iter::successors(Some(after(from)), |&place| Some(after(place))).find(|&place| is_used[place])
                    == Some(to)
        };
        let Some([mut from, to, apex]) = [[a, b, c], [b, c, a], [c, a, b]].into_iter().find(passes_corners) else {
            ears.push(ear);
            continue;
        };
        while from != to {
            open.push(sorted([from, after(from), apex]));
            from = after(from);
            is_used[from] = true;
        }
    }
    ears
}
