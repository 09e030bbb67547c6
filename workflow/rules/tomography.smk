# Studies that need only their own config section: (more outputs, threads, minutes at paper scale).
SYNTHETIC = {
    "analytic": (["endpoint.png"], 1, 10),
    "pixel": (["endpoint.png"], 1, 10),
    "strict": ([], 1, 10),
    "stochastic": ([], 1, 10),
    "nullphase": ([], 8, 30),
    "calibration": (["plates.csv"], 8, 60),
}

for study, (files, cores, minutes) in SYNTHETIC.items():

    rule:
        name:
            study
        input:
            **code(f"tomography/{study}.py"),
        output:
            multiext(f"{OUT}/{study}/", "metrics.json", *files),
        log:
            f"{OUT}/logs/{study}.log",
        benchmark:
            f"{OUT}/benchmarks/{study}.tsv"
        conda:
            "../../envs/tomography.yaml"
        threads: cores
        resources:
            mem_mb=lambda wildcards, threads: 600 + 400 * threads,
            runtime=minutes,
        params:
            out=folder,
            settings=settings(study),
        shell:
            STUDY + LOGGED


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
        [getattr(rules, study).output for study in SYNTHETIC],
        rules.publicaudit.output,
