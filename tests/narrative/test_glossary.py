"""Finding the glossary's terms in a text."""

import pytest

from sourcesink.narrative.glossary import TERMS, mentions


@pytest.mark.parametrize("term", TERMS, ids=lambda term: term.name)
def test_a_term_is_found_whole_by_its_name(term):
    text = f"See {term.name}."
    (mention,) = mentions(text)
    assert mention.term == term
    assert text[mention.start : mention.end] == term.name


def test_a_part_of_a_word_is_no_term():
    assert list(mentions("Resources for a sinking visitor.")) == []
    found = [mention.term.name for mention in mentions("Pseudo-sinks and Sources")]
    assert found == ["pseudo-sink", "source"]
