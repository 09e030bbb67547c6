"""Draw docs/demo.png from the synthetic colony of `rit demo`."""

import tempfile
from pathlib import Path

from radial_tomography import analyze
from radial_tomography.report import charts
from radial_tomography.report.style import panels, save, styled
from radial_tomography.simulation.demo import write_example

with tempfile.TemporaryDirectory() as folder, styled():
    write_example(Path(folder) / "demo.png", seed=0)
    result = analyze(Path(folder) / "demo.png")
    assert result.pixels
    view = result.pixels.photograph()
    figure, (photo, graph, flow) = panels(1, 3, height=2.4)
    photo.imshow(view.rgb, extent=view.extent)
    for wall in result.boundaries:
        photo.plot(*wall.points.T, color="white", linewidth=0.5)
    photo.set_title("A synthetic colony, traced")
    photo.set_axis_off()
    charts.contact_graph(graph, result)
    graph.set_title(f"Verdict: {result.verdict}", loc="center")
    charts.flow_by_radius(flow, result, 0)
    save(figure, [Path("docs/demo.png")])
