# Studies that need only their own config section: (module, more outputs, threads, minutes).
# The minutes and the memory allow for the paper's sizes.
RESULT_FILES = [
    "result.json",
    "boundaries.csv",
    "flows.csv",
    "rings.csv",
    "labels.png",
    "report.html",
]
STUDIES = {
    "analytic": ("tomography", ["endpoint.png"], 1, 10),
    "pixel": ("tomography", ["endpoint.png"], 1, 10),
    "strict": ("tomography", [], 1, 10),
    "stochastic": ("tomography", [], 1, 10),
    "nullphase": ("tomography", [], 8, 30),
    "calibration": ("tomography", ["plates.csv"], 8, 60),
    "endpoint": ("mechanistic", ["endpoint.png", *RESULT_FILES], 1, 10),
    "resolution": ("mechanistic", [], 4, 15),
    "cyclesweep": ("mechanistic", [], 4, 20),
    "frontnull": ("mechanistic", [], 4, 20),
    "lattice": ("mechanistic", [], 4, 15),
}


def outputs_of(module):
    return [getattr(rules, name).output for name, row in STUDIES.items() if row[0] == module]


for study, (package, files, cores, minutes) in STUDIES.items():
    values = {"seed": config["seed"], **config[study]}
    if package == "mechanistic":
        values["device"] = config["device"]

    rule:
        name:
            study
        input:
            **code(f"{package}/{study}.py"),
        output:
            multiext(f"{OUT}/{study}/", "metrics.json", *files),
        log:
            f"{OUT}/logs/{study}.log",
        benchmark:
            f"{OUT}/benchmarks/{study}.tsv"
        conda:
            f"../../envs/{package}.yaml"
        threads: cores
        resources:
            **gpu_for(values),
            mem_mb=lambda wildcards, threads: 600 + 1000 * threads,
            runtime=minutes,
        params:
            out=folder,
            settings=as_json(values),
        shell:
            STUDY + LOGGED


rule mechanistic:
    input:
        outputs_of("mechanistic"),
