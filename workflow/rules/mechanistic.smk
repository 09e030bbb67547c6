for title, needs in {
    "endpoint": dict(files=["endpoint.png", *RESULT_FILES]),
    "resolution": dict(threads=4, mb=6000, minutes=15),
    "cyclesweep": dict(threads=4, mb=5000, minutes=20),
    "frontnull": dict(threads=4, mb=4000, minutes=20),
    "lattice": dict(threads=4, mb=4000, minutes=15),
}.items():
    study(title, "mechanistic", SEED | config[title] | DEVICE, **needs)


rule mechanistic:
    input:
        files_of("mechanistic"),
