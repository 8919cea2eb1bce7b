export { aggregator } from './aggregator';
export {
  lifetimeSpend,
  revalueSpend,
  SPEND_FOLLOWER,
  spendOf,
  updateSpend,
} from './customer-spend';
export { missingRates } from './missing-rates';
export { rebuildWindows } from './rebuild-windows';
export { followRates, updateWindows, WINDOWS_FOLLOWER } from './update-windows';
export {
  ALL_FIGURES,
  CONVERTED_FIGURES,
  eachFigure,
  FIGURES,
  finiteOrZero,
  WINDOW_DAY,
  windowDifferences,
  windowTotals,
  ZONE,
} from './window-sql';
