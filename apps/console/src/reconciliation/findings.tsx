import type { Finding } from '@trueup/api';
import { parseAmount } from '@trueup/money';
import { Link } from 'wouter';
import { withQuery } from '../address/with-query';
import { CustomerLink } from '../customers/customer-link';
import { formatAmount } from '../format/figures';
import { inWords } from '../format/words';
import { Badge } from '../ui/badge';
import { LongTable } from '../ui/long-table';
import type { Column } from '../ui/table';
import { Time } from '../ui/time';

const KINDS: Record<Finding['kind'], string> = {
  missing: 'Missing from the ledger',
  extra: 'Only in the ledger',
  different: 'Different',
  held: 'Held',
};

const COLUMNS: Column<Finding>[] = [
  { title: 'Row', isProse: true, cell: (finding) => <Subject finding={finding} /> },
  { title: 'In the ledger', cell: (finding) => <Side finding={finding} side="realtime" /> },
  { title: 'In the source', cell: (finding) => <Side finding={finding} side="batch" /> },
];

export function Findings({ findings }: { findings: Finding[] }) {
  return (
    <div className="findings">
      <LongTable label="Rows that differ" columns={COLUMNS} rows={findings} />
    </div>
  );
}

function Subject({ finding }: { finding: Finding }) {
  const { source_table: source, source_key: key, kind, explanation } = finding;
  return (
    <>
      <strong>
        {source} {key}
      </strong>{' '}
      <Badge>{KINDS[kind]}</Badge>
      <p className="muted small">{explanation}</p>
      {kind === 'held' && (
        <Link className="small" href={withQuery('/dead-letters', { source, key, state: 'all' })}>
          See its dead letter
        </Link>
      )}
    </>
  );
}

const TITLES: Partial<Record<string, string>> = {
  transaction_type: 'Type',
  customer_id: 'Customer',
  // Signed as in a statement, so a payment is below zero whatever the source's column says.
  amount: 'To balance',
  occurred_at: 'Dated',
};

function Side({ finding, side }: { finding: Finding; side: 'realtime' | 'batch' }) {
  const values = finding[side];
  const isMarked = (field: string) =>
    finding.realtime && finding.batch && finding.fields.includes(field);
  return (
    <div className="side" data-side={side === 'batch' ? 'In the source' : 'In the ledger'}>
      {values ? (
        <dl>
          {Object.entries(values).map(([field, text]) => {
            const value = <Value field={field} text={text} currency={values.currency ?? ''} />;
            return (
              <div key={field}>
                <dt>{TITLES[field] ?? inWords(field)}</dt>
                <dd>{isMarked(field) ? <mark>{value}</mark> : value}</dd>
              </div>
            );
          })}
        </dl>
      ) : (
        <span className="muted">No such row</span>
      )}
    </div>
  );
}

function Value({
  field,
  text,
  currency,
}: {
  field: string;
  text: string | null;
  currency: string;
}) {
  if (text === null) return <span className="muted">Unusable</span>;
  if (field === 'customer_id') return <CustomerLink id={text} />;
  if (field === 'occurred_at') return <Time at={text} style="second" />;
  if (field === 'transaction_type') return inWords(text);
  const amount = parseAmount(text);
  return amount ? formatAmount(amount, currency) : text;
}
