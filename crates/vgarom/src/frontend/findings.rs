//! Reports of checks that have several findings: a board's, and its timing ROMs'.

use serde_json::{Value, json};
use vgarom_sim::control::{Parts, Raster};
use vgarom_sim::{Finding, Severity};

use super::report::Report;
use super::summary::timing_json;
use crate::jobs::TimingCheck;

impl Report {
    /// Reports on a timing ROM that was checked with no picture.
    pub fn timing_alone(&mut self, check: &TimingCheck) {
        self.warn_of(&check.warnings);
        self.row("board", &check.board);
        self.fact("board", check.board.as_str());
        self.timing(check);
    }

    /// A line for each finding. A fault among them makes the exit code 1.
    pub(crate) fn findings(&mut self, findings: &[Finding]) {
        let mut facts = Vec::new();
        for finding in findings {
            let word = match finding.severity {
                Severity::Fine => "ok",
                Severity::Warning => "warning",
                _ => "fault",
            };
            let Finding { topic, text, .. } = finding;
            self.row(topic, format_args!("{word:7}  {text}"));
            self.differs |= finding.severity > Severity::Warning;
            facts.push(json!({ "topic": topic, "severity": word, "text": text }));
        }
        self.fact("findings", facts);
    }

    /// What timing ROMs make a card do.
    pub(crate) fn timing(&mut self, check: &TimingCheck) {
        let mut findings = check.findings.clone();
        if let Some(raster) = &check.run.raster {
            // Odd rates are the board file's doing, and `boards --check` judges that.
            findings.extend(raster.rates.clone().map(|mut rate| {
                rate.severity = rate.severity.min(Severity::Warning);
                rate
            }));
            self.raster(raster);
        }
        self.findings(&findings);
    }

    pub(crate) fn raster(&mut self, raster: &Raster) {
        let mut facts = timing_json(&raster.frame.measured);
        facts["clocks"] = raster.h.total.into();
        facts["h"] = parts_json(&raster.h);
        facts["v"] = parts_json(&raster.v);
        self.fact("timing", facts);
    }
}

fn parts_json(parts: &Parts) -> Value {
    json!({
        "active": parts.active,
        "front": parts.front,
        "sync": parts.sync,
        "back": parts.back,
    })
}
