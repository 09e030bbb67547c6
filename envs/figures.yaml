# Written by `make pins` from the group `figures` of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - contourpy==1.3.3
      - cycler==0.12.1
      - fonttools==4.69.1
      - kiwisolver==1.5.1
      - matplotlib==3.11.2
      - numpy==2.4.6
      - packaging==25.0
      - pandas==2.3.3
      - pillow==13.0.0
      - pyparsing==3.3.4
      - python-dateutil==4.0.0
      - pytz==2026.6
      - scipy==1.17.1
      - tzdata==2026.6
