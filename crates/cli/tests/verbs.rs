//! The binary, on a unit cube and an open triangle.

use serde_json::{Value, json};
use std::process::{Command, Output, Stdio};
use tempfile::TempDir;

const CUBE: &str = "v -.5 -.5 -.5\nv .5 -.5 -.5\nv -.5 .5 -.5\nv .5 .5 -.5\nv -.5 -.5 .5\nv .5 -.5 .5\nv -.5 .5 .5\nv .5 .5 .5\n\
                    f 1 5 7 3\nf 2 4 8 6\nf 1 2 6 5\nf 3 7 8 4\nf 1 3 4 2\nf 5 6 8 7\n";

struct Folder(TempDir);

impl Folder {
    fn new() -> Self {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("cube.obj"), CUBE).unwrap();
        std::fs::write(folder.path().join("fold.obj"), "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3\nf 1 2 4\n")
            .unwrap();
        Self(folder)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_obbtree"));
        command.args(line.split(' ')).current_dir(self.0.path());
        command
    }

    fn run(&self, line: &str) -> Output {
        self.command(line).output().unwrap()
    }

    /// The verb also prints something for people, and nothing on standard error.
    fn json(&self, line: &str) -> Value {
        let for_people = self.run(line);
        assert!(
            for_people.status.success() && !for_people.stdout.is_empty() && for_people.stderr.is_empty(),
            "{for_people:?}"
        );
        serde_json::from_slice(&self.run(&format!("{line} --json")).stdout).unwrap()
    }
}

#[track_caller]
fn assert_near(found: &Value, expected: f64) {
    assert!((found.as_f64().unwrap() - expected).abs() < 1e-6, "{found} for {expected}");
}

#[test]
fn collide_takes_poses_margins_and_solids() {
    let folder = Folder::new();
    for (flags, expected) in [
        ("--translate -1,0,0 --rotate 90,-180,270 --sat-lite", true),
        ("--translate -1.001,0,0", false),
        ("--translate 1.2,0,0 --rotate 0,0,45", true),
        ("--translate 0,0,1.9 --scale -3,1,1 --rotate 0,0,90", false),
        ("--translate 0,0,1.9 --scale 3,1,1 --rotate 0,90,90", true),
        ("--matrix -3,0,0,1.9,0,1,0,0,0,0,1,0", true),
        ("--translate 1.05,0,0 --margin 0.1", true),
        ("--translate 1.05,0,0 --margin 0.01", false),
        ("--scale 0.25", false),
        ("--scale 0.25 --solid", true),
    ] {
        assert_eq!(
            folder.json(&format!("collide cube.obj cube.obj {flags}")),
            json!({ "colliding": expected }),
            "{flags}"
        );
        assert_eq!(
            folder.run(&format!("collide cube.obj cube.obj {flags} --check")).status.code(),
            Some(expected.into())
        );
    }
    assert_eq!(folder.json("collide fold.obj fold.obj --all")["pairs"], json!([[0, 0], [0, 1], [1, 0], [1, 1]]));
}

