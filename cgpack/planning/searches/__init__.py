"""job → plans. The five planners are in `columns`, `layers`, `sequential`, `scheduled` and `enclosing`."""
