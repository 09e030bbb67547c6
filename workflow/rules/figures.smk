# Each figure, by the paper's label, and the rules whose files it draws.
FIGURES = {
    "analytic": ["analytic"],
    "pixel": ["pixel"],
    "nullphase": ["nullphase"],
    "calibration": ["calibration"],
    "strict": ["strict"],
    "stochastic": ["stochastic"],
    "cuda": ["endpoint"],
    "resolution": ["resolution"],
    "cyclesweep": ["cyclesweep"],
    "activecontrol": ["sweep"],
    "adjointhmc": ["adjoint", "hmc"],
    "mccontrol": ["montecarlo"],
    "publicaudit": ["publicaudit"],
    "flux": ["uniform", "achr"],
}

for label, studies in FIGURES.items():

    rule:
        name:
            f"figure_{label}"
        input:
            **code("figures/draw.py", f"figures/{label}.py"),
            study=[path for name in studies for path in STUDIES[name].files],
        output:
            png=report(
                f"{OUT}/figures/{label}.png", caption=f"../report/{label}.rst", category="Figures"
            ),
            pdf=f"{OUT}/figures/{label}.pdf",
            record=f"{OUT}/records/figure_{label}.json",
        log:
            f"{OUT}/logs/figure_{label}.log",
        benchmark:
            f"{OUT}/benchmarks/figure_{label}.tsv"
        group:
            "figures"
        conda:
            "../../envs/figures.yaml"
        resources:
            mem_mb=1000,
            runtime=5,
        params:
            name=label,
            study=lambda wildcards, input: os.path.dirname(input.study[0]),
        shell:
            command(
                "figures",
                "--name {params.name} --study {params.study:q}",
                out="{output.png:q} {output.pdf:q}",
                settings="",
            )


rule figures:
    input:
        expand(f"{OUT}/figures/{{label}}.{{kind}}", label=FIGURES, kind=["png", "pdf"]),
