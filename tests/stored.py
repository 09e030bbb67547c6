"""The least that a `result.json` holds."""

from radial_tomography.io.files import write_json


def store(folder, names, flows=(), **keys):
    """Write a result whose `flows` are (i, j, q, se[, boundaries]); return the file."""
    columns = "i", "j", "q", "se", "boundaries"
    content = {
        "format": 1,
        "verdict": "abstain",
        "reason": {"code": "no_cycle_in_contacts", "message": "No loop."},
        "strains": [{"name": name, "rgb": [200, 90, 40]} for name in names],
        "flows": [dict(zip(columns, (*row, 2), strict=False)) for row in flows],
        **dict.fromkeys(("center", "annulus", "inoculum_radius", "pixel_size")),
        "warnings": [],
        "provenance": {
            "inputs": [{"name": f"{folder.name}.tif", "sha256": folder.name}],
            "size": [400, 400],
            "settings": {},
            "versions": {"radial_tomography": "0.1.0"},
            "named_by_file": True,
        },
    }
    write_json(folder / "result.json", content | keys)
    return folder / "result.json"
