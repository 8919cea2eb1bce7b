-- One incident for each cause.
CREATE TABLE alerts (
  id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  cause text NOT NULL,
  summary text NOT NULL,
  details jsonb NOT NULL,
  next_step text NOT NULL,
  opened_at timestamptz NOT NULL DEFAULT now(),
  resolved_at timestamptz,
  accepted_by text,
  note text
);
CREATE UNIQUE INDEX ON alerts (cause) WHERE resolved_at IS NULL;

-- The outbox. Any process may write here; those that know a channel deliver to it, in order.
CREATE TABLE alert_events (
  id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  alert_id bigint NOT NULL REFERENCES alerts,
  action text NOT NULL CHECK (action IN ('trigger', 'resolve')),
  summary text NOT NULL,
  details jsonb NOT NULL,
  created_at timestamptz NOT NULL DEFAULT now()
);

CREATE TABLE alert_deliveries (
  event_id bigint NOT NULL REFERENCES alert_events,
  channel text NOT NULL,
  state text NOT NULL DEFAULT 'pending' CHECK (state IN ('pending', 'delivered', 'refused')),
  attempts integer NOT NULL DEFAULT 0,
  due_at timestamptz NOT NULL DEFAULT now(),
  last_error text,
  PRIMARY KEY (channel, event_id)
);
