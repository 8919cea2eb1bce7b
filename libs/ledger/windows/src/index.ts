export { aggregator } from './aggregator';
export { applyNewRates } from './apply-new-rates';
export { isSpendRevaluing, lifetimeSpend, spendOf, updateSpend } from './customer-spend';
export { missingRates } from './missing-rates';
export { rebuildWindows } from './rebuild-windows';
export { updateWindows, WINDOWS_FOLLOWER } from './update-windows';
export {
  ALL_FIGURES,
  eachFigure,
  FIGURES,
  finiteOrZero,
  WINDOW_DAY,
  windowDifferences,
  windowTotals,
  ZONE,
} from './window-sql';
