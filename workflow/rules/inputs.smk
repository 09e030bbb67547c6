# Inputs that depend on what the user has, and asks for.


def yours(section, *keys):
    """The files that these config keys name; they must exist."""
    paths = {key: config[section][key] for key in keys if config[section][key]}
    for key, path in paths.items():
        if not Path(path).exists():
            raise WorkflowError(
                f"config {section}.{key}: there is no file {path!r}; check the path"
            )
    return list(paths.values())


def outside(name):
    """An outside file: in the user's folder, else to be downloaded if that is wanted, else None."""
    source = SOURCES.get(name)
    if source is None:
        return None
    path = Path(config["data_dir"] or ".") / source.path
    if config["data_dir"] and path.is_file():
        return str(path)
    return f"data/{source.path}" if config["download"] and source.url else None


def outside_folder(path, own):
    """As `outside` for a folder, which the user's `own` replaces: its path, and a rule's inputs."""
    given = Path(config["data_dir"] or ".") / path
    if found := own or [str(given)] * bool(config["data_dir"] and given.is_dir()):
        return found[0], found
    files = [outside(name) for name, source in SOURCES.items() if source.path.startswith(path)]
    return (f"data/{path}", files) if files and all(files) else (None, [])


def run_to_audit(wildcards):
    """Asked for alone, the audit takes a run as it lies: Snakemake would mend what it is to find.

    The targets are not yet known while this file is read, hence a function.
    """
    alone = set(workflow.dag_settings.targets) == {"audit"}
    return [] if alone and Path(OUT).exists() else [RUN_MANIFEST]
