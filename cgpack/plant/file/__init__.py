"""The SQLite file: its tables as records, and the journal that can take any change back."""
