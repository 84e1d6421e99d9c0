"""One file for each method, holding its mathematics and nothing else."""
