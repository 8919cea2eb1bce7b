import type { Statement, StatementEntry } from '@trueup/api';
import { useState } from 'react';
import { usePages } from '../api/use-answer';
import { formatAmount } from '../format/figures';
import { inWords } from '../format/words';
import { Badge } from '../ui/badge';
import { Card } from '../ui/card';
import { Empty } from '../ui/empty';
import { Icon } from '../ui/icon';
import { LoadMore } from '../ui/load-more';
import { Loaded } from '../ui/loaded';
import { type Column, Table } from '../ui/table';
import { Time } from '../ui/time';
import type { AccountProps } from './balance-chart';
import { EntryDialog, originTitle } from './entry-dialog';

function EntryType({ entry }: { entry: StatementEntry }) {
  const type = inWords(entry.transaction_type);
  if (entry.is_reversal) {
    return (
      <>
        <Icon name="reversal" /> Reversal of {type.toLowerCase()}
      </>
    );
  }
  return (
    <>
      {type} {entry.reversed_by && <Badge>Reversed</Badge>}
    </>
  );
}

const columnsOf = (open: (entry: StatementEntry) => void): Column<StatementEntry>[] => [
  { title: 'Date', cell: (entry) => <Time at={entry.occurred_at} /> },
  { title: 'Entry', cell: (entry) => <EntryType entry={entry} /> },
  { title: 'Amount', figure: (entry) => formatAmount(entry.amount, entry.currency) },
  {
    title: 'Balance',
    figure: (entry) => formatAmount(entry.running_balance, entry.currency),
    isStrong: true,
  },
  {
    title: 'Source row',
    cell: (entry) => (
      <button className="link name" onClick={() => open(entry)}>
        {entry.source_table} {entry.source_key}
      </button>
    ),
  },
  { title: 'Came by', cell: (entry) => <span className="muted">{originTitle(entry)}</span> },
];

const pairingOf = ({ is_reversal, reversed_by }: StatementEntry) =>
  is_reversal ? 'reversal' : reversed_by ? 'reversed' : undefined;

export function StatementCard({ id, currency, at }: AccountProps) {
  const pages = usePages<Statement>('/customer/statement', { id, currency, at });
  const [opened, setOpened] = useState<StatementEntry>();
  return (
    <Card
      title="Statement"
      note={`In ${currency}, newest first. A reversal stands right above the entry that it reverses.`}
    >
      <Loaded answer={pages}>
        {(loaded) => {
          const entries = loaded.flatMap((page) => page.entries);
          if (entries.length === 0) return <Empty title="No entries by then" />;
          return (
            <Table
              label="Statement"
              columns={columnsOf(setOpened)}
              rows={entries}
              keyOf={(entry) => entry.entry_id}
              classOf={pairingOf}
            />
          );
        }}
      </Loaded>
      <LoadMore pages={pages} />
      {opened && <EntryDialog entry={opened} onClose={() => setOpened(undefined)} />}
    </Card>
  );
}
