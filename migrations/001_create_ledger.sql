-- What holds for the pipeline as a whole. One row.
CREATE TABLE pipeline (
  singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
  -- The zone that the windows were made in.
  timezone text,
  -- History holds all that the source had committed by this time.
  watermark timestamptz,
  -- Windows that end by this time are settled.
  settled_through timestamptz,
  -- The source cluster's system identifier, to notice a move to another server.
  source_system text,
  resyncs integer NOT NULL DEFAULT 0
);
INSERT INTO pipeline DEFAULT VALUES;

CREATE TABLE sources (
  id integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  source_table text NOT NULL UNIQUE,
  -- The mapping that the stored rows were posted under.
  meaning jsonb NOT NULL,
  -- A restatement that was cut short can go on from the stored rows, unless they are incomplete.
  state text NOT NULL DEFAULT 'current' CHECK (state IN ('current', 'restating', 'incomplete', 'withdrawn')),
  catalog jsonb NOT NULL DEFAULT '{}',
  truncate_lsn bigint,
  truncate_previous_commit bigint,
  truncate_xid bigint
);

-- Autovacuum analyses a growing table again and again, which takes CPU time from a backlog.
-- This has it sample 6,000 rows and not 30,000.
CREATE FUNCTION sample_lightly(relation regclass) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
  EXECUTE (SELECT format('ALTER TABLE %s %s', relation, string_agg(format('ALTER %I SET STATISTICS 20', attname), ', '))
           FROM pg_attribute WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped);
END $$;

-- The latest version of each source row, deleted ones too.
CREATE TABLE source_rows (
  source_id integer NOT NULL,
  revision integer NOT NULL,
  streamed_lsn bigint,
  streamed_previous_commit bigint,
  snapshotted_lsn bigint,
  interleaved_lsn bigint,
  interleaved_previous_commit bigint,
  reread_lsn bigint,
  occurred_at timestamptz,
  imported_turn integer,
  imported_line integer,
  is_deleted boolean NOT NULL,
  source_key text COLLATE "C" NOT NULL,
  reread_snapshot text,
  imported_version text,
  held_for text,
  transaction_type text,
  customer_id text,
  currency text,
  amount numeric,
  tax_amount numeric,
  row_rate numeric,
  fields json NOT NULL,
  PRIMARY KEY (source_id, source_key)
) WITH (fillfactor = 90);
CREATE INDEX ON source_rows (source_id) WHERE held_for = 'parent_missing';
SELECT sample_lightly('source_rows');

-- One ordered walk of the primary key, whatever the planner believes of a table that grows fast.
CREATE FUNCTION lock_source_rows(source integer, keys text[]) RETURNS SETOF source_rows
LANGUAGE plpgsql SET enable_seqscan = off SET enable_bitmapscan = off SET plan_cache_mode = force_generic_plan AS $$
BEGIN
  RETURN QUERY SELECT * FROM source_rows WHERE source_id = source AND source_key = ANY (keys) FOR UPDATE;
END $$;

-- The files that were imported, known by their content. History and dead letters have a file's id
-- as their origin_partition.
CREATE TABLE imported_files (
  id integer PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  source_table text NOT NULL,
  sha256 text NOT NULL,
  -- As it was named when first imported, and where that was.
  name text NOT NULL,
  path text NOT NULL,
  -- Of two versions of a row that nothing else orders, the one with the later turn wins.
  turn serial,
  first_imported_at timestamptz NOT NULL DEFAULT now(),
  UNIQUE (source_table, sha256)
);

-- The rows that read from each parent row. A link that no longer holds does no harm, and stays.
CREATE TABLE row_links (
  parent_source_id integer NOT NULL,
  source_id integer NOT NULL,
  parent_key text COLLATE "C" NOT NULL,
  source_key text COLLATE "C" NOT NULL,
  PRIMARY KEY (parent_source_id, parent_key, source_id, source_key)
);

