rule figure_cuda:
    """The grown endpoint."""
    input:
        study=made(rules.endpoint.output.metrics),
        photograph=rules.endpoint.output.photograph,
    output:
        **figure("cuda"),
    log:
        f"{OUT}/logs/figure_cuda.log",
    benchmark:
        f"{OUT}/benchmarks/figure_cuda.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/cuda.py", "figures"),
    shell:
        drawing("--study {input.study:q} --photograph {input.photograph:q}")


rule figure_resolution:
    """The residual by image width."""
    input:
        study=made(rules.resolution.output.metrics),
    output:
        **figure("resolution"),
    log:
        f"{OUT}/logs/figure_resolution.log",
    benchmark:
        f"{OUT}/benchmarks/figure_resolution.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/resolution.py", "figures"),
    shell:
        drawing("--study {input.study:q}")


rule figure_cyclesweep:
    """The dose response."""
    input:
        study=made(rules.cyclesweep.output.metrics),
    output:
        **figure("cyclesweep"),
    log:
        f"{OUT}/logs/figure_cyclesweep.log",
    benchmark:
        f"{OUT}/benchmarks/figure_cyclesweep.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/cyclesweep.py", "figures"),
    shell:
        drawing("--study {input.study:q}")


rule figure_fronts:
    """Speed against contact."""
    input:
        study=made(rules.fronts.output.metrics),
    output:
        **figure("fronts"),
    log:
        f"{OUT}/logs/figure_fronts.log",
    benchmark:
        f"{OUT}/benchmarks/figure_fronts.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/fronts.py", "figures"),
    shell:
        drawing("--study {input.study:q}")


rule figure_activecontrol:
    """The sweep of designs."""
    input:
        study=made(rules.sweep.output.metrics),
    output:
        **figure("activecontrol"),
    log:
        f"{OUT}/logs/figure_activecontrol.log",
    benchmark:
        f"{OUT}/benchmarks/figure_activecontrol.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/activecontrol.py", "figures"),
    shell:
        drawing("--study {input.study:q}")


rule figure_adjointhmc:
    """The refinement, and the inverted rates."""
    input:
        study=made(rules.adjoint.output.metrics),
        inversion=made(rules.hmc.output.metrics),
    output:
        **figure("adjointhmc"),
    log:
        f"{OUT}/logs/figure_adjointhmc.log",
    benchmark:
        f"{OUT}/benchmarks/figure_adjointhmc.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/adjointhmc.py", "figures"),
    shell:
        drawing("--study {input.study:q} --inversion {input.inversion:q}")


rule figure_mccontrol:
    """The Monte Carlo."""
    input:
        study=made(rules.montecarlo.output.metrics),
    output:
        **figure("mccontrol"),
    log:
        f"{OUT}/logs/figure_mccontrol.log",
    benchmark:
        f"{OUT}/benchmarks/figure_mccontrol.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/mccontrol.py", "figures"),
    shell:
        drawing("--study {input.study:q}")


rule figure_flux:
    """The two flux samplers."""
    input:
        achr=made(rules.achr.output.metrics),
        achr_table=made(rules.achr.output.table),
        uniform=made(rules.uniform.output.metrics),
        uniform_table=made(rules.uniform.output.table),
    output:
        **figure("flux"),
    log:
        f"{OUT}/logs/figure_flux.log",
    benchmark:
        f"{OUT}/benchmarks/figure_flux.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/flux.py", "figures"),
    shell:
        drawing(
            "--achr {input.achr:q} --achr_table {input.achr_table:q} "
            "--uniform {input.uniform:q} --uniform_table {input.uniform_table:q}"
        )
