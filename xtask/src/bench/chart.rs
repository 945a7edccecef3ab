//! The chart of docs/performance.md: a line for each program, with a mark for each contender's
//! time as a multiple of gcc's. The scale is logarithmic, so half and double lie equally far from 1.

use std::fmt::Write;

use super::measure::{Cost, ratio};
use super::running::Row;

struct Series {
    name: &'static str,
    colour: &'static str,
    /// An SVG path, from the mark's centre. Shapes differ so that colour need not be seen.
    shape: &'static str,
    cost: fn(&Row<'_>) -> Option<Cost>,
}

const FOURC: Series = Series {
    name: "fourc",
    colour: "#1b6ec2",
    shape: "m-5 0a5 5 0 1 0 10 0a5 5 0 1 0-10 0",
    cost: |row| row.fourc,
};

/// The last is drawn on top.
const SERIES: [Series; 3] = [
    Series { name: "LuaJIT", colour: "#888888", shape: "m-4-4h8v8h-8z", cost: |row| row.luajit },
    Series { name: "node", colour: "#e69f00", shape: "m0-5l5 9h-10z", cost: |row| row.node },
    FOURC,
];

impl Series {
    fn multiple(&self, row: &Row<'_>) -> Option<f64> {
        ratio((self.cost)(row), row.gcc)
    }

    fn mark(&self, x: f64, y: usize) -> String {
        format!("<path d='M{x:.1} {y}{}' fill='{}'/>\n", self.shape, self.colour)
    }
}

// In pixels: the whole width, the ends of the scale, the top of the first line, and a line's height.
const WIDTH: usize = 740;
const LEFT: f64 = 185.0;
const RIGHT: f64 = 715.0;
const TOP: usize = 62;
const LINE: usize = 17;

/// It runs from one power of two to another, which are kept as their exponents.
struct Scale {
    least: i32,
    most: i32,
}

impl Scale {
    fn covering(rows: &[&Row<'_>]) -> Scale {
        let mut scale = Scale { least: 0, most: 1 };
        for row in rows {
            for multiple in SERIES.iter().filter_map(|series| series.multiple(row)) {
                scale.least = scale.least.min(multiple.log2().floor() as i32);
                scale.most = scale.most.max(multiple.log2().ceil() as i32);
            }
        }
        scale
    }

    fn x(&self, multiple: f64) -> f64 {
        let share = (multiple.log2() - f64::from(self.least)) / f64::from(self.most - self.least);
        LEFT + share * (RIGHT - LEFT)
    }
}

pub(super) fn draw(rows: &[Row<'_>]) -> String {
    let mut rows: Vec<&Row<'_>> = rows.iter().collect();
    let ours = |row| FOURC.multiple(row).unwrap_or_default();
    rows.sort_by(|a, b| ours(a).total_cmp(&ours(b)));
    let scale = Scale::covering(&rows);
    let bottom = TOP + LINE * rows.len();
    let height = bottom + 26;

    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 {WIDTH} {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='{WIDTH}' height='{height}' fill='white'/>\n"
    );
    draw_legend(&mut svg);
    for line in (0..rows.len()).step_by(2) {
        let y = TOP + LINE * line;
        _ = writeln!(svg, "<rect y='{y}' width='{WIDTH}' height='{LINE}' fill='#f3f3f3'/>");
    }
    draw_scale(&mut svg, &scale, bottom);
    for (line, row) in rows.iter().enumerate() {
        draw_row(&mut svg, &scale, row, TOP + LINE * line + LINE / 2);
    }
    svg + "</svg>\n"
}

fn draw_legend(svg: &mut String) {
    *svg += "<text x='10' y='24' font-size='14'>Time as a multiple of gcc -O2 (left is faster; † held out)</text>\n";
    for (index, series) in SERIES.iter().rev().enumerate() {
        let x = 510.0 + 75.0 * index as f64;
        *svg += &series.mark(x, 20);
        _ = writeln!(svg, "<text x='{}' y='24'>{}</text>", x + 10.0, series.name);
    }
}

fn draw_scale(svg: &mut String, scale: &Scale, bottom: usize) {
    for exponent in scale.least..=scale.most {
        let multiple = 2_f64.powi(exponent);
        let x = scale.x(multiple);
        let colour = if exponent == 0 { "black" } else { "#cccccc" };
        _ = writeln!(svg, "<path d='M{x:.1} {TOP}V{bottom}' stroke='{colour}'/>");
        for y in [TOP - 7, bottom + 16] {
            _ = writeln!(svg, "<text x='{x:.1}' y='{y}' text-anchor='middle'>{multiple}×</text>");
        }
    }
}

/// The program's name, fourc's figure, and the marks.
fn draw_row(svg: &mut String, scale: &Scale, row: &Row<'_>, y: usize) {
    let baseline = y + 4;
    _ = writeln!(svg, "<text x='10' y='{baseline}'>{}</text>", row.program.label());
    if let Some(multiple) = FOURC.multiple(row) {
        let style = format!("text-anchor='end' fill='{}'", FOURC.colour);
        _ = writeln!(svg, "<text x='{}' y='{baseline}' {style}>{multiple:.2}</text>", LEFT - 20.0);
    }
    for series in &SERIES {
        if let Some(multiple) = series.multiple(row) {
            *svg += &series.mark(scale.x(multiple), y);
        }
    }
}
