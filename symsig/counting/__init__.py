"""The engine: a graph of gates in, exact integers out. No SymPy."""
