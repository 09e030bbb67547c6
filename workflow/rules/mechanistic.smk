rule endpoint:
    """One colony grown with a cycle, photographed and analysed."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/endpoint/metrics.json",
        photograph=f"{OUT}/endpoint/endpoint.png",
        result=f"{OUT}/endpoint/result.json",
        boundaries=f"{OUT}/endpoint/boundaries.csv",
        others=expand(f"{OUT}/endpoint/{{file}}", file=RESULT_FILES[2:]),
        record=f"{OUT}/records/endpoint.json",
    log:
        f"{OUT}/logs/endpoint.log",
    benchmark:
        f"{OUT}/benchmarks/endpoint.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    resources:
        **needs(2000, 10, gpu=True),
    params:
        **job("mechanistic/endpoint.py", "mechanistic", SEED | config["endpoint"] | DEVICE),
    shell:
        command()


rule resolution:
    """The same colony at several widths."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/resolution/metrics.json",
        record=f"{OUT}/records/resolution.json",
    log:
        f"{OUT}/logs/resolution.log",
    benchmark:
        f"{OUT}/benchmarks/resolution.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    threads: at_most(4)
    resources:
        **needs(6000, 15, gpu=True),
    params:
        **job("mechanistic/resolution.py", "mechanistic", SEED | config["resolution"] | DEVICE),
    shell:
        command()


rule cyclesweep:
    """The recovered cycle against the programmed one."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/cyclesweep/metrics.json",
        record=f"{OUT}/records/cyclesweep.json",
    log:
        f"{OUT}/logs/cyclesweep.log",
    benchmark:
        f"{OUT}/benchmarks/cyclesweep.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    threads: at_most(4)
    resources:
        **needs(5000, 20, gpu=True),
    params:
        **job("mechanistic/cyclesweep.py", "mechanistic", SEED | config["cyclesweep"] | DEVICE),
    shell:
        command()


rule frontnull:
    """False alarms on grown colonies."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/frontnull/metrics.json",
        record=f"{OUT}/records/frontnull.json",
    log:
        f"{OUT}/logs/frontnull.log",
    benchmark:
        f"{OUT}/benchmarks/frontnull.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    threads: at_most(4)
    resources:
        **needs(4000, 20, gpu=True),
    params:
        **job("mechanistic/frontnull.py", "mechanistic", SEED | config["frontnull"] | DEVICE),
    shell:
        command()


rule lattice:
    """Whether the lattice leaks into shapes and flows."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/lattice/metrics.json",
        record=f"{OUT}/records/lattice.json",
    log:
        f"{OUT}/logs/lattice.log",
    benchmark:
        f"{OUT}/benchmarks/lattice.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    threads: at_most(4)
    resources:
        **needs(4000, 15, gpu=True),
    params:
        **job("mechanistic/lattice.py", "mechanistic", SEED | config["lattice"] | DEVICE),
    shell:
        command()


rule fronts:
    """Speed against contact, from the rims of grown colonies."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/fronts/metrics.json",
        plates=f"{OUT}/fronts/plates.csv",
        record=f"{OUT}/records/fronts.json",
    log:
        f"{OUT}/logs/fronts.log",
    benchmark:
        f"{OUT}/benchmarks/fronts.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    threads: at_most(8)
    resources:
        **needs(6000, 60),
    params:
        **job("mechanistic/fronts.py", "mechanistic", SEED | config["fronts"]),
    shell:
        command()


rule detection:
    """Where a cycle is detected, by its strength and the front's roughness."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/detection/metrics.json",
        record=f"{OUT}/records/detection.json",
    log:
        f"{OUT}/logs/detection.log",
    benchmark:
        f"{OUT}/benchmarks/detection.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    threads: at_most(8)
    resources:
        **needs(6000, 30, gpu=True),
    params:
        **job("mechanistic/detection.py", "mechanistic", SEED | config["detection"] | DEVICE),
    shell:
        command()


rule mechanistic:
    """The studies on grown colonies."""
    input:
        rules.endpoint.output,
        rules.resolution.output,
        rules.cyclesweep.output,
        rules.frontnull.output,
        rules.lattice.output,
        rules.fronts.output,
        rules.detection.output,
