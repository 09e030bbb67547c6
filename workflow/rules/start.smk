def refuse_risky_names():
    """The Slurm plugin passes a job's wildcards through a shell, which would run `$(...)`."""
    risky = [name for name in (*SAMPLES, *GROUPS) if not re.fullmatch(r"[\w .+-]+", name)]
    if risky and workflow.non_local_exec:
        raise WorkflowError(
            f"{SHEET}: on a cluster, the name {risky[0]!r} may hold only letters, digits, spaces "
            "and . + - _; rename it"
        )


def drop_default_rate_limit():
    """The default limit on the rate of jobs holds nothing back here; keep one that the user sets.

    Under a limit, Snakemake starts one more timer for each job that ends, and each timer checks
    the inputs of all waiting jobs every second. That grows to a quarter of a core.
    """
    limit = getattr(workflow.scheduler, "job_rate_limiter", None)
    if limit and (limit.max_jobs, limit.timespan) == (100, 1):
        workflow.scheduler.job_rate_limiter = None


# Add to this handler: a second `onstart`, in any file, would silently replace it.
onstart:
    refuse_risky_names()
    drop_default_rate_limit()
