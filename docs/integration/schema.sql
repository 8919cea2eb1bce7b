-- The ledger as the migrations leave it, to read and to review changes by. It is never run.
-- Written from the catalog by: npm run schema:dump

CREATE SEQUENCE amendments;

CREATE SEQUENCE history_batch_ids;

CREATE SEQUENCE imported_files_turn_seq;

CREATE SEQUENCE transaction_history_entry_id_seq;

CREATE OR REPLACE PROCEDURE public.add_history_months(IN first_days date[])
 LANGUAGE plpgsql
AS $procedure$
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
END $procedure$;

CREATE OR REPLACE FUNCTION public.announce_history_months()
 RETURNS void
 LANGUAGE plpgsql
AS $function$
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
END $function$;

CREATE OR REPLACE FUNCTION public.attach_history_month(first_day date)
 RETURNS void
 LANGUAGE plpgsql
AS $function$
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
END $function$;

CREATE OR REPLACE FUNCTION public.divide_half_even(n numeric, d numeric)
 RETURNS numeric
 LANGUAGE sql
 IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN ((abs(mod(n, (d + d))) * (2)::numeric) = d) THEN div(n, d) ELSE div(((n + n) + (sign(n) * d)), (d + d)) END;

CREATE OR REPLACE FUNCTION public.history_month_name(first_day date)
 RETURNS text
 LANGUAGE sql
 STABLE
RETURN ('transaction_history_'::text || to_char((first_day)::timestamp with time zone, 'YYYY_MM'::text));

CREATE OR REPLACE FUNCTION public.lock_source_rows(source integer, keys text[])
 RETURNS SETOF source_rows
 LANGUAGE plpgsql
 SET enable_seqscan TO 'off'
 SET enable_bitmapscan TO 'off'
 SET plan_cache_mode TO 'force_generic_plan'
AS $function$
BEGIN
  RETURN QUERY SELECT * FROM source_rows WHERE source_id = source AND source_key = ANY (keys) FOR UPDATE;
END $function$;

CREATE OR REPLACE FUNCTION public.refuse_to_rewrite_history()
 RETURNS trigger
 LANGUAGE plpgsql
AS $function$
BEGIN
  RAISE EXCEPTION 'transaction_history is append-only: % is refused', TG_OP
    USING HINT = 'Correct the row in the source, or run: trueup reconcile --repair';
END $function$;

CREATE OR REPLACE FUNCTION public.refuse_to_rewrite_periods()
 RETURNS trigger
 LANGUAGE plpgsql
AS $function$
BEGIN
  RAISE EXCEPTION 'A closed month is frozen: % is refused', TG_OP
    USING HINT = 'Correct the row in the source. The month''s report lists it as a restatement.';
END $function$;

CREATE OR REPLACE FUNCTION public.sample_lightly(relation regclass)
 RETURNS void
 LANGUAGE plpgsql
AS $function$
BEGIN
  EXECUTE (SELECT format('ALTER TABLE %s %s', relation, string_agg(format('ALTER %I SET STATISTICS 20', attname), ', '))
           FROM pg_attribute WHERE attrelid = relation AND attnum > 0 AND NOT attisdropped);
END $function$;

CREATE TABLE alert_deliveries (
  event_id bigint NOT NULL,
  channel text NOT NULL,
  state text DEFAULT 'pending'::text NOT NULL,
  attempts integer DEFAULT 0 NOT NULL,
  due_at timestamp with time zone DEFAULT now() NOT NULL,
  last_error text,
  CHECK (state = ANY (ARRAY['pending'::text, 'delivered'::text, 'refused'::text])),
  FOREIGN KEY (event_id) REFERENCES alert_events(id),
  PRIMARY KEY (channel, event_id)
);

CREATE TABLE alert_events (
  id bigint GENERATED ALWAYS AS IDENTITY NOT NULL,
  alert_id bigint NOT NULL,
  action text NOT NULL,
  summary text NOT NULL,
  details jsonb NOT NULL,
  created_at timestamp with time zone DEFAULT now() NOT NULL,
  CHECK (action = ANY (ARRAY['trigger'::text, 'resolve'::text])),
  FOREIGN KEY (alert_id) REFERENCES alerts(id),
  PRIMARY KEY (id)
);

