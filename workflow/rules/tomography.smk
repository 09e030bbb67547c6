for title, needs in {
    "analytic": dict(files=["endpoint.png"]),
    "pixel": dict(files=["endpoint.png"]),
    "strict": dict(),
    "stochastic": dict(),
    "nullphase": dict(threads=8, mb=4000, minutes=30),
    "calibration": dict(files=["plates.csv"], threads=8, mb=6000, minutes=60),
}.items():
    study(title, "tomography", SEED | config[title], **needs)

# The first of these that is at hand is audited.
PUBLIC_IMAGES = [
    (source, path)
    for source, name in (
        ("figure_1", "weinstein_figure_1"),
        ("photograph", "weinstein_photo_and_mask"),
        ("photograph", "weinstein_photo"),
    )
    if (path := outside(name))
][:1]
study(
    "publicaudit",
    "tomography",
    {"source": PUBLIC_IMAGES[0][0] if PUBLIC_IMAGES else None, **config["publicaudit"]},
    script="tomography/public_audit.py",
    options={"images": [path for _, path in PUBLIC_IMAGES]},
    files=["pictures.npz"],
)


rule tomography:
    input:
        files_of("tomography"),
