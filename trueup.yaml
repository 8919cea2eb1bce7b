# The mapping for the demo's tables (debezium/billing-schema.sql). TrueUp knows no table by name:
# to use your own, describe them here in the same way.

name: demo # topic prefix; also names the connector, slot, publication and consumer groups
timezone: Europe/London # where a business day begins and ends
reporting_currency: USD

reconcile:
  every: 30s # 5m by default

# Only tables that hold money. A balance is what the customer owes.
sources:
  billing.invoices:
    key: [id]
    type: CHARGE
    customer: customer_id
    amount: total
    currency: currency
    occurred_at: issued_at
    # A draft posts nothing, and voiding an invoice reverses its charge.
    when: { status: [open, paid] }

  billing.payments:
    key: [id]
    type: PAYMENT
    customer: customer_id
    # 1999 is 19.99 USD, 1999 JPY or 1.999 KWD.
    amount: { column: amount_minor, unit: minor }
    currency: currency
    occurred_at: completed_at
    when: { status: [succeeded] }

  billing.refunds:
    key: [id]
    # One table can hold several types, told apart by a column.
    type: { column: kind, values: { refund: REFUND, chargeback: CHARGEBACK } }
    customer: customer_id
    amount: amount
    currency: currency
    occurred_at: refunded_at

  billing.transactions:
    key: [id]
    type:
      column: type
      values: { charge: CHARGE, proration: PRORATION, adjustment: ADJUSTMENT }
    customer: customer_id
    # These types keep the source's sign, so a negative amount is a credit.
    amount: amount
    currency: currency
    occurred_at: posted_at
