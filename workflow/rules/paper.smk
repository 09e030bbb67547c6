rule ledger:
    """Our number beside each of the paper's, the audit of its modules, and LaTeX macros."""
    input:
        **code("paper/ledger.py"),
        tables=[
            located(f"resources/{name}.yaml") for name in ("claims", "requirements", "findings")
        ],
        results=[*made_by(*STUDIES), f"{OUT}/endpoint/result.json", rules.replicates.output[0]],
    output:
        multiext(f"{OUT}/paper/", "ledger.json", "config.json"),
        report(f"{OUT}/paper/ledger.csv", caption="../report/ledger.rst", category="Paper"),
        f"{OUT}/paper/macros.tex",
        record=f"{OUT}/records/ledger.json",
    log:
        f"{OUT}/logs/ledger.log",
    benchmark:
        f"{OUT}/benchmarks/ledger.tsv"
    group:
        "summary"
    conda:
        "../../envs/paper.yaml"
    resources:
        mem_mb=500,
        runtime=5,
    params:
        out=folder,
        settings=as_json({"config": portable(config), "resized": resized()}),
    shell:
        command("paper", "--tables {input.tables:q}")


rule typeset:
    """The PDF of the results."""
    input:
        **code("paper/typeset.py"),
        ledger=rules.ledger.output[0],
        figures=expand(f"{OUT}/figures/{{label}}.pdf", label=FIGURES),
        captions=[located(f"workflow/report/{label}.rst") for label in FIGURES],
    output:
        report(f"{OUT}/paper/results.pdf", caption="../report/results.rst", category="Paper"),
        record=f"{OUT}/records/typeset.json",
    log:
        f"{OUT}/logs/typeset.log",
    benchmark:
        f"{OUT}/benchmarks/typeset.tsv"
    group:
        "summary"
    conda:
        "../../envs/paper.yaml"
    resources:
        mem_mb=1000,
        runtime=5,
    params:
        out=folder,
    shell:
        command(
            "paper",
            "--ledger {input.ledger:q} --figures {input.figures:q} --captions {input.captions:q}",
            settings="",
        )


rule paper:
    input:
        rules.figures.input,
        rules.ledger.output,
        rules.typeset.output,
        f"{OUT}/manifest.json",
