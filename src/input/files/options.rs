//! The keys beside `file`, which settle what a file leaves open.

use super::table::{Mark, Role};
use crate::input::dates::DateOrder;
use crate::input::fault::Read;
use crate::input::keys;
use crate::input::node::{Fields, Node};
use encoding_rs::Encoding;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(in crate::input) enum Layout {
    JobRows,
    MachineRows,
    OperationRows,
    Pairs,
    Hybrid,
}

impl Layout {
    pub(in crate::input) const NAMES: [(&str, Self); 7] = [
        ("job_by_machine", Self::JobRows),
        ("machine_by_job", Self::MachineRows),
        ("row_per_job", Self::JobRows),
        ("row_per_machine", Self::MachineRows),
        ("row_per_operation", Self::OperationRows),
        ("machine_time_pairs", Self::Pairs),
        ("hybrid", Self::Hybrid),
    ];
}

pub(in crate::input) const MARKS: [(&str, Mark); 2] = [("point", Mark::Point), ("comma", Mark::Comma)];

#[derive(Clone, Debug, Default, PartialEq)]
pub(in crate::input) struct FileOptions {
    pub instance: Option<String>,
    pub sheet: Option<String>,
    pub layout: Option<Layout>,
    pub header: Option<bool>,
    pub decimal: Option<Mark>,
    pub dates: Option<DateOrder>,
    pub encoding: Option<&'static Encoding>,
    /// A role with its column, or with none if no column has it.
    pub roles: Vec<(Role, Option<String>)>,
    /// Each stage's name, if given, and its column or pair of columns.
    pub times: Vec<(Option<String>, Vec<String>)>,
}

impl FileOptions {
    pub(in crate::input) fn of(fields: Fields) -> Read<Self> {
        let encoding = |node: &Node| {
            Encoding::for_label(node.name().as_bytes())
                .ok_or_else(|| node.expected("an encoding, such as windows-1250"))
        };
        let mut options = Self {
            instance: fields.read("instance", Node::text)?.map(String::from),
            sheet: fields.read("sheet", Node::text)?.map(String::from),
            layout: fields.read("layout", |node| node.choice(&Layout::NAMES))?,
            header: fields.read("header", Node::flag)?,
            decimal: fields.read("decimal", |node| node.choice(&MARKS))?,
            dates: fields.read("dates", |node| node.choice(&DateOrder::NAMES))?,
            encoding: fields.read("encoding", encoding)?,
            ..Self::default()
        };
        fields.read("columns", |node| options.add_columns(node))?;
        Ok(options)
    }

    fn add_columns(&mut self, node: &Node) -> Read<()> {
        let fields = node.fields(&[keys::COLUMNS])?;
        let one_or_two = |node: &Node| match node.one_or_many() {
            columns @ ([_] | [_, _]) => columns.iter().map(|column| column.text().map(String::from)).collect(),
            _ => Err(node.expected("a column, or a pair [low, high]")),
        };
        for (key, role) in Role::KEYS {
            if node.entry(key).is_some() {
                self.roles.push((role, fields.read(key, Node::text)?.map(String::from)));
            }
        }
        for column in fields.get("ignore").map_or(&[][..], Node::one_or_many) {
            self.roles.push((Role::Aside, Some(column.text()?.into())));
        }
        let times = |node: &Node| match node.as_map() {
            Some(named) => {
                named.iter().map(|(name, columns)| Ok((Some(name.text()?.into()), one_or_two(columns)?))).collect()
            }
            None => node.one_or_many().iter().map(|columns| Ok((None, one_or_two(columns)?))).collect(),
        };
        self.times = fields.read("times", times)?.unwrap_or_default();
        self.times.extend(fields.read("time", one_or_two)?.map(|columns| (None, columns)));
        Ok(())
    }
}
