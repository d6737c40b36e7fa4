"""Our solvers beside their peers, on the same instances. Run it through benches/compare.py."""
