MONTE_CARLO = dict(config["montecarlo"])
CHUNKS = range(MONTE_CARLO.pop("chunks"))


rule montecarlo_chunk:
    """One resumable piece of the Monte Carlo."""
    input:
        adjoint=made(rules.adjoint.output.metrics),
        ready=READY,
    output:
        metrics=f"{OUT}/control/chunks/{{chunk}}/metrics.json",
        record=f"{OUT}/records/chunks/{{chunk}}.json",
    log:
        f"{OUT}/logs/chunks/{{chunk}}.log",
    benchmark:
        f"{OUT}/benchmarks/chunks/{{chunk}}.tsv"
    conda:
        "../../envs/control.yaml"
    resources:
        **needs(2000, 10, gpu=True),
    params:
        **job("control/chunk.py", "control", chunk_settings),
    shell:
        command("--adjoint {input.adjoint:q}")


rule montecarlo:
    """The chunks, added up."""
    input:
        chunks=made(expand(rules.montecarlo_chunk.output.metrics, chunk=CHUNKS)),
        ready=READY,
    output:
        metrics=f"{OUT}/control/montecarlo/metrics.json",
        record=f"{OUT}/records/montecarlo.json",
    log:
        f"{OUT}/logs/montecarlo.log",
    benchmark:
        f"{OUT}/benchmarks/montecarlo.tsv"
    conda:
        "../../envs/control.yaml"
    resources:
        **needs(2000, 10),
    params:
        **job("control/montecarlo.py", "control"),
    shell:
        command("--chunks {input.chunks:q}")


rule recheck:
    """The chosen designs on a finer grid, and without the moment projection."""
    input:
        sweep=made(rules.sweep.output.metrics),
        adjoint=made(rules.adjoint.output.metrics),
        ready=READY,
    output:
        metrics=f"{OUT}/control/recheck/metrics.json",
        record=f"{OUT}/records/recheck.json",
    log:
        f"{OUT}/logs/recheck.log",
    benchmark:
        f"{OUT}/benchmarks/recheck.tsv"
    conda:
        "../../envs/control.yaml"
    threads: at_most(2)
    resources:
        **needs(2000, 10),
    params:
        **job(
            "control/recheck.py",
            "control",
            config["recheck"] | SEED | {"spread": MONTE_CARLO["spread"]},
        ),
    shell:
        command("--sweep {input.sweep:q} --adjoint {input.adjoint:q}")


rule informed:
    """A design made from an image, against a blind one, on the true game."""
    input:
        ready=READY,
    output:
        metrics=f"{OUT}/control/informed/metrics.json",
        record=f"{OUT}/records/informed.json",
    log:
        f"{OUT}/logs/informed.log",
    benchmark:
        f"{OUT}/benchmarks/informed.tsv"
    conda:
        "../../envs/mechanistic.yaml"
    threads: at_most(8)
    resources:
        **needs(4000, 15),
    params:
        **job("mechanistic/informed.py", "mechanistic", SEED | config["informed"]),
    shell:
        command()


rule control:
    """The dimensionless control studies."""
    input:
        rules.forcing.output,
        rules.sweep.output,
        rules.adjoint.output,
        rules.hmc.output,
        rules.spherical.output,
        rules.identifiability.output,
        rules.diagnostic.output,
        rules.bsde.output,
        rules.montecarlo.output,
        rules.recheck.output,
        rules.informed.output,
        expand(rules.montecarlo_chunk.output, chunk=CHUNKS),
