//! Benchmarks of earley-grammar beside its peers. See README.md.
#![cfg_attr(not(feature = "default"), allow(dead_code))]

#[cfg(any(feature = "general", feature = "papers"))]
mod bnf;
#[cfg(feature = "builds")]
mod builds;
mod chart;
mod grammars;
mod heap;
mod measure;
#[cfg(feature = "papers")]
mod plain;
#[cfg(any(feature = "lua", feature = "python"))]
mod proof;
mod report;
#[cfg(any(feature = "lua", feature = "python"))]
mod sources;
mod suite;
mod work;

use std::error::Error;
use std::process::ExitCode;

use measure::Results;
use suite::Suite;

const USAGE: &str =
    "arguments: [--chart FILE] [FILTER...] | --list | --repeat N NAME | --prove LANGUAGE";

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let arguments: Vec<&str> = arguments.iter().map(String::as_str).collect();
    match run(&work::suite(), &arguments) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}

fn run(suite: &Suite, arguments: &[&str]) -> Result<(), Box<dyn Error>> {
    match *arguments {
        ["--list"] => suite.work.iter().for_each(|work| println!("{}", work.name)),
        ["--repeat", times, name] => {
            let job = suite.prepare(name)?;
            (0..times.parse()?).for_each(|_: u64| job.run());
        }
        #[cfg(any(feature = "lua", feature = "python"))]
        ["--prove", language] => proof::run(language)?,
        #[cfg(any(feature = "lua", feature = "python"))]
        [work::languages::CHOOSE, language] => work::languages::print_accepted(language)?,
        [measure::TIME, name] => measure::print_times(&suite.prepare(name)?),
        [measure::HEAP, name] => measure::print_heap(&suite.prepare(name)?),
        ["--chart", file, ref filters @ ..] => compare(suite, filters, Some(file))?,
        ref filters => compare(suite, filters, None)?,
    }
    Ok(())
}

fn compare(suite: &Suite, filters: &[&str], chart: Option<&str>) -> Result<(), Box<dyn Error>> {
    let wanted = |name: &str| filters.is_empty() || filters.iter().any(|f| name.contains(f));
    let names = suite.work.iter().map(|work| work.name.as_str());
    let names: Vec<_> = names.filter(|name| wanted(name)).collect();
    if names.is_empty() && !(cfg!(feature = "builds") && wanted("builds")) {
        return Err(format!("no work matches; {USAGE}").into());
    }
    let mut results = Results::new();
    for group in names.chunk_by(|a, b| a.split('/').next() == b.split('/').next()) {
        results.extend(measure::group(group));
        report::group(group, &results);
    }
    report::targets(&suite.targets, &results);
    #[cfg(feature = "builds")]
    if wanted("builds") {
        builds::report()?;
    }
    if let Some(file) = chart {
        std::fs::write(file, chart::draw(&results))?;
    }
    match names.len() - results.len() {
        0 => Ok(()),
        failed => Err(format!("{failed} pieces of work failed").into()),
    }
}
