rule figure_detection:
    """Where a cycle is detected."""
    input:
        study=made(rules.detection.output.metrics),
    output:
        **figure("detection"),
    log:
        f"{OUT}/logs/figure_detection.log",
    benchmark:
        f"{OUT}/benchmarks/figure_detection.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/detection.py", "figures"),
    shell:
        drawing("--study {input.study:q}")


rule figure_informed:
    """What an image is worth to a design."""
    input:
        study=made(rules.informed.output.metrics),
    output:
        **figure("informed"),
    log:
        f"{OUT}/logs/figure_informed.log",
    benchmark:
        f"{OUT}/benchmarks/figure_informed.tsv"
    group:
        "figures"
    conda:
        "../../envs/figures.yaml"
    resources:
        **needs(1000, 5),
    params:
        **job("figures/informed.py", "figures"),
    shell:
        drawing("--study {input.study:q}")
