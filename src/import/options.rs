//! What a user can say of a file, to settle what it leaves open.

use super::table::Role;
use crate::import::dates::DateOrder;
use crate::words::yaml_word;
use encoding_rs::Encoding;

/// The decimal mark.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    Point,
    Comma,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Layout {
    JobRows,
    MachineRows,
    OperationRows,
    Pairs,
    Hybrid,
    HybridByJob,
    WithSetups,
    TwoMatrices,
    Flexible,
    TimesByMachine,
    RouteCell,
    Log,
}

impl Layout {
    pub(crate) const NAMES: [(&str, Self); 14] = [
        ("row_per_job", Self::JobRows),
        ("row_per_machine", Self::MachineRows),
        ("job_by_machine", Self::JobRows),
        ("machine_by_job", Self::MachineRows),
        ("row_per_operation", Self::OperationRows),
        ("machine_time_pairs", Self::Pairs),
        ("hybrid", Self::Hybrid),
        ("hybrid_by_job", Self::HybridByJob),
        ("times_then_setups", Self::WithSetups),
        ("times_then_machines", Self::TwoMatrices),
        ("flexible", Self::Flexible),
        ("times_by_machine", Self::TimesByMachine),
        ("route_in_cell", Self::RouteCell),
        ("event_log", Self::Log),
    ];
}

pub(crate) const MARKS: [(&str, Mark); 2] = [("point", Mark::Point), ("comma", Mark::Comma)];

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct FileOptions {
    pub instance: Option<String>,
    pub sheets: Vec<String>,
    pub layout: Option<Layout>,
    pub header: Option<bool>,
    pub decimal: Option<Mark>,
    pub dates: Option<DateOrder>,
    /// Whether releases and due dates are dates written as numbers.
    pub day_numbers: bool,
    pub encoding: Option<&'static Encoding>,
    /// A role with its column, or with none if no column has it.
    pub roles: Vec<(Role, Option<String>)>,
    /// Each stage's name, if given, and its column or pair of columns.
    pub times: Vec<(Option<String>, Vec<String>)>,
    /// The same for times of one unit.
    pub per_unit: Vec<Vec<String>>,
}

impl FileOptions {
    pub(super) fn is_open(&self, role: Role) -> bool {
        self.roles.iter().all(|stated| stated.0 != role)
    }

    /// Of a routing's options: takes over what was settled for the orders.
    pub(super) fn adopt_orders(&mut self, orders: Self) {
        let by_product = !orders.is_open(Role::Product);
        self.roles.retain(|own| own.0 != Role::Aside && (own.0 != Role::Id || !by_product));
        let is_new = |own: &(Role, Option<String>)| own.0 != Role::Aside && self.is_open(own.0);
        self.roles.extend(Vec::from_iter(orders.roles.into_iter().filter(is_new)));
    }

    /// The entries of `columns`, as a scenario writes them.
    pub(crate) fn columns(&self) -> Vec<(&'static str, String)> {
        let list =
            |items: Vec<String>| if items.len() == 1 { items.concat() } else { format!("[{}]", items.join(", ")) };
        let name = |name: &String| {
            yaml_word(
                name.strip_prefix('#')
                    .filter(|number| number.parse::<u16>().is_ok() && !self.has_numbered_headers())
                    .unwrap_or(name),
            )
        };
        let columns = |names: &Vec<String>| list(names.iter().map(name).collect());
        let of_role = |&(key, role): &(&'static str, Role)| {
            let stated = self.roles.iter().filter(|stated| stated.0 == role);
            (key, list(stated.map(|stated| stated.1.as_ref().map_or("null".into(), name)).collect()))
        };
        let each = |times: Vec<&Vec<String>>| match times[..] {
            [only] if only.len() > 1 => format!("[{}]", columns(only)),
            _ => list(times.into_iter().map(columns).collect()),
        };
        let times = match &self.times[..] {
            [(None, only)] => ("time", columns(only)),
            [(Some(_), _), ..] => {
                let named = |time: &(Option<String>, Vec<String>)| {
                    format!("{}: {}", yaml_word(time.0.as_ref().unwrap_or(&time.1[0])), columns(&time.1))
                };
                ("times", format!("{{{}}}", Vec::from_iter(self.times.iter().map(named)).join(", ")))
            }
            all => ("times", each(all.iter().map(|time| &time.1).collect())),
        };
        let entries = Role::KEYS.iter().map(of_role).chain([
            times,
            ("per_unit", each(self.per_unit.iter().collect())),
            of_role(&("ignore", Role::Aside)),
        ]);
        entries.filter(|entry| entry.1 != "[]").collect()
    }

    /// Where a header is a number, a column's own number needs its `#`.
    fn has_numbered_headers(&self) -> bool {
        let names = self.roles.iter().flat_map(|role| &role.1).chain(self.times.iter().flat_map(|time| &time.1));
        names.into_iter().any(|name| name.parse::<u16>().is_ok())
    }

    pub(crate) fn columns_text(&self) -> String {
        format!(
            "{{{}}}",
            Vec::from_iter(self.columns().iter().map(|(key, value)| format!("{key}: {value}"))).join(", ")
        )
    }
}
