//! Users' own wording, and their mistakes.

use exdate::Grammar;

use crate::support::{review_codes, root};

fn load(text: &str) -> Result<Grammar, String> {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("ours.cues"), text).unwrap();
    Grammar::builtin()
        .with_dir(folder.path())
        .map_err(|error| error.to_string().split("ours.cues").last().unwrap().to_owned())
}

/// The notice and the grammar are those of the worked example in the manual.
#[test]
fn the_manuals_example_works() {
    let manual = std::fs::read_to_string(root().join("docs/grammars.md")).unwrap();
    let block = |tag: &str| manual.split(&format!("```{tag}\n")).nth(1).unwrap().split("```").next().unwrap();
    let document = exdate::extract("notice.txt", block("notice").as_bytes()).unwrap();
    assert!(review_codes(&exdate::parse(&document)[0]).contains(&"unexplained_figure"));

    let notice = &exdate::parse_with(&document, &load(block("cues")).unwrap())[0];
    assert_eq!(notice.review, []);
    assert_eq!(notice.events[0].actions[0].to_string(), "special dividend SEK 3.40");
    assert!(notice.evidence["/events/0/actions/0/amount"].rule.ends_with("ours.cues:5)"));
}

#[test]
fn an_own_cue_does_not_hide_a_reversal() {
    let grammar = load("[action.special_dividend]\nwindfall remittance").unwrap();
    let review = |ending: &str| {
        let text = format!(
            "The board of Exempel AB proposed a windfall remittance of SEK 5.00 per share{ending}. \
             The Ex-date is May 10, 2027. Nasdaq will adjust options and futures in Exempel (EXB)."
        );
        let document = exdate::extract("notice.txt", text.as_bytes()).unwrap();
        exdate::parse_with(&document, &grammar).remove(0).review
    };
    assert_eq!(review(""), []);
    assert_ne!(review(", which the meeting rejected"), []);
    assert_ne!(review(", which the meeting threw out"), []);
}

#[test]
fn own_plain_words_are_harmless_before_an_amount_and_in_a_remark() {
    let text = "Exempel AB pays an extra dividend gallantly of SEK 5.00 per share. Everyone rejoices. \
                The Ex-date is May 10, 2027. Nasdaq will adjust options and futures in Exempel (EXB).";
    let document = exdate::extract("notice.txt", text.as_bytes()).unwrap();
    assert_eq!(review_codes(&exdate::parse(&document)[0]), ["new_wording", "new_wording"]);

    let notice = &exdate::parse_with(&document, &load("[word.plain]\ngallantly|rejoices").unwrap())[0];
    assert_eq!(notice.review, []);
    assert_eq!(notice.events[0].actions[0].to_string(), "special dividend SEK 5.00");
}

#[test]
fn a_mistake_is_reported_with_its_line_and_mend() {
    let mistakes = [
        "[action.special_divident]\nx",
        "jubilee payment",
        "format = 2",
        "language = fi",
        "[date.ex]\n\n~3 day",
        "[date.ex]\nday ~99 after",
        "[date.ex]\n<day> after",
        "[date.ex]\n$missing day",
        "[date.ex]\nex/day",
        "[months]\n13 = undecimber",
        "[months]\nsmarch",
        "[patterns]\nnotice_number = CA(",
    ];
    let messages: Vec<String> = mistakes.iter().map(|text| load(text).unwrap_err()).collect();
    insta::assert_snapshot!(messages.join("\n"));
}
