//! A page that grows downwards.

use std::fmt::{Arguments, Write};

pub const WIDTH: f64 = 960.0;
pub const MARGIN: f64 = 24.0;
/// The colour of the bar that is followed, and of its cycle.
pub const ACCENT: &str = "#d55e00";

#[derive(Default)]
pub struct Svg {
    body: String,
    /// Where the next part begins.
    pub top: f64,
}

/// A number with as few digits as show steps of this size.
pub fn rounded(value: f64, step: f64) -> String {
    let decimals = (-step.abs().log10().floor()).clamp(0.0, 12.0) as usize;
    let text = format!("{:.decimals$}", value + 0.0);
    if text.len() > 16 { format!("{value:.6e}") } else { text }
}

impl Svg {
    pub fn element(&mut self, element: Arguments) {
        let _ = writeln!(self.body, "{element}");
    }

    pub fn line(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], colour: &str, width: f64) {
        self.element(format_args!(
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{colour}" stroke-width="{width:.1}"/>"#
        ));
    }

    /// Any text stays text.
    pub fn text(&mut self, [x, y]: [f64; 2], attributes: &str, text: &str) {
        let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
        let text = text
            .replace('&', "&amp;")
            .replace('<', "&lt;")
            .replace('>', "&gt;")
            .replace(is_forbidden, "\u{fffd}");
        self.element(format_args!(r#"<text x="{x:.1}" y="{y:.1}" {attributes}>{text}</text>"#));
    }

    pub fn heading(&mut self, text: &str) {
        self.text([MARGIN, self.top + 30.0], r#"font-size="15" font-weight="bold""#, text);
        self.top += 44.0;
    }

    pub fn write(&self, out: &mut dyn std::io::Write) -> std::io::Result<()> {
        let height = (self.top + 12.0).ceil();
        writeln!(
            out,
            r##"<svg xmlns="http://www.w3.org/2000/svg" width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}" font-family="sans-serif" font-size="12" fill="#222">"##
        )?;
        writeln!(out, "<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{}</svg>", self.body)
    }
}
