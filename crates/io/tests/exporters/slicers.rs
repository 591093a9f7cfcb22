//! The 3MF projects of slicers, where only a triangle of area 0.5 is material, and parts in other units.

use crate::common::*;
use obbtree_io::parse_mesh;

const LARGE: &str = r#"<vertex x="9" y="0" z="0"/><vertex x="0" y="9" z="0"/></vertices>"#;
const ITEM: &str = r#"<item objectid="3"/>"#;

#[track_caller]
fn assert_material(parts: &[(&str, String)], is_cutter: bool) {
    let parts: Vec<_> = parts.iter().map(|(name, text)| (*name, text.clone().into())).collect();
    let mesh = parse_mesh(&three_mf(&parts), "a.3mf").unwrap();
    assert_eq!(measures(&mesh), (0.5, [0.0, 0.0, 0.5], [1.0, 1.0, 0.0]));
    assert_eq!(
        mesh.notes.iter().filter(|note| note.contains("negative part \"drill\" is left out")).count(),
        usize::from(is_cutter)
    );
}

#[test]
fn prusa_gives_roles_to_ranges_of_triangles() {
    let object =
        TRIANGLE.replace("</vertices>", LARGE).replace("<triangles>", r#"<triangles><triangle v1="0" v2="3" v3="4"/>"#);
    let files = |key: &str, value: &str, last: u32| {
        let role =
            format!(r#"<metadata key="name" value="drill"/><metadata type="volume" key="{key}" value="{value}"/>"#);
        let volumes = format!(r#"<volume firstid="0" lastid="{last}">{role}</volume><volume firstid="1" lastid="1"/>"#);
        let settings = format!(r#"<config><object id="1">{volumes}</object></config>"#);
        [(MAIN, model(&object, r#"<item objectid="1"/>"#)), ("Metadata/Slic3r_PE_model.config", settings)]
    };
    for role in ["SupportEnforcer", "SupportBlocker", "ParameterModifier", "NegativeVolume"] {
        assert_material(&files("volume_type", role, 0), role == "NegativeVolume");
    }
    assert_material(&files("modifier", "1", 0), false);
    assert_refused(three_mf(&files("modifier", "1", 2).map(|(name, text)| (name, text.into()))), "a.3mf", "lacks");
}

fn group(second: u32) -> String {
    let large = format!(r#"<component objectid="{second}" transform="9 0 0 0 9 0 0 0 9 0 0 0"/>"#);
    format!(r#"<object id="3"><components><component objectid="1"/>{large}</components></object>"#)
}

#[test]
fn bambu_gives_roles_to_components_even_of_one_mesh() {
    for (role, second) in [("modifier_part", 2), ("support_enforcer", 2), ("support_blocker", 1), ("negative_part", 1)]
    {
        let objects = [TRIANGLE, &TRIANGLE.replace("id=\"1", "id=\"2"), &group(second)].concat();
        let helper = format!(r#"<part id="{second}" subtype="{role}"><metadata key="name" value="drill"/></part>"#);
        let settings =
            format!(r#"<config><object id="3"><part id="1" subtype="normal_part"/>{helper}</object><plate/></config>"#);
        assert_material(
            &[(MAIN, model(&objects, ITEM)), ("Metadata/model_settings.config", settings)],
            role == "negative_part",
        );
    }
}

#[test]
fn cura_gives_roles_to_objects() {
    let with = |id: u32, setting: &str, value: &str| {
        let settings = format!(r#"<metadatagroup><metadata name="cura:{setting}">{value}</metadata></metadatagroup>"#);
        TRIANGLE.replace("id=\"1\">", &format!("id=\"{id}\" name=\"drill\">{settings}"))
    };
    for setting in ["anti_overhang_mesh", "support_mesh", "infill_mesh", "cutting_mesh"] {
        let objects = [with(1, setting, "False"), with(2, setting, "True"), group(2)].concat();
        assert_material(&[(MAIN, model(&objects, ITEM))], setting == "cutting_mesh");
    }
}

#[test]
fn a_part_in_another_unit_comes_in_that_of_the_root() {
    let root = model("", r#"<item p:path="/o.model" objectid="3" transform="1 0 0 0 1 0 0 0 1 0 0 5"/>"#);
    let raised = r#"<object id="3"><components><component objectid="1" transform="1 0 0 0 1 0 0 0 1 0 0 1"/></components></object>"#;
    let part = model(&[TRIANGLE, raised].concat(), "").replace("inch", "foot");
    let file = three_mf(&[(MAIN, root.into()), ("o.model", part.into())]);
    assert_eq!((read(&file, "a.3mf").2, parts(&file, "a.3mf").meters_per_unit), ([12.0, 12.0, 17.0], Some(0.0254)));
}
