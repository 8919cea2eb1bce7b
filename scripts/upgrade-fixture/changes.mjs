// What happens in the source, in this order. Every date is fixed, and January gets closed.

export const BEFORE_SNAPSHOT = `
  CREATE TABLE customers (id text PRIMARY KEY, tier text, email text);
  CREATE TABLE merchants (id text PRIMARY KEY, name text, category text);
  CREATE TABLE visits (id bigint PRIMARY KEY, customer_id text, action text, at timestamptz);
  CREATE TABLE invoices (
    id bigint PRIMARY KEY, customer_id text, total_cents bigint, currency text,
    issued_at timestamptz, tax_cents bigint, status text NOT NULL DEFAULT 'issued');
  CREATE TABLE payments (
    id bigint PRIMARY KEY, invoice_id bigint, amount numeric, paid_at timestamptz, email text,
    kind text NOT NULL DEFAULT 'payment', status text NOT NULL DEFAULT 'succeeded',
    merchant_id text NOT NULL DEFAULT 'web', method text NOT NULL DEFAULT 'card',
    card_number text NOT NULL DEFAULT '4242424242424242', failure_code text, refunded_id bigint,
    authorized_at timestamptz, completed_at timestamptz);

  INSERT INTO customers VALUES
    ('ann', 'gold', 'ann@example.com'), ('bob', 'silver', 'bob@example.com'),
    ('cy', 'bronze', 'cy@example.com'), ('dee', 'gold', 'dee@example.com');
  INSERT INTO merchants VALUES ('web', 'Web store', 'retail');
  INSERT INTO visits VALUES
    (1, 'ann', 'seen', '2026-01-10 09:00Z'), (2, 'ann', 'bought', '2026-01-10 09:01Z');
  INSERT INTO invoices VALUES
    (1, 'ann', 10000, 'USD', '2026-01-10 10:00Z', 2000),
    (2, 'bob', 25050, 'EUR', '2026-01-10 11:00Z', NULL),
    (3, 'cy', 4000, 'USD', '2026-01-20 10:00Z', NULL),
    (4, 'ann', 999, 'USD', '2026-01-20 11:00Z', NULL);
  INSERT INTO payments (id, invoice_id, amount, paid_at, email, authorized_at, completed_at) VALUES
    (1, 1, 60.00, '2026-01-10 12:00Z', 'ann@example.com', '2026-01-10 11:59:58Z', '2026-01-10 12:00Z'),
    (2, 2, 200.00, '2026-01-20 12:00Z', 'bob@example.com', NULL, NULL),
    (3, 3, 40.00, '2026-01-20 13:00Z', 'cy@example.com', NULL, NULL)`;

export const STREAMED = `
  INSERT INTO invoices VALUES
    (5, 'bob', 8000, 'EUR', '2026-02-10 10:00Z', NULL),
    (6, 'dee', 9007199254740993, 'USD', '2026-02-10 11:00Z', NULL),
    (7, 'ann', 1500, 'USD', '2026-02-10 12:00Z', NULL);
  INSERT INTO payments (id, invoice_id, amount, paid_at, email) VALUES
    (4, 5, 30.00, '2026-02-10 13:00Z', 'bob@example.com'),
    (5, 7, 15.00, '2026-02-10 14:00Z', 'ann@example.com');
  INSERT INTO payments (id, invoice_id, amount, paid_at, kind, refunded_id) VALUES
    (6, 1, 10.00, '2026-01-20 14:00Z', 'refund', 1);
  INSERT INTO payments (id, invoice_id, amount, paid_at, status, failure_code) VALUES
    (7, 2, 50.50, '2026-01-20 15:00Z', 'failed', 'insufficient_funds')`;

export const EDITED = `
  UPDATE payments SET amount = 210.00 WHERE id = 2;
  UPDATE invoices SET total_cents = 8500 WHERE id = 5;
  DELETE FROM invoices WHERE id = 4`;

export const MISSED_AND_REPAIRED = 'UPDATE payments SET amount = 35.00 WHERE id = 4';

/** Payment 8 becomes a dead letter, and payment 9 waits for its invoice. */
export const HELD = `
  INSERT INTO payments (id, invoice_id, amount, paid_at, email) VALUES
    (8, 7, NULL, '2026-02-10 15:00Z', 'ann@example.com'),
    (9, 99, 5.00, '2026-02-10 16:00Z', NULL)`;

export const MISSED = 'UPDATE payments SET amount = 14.00 WHERE id = 5';

/** One for each service that is stopped, so that each follower stops at a position of its own. */
export const latePayment = (id) =>
  `INSERT INTO payments (id, invoice_id, amount, paid_at) VALUES (${id}, 2, ${id}, '2026-02-11 10:00Z')`;

/** A dead letter that the publisher has yet to send. */
export const HELD_LATE = `
  INSERT INTO payments (id, invoice_id, amount, paid_at) VALUES (11, 6, NULL, '2026-02-10 18:00Z')`;

/** It reaches Kafka while the services are stopped for the upgrade. */
export const BACKLOG = `
  INSERT INTO payments (id, invoice_id, amount, paid_at) VALUES (10, 6, 25.00, '2026-02-10 17:00Z')`;
