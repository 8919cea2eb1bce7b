-- A closed month, with its figures as they were reported.
CREATE TABLE periods (
  month text PRIMARY KEY CHECK (month ~ '^\d{4}-(0[1-9]|1[0-2])$'),
  -- The zone whose days made up the month.
  timezone text NOT NULL,
  closed_at timestamptz NOT NULL DEFAULT now(),
  closed_by text NOT NULL,
  note text,
  -- Entries after this position in history, dated in the month or before it, are restatements.
  position bigint NOT NULL,
  -- A copy, so that it outlives the run that it came from.
  figures json NOT NULL
);

CREATE FUNCTION refuse_to_rewrite_periods() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
  RAISE EXCEPTION 'A closed month is frozen: % is refused', TG_OP
    USING HINT = 'Correct the row in the source. The month''s report lists it as a restatement.';
END $$;

CREATE TRIGGER frozen BEFORE UPDATE OR DELETE OR TRUNCATE ON periods
  EXECUTE FUNCTION refuse_to_rewrite_periods();
