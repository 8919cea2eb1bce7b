const COPIES = 10;
const CUSTOMER_IDS = 520_000;

/** As SQL: the input ten times over, each copy 53 weeks before the next, over half a million customers. */
export const TENFOLD = `
  SELECT id + copy * (SELECT max(id) FROM input) AS id, invoice_no,
         CASE customer_id WHEN 'guest' THEN customer_id
              ELSE 'c' || abs(hashint8extended(id / 2, copy) % ${CUSTOMER_IDS}) END AS customer_id,
         amount, currency, occurred_at - (${COPIES - 1} - copy) * interval '53 weeks' AS occurred_at
  FROM generate_series(0, ${COPIES - 1}) copy, LATERAL (SELECT * FROM input OFFSET copy * 0) input`;
