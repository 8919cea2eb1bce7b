export const REVALUING =
  'Rates have changed, and the aggregator has yet to value the entries anew.';
export const HOW_TO_VALUE = 'Load rates with trueup rates import or trueup rates sync.';
