# Add to this handler: a second `onstart`, in any file, would silently replace it.
onstart:
    refuse_risky_names()


rule preflight:
    """Check an env's pins, and that its GPU library can use the device, before any study starts."""
    output:
        f"{OUT}/{PREFLIGHT}/{{env}}",
    log:
        f"{OUT}/logs/preflight_{{env}}.log",
    retries: 0
    conda:
        "../../envs/{env}.yaml"
    resources:
        **needs(4000, 10, gpu=True),
    params:
        script=lambda wildcards: located("scripts/data/preflight.py"),
        env=lambda wildcards: located(f"envs/{wildcards.env}.yaml"),
        pins=lambda wildcards: checksum(ROOT / f"envs/{wildcards.env}.yaml"),
        settings=lambda wildcards: json.dumps(DEVICE | {"conda": USE_CONDA}),
    shell:
        script_with("--env {params.env:q} --out {output:q}")
