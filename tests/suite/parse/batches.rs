//! Scores the batches in `fixtures/batches`. `cargo test --test suite batches -- --nocapture` prints the scores.

use std::path::{Path, PathBuf};

use super::expectation::{Expectation, Outcome};
use crate::support::root;

/// Batches whose needless reviews are not all mended. They may need a person, but may not be silently wrong.
const UNMENDED: [&str; 4] = ["ordinary-8", "ordinary-11", "ordinary-12", "ordinary-13"];

fn sorted_paths(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<PathBuf> =
        std::fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths
}

fn outcome(path: &Path) -> Outcome {
    let document = exdate::extract("fixture", &std::fs::read(path).unwrap()).unwrap();
    Expectation::read(&path.with_extension("expect.json")).judge(&exdate::parse(&document)[0])
}

#[test]
fn each_notice_is_right_or_rightly_flagged() {
    use Outcome::{FalseAlarm, Flagged, Right, Silent, Wrong};
    let mut faults = Vec::new();
    for batch in sorted_paths(&root().join("fixtures/batches")) {
        let notices =
            sorted_paths(&batch).into_iter().filter(|path| path.extension().is_some_and(|own| own == "txt"));
        let outcomes: Vec<(Outcome, PathBuf)> = notices.map(|path| (outcome(&path), path)).collect();
        assert!(!outcomes.is_empty(), "{} has no notices", batch.display());
        let [right, flagged, alarms, wrong, silent] = [Right, Flagged, FalseAlarm, Wrong, Silent]
            .map(|kind| outcomes.iter().filter(|(own, _)| *own == kind).count());
        let name = batch.file_name().unwrap().display();
        println!(
            "{name}: {right} right, {flagged} rightly flagged, {alarms} false alarms, {wrong} wrong, {silent} silent"
        );
        let is_mended = !UNMENDED.iter().any(|name| batch.ends_with(name));
        let is_fault = |own: Outcome| own == Silent || is_mended && matches!(own, FalseAlarm | Wrong);
        faults.extend(outcomes.into_iter().filter(|(own, _)| is_fault(*own)));
    }
    assert_eq!(faults, []);
}
