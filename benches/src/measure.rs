//! Measures work in fresh processes, so that a first call really is cold.

use std::collections::HashMap;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use crate::heap;
use crate::suite::Job;

/// The arguments with which this program calls itself.
pub const TIME: &str = "--print-times";
pub const HEAP: &str = "--print-heap";

const PROCESSES: usize = 21;
/// A parser of ours is not warm until it has read this much, since it starts without a cache.
const UNCACHED_BYTES: usize = 4096;
const WARM_FOR: Duration = Duration::from_millis(120);

#[derive(Clone, Copy)]
pub struct Figures {
    pub bytes: f64,
    /// Seconds.
    pub cold: f64,
    pub warm: f64,
    /// Bytes.
    pub heap: f64,
}

impl Figures {
    /// In MB/s.
    pub fn warm_rate(&self) -> f64 {
        self.bytes / self.warm / 1e6
    }

    pub fn cold_rate(&self) -> f64 {
        self.bytes / self.cold / 1e6
    }
}

/// By name. Work that failed is missing.
pub type Results = HashMap<String, Figures>;

pub fn print_times(job: &Job) {
    let time = || {
        let start = Instant::now();
        job.run();
        start.elapsed().as_secs_f64()
    };
    let cold = time();
    (0..UNCACHED_BYTES / job.bytes.max(1)).for_each(|_| job.run());
    let start = Instant::now();
    let mut warm = time();
    while start.elapsed() < WARM_FOR {
        warm = warm.min(time());
    }
    println!("{cold} {warm}");
}

pub fn print_heap(job: &Job) {
    println!("{} {}", job.bytes, heap::peak(|| job.run()));
    job.check();
}

/// The pieces take turns, so that a slow spell of the machine does not fall on one alone.
pub fn group(names: &[&str]) -> Results {
    let first = |name: &&str| {
        let [bytes, heap] = child(HEAP, name)?;
        let (cold, warm) = (f64::INFINITY, f64::INFINITY);
        Some((
            name.to_string(),
            Figures {
                bytes,
                cold,
                warm,
                heap,
            },
        ))
    };
    let mut results: Results = names.iter().filter_map(first).collect();
    for _ in 0..PROCESSES {
        for &name in names {
            if let Some(mut best) = results.remove(name)
                && let Some([cold, warm]) = child(TIME, name)
            {
                best.cold = best.cold.min(cold);
                best.warm = best.warm.min(warm);
                results.insert(name.into(), best);
            }
        }
    }
    results
}

fn child(mode: &str, name: &str) -> Option<[f64; 2]> {
    let mut command = Command::new(std::env::current_exe().expect("this program has a path"));
    let output = command.args([mode, name]).stderr(Stdio::inherit()).output();
    let output = output.expect("this program can run itself");
    if !output.status.success() {
        eprintln!("{name} failed: {}", output.status);
        return None;
    }
    let text = String::from_utf8_lossy(&output.stdout);
    let (a, b) = text.trim().split_once(' ')?;
    Some([a.parse().ok()?, b.parse().ok()?])
}
