//! Tables as Markdown and LaTeX.

use super::tables::Table;
use super::words::plain;

fn lines(table: &Table) -> impl Iterator<Item = &Vec<String>> {
    [&table.headers].into_iter().chain(&table.rows)
}

pub(super) fn markdown(tables: &[Table]) -> String {
    let escape = |text: &String| -> String {
        let escaped = |c: char| match c {
            '&' => "&amp;".into(),
            '<' => "&lt;".into(),
            '>' => "&gt;".into(),
            '\\' | '|' | '*' | '_' | '`' | '[' | ']' | '$' | '~' => format!("\\{c}"),
            _ => c.to_string(),
        };
        plain(text).chars().map(escaped).collect()
    };
    let set = |table: &Table| {
        let mut rows: Vec<String> = lines(table)
            .map(|row| format!("| {} |\n", row.iter().map(escape).collect::<Vec<_>>().join(" | ")))
            .collect();
        let rule: String =
            (0..table.headers.len()).map(|column| if column < table.labels { "|:--" } else { "|--:" }).collect();
        rows.insert(1, rule + "|\n");
        format!("**{}**\n\n{}", escape(&table.title), rows.concat())
    };
    tables.iter().map(set).collect::<Vec<_>>().join("\n")
}

/// Needs no package.
pub(super) fn latex(tables: &[Table]) -> String {
    let escape = |text: &String| -> String {
        let escaped = |c: char| match c {
            '&' | '%' | '$' | '#' | '_' | '{' | '}' => format!("\\{c}"),
            '[' | ']' | '*' => format!("{{{c}}}"),
            '<' | '>' | '|' => format!("${c}$"),
            '\\' => "\\textbackslash{}".into(),
            '~' => "\\textasciitilde{}".into(),
            '^' => "\\textasciicircum{}".into(),
            '±' => "$\\pm$".into(),
            '×' => "$\\times$".into(),
            '²' => "$^2$".into(),
            '–' => "--".into(),
            _ => c.to_string(),
        };
        plain(text).chars().map(escaped).collect()
    };
    let set = |table: &Table| {
        let mut rows: Vec<String> = lines(table)
            .map(|row| format!("    {} \\\\\n", row.iter().map(escape).collect::<Vec<_>>().join(" & ")))
            .collect();
        rows.insert(1, "    \\hline\n".into());
        let columns: String =
            (0..table.headers.len()).map(|column| if column < table.labels { 'l' } else { 'r' }).collect();
        let (title, rows) = (escape(&table.title), rows.concat());
        format!(
            "\\begin{{table}}\n  \\centering\n  \\caption{{{title}}}\n  \\begin{{tabular}}{{{columns}}}\n    \\hline\n{rows}    \\hline\n  \\end{{tabular}}\n\\end{{table}}\n"
        )
    };
    tables.iter().map(set).collect::<Vec<_>>().join("\n")
}
