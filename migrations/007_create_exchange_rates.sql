-- Quotes as they were published: one unit of base buys `rate` units of quote.
CREATE TABLE exchange_rates (
  day date NOT NULL,
  base text COLLATE "C" NOT NULL,
  quote text COLLATE "C" NOT NULL CHECK (quote <> base),
  rate numeric NOT NULL CHECK (rate > 0 AND rate < 'Infinity'),
  source text NOT NULL,
  recorded_at timestamptz NOT NULL DEFAULT now(),
  PRIMARY KEY (day, base, quote)
);

-- The settings that daily_rates was made under. One row, which whoever changes a rate locks.
CREATE TABLE valuation (
  singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
  reporting_currency text NOT NULL,
  minor_unit numeric NOT NULL,
  max_age_days integer NOT NULL
);
INSERT INTO valuation VALUES (true, 'USD', 0.01, 7);

-- What a unit of each currency is worth on each business day. A fraction, so that it is exact.
CREATE TABLE daily_rates (
  day date NOT NULL,
  rate_date date NOT NULL,
  currency text NOT NULL,
  numerator numeric NOT NULL,
  denominator numeric NOT NULL,
  source text NOT NULL,
  PRIMARY KEY (day, currency)
);

-- The days whose entries changed in value. Positions appear in order, as those of history do.
CREATE TABLE revaluations (
  position bigint NOT NULL,
  currency text NOT NULL,
  first_day date NOT NULL,
  last_day date NOT NULL,
  PRIMARY KEY (position, currency, first_day)
);
ALTER TABLE followers ADD revalued_through bigint NOT NULL DEFAULT 0;

-- The whole number nearest to n / d, for a positive d. The / operator would round once before us.
CREATE FUNCTION divide_half_even(n numeric, d numeric) RETURNS numeric
LANGUAGE sql IMMUTABLE PARALLEL SAFE
RETURN CASE WHEN abs(mod(n, d + d)) * 2 = d THEN div(n, d) ELSE div(n + n + sign(n) * d, d + d) END;

-- A value depends on nothing but the entry and the rates as they stand, so a reversal cancels it.
CREATE VIEW valued_entries AS
SELECT entry.*, business_day, reporting_currency,
       CASE WHEN is_par THEN amount
            ELSE divide_half_even(amount * coalesce(numerator, row_rate), coalesce(denominator, 1) * minor_unit)
                 * minor_unit END AS reporting_amount,
       CASE WHEN is_par THEN 1
            WHEN denominator = 1 THEN numerator
            ELSE coalesce(trim_scale(round(numerator / denominator, 16)), row_rate) END AS rate,
       coalesce(rate_date, CASE WHEN is_par OR row_rate IS NOT NULL THEN business_day END) AS rate_date,
       CASE WHEN is_par THEN 'par'
            ELSE coalesce(source, CASE WHEN row_rate IS NOT NULL THEN 'row' END) END AS rate_source
FROM transaction_history entry
CROSS JOIN (SELECT timezone, reporting_currency, minor_unit FROM pipeline, valuation LIMIT 1) settings
CROSS JOIN LATERAL (SELECT (occurred_at AT TIME ZONE timezone)::date AS business_day,
                           currency = reporting_currency AS is_par) dated
-- The NULL spares the reporting currency a search for a rate that it cannot have.
LEFT JOIN daily_rates quoted
  ON quoted.day = business_day AND quoted.currency = nullif(entry.currency, reporting_currency);
