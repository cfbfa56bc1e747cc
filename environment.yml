# conda env create -f environment.yml, in the checkout.
name: macmahon_sage
channels:
  - conda-forge
dependencies:
  # Later versions have no `sage -python` and no `sage -t`.
  - sage>=10.4,<10.8
  # Optional. Remove it if there is no build for your machine, as on Apple Silicon.
  - pynormaliz
  - pytest
  - cloudpickle
  - pip
  - pip:
      - --editable .
