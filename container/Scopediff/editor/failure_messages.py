"""Reading the messages of Sublime's test runner. Their layout is undocumented, so what is not recognised stays None."""

from __future__ import annotations

import re

from ..protocol.json_values import JsonObject

_PLACE = re.compile(r"(?P<file>.*?):(?P<row>\d+):(?P<col>\d+)(?:: (?P<rest>.*))?")
_BEFORE_4181 = re.compile(r"\[(?P<selector>.*)\] does not match scope \[(?P<scopes>.*)\]")
_QUOTED_ROW = re.compile(r" *(?P<number>\d*) \| ?(?P<text>.*)")
_MARKS = re.compile(r"[ ^@-]*")
_ACTUAL = re.compile(r" *(?P<carets>\^+)(?P<scopes>.*)")


def parse_failure(message: str, token: str, end_token: str) -> JsonObject:
    """The tokens are the test header's: they surround the selector in a quoted assertion line."""
    head, *body = message.split("\n")
    place = _PLACE.fullmatch(head)
    failure: JsonObject = {
        "file": place and place["file"],
        "row": place and int(place["row"]),
        "col": place and int(place["col"]),
        "error_label": next((line[len("error:") :].strip() for line in body if line.startswith("error:")), None),
        "expected_selector": None,
        "assertion_row": None,
        "actual": [],
    }
    if place and place["rest"]:
        return {**failure, **_one_line(place["rest"], int(place["col"]) - 1)}

    split = body.index("actual:") if "actual:" in body else len(body)
    quoted = [row for row in map(_QUOTED_ROW.fullmatch, body[:split]) if row]
    numbered = [row for row in quoted if row["number"]]
    if len(numbered) > 1:
        failure["assertion_row"] = int(numbered[-1]["number"])
        failure["expected_selector"] = _selector(numbered[-1]["text"], token, end_token)
    marks = next((_MARKS.match(row["text"]) for row in quoted if not row["number"]), None)
    marked = {column for column, mark in enumerate(marks[0] if marks else "") if mark != " "}
    failure["actual"] = _failed_runs(body[split + 1 :], marked)
    return failure


def _one_line(text: str, column: int) -> JsonObject:
    mismatch = _BEFORE_4181.fullmatch(text)
    if mismatch is None:
        return {"error_label": text}
    return {
        "error_label": "scope does not match",
        "expected_selector": mismatch["selector"].strip(),
        "actual": [{"col_range": [column, column + 1], "scope_chain": mismatch["scopes"].split()}],
    }


def _selector(line: str, token: str, end_token: str) -> str | None:
    assertion = re.match(rf"\s*{re.escape(token)}\s*(?:\^+|<-|@+)(.*)", line)
    if assertion is None:
        return None
    return (assertion[1].partition(end_token)[0] if end_token else assertion[1]).strip()


def _failed_runs(lines: list[str], marked: set[int]) -> list[JsonObject]:
    """Sublime lists every token under the assertion, whole, and marks the columns that failed."""
    runs: list[JsonObject] = []
    for line in lines:
        row = _QUOTED_ROW.fullmatch(line)
        actual = row and _ACTUAL.fullmatch(row["text"])
        if actual:
            columns = [column for column in range(*actual.span("carets")) if not marked or column in marked]
            if columns:
                runs.append({"col_range": [columns[0], columns[-1] + 1], "scope_chain": actual["scopes"].split()})
    return runs
