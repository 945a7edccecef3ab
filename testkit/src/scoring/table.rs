//! The scores of passes, for people, as CSV and as JSON.

use std::fmt;

use serde::Serialize;

use crate::cases::Case;
use crate::outcome::printable;

/// The details of so many faults are shown. A broken pass has one for every program.
const MOST_FAULTS: usize = 3;

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Verdict {
    Ok,
    /// The program behaves differently.
    Changed,
    /// What the pass wrote is no valid IR.
    Invalid,
    /// The pass did not exit with status 0.
    Failed,
}

impl Verdict {
    fn name(self) -> &'static str {
        match self {
            Verdict::Ok => "ok",
            Verdict::Changed => "changed",
            Verdict::Invalid => "invalid",
            Verdict::Failed => "failed",
        }
    }
}

/// What one pass made of one program.
#[derive(Serialize)]
pub(super) struct Entry {
    status: Verdict,
    instructions: Option<u64>,
    fault: Option<String>,
}

impl Entry {
    pub(super) fn right(count: u64) -> Entry {
        Entry { status: Verdict::Ok, instructions: Some(count), fault: None }
    }

    pub(super) fn failed(status: Verdict, fault: String) -> Entry {
        Entry { status, instructions: None, fault: Some(fault) }
    }
}

#[derive(Serialize)]
pub(super) struct Row {
    pub(super) program: String,
    /// None for a program that is skipped.
    #[serde(rename = "O0")]
    pub(super) o0: Option<u64>,
    #[serde(rename = "O2")]
    pub(super) o2: Option<u64>,
    pub(super) passes: Vec<Entry>,
    /// Why it does not run at all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(super) unusable: Option<String>,
    #[serde(skip)]
    pub(super) source: String,
}

impl Row {
    pub(super) fn new(program: &Case) -> Row {
        Row {
            program: program.name.clone(),
            o0: None,
            o2: None,
            passes: Vec::new(),
            unusable: None,
            source: program.job.source.clone(),
        }
    }
}

pub struct Table {
    pub(super) passes: Vec<String>,
    pub(super) rows: Vec<Row>,
}

fn or_else(count: Option<u64>, word: &str) -> String {
    count.map_or(word.to_owned(), |count| count.to_string())
}

impl Table {
    /// Whether some program was scored, each compiled, and each pass kept its behaviour.
    pub fn is_clean(&self) -> bool {
        self.count_scored() > 0 && self.faults_by_size().is_empty()
    }

    fn count_scored(&self) -> usize {
        self.rows.iter().filter(|row| row.o0.is_some()).count()
    }

    /// The geometric mean of a column's ratios to `-O0`, so that no long program outweighs the rest.
    /// A program that a pass got wrong counts as if the pass had left it alone.
    fn mean_ratio(&self, column: impl Fn(&Row) -> Option<u64>) -> f64 {
        let mut logarithms = Vec::new();
        for row in &self.rows {
            if let Some(before) = row.o0 {
                let after = column(row).unwrap_or(before);
                logarithms.push((after.max(1) as f64 / before.max(1) as f64).ln());
            }
        }
        (logarithms.iter().sum::<f64>() / logarithms.len().max(1) as f64).exp()
    }

    fn mean_ratio_of_pass(&self, pass: usize) -> f64 {
        self.mean_ratio(|row| row.passes[pass].instructions)
    }

    fn count_right(&self, pass: usize) -> usize {
        let entries = self.rows.iter().filter_map(|row| row.passes.get(pass));
        entries.filter(|entry| entry.status == Verdict::Ok).count()
    }

    fn title_of(&self, pass: usize) -> String {
        if self.passes.len() == 1 { "pass".to_owned() } else { format!("pass {}", pass + 1) }
    }

    /// Each fault with its row and a title, those of the smallest programs first.
    fn faults_by_size(&self) -> Vec<(&Row, String, &str)> {
        let mut faults = Vec::new();
        for row in &self.rows {
            faults
                .extend(row.unusable.as_deref().map(|why| (row, "cannot be used".to_owned(), why)));
            for (pass, entry) in row.passes.iter().enumerate() {
                let title = format!("{}: {}", self.title_of(pass), entry.status.name());
                faults.extend(entry.fault.as_deref().map(|fault| (row, title, fault)));
            }
        }
        faults.sort_by_key(|(row, ..)| row.source.len());
        faults
    }

