"""Python has a keyword for each flag, and its messages name the keyword."""

import inspect
import re

import netrate
import pandas as pd
import pytest
from netrate._native import with_keywords
from netrate._reading import Reading

# What the command writes is a method of the fit, and shards are for batch systems.
NO_KEYWORDS = {"output", "raw_names", "plot", "plot_edges", "summary", "save_fit", "report", "shard", "plan"}


def flags_of(command, name):
    flags = re.findall(r"^ +(?:-\w, )?--([a-z-]+)(?: <.*|$|  )", command(name, "--help").stdout, re.MULTILINE)
    return {flag.replace("-", "_") for flag in flags} - {"help", "quiet"}


def test_every_flag_is_a_keyword(command):
    keywords = set(inspect.signature(netrate.infer).parameters)
    assert flags_of(command, "infer") - NO_KEYWORDS == keywords - {"table", "client"}
    assert flags_of(command, "inspect") - {"json", "threads"} == set(Reading.__annotations__)


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        ("skip such rows with --skip-missing", "skip such rows with `skip_missing`"),
        ("--date-order dmy or --date-order mdy", 'date_order="dmy" or date_order="mdy"'),
        (
            "1.5 (--decimal-mark point), or --format names it",
            '1.5 (decimal_mark="point"), or `format` names it',
        ),
        ("give --columns A,B,DATE+TIME.", 'give columns="A,B,DATE+TIME".'),
        ("try --top-nodes 100, --utc-offset +02:00", 'try top_nodes=100, utc_offset="+02:00"'),
        ("add --where 'state=New York'; or --tick none", 'add where="state=New York"; or tick="none"'),
        ("spread it with --shard", "spread it with `client`"),
        ("a--b.csv: `é --node` is -- no flag `", "a--b.csv: `é --node` is -- no flag `"),
    ],
)
def test_flags_become_keywords(message, expected):
    assert with_keywords(message) == expected


def test_errors_warnings_and_reports_name_keywords(example, tmp_path):
    with pytest.raises(ValueError, match="`skip_missing`"):
        netrate.inspect(pd.DataFrame({"cascade": [1, 1], "node": ["a", "b"], "time": [0, None]}))
    with pytest.raises(ValueError, match=r"`top_nodes` or `horizon`.* `client`.* `max_pairs`"):
        netrate.infer(example, max_pairs=1)
    (tmp_path / "latin.csv").write_bytes(b"cascade,node,time\n1,Andr\xe9,0\n1,b,1\n")
    with pytest.warns(netrate.NetrateWarning) as caught:
        findings = netrate.inspect(tmp_path / "latin.csv")
    assert findings["warnings"] == [str(warning.message) for warning in caught]
    assert any("`encoding`" in warning for warning in findings["warnings"])
    assert 'To repeat this choice: model="fading:' in repr(netrate.infer(example))
