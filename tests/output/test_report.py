"""The pages, in Chromium, and a result in a notebook."""

import io
import re
import shlex
import shutil
from dataclasses import replace

import numpy as np
import pytest
from matplotlib.image import imread
from playwright.sync_api import sync_playwright

import mces
from mces.output.report.command import repeating_command
from mces.output.report.page import report_page
from tests.support.helpers import MOTIFS, TABLES, contents, planted_sets, read_table, write_fasta
from tests.support.peak_helpers import program

HOSTILE = "<img src=x onerror=alert(1)>'\"&amp;"
OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=OFFLINE)


@pytest.fixture
def visit(browser):
    """Opens a file, and fails on any complaint of the browser's or any request that is no file."""
    page = browser.new_page(viewport={"width": 1280, "height": 800}, offline=True)
    faults = []
    page.on("console", lambda message: faults.append(message.text))
    page.on("request", lambda asked: asked.url.startswith("file:") or faults.append(asked.url))

    def open_file(path):
        page.goto(path.as_uri())
        return page

    yield open_file
    page.close()
    assert not faults


def overflow(page):
    return page.evaluate("document.documentElement.scrollWidth - innerWidth")


def coloured_share(element):
    pixels = imread(io.BytesIO(element.screenshot()))[..., :3]
    return (np.ptp(pixels, axis=2) > 0.3).mean()


def test_the_report_alone_shows_each_motif_and_the_inputs(
    visit, study_result, study_folder, tmp_path
):
    page = visit(shutil.copy(study_folder / "report.html", tmp_path / "alone.html"))
    assert page.locator(".motif").count() == len(study_result.motifs) > 0
    for motif in study_result.motifs:
        section = page.locator(f"#{motif.id}")
        shares = f"{motif.test_share:.1%}", f"{motif.control_share:.1%}"
        assert all(text in section.inner_text() for text in (motif.consensus, *shares, "E-value"))
        assert "bp from the summit" in section.locator(".positions").text_content()
        assert [coloured_share(e) > 0.1 for e in section.locator(".strands svg").all()] == [
            True
        ] * 2
    inputs = page.locator("#inputs").inner_text()
    for own in study_result.inputs.values():
        assert f"{own['gc_content']:.1%}" in inputs
    assert re.search(r"Length \(bp\)\s+100\s+100", inputs)
    assert page.locator("#command pre").inner_text() == repeating_command(study_result)


def tallest_letters(logo):
    """The top letter of each column, by the column's place on the page."""
    script = (
        "e => [...e.querySelectorAll('use')].map(u => [u.getBoundingClientRect(), u.href.baseVal])"
    )
    letters = sorted(logo.evaluate(script), key=lambda letter: letter[0]["height"])
    return {round(box["x"]): name[-1] for box, name in letters}


def test_logos_show_both_strands_and_line_up_with_the_known_motif(visit, planted_files, tmp_path):
    rows = (" ".join(str(9 * (base == own)) for base in MOTIFS[0][3:] + "A") for own in "ACGT")
    (tmp_path / "known").write_text(f">id {HOSTILE}\n" + "\n".join(rows))
    result = mces.discover(*planted_files, known=tmp_path / "known", max_motifs=1)
    (tmp_path / "report.html").write_bytes(report_page(result, []))
    page = visit(tmp_path / "report.html")
    strands = map(tallest_letters, page.locator(".strands svg").all())
    words = {"".join(letter for _, letter in sorted(own.items())) for own in strands}
    assert words == {MOTIFS[0], "GAGCCTGTAATC"}
    ours, theirs = map(tallest_letters, page.locator(".matches svg").all())
    assert len(ours.items() & theirs.items()) == 9
    assert page.locator(".matches b").inner_text() == HOSTILE


def test_wide_motifs_and_long_names_fit_a_laptop_a_phone_and_paper(visit, study_result, tmp_path):
    wide = replace(study_result.motifs[0], matrix=study_result.motifs[0].matrix * 5)
    result = replace(study_result, motifs=(wide,) * 4, warnings=("x" * 400,))
    (tmp_path / "report.html").write_bytes(report_page(result, []))
    page = visit(tmp_path / "report.html")
    for width, medium in ((1280, "screen"), (400, "screen"), (688, "print")):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(media=medium)
        assert overflow(page) <= 0
    assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) <= 6


def test_names_stay_text_and_nothing_found_is_said(visit, tmp_path):
    path = write_fasta(tmp_path / f"{HOSTILE}\udce9.fa", ["ACGTTGCATGCCGATA"])
    mces.discover(path).save(tmp_path / "out")
    page = visit(tmp_path / "out/report.html")
    assert page.locator("h1").inner_text() == f"Motifs in {HOSTILE}\ufffd.fa"
    assert page.locator("img, script").count() == 0
    assert "No significant motif" in page.inner_text("body")
    assert "too few" in page.inner_text("#warnings")
    links = [link.get_attribute("href") for link in page.locator("#command a").all()]
    assert {"motifs.meme", "sites.tsv"} <= set(links) <= set(contents(tmp_path / "out"))


def test_the_command_in_the_report_repeats_the_run(command, study, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(study.peaks, "-my $(peaks)")
    options = {"size": 80, "top_peaks": 90, "background": "flanks", "seed": 0, "strand": "forward"}
    result = mces.discover("-my $(peaks)", genome=study.genome, mask_lower_case=True, **options)
    result.save("first", report=False)
    words = shlex.split(repeating_command(result))
    assert command(*words[1:], "-o", "again", "--no-report")[0] == 0
    assert mces.Result.load("again").parameters == result.parameters
    assert all(contents(tmp_path / "again")[n] == contents(tmp_path / "first")[n] for n in TABLES)


def test_a_batch_has_an_index_that_leads_to_the_reports(visit, command, study, tmp_path):
    (inbox := tmp_path / "inbox").mkdir()
    shutil.copy(study.peaks, inbox / f"javascript:{HOSTILE} #1.bed")
    (inbox / "bad.bed").write_text("chr1\t5\t9\nchr1\t<b>\t9\n")
    arguments = inbox, "-o", tmp_path / "out", "--genome", study.genome, "--settle", 0
    assert command("batch", *arguments, "--max-motifs", 1)[0] == 1
    page = visit(tmp_path / "out/index.html")
    bad, good = page.locator("tbody tr").all()
    assert "line 2: the start '<b>'" in bad.inner_text()
    assert read_table(tmp_path / "out/batch.tsv")[1]["first_motif"] in good.inner_text()
    assert coloured_share(good.locator("img")) > 0.05
    assert overflow(page) <= 0
    good.locator("a").click()
    assert page.locator("h1").inner_text() == f"Motifs in javascript:{HOSTILE} #1.bed"


def test_a_notebook_shows_the_table_and_logos(visit, result, tmp_path):
    (tmp_path / "cell.html").write_text("<meta charset=utf-8>" + result._repr_html_(), "utf-8")
    rows = visit(tmp_path / "cell.html").locator("tbody tr").all()
    assert len(rows) == len(result.motifs)
    for row, motif in zip(rows, result.motifs, strict=True):
        assert f"{motif.test_share:.1%}" in row.inner_text()
        assert coloured_share(row.locator("svg")) > 0.1


def test_a_result_gives_a_data_frame(result):
    frame = result.to_frame()
    assert frame["consensus"].to_dict() == {motif.id: motif.consensus for motif in result.motifs}
    assert frame["test_share"].dtype == float
    empty = mces.discover(planted_sets()[1][:5]).to_frame()
    assert (len(empty), list(empty.columns)) == (0, list(frame.columns))
