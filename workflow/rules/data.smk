DOWNLOADS = {source.path: name for name, source in SOURCES.items() if source.url}


rule download:
    """Fetch one outside file and check its checksum."""
    input:
        sources=ancient(located(config["sources"])),
    output:
        "data/{path}",
    log:
        "results/logs/download/{path}.log",
    wildcard_constraints:
        path="|".join(map(re.escape, DOWNLOADS)),
    localrule: True
    conda:
        "../../envs/data.yaml"
    params:
        script=lambda wildcards: located("scripts/data/download.py"),
        name=lambda wildcards: DOWNLOADS[wildcards.path],
    shell:
        '"$PYTHON" {params.script:q} --sources {input.sources:q} --name {params.name:q} '
        "--out {output:q} 2>&1 | tee {log:q}"
