"""Speed and quality, measured side by side. `python -m benchmarks --help` lists the sections."""
