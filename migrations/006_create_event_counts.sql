-- What became of the events of Kafka, dumps and imports, by the business day of their arrival.
CREATE TABLE event_counts (
  day date NOT NULL,
  -- Empty for messages that named no source.
  source_table text NOT NULL,
  -- Each event is one of these three.
  applied bigint NOT NULL,
  duplicates bigint NOT NULL,
  held bigint NOT NULL,
  -- Those of the held that could not be decoded, and those with NULL where a value is needed.
  schema_failures bigint NOT NULL,
  nulls bigint NOT NULL,
  PRIMARY KEY (day, source_table)
) WITH (fillfactor = 50);

-- The rows that broke a rule which only warns, by the business day on which they were written.
CREATE TABLE rule_warnings (
  day date NOT NULL,
  rule text NOT NULL,
  source_table text NOT NULL,
  warnings bigint NOT NULL,
  -- The latest of those rows, as a place to start looking.
  last_key text NOT NULL,
  PRIMARY KEY (day, rule, source_table)
) WITH (fillfactor = 50);

-- The services that have ever run. A follower of one of these names pages when it stops.
CREATE TABLE services (
  name text PRIMARY KEY
);
