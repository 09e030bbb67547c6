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


rule publicaudit:
    """The fixed and the adaptive classifier on a real colony, or a record that none was at hand."""
    input:
        **code("tomography/public_audit.py"),
        images=[path for _, path in PUBLIC_IMAGES],
    output:
        multiext(f"{OUT}/publicaudit/", "metrics.json", "pictures.npz"),
    log:
        f"{OUT}/logs/publicaudit.log",
    conda:
        "../../envs/tomography.yaml"
    resources:
        mem_mb=1500,
        runtime=10,
    params:
        out=folder,
        settings=lambda wildcards: json.dumps(
            {"source": PUBLIC_IMAGES[0][0] if PUBLIC_IMAGES else None, **config["publicaudit"]}
        ),
    shell:
        STUDY + " --images {input.images:q}" + LOGGED


rule tomography:
    input:
        outputs_of("tomography"),
        rules.publicaudit.output,