CREATE TABLE alerts (
  id bigint GENERATED ALWAYS AS IDENTITY NOT NULL,
  cause text NOT NULL,
  summary text NOT NULL,
  details jsonb NOT NULL,
  next_step text NOT NULL,
  opened_at timestamp with time zone DEFAULT now() NOT NULL,
  resolved_at timestamp with time zone,
  accepted_by text,
  note text,
  PRIMARY KEY (id)
);
CREATE UNIQUE INDEX alerts_cause_idx ON alerts USING btree (cause) WHERE resolved_at IS NULL;

CREATE TABLE audit_log (
  id bigint GENERATED ALWAYS AS IDENTITY NOT NULL,
  at timestamp with time zone DEFAULT now() NOT NULL,
  actor text NOT NULL,
  action text NOT NULL,
  note text,
  details jsonb NOT NULL,
  PRIMARY KEY (id)
);

CREATE TABLE balance_checkpoint (
  "position" bigint NOT NULL,
  checksum numeric NOT NULL
);

CREATE TABLE customer_balances (
  customer_id text NOT NULL,
  currency text NOT NULL,
  current_balance numeric NOT NULL,
  version bigint DEFAULT 1 NOT NULL,
  last_updated timestamp with time zone DEFAULT now() NOT NULL,
  is_incomplete boolean DEFAULT false NOT NULL,
  PRIMARY KEY (customer_id, currency)
) WITH (fillfactor=70);

CREATE TABLE customer_spend (
  customer_id text COLLATE "C" NOT NULL,
  spend numeric NOT NULL,
  payment_count bigint NOT NULL,
  unvalued_count bigint NOT NULL,
  PRIMARY KEY (customer_id)
) WITH (fillfactor=70);

CREATE TABLE customer_totals (
  customer_id text COLLATE "C" NOT NULL,
  currency text NOT NULL,
  count bigint NOT NULL,
  magnitude numeric NOT NULL,
  PRIMARY KEY (customer_id, currency)
) WITH (fillfactor=70);

CREATE TABLE daily_rates (
  day date NOT NULL,
  rate_date date NOT NULL,
  currency text NOT NULL,
  numerator numeric NOT NULL,
  denominator numeric NOT NULL,
  source text NOT NULL,
  PRIMARY KEY (day, currency)
);

CREATE TABLE dead_letter_feed (
  "position" bigint NOT NULL,
  letter_id bigint NOT NULL,
  PRIMARY KEY ("position"),
  UNIQUE (letter_id)
);

CREATE TABLE dead_letters (
  id bigint GENERATED ALWAYS AS IDENTITY NOT NULL,
  source_table text,
  source_key text,
  reason text NOT NULL,
  detail text NOT NULL,
  revision integer,
  customer_id text,
  currency text,
  origin text NOT NULL,
  origin_name text,
  origin_partition integer,
  origin_offset bigint NOT NULL,
  message_key bytea,
  message_value bytea,
  fingerprint bytea,
  created_at timestamp with time zone DEFAULT now() NOT NULL,
  resolved_at timestamp with time zone,
  resolution text,
  kept_as text DEFAULT 'whole'::text NOT NULL,
  is_published boolean DEFAULT false NOT NULL,
  CHECK (kept_as = ANY (ARRAY['event'::text, 'row'::text, 'whole'::text, 'encrypted'::text, 'erased'::text])),
  CHECK (resolution = ANY (ARRAY['superseded'::text, 'replayed'::text, 'discarded'::text])),
  PRIMARY KEY (id),
  UNIQUE (fingerprint)
);
CREATE INDEX dead_letters_customer_id_idx ON dead_letters USING btree (customer_id) WHERE resolved_at IS NULL;
CREATE INDEX dead_letters_id_idx ON dead_letters USING btree (id) WHERE NOT is_published;
CREATE INDEX dead_letters_source_table_source_key_idx ON dead_letters USING btree (source_table, source_key) WHERE resolved_at IS NULL;

