name: swarm-lab
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.14  # Numba has no later wheel for Intel Macs.
  - pip
  - pip:
      - --prefer-binary
      - --editable .[lessons]
