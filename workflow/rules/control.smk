CONTROL = f"{OUT}/control"
SEED, DEVICE = {"seed": config["seed"]}, {"device": config["device"]}
MONTE_CARLO = dict(config["montecarlo"])
CHUNKS = [f"{CONTROL}/chunks/{k}/metrics.json" for k in range(MONTE_CARLO.pop("chunks"))]

RESULT = Path(config["forcing"]["result"] or f"{OUT}/endpoint/result.json")
# The history by radius is optional beside a user's result.
HISTORY = [
    path
    for path in [RESULT.with_name("boundaries.csv")]
    if path.exists() or not config["forcing"]["result"]
]


def made_by(*studies):
    return [f"{CONTROL}/{study}/metrics.json" for study in studies]


# name: (inputs, settings, env, threads, MB, minutes), allowing for the paper's sizes
CONTROL_STUDIES = {
    "forcing": (
        list(map(str, [RESULT, *HISTORY])),
        {"gain": config["forcing"]["gain"]},
        "control",
        1,
        1000,
        5,
    ),
    "sweep": (made_by("forcing"), config["sweep"] | DEVICE, "control", 16, 2000, 15),
    "adjoint": (made_by("sweep"), config["adjoint"] | DEVICE, "torch", 1, 4000, 20),
    "hmc": (made_by("forcing"), config["hmc"] | SEED, "control", 1, 1000, 10),
    "montecarlo": (CHUNKS, {}, "control", 1, 1000, 5),
    "recheck": (
        made_by("sweep", "adjoint"),
        config["recheck"] | SEED | {"spread": MONTE_CARLO["spread"]},
        "control",
        2,
        1000,
        10,
    ),
    "spherical": (made_by("sweep"), config["spherical"] | DEVICE, "control", 3, 2000, 30),
    "identifiability": (made_by("sweep"), config["identifiability"], "control", 1, 1000, 10),
    "diagnostic": (
        made_by("forcing", "sweep"),
        config["diagnostic"] | SEED | DEVICE,
        "control",
        2,
        1500,
        20,
    ),
    "bsde": (made_by("forcing"), config["bsde"] | SEED | DEVICE, "torch", 1, 2000, 15),
}

for study, (after, values, env, cores, memory, minutes) in CONTROL_STUDIES.items():

    rule:
        name:
            study
        input:
            **code(f"control/{study}.py"),
            after=after,
        output:
            made_by(study),
        log:
            f"{OUT}/logs/{study}.log",
        benchmark:
            f"{OUT}/benchmarks/{study}.tsv"
        conda:
            f"../../envs/{env}.yaml"
        threads: cores
        resources:
            **gpu_for(values),
            mem_mb=memory,
            runtime=minutes,
        params:
            out=folder,
            settings=as_json(values),
        shell:
            STUDY + " --after {input.after:q}" + LOGGED


rule montecarlo_chunk:
    """One resumable piece of the Monte Carlo."""
    input:
        **code("control/chunk.py"),
        after=made_by("adjoint"),
    output:
        f"{CONTROL}/chunks/{{chunk}}/metrics.json",
    log:
        f"{OUT}/logs/chunks/{{chunk}}.log",
    conda:
        "../../envs/control.yaml"
    resources:
        **gpu_for(DEVICE),
        mem_mb=1000,
        runtime=10,
    params:
        out=folder,
        settings=lambda wildcards: json.dumps(
            MONTE_CARLO | SEED | DEVICE | {"chunk": int(wildcards.chunk)}
        ),
    shell:
        STUDY + " --after {input.after:q}" + LOGGED


rule control:
    input:
        made_by(*CONTROL_STUDIES),
