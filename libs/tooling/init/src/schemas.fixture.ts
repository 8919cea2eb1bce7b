const AT = "timestamptz NOT NULL DEFAULT '2026-03-01 12:00Z'";

/** Each is made in a schema of its own name. */
export const SCHEMAS = {
  pagila: `
    CREATE TABLE customer (customer_id serial PRIMARY KEY, store_id integer, activebool boolean, create_date date);
    CREATE TABLE film (film_id serial PRIMARY KEY, rental_rate numeric(4,2), replacement_cost numeric(5,2), fulltext tsvector);
    CREATE TABLE rental (rental_id serial PRIMARY KEY, customer_id integer REFERENCES customer, rental_date timestamptz);
    CREATE TABLE payment (payment_id integer, customer_id integer NOT NULL, staff_id integer, rental_id integer,
      amount numeric(5,2) NOT NULL, payment_date timestamptz, PRIMARY KEY (payment_date, payment_id)) PARTITION BY RANGE (payment_date);
    CREATE TABLE payment_p2022_01 PARTITION OF payment FOR VALUES FROM ('2022-01-01') TO ('2022-02-01');
    CREATE TABLE payment_p2022_02 PARTITION OF payment FOR VALUES FROM ('2022-02-01') TO ('2022-03-01');
    CREATE MATERIALIZED VIEW sales AS SELECT customer_id, sum(amount) AS total, max(payment_date) AS date FROM payment GROUP BY 1;
    INSERT INTO payment VALUES (1, 1, 1, 1, 2.99, '2022-01-25'), (2, 1, 1, 2, 0.99, '2022-02-25')`,

  chinook: `
    CREATE TABLE "Customer" ("CustomerId" integer PRIMARY KEY, "State" varchar(40), "SupportRepId" integer);
    CREATE TABLE "Track" ("TrackId" integer PRIMARY KEY, "Milliseconds" integer, "UnitPrice" numeric(10,2));
    CREATE TABLE "Invoice" ("InvoiceId" integer PRIMARY KEY, "CustomerId" integer NOT NULL REFERENCES "Customer",
      "InvoiceDate" timestamp NOT NULL, "BillingState" varchar(40), "Total" numeric(10,2) NOT NULL);
    CREATE TABLE "InvoiceLine" ("InvoiceLineId" integer PRIMARY KEY, "InvoiceId" integer REFERENCES "Invoice",
      "TrackId" integer REFERENCES "Track", "UnitPrice" numeric(10,2), "Quantity" integer);
    INSERT INTO "Customer" VALUES (1, 'SP'), (2, NULL);
    INSERT INTO "Invoice" VALUES (1, 1, '2021-01-01', 'SP', 1.98), (2, 2, '2021-01-02', NULL, 3.96);
    INSERT INTO "InvoiceLine" VALUES (1, 1, NULL, 0.99, 2), (2, 2, NULL, 0.99, 4)`,

  django: `
    CREATE TABLE django_migrations (id serial PRIMARY KEY, app text, applied timestamptz);
    CREATE TABLE auth_user (id serial PRIMARY KEY, email text, date_joined timestamptz);
    CREATE TABLE core_currency (id serial PRIMARY KEY, code varchar(3), name text);
    CREATE TABLE shop_order (id serial PRIMARY KEY, placed_for_id integer NOT NULL REFERENCES auth_user, created_by_id integer REFERENCES auth_user,
      currency_id integer NOT NULL REFERENCES core_currency, total numeric(12,2), status varchar(20), modified ${AT}, created ${AT});
    CREATE TABLE shop_orderitem (id serial PRIMARY KEY, order_id integer REFERENCES shop_order, quantity integer, price numeric(12,2));
    CREATE TABLE shop_cartitem (id serial PRIMARY KEY, user_id integer, quantity integer, price numeric(12,2), created ${AT});
    CREATE TABLE shop_historicalorder (history_id serial PRIMARY KEY, user_id integer, total numeric(12,2), created ${AT});
    CREATE TABLE billing_payment (id serial PRIMARY KEY, order_id integer NOT NULL REFERENCES shop_order, amount numeric(12,2),
      status varchar(20) CHECK (status IN ('waiting', 'confirmed', 'rejected')), type text, created ${AT});
    CREATE TABLE billing_paymentattempt (id serial PRIMARY KEY, order_id integer REFERENCES shop_order, amount numeric(12,2), created ${AT});
    INSERT INTO auth_user DEFAULT VALUES;
    INSERT INTO core_currency (code) VALUES ('CHF');
    INSERT INTO shop_order (placed_for_id, currency_id, total, status) VALUES (1, 1, 80, 'fulfilled'), (1, 1, 15, 'canceled');
    INSERT INTO shop_orderitem (order_id, quantity, price) VALUES (1, 2, 40);
    INSERT INTO billing_payment (order_id, amount, status, type) VALUES (1, 50, 'confirmed', 'credit'), (1, 30, 'confirmed', 'debit');
    INSERT INTO billing_paymentattempt (order_id, amount) VALUES (1, 50)`,

  one_ledger: `
    CREATE TABLE ledger_entries (id uuid PRIMARY KEY DEFAULT gen_random_uuid(), account_id text NOT NULL, kind text NOT NULL,
      amount_minor bigint NOT NULL, balance_after bigint, ccy char(3) NOT NULL DEFAULT 'gbp', ts bigint NOT NULL DEFAULT 1772366400000);
    INSERT INTO ledger_entries (account_id, kind, amount_minor) VALUES ('a', 'usage', 1000), ('a', 'payment', 700), ('a', 'refund', 50),
      ('a', 'credit', -100), ('a', 'authorization', 9999)`,

  gateway: `
    CREATE TABLE orders (id integer PRIMARY KEY, "customerId" text, "totalAmount" money, "createdAt" ${AT});
    CREATE TABLE invoices (id integer PRIMARY KEY, "orderId" integer, "totalAmount" money, "voidedAt" timestamptz, "createdAt" ${AT});
    CREATE TABLE transactions (id integer PRIMARY KEY, "orderId" integer, type text, state text, amount float8, "createdAt" ${AT});
    CREATE TABLE invoices_backup (LIKE invoices INCLUDING ALL);
    CREATE TABLE daily_sales (day date PRIMARY KEY, customer_id text, total numeric);
    CREATE TABLE supplier_invoices (id integer PRIMARY KEY, account_id integer, total numeric, issued_at ${AT});
    INSERT INTO orders VALUES (1, 'c', 25::numeric);
    INSERT INTO invoices VALUES (1, 1, 25::numeric, NULL), (2, 1, 25::numeric, now());
    INSERT INTO transactions VALUES (1, 1, 'sale', 'settled', 25), (2, 1, 'sale', 'declined', 25), (3, 1, 'refund', 'settled', 2.5)`,

  mirrored: `
    CREATE TABLE payments (id integer PRIMARY KEY, client_id integer, stripe_customer_id text, amount numeric, currency text, paid_on date NOT NULL);
    CREATE TABLE invoices (id integer PRIMARY KEY, client_id integer, amount numeric, total numeric, currency text, date date NOT NULL);
    CREATE TABLE invoice_payments (invoice_id integer, payment_id integer, amount numeric, created_at ${AT}, PRIMARY KEY (invoice_id, payment_id));
    CREATE TABLE credit_notes (id integer PRIMARY KEY, invoice_id integer, total numeric, created_at ${AT});
    CREATE TABLE journal (id integer PRIMARY KEY, client_id integer, payment_id integer, entry_type text, amount numeric, currency text, posted_at ${AT});
    INSERT INTO invoices VALUES (1, 1, 100, 120, 'EUR', '2026-01-01');
    INSERT INTO payments VALUES (1, 1, 'cus_1', 70, 'EUR', '2026-01-02');
    INSERT INTO invoice_payments VALUES (1, 1, 70);
    INSERT INTO credit_notes VALUES (1, 1, -10);
    INSERT INTO journal VALUES (1, 1, 1, 'payment', 70, 'EUR'), (2, 1, NULL, 'adjustment', 3, 'EUR')`,

  other_signs: `
    CREATE TABLE payments (id integer PRIMARY KEY, customer_id integer, amount numeric, currency text, paid_at ${AT});
    CREATE TABLE credit_notes (id integer PRIMARY KEY, customer_id integer, total numeric, currency text, created_at ${AT});
    INSERT INTO payments VALUES (1, 1, -70, 'EUR');
    INSERT INTO credit_notes VALUES (1, 1, 10, 'EUR')`,

  retail: `
    CREATE TABLE lines (line_id integer PRIMARY KEY, invoice_no text, quantity integer, unit_price numeric, invoice_date timestamp, customer_id integer);
    INSERT INTO lines VALUES (1, '536365', 6, 2.55, '2010-12-01 08:26', 17850), (2, 'C536379', -1, 27.5, '2010-12-01 09:41', NULL)`,

  odd_names: `
    CREATE TABLE "pay.ments: #1 payments" ("the id" integer PRIMARY KEY, "Customer Id" text, "Amount" numeric, "Status" text, "Paid At" ${AT});
    INSERT INTO "pay.ments: #1 payments" VALUES (1, 'c', 5, 'paid'), (2, 'c', 7, E'x\\nname: other, [y]'), (3, 'c', 9, 'NULL')`,

  tenants: `
    CREATE TABLE invoices (tenant_id integer, id integer, customer_id integer, total numeric, adjustment_total numeric,
      tax numeric, issued_at ${AT}, PRIMARY KEY (tenant_id, id));
    CREATE TABLE adjustments (tenant_id integer, id integer, invoice_id integer, amount numeric, created_at ${AT},
      PRIMARY KEY (tenant_id, id), FOREIGN KEY (tenant_id, invoice_id) REFERENCES invoices);
    CREATE TABLE payments (LIKE adjustments INCLUDING ALL, gateway text, FOREIGN KEY (invoice_id, tenant_id) REFERENCES invoices (id, tenant_id));
    INSERT INTO invoices VALUES (1, 1, 5, 9, -1, 1.5), (2, 1, 6, 20, 0, 0);
    INSERT INTO adjustments VALUES (1, 1, 1, -1);
    INSERT INTO payments VALUES (2, 1, 1, 20)`,

  events: `
    CREATE TABLE "BillingEvent" (id text PRIMARY KEY, "orgId" text, "eventType" text, "amountEur" numeric, timestamp ${AT});
    INSERT INTO "BillingEvent" VALUES ('1', 'o', 'invoice.created', 9), ('2', 'o', 'payment_failed', 9), ('3', 'o', 'payment_succeeded', 8)`,

  domains: `
    CREATE DOMAIN cash AS numeric(14,2);
    CREATE DOMAIN price AS cash CHECK (VALUE >= 0);
    CREATE TYPE outcome AS ENUM ('failed', 'succeeded');
    CREATE DOMAIN known_outcome AS outcome NOT NULL;
    CREATE DOMAIN payment_outcome AS known_outcome;
    CREATE TABLE payments (id integer PRIMARY KEY, customer_id integer, amount price, status payment_outcome, paid_at ${AT});
    INSERT INTO payments VALUES (1, 1, 12.5, 'succeeded'), (2, 1, 3, 'failed')`,

  flagged: `
    CREATE TABLE "Order" (id integer PRIMARY KEY, "userId" text, total numeric, "isTest" boolean NOT NULL, "createdAt" ${AT});
    CREATE TABLE "Payment" (id integer PRIMARY KEY, "orderId" integer, "userId" text, amount numeric, "deletedAt" timestamp, "createdAt" ${AT});
    CREATE TABLE "Refund" (id integer PRIMARY KEY, "paymentId" integer, amount numeric, "createdAt" ${AT});
    INSERT INTO "Order" VALUES (1, 'u', 100, false), (2, 'u', 77, true);
    INSERT INTO "Payment" VALUES (1, 1, 'u', 100, NULL), (2, 2, 'u', 77, NULL), (3, 1, 'u', 33, now()), (4, NULL, 'u', 1, NULL);
    INSERT INTO "Refund" VALUES (1, 1, 5), (2, 2, 77), (3, 3, 33)`,

  kinds: `
    CREATE TABLE invoices (id integer PRIMARY KEY, customer_id integer, kind text, total numeric, issued_at ${AT});
    CREATE TABLE payments (id integer PRIMARY KEY, customer_id integer, type text, amount numeric, paid_at ${AT});
    INSERT INTO invoices VALUES (1, 1, 'subscription', 100), (2, 1, 'deposit', 20), (3, 1, 'credit_note', 10);
    INSERT INTO payments VALUES (1, 1, 'card_payment', 50), (2, 1, 'direct_debit', 30), (3, 1, 'transfer', 7)`,

  woo: `
    CREATE TABLE wc_orders (id integer PRIMARY KEY, customer_id integer, status text, total_amount numeric, created_at ${AT});
    INSERT INTO wc_orders VALUES (1, 1, 'wc-completed', 40), (2, 1, 'wc-cancelled', 15), (3, 1, 'wc-failed', 9), (4, 1, 'trash', 2)`,

  odoo: `
    CREATE TABLE res_currency (id integer PRIMARY KEY, name varchar(3));
    CREATE TABLE account_payment (id integer PRIMARY KEY, company_id integer, partner_id integer,
      currency_id integer REFERENCES res_currency, amount numeric, date date);
    INSERT INTO res_currency VALUES (1, 'EUR'), (2, 'CHF');
    INSERT INTO account_payment VALUES (1, 1, 7, 1, 100, '2026-01-03'), (2, 1, 8, 2, 5, '2026-01-03')`,

  strays: `
    CREATE TABLE payments (id integer PRIMARY KEY, customer_id integer, type text, direction text, is_refund boolean, amount numeric, paid_at ${AT});
    INSERT INTO payments VALUES (1, 1, 'card', 'inbound', false, 20), (2, 1, 'refund', 'outbound', true, 8)`,

  partitioned: `
    CREATE TABLE payments (id integer, customer_id integer, amount numeric, paid_at ${AT}, PRIMARY KEY (id, paid_at)) PARTITION BY RANGE (paid_at);
    CREATE TABLE payments_rest PARTITION OF payments DEFAULT;
    CREATE TABLE refunds (id integer PRIMARY KEY, payment_id integer, amount numeric, created_at ${AT});
    INSERT INTO payments VALUES (1, 7, 20);
    INSERT INTO refunds VALUES (1, 1, 8)`,

  german: `
    CREATE TABLE kunden (nr integer PRIMARY KEY);
    CREATE TABLE zahlungen (nr integer PRIMARY KEY, kunde integer REFERENCES kunden, betrag numeric(12,2), gebucht_am date NOT NULL);
    INSERT INTO kunden VALUES (1);
    INSERT INTO zahlungen VALUES (1, 1, 12.5, '2026-01-01')`,

  empty: `
    CREATE TABLE payments (id integer PRIMARY KEY, user_id integer, amount_cents integer, currency text, status text,
      paid_at timestamptz, created_at ${AT})`,

  unclear: `
    CREATE TABLE invoices (id integer, user_id integer, team_id integer, total integer, status smallint, created_at ${AT});
    CREATE TABLE ratings (id integer PRIMARY KEY, user_id integer, value numeric, percent numeric, created_at ${AT});
    CREATE TABLE tips (id integer PRIMARY KEY, user_id integer, amount numeric, created_at ${AT});
    CREATE TABLE postings (id integer PRIMARY KEY, account_id integer, debit numeric, credit numeric, posted_at ${AT});
    CREATE UNLOGGED TABLE refunds (id integer PRIMARY KEY, user_id integer, amount numeric, created_at ${AT});
    INSERT INTO invoices VALUES (1, 1, 9, 100, 0), (2, 1, 9, 30, 1);
    INSERT INTO tips VALUES (1, 1, 2.5)`,
};
