-- The customers whose personal data was erased. The write path stores none for them again.
-- Ids appear in the order of their commits, so whatever keeps a copy can follow with `id > last`.
CREATE TABLE erasures (
  id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  customer_id text NOT NULL UNIQUE,
  erased_at timestamptz NOT NULL DEFAULT now()
);

-- Tells the key that personal columns were hashed under from any other. One row, once one is used.
CREATE TABLE privacy_key (
  singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
  fingerprint bytea NOT NULL
);

-- What message_key and message_value hold:
--   event      the change event with its mapped columns only, as JSON
--   row        the row's mapped columns, as JSON
--   whole      bytes that could not be decoded
--   encrypted  such bytes, where they may hold personal data
--   erased     nothing, since such bytes named a customer who was erased
ALTER TABLE dead_letters ADD kept_as text NOT NULL DEFAULT 'whole'
  CHECK (kept_as IN ('event', 'row', 'whole', 'encrypted', 'erased'));
