OWN_RESULT = yours("forcing", "result")
# The history by radius is optional beside a user's result.
OWN_HISTORY = [p for own in OWN_RESULT if (p := Path(own).with_name("boundaries.csv")).exists()]


rule forcing:
    """The control model's game, from the flows of a result."""
    input:
        result=OWN_RESULT or f"{UPSTREAM}/endpoint/result.json",
        history=OWN_HISTORY if OWN_RESULT else f"{UPSTREAM}/endpoint/boundaries.csv",
        ready=READY,
    output:
        metrics=f"{OUT}/control/forcing/metrics.json",
        record=f"{OUT}/records/forcing.json",
    log:
        f"{OUT}/logs/forcing.log",
    benchmark:
        f"{OUT}/benchmarks/forcing.tsv"
    conda:
        "../../envs/control.yaml"
    resources:
        mem_mb=retried(2000),
        runtime=retried(10),
    params:
        settings=without(config["forcing"], "result"),
        library=library("control/forcing.py", env="control"),
    script:
        "../../scripts/control/forcing.py"


rule sweep:
    """A lattice of designs, its Pareto front, and the chosen design."""
    input:
        forcing=f"{UPSTREAM}/control/forcing/metrics.json",
        ready=READY,
    output:
        metrics=f"{OUT}/control/sweep/metrics.json",
        record=f"{OUT}/records/sweep.json",
    log:
        f"{OUT}/logs/sweep.log",
    benchmark:
        f"{OUT}/benchmarks/sweep.tsv"
    conda:
        "../../envs/control.yaml"
    threads: at_most(16)
    resources:
        **GPU,
        mem_mb=retried(2000),
        runtime=retried(15),
    params:
        settings=config["sweep"],
        seed=SEED,
        device=DEVICE,
        library=library("control/sweep.py", env="control"),
    script:
        "../../scripts/control/sweep.py"


rule adjoint:
    """Gradient refinement of the sweep's best designs."""
    input:
        sweep=f"{UPSTREAM}/control/sweep/metrics.json",
        ready=READY,
    output:
        metrics=f"{OUT}/control/adjoint/metrics.json",
        record=f"{OUT}/records/adjoint.json",
    log:
        f"{OUT}/logs/adjoint.log",
    benchmark:
        f"{OUT}/benchmarks/adjoint.tsv"
    conda:
        "../../envs/torch.yaml"
    threads: at_most(2)
    resources:
        **GPU,
        mem_mb=retried(6000),
        runtime=retried(20),
    params:
        settings=config["adjoint"],
        seed=SEED,
        device=DEVICE,
        library=library("control/adjoint.py", env="torch"),
    script:
        "../../scripts/control/adjoint.py"


rule hmc:
    """Two rates from the residual's spectrum."""
    input:
        forcing=f"{UPSTREAM}/control/forcing/metrics.json",
        ready=READY,
    output:
        metrics=f"{OUT}/control/hmc/metrics.json",
        record=f"{OUT}/records/hmc.json",
    log:
        f"{OUT}/logs/hmc.log",
    benchmark:
        f"{OUT}/benchmarks/hmc.tsv"
    conda:
        "../../envs/control.yaml"
    resources:
        mem_mb=retried(2000),
        runtime=retried(10),
    params:
        settings=config["hmc"],
        seed=SEED,
        library=library("control/hmc.py", env="control"),
    script:
        "../../scripts/control/hmc.py"


rule spherical:
    """The chosen design in a ball."""
    input:
        sweep=f"{UPSTREAM}/control/sweep/metrics.json",
        ready=READY,
    output:
        metrics=f"{OUT}/control/spherical/metrics.json",
        record=f"{OUT}/records/spherical.json",
    log:
        f"{OUT}/logs/spherical.log",
    benchmark:
        f"{OUT}/benchmarks/spherical.tsv"
    conda:
        "../../envs/control.yaml"
    threads: at_most(6)
    resources:
        **GPU,
        mem_mb=retried(3000),
        runtime=retried(60),
    params:
        settings=config["spherical"],
        device=DEVICE,
        library=library("control/spherical.py", env="control"),
    script:
        "../../scripts/control/spherical.py"


rule identifiability:
    """Which parameters geometry can tell, alone and with calibration."""
    input:
        sweep=f"{UPSTREAM}/control/sweep/metrics.json",
        ready=READY,
    output:
        metrics=f"{OUT}/control/identifiability/metrics.json",
        record=f"{OUT}/records/identifiability.json",
    log:
        f"{OUT}/logs/identifiability.log",
    benchmark:
        f"{OUT}/benchmarks/identifiability.tsv"
    conda:
        "../../envs/control.yaml"
    resources:
        mem_mb=retried(2000),
        runtime=retried(10),
    params:
        settings=config["identifiability"],
        library=library("control/identifiability.py", env="control"),
    script:
        "../../scripts/control/identifiability.py"


rule diagnostic:
    """The five-stage diagnostic."""
    input:
        forcing=f"{UPSTREAM}/control/forcing/metrics.json",
        sweep=f"{UPSTREAM}/control/sweep/metrics.json",
        ready=READY,
    output:
        metrics=f"{OUT}/control/diagnostic/metrics.json",
        record=f"{OUT}/records/diagnostic.json",
    log:
        f"{OUT}/logs/diagnostic.log",
    benchmark:
        f"{OUT}/benchmarks/diagnostic.tsv"
    conda:
        "../../envs/control.yaml"
    threads: at_most(2)
    resources:
        mem_mb=retried(2000),
        runtime=retried(20),
    params:
        settings=config["diagnostic"],
        seed=SEED,
        library=library("control/diagnostic.py", env="control"),
    script:
        "../../scripts/control/diagnostic.py"


rule bsde:
    """The feedback controller, against constant control."""
    input:
        forcing=f"{UPSTREAM}/control/forcing/metrics.json",
        ready=READY,
    output:
        metrics=f"{OUT}/control/bsde/metrics.json",
        record=f"{OUT}/records/bsde.json",
    log:
        f"{OUT}/logs/bsde.log",
    benchmark:
        f"{OUT}/benchmarks/bsde.tsv"
    conda:
        "../../envs/torch.yaml"
    resources:
        **GPU,
        mem_mb=retried(4000),
        runtime=retried(15),
    params:
        settings=config["bsde"],
        seed=SEED,
        device=DEVICE,
        library=library("control/bsde.py", env="torch"),
    script:
        "../../scripts/control/bsde.py"
