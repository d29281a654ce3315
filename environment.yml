# From the project's root: conda env create -f environment.yml
# A test keeps this in step with pyproject.toml.
name: ficcmodel
channels:
  - conda-forge
dependencies:
  - python>=3.11,<3.15
  - pip
  - pip:
      - --constraint constraints.txt
      - charset-normalizer>=3.3
      - filelock>=3.13
      - font-source-sans-pro>=0.0.1
      - ipykernel>=6.29
      - jinja2>=3.1.6
      - joblib>=1.4
      - jupyterlab>=4.2
      - matplotlib>=3.11
      - nbconvert>=7.16
      - nbformat>=5.10
      - numpy>=2.0.2
      - openpyxl>=3.1
      - pandas>=2.2.3
      - papermill>=2.6
      - pyarrow>=17
      - pydantic>=2.8
      - pypandoc-binary>=1.15
      - python-dateutil>=2.9
      - pyyaml>=6.0
      - quantlib>=1.40
      - rich>=13.7
      - scipy>=1.13.1
      - statsmodels>=0.14.2
      - typer>=0.20
      - typst>=0.15
      - --editable .
