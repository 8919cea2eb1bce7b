import type { Discarded, Replayed } from '@trueup/api';
import { useAction } from '../api/use-task';
import { counted, formatNumber } from '../format/figures';
import { ActionForm } from '../ui/action-form';
import { Notice } from '../ui/notice';

function ReplayOutcome({ replayed, still_held, entries }: Replayed) {
  const added = `${counted(entries, 'entry', 'entries')} added to history.`;
  return still_held > 0 ? (
    <Notice tone="unsure" title={`${formatNumber(still_held)} still held`}>
      {added} Correct the row in the source, or change the mapping and replay again.
    </Notice>
  ) : (
    <Notice tone="good" title={`${counted(replayed, 'dead letter')} replayed`}>
      {added}
    </Notice>
  );
}

export function ReplayForm({ chosen }: { chosen: { ids: string[] } | { all: true } }) {
  const action = useAction<Replayed>('/dead-letters/replay');
  return (
    <ActionForm action={action} body={chosen} verb="Replay" outcome={ReplayOutcome}>
      <p>
        A replay tries the change again under today's mapping and rules. What passes is posted, and
        what does not stays held.
      </p>
    </ActionForm>
  );
}

export function DiscardForm({ id }: { id: string }) {
  const action = useAction<Discarded>('/dead-letters/discard');
  return (
    <ActionForm
      action={action}
      body={{ ids: [id] }}
      verb="Discard"
      needsNote
      outcome={() => <Notice tone="plain" title="Discarded" />}
    >
      <p>
        Discarding closes this dead letter and posts nothing. If the source counts the row,
        reconciliation will go on reporting it.
      </p>
    </ActionForm>
  );
}
