//! What a column of a table can mean, and the headings that say so.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Time,
    Start,
    End,
    From,
    To,
    Id,
    X,
    Y,
    Z,
    Weight,
    /// Movebank's mark of a fix that is no outlier.
    Visible,
}

/// The headings that are known.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Vocabulary {
    /// Plain words. Two of them for one role are a doubt.
    Common,
    /// Also those of trackers and archives, which have several columns for a role, in an order of
    /// preference. They are tried only if the common ones make no table, so they never change one.
    Exports,
}

const LONGITUDES: &[&str] =
    &["lon", "long", "lng", "longitude", "locationlong", "decimallongitude"];
const LATITUDES: &[&str] = &["lat", "latitude", "locationlat", "decimallatitude"];
const TRACKS: &[&str] = &["track", "trackid"];

/// Of the rows for one role, the first is preferred. Common headings that are not here come last.
const EXPORTED: [(Role, &[&str]); 19] = [
    (Role::Time, &["frame", "fr", "frameid", "frameno", "framenumber", "timeindex"]),
    (Role::Time, &["t", "timestamp", "timestep", "positiont", "unixts", "contacttime"]),
    (Role::From, &["fromnodeid", "fromid", "sourceid", "sourcesubreddit"]),
    (Role::To, &["tonodeid", "toid", "targetid", "targetsubreddit"]),
    (Role::Id, TRACKS),
    (Role::Id, &["particle", "individuallocalidentifier", "pedestrianid", "pedid", "persid"]),
    (Role::Id, &["individual", "individualid", "animal", "animalid"]),
    (Role::Id, &["taglocalidentifier", "tagid"]),
    (Role::Id, &["id"]),
    (Role::X, &["x"]),
    (Role::X, &["positionx", "posx", "xposition", "xpos", "xcenter", "centroidx"]),
    (Role::X, LONGITUDES),
    (Role::X, &["easting", "utmeasting"]),
    (Role::Y, &["y"]),
    (Role::Y, &["positiony", "posy", "yposition", "ypos", "ycenter", "centroidy"]),
    (Role::Y, LATITUDES),
    (Role::Y, &["northing", "utmnorthing"]),
    (Role::Z, &["z", "positionz", "posz", "zposition", "zpos", "zcenter", "centroidz"]),
    (Role::Visible, &["visible"]),
];

/// The letters and digits of a heading in lower case, up to one of the marks that begin a unit.
fn word_of(heading: &str, marks: &[char]) -> String {
    let word = heading.split(marks).next().unwrap_or_default();
    word.to_lowercase().replace(|c: char| !c.is_alphanumeric(), "")
}

fn is_among(words: &[&str], heading: &str) -> bool {
    words.contains(&word_of(heading, &['(', '[', '/']).as_str())
}

pub(crate) fn is_degrees(heading: &str) -> bool {
    is_among(LONGITUDES, heading) || is_among(LATITUDES, heading)
}

pub(crate) fn is_latitude(heading: &str) -> bool {
    is_among(LATITUDES, heading)
}

pub(crate) fn is_distance(heading: &str) -> bool {
    is_among(&["distance", "dist"], heading)
}

pub(crate) fn is_track(heading: &str) -> bool {
    is_among(TRACKS, heading)
}

impl Role {
    pub const COUNT: usize = 11;

    /// The name of each role in turn, and then other names.
    pub const NAMES: [(&str, Self); 15] = {
        use Role::*;
        [
            ("time", Time),
            ("start", Start),
            ("end", End),
            ("from", From),
            ("to", To),
            ("id", Id),
            ("x", X),
            ("y", Y),
            ("z", Z),
            ("weight", Weight),
            ("visible", Visible),
            ("t", Time),
            ("frame", Time),
            ("lon", X),
            ("lat", Y),
        ]
    };

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub fn is_name(self) -> bool {
        matches!(self, Self::From | Self::To | Self::Id)
    }

    pub fn is_time(self) -> bool {
        matches!(self, Self::Time | Self::Start | Self::End)
    }

    /// The role that a heading stands for, and its rank, of which the least is preferred.
    pub fn of_heading(heading: &str, vocabulary: Vocabulary) -> Option<(Self, usize)> {
        let mut exported = EXPORTED.iter().zip(1..).filter(|_| vocabulary == Vocabulary::Exports);
        match exported.find(|(known, _)| is_among(known.1, heading)) {
            Some((known, rank)) => Some((known.0, rank)),
            None => Some((Self::of_word(&word_of(heading, &['(', '[']))?, usize::MAX)),
        }
    }

    fn of_word(word: &str) -> Option<Self> {
        let of_pair = ["id", "node", "vertex", "person", "name", "user", "agent"]
            .iter()
            .find_map(|stem| word.strip_prefix(stem));
        Some(match (word, of_pair) {
            ("t" | "time" | "timestamp" | "date" | "datetime" | "frame" | "step", _) => Self::Time,
            ("start" | "begin" | "onset" | "starttime" | "tstart" | "startdate", _) => Self::Start,
            ("end" | "stop" | "terminus" | "endtime" | "tend" | "enddate", _) => Self::End,
            ("from" | "source" | "src" | "sender" | "u" | "i" | "a", _) | (_, Some("1" | "a")) => {
                Self::From
            }
            ("to" | "target" | "dst" | "receiver" | "v" | "j" | "b", _) | (_, Some("2" | "b")) => {
                Self::To
            }
            ("track" | "trackid" | "sensor" | "sensorid" | "particle" | "point", _)
            | (_, Some("" | "id")) => Self::Id,
            ("x", _) => Self::X,
            ("y", _) => Self::Y,
            ("z", _) => Self::Z,
            ("weight" | "distance", _) => Self::Weight,
            _ => return None,
        })
    }
}
