"""A package, so that the shared JupyterLab stops when these tests are done."""
