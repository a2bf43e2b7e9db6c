"""Benchmarks: mrgraph beside what a user would write instead, with every answer checked. Linux only."""
