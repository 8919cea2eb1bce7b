CREATE TABLE reconciliation_runs (
  id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  requested_by text NOT NULL,
  -- Both are null for a run over everything.
  from_day date,
  to_day date,
  status text NOT NULL CHECK (status IN ('match', 'within_tolerance', 'mismatch', 'inconclusive')),
  started_at timestamptz NOT NULL,
  finished_at timestamptz NOT NULL DEFAULT now(),
  -- What `trueup reconcile --json` prints.
  report json NOT NULL
);
CREATE INDEX ON reconciliation_runs (started_at);

-- What is beyond the tolerance now. The incident lasts while any of it is not accepted.
CREATE TABLE open_breaches (
  -- A business day, or 'balances'.
  scope text NOT NULL,
  currency text NOT NULL,
  difference numeric NOT NULL,
  accepted_difference numeric,
  -- The days that a run must cover to clear it. Null where any run will do.
  from_day date,
  to_day date,
  PRIMARY KEY (scope, currency)
);

-- A checksum of the balances, as of the position in history at which they were last found right.
CREATE TABLE balance_checkpoint (
  position bigint NOT NULL,
  checksum numeric NOT NULL
);
