import type { TransactionType } from '@trueup/mapping';
import type { Amount } from '@trueup/money';
import type { RollForward } from '@trueup/period-close';
import type { Entry } from '@trueup/store';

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
