//! A flag for each row of the library's tables of settings.

use clap::{Arg, ArgMatches, Command};
use std::marker::PhantomData;
use zz::settings::{Kind, Setting, Use};
use zz::{Options, Settings};

/// A value that is set row by row.
pub trait Table: Default + 'static {
    const ROWS: &[Setting];

    /// The flag of a row, if the command has one for it.
    fn flag(row: &'static Setting) -> Option<Arg>;

    fn set(&mut self, name: &str, text: &str) -> zz::Result<()>;
}

impl Table for Options {
    const ROWS: &[Setting] = Self::TABLE;

    fn flag(row: &'static Setting) -> Option<Arg> {
        // A value of the wrong type is a bad flag, and has that exit status.
        let check = |text: &str| Self::default().set(row.name, text).map(|()| text.to_owned());
        row.uses.contains(&Use::Command).then(|| flag(row, "").value_parser(check))
    }

    fn set(&mut self, name: &str, text: &str) -> zz::Result<()> {
        Self::set(self, name, text)
    }
}

impl Table for Settings {
    const ROWS: &[Setting] = Self::TABLE;

    fn flag(row: &'static Setting) -> Option<Arg> {
        let flag =
            flag(row, &format!(" For {}.", row.uses_text())).help_heading("Reading the file");
        let flag = flag.aliases((row.name == "neighbours").then_some("neighbors"));
        (row.uses != [Use::RipsArrays]).then_some(flag)
    }

    fn set(&mut self, name: &str, text: &str) -> zz::Result<()> {
        Self::set(self, name, text)
    }
}

fn flag(row: &'static Setting, more_help: &str) -> Arg {
    let flag = Arg::new(row.name).long(row.name.replace('_', "-"));
    let mut help = format!("{}{more_help}", row.help);
    if !row.choices.is_empty() {
        help += &format!(" [one of: {}]", row.choices.join(", "));
    }
    // A flag needs no value, but for `isolated`, which is followed by keep or drop.
    let is_bare = row.kind == Kind::Flag && row.name != "isolated";
    let default = row.default_text().filter(|default| !is_bare || default == "yes");
    help.extend(default.map(|default| format!(" [default: {default}]")));
    if is_bare {
        let flag = flag.num_args(0..=1).require_equals(true).default_missing_value("yes");
        return flag.value_name("no").help(help);
    }
    let value_name = match row.kind {
        Kind::Flag => "yes|no",
        Kind::Whole => "N",
        Kind::Number => "X",
        Kind::Numbers => "X,X,...",
        _ => "TEXT",
    };
    flag.value_name(value_name)
        .allow_negative_numbers(true)
        .allow_hyphen_values(row.kind == Kind::Text)
        .help(help)
}

/// The names and values of the flags that were given.
pub struct Flags<T>(Vec<(&'static str, String)>, PhantomData<T>);

impl<T: Table> Flags<T> {
    pub fn value(&self) -> zz::Result<T> {
        let mut value = T::default();
        self.0
            .iter()
            .try_for_each(|(name, text)| value.set(&name.replace('_', "-"), text))
            .map(|()| value)
    }

    pub fn text_of(&self, name: &str) -> Option<&str> {
        self.0.iter().find(|given| given.0 == name).map(|given| &given.1[..])
    }
}

impl<T: Table> clap::FromArgMatches for Flags<T> {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let rows = T::ROWS.iter().filter(|row| T::flag(row).is_some());
        let given =
            rows.filter_map(|row| Some((row.name, matches.get_one::<String>(row.name)?.clone())));
        Ok(Self(given.collect(), PhantomData))
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|flags| *self = flags)
    }
}

impl<T: Table> clap::Args for Flags<T> {
    fn augment_args(command: Command) -> Command {
        command.args(T::ROWS.iter().filter_map(T::flag))
    }

    fn augment_args_for_update(command: Command) -> Command {
        Self::augment_args(command)
    }
}
