//! The bar chart of docs/performance.md: each contender's time as a multiple of gcc's.

use std::fmt::Write;

use super::measure::{Cost, ratio};
use super::running::Row;

struct Series {
    name: &'static str,
    colour: &'static str,
    cost: fn(&Row) -> Option<Cost>,
}

impl Series {
    fn multiple(&self, row: &Row) -> Option<f64> {
        ratio((self.cost)(row), row.gcc)
    }
}

const SERIES: [Series; 3] = [
    Series { name: "fourc", colour: "#1b6ec2", cost: |row| row.fourc },
    Series { name: "node", colour: "#e69f00", cost: |row| row.node },
    Series { name: "LuaJIT", colour: "#999999", cost: |row| row.luajit },
];

// In pixels: where the bars start, the longest bar, and the height of a benchmark's three.
const LEFT: f64 = 120.0;
const WIDEST: f64 = 560.0;
const ROW: usize = 46;

pub(super) fn draw(rows: &[Row]) -> String {
    let multiples =
        SERIES.iter().flat_map(|series| rows.iter().filter_map(|row| series.multiple(row)));
    let scale = WIDEST / multiples.fold(1.0, f64::max);
    let height = 56 + ROW * rows.len();
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 740 {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='740' height='{height}' fill='white'/>\n\
         <text x='{LEFT}' y='22' font-size='14'>Time as a multiple of gcc -O2 (shorter is faster)</text>\n"
    );
    for (index, series) in SERIES.iter().enumerate() {
        let Series { name, colour, .. } = series;
        let x = 500 + 75 * index;
        _ = writeln!(svg, "<rect x='{x}' y='12' width='11' height='11' fill='{colour}'/>");
        _ = writeln!(svg, "<text x='{}' y='22'>{name}</text>", x + 15);
        for (line, row) in rows.iter().enumerate() {
            let Some(multiple) = series.multiple(row) else { continue };
            let y = 44 + ROW * line + 12 * index;
            let width = multiple * scale;
            _ = writeln!(
                svg,
                "<rect x='{LEFT}' y='{y}' width='{width:.1}' height='11' fill='{colour}'/>"
            );
            _ = writeln!(
                svg,
                "<text x='{:.1}' y='{}' font-size='10'>{multiple:.1}</text>",
                LEFT + width + 4.0,
                y + 9
            );
        }
    }
    for (line, row) in rows.iter().enumerate() {
        _ = writeln!(
            svg,
            "<text x='{}' y='{}' text-anchor='end'>{}</text>",
            LEFT - 8.0,
            66 + ROW * line,
            row.name
        );
    }
    _ = writeln!(
        svg,
        "<path d='M{:.1} 36V{}' stroke='black' stroke-dasharray='2 3'/>",
        LEFT + scale,
        height - 12
    );
    svg + "</svg>\n"
}
