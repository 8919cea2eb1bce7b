import type { StatementEntry } from '@trueup/api';
import { inWords } from '../format/words';
import { Dialog } from '../ui/dialog';
import { Facts } from '../ui/facts';
import { Money } from '../ui/money';
import { Time } from '../ui/time';

const ORIGINS: Partial<Record<string, string>> = { kafka: 'Change stream' };

export const originTitle = ({ origin }: StatementEntry): string =>
  ORIGINS[origin.kind] ?? inWords(origin.kind);

export function EntryDialog({ entry, onClose }: { entry: StatementEntry; onClose: () => void }) {
  const committedAt = entry.source_committed_at;
  return (
    <Dialog title="Where this entry came from" onClose={onClose}>
      <Facts
        facts={{
          Type: inWords(entry.transaction_type),
          Amount: <Money amount={entry.amount} currency={entry.currency} />,
          Dated: <Time at={entry.occurred_at} style="second" />,
          'Source table': entry.source_table,
          'Source key': entry.source_key,
          'Came by': originTitle(entry),
          Origin: entry.origin.text,
          'Committed in the source': committedAt && <Time at={committedAt} style="second" />,
          'Source transaction': entry.source_xid,
          'Source log position': entry.source_lsn,
          Recorded: <Time at={entry.recorded_at} style="second" />,
          Entry: entry.entry_id,
          Reverses: entry.reverses,
          'Reversed by': entry.reversed_by,
        }}
      />
    </Dialog>
  );
}
