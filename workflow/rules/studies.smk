# One rule for each `study(...)` that the modules declare.
for title, row in STUDIES.items():

    rule:
        name:
            title
        input:
            **code(row.script),
            **row.options,
            reads=row.reads,
        output:
            row.files,
            record=f"{OUT}/records/{title}.json",
        log:
            f"{OUT}/logs/{title}.log",
        benchmark:
            f"{OUT}/benchmarks/{title}.tsv"
        conda:
            f"../../envs/{row.env}.yaml"
        threads: 1 if SMALL else row.threads
        resources:
            **gpu_for(row.settings),
            mem_mb=row.mb,
            runtime=row.minutes,
        params:
            out=folder,
            env=row.env,
            options=as_options(row.options),
            settings=as_json(row.settings),
        shell:
            # Snakemake reads this line when the job runs, so it may name no variable of the loop.
            command("{params.env}", "{params.options:q}")
