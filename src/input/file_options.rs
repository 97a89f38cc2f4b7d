//! The keys beside `file`.

use super::fault::Read;
use super::keys;
use super::node::{Fields, Node};
use crate::import::dates::DateOrder;
use crate::import::{FileOptions, Layout, MARKS, Role};
use encoding_rs::Encoding;

/// The last stands for dates written as numbers.
pub(super) const DATES: [(&str, Option<DateOrder>); 3] =
    [("dmy", Some(DateOrder::DayFirst)), ("mdy", Some(DateOrder::MonthFirst)), ("day_numbers", None)];

impl FileOptions {
    pub(super) fn of(fields: Fields) -> Read<Self> {
        let encoding = |node: &Node| {
            Encoding::for_label(node.name().as_bytes())
                .ok_or_else(|| node.expected("an encoding, such as windows-1250"))
        };
        let dates = fields.read("dates", |node| node.choice(&DATES))?;
        let mut options = Self {
            instance: fields.read("instance", Node::text)?.map(String::from),
            sheets: fields.read("sheet", texts)?.unwrap_or_default(),
            layout: fields.read("layout", |node| node.choice(&Layout::NAMES))?,
            header: fields.read("header", Node::flag)?,
            decimal: fields.read("decimal", |node| node.choice(&MARKS))?,
            dates: dates.flatten(),
            day_numbers: dates == Some(None),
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
            let takes_several = matches!(role, Role::Stage | Role::Setup | Role::Unit | Role::Route);
            match fields.read(key, |node| if takes_several { texts(node) } else { Ok(vec![node.text()?.into()]) })? {
                Some(columns) => self.roles.extend(columns.into_iter().map(|column| (role, Some(column)))),
                None => self.roles.extend(node.entry(key).map(|_| (role, None))),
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
        self.per_unit =
            fields.read("per_unit", |node| node.one_or_many().iter().map(one_or_two).collect())?.unwrap_or_default();
        Ok(())
    }
}

fn texts(node: &Node) -> Read<Vec<String>> {
    node.one_or_many().iter().map(|item| item.text().map(String::from)).collect()
}
