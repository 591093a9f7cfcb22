//! The command line.

use crate::pose::{Destination, Pair, direction, numbers};
use clap::{Args, Parser, Subcommand, ValueEnum};
use std::path::PathBuf;

const EXAMPLES: &str = "\
Examples:
  obbtree collide gear.obj knot.stl --translate 1.2,0,-0.1 --rotate 0,0,30 --all --picture hit.png
  obbtree distance gear.obj knot.stl --translate 5,0,0 --json
  obbtree sweep gear.obj knot.stl --translate 5,0,0 --to-translate 0,0,0
  obbtree ray bowl.ply --origin 0,0,9 --direction 0,0,-1
  obbtree build scan.glb -o scan.obbt

Meshes are OBJ, STL, PLY, OFF, glTF, GLB, COLLADA, 3MF or saved trees. Points are in A's frame.
Exit status: 0 when it ran, 2 on bad input, 1 on a collision under --check.";

/// Exact collision queries on triangle meshes
#[derive(Parser)]
#[command(name = "obbtree", version, after_help = EXAMPLES)]
pub struct Command {
    #[command(subcommand)]
    pub verb: Verb,
    /// Print one JSON object
    #[arg(long, global = true)]
    pub json: bool,
    /// Let a glTF's buffers be in this folder too, and not only in its own; give as many as you like
    #[arg(long, global = true, value_name = "FOLDER")]
    pub allow_folder: Vec<PathBuf>,
}

#[derive(Subcommand)]
pub enum Verb {
    /// Whether two meshes touch
    #[command(after_help = "Example:\n  obbtree collide a.obj b.stl --translate 1,0,-0.5 --all --picture hit.png")]
    Collide(Collide),
    /// The gap between two meshes, and its nearest points
    #[command(after_help = "Example:\n  obbtree distance a.obj b.stl --translate 5,0,0 --rotate 0,0,90")]
    Distance {
        #[command(flatten)]
        pair: Pair,
        /// Take the meshes as solids, and give minus the depth where they overlap
        #[arg(long)]
        signed: bool,
        #[command(flatten)]
        drawing: Drawing,
    },
    /// How deep two solids are in each other, and which way B gets out
    #[command(after_help = "Example:\n  obbtree penetration a.obj b.stl --translate 0.5,0,0 --picture way-out.png")]
    Penetration {
        #[command(flatten)]
        pair: Pair,
        #[command(flatten)]
        drawing: Drawing,
    },
    /// Whether points are inside a mesh, and their signed distances
    #[command(after_help = "Example:\n  obbtree inside link.stl --point 0,0,0.1 --point 1,0,0")]
    Inside {
        /// The mesh
        file: PathBuf,
        /// A point to test; give as many as you like
        #[arg(long, required = true, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
        point: Vec<[f64; 3]>,
    },
    /// Contact points, with normals from A to B and depths
    #[command(after_help = "Example:\n  obbtree contacts floor.obj box.stl --translate 0,0,0.49 --margin 0.01")]
    Contacts {
        #[command(flatten)]
        pair: Pair,
        /// Also report gaps up to this wide, with negative depths
        #[arg(long, value_name = "M", default_value_t = 0.0, allow_hyphen_values = true)]
        margin: f64,
        #[command(flatten)]
        drawing: Drawing,
    },
    /// The first time of contact as B moves from its pose to another
    #[command(
        after_help = "Example:\n  obbtree sweep a.obj b.stl --translate 0,0,5 --to-translate 0,0,-5 --to-rotate 0,0,90"
    )]
    Sweep {
        #[command(flatten)]
        pair: Pair,
        #[command(flatten)]
        to: Destination,
        /// How early, as a distance, the answer may be [default: a millionth of the smaller mesh]
        #[arg(long, value_name = "D", allow_hyphen_values = true)]
        tolerance: Option<f64>,
    },
    /// The first hit of a ray, at origin + t * direction
    #[command(after_help = "Example:\n  obbtree ray bowl.ply --origin 0,0,9 --direction 0,0,-1")]
    Ray {
        /// The mesh
        file: PathBuf,
        /// Where the ray starts
        #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
        origin: [f64; 3],
        /// Which way it goes
        #[arg(long, value_name = "X,Y,Z", value_parser = numbers::<3>, allow_hyphen_values = true)]
        direction: [f64; 3],
    },
    /// The pairs of triangles in which a mesh crosses itself
    #[command(name = "self", after_help = "Example:\n  obbtree self scan.ply --picture crossings.png")]
    SelfIntersections(Single),
    /// A mesh's size, unit, parts, condition, tree and mass properties
    #[command(after_help = "Example:\n  obbtree info gear.stl --picture boxes.png --level 2")]
    Info(Single),
    /// An oriented box around a mesh
    #[command(after_help = "Example:\n  obbtree fit chair.glb --method upright --up 0,1,0")]
    Fit {
        /// The mesh
        file: PathBuf,
        /// How the axes are chosen
        #[arg(long, value_enum, default_value_t = Method::Minimize)]
        method: Method,
        /// The axis about which an upright box turns
        #[arg(long, value_name = "X,Y,Z", value_parser = direction, default_value = "0,0,1", allow_hyphen_values = true)]
        up: [f64; 3],
    },
    /// Trees of OBBs, AABBs, spheres and k-DOPs, timed on your meshes
    #[command(after_help = "Example:\n  obbtree compare a.obj b.stl --translate 1,0,0")]
    Compare(Pair),
    /// Saves a mesh with its tree, which every verb then opens at once
    #[command(after_help = "Example:\n  obbtree build scan.stl -o scan.obbt")]
    Build {
        /// The mesh
        file: PathBuf,
        /// Where to save the tree
        #[arg(short, long, value_name = "OUT.obbt")]
        output: PathBuf,
    },
    /// The parts of a file that overlap or come too near each other, or those of one file and of another
    #[command(after_help = "Example:\n  obbtree clash pipes.glb walls.glb --tolerance 0.001 --clearance 0.05 --check")]
    Clash(Clash),
    /// Whether a robot collides at a configuration, or on a straight line to another
    #[command(after_help = "Example:\n  obbtree robot arm.urdf --q 0,1.2,0.5 --obstacle shelf.stl --picture hit.png")]
    Robot(Robot),
}

