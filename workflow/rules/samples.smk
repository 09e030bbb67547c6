rule sample:
    """One image of the sample sheet, as `rit analyze` would do it."""
    input:
        **code("tomography/sample.py"),
        images=lambda wildcards: list(map(str, SAMPLES[wildcards.sample].images)),
    output:
        multiext(f"{OUT}/samples/{{sample}}/", *RESULT_FILES),
        record=f"{OUT}/records/samples/{{sample}}.json",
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
        command("tomography", "--images {input.images:q}")


GROUPS = sorted({sample.group for sample in SAMPLES.values() if sample.group})
REPLICATES = dict(config["replicates"], seed=config["seed"])
REPLICATE_TABLE = REPLICATES.pop("table")


rule pool_group:
    """The plates of one group of the sample sheet, as `rit pool` would join them."""
    input:
        **code("tomography/replicates.py"),
        plates=lambda wildcards: [
            f"{OUT}/samples/{s.name}/result.json"
            for s in SAMPLES.values()
            if s.group == wildcards.group
        ],
    output:
        multiext(f"{OUT}/groups/{{group}}/", "status.json", "pool.json", "pool.csv", "pool.html"),
        record=f"{OUT}/records/groups/{{group}}.json",
    log:
        f"{OUT}/logs/groups/{{group}}.log",
    conda:
        "../../envs/tomography.yaml"
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        out=folder,
        settings=as_json(REPLICATES),
    shell:
        command("tomography", "--plates {input.plates:q}")


use rule pool_group as replicates with:
    input:
        **code("tomography/replicates.py"),
        plates=yours("replicates", "table"),
    output:
        multiext(
            f"{OUT}/replicates/",
            "status.json",
            *["pool.json", "pool.csv", "pool.html"] * bool(REPLICATE_TABLE),
        ),
        record=f"{OUT}/records/replicates.json",
    log:
        f"{OUT}/logs/replicates.log",


rule samples:
    input:
        expand(f"{OUT}/samples/{{sample}}/result.json", sample=SAMPLES),
        expand(f"{OUT}/groups/{{group}}/pool.json", group=GROUPS),
        rules.replicates.output,
