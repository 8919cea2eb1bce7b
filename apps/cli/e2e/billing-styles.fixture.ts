/** A billing schema in someone else's style, with the balances that its rows add up to. */
export interface BillingStyle {
  sql: string;
  /** Worked out from the rows, under "customer currency". */
  balances: Record<string, string>;
  /** A later change, and the balances that it alters. */
  change: [sql: string, balances: Record<string, string>];
}

const stripe: BillingStyle = {
  sql: `
    CREATE SCHEMA stripe;
    CREATE TABLE stripe.customers (id text PRIMARY KEY, email text, balance bigint, currency text, created integer);
    CREATE TABLE stripe.prices (id text PRIMARY KEY, unit_amount bigint, currency text, created integer);
    CREATE TABLE stripe.invoices (id text PRIMARY KEY, customer text, status text, currency text, subtotal bigint, total bigint,
      amount_due bigint, amount_paid bigint, due_date integer, period_start integer, created integer, livemode boolean);
    CREATE TABLE stripe.invoice_line_items (id text PRIMARY KEY, invoice text, price text, amount bigint, currency text);
    CREATE TABLE stripe.payment_intents (id text PRIMARY KEY, customer text, amount bigint, currency text, status text, created integer);
    CREATE TABLE stripe.charges (id text PRIMARY KEY, customer text, invoice text, payment_intent text, amount bigint,
      amount_refunded bigint, currency text, status text, captured boolean, created integer, livemode boolean, metadata jsonb);
    CREATE TABLE stripe.refunds (id text PRIMARY KEY, charge text, amount bigint, currency text, status text, created integer);
    CREATE TABLE stripe.disputes (id text PRIMARY KEY, charge text, amount bigint, currency text, status text, created integer);
    CREATE TABLE stripe.balance_transactions (id text PRIMARY KEY, type text, amount bigint, fee bigint, net bigint, currency text, created integer);
    INSERT INTO stripe.customers VALUES ('cus_a', 'a@example.com', 0, 'usd', 1767000000), ('cus_b', NULL, 500, 'jpy', 1767000000);
    INSERT INTO stripe.invoices VALUES
      ('in_1', 'cus_a', 'paid', 'usd', 9000, 10000, 10000, 10000, NULL, 1767225600, 1767225600, true),
      ('in_2', 'cus_a', 'draft', 'usd', 700, 700, 700, 0, NULL, 1767225600, 1767312000, true),
      ('in_3', 'cus_b', 'open', 'jpy', 5000, 5000, 5000, 0, 1769904000, 1767225600, 1767398400, true);
    INSERT INTO stripe.invoice_line_items VALUES ('il_1', 'in_1', NULL, 9000, 'usd'), ('il_2', 'in_3', NULL, 5000, 'jpy');
    INSERT INTO stripe.payment_intents VALUES ('pi_1', 'cus_a', 10000, 'usd', 'succeeded', 1767225700);
    INSERT INTO stripe.charges VALUES
      ('ch_1', 'cus_a', 'in_1', 'pi_1', 10000, 1999, 'usd', 'succeeded', true, 1767225700, true, '{}'),
      ('ch_2', 'cus_b', 'in_3', NULL, 5000, 0, 'jpy', 'failed', false, 1767398500, true, '{}'),
      ('ch_3', NULL, NULL, NULL, 1250, 0, 'eur', 'succeeded', true, 1767398600, true, '{}'),
      ('ch_4', 'cus_a', NULL, NULL, 4200, 0, 'usd', 'succeeded', true, 1767398700, false, '{}');
    INSERT INTO stripe.refunds VALUES ('re_1', 'ch_1', 1999, 'usd', 'succeeded', 1767484800), ('re_2', 'ch_1', 1, 'usd', 'failed', 1767484900);
    INSERT INTO stripe.refunds VALUES ('re_3', 'ch_4', 4200, 'usd', 'succeeded', 1767484900);
    INSERT INTO stripe.disputes VALUES ('dp_1', 'ch_3', 250, 'eur', 'lost', 1767571200), ('dp_2', 'ch_1', 10000, 'usd', 'won', 1767571200);
    INSERT INTO stripe.balance_transactions VALUES ('txn_1', 'charge', 10000, 320, 9680, 'usd', 1767225700)`,
  balances: { 'cus_a USD': '19.99', 'cus_b JPY': '5000', 'guest EUR': '-10' },
  change: [
    "UPDATE stripe.charges SET status = 'succeeded', captured = true WHERE id = 'ch_2'",
    { 'cus_b JPY': '0' },
  ],
};

const STAMPS =
  'created_at timestamp(6) NOT NULL DEFAULT now(), updated_at timestamp(6) NOT NULL DEFAULT now()';

