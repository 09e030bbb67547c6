MONTE_CARLO = dict(config["montecarlo"])
CHUNKS = [f"{OUT}/control/chunks/{k}/metrics.json" for k in range(MONTE_CARLO.pop("chunks"))]

RESULT = Path([*yours("forcing", "result"), f"{OUT}/endpoint/result.json"][0])
# The history by radius is optional beside a user's result.
HISTORY = [
    path
    for path in [RESULT.with_name("boundaries.csv")]
    if path.exists() or not config["forcing"]["result"]
]

# name: (the studies or files that it follows, settings, needs)
for title, (after, values, needs) in {
    "forcing": ([RESULT, *HISTORY], {"gain": config["forcing"]["gain"]}, dict()),
    "sweep": (["forcing"], config["sweep"] | DEVICE, dict(threads=16, minutes=15)),
    "adjoint": (["sweep"], config["adjoint"] | DEVICE, dict(env="torch", mb=6000, minutes=20)),
    "hmc": (["forcing"], config["hmc"] | SEED, dict()),
    "montecarlo": (CHUNKS, {}, dict()),
    "recheck": (
        ["sweep", "adjoint"],
        config["recheck"] | SEED | {"spread": MONTE_CARLO["spread"]},
        dict(threads=2),
    ),
    "spherical": (["sweep"], config["spherical"] | DEVICE, dict(threads=6, mb=3000, minutes=60)),
    "identifiability": (["sweep"], config["identifiability"], dict()),
    "diagnostic": (
        ["forcing", "sweep"],
        config["diagnostic"] | SEED | DEVICE,
        dict(threads=2, minutes=20),
    ),
    "bsde": (["forcing"], config["bsde"] | SEED | DEVICE, dict(env="torch", mb=4000, minutes=15)),
}.items():
    after = [made_by(item)[0] if item in STUDIES else str(item) for item in after]
    study(title, "control", values, under="control", options={"after": after}, **needs)


rule montecarlo_chunk:
    """One resumable piece of the Monte Carlo."""
    input:
        **code("control/chunk.py"),
        after=made_by("adjoint"),
    output:
        f"{OUT}/control/chunks/{{chunk}}/metrics.json",
        record=f"{OUT}/records/chunks/{{chunk}}.json",
    log:
        f"{OUT}/logs/chunks/{{chunk}}.log",
    benchmark:
        f"{OUT}/benchmarks/chunks/{{chunk}}.tsv"
    conda:
        "../../envs/control.yaml"
    resources:
        **gpu_for(DEVICE),
        mem_mb=2000,
        runtime=10,
    params:
        out=folder,
        settings=lambda wildcards: json.dumps(
            MONTE_CARLO | SEED | DEVICE | {"chunk": int(wildcards.chunk)}
        ),
    shell:
        command("control", "--after {input.after:q}")


rule control:
    input:
        files_of("control"),
        CHUNKS,
