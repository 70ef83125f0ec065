//! Frames of points from any file, and the builder that the settings call for.

pub(super) mod off;
pub(super) mod xyz;
mod xyz_comment;

use super::notes::Context;
use crate::builders::{self, Clouds, Layers};
use crate::error::{Result, fail};
use crate::filtration::{Fact, Intake};
use crate::host::{Buf, Work};
use crate::settings::{Format, Settings, Use};

/// The mean radius of the Earth, in metres.
const EARTH: f64 = 6_371_008.8;

/// The points of a file, by time. Positions on the Earth have three coordinates, in metres from its centre.
#[derive(Debug, Default)]
pub struct Points {
    axes: usize,
    is_on_earth: bool,
    coordinates: Buf<f64>,
    /// On the Earth, the longitude and latitude of each point.
    degrees: Buf<f64>,
    ids: Buf<u32>,
    sizes: Buf<usize>,
    /// The number of points in the frames that are complete.
    ended: usize,
    /// Empty for a table without times, which is one frame.
    times: Buf<f64>,
    /// If the file gives them, the matrix of each frame's periodic box.
    boxes: Buf<f64>,
}

impl Points {
    /// The points as frames, for [`builders::rips`].
    pub fn clouds(&self) -> Clouds<'_> {
        let times = (self.times.len() == self.sizes.len()).then_some(&self.times[..]);
        Clouds {
            coordinates: &self.coordinates,
            axes: self.axes,
            sizes: &self.sizes,
            ids: Some(&self.ids),
            times,
        }
    }

    /// The points as the file has them, which on the Earth is in degrees.
    pub fn as_written(&self) -> Clouds<'_> {
        if self.is_on_earth {
            Clouds { coordinates: &self.degrees, axes: 2, ..self.clouds() }
        } else {
            self.clouds()
        }
    }

    pub(crate) fn new(axes: usize, is_on_earth: bool) -> Self {
        Self { axes: if is_on_earth { 3 } else { axes }, is_on_earth, ..Self::default() }
    }

    pub(crate) fn push(&mut self, id: u32, mut place: impl Iterator<Item = f64>) -> Work {
        self.ids.push(id)?;
        if !self.is_on_earth {
            return self.coordinates.extend(place);
        }
        let degrees = [(); 2].map(|()| place.next().unwrap_or_default());
        let [(east, front), (north, out)] = degrees.map(|angle| angle.to_radians().sin_cos());
        self.degrees.extend(degrees)?;
        self.coordinates.extend([out * front, out * east, north].map(|part| EARTH * part))
    }

    pub(crate) fn end_frame(&mut self, time: Option<f64>) -> Work {
        self.sizes.push(self.ids.len() - std::mem::replace(&mut self.ended, self.ids.len()))?;
        self.times.extend(time)
    }

    /// The straight distance between points that are this far apart.
    fn chord(&self, distance: f64) -> f64 {
        match distance / EARTH {
            angle if !self.is_on_earth || angle.is_nan() || angle < 0.0 => distance,
            angle if angle >= std::f64::consts::PI => f64::INFINITY,
            angle => 2.0 * EARTH * (angle / 2.0).sin(),
        }
    }

    /// Has the points shown as the file has them, whatever a builder measures with.
    pub(crate) fn show(&self, sink: &mut dyn Intake, complexes_per_frame: u64) -> Work {
        if sink.options().keeps_scene() {
            sink.describe(Fact::ShownAt(self.as_written().geometry(complexes_per_frame)?));
        }
        Ok(())
    }

    /// A builder's settings, with the file's own box unless the caller has given one.
    fn settings_for(&self, builder: Use, options: &Settings) -> Result<Settings> {
        let mut settings = options.only_for(builder);
        if self.is_on_earth && settings.r#box.is_some() {
            fail!(InvalidArgument, "`box` is not for positions on the Earth: set `earth` to no");
        }
        if !self.boxes.is_empty() {
            settings.r#box = Some(Buf::copy_of(&self.boxes)?.into_vec());
        }
        Ok(settings)
    }

    pub(crate) fn build(&self, format: Format, context: &mut Context) -> Result<()> {
        let Context { options, sink, notes } = context;
        if self.is_on_earth {
            self.show(*sink, options.join.complexes_per_frame())?;
        }
        if format == Format::Points {
            return builders::oscillating_rips(
                *sink,
                &self.clouds(),
                &self.settings_for(Use::OscillatingRips, options)?,
            );
        }
        let lonely = self.sizes.iter().filter(|&&size| size == 1).count();
        if lonely > 1
            && 2 * lonely > self.sizes.len()
            && self.ids.iter().any(|&id| id != self.ids[0])
        {
            let way_out = if options.bin.is_some() {
                "widen `bin`"
            } else {
                "set `bin` to gather near times, as in 1h"
            };
            notes.push(format!(
                "{lonely} of {} frames have only one point: {way_out}",
                self.sizes.len()
            ));
        }
        match options.neighbours {
            Some(_) => self.join_nearest(context),
            None => self.join_within_radius(context),
        }
    }

    fn join_nearest(&self, Context { options, sink, .. }: &mut Context) -> Result<()> {
        let Clouds { coordinates, sizes, ids, times, .. } = self.clouds();

        let layers =
            Layers { coordinates, axes: &Buf::filled(sizes.len(), self.axes)?, sizes, ids, times };
        builders::neighbours(*sink, &layers, &self.settings_for(Use::Neighbours, options)?)
    }

    fn join_within_radius(&self, Context { options, sink, notes }: &mut Context) -> Result<()> {
        let mut settings = self.settings_for(Use::Rips, options)?;
        for radius in settings.radii.iter_mut().flatten().chain(&mut settings.radius) {
            *radius = self.chord(*radius);
        }
        let edges = builders::rips_counting_edges(*sink, &self.clouds(), &settings)?;
        let sizes =
            self.sizes.iter().map(|&size| size.min(options.landmarks.unwrap_or(size)) as u64);
        let pairs: u64 = sizes.map(|size| size * size.saturating_sub(1) / 2).sum();
        if pairs > 2 * self.sizes.len() as u64 && (edges == 0 || edges == pairs) {
            let (which, way) = if edges == 0 { ("no two", "raise") } else { ("all", "lower") };
            notes.push(format!("in each frame, {which} points are joined: {way} `radius`"));
        }
        Ok(())
    }
}
