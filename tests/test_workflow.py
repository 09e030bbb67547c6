import hashlib
import http.server
import json
import shutil
import threading
from functools import partial

import numpy as np
import pytest
from PIL import Image
from plates import SIX, shoot
from workspace import copy_repository, planned, snakemake

from radial_tomography.simulation.plates import cycle_game

pytestmark = pytest.mark.slow


def read(path):
    return json.loads(path.read_text())


def test_the_workflow_runs_once_and_then_only_what_an_edit_touches(tmp_path):
    copy = copy_repository(tmp_path)
    for seed in range(3):
        image = shoot(SIX, cycle_game(3, 0.2), wander=0.15, seed=seed).image
        Image.fromarray(image).save(copy / f"it's plate {seed}.png")
    rows = [f"plate {k} $(é)\tit's plate {k}.png\tday 1\t3\n" for k in range(3)]
    (copy / "config/samples.tsv").write_text("".join(["sample\timage\tgroup\tstrains\n", *rows]))
    snakemake(copy)

    results = copy / "results/smoke"
    assert read(results / "samples/plate 0 $(é)/result.json")["verdict"] == "cyclic"
    assert read(results / "publicaudit/metrics.json")["status"] == "not run"
    assert read(results / "replicates/status.json")["status"] == "not run"
    assert len(read(results / "groups/day 1/pool.json")["plates"]) == 3
    assert read(results / "strict/metrics.json")["null_mean"] == pytest.approx(5, abs=0.5)
    assert read(results / "pixel/metrics.json")["edge_flow_rmse"] < 0.02
    for label in (caption.stem for caption in (copy / "workflow/report").glob("*.rst")):
        assert (results / f"figures/{label}.pdf").read_bytes().startswith(b"%PDF")
    assert "Nothing to be done" in snakemake(copy)
    assert planned(copy, config=["pixel={noise: 3}"]) == {"pixel", "figure_pixel"}

    def edit(module):
        with (copy / "src/radial_tomography" / module).open("a") as file:
            file.write("\n")

    edit("cli.py")
    assert planned(copy) == set()
    edit("figures/pixel.py")
    assert planned(copy) == {"figure_pixel"}
    edit("studies/round_trip.py")
    assert planned(copy) == {"analytic", "pixel", "figure_analytic", "figure_pixel"}

    # A lost chunk comes back alone, and with the same bytes on one core.
    before = {
        name: (results / f"control/{name}/metrics.json").read_bytes()
        for name in ("chunks/1", "montecarlo")
    }
    for name in before:
        (results / f"control/{name}/metrics.json").unlink()
    assert snakemake(copy, "montecarlo", cores=1).count("rule montecarlo_chunk:") == 1
    assert before == {
        name: (results / f"control/{name}/metrics.json").read_bytes() for name in before
    }
    edit("control/control.cu")
    assert "sweep" in planned(copy, "sweep")


def test_a_replicate_table_of_thirty_plates(tmp_path):
    copy, rng = copy_repository(tmp_path), np.random.default_rng(0)
    rows = [
        f"{k};{i};{j};{rng.normal(0.05, 0.04)}" for k in range(30) for i, j in ("ab", "bc", "ca")
    ]
    (copy / "my table.csv").write_text("\n".join(["plate;i;j;q", *rows]).replace(".", ","))
    snakemake(copy, "replicates", config=["replicates={table: my table.csv}"])
    status = read(copy / "results/smoke/replicates/status.json")
    assert (status["verdict"], status["enough_for_the_papers_validation"]) == ("cyclic", True)


@pytest.mark.parametrize(
    ("setting", "message"),
    [("pixle=1", "unknown key 'pixle'"), ("sweep={steps: 20}", "20 steps are unstable")],
)
def test_a_bad_setting_stops_the_workflow_before_it_runs(tmp_path, setting, message):
    output = snakemake(copy_repository(tmp_path), config=[setting], check=False)
    assert message in output
    assert "Traceback" not in output


@pytest.fixture
def server(tmp_path):
    """The address of a loopback server, and the folder it serves."""
    folder = tmp_path / "served"
    folder.mkdir()
    handler = partial(http.server.SimpleHTTPRequestHandler, directory=folder)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as httpd:
        threading.Thread(target=httpd.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{httpd.server_port}", folder
        httpd.shutdown()


def test_a_download_is_kept_only_with_the_right_checksum(tmp_path, server, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    (address, served), copy = server, copy_repository(tmp_path)
    Image.fromarray(shoot().image).save(served / "colony.png")
    right = hashlib.sha256((served / "colony.png").read_bytes()).hexdigest()
    for checksum in ("0" * 64, right):
        (copy / "resources/sources.tsv").write_text(
            "name\tpath\turl\tsha256\tlicence\tcredit\n"
            "weinstein_figure_1\ta.tif\t\t\tx\tx\nweinstein_photo_and_mask\tb.jpg\t\t\tx\tx\n"
            f"weinstein_photo\tcolony.png\t{address}/colony.png\t{checksum}\tx\tsynthetic\n"
        )
        output = snakemake(copy, "publicaudit", config=["download=true"], check=checksum == right)
        assert (copy / "data/colony.png").exists() == (checksum == right)
        assert ("does not have the recorded checksum" in output) == (checksum != right)
    assert (
        read(copy / "results/smoke/publicaudit/metrics.json")["adaptive"]["median_transitions"] == 8
    )


def test_the_audit_prefers_figure_1_and_says_which_it_used(tmp_path, data):
    copy, colonies = copy_repository(tmp_path), tmp_path / "my data/colonies"
    colonies.mkdir(parents=True)
    shutil.copy(data / "colonies/weinstein_4strain_photo_and_mask.jpg", colonies)
    snakemake(copy, "figure_publicaudit", config=[f"data_dir={colonies.parent}"])
    metrics = read(copy / "results/smoke/publicaudit/metrics.json")
    assert metrics["source"] == "photograph"
    assert metrics["adaptive"]["mask_agreement"] > 0.95 > metrics["fixed"]["mask_agreement"]

    stand_in = Image.new("RGB", (1024, 512), "white")
    stand_in.paste(Image.fromarray(shoot().image))
    stand_in.save(colonies / "weinstein_2017_figure_1.tif")
    snakemake(copy, "publicaudit", config=[f"data_dir={colonies.parent}"])
    metrics = read(copy / "results/smoke/publicaudit/metrics.json")
    assert (metrics["source"], metrics["adaptive"]["median_transitions"]) == ("figure_1", 8)
