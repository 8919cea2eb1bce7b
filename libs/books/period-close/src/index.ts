export { closePeriod } from './close-period';
export { changesSince } from './figures/changes-since';
export { condensedHistory } from './figures/condensed-history';
export { cutRun } from './figures/cut-run';
export { readAccepted, readFigures } from './figures/read-figures';
export { ReportDays } from './figures/report-days';
export type {
  Changes,
  Check,
  Conclusion,
  CurrencyTotal,
  Figures,
  Period,
  RollForward,
} from './figures/report-shape';
export { rollForward } from './figures/roll-forward';
export { listPeriods } from './list-periods';
export { readPeriod } from './period';
