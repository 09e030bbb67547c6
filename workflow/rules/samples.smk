POOL_FILES = (
    "pool.json pool.csv pool.html per_plate.csv curves.csv ranking.csv differences.csv "
    "dose_response.csv figure.svg figure.pdf spatial.csv speeds.csv shares.csv"
).split()


rule sample:
    """One image of the sample sheet, as `rit analyze` would do it."""
    input:
        images=images_of,
        hints=hints_of,
    output:
        multiext(f"{OUT}/samples/{{sample}}/", *RESULT_FILES),
        record=f"{OUT}/records/samples/{{sample}}.json",
    log:
        f"{OUT}/logs/samples/{{sample}}.log",
    conda:
        "../../envs/tomography.yaml"
    resources:
        mem_mb=retried(4000),
        runtime=retried(15),
    params:
        settings=lambda wildcards: plain(SAMPLES[wildcards.sample].settings),
        hints=lambda wildcards: [sha256(Path(file)) for file in hints_of(wildcards)],
        library=library("tomography/sample.py", env="tomography"),
    script:
        "../../scripts/tomography/sample.py"


rule pool_group:
    """The plates of one group of the sample sheet, as `rit pool` would join them."""
    input:
        plates=lambda wildcards: [
            f"{OUT}/samples/{s.name}/result.json"
            for s in SAMPLES.values()
            if s.group == wildcards.group
        ],
    output:
        multiext(f"{OUT}/groups/{{group}}/", "status.json", *POOL_FILES),
        record=f"{OUT}/records/groups/{{group}}.json",
    log:
        f"{OUT}/logs/groups/{{group}}.log",
    conda:
        "../../envs/tomography.yaml"
    resources:
        mem_mb=retried(1000),
        runtime=retried(10),
    params:
        settings=group_settings,
        seed=SEED,
        library=library("tomography/replicates.py", env="tomography"),
    script:
        "../../scripts/tomography/replicates.py"


rule replicates:
    """The user's replicate table, pooled."""
    input:
        plates=REPLICATE_TABLE,
    output:
        status=f"{OUT}/replicates/status.json",
        pool=expand(f"{OUT}/replicates/{{file}}", file=POOL_FILES if REPLICATE_TABLE else []),
        record=f"{OUT}/records/replicates.json",
    log:
        f"{OUT}/logs/replicates.log",
    conda:
        "../../envs/tomography.yaml"
    resources:
        mem_mb=retried(1000),
        runtime=retried(10),
    params:
        settings=without(config["replicates"], "table"),
        seed=SEED,
        library=library("tomography/replicates.py", env="tomography"),
    script:
        "../../scripts/tomography/replicates.py"