#[test]
fn the_other_verbs_give_worked_values() {
    let folder = Folder::new();
    assert_eq!(folder.json("build cube.obj -o cube.obbt")["triangles"], 12);
    let info = folder.json("info cube.obbt");
    assert_eq!(
        (&info["closed"], &info["bounds"]["max"], &info["tree"]["depth"]),
        (&json!(true), &json!([0.5, 0.5, 0.5]), &json!(2))
    );
    assert_near(&info["area"], 6.0);
    assert_near(&info["volume"], 1.0);
    assert_near(&info["centroid"][1], 0.0);
    assert_near(&info["inertia"][2][2], 1.0 / 6.0);
    assert_eq!(folder.json("info fold.obj").get("volume"), None);
    for method in ["triangles", "points", "edges", "hull", "upright", "minimize"] {
        assert!(
            (1.0..5.2).contains(&folder.json(&format!("fit cube.obbt --method {method}"))["volume"].as_f64().unwrap())
        );
    }
    let gap = folder.json("distance cube.obj cube.obbt --translate 3,0,0");
    assert_eq!([&gap["distance"], &gap["point_a"][0], &gap["point_b"][0]], [2.0, 0.5, 2.5]);
    assert_eq!(folder.json("ray cube.obj --origin -3,0.1,0 --direction 2,0,0")["t"], 1.25);
    assert_eq!(folder.json("ray cube.obj --origin -3,0,0 --direction -1,0,0"), json!({ "hit": false }));
    assert_eq!(
        [folder.json("self fold.obj"), folder.json("self cube.obj")],
        [json!({ "pairs": [[0, 1]] }), json!({ "pairs": [] })]
    );
    let contacts = &folder.json("contacts cube.obj cube.obj --translate 0,0,1.05 --margin 0.1")["contacts"];
    assert_near(&contacts[3]["depth"], -0.05);
    assert_near(&contacts[3]["normal"][2], 1.0);
    assert_near(&folder.json("sweep cube.obj cube.obj --translate 0,0,4 --to 1,0,0,0,0,1,0,0,0,0,1,0")["time"], 0.75);
    let trees = folder.json("compare cube.obj cube.obj --translate 0.3,0.2,0.1")["trees"].as_array().unwrap().clone();
    assert!(
        trees
            .iter()
            .map(|tree| &tree["name"])
            .eq(["obb-wide", "obb", "aabb", "sphere", "kdop"].map(Value::from).iter())
    );
    assert!(trees.iter().all(|tree| tree["pairs"] == trees[0]["pairs"] && tree["volume_tests"] != 0));
}

#[test]
fn bad_input_exits_with_2_and_its_cause() {
    let folder = Folder::new();
    for (line, cause) in [
        ("info gone.stl", "gone.stl"),
        ("collide cube.obj cube.obj --scale 0", "singular"),
        ("collide cube.obj cube.obj --translate 1,2", "expected 3 numbers"),
        ("collide cube.obj cube.obj --rotate nan,0,0", "not finite"),
        ("collide cube.obj cube.obj --margin -1", "margin"),
        ("collide fold.obj fold.obj --solid", "fold.obj: --solid needs a closed mesh"),
        ("ray cube.obj --origin 0,0,0 --direction 0,0,0", "direction"),
        ("build cube.obj -o cube.obj", "replace the input"),
        ("info cube.obj --picture no/such/folder.png", "folder.png"),
    ] {
        let output = folder.run(line);
        assert!(
            output.status.code() == Some(2) && String::from_utf8_lossy(&output.stderr).contains(cause),
            "{line}: {output:?}"
        );
    }
}

#[test]
fn a_picture_is_red_only_where_something_collides() {
    let folder = Folder::new();
    let red_pixels = |x: f64| {
        assert!(
            folder
                .run(&format!("collide cube.obj cube.obj --translate {x},0.2,0.2 --picture p.png --level 1"))
                .status
                .success()
        );
        let mut reader = png::Decoder::new(std::io::Cursor::new(std::fs::read(folder.0.path().join("p.png")).unwrap()))
            .read_info()
            .unwrap();
        let mut pixels = vec![0; reader.output_buffer_size().unwrap()];
        reader.next_frame(&mut pixels).unwrap();
        pixels.chunks(3).filter(|pixel| pixel[0] / 2 > pixel[1]).count()
    };
    assert!(red_pixels(0.8) > 1000 && red_pixels(1.5) == 0);
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let (folder, (reader, writer)) = (Folder::new(), std::io::pipe().unwrap());
    drop(reader);
    let output =
        folder.command("collide cube.obj cube.obj --all").stdout(writer).stderr(Stdio::piped()).output().unwrap();
    assert!(output.status.success() && output.stderr.is_empty(), "{output:?}");
}

