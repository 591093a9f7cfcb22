//! Finds the C++ libraries, compiles a small program for each, and runs it. `cpp/runner.h` has the protocol.

use crate::Result;
use crate::contestant::{Contestant, Job, Query, Run};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

/// A runner's exit status for a query that its library lacks.
const UNSUPPORTED: i32 = 3;

pub struct Library {
    name: &'static str,
    source: &'static str,
    /// The library is installed if this can be included.
    header: &'static str,
    /// For pkg-config.
    packages: &'static [&'static str],
    flags: &'static [&'static str],
    install: &'static str,
}

pub const PEERS: &[Library] = &[
    Library {
        name: "FCL",
        source: "fcl.cpp",
        header: "fcl/config.h",
        packages: &["fcl", "eigen3"],
        flags: &[],
        install: "apt install libfcl-dev",
    },
    Library {
        name: "Coal",
        source: "fcl.cpp",
        header: "coal/config.hh",
        packages: &["eigen3"],
        flags: &["-DCOAL", "-Wno-deprecated-declarations", "-lcoal"],
        install: "apt install libeigen3-dev; pip install --target DIR libcoal; add DIR/cmeel.prefix to PEERS_PREFIX",
    },
    Library {
        name: "Bullet",
        source: "bullet.cpp",
        header: "LinearMath/btScalar.h",
        packages: &["bullet"],
        flags: &[],
        install: "apt install libbullet-dev",
    },
    Library {
        name: "Embree",
        source: "embree.cpp",
        header: "embree4/rtcore.h",
        packages: &["eigen3"],
        // Its own libstdc++, beside it, is newer than the compiler's.
        flags: &["-lembree4", "-Wl,--allow-shlib-undefined"],
        install: "apt install libeigen3-dev; micromamba create -p DIR -c conda-forge embree; add DIR to PEERS_PREFIX",
    },
];

pub const CGAL: Library = Library {
    name: "CGAL",
    source: "cgal.cpp",
    header: "CGAL/version.h",
    packages: &[],
    flags: &["-frounding-math", "-ffp-contract=off", "-DBOOST_ALLOW_DEPRECATED_HEADERS", "-lgmp", "-lmpfr"],
    install: "apt install libcgal-dev",
};

fn compiler() -> Command {
    Command::new(env::var_os("CXX").unwrap_or("c++".into()))
}

impl Library {
    /// Says why, if the library is skipped.
    pub fn build_or_skip(&self) -> Option<CppRunner> {
        let built = self.find().ok_or_else(|| format!("it needs g++ and pkg-config, and: {}", self.install).into());
        built.and_then(|flags| self.build(&flags)).inspect_err(|why| println!("Skipped {}: {why}", self.name)).ok()
    }

    /// The compiler's flags, if the library is installed.
    fn find(&self) -> Option<Vec<String>> {
        let mut flags = Vec::new();
        // A prefix brings its own Boost and OctoMap, which would break the libraries that it does not hold.
        let prefixes = env::var("PEERS_PREFIX").unwrap_or_default();
        if let Some(prefix) = prefixes.split(':').find(|own| Path::new(own).join("include").join(self.header).exists())
        {
            flags.extend([
                format!("-I{prefix}/include"),
                format!("-L{prefix}/lib"),
                format!("-Wl,-rpath,{prefix}/lib"),
            ]);
        }
        for package in self.packages {
            let output = Command::new("pkg-config").args(["--cflags", "--libs", package]).output().ok()?;
            output.status.success().then_some(())?;
            flags.extend(String::from_utf8_lossy(&output.stdout).split_whitespace().map(String::from));
        }
        let probe = compiler().args(&flags).args(["-E", "-xc++", "-include", self.header, "-"]).output().ok()?;
        flags.extend(self.flags.iter().map(|&flag| flag.into()));
        probe.status.success().then_some(flags)
    }

    /// Compiles the runner beside this program, unless it is there from the same sources and flags.
    fn build(&self, flags: &[String]) -> Result<CppRunner> {
        let sources = Path::new(env!("CARGO_MANIFEST_DIR")).join("peers/cpp");
        let (source, program) = (sources.join(self.source), env::current_exe()?.with_file_name(self.name));
        let recipe = flags.join(" ") + &fs::read_to_string(&source)? + &fs::read_to_string(sources.join("runner.h"))?;
        let stamp = program.with_extension("recipe");
        if !program.exists() || fs::read_to_string(&stamp).ok().as_ref() != Some(&recipe) {
            eprintln!("Compiling the runner for {}", self.name);
            let mut command = compiler();
            command.args(["-O3", "-DNDEBUG"]).arg(source).arg("-o").arg(&program).args(flags).arg("-std=c++17");
            if !command.status()?.success() {
                return Err("its runner does not compile".into());
            }
            fs::write(stamp, recipe)?;
        }
        Ok(CppRunner { name: self.name, program })
    }
}

pub struct CppRunner {
    name: &'static str,
    program: PathBuf,
}

fn append<T: bytemuck::Pod>(bytes: &mut Vec<u8>, items: &[T]) {
    bytes.extend((items.len() as u64).to_ne_bytes());
    bytes.extend(bytemuck::cast_slice(items));
}

impl Contestant for CppRunner {
    fn name(&self) -> &'static str {
        self.name
    }

    fn run(&self, job: &Job<'_>) -> Result<Option<Run>> {
        let query = match job.query {
            Query::Stretched => Query::Collide,
            Query::Rays => Query::Ray,
            other => other,
        };
        let mut bytes = Vec::new();
        for mesh in &job.scene.meshes {
            append(&mut bytes, &mesh.vertices.iter().map(|vertex| vertex.to_array()).collect::<Vec<_>>());
            append(&mut bytes, &mesh.triangles);
        }
        append(&mut bytes, job.inputs);
        let mut command = Command::new(&self.program);
        command.args([format!("{query:?}"), job.seconds.to_string()]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn()?;
        child.stdin.take().expect("it is piped").write_all(&bytes)?;
        let output = child.wait_with_output()?;
        if output.status.code() == Some(UNSUPPORTED) {
            return Ok(None);
        }
        let text = String::from_utf8(output.stdout)?;
        let numbers = text.split_whitespace().map(str::parse).collect::<std::result::Result<Vec<f64>, _>>()?;
        match numbers.split_first() {
            Some((&seconds, answers)) if answers.len() == job.inputs.len() => {
                Ok(Some(Run { seconds, answers: answers.to_vec() }))
            }
            _ => Err(format!("{} gave no answers to {query:?} on {} ({})", self.name, job.scene.name, output.status))?,
        }
    }
}
