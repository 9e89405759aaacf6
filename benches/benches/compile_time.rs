//! Build times of an outside crate with cargo's stock profiles, dependencies apart.
//!
//! The crate is a binary tree of distinct coupled types, by turns Classic and Parallel, each with
//! a pipeline of five atomic components.

use std::error::Error;
use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;
use std::time::Instant;

const STAGES: usize = 5;

fn main() -> Result<(), Box<dyn Error>> {
    if !devs_benches::race::wanted() {
        return Ok(());
    }
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("compile-time");
    let workspace = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    fs::create_dir_all(folder.join("src"))?;
    let manifest = format!(
        "[package]\nname = \"outside\"\nedition = \"2024\"\n[workspace]\n\
         [dependencies]\ndevs-runtime = {{ path = {:?} }}\n",
        workspace.join("devs-runtime")
    );
    fs::write(folder.join("Cargo.toml"), manifest)?;
    fs::copy(workspace.join("Cargo.lock"), folder.join("Cargo.lock"))?;
    build(&folder, "fn main() {}", "dev")?;
    build(&folder, "fn main() {}", "release")?;

    println!("\nCompile time\n");
    println!("| coupled types | atomic components | atomic types | debug, s | release, s |");
    println!("|--:|--:|--:|--:|--:|");
    for (coupled, atomic_types) in [(25, STAGES), (50, STAGES), (100, STAGES), (50, 50 * STAGES)] {
        let source = source(coupled, atomic_types)?;
        let (debug, release) =
            (build(&folder, &source, "dev")?, build(&folder, &source, "release")?);
        println!(
            "| {coupled} | {} | {atomic_types} | {debug:.1} | {release:.1} |",
            coupled * STAGES
        );
    }
    Ok(())
}

/// Seconds to build `source`, with nothing kept from an earlier build of it.
fn build(folder: &Path, source: &str, profile: &str) -> Result<f64, Box<dyn Error>> {
    fs::write(folder.join("src/main.rs"), source)?;
    let _ = fs::remove_dir_all(folder.join("target/debug/incremental"));
    let start = Instant::now();
    let status = Command::new(env!("CARGO"))
        .args(["build", "--quiet", "--profile", profile, "--target-dir", "target"])
        .current_dir(folder)
        .status()?;
    if !status.success() {
        return Err("the generated crate did not build".into());
    }
    Ok(start.elapsed().as_secs_f64())
}

fn source(coupled: usize, atomic_types: usize) -> Result<String, std::fmt::Error> {
    let mut text = String::from("use devs_runtime::prelude::*;\n");
    for n in 0..atomic_types {
        text += &STAGE.replace("Stage", &format!("Stage{n}")).replace("RATE", &format!("{n}.5"));
    }
    for n in 0..coupled {
        let mut fields: Vec<(String, String)> = (0..STAGES)
            .map(|at| (format!("stage{at}"), format!("Stage{}", (n * STAGES + at) % atomic_types)))
            .collect();
        let children = [2 * n + 1, 2 * n + 2].into_iter().filter(|&child| child < coupled);
        fields.extend(children.map(|child| (format!("line{child}"), format!("Line{child}"))));
        let mut couplings = String::from("job");
        let mut members = String::new();
        for (name, ty) in &fields {
            write!(couplings, " -> {name}.job, {name}.done")?;
            write!(members, "{name}: {ty}, ")?;
        }
        let select = if n % 2 == 0 { "select(stage1)" } else { "" };
        writeln!(
            text,
            "#[coupled(inputs(job: u64), outputs(done: u64), couplings({couplings} -> done), {select})]\n\
             #[derive(Default)] struct Line{n} {{ {members} }}"
        )?;
    }
    Ok(text + MAIN)
}

const STAGE: &str = "
#[atomic(inputs(job: u64), outputs(done: u64))]
#[derive(Default)]
struct Stage { job: Option<u64>, timer: Timer }

#[atomic]
impl Atomic for Stage {
    fn time_advance(&self) -> Time { self.timer.remaining() }
    fn output(&self, y: &mut Outputs<Self>) {
        if let Some(job) = self.job { y.done.send(job + 1); }
    }
    fn internal(&mut self, _: &mut Context) { self.job = None; self.timer.passivate(); }
    fn external(&mut self, elapsed: Time, x: Inputs<Self>, cx: &mut Context) {
        self.timer.resume(elapsed);
        for job in x.job {
            if self.job.is_none() { self.job = Some(job); self.timer.hold(cx.exponential(RATE)); }
        }
    }
}
";

const MAIN: &str = r#"
fn main() -> Result<(), devs_runtime::Error> {
    let mut sim = Simulation::builder(Line0::default()).build()?;
    sim.inject(|x| x.job.send(0))?;
    sim.run()?;
    println!("{}", sim.now());
    Ok(())
}
"#;