const rails: BillingStyle = {
  sql: `
    CREATE TABLE schema_migrations (version varchar PRIMARY KEY);
    CREATE TABLE ar_internal_metadata (key varchar PRIMARY KEY, value varchar, ${STAMPS});
    CREATE TABLE accounts (id bigserial PRIMARY KEY, name varchar, balance_cents integer DEFAULT 0, ${STAMPS});
    CREATE TABLE plans (id bigserial PRIMARY KEY, price_cents integer, price_currency varchar, ${STAMPS});
    CREATE TABLE subscriptions (id bigserial PRIMARY KEY, account_id bigint, plan_id bigint, amount_cents integer, ${STAMPS});
    CREATE TABLE invoices (id bigserial PRIMARY KEY, account_id bigint NOT NULL, aasm_state varchar, total_cents integer NOT NULL,
      total_currency varchar DEFAULT 'USD' NOT NULL, issued_on date, due_on date, deleted_at timestamp(6), ${STAMPS});
    CREATE TABLE line_items (id bigserial PRIMARY KEY, invoice_id bigint, quantity integer, unit_price_cents integer, ${STAMPS});
    CREATE TABLE payments (id bigserial PRIMARY KEY, invoice_id bigint NOT NULL, type varchar, status varchar,
      amount_cents integer NOT NULL, paid_at timestamp(6), ${STAMPS});
    CREATE TABLE refunds (id bigserial PRIMARY KEY, payment_id bigint NOT NULL, amount_cents integer NOT NULL, ${STAMPS});
    INSERT INTO accounts (name) VALUES ('One'), ('Two');
    INSERT INTO subscriptions (account_id, amount_cents) VALUES (1, 4900);
    INSERT INTO invoices (account_id, aasm_state, total_cents, total_currency, issued_on, deleted_at) VALUES
      (1, 'paid', 4900, 'USD', '2026-01-05', NULL), (2, 'sent', 12000, 'EUR', '2026-01-06', NULL),
      (2, 'draft', 300, 'EUR', NULL, NULL), (1, 'sent', 999, 'USD', '2026-01-07', '2026-01-08');
    INSERT INTO line_items (invoice_id, quantity, unit_price_cents) VALUES (1, 1, 4900), (2, 3, 4000);
    INSERT INTO payments (invoice_id, type, status, amount_cents, paid_at) VALUES
      (1, 'CardPayment', 'completed', 4900, '2026-01-05 23:30'), (2, 'BankPayment', 'pending', 12000, NULL),
      (2, 'CardPayment', 'completed', 2000, '2026-01-09 10:00');
    INSERT INTO refunds (payment_id, amount_cents) VALUES (1, 450)`,
  balances: { '1 USD': '4.5', '2 EUR': '100' },
  change: ['UPDATE invoices SET account_id = 2 WHERE id = 1', { '1 USD': '0', '2 USD': '4.5' }],
};

const pascalCase: BillingStyle = {
  sql: `
    CREATE SCHEMA "Sales";
    CREATE TYPE "Sales"."OrderStatus" AS ENUM ('Draft', 'Placed', 'Shipped', 'Cancelled');
    CREATE TABLE "__EFMigrationsHistory" ("MigrationId" varchar(150) PRIMARY KEY, "ProductVersion" varchar(32));
    CREATE TABLE "Sales"."Customers" ("Id" uuid PRIMARY KEY, "CreditLimit" numeric(18,2));
    CREATE TABLE "Sales"."Orders" ("OrderId" integer PRIMARY KEY, "CustomerId" uuid NOT NULL REFERENCES "Sales"."Customers",
      "CreatedByUserId" integer, "Status" "Sales"."OrderStatus" NOT NULL, "CurrencyCode" char(3) NOT NULL,
      "OrderDate" timestamptz NOT NULL, "IsDeleted" boolean NOT NULL DEFAULT false);
    CREATE TABLE "Sales"."OrderLines" ("OrderId" integer REFERENCES "Sales"."Orders", "LineNumber" integer,
      "Quantity" integer NOT NULL, "UnitPrice" numeric(18,4) NOT NULL, PRIMARY KEY ("OrderId", "LineNumber"));
    CREATE TABLE "Sales"."Payments" ("PaymentId" integer PRIMARY KEY, "PaidFor" integer NOT NULL REFERENCES "Sales"."Orders",
      "Amount" numeric(18,3) NOT NULL, "ReceivedAtUtc" timestamptz NOT NULL);
    CREATE VIEW "Sales"."Invoices" AS SELECT "OrderId" AS "Id", "CustomerId", "OrderDate", 1 AS "Total" FROM "Sales"."Orders";
    INSERT INTO "Sales"."Customers" VALUES ('00000000-0000-0000-0000-00000000000a', 1000);
    INSERT INTO "Sales"."Orders" SELECT number, "Id", 7, status::"Sales"."OrderStatus", currency, '2026-02-01 12:00Z'
      FROM "Sales"."Customers", (VALUES (1, 'Shipped', 'GBP'), (2, 'Cancelled', 'GBP'), (3, 'Placed', 'KWD')) o (number, status, currency);
    INSERT INTO "Sales"."OrderLines" VALUES (1, 1, 3, 9.99), (1, 2, 100, 0.0125), (2, 1, 1, 50), (3, 1, 2, 1.005);
    INSERT INTO "Sales"."Payments" VALUES (1, 1, 30, '2026-02-02 09:00Z'), (2, 1, -5, '2026-02-03 09:00Z')`,
  balances: {
    '00000000-0000-0000-0000-00000000000a GBP': '6.22',
    '00000000-0000-0000-0000-00000000000a KWD': '2.01',
  },
  change: [
    `UPDATE "Sales"."Orders" SET "IsDeleted" = true WHERE "OrderId" = 3`,
    { '00000000-0000-0000-0000-00000000000a KWD': '0' },
  ],
};

export const BILLING_STYLES = { stripe, rails, pascalCase };
