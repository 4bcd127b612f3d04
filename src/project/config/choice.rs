//! Replaces the `chosen` section, and no other byte of the configuration.

use super::Config;
use super::text::{Text, key};
use super::values::VERSION;
use crate::reuse::plan::{Choice, Goal};
use anyhow::{Context, Result, ensure};
use std::fs;
use std::io::Write;
use std::path::Path;

/// Writes the whole file or nothing, and makes it if there is none.
pub fn write_choice(file: &Path, choice: &Choice) -> Result<()> {
    replace(file, choice).with_context(|| format!("cannot write {}", file.display()))
}

fn replace(file: &Path, choice: &Choice) -> Result<()> {
    // A link stays a link to the user's file.
    let file = &file.canonicalize().unwrap_or_else(|_| file.to_owned());
    let mut text = if file.exists() { Text::read(file)? } else { Text::default() };
    if text.content.trim().is_empty() {
        text.content = format!("version: {VERSION}\n");
    }
    let before = Config::parse(&text.content)?;
    text.content = with_section(&text.content, choice);
    let kept = Config::parse(&text.content).is_ok_and(|after| {
        after.chosen().as_ref() == Some(choice)
            && Config { chosen: None, ..after } == Config { chosen: None, ..before }
    });
    ensure!(kept, "its `chosen` section can't be replaced alone; write one key a line, without braces");

    let mut new = tempfile::Builder::new()
        .make_in(crate::project::paths::folder_of(file), |path| fs::File::create_new(path))?;
    new.write_all(&text.encode())?;
    if let Ok(old) = file.metadata() {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;
    new.persist(file)?;
    Ok(())
}

fn with_section(text: &str, choice: &Choice) -> String {
    let newline = ["\r\n", "\r"].into_iter().find(|end| text.contains(end)).unwrap_or("\n");
    let lines: Vec<_> = text.split_inclusive(if newline == "\r" { '\r' } else { '\n' }).collect();
    let margin = lines
        .iter()
        .find(|line| is_content(line) && !line.starts_with(['-', '%']))
        .map_or("", |line| indentation(line));
    let header = lines.iter().position(|line| indentation(line) == margin && key(line) == Some("chosen"));
    let end_of_document = lines.iter().position(|line| line.trim_end() == "...").unwrap_or(lines.len());
    let (start, end) = header.map_or((end_of_document, end_of_document), |header| {
        let inside =
            |line: &&str| !is_content(line) || indentation(line).len() > margin.len() || line.trim() == "}";
        let body = &lines[header + 1..][..lines[header + 1..].iter().copied().take_while(inside).count()];
        (header, header + 1 + body.iter().rposition(|line| is_content(line)).map_or(0, |last| last + 1))
    });
    let old = &lines[start..end];

    let mut output = lines[..start].concat();
    if !output.is_empty() && !output.ends_with(['\n', '\r']) {
        output += newline;
    }
    let remark =
        |name: &str| old.iter().find(|line| key(line) == Some(name)).map_or("", |line| comment(line));
    // With no value, the key would count as missing.
    let none = if choice.is_empty() { " {}" } else { "" };
    output += &format!("{margin}chosen:{none}{}{newline}", remark("chosen"));
    output.extend(old.iter().copied().filter(|line| line.trim_start().starts_with('#')));
    for (name, &goal) in choice {
        let goal = match goal {
            Goal::Speed => "speed",
            Goal::Memory => "memory",
            Goal::Closures => "closures",
        };
        output += &format!("{margin}  {}: {goal}{}{newline}", quoted(name), remark(name));
    }
    output + &lines[end..].concat()
}

fn is_content(line: &str) -> bool {
    !line.trim().is_empty() && !line.trim_start().starts_with('#')
}

fn indentation(line: &str) -> &str {
    &line[..line.len() - line.trim_start_matches(' ').len()]
}

/// The comment that ends a line, with the space before it.
fn comment(line: &str) -> &str {
    let after_key = line.split_once(':').map_or("", |(_, rest)| rest).trim_end();
    after_key.find(" #").map_or("", |at| &after_key[after_key[..at].trim_end().len()..])
}

fn quoted(name: &str) -> String {
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic())
        && name.contains('.')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || "._'".contains(c));
    let escaped = |c: char| match c {
        '"' | '\\' => format!("\\{c}"),
        ' '..='~' => c.to_string(),
        _ => format!("\\U{:08x}", u32::from(c)),
    };
    if plain { name.to_owned() } else { format!("\"{}\"", name.chars().map(escaped).collect::<String>()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(before: Option<&[u8]>) -> Result<Vec<u8>> {
        let folder = tempfile::tempdir()?;
        let file = folder.path().join(super::super::FILE_NAME);
        before.map(|bytes| fs::write(&file, bytes)).transpose()?;
        let outcome = write_choice(
            &file,
            &Choice::from([("A.f".into(), Goal::Memory), ("A.( @ )".into(), Goal::Speed)]),
        );
        assert!(outcome.is_ok() || fs::read(&file).ok().as_deref() == before, "a failure changed the file");
        outcome.and_then(|()| Ok(fs::read(&file)?))
    }

    const SECTION: &str = "chosen:\n  \"A.( @ )\": speed\n  A.f: memory\n";

    #[test]
    fn a_missing_file_or_section_is_added() {
        assert_eq!(written(None).unwrap(), format!("version: 1\n{SECTION}").as_bytes());
        assert_eq!(written(Some(b"goal: memory")).unwrap(), format!("goal: memory\n{SECTION}").as_bytes());
        assert_eq!(written(Some(b"chosen: {B.g: memory}\n")).unwrap(), SECTION.as_bytes());
    }

    #[test]
    fn comments_other_keys_line_ends_and_the_encoding_stay() {
        let before = "# café\nversion: 1\nchosen:  # measured\n  # by hand\n  A.f: speed # hot\n\n  B.g: memory\n\n# next\ngoal:   speed\n";
        let after = "# café\nversion: 1\nchosen:  # measured\n  # by hand\n  \"A.( @ )\": speed\n  A.f: memory # hot\n\n# next\ngoal:   speed\n";
        let forms: [fn(&str) -> Vec<u8>; 5] = [
            |text| text.into(),
            |text| format!("\u{feff}{}", text.replace('\n', "\r\n")).into(),
            |text| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect(),
            |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            |text| text.chars().map(|c| c as u8).collect(),
        ];
        for form in forms {
            assert_eq!(written(Some(&form(before))).unwrap(), form(after));
        }
    }

    #[test]
    fn a_file_that_would_lose_something_is_left_as_it_is() {
        for before in ["{version: 1, goal: speed}\n", "gaol: speed\n"] {
            assert!(written(Some(before.as_bytes())).is_err(), "{before}");
        }
    }
}
