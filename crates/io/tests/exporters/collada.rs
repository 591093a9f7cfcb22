//! COLLADA's controllers, units, holes and archives. The plate is 1 m by 1 m.

use crate::common::*;
use obbtree_io::parse_mesh;

fn source(id: &str, kind: &str, words: &str) -> String {
    format!(
        r#"<source id="{id}"><{kind}_array>{words}</{kind}_array><technique_common><accessor/></technique_common></source>"#
    )
}

fn inputs(semantics: [&str; 2], sources: [&str; 2]) -> String {
    let input =
        |at: usize| format!(r##"<input semantic="{}" source="#{}" offset="{at}"/>"##, semantics[at], sources[at]);
    input(0) + &input(1)
}

fn moved(x: f64, z: f64) -> String {
    format!("1 0 0 {x} 0 1 0 0 0 0 1 {z} 0 0 0 1 ")
}

fn with_controllers(controllers: &str, scene: &str) -> String {
    plate_in("", scene)
        .replace("<library_nodes>", &format!("<library_controllers>{controllers}</library_controllers><library_nodes>"))
}

/// The plate's corner at (2, 2) follows both joints by halves, and the others follow the hip.
fn skin(of: &str) -> String {
    let sources = source("j", "Name", "hip knee")
        + &source("b", "float", &(moved(0.0, 0.0) + &moved(0.0, -4.0)))
        + &source("w", "float", "1 0.5");
    format!(
        r##"<controller id="skin"><skin source="#{of}"><bind_shape_matrix>{}</bind_shape_matrix>{sources}<joints>{}</joints>
<vertex_weights>{}<vcount>1 1 2 1</vcount><v>0 0 0 0 0 1 1 1 0 0</v></vertex_weights></skin></controller>"##,
        moved(10.0, 0.0),
        inputs(["JOINT", "INV_BIND_MATRIX"], ["j", "b"]),
        inputs(["JOINT", "WEIGHT"], ["j", "w"]),
    )
}

const SKINNED: &str = r##"<node><translate>10 0 0</translate><rotate>0 0 1 90</rotate><instance_controller url="#skin">
<skeleton>#root</skeleton></instance_controller></node>"##;
const SKELETONS: &str = r#"<node sid="hip"><translate>0 99 0</translate></node>
<node id="root" sid="hip"><translate>0 6 0</translate><node sid="knee"><translate>0 0 12</translate></node></node>"#;

#[test]
fn a_skin_is_placed_by_its_joints_alone() {
    // The knee is 8 above its bind pose, and lifts the corner by half of that.
    let posed = with_controllers(&skin("plate"), &[SKINNED, SKELETONS].concat());
    assert_eq!(read(posed, "a.dae").2, [6.0, 4.0, 2.0]);
    let lost = parse_mesh(with_controllers(&skin("plate"), SKINNED).as_bytes(), "a.dae").unwrap();
    assert!(measures(&lost).2 == [6.0, 1.0, 0.0] && lost.notes[0].contains("bind shape"));
    assert_refused(with_controllers(&skin("skin"), SKINNED), "a.dae", "contains itself");
    assert_refused(
        with_controllers(&skin("plate").replace("1 1 2 1", "1 1 2 9"), &[SKINNED, SKELETONS].concat()),
        "a.dae",
        "lacks",
    );
}

#[test]
fn a_morph_is_at_its_weights() {
    let target = r##"<geometry id="big"><mesh><source id="q"><float_array>0 0 0 6 0 0 6 6 0 0 6 0</float_array><technique_common>
<accessor count="4" stride="3"/></technique_common></source><vertices><input semantic="POSITION" source="#q"/></vertices></mesh></geometry>"##;
    for (method, side) in [("NORMALIZED", 1.5), ("RELATIVE", 1.75)] {
        let (sources, targets) = (
            source("t", "IDREF", "big") + &source("m", "float", "0.25"),
            inputs(["MORPH_TARGET", "MORPH_WEIGHT"], ["t", "m"]),
        );
        let morph = format!(
            r##"<controller id="morph"><morph source="#plate" method="{method}">{sources}<targets>{targets}</targets></morph></controller>"##
        );
        let far_corner = |controllers: &str, scene: &str| {
            read(
                with_controllers(controllers, scene)
                    .replace("</library_geometries>", &format!("{target}</library_geometries>")),
                "a.dae",
            )
            .2
        };
        assert_eq!(far_corner(&morph, r##"<node><instance_controller url="#morph"/></node>"##), [side, side, 0.0]);
        assert_eq!(
            far_corner(&(morph + &skin("morph")), &[SKINNED, SKELETONS].concat()),
            [5.0 + side, 3.0 + side, 2.0]
        );
    }
}

#[test]
fn a_unit_holds_within_its_element() {
    let unit = r#"<asset><unit meter="2"/></asset>"#;
    let file = |node: &str| plate_in("", &format!("<node>{node}<translate>0 0 1</translate>{PLATE}</node>"));
    assert_eq!(read(file(unit), "a.dae").2, [1.0, 1.0, 2.0]);
    for element in [r#"<geometry id="plate">"#, "<library_geometries>"] {
        assert_eq!(read(file("").replace(element, &[element, unit].concat()), "a.dae").2, [4.0, 4.0, 0.5]);
    }
}

#[test]
fn habits_of_exporters_give_the_plate() {
    let plate = plate_in("", PLATE);
    let empty =
        r##"<geometry id="e"><mesh><triangles count="0"><p/></triangles></mesh></geometry></library_geometries>"##;
    let manifest = |link: &str| ("manifest.xml", format!("<dae_root>{link}</dae_root>").into_bytes());
    for bytes in [
        plate.replace("0.5", "0,25").replace("2 0 0 9\n2 2 0 9 0 2", "4,0 0 0 9\n4,0 4,0 0 9 0 4,0").into(),
        plate.replace("9\n", "9&#13;&#xA;").into(),
        plate_in("", &format!(r##"{PLATE}<instance_geometry url="#e"/>"##))
            .replace("</library_geometries>", empty)
            .into(),
        zipped(&[("other.dae", "<".into()), manifest("./My%20Plate.dae#s"), ("my plate.DAE", plate.clone().into())]),
        zipped(&[("models/plate.dae", plate.clone().into())]),
    ] {
        assert_eq!(read(bytes, "a"), (1.0, [0.0, 0.0, 1.0], [1.0, 1.0, 0.0]));
    }
    assert_refused(plate.replace("0 0 0 9", "0,0,0 9"), "a.dae", "expected a number");
}

#[test]
fn a_polygon_keeps_its_hole_and_its_winding() {
    for (outline, sign) in [("0 0 0 1 0 2 0 3", 1.0), ("0 3 0 2 0 1 0 0", -1.0)] {
        let file = collada("polygons", &format!("<ph><p>{outline}</p><h>0 4 0 5 0 6</h></ph>"), "", PLATE);
        let file =
            file.replace("0 2 0 9<", "0 2 0 9 .5 .5 0 9 1.5 .5 0 9 .5 1.5 0 9<").replace("count=\"4\"", "count=\"7\"");
        assert_eq!(read(file, "a.dae"), (0.875, [0.0, 0.0, 0.875 * sign], [1.0, 1.0, 0.0]));
    }
}