    /// What went wrong with the smallest programs; empty if nothing did.
    pub fn faults(&self) -> String {
        const MOST_SOURCE_LINES: usize = 30;
        let faults = self.faults_by_size();
        let mut text = String::new();
        for (row, title, fault) in faults.iter().take(MOST_FAULTS) {
            text += &format!("FAIL {} ({title})\n", printable(&row.program));
            let source = crate::cases::quoted("the program", &row.source, MOST_SOURCE_LINES);
            for line in fault.trim_end().lines().chain(source.lines()) {
                text += &format!("    {line}\n");
            }
            text.push('\n');
        }
        if faults.len() > MOST_FAULTS {
            text +=
                &format!("{} more; `--format json` has them all.\n\n", faults.len() - MOST_FAULTS);
        }
        text
    }

    /// One line for each program and pass.
    pub fn to_csv(&self) -> String {
        let mut csv = "program,pass,status,O0,O2,instructions\n".to_owned();
        for row in &self.rows {
            for (index, pass) in self.passes.iter().enumerate() {
                let entry = row.passes.get(index);
                let fields = [
                    csv_field(&row.program),
                    csv_field(pass),
                    entry.map_or("skipped", |entry| entry.status.name()).to_owned(),
                    or_else(row.o0, ""),
                    or_else(row.o2, ""),
                    or_else(entry.and_then(|entry| entry.instructions), ""),
                ];
                csv += &(fields.join(",") + "\n");
            }
        }
        csv
    }

    pub fn to_json(&self) -> String {
        let mut passes = Vec::new();
        for (index, command) in self.passes.iter().enumerate() {
            passes.push(serde_json::json!({
                "command": command,
                "right": self.count_right(index),
                "ratio": self.mean_ratio_of_pass(index),
            }));
        }
        let json = serde_json::json!({
            "version": 1,
            "passes": passes,
            "O2_ratio": self.mean_ratio(|row| row.o2),
            "programs": self.rows,
        });
        format!("{json:#}\n")
    }

    fn lines(&self) -> Vec<Vec<String>> {
        let passes = 0..self.passes.len();
        let mut titles = ["program", "-O0", "-O2"].map(str::to_owned).to_vec();
        titles.extend(passes.clone().map(|pass| self.title_of(pass)));
        let mut lines = vec![titles];
        for row in &self.rows {
            let mut line =
                vec![printable(&row.program), or_else(row.o0, "-"), or_else(row.o2, "-")];
            line.extend(row.passes.iter().map(|it| or_else(it.instructions, it.status.name())));
            lines.push(line);
        }
        let mut ratios = vec![1.0, self.mean_ratio(|row| row.o2)];
        ratios.extend(passes.map(|pass| self.mean_ratio_of_pass(pass)));
        let mut means = vec!["geometric mean".to_owned()];
        means.extend(ratios.iter().map(|ratio| format!("{:.1}%", 100.0 * ratio)));
        lines.push(means);
        lines
    }
}

fn csv_field(text: &str) -> String {
    if text.contains([',', '"', '\n', '\r']) {
        format!("\"{}\"", text.replace('"', "\"\""))
    } else {
        text.to_owned()
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.faults())?;
        let lines = self.lines();
        let width = lines.iter().map(|line| line[0].chars().count()).max().unwrap_or(0);
        for line in &lines {
            write!(out, "{:<width$}", line[0])?;
            for cell in &line[1..] {
                write!(out, " {cell:>10}")?;
            }
            writeln!(out)?;
        }
        writeln!(out)?;
        let scored = self.count_scored();
        let skipped = self.rows.iter().filter(|row| row.o0.is_none() && row.unusable.is_none());
        for row in skipped {
            let name = printable(&row.program);
            writeln!(
                out,
                "{name} is skipped: by itself it meets a limit on time, memory or depth"
            )?;
        }
        for (pass, command) in self.passes.iter().enumerate() {
            let right = self.count_right(pass);
            let title = self.title_of(pass);
            writeln!(out, "{title} kept the behaviour of {right} of {scored}: {command}")?;
        }
        Ok(())
    }
}
