-- The connector and `trueup wait` update this row, which moves the slot on an idle source.
CREATE TABLE IF NOT EXISTS :heartbeat_table (
  id integer PRIMARY KEY,
  beat_at timestamptz NOT NULL
);
INSERT INTO :heartbeat_table VALUES (1, now()) ON CONFLICT DO NOTHING;

-- Debezium's signal table. A row here asks it for a snapshot of a table.
CREATE TABLE IF NOT EXISTS :signal_table (
  id text PRIMARY KEY,
  type text NOT NULL,
  data text
);
