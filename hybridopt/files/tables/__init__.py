"""One reader for every table: jobs, inspection logs and edited plans."""