CREATE TABLE enrichment (
  singleton boolean DEFAULT true NOT NULL,
  described_under jsonb,
  CHECK (singleton),
  PRIMARY KEY (singleton)
);

CREATE TABLE entry_context (
  entry_id bigint NOT NULL,
  batch_id bigint NOT NULL,
  occurred_at timestamp with time zone NOT NULL,
  lifetime_count bigint NOT NULL,
  seconds_since_last bigint,
  amendment bigint,
  version integer DEFAULT 1 NOT NULL,
  rate_date date,
  stands boolean NOT NULL,
  source_table text NOT NULL,
  source_key text NOT NULL,
  customer_id text COLLATE "C" NOT NULL,
  currency text COLLATE "C" NOT NULL,
  average_amount numeric,
  reporting_currency text NOT NULL,
  reporting_amount numeric,
  rate numeric,
  rate_source text,
  attributes jsonb NOT NULL,
  customer_tier text,
  subscription_plan text,
  merchant_name text,
  merchant_category text,
  awaits text[],
  PRIMARY KEY (entry_id)
);
CREATE INDEX entry_context_amendment_idx ON entry_context USING btree (amendment) WHERE amendment IS NOT NULL;
CREATE INDEX entry_context_customer_id_currency_occurred_at_idx ON entry_context USING btree (customer_id, currency, occurred_at) WHERE stands;
CREATE INDEX entry_context_entry_id_idx ON entry_context USING btree (entry_id) WHERE awaits IS NOT NULL;

CREATE TABLE erasures (
  id bigint GENERATED ALWAYS AS IDENTITY NOT NULL,
  customer_id text NOT NULL,
  erased_at timestamp with time zone DEFAULT now() NOT NULL,
  PRIMARY KEY (id),
  UNIQUE (customer_id)
);

CREATE TABLE event_counts (
  day date NOT NULL,
  source_table text NOT NULL,
  applied bigint NOT NULL,
  duplicates bigint NOT NULL,
  held bigint NOT NULL,
  schema_failures bigint NOT NULL,
  nulls bigint NOT NULL,
  PRIMARY KEY (day, source_table)
) WITH (fillfactor=50);

CREATE TABLE exchange_rates (
  day date NOT NULL,
  base text COLLATE "C" NOT NULL,
  quote text COLLATE "C" NOT NULL,
  rate numeric NOT NULL,
  source text NOT NULL,
  recorded_at timestamp with time zone DEFAULT now() NOT NULL,
  CHECK (quote <> base),
  CHECK (rate > 0::numeric AND rate < 'Infinity'::numeric),
  PRIMARY KEY (day, base, quote)
);

CREATE TABLE followers (
  name text NOT NULL,
  "position" bigint NOT NULL,
  feed text DEFAULT 'history'::text NOT NULL,
  PRIMARY KEY (name, feed)
);

CREATE TABLE history_batches (
  "position" bigint NOT NULL,
  batch_id bigint NOT NULL,
  entries integer NOT NULL,
  earliest timestamp with time zone NOT NULL,
  latest timestamp with time zone NOT NULL,
  PRIMARY KEY ("position")
);

CREATE TABLE imported_files (
  id integer GENERATED ALWAYS AS IDENTITY NOT NULL,
  source_table text NOT NULL,
  sha256 text NOT NULL,
  name text NOT NULL,
  path text NOT NULL,
  turn integer DEFAULT nextval('imported_files_turn_seq'::regclass) NOT NULL,
  first_imported_at timestamp with time zone DEFAULT now() NOT NULL,
  PRIMARY KEY (id),
  UNIQUE (source_table, sha256)
);

CREATE TABLE kafka_offsets (
  topic text NOT NULL,
  partition integer NOT NULL,
  next_offset bigint NOT NULL,
  last_timestamp bigint,
  owner uuid,
  advanced_at timestamp with time zone DEFAULT now() NOT NULL,
  source_committed_at timestamp with time zone,
  source_commit_lsn bigint,
  halt_cause text,
  halt_detail text,
  PRIMARY KEY (topic, partition)
) WITH (fillfactor=50);

