import type { ReactNode } from 'react';
import { Money } from '../ui/money';
import { Tile } from '../ui/tile';
import { type Measure, type RevenueReport, soleCurrency } from './revenue-report';

interface Props {
  label: string;
  report: RevenueReport;
  measure: Measure;
  note?: ReactNode;
}

export function RevenueTile({ label, report, measure, note }: Props) {
  const sole = soleCurrency(report);
  const amount = sole ? sole[measure] : report.total[`reporting_${measure}`];
  return amount === null ? (
    <Tile label={label} note="A rate is missing">
      <span className="muted">Incomplete</span>
    </Tile>
  ) : (
    <Tile label={label} note={note}>
      <Money amount={amount} currency={sole?.currency ?? report.reporting_currency} />
    </Tile>
  );
}
