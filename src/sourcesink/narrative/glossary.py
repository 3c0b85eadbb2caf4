"""The terms that results use, each with its meaning in plain words.

The app, the report and the manual all take their definitions from here.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple


class Term(NamedTuple):
    name: str
    meaning: str
    pattern: str = ""
    """A regular expression for its spellings. By default, its name or the plural of that."""


TERMS = (
    Term(
        "source",
        "A habitat where births outnumber deaths in the long run, so that it could keep itself "
        "going and has animals to spare.",
    ),
    Term(
        "sink",
        "A habitat where deaths outnumber births in the long run. It may still be full of animals "
        "that came from elsewhere.",
    ),
    Term(
        "undecided",
        "The data allow both a source and a sink: the 95% interval of growth includes 1. It does "
        "not mean that the habitat is in between.",
    ),
    Term(
        "true sink",
        "A sink that would die out if it were cut off, however few animals it held.",
    ),
    Term(
        "pseudo-sink",
        "A habitat that loses animals only because immigrants crowd it. Alone, it would persist.",
    ),
    Term(
        "ecological trap",
        "A true sink that dispersing animals choose over a better habitat.",
    ),
    Term(
        "local growth",
        "What one animal becomes in a step through births and deaths alone, with moves taken out. "
        "Above 1 is a source, and 0.9 is a loss of a tenth in each step.",
    ),
    Term(
        "long-run growth",
        "The factor by which a small population multiplies in a step, averaged over good and bad "
        "times. Below 1 it dies out in the end.",
    ),
    Term(
        "realised growth",
        "Next step's numbers over this step's, with moves included. It is 1 at equilibrium, in "
        "source and sink alike.",
    ),
    Term(
        "contribution",
        "What one animal of a habitat adds to the whole population in a step: itself if it "
        "survives, and its young, wherever they settle. It is local growth less those lost on "
        "the way.",
    ),
    Term(
        "window growth",
        "Growth over just the period that was studied. It says little of the long run, and is no "
        "verdict.",
    ),
    Term(
        "tipping point",
        "The share of young that would have to move between habitats unseen to overturn a verdict.",
    ),
    Term("natal dispersal", "The move of a young animal from its birthplace to where it breeds."),
    Term(
        "ledger",
        "The account of each habitat's animals in each step: births, deaths, arrivals and "
        "departures.",
    ),
    Term(
        "projection matrix",
        "A table of how many animals of each life stage one animal leaves after a step, by "
        "surviving and by breeding.",
        "projection matrix|projection matrices",
    ),
    Term(
        "reproductive value",
        "What an animal of some stage and habitat is worth to the future population, against "
        "others. An egg is worth less than an adult.",
    ),
    Term("net export", "The animals that leave a habitat and settle, less those that arrive."),
    Term(
        "η",
        "Eta: one habitat's production for its size, over another's. Above 1, the first is the "
        "more productive.",
    ),
    Term("inversion", "A source turning into a sink or the reverse, or η crossing 1."),
    Term("capacity", "The most animals that a habitat can hold.", "capacity|capacities"),
    Term("equilibrium", "The numbers at which a population settles and stays."),
    Term("philopatry", "The share of animals that stay where they were born."),
    Term("Allee effect", "Breeding that suffers when animals are few."),
    Term(
        "quasi-extinction",
        "Falling below a number of animals at which the population is taken for lost.",
    ),
    Term(
        "replicate",
        "One run of a simulation. Chance makes each differ, and together they give the risk.",
    ),
    Term(
        "Monte Carlo error",
        "The error that comes of running a simulation only so many times. It says nothing of "
        "errors in the rates.",
    ),
    Term(
        "95% interval",
        "The range of values that the data or the runs support. Such ranges hold the truth about "
        "19 times in 20, if the assumptions hold.",
    ),
    Term(
        "occasion",
        "One round of catching, such as a trapping session or a breeding season. Animals are "
        "born, die and move between occasions.",
    ),
    Term(
        "visit",
        "One of several days or nights within an occasion, so close together that no animal is "
        "born, dies or moves between them.",
    ),
    Term(
        "robust design",
        "A study with several visits in each occasion. The visits tell how many animals were "
        "missed, and the occasions how many survived.",
    ),
    Term("effort", "How hard a site was searched, such as trap-nights or hours of netting."),
    Term(
        "apparent survival",
        "The chance of staying alive and within the study. An animal that leaves for good counts "
        "as dead.",
    ),
    Term(
        "capture probability",
        "The chance that an animal which is alive and present is caught.",
        "capture probability|capture probabilities",
    ),
    Term(
        "recruitment",
        "New animals that join a site's population without having come from another studied site.",
        "recruitment|recruits",
    ),
    Term(
        "dead recovery",
        "A marked animal that is found dead and reported. Recoveries tell death from leaving.",
        "dead recovery|dead recoveries",
    ),
    Term("fidelity", "The chance that a survivor does not leave the study for good."),
    Term(
        "temporary absence",
        "Being alive but out of reach for an occasion, as when skipping a year of breeding.",
    ),
    Term(
        "hidden class",
        "A group of animals that are easier or harder to catch than the rest, though nothing "
        "recorded says which they are.",
        "hidden class|hidden classes",
    ),
    Term(
        "transient",
        "An animal that was only passing through when it was marked. Transients make survival "
        "look too low. Of an inversion: one that does not last.",
    ),
    Term(
        "trap response",
        "Being caught changes the chance of being caught again, as when animals learn to seek or "
        "to shun traps.",
    ),
    Term("covariate", "A measured quantity, such as rainfall, on which a rate may depend."),
    Term(
        "ĉ",
        "C-hat, or overdispersion: how much more the records vary than the model expects. At 1 "
        "it fits; above 1, variances are multiplied by it, and intervals widen.",
        "ĉ|overdispersion",
    ),
    Term(
        "AICc",
        "A score that weighs a model's fit against its number of parameters. Lower is better, and "
        "a difference under 2 is slight. QAICc is the same, allowing for ĉ.",
        "Q?AICc",
    ),
    Term(
        "WBWA",
        "Where before, where after: a test of memory. It fails if animals tend to go back to "
        "sites that they have used before.",
    ),
    Term(
        "3G.SR",
        "A test for transients: are newly marked animals seen again less often than those marked "
        "before? With one site it is called 3.SR.",
        r"3G?\.SR",
    ),
    Term(
        "3G.SM",
        "A test of whether an animal's past predicts when and where it is next seen. With one "
        "site it is called 3.SM.",
        r"3G?\.SM",
    ),
    Term(
        "M.ITEC",
        "A test for a trap response on the next occasion. With one site it is called 2.CT.",
        r"M\.ITEC|2\.CT",
    ),
    Term(
        "M.LTEC",
        "A test for a trap response on later occasions. With one site it is called 2.CL.",
        r"M\.LTEC|2\.CL",
    ),
    Term(
        "elasticity",
        "The percentage by which growth changes when a rate changes by one per cent.",
        "elasticity|elasticities",
    ),
)


class Mention(NamedTuple):
    """A term at its place in a text."""

    term: Term
    start: int
    end: int


def _spellings(term: Term) -> str:
    return term.pattern or f"{re.escape(term.name)}s?"


# A hyphen counts as part of a word, so that "pseudo-sink" is no mention of "sink".
_ANY_TERM = re.compile(
    r"(?<![\w-])(?:" + "|".join(f"({_spellings(term)})" for term in TERMS) + r")(?![\w-])",
    re.IGNORECASE,
)


def mentions(text: str) -> Iterator[Mention]:
    """Each use of a term in the text, in order.

    >>> [mention.term.name for mention in mentions("A true sink, by QAICc and 2.CT.")]
    ['true sink', 'AICc', 'M.ITEC']
    """
    for match in _ANY_TERM.finditer(text):
        assert match.lastindex is not None
        yield Mention(TERMS[match.lastindex - 1], match.start(), match.end())
