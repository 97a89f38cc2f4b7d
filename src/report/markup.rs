//! Tables as Markdown and LaTeX.

use super::tables::Table;
use super::words::plain;
use unicode_normalization::UnicodeNormalization;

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

/// Text that pdfLaTeX has no letters for goes to it in Latin ones, and to XeLaTeX and LuaLaTeX as it is.
const EITHER_SCRIPT: &str = "\\providecommand{\\eitherscript}[2]{\\ifdefined\\Umathchar #1\\else #2\\fi}\n";

/// A character in ASCII, if LaTeX's own fonts can set it.
fn in_tex(c: char) -> Option<String> {
    const ACCENTS: [(char, char); 13] = [
        ('\u{300}', '`'),
        ('\u{301}', '\''),
        ('\u{302}', '^'),
        ('\u{303}', '~'),
        ('\u{304}', '='),
        ('\u{306}', 'u'),
        ('\u{307}', '.'),
        ('\u{308}', '"'),
        ('\u{30a}', 'r'),
        ('\u{30b}', 'H'),
        ('\u{30c}', 'v'),
        ('\u{323}', 'd'),
        ('\u{327}', 'c'),
    ];
    let command = match c {
        '&' | '%' | '$' | '#' | '_' | '{' | '}' => return Some(format!("\\{c}")),
        '[' | ']' | '*' => return Some(format!("{{{c}}}")),
        '<' | '>' | '|' => return Some(format!("${c}$")),
        '\\' => "\\textbackslash{}",
        '~' => "\\textasciitilde{}",
        '^' => "\\textasciicircum{}",
        '±' => "$\\pm$",
        '×' => "$\\times$",
        '²' => "$^2$",
        '°' => "$^\\circ$",
        'µ' => "$\\mu$",
        '–' => "--",
        'ß' => "\\ss{}",
        'æ' => "\\ae{}",
        'Æ' => "\\AE{}",
        'œ' => "\\oe{}",
        'Œ' => "\\OE{}",
        'ø' => "\\o{}",
        'Ø' => "\\O{}",
        'ł' => "\\l{}",
        'Ł' => "\\L{}",
        'ı' => "\\i{}",
        _ if c.is_ascii() => return Some(c.into()),
        _ => {
            let [letter, mark] = Vec::from_iter(c.nfd())[..] else { return None };
            let (_, accent) = ACCENTS.iter().find(|known| known.0 == mark && letter.is_ascii_alphabetic())?;
            return Some(format!("\\{accent}{{{letter}}}"));
        }
    };
    Some(command.into())
}

/// Needs no package.
pub(super) fn latex(tables: &[Table]) -> String {
    let escape = |text: &String| -> String {
        let letters = Vec::from_iter(plain(text).nfc().map(|c| (c, in_tex(c))));
        let stretch = |letters: &[(char, Option<String>)]| match letters[0].1 {
            Some(_) => letters.iter().flat_map(|letter| letter.1.as_deref()).collect(),
            None => {
                let own = String::from_iter(letters.iter().map(|letter| letter.0));
                let latin = String::from_iter(deunicode::deunicode(&own).trim().chars().filter_map(in_tex));
                format!("\\eitherscript{{{own}}}{{{}}}", plain(&latin))
            }
        };
        letters.chunk_by(|a, b| a.1.is_some() == b.1.is_some()).map(stretch).collect()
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
    let text = tables.iter().map(set).collect::<Vec<_>>().join("\n");
    if text.is_ascii() { text } else { format!("{EITHER_SCRIPT}{text}") }
}
