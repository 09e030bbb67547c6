# Written by `make pins` from the group `paper` of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - numpy==2.4.6
      - pandas==2.3.3
      - python-dateutil==4.0.0
      - pytz==2026.6
      - pyyaml==6.0.5
      - typst==0.15.2
      - tzdata==2026.6
