"""`import --review`: the engineer corrects what was assumed, and gives it back."""

import csv

import pytest
from commands import run_command

from hrc_scheduler.model.errors import InputError

LIST = {"bom.csv": "Ref,Value,Footprint\nR1,=1+1,AXIAL-0.4\nK1,relay,G5\nC1,1n,0805\nL1,1u,NR4\nJ1,DNP,HDR1X2\n"}


@pytest.fixture
def reviewed(imported, tmp_path):
    """The review of these files, with some cells changed, as {name: content}."""

    def review(files, delimiter=",", **changes):
        imported(files, review=tmp_path / "written.csv")
        header, *rows = csv.reader((tmp_path / "written.csv").read_text("utf-8-sig").splitlines())
        rows = [[changes.get(row[0], {}).get(*cell) for cell in zip(header, row, strict=True)] for row in rows]
        return {"review.csv": "\n".join(delimiter.join(f'"{cell}"' for cell in row) for row in [header, *rows])}

    return review


def test_each_part_has_a_row_with_what_was_assumed(reviewed):
    rows = {row["Reference"]: row for row in csv.DictReader(reviewed(LIST)["review.csv"].splitlines())}
    assert {name: (row["Fitted"], row["Mounting"], row["Pins"], row["Doubtful"]) for name, row in rows.items()} == {
        "C1": ("yes", "SMD", "", ""),
        "J1": ("no", "", "", ""),
        "K1": ("yes", "THT", "5", "yes"),
        "L1": ("yes", "THT", "2", "yes"),
        "R1": ("yes", "THT", "2", ""),
    }
    assert "mounting could not be inferred" in rows["K1"]["Assumed and why"]
    assert rows["R1"]["Value"] == "'=1+1"


def test_an_unchanged_review_gives_the_same_product_with_or_without_its_list(imported, reviewed):
    product = imported(LIST).product
    result = imported(reviewed(LIST) | LIST)
    assert result.product == product
    assert not any("Doubtful" in line or "corrects" in line for line in result.report.lines())
    assert imported(reviewed(LIST), product_id="bom").product == product


def test_corrections_overrule_the_other_files(imported, reviewed):
    changes = {
        "K1": {"Pins": "4", "Lead form": "radial", "Height (mm)": "15,5"},
        "L1": {"Mounting": "smd"},
        "C1": {"Mounting": "THT", "Footprint": "805"},
        "J1": {"Fitted": "Yes"},
        "R1": {"Fitted": "no"},
    }
    result = imported(LIST | reviewed(LIST, ";", **changes))
    assert result.pins == {"C1": 2, "J1": 2, "K1": 4}
    parts = result.product.part_by_reference
    assert (parts["K1"].height_mm, parts["C1"].package) == (15.5, "0805")
    assert "K1.cut" in result.product.task_by_id
    assert {"review.csv adds (2): C1, J1", "review.csv leaves out (2): L1, R1"} <= set(result.report.lines())


def test_a_repeated_reference_can_be_corrected_by_itself(imported, reviewed):
    placed = {"pos.csv": "Ref,X (mm),Y (mm)\nR1,5,5\nR1,20,5"}
    (part,) = imported(placed | reviewed(placed, R1={"Fitted": "no"})).product.parts
    assert (part.reference, part.position) == ("R1_2", (20, 5))


def test_a_review_of_an_older_list_is_reported(imported, reviewed):
    review = reviewed(LIST)
    lines = imported({"bom.csv": LIST["bom.csv"].replace("K1", "K2")} | review).report.lines()
    assert "Not in review.csv, so not reviewed (1): K2" in lines
    assert "In review.csv but in no other file, so not used (1): K1" in lines


@pytest.mark.parametrize("title", ["Fitted", "Mounting", "Pins", "Lead form", "Side", "Height (mm)"])
def test_a_cell_that_makes_no_sense_is_refused_by_its_place(imported, reviewed, title):
    with pytest.raises(InputError, match=f"review.csv: line 4, column '{title[:6]}.*'maybe'"):
        imported(LIST | reviewed(LIST, K1={title: "maybe"}))


def test_the_command_never_writes_over_a_review_that_it_reads(write, tmp_path):
    bom, review = write("bom.csv", LIST["bom.csv"]), tmp_path / "review.csv"
    assert run_command("import", bom, "--review", review).status == 0
    written = review.read_text()
    assert run_command("import", bom, review, "--review", review).status == 2
    assert review.read_text() == written


def test_writing_a_review_again_keeps_the_corrected_one(write, tmp_path):
    bom, review = write("bom.csv", LIST["bom.csv"]), tmp_path / "review.csv"
    run_command("import", bom, "--review", review)
    run_command("import", bom, "--review", review)
    assert [path.name for path in tmp_path.glob("review*")] == ["review.csv"]
    corrected = review.read_bytes().replace(b'"THT",5', b'"THT",4')
    review.write_bytes(corrected)
    run_command("import", bom, "--review", review)
    assert (tmp_path / "review.1.csv").read_bytes() == corrected != review.read_bytes()
