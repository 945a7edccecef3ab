//! The results of grading as the `results.json` that Gradescope reads.

use serde::Serialize;

use super::report::{failure_text, rounded};
use super::{Grade, Report};

#[derive(Serialize)]
struct Results {
    score: f64,
    /// Gradescope shows this above the tests.
    output: String,
    tests: Vec<Test>,
}

#[derive(Serialize)]
struct Test {
    name: String,
    score: f64,
    max_score: f64,
    output: String,
    visibility: &'static str,
}

impl Report<'_> {
    /// The results in the form of Gradescope's `results.json`, the smallest failure first.
    ///
    /// Students see a hidden case once its grades are published, and even then only its result,
    /// unless the report [shows hidden cases](Self::show_hidden).
    pub fn to_gradescope(&self) -> String {
        let grades = self.in_order_of_use();
        let mut tests = Vec::new();
        let mut concealed = 0;
        for grade in &grades {
            let mut test = self.test_of(grade);
            if self.conceals(grade) {
                concealed += 1;
                test.name = format!("hidden case {concealed}");
                test.output.clear();
            }
            tests.push(test);
        }
        // Every student reads this at once, so it must not speak of a hidden case.
        let output = match grades.iter().find(|it| it.is_failure() && !it.case.is_hidden()) {
            Some(grade) => format!("The smallest failure:\n\n{}", failure_text(grade, true)),
            None => "No visible case failed.".to_owned(),
        };
        let results = Results { score: rounded(self.score()), output, tests };
        serde_json::to_string_pretty(&results).expect("the results are plain data") + "\n"
    }

    fn test_of(&self, grade: &Grade<'_>) -> Test {
        let mut output = String::new();
        if grade.points.is_none()
            && let Some(matter) = grade.case.ruling_at(self.milestone)
        {
            output = format!("No points, since the language's definition leaves open {matter}.\n");
        }
        if !grade.faults.is_empty() {
            output += &grade.details(true);
        }
        Test {
            name: grade.case.name.clone(),
            score: grade.score(),
            max_score: grade.max_score(),
            output,
            // Gradescope's own `hidden` is for tests that carry no points.
            visibility: if grade.case.is_hidden() { "after_published" } else { "visible" },
        }
    }
}
