import html
import json
import re
import shutil
import subprocess

import nbformat
import openpyxl
import pandas as pd
import pytest
from pypdf import PdfReader

from ficcmodel.engine.explanation import Step
from ficcmodel.reporting.authoring.workbook import Workbook
from ficcmodel.reporting.typesetting import document
from ficcmodel.reporting.typesetting.index import write_index
from ficcmodel.reporting.typesetting.render import DocumentControl


@pytest.fixture(scope="module")
def pages(trial):
    return [" ".join(page.extract_text().split()) for page in PdfReader(trial.folder / "trial.pdf").pages]


def program(*names):
    found = next(filter(None, map(shutil.which, names)), None)
    return found or pytest.skip(f"{names[0]} is not installed")


def test_a_pack_has_every_form_of_each_report_and_says_what_it_skipped(trial):
    assert set(trial.manifest["outputs"]) == {
        "index.html",
        *(f"trial.{ending}" for ending in ("html", "pdf", "ipynb", "xlsx")),
        *(f"trial/{name}" for name in ("totals.csv", "wide.csv", "parameter_appendix.csv", "setting.txt")),
        "appendix.html",
        "appendix.pdf",
        *(f"my_notes.{ending}" for ending in ("html", "pdf", "ipynb")),
    }
    index = (trial.folder / "index.html").read_text()
    assert "It needs NSCC positions or the option --compare." in index
    links = set(re.findall(r'href="([^"#]+)', index))
    assert links == {*trial.manifest["outputs"], "manifest.json"} - {"index.html"}
    assert "answer 42" in (trial.folder / "my_notes.html").read_text()


def test_every_page_has_the_notice_the_pack_id_and_its_number(trial, pages):
    for number, page in enumerate(pages, 1):
        assert "An independent replica, not DTCC’s model." in page
        assert f"Pack {trial.manifest['pack_id']} · Page {number} of {len(pages)}" in page


def test_the_pdf_is_archival_and_has_the_house_parts(trial, pages):
    reader = PdfReader(trial.folder / "trial.pdf")
    assert re.search(rb"pdfaid:part\W+2", reader.xmp_metadata.stream.get_data())
    parts = [" ".join(item.title.split()) for item in reader.outline if not isinstance(item, list)]
    assert parts == ["Contents", "Document control", "1 Executive summary", "2 Method"]
    assert len(reader.pages[0]["/Annots"]) >= 3
    assert "what_if.volume_multiplier = 2" in pages[0]
    assert "See Table 3 and Figure 1." in pages[1]
    assert "Owner agrees" in pages[1]


def test_users_text_stays_text_in_the_documents(trial, pages, kit):
    page, printed = (trial.folder / "trial.html").read_text(), " ".join(pages)
    for name in kit.awkward:
        for form in (f"Heading {name}", f"Prose {name} at", f">{name}</td>"):
            assert form in html.unescape(page)
        assert f"Prose {name.replace('中文', '[U+4E2D][U+6587]')} at" in printed
    assert f"Chosen: {' '.join(kit.awkward[:5])}." in printed
    assert "Costs run from $100 to $1,000." in printed
    assert page.count("<math") == len(kit.awkward) + 1
    for text in (page, (trial.folder / "index.html").read_text()):
        assert not re.search(r"<script|<img src=x|<b>\$a", text)


def test_users_text_stays_text_in_csv_and_xlsx(trial, kit):
    table = pd.read_csv(trial.folder / "trial" / "totals.csv")
    assert set(table["portfolio"]) == {"'=1+1", *kit.awkward} - {"=1+1"}
    assert set(table["margin"]) == {2_000_000.5}
    rows = list(openpyxl.load_workbook(trial.folder / "trial.xlsx")["totals"].iter_rows(min_row=4))
    assert {(row[0].value, row[0].data_type, row[1].value) for row in rows} == {
        (name, "s", 2_000_000.5) for name in kit.awkward
    }


def test_no_code_warning_path_or_nan_reaches_the_reader(trial, pages):
    page = re.sub(r"base64,[^\"]+", "", (trial.folder / "trial.html").read_text())
    for text in (page, " ".join(pages)):
        assert not re.search(r"open_report|not for the reader|\bnan\b", text, re.IGNORECASE)
        assert str(trial.folder.parent) not in text
    assert any("not for the reader" in warning for warning in trial.warnings)


def test_a_wide_long_table_prints_every_cell_under_a_repeated_header(pages):
    for column in range(20):
        holding = [page for page in pages if f"1,000,000,{column:03}" in page]
        assert sum(page.count(f"1,000,000,{column:03}") for page in holding) == 70
        assert len(holding) > 1
        assert all(f"Charge{column} " in page for page in holding)


PROBE = """<iframe id=report src="pack/trial.html" width=1366 height=660></iframe>
<iframe id=index src="full/index.html" width=1366 height=660></iframe><pre id=out></pre>
<script>onload = () => {
  const [r, i] = ["report", "index"].map(id => document.getElementById(id).contentWindow), d = r.document;
  const [top, bottom] = [...d.querySelector("mfrac").children].map(part => part.getBoundingClientRect());
  out.textContent = JSON.stringify({
    fetched: [r, i].flatMap(w => w.performance.getEntriesByType("resource").map(entry => entry.name)),
    scripts: d.scripts.length + i.document.scripts.length,
    pictures: [...d.images].map(image => image.naturalWidth > 0),
    fraction_is_stacked: top.bottom <= bottom.top,
    dead_links: [...d.querySelectorAll("a[href^='#']")].filter(a => !d.getElementById(a.hash.slice(1))).length,
    too_wide: [r, i].map(w => w.document.documentElement.scrollWidth > w.innerWidth),
    chart_is_on_first_screen: i.document.images[0].getBoundingClientRect().top < i.innerHeight / 3,
    cut_off: [...i.document.querySelectorAll("main *")].filter(
      e => i.getComputedStyle(e).overflow != "visible" && e.tagName != "IMG").length,
  });
}</script>"""


