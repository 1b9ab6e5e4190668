"""Tables in CSV and TSV."""
