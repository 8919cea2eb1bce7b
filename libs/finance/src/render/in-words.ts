import type { TransactionType } from '@trueup/mapping';
import type { Amount } from '@trueup/money';
import type { Entry } from '../entry';
import type { RollForward } from '../report/report-shape';

const clocks = new Map<string, Intl.DateTimeFormat>();

/** The wall-clock time in a zone, as 2026-03-01 09:30:00, which is how Sweden spells it. */
export function localTime(time: string, timeZone: string): string {
  const clock =
    clocks.get(timeZone) ??
    new Intl.DateTimeFormat('sv-SE', { timeZone, dateStyle: 'short', timeStyle: 'medium' });
  clocks.set(timeZone, clock);
  return clock.format(Date.parse(time));
}

export const describeOrigin = ({ text, run, requested_by }: Entry['origin']): string =>
  [text, run && `of run ${run}`, requested_by && `by ${requested_by}`].filter(Boolean).join(' ');

export const nameScope = (scope: string): string =>
  scope === 'balances' ? 'Balances' : `Net revenue on ${scope}`;

const MOVEMENTS: Record<TransactionType, string> = {
  CHARGE: 'Charges',
  PRORATION: 'Prorations',
  ADJUSTMENT: 'Adjustments',
  PAYMENT: 'Payments',
  REFUND: 'Refunds',
  CHARGEBACK: 'Chargebacks',
};

export interface RollForwardLine {
  label: string;
  of: (rollForward: RollForward) => Amount;
  isTotal?: boolean;
}

export const ROLL_FORWARD_LINES: RollForwardLine[] = [
  { label: 'Opening balance', of: ({ opening }) => opening },
  ...Object.entries(MOVEMENTS).map(([type, label]) => ({
    label,
    of: ({ movements }: RollForward) => movements[type as TransactionType],
  })),
  { label: 'Closing balance', of: ({ closing }) => closing, isTotal: true },
];

export const NET_REVENUE_LINE: RollForwardLine = {
  label: 'Net revenue',
  of: ({ net_revenue }) => net_revenue,
};
