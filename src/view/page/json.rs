//! A page's contents as the JSON object that `page.js` reads.

use super::contents::{Contents, ShownBar};
use super::stage::{Backdrop, CycleBlobs, RESOLUTION, Stage};
use super::text::Text;
use crate::barcode::Module;
use crate::host::Work;

pub(super) fn write(contents: &Contents, title: &str, out: &mut Text) -> Work {
    let barcode = contents.barcode;
    out.push(r#"{"title":"#)?;
    out.string(title)?;
    out.member("total", barcode.bars().filter(|bar| bar.module == Module::Homology).count())?;
    out.member("timed", barcode.has_times())?;
    out.member("dates", barcode.has_dates())?;
    out.member("end", format_args!("{:e}", barcode.end_time()))?;
    if let Some(stage) = &contents.stage {
        write_stage(stage, out)?;
        out.member("stride", contents.detail.stride)?;
    }
    if let Some(shape) = barcode.grid() {
        out.list("grid", shape, Text::push)?;
    }
    let labels = barcode.0.legend.labels.iter().flat_map(|labels| labels.iter());
    out.list("labels", labels, Text::string)?;
    out.list("notes", contents.notes(), |out, note| out.string(&note))?;
    out.list("times", contents.times.iter(), |out, time| out.push(format_args!("{time:e}")))?;
    out.list("backdrops", contents.backdrops.iter(), write_backdrop)?;
    out.list("bars", contents.bars.iter(), write_bar)?;
    contents.blobs.write(out)?;
    out.push('}')
}

fn write_stage(stage: &Stage, out: &mut Text) -> Work {
    out.member("axes", stage.shown_axes)?;
    out.member("resolution", RESOLUTION)?;
    out.member("origin", format_args!("{:?}", stage.origin))?;
    out.member("extent", format_args!("{:?}", stage.extent))?;
    out.member("isLayout", stage.is_layout())
}

/// Backdrops and cycles are many, so they are lists. The script names their entries in this order.
fn write_backdrop(out: &mut Text, backdrop: &Backdrop) -> Work {
    let Backdrop { places, vertices, components, edges, pixels } = backdrop;
    out.push(format_args!("[{places},{vertices},{components},{edges},{pixels}]"))
}

fn write_cycle(out: &mut Text, CycleBlobs { places, vertices }: &CycleBlobs) -> Work {
    out.push(format_args!("[{places},{vertices}]"))
}

fn write_bar(out: &mut Text, ShownBar { number, bar, corners, first, cycles }: &ShownBar) -> Work {
    out.push(format_args!(r#"{{"number":{number}"#))?;
    out.member("dim", bar.dim)?;
    out.member("birth", format_args!("{:e}", bar.birth_time))?;
    out.member("death", if bar.alive { "null".into() } else { format!("{:e}", bar.death_time) })?;
    out.member("corners", corners)?;
    out.member("first", first)?;
    out.list("cycles", cycles.iter(), write_cycle)?;
    out.push('}')
}
