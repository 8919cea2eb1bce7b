-- The customers whose personal data was erased. The write path stores none for them again.
-- Ids appear in the order of their commits, so whatever keeps a copy can follow with `id > last`.
CREATE TABLE erasures (
  id bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY,
  customer_id text NOT NULL UNIQUE,
  erased_at timestamptz NOT NULL DEFAULT now()
);
