-- What the enricher adds to each entry. It is kept apart, since history is append-only.
CREATE TABLE entry_context (
  entry_id bigint PRIMARY KEY,
  batch_id bigint NOT NULL,
  occurred_at timestamptz NOT NULL,
  lifetime_count bigint NOT NULL,
  seconds_since_last bigint,
  -- Given anew with each version after the first. These numbers appear in order.
  amendment bigint,
  version integer NOT NULL DEFAULT 1,
  rate_date date,
  -- It is no reversal, and has not been reversed.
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
  -- The subjects whose row of context has not arrived. Null if there are none.
  awaits text[]
);
CREATE INDEX ON entry_context (customer_id, currency, occurred_at) WHERE stands;
-- These two hold few rows, and cost an ordinary entry nothing.
CREATE INDEX ON entry_context (entry_id) WHERE awaits IS NOT NULL;
CREATE INDEX ON entry_context (amendment) WHERE amendment IS NOT NULL;

CREATE SEQUENCE amendments;

-- The standing entries that the enricher has seen, and the sum of their magnitudes.
CREATE TABLE customer_totals (
  customer_id text COLLATE "C" NOT NULL,
  currency text NOT NULL,
  count bigint NOT NULL,
  magnitude numeric NOT NULL,
  PRIMARY KEY (customer_id, currency)
) WITH (fillfactor = 70);

-- One row.
CREATE TABLE enrichment (
  singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
  -- The mapping that the entries' attributes and context were read under.
  described_under jsonb
);
INSERT INTO enrichment DEFAULT VALUES;

-- Every entry of history. One that the enricher has yet to reach has version 0.
CREATE VIEW enriched_entries AS
SELECT entry.*, reporting_currency, reporting_amount, rate, rate_date, rate_source,
       customer_tier, subscription_plan, merchant_name, merchant_category, attributes,
       lifetime_count, average_amount, seconds_since_last,
       coalesce(version, 0) AS version,
       awaits IS NULL AND reporting_amount IS NOT NULL AS is_complete,
       CASE WHEN version IS NULL THEN '{enrichment}'
            WHEN reporting_amount IS NULL THEN awaits || '{rate}'
            ELSE coalesce(awaits, '{}') END AS missing
FROM transaction_history entry LEFT JOIN entry_context USING (entry_id);
