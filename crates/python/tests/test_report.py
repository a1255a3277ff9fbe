"""The report, and where its checks come from."""

import pickle

import netrate
import pandas as pd
import pytest

UNCHECKED = "This page cannot say"


def page_of(fit, folder, *arguments, **keywords):
    fit.report(folder / "report.html", *arguments, **keywords)
    return (folder / "report.html").read_text(encoding="utf-8")


def test_a_fit_has_its_checks_when_fresh_saved_or_pickled(example, tmp_path):
    fit = netrate.infer(example, method="mle", model="fading:0.25")
    page = page_of(fit, tmp_path)
    assert "the model matches the delays" in page and UNCHECKED not in page
    fit.save(tmp_path / "fit.json")
    assert page_of(netrate.load(tmp_path / "fit.json"), tmp_path) == page
    assert page_of(pickle.loads(pickle.dumps(fit)), tmp_path) == page


def test_an_edited_fit_needs_a_table_for_them(example, tmp_path):
    fit = netrate.infer(example, method="mle", model="fading:0.25")
    fit.edges = fit.edges.head(3)
    assert UNCHECKED in page_of(fit, tmp_path)
    page = page_of(fit, tmp_path, pd.read_csv(example), title="Three & no more")
    assert "does not match" in page and "<h1>Three &amp; no more</h1>" in page


def test_a_method_without_rates_says_so_and_bad_arguments_are_refused(example, tmp_path):
    fit = netrate.infer(example, method="netinf", edges=5)
    assert "netinf estimates no rates" in page_of(fit, tmp_path)
    with pytest.raises(ValueError, match=r"written as \.html"):
        fit.report(tmp_path / "report.pdf")
    with pytest.raises(TypeError, match="horizon"):
        fit.report(tmp_path / "report.html", horizon=3)
