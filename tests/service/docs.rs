//! What the repository says of the service must stay true.

use std::process::Command;

use crate::support::{Backend, TestApp, walkrank};

#[test]
fn openapi_yaml_is_what_the_handlers_declare() {
    let generated = String::from_utf8(walkrank().arg("openapi").output().unwrap().stdout).unwrap();
    assert!(generated == include_str!("../../openapi.yaml"), "run: cargo run -- openapi > openapi.yaml");
    assert!(TestApp::start().get("/openapi.yaml").text() == generated);
}

/// The `$ ` lines of the `console` blocks, each with the output below it.
fn transcript(markdown: &str) -> Vec<(&str, &str)> {
    let blocks = markdown.split("```console").skip(1).map(|block| block.split("```").next().unwrap());
    blocks
        .flat_map(|block| block.split("\n$ ").skip(1))
        .map(|step| step.split_once('\n').unwrap_or((step, "")))
        .collect()
}

/// `…` in a transcript stands for any text, and white space does not count.
fn matches(shown: &str, actual: &str) -> bool {
    let squeeze = |text: &str| text.split_whitespace().collect::<String>();
    let (shown, actual) = (squeeze(shown), squeeze(actual));
    let mut pieces = shown.split('…');
    let rest = actual.strip_prefix(pieces.next().unwrap());
    let rest = rest.and_then(|rest| pieces.try_fold(rest, |rest, piece| Some(rest.split_once(piece)?.1)));
    rest.is_some_and(|rest| {
        rest.is_empty() || shown.ends_with('…') || actual.ends_with(shown.rsplit('…').next().unwrap())
    })
}

#[cfg(unix)]
#[test]
fn the_commands_in_the_readme_print_what_it_shows() {
    assert_transcript(include_str!("../../README.md"));
}

#[cfg(unix)]
#[test]
fn the_recipes_print_what_they_show() {
    assert_transcript(include_str!("../../docs/recipes.md"));
}

#[cfg(unix)]
#[test]
fn the_page_on_simulation_prints_what_it_shows() {
    assert_transcript(include_str!("../../docs/simulation.md"));
}

#[cfg(unix)]
#[test]
fn the_page_on_feeds_prints_what_it_shows() {
    assert_transcript(include_str!("../../docs/feeds.md"));
}

#[cfg(unix)]
fn assert_transcript(markdown: &str) {
    const NEXT: &str = "--next--";
    let app = TestApp::on(&Backend::local(), &[]);
    let steps = transcript(markdown);
    let script: String = steps.iter().map(|(command, _)| format!("{command}\necho {NEXT}\n")).collect();
    let script = script
        .replace("localhost:8080", &app.url)
        .replace("cargo run -q --release --", env!("CARGO_BIN_EXE_walkrank"));
    let output = Command::new("sh").args(["-ec", &script]).env("no_proxy", "*").output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(steps.len() >= 5 && printed.matches(NEXT).count() == steps.len());
    for ((command, shown), actual) in steps.into_iter().zip(printed.split(NEXT)) {
        assert!(matches(shown, actual), "`{command}` printed:\n{actual}");
    }
}