-- The latest version of each row of a table that is mapped with attributes, or as activity.
CREATE TABLE row_details (
  source_table text COLLATE "C" NOT NULL,
  source_key text COLLATE "C" NOT NULL,
  is_deleted boolean NOT NULL,
  is_posted boolean NOT NULL,
  customer_id text COLLATE "C",
  transaction_type text,
  currency text,
  -- The effect that it has on the balance, or would have if it posted.
  amount numeric,
  occurred_at timestamptz,
  authorized_at timestamptz,
  completed_at timestamptz,
  activity text,
  attributes jsonb NOT NULL,
  PRIMARY KEY (source_table, source_key)
) WITH (fillfactor = 90);
CREATE INDEX ON row_details (occurred_at);

CREATE SEQUENCE history_batch_ids;

CREATE TABLE transaction_history (
  entry_id bigserial,
  batch_id bigint NOT NULL,
  occurred_at timestamptz NOT NULL,
  recorded_at timestamptz NOT NULL DEFAULT now(),
  source_committed_at timestamptz,
  source_lsn bigint,
  -- Null unless the change was streamed.
  source_xid bigint,
  origin_offset bigint NOT NULL,
  origin_partition integer,
  -- An entry and its reversal share their table, key and revision.
  revision integer NOT NULL,
  is_reversal boolean NOT NULL,
  source_table text NOT NULL,
  source_key text NOT NULL,
  customer_id text COLLATE "C" NOT NULL,
  transaction_type text NOT NULL,
  amount numeric NOT NULL,
  currency text NOT NULL,
  tax_amount numeric,
  -- The source row's own exchange rate, where the mapping names one.
  row_rate numeric,
  origin text NOT NULL,
  origin_name text
) PARTITION BY RANGE (occurred_at);

-- Both are cheap to keep: their keys repeat, so Postgres stores each once with a list of rows.
CREATE INDEX ON transaction_history (batch_id);
CREATE INDEX ON transaction_history (customer_id);

CREATE FUNCTION refuse_to_rewrite_history() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'transaction_history is append-only: % is refused', TG_OP
    USING HINT = 'Correct the row in the source, or run: trueup reconcile --repair';
END $$;

CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON transaction_history
  EXECUTE FUNCTION refuse_to_rewrite_history();

CREATE FUNCTION history_month_name(first_day date) RETURNS text LANGUAGE sql STABLE
RETURN 'transaction_history_' || to_char(first_day, 'YYYY_MM');

