# Written by `make pins` from the group `tomography` of pyproject.toml.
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
      - imagecodecs==2026.3.6
      - jinja2==3.1.6
      - kiwisolver==1.5.1
      - markdown-it-py==4.4.0
      - markupsafe==3.0.4
      - matplotlib==3.11.2
      - mdurl==0.1.2
      - numpy==2.4.6
      - opencv-python-headless==5.1.0.95
      - packaging==25.0
      - pillow==13.0.0
      - pygments==2.21.0
      - pyparsing==3.3.4
      - python-dateutil==4.0.0
      - rich==15.0.0
      - scipy==1.17.1
      - threadpoolctl==3.8.0
      - tifffile==2026.3.3
      - tzdata==2026.6
