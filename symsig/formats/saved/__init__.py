"""The JSON that ``ss.save`` writes."""
