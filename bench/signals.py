"""A machine that joins the elements of an XML file by equality."""
import random
from pathlib import Path

from harness import WORK

MACHINE = """RULES_MACHINE Signals
CONSTANTS doc
PROPERTIES doc = READ_XML("net.xml", "auto")
OPERATIONS
  RULE one_signal_in_a_place BODY
    RULE_FAIL a, b
    WHEN a : ran(doc) & a'element = "signal" & b : ran(doc) & b'element = "signal" &
         a'attributes("place") = b'attributes("place") & a'recId < b'recId
    COUNTEREXAMPLE STRING_FORMAT("~w and ~w, on ~w", a'attributes("id"), b'attributes("id"),
                                 doc(a'pId)'attributes("id"))
    END
  END
END
"""


def signals(count: int) -> Path:
    """A tenth of the elements are tracks, and about one signal in twenty shares its place."""
    folder = WORK / f"signals-{count}"
    folder.mkdir(exist_ok=True)
    dice = random.Random(4)
    with open(folder / "net.xml", "w", encoding="utf-8") as file:
        print("<net>", file=file)
        for track in range(count // 10):
            print(f'<track id="T{track}">', file=file)
            for i in range(9):
                print(f'<signal id="S{track}.{i}" place="P{dice.randrange(18 * count)}"/>',
                      file=file)
            print("</track>", file=file)
        print("</net>", file=file)
    machine = folder / "Signals.rmch"
    machine.write_text(MACHINE)
    return machine
