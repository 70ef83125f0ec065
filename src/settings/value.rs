//! The types that a setting can have, and how each is read from a text or from numbers.

use crate::barcode::Dimensions;
use crate::error::{Result, fail, quoted};

/// What a caller gives for a setting.
#[derive(Clone, Copy)]
pub(crate) enum Value<'a> {
    /// As on the command line.
    Text(&'a str),
    Numbers(&'a [f64]),
}

/// The type of a setting, as other languages need to know it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Yes or no.
    Flag,
    /// A whole number from 0 up.
    Whole,
    /// A number. For a length of time it may have a unit, as in `2h`.
    Number,
    /// A list of numbers, which a text parts by commas.
    Numbers,
    /// One of a few words.
    Choice,
    /// Any text.
    Text,
}

/// A Rust type that settings can have.
pub trait Type: Sized {
    /// What its setter takes.
    type Given: Into<Self>;
    const KIND: Kind;
    /// For a choice, its words.
    const CHOICES: &[&str] = &[];

    fn parse(name: &str, text: &str) -> Result<Self>;

    /// By default a number means what its digits would.
    fn of_numbers(name: &str, numbers: &[f64]) -> Result<Self> {
        match numbers {
            [number] => Self::parse(name, &number.to_string()),
            _ => fail!(InvalidArgument, "`{name}` needs one value, not {}", numbers.len()),
        }
    }

    /// The value as a number, if it is one, a flag or a choice.
    fn as_number(&self) -> Option<f64> {
        None
    }
}

impl Value<'_> {
    pub(crate) fn read<T: Type>(self, name: &str) -> Result<T> {
        match self {
            Self::Text(text) => T::parse(name, text),
            Self::Numbers(numbers) => T::of_numbers(name, numbers),
        }
    }
}

/// The position of a word among some. Capitals do not count, and `_` stands for `-`.
pub(crate) fn choose(name: &str, text: &str, words: &[&str]) -> Result<usize> {
    let plain = text.replace('_', "-");
    match words.iter().position(|word| word.eq_ignore_ascii_case(&plain)) {
        Some(position) => Ok(position),
        None => {
            fail!(InvalidArgument, "`{name}` is one of {}, not {}", words.join(", "), quoted(text))
        }
    }
}

impl Type for bool {
    type Given = Self;
    const KIND: Kind = Kind::Flag;

    fn parse(name: &str, text: &str) -> Result<Self> {
        let words = ["no", "yes", "false", "true", "drop", "keep", "0", "1"];
        choose(name, text, &words).map(|position| position % 2 == 1)
    }

    fn as_number(&self) -> Option<f64> {
        Some(u8::from(*self).into())
    }
}

macro_rules! numbers {
    ($($type:ty: $kind:ident, $wanted:literal;)*) => {$(
        impl Type for $type {
            type Given = Self;
            const KIND: Kind = Kind::$kind;

            fn parse(name: &str, text: &str) -> Result<Self> {
                let Ok(number) = text.parse() else {
                    fail!(InvalidArgument, "`{name}` needs {}, not {}", $wanted, quoted(text));
                };
                Ok(number)
            }

            fn as_number(&self) -> Option<f64> {
                Some(*self as f64)
            }
        }
    )*};
}

numbers! {
    u32: Whole, "a number that is whole and below 2^32";
    u64: Whole, "a number that is whole and not negative";
    usize: Whole, "a number that is whole and not negative";
    f64: Number, "a number";
}

impl Type for Vec<f64> {
    type Given = Self;
    const KIND: Kind = Kind::Numbers;

    fn parse(name: &str, text: &str) -> Result<Self> {
        let numbers = text.split(',').filter(|_| !text.is_empty());
        numbers.map(|number| f64::parse(name, number.trim())).collect()
    }

    fn of_numbers(_: &str, numbers: &[f64]) -> Result<Self> {
        Ok(crate::host::Buf::copy_of(numbers)?.into_vec())
    }
}

impl Type for Dimensions {
    type Given = Self;
    const KIND: Kind = Kind::Numbers;

    fn parse(name: &str, text: &str) -> Result<Self> {
        Self::of_numbers(name, &Vec::parse(name, text)?)
    }

    fn of_numbers(name: &str, numbers: &[f64]) -> Result<Self> {
        numbers.iter().map(|&number| usize::of_numbers(name, &[number])).collect()
    }
}

impl Type for String {
    type Given = Self;
    const KIND: Kind = Kind::Text;

    fn parse(_: &str, text: &str) -> Result<Self> {
        Ok(text.into())
    }
}

/// A setting without a default.
impl<T: Type> Type for Option<T> {
    type Given = T;
    const KIND: Kind = T::KIND;
    const CHOICES: &[&str] = T::CHOICES;

    fn parse(name: &str, text: &str) -> Result<Self> {
        T::parse(name, text).map(Some)
    }

    fn of_numbers(name: &str, numbers: &[f64]) -> Result<Self> {
        T::of_numbers(name, numbers).map(Some)
    }

    fn as_number(&self) -> Option<f64> {
        self.as_ref()?.as_number()
    }
}

/// Declares an enum that is a setting's type. As a number, a choice is its position.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$own:meta])* $variant:ident = $word:literal,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$own])* $variant,)*
        }

        impl $crate::settings::value::Type for $name {
            type Given = Self;
            const KIND: $crate::settings::Kind = $crate::settings::Kind::Choice;
            const CHOICES: &[&str] = &[$($word),*];

            fn parse(name: &str, text: &str) -> $crate::error::Result<Self> {
                $crate::settings::value::choose(name, text, Self::CHOICES).map(|at| [$(Self::$variant),*][at])
            }

            fn of_numbers(name: &str, numbers: &[f64]) -> $crate::error::Result<Self> {
                let at = <usize as $crate::settings::value::Type>::of_numbers(name, numbers)?;
                Self::parse(name, Self::CHOICES.get(at).unwrap_or(&&*at.to_string()))
            }

            fn as_number(&self) -> Option<f64> {
                Some(f64::from(*self as u8))
            }
        }
    };
}
pub(super) use choice;