CREATE TABLE lake_files (
  lake_id uuid NOT NULL,
  dataset text NOT NULL,
  path text COLLATE "C" NOT NULL,
  fingerprint numeric,
  FOREIGN KEY (lake_id) REFERENCES lakes(id) ON DELETE CASCADE,
  PRIMARY KEY (lake_id, dataset, path)
);

CREATE TABLE lakes (
  id uuid NOT NULL,
  decimals integer NOT NULL,
  owner uuid,
  segment_after bigint DEFAULT 0 NOT NULL,
  planned bigint DEFAULT 0 NOT NULL,
  PRIMARY KEY (id)
);

CREATE TABLE open_breaches (
  scope text NOT NULL,
  currency text NOT NULL,
  difference numeric NOT NULL,
  accepted_difference numeric,
  from_day date,
  to_day date,
  PRIMARY KEY (scope, currency)
);

CREATE TABLE periods (
  month text NOT NULL,
  timezone text NOT NULL,
  closed_at timestamp with time zone DEFAULT now() NOT NULL,
  closed_by text NOT NULL,
  note text,
  "position" bigint NOT NULL,
  figures json NOT NULL,
  CHECK (month ~ '^\d{4}-(0[1-9]|1[0-2])$'::text),
  PRIMARY KEY (month)
);
CREATE TRIGGER frozen BEFORE DELETE OR UPDATE OR TRUNCATE ON periods FOR EACH STATEMENT EXECUTE FUNCTION refuse_to_rewrite_periods();

CREATE TABLE pipeline (
  singleton boolean DEFAULT true NOT NULL,
  timezone text,
  watermark timestamp with time zone,
  settled_through timestamp with time zone,
  source_system text,
  resyncs integer DEFAULT 0 NOT NULL,
  CHECK (singleton),
  PRIMARY KEY (singleton)
);

CREATE TABLE privacy_key (
  singleton boolean DEFAULT true NOT NULL,
  fingerprint bytea NOT NULL,
  CHECK (singleton),
  PRIMARY KEY (singleton)
);

CREATE TABLE reconciliation_runs (
  id bigint GENERATED ALWAYS AS IDENTITY NOT NULL,
  requested_by text NOT NULL,
  from_day date,
  to_day date,
  status text NOT NULL,
  started_at timestamp with time zone NOT NULL,
  finished_at timestamp with time zone DEFAULT now() NOT NULL,
  report json NOT NULL,
  CHECK (status = ANY (ARRAY['match'::text, 'within_tolerance'::text, 'mismatch'::text, 'inconclusive'::text])),
  PRIMARY KEY (id)
);
CREATE INDEX reconciliation_runs_started_at_idx ON reconciliation_runs USING btree (started_at);

CREATE TABLE revaluations (
  "position" bigint NOT NULL,
  currency text NOT NULL,
  first_day date NOT NULL,
  last_day date NOT NULL,
  PRIMARY KEY ("position", currency, first_day)
);

CREATE TABLE revenue_windows (
  window_size text NOT NULL,
  window_start timestamp with time zone NOT NULL,
  currency text NOT NULL,
  gross numeric DEFAULT 0 NOT NULL,
  refunds numeric DEFAULT 0 NOT NULL,
  chargebacks numeric DEFAULT 0 NOT NULL,
  net numeric DEFAULT 0 NOT NULL,
  payment_count bigint DEFAULT 0 NOT NULL,
  average_payment numeric GENERATED ALWAYS AS (round((gross / (NULLIF(payment_count, 0))::numeric), 6)) STORED,
  status text DEFAULT 'open'::text NOT NULL,
  restated_at timestamp with time zone,
  refund_count bigint DEFAULT 0 NOT NULL,
  chargeback_count bigint DEFAULT 0 NOT NULL,
  reporting_gross numeric DEFAULT 0 NOT NULL,
  reporting_refunds numeric DEFAULT 0 NOT NULL,
  reporting_chargebacks numeric DEFAULT 0 NOT NULL,
  reporting_net numeric DEFAULT 0 NOT NULL,
  unvalued_count bigint DEFAULT 0 NOT NULL,
  CHECK (status = ANY (ARRAY['open'::text, 'settled'::text])),
  CHECK (window_size = ANY (ARRAY['5m'::text, '1h'::text, '1d'::text])),
  PRIMARY KEY (window_size, window_start, currency)
) WITH (fillfactor=80);
CREATE INDEX revenue_windows_window_start_idx ON revenue_windows USING btree (window_start) WHERE status = 'open'::text;

