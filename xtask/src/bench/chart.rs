//! The bar chart of docs/performance.md: each contender's time as a multiple of gcc's.

use std::fmt::Write;

use super::measure::ratio;
use super::running::Row;

/// The index of each contender among a row's costs, its name and its colour.
const BARS: [(usize, &str, &str); 3] =
    [(0, "fourc", "#1b6ec2"), (2, "node", "#e69f00"), (3, "LuaJIT", "#999999")];
const LEFT: f64 = 120.0;
const WIDEST: f64 = 560.0;
const ROW: usize = 46;

pub(super) fn draw(rows: &[Row]) -> String {
    let multiple = |row: &Row, who: usize| ratio(row.costs[who], row.costs[1]);
    let all = rows.iter().flat_map(|row| BARS.map(|bar| multiple(row, bar.0))).flatten();
    let (scale, height) = (WIDEST / all.fold(1.0, f64::max), 56 + ROW * rows.len());
    let mut svg = format!(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 740 {height}' font-family='sans-serif' font-size='12'>\n\
         <rect width='740' height='{height}' fill='white'/>\n\
         <text x='{LEFT}' y='22' font-size='14'>Time as a multiple of gcc -O2 (shorter is faster)</text>\n"
    );
    for (index, (who, name, colour)) in BARS.into_iter().enumerate() {
        let x = 500 + 75 * index;
        _ = writeln!(svg, "<rect x='{x}' y='12' width='11' height='11' fill='{colour}'/>");
        _ = writeln!(svg, "<text x='{}' y='22'>{name}</text>", x + 15);
        for (line, multiple) in
            rows.iter().enumerate().filter_map(|(line, row)| Some((line, multiple(row, who)?)))
        {
            let (y, width) = (44 + ROW * line + 12 * index, multiple * scale);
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
