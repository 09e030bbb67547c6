usage:
  mandatory-flags:
    desc: >-
      Run it in a clone, because the rules use the Python library in src/. Add
      `--config scale=paper` for the paper's sizes.
    flags:
  software-stack-deployment:
    conda: true
    apptainer: false
    apptainer+conda: false
  report: true