#[derive(Args)]
pub struct Clash {
    /// A file of named parts
    pub file: PathBuf,
    /// Test only the parts of the first file against the parts of this one
    pub other: Option<PathBuf>,
    /// Allow overlaps up to this deep [default: for each pair, about a hundred-thousandth of its size]
    #[arg(long, value_name = "D", allow_hyphen_values = true)]
    pub tolerance: Option<f64>,
    /// Also list parts that are nearer than this, flush ones included
    #[arg(long, value_name = "D", default_value_t = 0.0, allow_hyphen_values = true)]
    pub clearance: f64,
    /// Exit with status 1 on a clash
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub drawing: Drawing,
}

#[derive(Args)]
pub struct Robot {
    /// The robot
    pub urdf: PathBuf,
    /// It says which pairs of links are left out [default: neighbours]
    #[arg(long, value_name = "FILE")]
    pub srdf: Option<PathBuf>,
    /// Where to look for package://NAME, before the folders above the URDF; give as many as you like
    #[arg(long, value_name = "FOLDER")]
    pub package: Vec<PathBuf>,
    /// Use the visual geometry
    #[arg(long)]
    pub visual: bool,
    /// Do not turn glTF meshes from y up to z up
    #[arg(long)]
    pub keep_gltf_axes: bool,
    /// The joints' values, in radians and metres [default: each as near to 0 as its limits allow]
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub q: Option<Vec<f64>>,
    /// Prove the line to these values free, or stop where it may not be
    #[arg(long, value_name = "A,B,...", value_delimiter = ',', allow_hyphen_values = true)]
    pub to: Option<Vec<f64>>,
    /// A mesh in the base's frame; give as many as you like
    #[arg(long, value_name = "FILE")]
    pub obstacle: Vec<PathBuf>,
    /// Count a gap up to this wide as touching
    #[arg(long, value_name = "M", default_value_t = 0.0, allow_hyphen_values = true)]
    pub margin: f64,
    /// Write an SRDF that leaves out neighbours, and the links that always or never collide in the samples
    #[arg(long, value_name = "FILE")]
    pub write_srdf: Option<PathBuf>,
    /// How many configurations --write-srdf tries
    #[arg(long, value_name = "N", default_value_t = 100_000, requires = "write_srdf")]
    pub samples: usize,
    /// Exit with status 1 on a collision
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub drawing: Drawing,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Method {
    /// The principal axes of the surface
    Triangles,
    /// The principal axes of the vertices
    Points,
    /// The principal axes of the edges
    Edges,
    /// The principal axes of the convex hull
    Hull,
    /// The best turn about --up alone
    Upright,
    /// A search for the least volume
    Minimize,
}

#[derive(Args)]
pub struct Collide {
    #[command(flatten)]
    pub pair: Pair,
    /// List every pair of triangles
    #[arg(long)]
    pub all: bool,
    /// Test boxes on their six face axes alone; the answer is the same
    #[arg(long)]
    pub sat_lite: bool,
    /// Count a gap up to this wide as touching
    #[arg(long, value_name = "M", allow_hyphen_values = true)]
    pub margin: Option<f64>,
    /// Also count one mesh inside the other
    #[arg(long)]
    pub solid: bool,
    /// Exit with status 1 on a collision
    #[arg(long)]
    pub check: bool,
    #[command(flatten)]
    pub drawing: Drawing,
}

#[derive(Args)]
pub struct Single {
    /// The mesh
    pub file: PathBuf,
    #[command(flatten)]
    pub drawing: Drawing,
}

#[derive(Args)]
pub struct Drawing {
    /// Draw the meshes, with the answer marked
    #[arg(long, value_name = "OUT.png")]
    pub picture: Option<PathBuf>,
    /// Add the boxes of this level of the trees; 0 is the root
    #[arg(long, value_name = "N", requires = "picture")]
    pub level: Option<usize>,
    /// The direction that is up in the picture [default: y for a glTF, and otherwise z]
    #[arg(long, value_name = "X,Y,Z", value_parser = direction, allow_hyphen_values = true)]
    pub up: Option<[f64; 3]>,
}