CREATE TABLE row_details (
  source_table text COLLATE "C" NOT NULL,
  source_key text COLLATE "C" NOT NULL,
  is_deleted boolean NOT NULL,
  is_posted boolean NOT NULL,
  customer_id text COLLATE "C",
  transaction_type text,
  currency text,
  amount numeric,
  occurred_at timestamp with time zone,
  authorized_at timestamp with time zone,
  completed_at timestamp with time zone,
  activity text,
  attributes jsonb NOT NULL,
  PRIMARY KEY (source_table, source_key)
) WITH (fillfactor=90);
CREATE INDEX row_details_occurred_at_idx ON row_details USING btree (occurred_at);

CREATE TABLE row_links (
  parent_source_id integer NOT NULL,
  source_id integer NOT NULL,
  parent_key text COLLATE "C" NOT NULL,
  source_key text COLLATE "C" NOT NULL,
  PRIMARY KEY (parent_source_id, parent_key, source_id, source_key)
);

CREATE TABLE rule_warnings (
  day date NOT NULL,
  rule text NOT NULL,
  source_table text NOT NULL,
  warnings bigint NOT NULL,
  last_key text NOT NULL,
  PRIMARY KEY (day, rule, source_table)
) WITH (fillfactor=50);

CREATE TABLE services (
  name text NOT NULL,
  PRIMARY KEY (name)
);

CREATE TABLE source_rows (
  source_id integer NOT NULL,
  revision integer NOT NULL,
  streamed_lsn bigint,
  streamed_previous_commit bigint,
  snapshotted_lsn bigint,
  interleaved_lsn bigint,
  interleaved_previous_commit bigint,
  reread_lsn bigint,
  occurred_at timestamp with time zone,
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
) WITH (fillfactor=90);
CREATE INDEX source_rows_source_id_idx ON source_rows USING btree (source_id) WHERE held_for = 'parent_missing'::text;

CREATE TABLE sources (
  id integer GENERATED ALWAYS AS IDENTITY NOT NULL,
  source_table text NOT NULL,
  meaning jsonb NOT NULL,
  state text DEFAULT 'current'::text NOT NULL,
  catalog jsonb DEFAULT '{}'::jsonb NOT NULL,
  truncate_lsn bigint,
  truncate_previous_commit bigint,
  truncate_xid bigint,
  CHECK (state = ANY (ARRAY['current'::text, 'restating'::text, 'incomplete'::text, 'withdrawn'::text])),
  PRIMARY KEY (id),
  UNIQUE (source_table)
);

CREATE TABLE transaction_history (
  entry_id bigint DEFAULT nextval('transaction_history_entry_id_seq'::regclass) NOT NULL,
  batch_id bigint NOT NULL,
  occurred_at timestamp with time zone NOT NULL,
  recorded_at timestamp with time zone DEFAULT now() NOT NULL,
  source_committed_at timestamp with time zone,
  source_lsn bigint,
  source_xid bigint,
  origin_offset bigint NOT NULL,
  origin_partition integer,
  revision integer NOT NULL,
  is_reversal boolean NOT NULL,
  source_table text NOT NULL,
  source_key text NOT NULL,
  customer_id text COLLATE "C" NOT NULL,
  transaction_type text NOT NULL,
  amount numeric NOT NULL,
  currency text NOT NULL,
  tax_amount numeric,
  row_rate numeric,
  origin text NOT NULL,
  origin_name text
) PARTITION BY RANGE (occurred_at);
CREATE INDEX transaction_history_batch_id_idx ON ONLY transaction_history USING btree (batch_id);
CREATE INDEX transaction_history_customer_id_idx ON ONLY transaction_history USING btree (customer_id);
CREATE TRIGGER append_only BEFORE DELETE OR UPDATE OR TRUNCATE ON transaction_history FOR EACH STATEMENT EXECUTE FUNCTION refuse_to_rewrite_history();

