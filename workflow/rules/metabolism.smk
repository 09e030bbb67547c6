MODEL = dict(config["metabolism"])
WANTS_CARVING = MODEL["model"] == "carved"
PROTEOME = [*yours("reconstruction", "proteome"), outside("mg1655_proteome")][0]
CARVED = WANTS_CARVING and PROTEOME is not None
NOT_CARVED = (
    "No proteome was at hand: set download=true, data_dir or reconstruction.proteome."
    if WANTS_CARVING
    else "No carving was asked for: set metabolism.model to carved."
)
study(
    "reconstruction",
    "metabolism",
    {"seconds": config["reconstruction"]["seconds"], "why_not": NOT_CARVED},
    under="metabolism",
    options={"proteome": [PROTEOME] * CARVED},
    files=["model.xml"] * CARVED,
    env="carveme",
    mb=4000,
    minutes=15 + round(config["reconstruction"]["seconds"] / 60),
)

MODEL_FILES = yours("metabolism", "medium")
if CARVED:
    NOTE, MODEL["model"] = "The model that CarveMe made.", STUDIES["reconstruction"].files[1]
    # CarveMe sets no medium, and leaves every uptake open.
    MODEL["medium"] = MODEL["medium"] or located("resources/media/glucose_minimal.tsv")
    MODEL_FILES = [MODEL["model"], MODEL["medium"]]
elif WANTS_CARVING:
    NOTE, MODEL["model"] = f"cobra's model iJO1366 stands in. {NOT_CARVED}", "iJO1366"
elif MODEL["model"] in SHIPPED:
    NOTE = f"The model {MODEL['model']}, which cobra ships. Nothing was carved."
else:
    NOTE, MODEL_FILES = f"Your model {Path(MODEL['model']).name}.", yours(
        "metabolism", "model", "medium"
    )

study(
    "warmup",
    "metabolism",
    {"note": NOTE, "source": MODEL},
    under="metabolism",
    reads=MODEL_FILES,
    files=["polytope.npz"],
    threads=4,
)
study(
    "achr",
    "metabolism",
    config["achr"] | SEED | DEVICE | {"source": MODEL},
    under="metabolism",
    options={"after": STUDIES["warmup"].files},
    reads=MODEL_FILES,
    files=["exchanges.csv"],
    threads=4,
    mb=4000,
)
study(
    "uniform",
    "metabolism",
    config["uniform"] | SEED,
    under="metabolism",
    options={"after": STUDIES["warmup"].files},
    files=["exchanges.csv", "fluxes.csv"],
    threads=config["uniform"]["chains"],
    mb=4000,
    minutes=20,
)

MANIFEST = [*yours("community", "manifest"), located("resources/community.tsv")][0]
with one_message():
    STRAIN_MODELS = {row.model for row in read_strains(Path(MANIFEST))} - set(SHIPPED)
study(
    "community",
    "metabolism",
    config["community"]
    | {"manifest": MANIFEST, "illustration": not config["community"]["manifest"]},
    under="metabolism",
    reads=[MANIFEST, *sorted(STRAIN_MODELS), *yours("community", "medium", "result")],
    files=["flows.csv"],
    minutes=30,
)


rule metabolism:
    input:
        files_of("metabolism"),
