"""One small document model, written out as text, LaTeX or HTML."""
