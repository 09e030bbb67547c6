LEE_FILES = [outside(name) for name, own in SOURCES.items() if own.path.startswith("lee2022/")]


rule competition:
    """A published competition, from the microscope's files to its pooled winner."""
    input:
        images=keeping("competition", LEE_FILES if all(LEE_FILES) else []),
        sheet=located("resources/competition.tsv"),
        ready=READY,
    output:
        metrics=f"{OUT}/competition/metrics.json",
        record=f"{OUT}/records/competition.json",
    log:
        f"{OUT}/logs/competition.log",
    benchmark:
        f"{OUT}/benchmarks/competition.tsv"
    conda:
        "../../envs/tomography.yaml"
    resources:
        **needs(2000, 15),
    params:
        **job("tomography/competition.py", "tomography", SEED),
    shell:
        command("--images {input.images:q} --sheet {input.sheet:q}")