CREATE TABLE valuation (
  singleton boolean DEFAULT true NOT NULL,
  reporting_currency text NOT NULL,
  minor_unit numeric NOT NULL,
  max_age_days integer NOT NULL,
  CHECK (singleton),
  PRIMARY KEY (singleton)
);

CREATE VIEW enriched_entries AS
 SELECT entry.entry_id,
    entry.batch_id,
    entry.occurred_at,
    entry.recorded_at,
    entry.source_committed_at,
    entry.source_lsn,
    entry.source_xid,
    entry.origin_offset,
    entry.origin_partition,
    entry.revision,
    entry.is_reversal,
    entry.source_table,
    entry.source_key,
    entry.customer_id,
    entry.transaction_type,
    entry.amount,
    entry.currency,
    entry.tax_amount,
    entry.row_rate,
    entry.origin,
    entry.origin_name,
    entry_context.reporting_currency,
    entry_context.reporting_amount,
    entry_context.rate,
    entry_context.rate_date,
    entry_context.rate_source,
    entry_context.customer_tier,
    entry_context.subscription_plan,
    entry_context.merchant_name,
    entry_context.merchant_category,
    entry_context.attributes,
    entry_context.lifetime_count,
    entry_context.average_amount,
    entry_context.seconds_since_last,
    COALESCE(entry_context.version, 0) AS version,
    entry_context.awaits IS NULL AND entry_context.reporting_amount IS NOT NULL AS is_complete,
        CASE
            WHEN entry_context.version IS NULL THEN '{enrichment}'::text[]
            WHEN entry_context.reporting_amount IS NULL THEN entry_context.awaits || '{rate}'::text[]
            ELSE COALESCE(entry_context.awaits, '{}'::text[])
        END AS missing
   FROM transaction_history entry
     LEFT JOIN entry_context USING (entry_id);

CREATE VIEW valued_entries AS
 SELECT entry.entry_id,
    entry.batch_id,
    entry.occurred_at,
    entry.recorded_at,
    entry.source_committed_at,
    entry.source_lsn,
    entry.source_xid,
    entry.origin_offset,
    entry.origin_partition,
    entry.revision,
    entry.is_reversal,
    entry.source_table,
    entry.source_key,
    entry.customer_id,
    entry.transaction_type,
    entry.amount,
    entry.currency,
    entry.tax_amount,
    entry.row_rate,
    entry.origin,
    entry.origin_name,
    dated.business_day,
    settings.reporting_currency,
        CASE
            WHEN dated.is_par THEN entry.amount
            ELSE divide_half_even(entry.amount * COALESCE(quoted.numerator, entry.row_rate), COALESCE(quoted.denominator, 1::numeric) * settings.minor_unit) * settings.minor_unit
        END AS reporting_amount,
        CASE
            WHEN dated.is_par THEN 1::numeric
            WHEN quoted.denominator = 1::numeric THEN quoted.numerator
            ELSE COALESCE(trim_scale(round(quoted.numerator / quoted.denominator, 16)), entry.row_rate)
        END AS rate,
    COALESCE(quoted.rate_date,
        CASE
            WHEN dated.is_par OR entry.row_rate IS NOT NULL THEN dated.business_day
            ELSE NULL::date
        END) AS rate_date,
        CASE
            WHEN dated.is_par THEN 'par'::text
            ELSE COALESCE(quoted.source,
            CASE
                WHEN entry.row_rate IS NOT NULL THEN 'row'::text
                ELSE NULL::text
            END)
        END AS rate_source
   FROM transaction_history entry
     CROSS JOIN ( SELECT pipeline.timezone,
            valuation.reporting_currency,
            valuation.minor_unit
           FROM pipeline,
            valuation
         LIMIT 1) settings
     CROSS JOIN LATERAL ( SELECT (entry.occurred_at AT TIME ZONE settings.timezone)::date AS business_day,
            entry.currency = settings.reporting_currency AS is_par) dated
     LEFT JOIN daily_rates quoted ON quoted.day = dated.business_day AND quoted.currency = NULLIF(entry.currency, settings.reporting_currency);
