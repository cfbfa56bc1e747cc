from setuptools import setup

# The metadata is in pyproject.toml; this file serves `sage -pip install .` on older Sages.
setup()