def test_in_a_browser_with_no_network_all_is_drawn_and_the_index_cuts_off_nothing(trial, tmp_path):
    browser = program("chromium", "chromium-browser", "google-chrome")
    shutil.copytree(trial.folder, tmp_path / "pack")
    (tmp_path / "full").mkdir()
    divisions, words = ("gsd", "mbsd", "nscc"), "A sentence of some length. " * 12
    reports = [
        {
            "name": f"r{n}", "title": "MBSD model documentation", "description": "", "attachments": [],
            "verdicts": [{"division": d, "status": ("pass", "watch")[n % 2], "text": words} for d in divisions],
            "key_figures": [{"division": d, "label": f"L{n}", "value": "1", "headline": True} for d in divisions],
            "findings": [{"division": d, "severity": "low", "title": f"{n} {words}"} for d in divisions],
        }
        for n in range(12)
    ]  # fmt: skip
    periods = dict.fromkeys(divisions, ("2024-01-02", "2024-01-03"))
    write_index(
        tmp_path / "full",
        DocumentControl("id", None, "Notice", {"title": "T"}, periods, "", "", ""),
        reports,
        [],
        [
            *document.read_blocks(nbformat.read(trial.folder / "trial.ipynb", 4)),
            {"kind": "prose", "summary": True, "html": words},
        ],
        None,
    )
    (tmp_path / "probe.html").write_text(PROBE)
    flags = "--headless --no-sandbox --disable-gpu --disable-background-networking --no-first-run"
    offline = ["--host-resolver-rules=MAP * ~NOTFOUND", "--no-proxy-server", "--allow-file-access-from-files"]
    command = [browser, *flags.split(), *offline, f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    done = subprocess.run(
        [*command, (tmp_path / "probe.html").as_uri()], capture_output=True, text=True, timeout=120
    )
    assert json.loads(re.search(r'<pre id="out">(.*?)</pre>', done.stdout)[1]) == {
        "fetched": [],
        "scripts": 0,
        "pictures": [True],
        "fraction_is_stacked": True,
        "dead_links": 0,
        "too_wide": [False, False],
        "chart_is_on_first_screen": True,
        "cut_off": 0,
    }


def test_libreoffice_re_performs_deposits_from_their_components(tmp_path):
    from ficcmodel.demo import demo_inputs
    from ficcmodel.deposits.engine import amount, division_named, open_run
    from ficcmodel.parameters import load_parameters

    office = program("soffice", "libreoffice")
    floor = Step("Floor", -1, children=(Step("=1+1", 70), Step("Minimum", 120.25)), combine="max")
    model = Step("Model", 100, children=(Step("Scenarios", 2500, unit="count"),))
    charge = Step("VaR Charge", -1, children=(model, floor), combine="max")
    workbook = Workbook()
    # The model's totals are wrong on purpose: only live formulas give max(100, 70, 120.25) - 20.
    workbook.add_reperformance(
        "hand", "=2+2", Step("Deposit", 90, children=(charge, Step("Credit", -20)), combine="sum")
    )
    inputs, deposits = demo_inputs(portfolios=2, start="2025-12-01"), {}
    for name in inputs.books:
        run = open_run(inputs, load_parameters(), name)
        workbook.add_reperformance(name, name, division_named(name).explain(run, len(run.days) - 1, 0))
        deposits[name] = amount(run, "required_fund_deposit")[-1, 0]
    workbook.save(tmp_path / "book.xlsx", ["About"])
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = [office, profile, "--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "done"]
    subprocess.run([*command, tmp_path / "book.xlsx"], check=True, capture_output=True, timeout=180)
    done = openpyxl.load_workbook(tmp_path / "done" / "book.xlsx", data_only=True)
    assert [cell.value for cell in done["hand"][4][:4]] == ["Deposit", 100.25, 90, 10.25]
    assert {"=1+1", "=2+2"} <= {cell.value for cell in done["hand"]["A"]}
    written = openpyxl.load_workbook(tmp_path / "book.xlsx")
    assert len(deposits) == 3
    for name, deposit in deposits.items():
        assert written[name]["B4"].data_type == "f"
        assert done[name]["B4"].value == pytest.approx(deposit, abs=0.005)
        assert {cell.value for cell in done[name]["D"][3:]} <= {0, None}


@pytest.mark.filterwarnings("ignore:not for the reader")
def test_a_notebook_run_by_hand_gives_the_same_report_and_writes_nothing(trial, tmp_path, monkeypatch):
    notebook, shown, namespace = nbformat.read(trial.folder / "trial.ipynb", 4), [], {}
    monkeypatch.setattr("IPython.display.publish_display_data", shown.append)
    monkeypatch.chdir(tmp_path)
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    for cell in cells:
        exec(cell.source, namespace)
    assert json.loads(json.dumps(shown)) == [output["data"] for cell in cells for output in cell.outputs]
    assert not list(tmp_path.iterdir())
