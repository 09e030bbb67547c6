# Written by `make pins` from the group `data` of pyproject.toml.
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - certifi==2026.10.19.post1
      - charset-normalizer==3.5.3
      - idna==3.22
      - packaging==25.0
      - platformdirs==4.16.0
      - pooch==1.9.0
      - requests==2.34.2
      - urllib3==2.8.1
