export { aggregator } from './aggregator';
export { rebuildWindows } from './rebuild-windows';
export { updateWindows, WINDOWS_FOLLOWER } from './update-windows';
export {
  eachFigure,
  FIGURES,
  finiteOrZero,
  windowDifferences,
  windowTotals,
  ZONE,
} from './window-sql';