-- Attaching a table, unlike creating a partition, waits for no reader and blocks none.
CREATE FUNCTION attach_history_month(first_day date) RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  name text := history_month_name(first_day);
BEGIN
  IF to_regclass(name) IS NOT NULL THEN RETURN; END IF;
  LOCK TABLE ONLY transaction_history IN SHARE UPDATE EXCLUSIVE MODE;
  IF to_regclass(name) IS NOT NULL THEN RETURN; END IF;

  EXECUTE format('CREATE TABLE %I (LIKE transaction_history INCLUDING DEFAULTS)', name);
  PERFORM sample_lightly(name::regclass);
  EXECUTE format(
    'CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON %I
       EXECUTE FUNCTION refuse_to_rewrite_history()', name);
  EXECUTE format(
    'ALTER TABLE transaction_history ATTACH PARTITION %I FOR VALUES FROM (%L) TO (%L)', name,
    first_day::timestamp AT TIME ZONE 'UTC', (first_day + interval '1 month') AT TIME ZONE 'UTC');
END $$;

-- A session that is listing history's partitions just as one is attached can keep its old list, and
-- Postgres then leaves that month out of its queries with no error. So wait until whoever had the
-- table open is done, or has had time to finish listing, and alter it, which makes all list it anew.
CREATE FUNCTION announce_history_months() RETURNS void LANGUAGE plpgsql AS $$
DECLARE
  holders text[] := ARRAY(
    SELECT virtualtransaction FROM pg_locks
    WHERE database = (SELECT oid FROM pg_database WHERE datname = current_database())
      AND relation = 'transaction_history'::regclass AND pid <> pg_backend_pid());
BEGIN
  FOR attempt IN 1..100 LOOP
    EXIT WHEN NOT EXISTS (SELECT FROM pg_locks WHERE virtualtransaction = ANY (holders));
    PERFORM pg_sleep(0.005);
  END LOOP;
  ALTER TABLE ONLY transaction_history ALTER entry_id SET STATISTICS -1;
END $$;

-- A month may be written once it has its comment, which says that it was announced.
CREATE PROCEDURE add_history_months(first_days date[]) LANGUAGE plpgsql AS $$
DECLARE
  wanted date[] := ARRAY(SELECT day FROM unnest(first_days) day
                         WHERE obj_description(to_regclass(history_month_name(day)), 'pg_class') IS NULL);
  first_day date;
BEGIN
  IF wanted = '{}' THEN RETURN; END IF;
  FOREACH first_day IN ARRAY wanted LOOP
    PERFORM attach_history_month(first_day);
    COMMIT;
  END LOOP;
  PERFORM announce_history_months();
  FOREACH first_day IN ARRAY wanted LOOP
    EXECUTE format('COMMENT ON TABLE %I IS %L', history_month_name(first_day), 'One month of history');
    COMMIT;
  END LOOP;
END $$;

-- History's batches in the order of their commits, with no gaps. Followers walk this.
CREATE TABLE history_batches (
  position bigint PRIMARY KEY,
  batch_id bigint NOT NULL,
  entries integer NOT NULL,
  earliest timestamptz NOT NULL,
  latest timestamptz NOT NULL
);

CREATE TABLE followers (
  name text PRIMARY KEY,
  position bigint NOT NULL
);

CREATE TABLE customer_balances (
  customer_id text NOT NULL,
  currency text NOT NULL,
  current_balance numeric NOT NULL,
  version bigint NOT NULL DEFAULT 1,
  last_updated timestamptz NOT NULL DEFAULT now(),
  -- A row that would count here is held as a dead letter.
  is_incomplete boolean NOT NULL DEFAULT false,
  PRIMARY KEY (customer_id, currency)
) WITH (fillfactor = 70);

CREATE TABLE kafka_offsets (
  topic text NOT NULL,
  partition integer NOT NULL,
  next_offset bigint NOT NULL,
  -- The Kafka timestamp of the record before next_offset, to recognise a topic made anew.
  last_timestamp bigint,
  -- The consumer that last claimed the partition. No other can move the offset.
  owner uuid,
  advanced_at timestamptz NOT NULL DEFAULT now(),
  -- The latest source commit seen here, and the highest LSN of one.
  source_committed_at timestamptz,
  source_commit_lsn bigint,
  halt_cause text,
  halt_detail text,
  PRIMARY KEY (topic, partition)
) WITH (fillfactor = 50);

CREATE TABLE dead_letters (
  id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  source_table text,
  source_key text,
  reason text NOT NULL,
  detail text NOT NULL,
  -- Set where the letter holds a version of a row, with the balance that it would touch.
  revision integer,
  customer_id text,
  currency text,
  origin text NOT NULL,
  origin_name text,
  origin_partition integer,
  origin_offset bigint NOT NULL,
  message_key bytea,
  message_value bytea,
  -- Set where it holds no row, so that the same message from the same place is kept once.
  fingerprint bytea UNIQUE,
  created_at timestamptz NOT NULL DEFAULT now(),
  resolved_at timestamptz,
  resolution text CHECK (resolution IN ('superseded', 'replayed', 'discarded'))
);
CREATE INDEX ON dead_letters (source_table, source_key) WHERE resolved_at IS NULL;
CREATE INDEX ON dead_letters (customer_id) WHERE resolved_at IS NULL;

-- What operators did. An entry of origin repair or restatement has its id as origin_offset.
CREATE TABLE audit_log (
  id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  at timestamptz NOT NULL DEFAULT now(),
  actor text NOT NULL,
  action text NOT NULL,
  note text,
  details jsonb NOT NULL
);
