//! What all builders of frames share: the frames' times, and the way from each to the next.

use super::checks::require_length;
use crate::barcode::Timeline;
use crate::error::{Result, fail};
use crate::filtration::{Half, Sink};
use crate::host::Work;
use crate::scene::Schedule;
use crate::settings::{Join, Settings};

/// A sequence of frames, whatever is in them.
#[derive(Clone, Copy)]
pub(super) struct Frames<'a> {
    pub count: usize,
    pub times: Option<&'a [f64]>,
    pub join: Join,
}

impl<'a> Frames<'a> {
    /// Refuses bad times and joins, before the first step is made.
    pub fn new(count: usize, times: Option<&'a [f64]>, settings: &Settings) -> Result<Self> {
        if settings.join == Join::Nested {
            fail!(InvalidArgument, "frames are joined through their unions or their intersections");
        }
        require_length("times", times.map_or(count, <[f64]>::len), count)?;
        let mut timeline = Timeline::default();
        for (frame, &time) in times.unwrap_or_default().iter().enumerate() {
            timeline.set_time(time).map_err(|error| error.at(format_args!("frame {frame}")))?;
        }
        Ok(Self { count, times, join: settings.join })
    }

    /// Leads to a frame, with `change` making the insertions and the deletions.
    pub fn advance(
        self,
        sink: &mut dyn Sink,
        frame: usize,
        mut change: impl FnMut(&mut dyn Sink, Half) -> Result<()>,
    ) -> Result<()> {
        let time_of = |frame: usize| self.times.map(|times| times[frame]);
        let before = frame.checked_sub(1).map(time_of);
        let led = self.join.lead(sink, before, time_of(frame), |sink, half| change(sink, half));
        led.map_err(|error| error.at(format_args!("frame {frame}")))
    }

    /// Where they lie among the complexes of the result.
    pub fn schedule(self) -> Work<Schedule> {
        Schedule::new(self.join.complexes_per_frame(), self.times)
    }
}
