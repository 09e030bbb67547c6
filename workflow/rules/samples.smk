rule sample:
    """One image of the sample sheet, as `rit analyze` would do it."""
    input:
        **code("tomography/sample.py"),
        images=lambda wildcards: list(map(str, SAMPLES[wildcards.sample].images)),
    output:
        multiext(
            f"{OUT}/samples/{{sample}}/",
            "result.json",
            "boundaries.csv",
            "flows.csv",
            "rings.csv",
            "labels.png",
            "report.html",
        ),
    log:
        f"{OUT}/logs/samples/{{sample}}.log",
    conda:
        "../../envs/tomography.yaml"
    resources:
        mem_mb=4000,
        runtime=15,
    params:
        out=folder,
        settings=lambda wildcards: json.dumps(plain(SAMPLES[wildcards.sample].settings)),
    shell:
        STUDY + " --images {input.images:q}" + LOGGED


rule samples:
    input:
        expand(f"{OUT}/samples/{{sample}}/result.json", sample=SAMPLES),