#[test]
fn solids_have_insides_depths_and_a_condition() {
    let folder = Folder::new();
    std::fs::write(folder.0.path().join("open.obj"), CUBE.replace("f 5 6 8 7", "f 5 6 8")).unwrap();
    assert_eq!(
        folder.json("inside open.obj --point 0,0,-0.25 --point 2,0,0"),
        json!({ "inside": [true, false], "distance": [-0.25, 1.5] })
    );
    let found = folder.json("penetration cube.obj open.obj --translate 0.75,0.1,0 --picture way-out.png");
    assert_near(&found["depth"], 0.25);
    assert_near(&found["direction"][0], 1.0);
    assert_near(&folder.json("distance cube.obj open.obj --translate 0.75,0.1,0 --signed")["distance"], -0.25);
    let info = folder.json("info open.obj");
    assert_eq!([&info["open_edges"], &info["parts"], &info["winding"]], [&json!(3), &json!(1), &json!("outward")]);
    assert_near(&info["volume"], 1.0);
}

#[test]
fn a_sweep_ends_at_any_form_of_pose_and_keeps_its_scale() {
    let folder = Folder::new();
    for flags in [
        "--scale 3 --translate 4,0,0 --to-translate 0,0,0",
        "--matrix 3,0,0,4,0,3,0,0,0,0,3,0,0,0,0,1 --to-translate 0,0,0 --to-rotate 0,0,0",
        "--scale 3 --translate 4,0,0 --to 3,0,0,0,0,3,0,0,0,0,3,0,0,0,0,1",
    ] {
        assert_near(&folder.json(&format!("sweep cube.obj cube.obj {flags}"))["time"], 0.5);
    }
    assert_eq!(folder.json("sweep cube.obj cube.obj --translate 1.1,0,0 --to-rotate 0,0,90")["hit"], true);
    assert_eq!(folder.run("collide cube.obj cube.obj --matrix 1,0,0,0,0,1,0,0,0,0,1,0,5,0,0,1").status.code(), Some(2));
}

#[test]
fn no_verb_writes_over_a_file_that_it_reads() {
    let folder = Folder::new();
    // The mesh is in the first buffer, so the second is never opened.
    let triangle = "data:;base64,AAAAAAAAAAAAAAAAAACAPwAAAAAAAAAAAAAAAAAAgD8AAAAA";
    let gltf = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": triangle }, { "uri": "cube.obj" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "nodes": [{ "mesh": 0 }],
    });
    std::fs::write(folder.0.path().join("a.gltf"), gltf.to_string()).unwrap();
    for line in [
        "info cube.obj --picture ./cube.obj",
        "contacts fold.obj cube.obj --picture cube.obj",
        "build a.gltf -o cube.obj",
    ] {
        assert!(String::from_utf8_lossy(&folder.run(line).stderr).contains("replace the input"), "{line}");
        assert_eq!(std::fs::read_to_string(folder.0.path().join("cube.obj")).unwrap(), CUBE);
    }
}

#[test]
fn a_picture_follows_up() {
    let folder = Folder::new();
    let picture = |flags: &str| {
        assert!(folder.run(&format!("info fold.obj --picture p.png{flags}")).status.success());
        std::fs::read(folder.0.path().join("p.png")).unwrap()
    };
    assert!(
        picture("") == picture(" --up z")
            && picture(" --up y") == picture(" --up 0,2,0")
            && picture("") != picture(" --up y")
    );
}

