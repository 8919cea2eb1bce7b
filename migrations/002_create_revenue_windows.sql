CREATE TABLE revenue_windows (
  window_size text NOT NULL CHECK (window_size IN ('5m', '1h', '1d')),
  window_start timestamptz NOT NULL,
  currency text NOT NULL,
  gross numeric NOT NULL DEFAULT 0,
  refunds numeric NOT NULL DEFAULT 0,
  chargebacks numeric NOT NULL DEFAULT 0,
  net numeric NOT NULL DEFAULT 0,
  payment_count bigint NOT NULL DEFAULT 0,
  average_payment numeric GENERATED ALWAYS AS (round(gross / nullif(payment_count, 0), 6)) STORED,
  status text NOT NULL DEFAULT 'open' CHECK (status IN ('open', 'settled')),
  -- When the figures last changed after the window had settled.
  restated_at timestamptz,
  refund_count bigint NOT NULL DEFAULT 0,
  chargeback_count bigint NOT NULL DEFAULT 0,
  -- In the reporting currency. They leave out the entries that have no rate yet, which are counted.
  reporting_gross numeric NOT NULL DEFAULT 0,
  reporting_refunds numeric NOT NULL DEFAULT 0,
  reporting_chargebacks numeric NOT NULL DEFAULT 0,
  reporting_net numeric NOT NULL DEFAULT 0,
  unvalued_count bigint NOT NULL DEFAULT 0,
  PRIMARY KEY (window_size, window_start, currency)
) WITH (fillfactor = 80);

CREATE INDEX ON revenue_windows (window_start) WHERE status = 'open';

-- Each customer's payments less refunds and chargebacks, in the reporting currency.
CREATE TABLE customer_spend (
  customer_id text COLLATE "C" PRIMARY KEY,
  spend numeric NOT NULL,
  payment_count bigint NOT NULL,
  unvalued_count bigint NOT NULL
) WITH (fillfactor = 70);
