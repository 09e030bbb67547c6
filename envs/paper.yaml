# Written by `make pins` from the group `paper` of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - numpy==2.4.6
      - pyyaml==6.0.5
      - typst==0.15.2
