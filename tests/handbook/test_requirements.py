"""The table of what the norms' prose requires, and the labels that say how each rule was checked."""

import pytest

import vincolo
from support import CASES, demo
from vincolo.rulebook.book import open_rulebook
from vincolo.rulebook.library import open_library
from vincolo.rulebook.requirements import requirements_of

BOOK = open_rulebook(open_library(), "NTC2018")
READ = {
    "NTC2018": "2.4.1 2.4.2 2.4.3 7.8.1 8.3 8.4.1 8.4.2 8.4.3 8.5.1 8.5.2 8.5.3 8.5.4 8.5.5 8.7.1",
    "CIRC2019": "C2.4 C7.8.1 C8.3 C8.4 C8.5.3 C8.5.4 C8.5.5 C8.7.1.1 C8.7.1.2 C8.7.1.3 C8.7.1.4",
    "LG2011": "2.1 2.2 2.3 2.4 2.5 4.1 4.2 5.2 5.3 5.4.2 5.4.3 5.4.4 5.4.5",
}


@pytest.mark.parametrize("source", READ)
def test_every_clause_that_was_read_has_its_requirements_and_their_rules_exist(source):
    listed = requirements_of(BOOK)[source]
    assert [each for each in READ[source].split() if not any(item.clause.startswith(each) for item in listed)] == []
    assert all(item.limit or item.rules for item in listed)


@pytest.mark.parametrize(
    ("answer", "words"),
    [('rule = "lg2011/none.toml"', "unknown rule"), ('question = "lg2011/2.4-site.toml"', "has no question")],
)
def test_a_requirement_that_names_the_wrong_rule_is_refused(tmp_path, answer, words):
    _, pack = demo(
        tmp_path, f'[[requirements]]\nsource = "LG2011"\nclause = "2.4"\ntext = {{ it = "a", en = "a" }}\n{answer}\n'
    )
    with pytest.raises(vincolo.InputError, match=words):
        requirements_of(open_rulebook(open_library([pack]), "NTC2018"))


def test_a_modelling_choice_cites_no_clause(tmp_path):
    path, pack = demo(tmp_path, 'x = { @, status = "model", clause = "5.4", constant = 1, result = true }')
    with pytest.raises(vincolo.InputError, match="a modelling choice cites no clause"):
        vincolo.assess(path, rules=[pack])["demo.x"]


def test_the_four_labels_are_told_apart():
    trace = vincolo.assess(CASES / "palace.toml", edition="NTC2008")
    names = ("palace.Se_SLV", "site.SLV.ag", "site.CU", "palace.storeys.ground.x_G")
    assert [trace[each].citation.status for each in names] == ["checked", "restated", "unverified", "model"]
    assert trace["palace.storeys.ground.x_G"].clause == ""
