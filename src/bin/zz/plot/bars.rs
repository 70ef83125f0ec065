//! The barcode panel.

use super::svg::{ACCENT, MARGIN, Svg, WIDTH, rounded};
use super::{extent, length};
use zz::{Barcode, Module};

/// Past this many bars in a dimension, only the longest are drawn.
const MOST_BARS: usize = 120;
const COLOURS: [&str; 4] = ["#6b7a8f", "#0072b2", "#009e73", "#cc79a7"];
const LEFT: f64 = MARGIN + 40.0;
const RIGHT: f64 = WIDTH - MARGIN - 14.0;

pub fn draw(
    svg: &mut Svg,
    barcode: &Barcode,
    title: &str,
    range: [f64; 2],
    followed: Option<usize>,
) {
    let x = |value: f64| LEFT + (value - range[0]) / (range[1] - range[0]) * (RIGHT - LEFT);
    svg.heading(title);
    let bars: Vec<_> = barcode.bars().enumerate().collect();
    if bars.is_empty() {
        svg.text([LEFT, svg.top + 12.0], "", "There are no bars.");
        svg.top += 24.0;
    }
    for group in bars.chunk_by(|a, b| (a.1.module, a.1.dim) == (b.1.module, b.1.dim)) {
        let (mut shown, first) = (group.to_vec(), group[0].1);
        let weight = |&(number, bar): &(usize, _)| {
            if Some(number) == followed { f64::INFINITY } else { length(&bar, range) }
        };
        shown.sort_by(|a, b| weight(b).total_cmp(&weight(a)));
        shown.truncate(MOST_BARS);
        shown.sort_by_key(|bar| bar.0);

        let letter = if first.module == Module::Homology { 'H' } else { 'B' };
        svg.line([MARGIN, svg.top], [WIDTH - MARGIN, svg.top], "#ddd", 1.0);
        svg.text(
            [MARGIN, svg.top + 17.0],
            r#"font-weight="bold""#,
            &format!("{letter}{}", first.dim),
        );
        if shown.len() < group.len() {
            svg.text(
                [LEFT, svg.top + 17.0],
                r##"fill="#666""##,
                &format!("the {MOST_BARS} longest of {} bars", group.len()),
            );
            svg.top += 18.0;
        }
        let pitch = (220.0 / shown.len() as f64).clamp(2.5, 9.0);
        svg.top += 8.0;
        for (number, bar) in &shown {
            let (y, (birth, death)) = (svg.top + pitch / 2.0, extent(bar));
            let colour =
                if Some(*number) == followed { ACCENT } else { COLOURS[first.dim % COLOURS.len()] };
            let end = death.map_or(RIGHT + 6.0, |death| x(death).max(x(birth) + 1.0));
            svg.line([x(birth), y], [end, y], colour, pitch * 0.62);
            if death.is_none() {
                let half = pitch / 2.0;
                svg.element(format_args!(
                    r#"<path d="M{end:.1} {:.1}l8 {half:.1}l-8 {half:.1}z" fill="{colour}"/>"#,
                    y - half
                ));
            }
            svg.top += pitch;
        }
        svg.top += if shown.len() == 1 { 12.0 } else { 8.0 };
    }

    svg.line([LEFT, svg.top], [RIGHT, svg.top], "#222", 1.0);
    let (low, high) = (range[0].min(range[1]), range[0].max(range[1]));
    let rough = ((high - low) / 7.0).max(if barcode.has_times() { f64::MIN_POSITIVE } else { 1.0 });
    let decade = 10f64.powf(rough.log10().floor());
    let step = [1.0, 2.0, 5.0]
        .into_iter()
        .map(|k| k * decade)
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * decade);
    for tick in
        (0..9).map(|k| ((low / step).ceil() + f64::from(k)) * step).filter(|&tick| tick <= high)
    {
        svg.line([x(tick), svg.top], [x(tick), svg.top + 5.0], "#222", 1.0);
        svg.text([x(tick), svg.top + 19.0], r#"text-anchor="middle""#, &rounded(tick, step));
    }
    let unit = if barcode.has_times() { "time" } else { "index" };
    svg.text([LEFT.midpoint(RIGHT), svg.top + 36.0], r##"text-anchor="middle" fill="#666""##, unit);
    svg.top += 38.0;
}
