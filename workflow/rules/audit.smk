JOBS = [
    *STUDIES,
    *(f"chunks/{k}" for k in range(len(CHUNKS))),
    *(f"samples/{name}" for name in SAMPLES),
    *(f"groups/{name}" for name in GROUPS),
    *(f"figure_{label}" for label in FIGURES),
    *("replicates", "ledger", "typeset"),
]
RUN_MANIFEST = f"{OUT}/manifest.json"
# These decide the jobs and their settings, but are no job's input.
PLAN = {f"workflow/rules/{path.name}": sha256(path) for path in ROOT.glob("workflow/rules/*.smk")}
PLAN = dict(sorted(PLAN.items())) | {"the sample sheet": sha256(SHEET)}


rule manifest:
    """The config, seed, commit, package versions, devices and checksums of a whole run."""
    input:
        **code("paper/manifest.py"),
        records=[f"{OUT}/records/{name}.json" for name in JOBS],
    output:
        RUN_MANIFEST,
    log:
        f"{OUT}/logs/manifest.log",
    localrule: True
    conda:
        "../../envs/paper.yaml"
    params:
        out=folder,
        settings=as_json({"config": config, "plan": PLAN}),
    shell:
        '"$PYTHON" {input.script:q} --out {params.out:q} --records {input.records:q} '
        "--settings {params.settings:q} 2>&1 | tee {log:q}"


rule audit:
    """Compare the run with results/reference/. It has no output, so it always runs."""
    input:
        script=located("scripts/paper/audit.py"),
        tolerances=located("resources/tolerances.yaml"),
        made=run_to_audit,
    log:
        f"{OUT}/logs/audit.log",
    retries: 0
    localrule: True
    conda:
        "../../envs/paper.yaml"
    params:
        out=lambda wildcards: OUT,
        reference=lambda wildcards: located(f"results/reference/{config['scale']}"),
        settings=as_json({"config": config, "plan": PLAN}),
    shell:
        '"$PYTHON" {input.script:q} --out {params.out:q} --reference {params.reference:q} '
        "--tolerances {input.tolerances:q} --settings {params.settings:q} 2>&1 | tee {log:q}"
