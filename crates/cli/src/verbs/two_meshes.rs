//! The verbs that take two meshes and a pose.

use super::{Posed, listed};
use crate::answer::{Answer, Outcome, counted, number, point};
use crate::args::{Collide, Drawing};
use crate::pose::Pair;
use crate::progress::during;
use obbtree::{CollideOptions, Manifolds, Motion, ObbTree, Solid, TrianglePair, Xform};
use serde_json::{Value, json};

/// Refuses two sheets, since neither could be inside the other.
fn solids<'t>(posed: &'t Posed, Pair { a, b, .. }: &Pair) -> Outcome<(Solid<&'t ObbTree>, Solid<&'t ObbTree>)> {
    let solids = posed.solids();
    if [solids.0.condition(), solids.1.condition()].iter().any(|own| own.has_inside || own.is_closed) {
        return Ok(solids);
    }
    let need = "--solid needs a closed mesh, or an open one with an inside; both are sheets";
    Err(format!("{} and {}: {need}", a.display(), b.display()).into())
}

pub(super) fn collide(posed @ Posed { a, b, xform, .. }: &Posed, args: &Collide) -> Outcome {
    let solids = args.solid.then(|| solids(posed, &args.pair)).transpose()?;
    let (mut pairs, wants_pairs, mut options) =
        (Vec::new(), args.all || args.drawing.picture.is_some(), CollideOptions::default());
    options.sat_lite = args.sat_lite;
    let touches = during("colliding", || match args.margin {
        Some(margin) if wants_pairs => obbtree::within_all(a, b, xform, margin, &mut pairs).map(|()| !pairs.is_empty()),
        Some(margin) => obbtree::within(a, b, xform, margin),
        None => {
            Ok(obbtree::collide_with(a, b, xform, options, wants_pairs.then_some(&mut pairs)).verdict.may_collide())
        }
    })?;
    let is_inside = !touches && solids.is_some_and(|(a, b)| obbtree::collide_solids(&a, &b, xform));
    posed.draw(&args.drawing, &pairs, Vec::new())?;

    let verdict = match (touches, args.margin) {
        _ if is_inside => "colliding: one is inside the other".to_owned(),
        (true, Some(margin)) => format!("colliding: within {}", number(margin)),
        (false, Some(margin)) => format!("not colliding: more than {} apart", number(margin)),
        (true, None) => "colliding".to_owned(),
        (false, None) => "not colliding".to_owned(),
    };
    let mut answer = Answer::new(json!({ "colliding": touches || is_inside }), [verdict]);
    if args.all {
        let (list, lines) = listed(&mut pairs);
        answer.lines.push(format!("{} of triangles", counted(list.len(), "pair")));
        answer.lines.extend(lines);
        answer.json["pairs"] = json!(list);
    }
    answer.status = u8::from(args.check && (touches || is_inside));
    Ok(answer)
}

pub(super) fn distance(posed @ Posed { a, b, xform, .. }: &Posed, is_signed: bool, drawing: &Drawing) -> Outcome {
    let solids = is_signed.then(|| posed.solids());
    let gap = during("measuring", || match &solids {
        Some((a, b)) => obbtree::signed_distance(a, b, xform),
        None => obbtree::distance(a, b, xform),
    });
    let lines = vec![[gap.point_a, gap.point_b], [gap.point_b, gap.point_a]];
    posed.draw(drawing, &[TrianglePair { a: gap.triangle_a, b: gap.triangle_b }], lines)?;
    let json = json!({
        "distance": gap.distance,
        "point_a": gap.point_a.to_array(),
        "point_b": gap.point_b.to_array(),
        "triangle_a": gap.triangle_a,
        "triangle_b": gap.triangle_b,
    });
    let on_a = format!("on A      {}, triangle {}", point(gap.point_a), gap.triangle_a);
    let on_b = format!("on B      {}, triangle {}", point(gap.point_b), gap.triangle_b);
    Ok(Answer::new(json, [format!("distance  {}", number(gap.distance)), on_a, on_b]))
}

pub(super) fn contacts(posed @ Posed { a, b, xform, .. }: &Posed, margin: f64, drawing: &Drawing) -> Outcome {
    let mut manifolds = Manifolds::default();
    during("finding contacts", || obbtree::contacts(a, b, xform, margin, &mut manifolds))?;
    let (mut list, mut arrows, mut lines) = (Vec::<Value>::new(), Vec::new(), Vec::new());
    for (patch, manifold) in manifolds.iter().enumerate() {
        lines.push(format!("normal {}", point(manifold.normal())));
        for contact in manifold.points() {
            let middle = contact.point_a.midpoint(contact.point_b);
            list.push(json!({ "point": middle.to_array(), "normal": manifold.normal().to_array(), "depth": contact.depth, "patch": patch }));
            arrows.push([middle, middle + manifold.normal() * 0.25 * posed.size()]);
            lines.push(format!("  at {}, depth {}", point(middle), number(contact.depth)));
        }
    }
    posed.draw(drawing, &[], arrows)?;
    lines.insert(0, format!("{} in {}", counted(list.len(), "contact"), counted(manifolds.len(), "manifold")));
    let is_local = manifolds.iter().any(|manifold| manifold.is_local());
    lines.extend(is_local.then(|| "B is wedged or threaded: each manifold holds for its own spot".to_owned()));
    lines.extend(
        manifolds.is_capped().then(|| "the search reached its cap: a deeper contact may be missing".to_owned()),
    );
    Ok(Answer::new(json!({ "contacts": list, "local": is_local, "capped": manifolds.is_capped() }), lines))
}

pub(super) fn sweep(posed @ Posed { a, b, xform, .. }: &Posed, to: &Xform, tolerance: Option<f64>) -> Outcome {
    let (motion, tolerance) = (Motion::new(xform, to)?, tolerance.unwrap_or(1e-6 * posed.size()));
    let Some(impact) = during("sweeping", || obbtree::sweep(a, b, &motion, tolerance))? else {
        return Ok(Answer::new(json!({ "hit": false }), ["no hit".to_owned()]));
    };
    let json = json!({
        "hit": true,
        "time": impact.time,
        "point": impact.point.to_array(),
        "normal": impact.normal.to_array(),
        "ran_out": impact.ran_out,
    });
    let line = match impact.ran_out {
        true => format!("clear until time {}; after that they graze too long to tell", number(impact.time)),
        false => {
            format!("hit at time {}, at {}, normal {}", number(impact.time), point(impact.point), point(impact.normal))
        }
    };
    Ok(Answer::new(json, [line]))
}
