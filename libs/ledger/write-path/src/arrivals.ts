import type { Change, HeldVersion, LedgerInput, Message, Truncation } from '@trueup/decide';
import type { Reason } from '@trueup/mapping';
import type { EventCounts } from '@trueup/store';

export const SCHEMA_REASONS: Reason[] = [
  'message_too_large',
  'message_too_deep',
  'message_unreadable',
  'not_a_change_event',
  'schema_unknown',
  'position_missing',
  'key_unusable',
  'value_unreadable',
];
export const NULL_REASONS: Reason[] = [
  'customer_missing',
  'amount_missing',
  'currency_missing',
  'time_missing',
];

/** Repairs, restatements and replays read again what has been counted once. */
const hasArrived = ({ origin }: Message) => origin.kind === 'kafka' || origin.kind === 'file';

/** A batch's events by source, for the data-quality rates. Each is applied until found otherwise. */
export class Arrivals {
  private readonly bySource = new Map<string, EventCounts>();

  constructor(inputs: readonly LedgerInput[]) {
    for (const input of inputs) {
      if (!hasArrived(input.message)) continue;
      if (input.action === 'unusable') this.hold(input.sourceName ?? '', input.rejection.reason);
      else this.of(input.source.name).applied++;
    }
  }

  get counts(): EventCounts[] {
    return [...this.bySource.values()];
  }

  note(replayed: (Change | Truncation)[], held: HeldVersion[] = []): void {
    for (const { action, source, message } of replayed) {
      // These two are made by the write path itself, from an event that has been counted.
      if (!hasArrived(message) || action === 'truncate' || action === 'retry') continue;
      this.of(source.name).applied--;
      this.of(source.name).duplicates++;
    }
    for (const { change, hold } of held) {
      if (!hasArrived(change.message)) continue;
      // A child that fails once its parent arrives came in an earlier batch, and counts anew.
      if (change.action !== 'retry') this.of(change.source.name).applied--;
      this.hold(change.source.name, hold.reason);
    }
  }

  private hold(source: string, reason: Reason): void {
    const counts = this.of(source);
    counts.held++;
    if (SCHEMA_REASONS.includes(reason)) counts.schema_failures++;
    if (NULL_REASONS.includes(reason)) counts.nulls++;
  }

  private of(source_table: string): EventCounts {
    let counts = this.bySource.get(source_table);
    if (!counts) {
      counts = { source_table, applied: 0, duplicates: 0, held: 0, schema_failures: 0, nulls: 0 };
      this.bySource.set(source_table, counts);
    }
    return counts;
  }
}
