"""The lifetimes of systems that share components."""
