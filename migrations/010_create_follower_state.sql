-- Letters' ids commit out of order, so no position could say which the publisher has sent.
ALTER TABLE dead_letters ADD is_published boolean NOT NULL DEFAULT false;
CREATE INDEX ON dead_letters (id) WHERE NOT is_published;

-- The last amendment of entry_context that a follower has dealt with.
ALTER TABLE followers ADD amended_through bigint NOT NULL DEFAULT 0;

-- Each lake that this ledger has written. A lake keeps its id in its own _trueup.json.
CREATE TABLE lakes (
  id uuid PRIMARY KEY,
  decimals integer NOT NULL,
  -- The round of archiving that may write to it now.
  owner uuid,
  -- Positions in history. The newest files of raw/ hold the batches after `segment_after`: for
  -- certain up to `written`, and perhaps up to `planned`.
  segment_after bigint NOT NULL DEFAULT 0,
  written bigint NOT NULL DEFAULT 0,
  planned bigint NOT NULL DEFAULT 0
);

-- The files outside raw/, with a hash of their rows. It is null while a file is being replaced.
CREATE TABLE lake_files (
  lake_id uuid NOT NULL REFERENCES lakes ON DELETE CASCADE,
  dataset text NOT NULL,
  path text COLLATE "C" NOT NULL,
  fingerprint numeric,
  PRIMARY KEY (lake_id, dataset, path)
);
