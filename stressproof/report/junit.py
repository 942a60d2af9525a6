"""`junit.xml`: a test for each case, with its checks as the output."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from xml.etree import ElementTree as xml

from stressproof.files import printable, write_text
from stressproof.report import wording
from stressproof.results import CaseResult


def write_junit(cases: Iterable[CaseResult], path: Path, interrupted: bool = False) -> None:
    """Write the file. An interrupted run has one more test, in error."""
    tests = []
    counts = Counter[str]()
    stop = CaseResult(
        name="the whole run",
        model="stressproof",
        status="error",
        problems=["The run was interrupted"],
    )
    for group in (cases, [stop] * interrupted):
        for case in group:
            tests.append(xml.tostring(_test(case), encoding="unicode"))
            counts["skipped" if case.impossible else case.status] += 1
    head = f'<testsuite name="stressproof" tests="{len(tests)}" failures="{counts["failed"]}" errors="{counts["error"]}" skipped="{counts["skipped"]}">'
    lines = [
        '<?xml version="1.0" encoding="utf-8"?>',
        "<testsuites>",
        head,
        *tests,
        "</testsuite>",
        "</testsuites>",
        "",
    ]
    write_text(path, printable("\n".join(lines)))


def _test(case: CaseResult) -> xml.Element:
    test = xml.Element(
        "testcase",
        classname=case.model,
        name=case.name,
        time=f"{sum(level.seconds for level in case.meshes):.3f}",
    )
    if case.status != "passed":
        kind = "failure" if case.status == "failed" else "error"
        kind = "skipped" if case.impossible else kind
        xml.SubElement(test, kind, message=case.problems[0]).text = "\n".join(case.problems)
    lines = [
        f"{check.id}: {check.verdict}, {wording.deviation(check)}"
        for check in case.checks
        if not check.aside
    ]
    xml.SubElement(test, "system-out").text = "\n".join([case.title, *lines, *case.warnings])
    return test
