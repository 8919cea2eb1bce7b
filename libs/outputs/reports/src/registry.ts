import type { Report } from './report';
import { dailyRecon } from './reports/daily-recon';
import { dataQuality } from './reports/data-quality';
import { declines } from './reports/declines';
import { funnel } from './reports/funnel';
import { latency } from './reports/latency';
import { reconciliation } from './reports/reconciliation';
import { refundRate } from './reports/refund-rate';
import { revenue } from './reports/revenue';
import { segments } from './reports/segments';

/** What `trueup report NAME` and `GET /reports/NAME` both serve. */
export const REPORTS: readonly Report[] = [
  revenue,
  dailyRecon,
  refundRate,
  latency,
  declines,
  segments,
  funnel,
  dataQuality,
  reconciliation,
];

export const findReport = (name: string): Report | undefined =>
  REPORTS.find((report) => report.name === name);
