-- Format 1 of the plant file. records.py says what the columns mean. The first column of each table is its key.

CREATE TABLE settings (name TEXT PRIMARY KEY, value TEXT NOT NULL);

-- Rows of these two are only ever added. A load points at them, so no later change of a size or a rule alters it.
CREATE TABLE definitions (number INTEGER PRIMARY KEY, digest TEXT NOT NULL UNIQUE, keys TEXT NOT NULL);
CREATE TABLE patterns (
    number INTEGER PRIMARY KEY,
    digest TEXT NOT NULL UNIQUE,
    layout INTEGER NOT NULL,
    name TEXT NOT NULL,
    places TEXT NOT NULL,
    filling TEXT NOT NULL,
    stock TEXT NOT NULL,
    size INTEGER NOT NULL REFERENCES definitions,
    rules INTEGER NOT NULL REFERENCES definitions,
    fill REAL NOT NULL,
    pieces TEXT NOT NULL,
    parts TEXT NOT NULL,
    drawing TEXT NOT NULL
);
CREATE INDEX patterns_by_layout ON patterns (layout);
CREATE INDEX patterns_by_places ON patterns (places);

-- AUTOINCREMENT remembers the highest number, so that one which is on paper is never given out again.
CREATE TABLE lines (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    article TEXT NOT NULL,
    reference TEXT NOT NULL,
    position TEXT NOT NULL,
    size TEXT NOT NULL,
    part INTEGER NOT NULL REFERENCES definitions,
    terms TEXT NOT NULL,
    letter INTEGER NOT NULL,
    quantity INTEGER NOT NULL,
    stated INTEGER NOT NULL,
    good INTEGER NOT NULL CHECK (good >= 0),
    scrap INTEGER NOT NULL,
    is_listed INTEGER NOT NULL,
    is_closed INTEGER NOT NULL
);
CREATE INDEX lines_by_article ON lines (article);
CREATE INDEX lines_unfinished ON lines (number) WHERE good < quantity AND NOT is_closed;

CREATE TABLE stock (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL UNIQUE,
    size INTEGER NOT NULL REFERENCES definitions,
    available INTEGER CHECK (available >= 0),
    is_remnant INTEGER NOT NULL
);

CREATE TABLE loads (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    state TEXT NOT NULL CHECK (state IN ('planned', 'released', 'done', 'cancelled')),
    day TEXT,
    pattern INTEGER NOT NULL REFERENCES patterns,
    strokes INTEGER NOT NULL,
    made_on TEXT,
    short TEXT NOT NULL,
    scrap TEXT NOT NULL
);
CREATE INDEX loads_by_state ON loads (state, made_on);

-- The journal. Each change keeps every row that it touched as it was before, or NULL where there was none.
CREATE TABLE changes (
    number INTEGER PRIMARY KEY,
    time TEXT NOT NULL,
    words TEXT NOT NULL,
    reverses INTEGER REFERENCES changes,
    stands INTEGER NOT NULL
);
CREATE TABLE earlier_rows (
    change INTEGER NOT NULL REFERENCES changes,
    step INTEGER NOT NULL,
    of_table TEXT NOT NULL,
    key NOT NULL,
    row TEXT,
    PRIMARY KEY (change, step)
) WITHOUT ROWID;
