import type { Table } from '@trueup/documents';
import { type Amount, formatAmount } from '@trueup/money';
import type { Entry } from '@trueup/store';

export const describeOrigin = ({ text, run, requested_by }: Entry['origin']): string =>
  [text, run && `of run ${run}`, requested_by && `by ${requested_by}`].filter(Boolean).join(' ');

export const nameScope = (scope: string): string =>
  scope === 'balances' ? 'Balances' : `Net revenue on ${scope}`;

export const money = (amount: Amount, currency: string): string =>
  `${formatAmount(amount, currency)} ${currency}`;

export const shownOf = (shown: number, all: number, which: string): string =>
  shown < all ? ` The ${which} ${shown.toLocaleString('en')} are listed.` : '';

export const figureColumns = (...headings: string[]): Table['columns'] =>
  headings.map((heading) => [heading, 'figure']);