#[test]
fn robot_checks_a_configuration_and_a_motion() {
    let folder = Folder::new();
    for file in ["arm.urdf", "beam.stl"] {
        std::fs::create_dir_all(folder.0.path().join("arm")).unwrap();
        let source = format!("{}/../../assets/arm/{file}", env!("CARGO_MANIFEST_DIR"));
        std::fs::copy(source, folder.0.path().join("arm").join(file)).unwrap();
    }
    let at_rest = folder.json("robot arm/arm.urdf");
    assert_eq!((&at_rest["colliding"], &at_rest["nearest"]), (&json!(false), &json!(["left_finger", "right_finger"])));
    assert_near(&at_rest["distance"], 0.02);
    // The fingers close from 0.02 apart, each by up to 0.04.
    let closing = folder.json("robot arm/arm.urdf --to 0,0,0,0,-0.04");
    assert!(closing["pairs"] == json!([["left_finger", "right_finger"]]) && closing["colliding"] == true);
    assert!((0.248..=0.25).contains(&closing["time"].as_f64().unwrap()), "{closing}");
    let inside = folder.run("robot arm/arm.urdf --obstacle cube.obj --check --picture hit.png");
    assert!(inside.status.code() == Some(1) && folder.0.path().join("hit.png").exists(), "{inside:?}");
    assert!(
        String::from_utf8_lossy(&folder.run("robot arm/arm.urdf --q -1,2").stderr).contains("expected 5 joint values")
    );
}

#[test]
fn a_sheet_can_lie_inside_a_solid() {
    let folder = Folder::new();
    for (line, collides) in [
        ("cube.obj fold.obj --scale 0.25", true),
        ("fold.obj cube.obj --scale 9", true),
        ("cube.obj fold.obj --translate 2,0,0", false),
    ] {
        assert_eq!(folder.json(&format!("collide {line} --solid"))["colliding"], collides, "{line}");
    }
}

/// An OBJ of named objects, each of one or more boxes.
fn boxes(parts: &[(&str, [f64; 3], [f64; 3])]) -> String {
    let object = |&(name, low, high): &(&str, [f64; 3], [f64; 3])| {
        let corner = |at: usize| [0, 1, 2].map(|axis| [low, high][at >> axis & 1][axis].to_string()).join(" ");
        let vertices: String = (0..8).map(|at| format!("v {}\n", corner(at))).collect();
        format!(
            "o {name}\n{vertices}f -8 -4 -2 -6\nf -7 -5 -1 -3\nf -8 -7 -3 -4\nf -6 -2 -1 -5\nf -8 -6 -5 -7\nf -4 -3 -1 -2\n"
        )
    };
    parts.iter().map(object).collect()
}

#[test]
fn clashes_leave_out_flush_faces() {
    let folder = Folder::new();
    let house = boxes(&[
        ("frame", [0.0, 0.0, 0.0], [0.1, 1.0, 2.0]),
        ("frame", [0.9, 0.0, 0.0], [1.0, 1.0, 2.0]),
        ("frame", [0.0, 0.0, 2.0], [1.0, 1.0, 2.1]),
        ("door", [0.1, 0.3, 0.0], [0.9, 0.4, 2.0]),
        ("slab", [-5.0, -5.0, -1.0], [5.0, 5.0, 0.0]),
        ("post", [3.0, 0.0, -0.25], [4.0, 1.0, 2.0]),
        ("pipe", [-3.0, 0.0, -0.5], [-2.0, 0.1, -0.4]),
        ("lamp", [3.0, 0.0, 2.125], [4.0, 1.0, 3.0]),
    ]);
    std::fs::write(folder.0.path().join("house.obj"), house).unwrap();
    let clashes = |flags: &str| {
        let describe = |own: &Value| {
            format!("{} {} {:.3}", own["a"], own["b"], own["distance"].as_f64().unwrap()).replace('"', "")
        };
        folder.json(&format!("clash house.obj{flags}"))["clashes"]
            .as_array()
            .unwrap()
            .iter()
            .map(describe)
            .collect::<Vec<_>>()
    };
    assert_eq!(clashes(""), ["slab post -0.250", "slab pipe -0.500"]);
    assert_eq!(clashes(" --tolerance 0.3"), ["slab pipe -0.500"]);
    assert_eq!(
        clashes(" --clearance 0.2"),
        [
            "frame frame 0.000",
            "frame door 0.000",
            "frame slab 0.000",
            "frame frame 0.000",
            "frame door 0.000",
            "frame slab 0.000",
            "frame door 0.000",
            "door slab 0.000",
            "slab post -0.250",
            "slab pipe -0.500",
            "post lamp 0.125"
        ]
    );
    assert_eq!(clashes(" cube.obj").iter().map(|line| &line[..4]).collect::<Vec<_>>(), ["fram", "door", "slab"]);
    // The door is a millimetre too wide on one side.
    let tight = boxes(&[
        ("frame", [0.0; 3], [0.1, 1.0, 2.0]),
        ("frame", [0.899, 0.0, 0.0], [1.0, 1.0, 2.0]),
        ("door", [0.1, 0.3, 0.1], [0.9, 0.4, 1.9]),
    ]);
    std::fs::write(folder.0.path().join("tight.obj"), tight).unwrap();
    assert_near(&folder.json("clash tight.obj")["clashes"][0]["distance"], -0.001);
    assert_eq!(folder.json("clash tight.obj --tolerance 0.002")["clashes"], json!([]));
    let status = |flags: &str| folder.run(&format!("clash house.obj --check{flags}")).status.code();
    assert_eq!([status(""), status(" --tolerance 1"), status(" --tolerance -1")], [Some(1), Some(0), Some(2)]);
    let info = folder.json("info house.obj");
    assert_eq!((&info["named_parts"][0], &info["unit"]), (&json!({ "name": "frame", "triangles": 12 }), &Value::Null));
}

