"""The application: one method of `Project` for each use case, and the plain functions.

Start at `project.py`.
"""
