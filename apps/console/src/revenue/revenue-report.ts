import type { ReportResult } from '@trueup/reports';

// The part of the revenue report's JSON that its own screens read.

export type Measure = 'gross' | 'refunds' | 'chargebacks' | 'net';

type Native = Record<Measure, string> & { currency: string };
/** Null while a rate is missing. */
type Converted = Record<`reporting_${Measure}`, string | null> & { payment_count: number };

export interface RevenueWindow extends Native, Converted {
  day: string;
  window_start: string;
  change_percent: string | null;
  restated_at: string | null;
}

export interface RevenueReport extends Pick<ReportResult, 'warnings' | 'reporting_currency'> {
  total: Converted;
  currencies: (Native & Converted & { share_percent: string | null })[];
  rows: RevenueWindow[];
}

export const WINDOWS = {
  '1d': { title: 'Day', stepMs: 86_400_000, usualDays: 30 },
  '1h': { title: 'Hour', stepMs: 3_600_000, usualDays: 7 },
  '5m': { title: '5 minutes', stepMs: 300_000, usualDays: 1 },
};

export type WindowSize = keyof typeof WINDOWS;

/** One currency is shown as it is. Several are only ever added in the reporting currency. */
export const soleCurrency = ({ currencies }: RevenueReport) =>
  currencies.length === 1 ? currencies[0] : undefined;