#[test]
fn a_written_srdf_leaves_out_only_what_never_or_always_collides() {
    let folder = Folder::new();
    let link = |name: &str| {
        format!(r#"<link name="{name}"><collision><geometry><sphere radius="1"/></geometry></collision></link>"#)
    };
    let joint = |from: &str, to: &str, x: f64, reach: f64| {
        let limit = format!(r#"<origin xyz="{x} 0 0"/><limit lower="0" upper="{reach}"/>"#);
        format!(r#"<joint name="{to}" type="prismatic"><parent link="{from}"/><child link="{to}"/>{limit}</joint>"#)
    };
    let links = ["a", "b", "c&amp;", "d"].map(link).concat();
    let joints = [joint("a", "b", 0.1, 0.1), joint("b", "c&amp;", 0.1, 0.1), joint("c&amp;", "d", 0.0, 9.0)].concat();
    std::fs::write(folder.0.path().join("r.urdf"), format!("<robot>{links}{joints}</robot>")).unwrap();
    let written = folder.run("robot r.urdf --write-srdf r.srdf --samples 500");
    assert!(String::from_utf8_lossy(&written.stderr).contains("every pose"));
    assert_eq!(folder.json("robot r.urdf --srdf r.srdf")["pairs"], json!([["a", "d"], ["b", "d"]]));
}

#[test]
fn names_stay_text_and_files_keep_to_their_folders() {
    let folder = Folder::new();
    std::fs::write(folder.0.path().join("one.obj"), format!("o a\u{1b}[2Jb\n{CUBE}")).unwrap();
    let report = String::from_utf8(folder.run("info one.obj").stdout).unwrap();
    assert!(report.contains("[2Jb") && !report.contains('\u{1b}'), "{report}");
    assert_eq!(folder.run("clash one.obj").status.code(), Some(2));

    std::fs::create_dir(folder.0.path().join("in")).unwrap();
    let corners = [0.0_f32, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0].map(f32::to_le_bytes);
    std::fs::write(folder.0.path().join("out.bin"), corners.as_flattened()).unwrap();
    let gltf = json!({
        "asset": { "version": "2.0" },
        "buffers": [{ "uri": "../out.bin" }],
        "bufferViews": [{ "buffer": 0, "byteLength": 36 }],
        "accessors": [{ "bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3" }],
        "meshes": [{ "primitives": [{ "attributes": { "POSITION": 0 } }] }],
        "nodes": [{ "mesh": 0 }],
    });
    std::fs::write(folder.0.path().join("in/a.gltf"), gltf.to_string()).unwrap();
    assert_eq!(folder.run("info in/a.gltf").status.code(), Some(2));
    assert_eq!(folder.json("info in/a.gltf --allow-folder .")["triangles"], 1);
}
