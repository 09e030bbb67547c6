EFFECTS, QUARTILES = (
    [path] if (path := outside(name)) else [] for name in ("nestor_effects", "nestor_quartiles")
)
AGAR = config["agar"]
AGAR_FOLDER, AGAR_FILES = outside_folder("data/agar", yours("agar", "folder"))
# A hub's name is no file.
BACKBONE = [path for path in [AGAR["backbone"]] if path and Path(path).exists()]

study(
    "stability_set",
    "learning",
    config["stability_set"] | config["resolution"] | SEED | DEVICE,
    under="learning",
    script="mechanistic/stability_set.py",
    env="mechanistic",
    files=["endpoints.npz"],
    threads=4,
    mb=6000,
    minutes=20,
)
ENDPOINTS = {"after": STUDIES["stability_set"].files}

for title, (values, needs) in {
    "nestor": (
        config["nestor"] | DEVICE,
        dict(options={"table": EFFECTS}, threads=4, mb=8000, minutes=90),
    ),
    "nestor_games": ({}, dict(options={"tables": EFFECTS + QUARTILES}, files=["carbons.csv"])),
    "agar": (
        {"folder": AGAR_FOLDER, "tiles": AGAR["tiles"]},
        dict(reads=AGAR_FILES, files=["crops.csv", "tiles.zip"] * bool(AGAR_FOLDER), mb=3000),
    ),
    "agar_probe": (
        {"folder": AGAR_FOLDER, "backbone": AGAR["backbone"]} | DEVICE,
        dict(reads=AGAR_FILES + BACKBONE, mb=8000, minutes=240),
    ),
    "sequence": (config["sequence"] | DEVICE, dict(threads=2, mb=6000, minutes=15)),
    "persistence": ({}, dict(options=ENDPOINTS)),
    "vit": (config["vit"] | DEVICE, dict(options=ENDPOINTS, threads=2, mb=6000, minutes=20)),
}.items():
    study(title, "learning", values | SEED, under="learning", **needs)


rule learning:
    input:
        files_of("learning"),
