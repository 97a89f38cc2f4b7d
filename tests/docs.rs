//! The manual's scenarios and commands, run as a reader would.

use crate::common::{Desk, project, text};

fn pages() -> Vec<(String, String)> {
    let paths =
        std::fs::read_dir(project("docs")).unwrap().map(|file| file.unwrap().path()).chain([project("README.md")]);
    let pages = paths.filter(|path| path.extension().is_some_and(|end| end == "md"));
    pages
        .map(|path| (path.display().to_string(), std::fs::read_to_string(path).unwrap().replace("\r\n", "\n")))
        .collect()
}

/// A block whose fence names a file is saved as that file, and a scenario is then checked. In `sh` blocks each
/// `shopsim` command is run, and a `text` block holds whole lines that the last one printed, in their order.
#[test]
fn every_block_does_what_the_page_says() {
    let mut faults = Vec::new();
    for (page, content) in pages() {
        let (desk, mut printed) = (Desk::new(), String::new());
        for block in content.split("```").skip(1).step_by(2) {
            let (fence, body) = block.split_once('\n').unwrap();
            match fence.split_once(' ') {
                Some(("yaml", name)) => _ = desk.write(name, body).ok(&format!("check {name}")),
                Some((_, name)) => _ = desk.write(name, body),
                None if fence == "sh" => {
                    for command in body.lines().filter_map(|line| line.split(" #").next()?.strip_prefix("shopsim ")) {
                        let (command, file) = command.split_once(" > ").unwrap_or((command, "printed"));
                        // The papers' experiments have tests of their own, at a smaller size.
                        let output = match command.strip_prefix("run scenarios/") {
                            Some(name) => {
                                desk.command("check").arg(project("scenarios").join(name.trim())).output().unwrap()
                            }
                            None => desk.attempt(command),
                        };
                        assert!(output.status.success(), "{page}: {command}: {}", text(&output.stderr));
                        desk.write(file.trim(), &output.stdout);
                        printed = text(&output.stderr) + &text(&output.stdout);
                    }
                }
                None if fence == "text" => {
                    let mut lines = printed.lines();
                    let lacking = body.lines().find(|line| !lines.any(|own| own == *line));
                    faults.extend(lacking.map(|line| format!("{page}: `{line}` is not in\n{printed}")));
                }
                None => assert_ne!(fence, "yaml", "{page} has a scenario without a file name"),
            }
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn every_key_flag_and_name_is_in_the_manual() {
    let (desk, manual) = (Desk::new(), pages().into_iter().map(|page| page.1).collect::<String>());
    let (schema, list, help) = (desk.ok("schema"), desk.ok("list"), desk.ok("run --help"));
    let keys = schema
        .lines()
        .zip(schema.lines().skip(1))
        .filter(|(line, next)| line.ends_with('{') && next.contains("\"description\": \""));
    let names = list.lines().filter(|line| line.starts_with("  ")).filter_map(|line| line.split_whitespace().next());
    let flags = help.split_whitespace().filter(|word| word.starts_with("--") && *word != "--help");
    for word in keys.filter_map(|(line, _)| line.split('"').nth(1)).chain(names).chain(flags) {
        assert!(
            [format!("`{word}"), format!("{word}:")].iter().any(|form| manual.contains(form)),
            "`{word}` is not documented"
        );
    }
}
