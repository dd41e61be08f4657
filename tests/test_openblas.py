"""OpenBLAS is given older routines only where its own choice would crash."""

import importlib.metadata
from types import SimpleNamespace

import pytest

from quakespan import openblas

ZEN_2 = "AMD64 Family 23 Model 113 Stepping 0, AuthenticAMD"
ZEN_5 = "AMD64 Family 26 Model 2 Stepping 1, AuthenticAMD"
INTEL = "Intel64 Family 6 Model 154 Stepping 3, GenuineIntel"


@pytest.mark.parametrize(
    ("platform", "processor", "numpy", "own_choice", "routines"),
    [
        ("win32", ZEN_5, "2.5.5", None, "Sandybridge"),
        ("win32", ZEN_5, "2.5.5", "Nehalem", "Nehalem"),
        ("win32", ZEN_5, "2.4.6", None, None),
        ("win32", ZEN_2, "2.5.5", None, None),
        ("win32", INTEL, "2.5.5", None, None),
        ("linux", ZEN_5, "2.5.5", None, None),
    ],
)
def test_only_the_faulty_combination_is_steered(monkeypatch, platform, processor, numpy, own_choice, routines):
    environment = {"PROCESSOR_IDENTIFIER": processor} | ({"OPENBLAS_CORETYPE": own_choice} if own_choice else {})
    monkeypatch.setattr(openblas, "os", SimpleNamespace(environ=environment))
    monkeypatch.setattr(openblas, "sys", SimpleNamespace(platform=platform))
    monkeypatch.setattr(importlib.metadata, "version", lambda _: numpy)
    openblas.avoid_faulty_routines()
    assert environment.get("OPENBLAS_CORETYPE") == routines
