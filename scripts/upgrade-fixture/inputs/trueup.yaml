name: released_shop
timezone: Europe/London
reporting_currency: USD
kafka: { partitions: 2 }
lake: { merchant_folders: false }
publish:
  topic: released_shop.enriched
  high_value_topic: released_shop.high-value
  failed_topic: released_shop.failed
sources:
  public.invoices:
    key: [id]
    type: CHARGE
    customer: customer_id
    amount: { column: total_cents, unit: minor }
    currency: currency
    occurred_at: issued_at
    when: { status: [issued] }
    attributes: { tax: tax_cents }
  public.payments:
    key: [id]
    type: { column: kind, values: { payment: PAYMENT, refund: REFUND } }
    parents:
      invoice: { table: public.invoices, via: invoice_id }
    customer: invoice.customer_id
    currency: invoice.currency
    amount: amount
    occurred_at: paid_at
    when: { status: [succeeded] }
    attributes:
      merchant: merchant_id
      status: status
      payment_method: method
      decline_reason: failure_code
      payment: refunded_id
      authorized_at: authorized_at
      completed_at: completed_at
      payer: email
      card: card_number
    personal: [email]
    cards: [card_number]
  payouts:
    key: [id]
    type: ADJUSTMENT
    customer: customer
    amount: amount
    currency: currency
    occurred_at: at
context:
  public.customers:
    key: [id]
    describes: customer
    attributes: { tier: tier, email: email }
    personal: [email]
  public.merchants:
    key: [id]
    describes: merchant
    attributes: { name: name, category: category }
activity:
  public.visits:
    key: [id]
    customer: customer_id
    occurred_at: at
    kind: { column: action, values: { seen: VIEW, bought: ORDER } }
