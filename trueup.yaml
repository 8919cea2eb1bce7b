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
    # Further columns to keep, for reports and enriched events.
    attributes: { status: status, subscription: subscription_id, tax: tax }

  billing.payments:
    key: [id]
    type: PAYMENT
    customer: customer_id
    # 1999 is 19.99 USD, 1999 JPY or 1.999 KWD.
    amount: { column: amount_minor, unit: minor }
    currency: currency
    occurred_at: completed_at
    when: { status: [succeeded] }
    attributes:
      status: status
      merchant: merchant
      provider: provider
      payment_method: payment_method
      decline_reason: decline_reason
      risk_score: risk_score
      authorized_at: authorized_at
      completed_at: completed_at

  billing.refunds:
    key: [id]
    # One table can hold several types, told apart by a column.
    type: { column: kind, values: { refund: REFUND, chargeback: CHARGEBACK } }
    customer: customer_id
    amount: amount
    currency: currency
    occurred_at: refunded_at
    attributes: { payment: payment_id }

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
    attributes: { subscription: subscription_id }

# Tables that describe whom or what an entry is for. They post nothing.
context:
  billing.customers: { key: [id], describes: customer, attributes: { tier: tier } }
  billing.subscriptions: { key: [id], describes: subscription, attributes: { plan: plan } }
  billing.merchants:
    { key: [id], describes: merchant, attributes: { name: name, category: category } }

# Views and orders, for the funnel report.
activity:
  billing.visits:
    key: [id]
    customer: customer_id
    occurred_at: visited_at
    kind: { column: action, values: { view: VIEW, order: ORDER } }
