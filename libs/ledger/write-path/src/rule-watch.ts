import { isDeepStrictEqual } from 'node:util';
import type { BatchPlan, Change } from '@trueup/decide';
import {
  type Fields,
  type Posting,
  postRow,
  rowWarner,
  type RowWarner,
  type RuleName,
  type Rules,
  type TableMapping,
} from '@trueup/mapping';
import type { RuleWarnings } from './rule-warnings';

const DAY_MS = 86_400_000;

/** The rules that depend on more than a table's meaning: the warnings, and clock drift. */
export class RuleWatch {
  private readonly counts = new Map<string, RuleWarnings>();
  private readonly warners = new Map<TableMapping, RowWarner | undefined>();

  constructor(private readonly rules: Rules) {}

  get warnings(): RuleWarnings[] {
    return [...this.counts.values()];
  }

  /** A drifted time counts as unreadable, until a replay, a repair or a later version brings it again. */
  holdDrifted(changes: Change[]): Change[] {
    if (this.rules.clock_drift.action !== 'hold') return changes;
    return changes.map((change) => {
      if (change.action !== 'upsert' || !change.isInsert) return change;
      const { meaning } = change.source;
      const posting = postRow(meaning, change.fields);
      if (!posting || 'reason' in posting || !this.hasDrifted(change, posting)) return change;
      const column = meaning.occurredAt?.column ?? '';
      const detail = `${column} is ${posting.occurredAt}, and the row was inserted at ${String(change.committedAt)}. Correct the row, or accept its time with: trueup dlq replay`;
      return {
        ...change,
        fields: { ...change.fields, [column]: { reason: 'clock_drift', detail } },
      };
    });
  }

  /** Warns of each version that posts, or that is left out for a NULL. A repeat does neither. */
  note({ entries, rows }: BatchPlan, storedFields: (change: Change) => Fields | undefined): void {
    const warnsOfDrift = this.rules.clock_drift.action === 'warn';
    for (const { change, posting, isReversal } of entries) {
      if (isReversal) continue;
      if (warnsOfDrift && this.hasDrifted(change, posting)) this.count(change, ['clock_drift']);
      const warner = this.warnerOf(change.source);
      if (!warner) continue;
      const fields = change.action === 'retry' && { ...storedFields(change), ...change.fields };
      this.count(change, warner(fields || (change.fields ?? {}), posting));
    }

    if (this.rules.required_fields.action !== 'warn') return;
    for (const row of rows) {
      const { before, after } = row;
      if (after.posting || after.heldFor || after.isDeleted) continue;
      if (before && !before.heldFor && isDeepStrictEqual(before.fields, after.fields)) continue;
      this.count(row, this.warnerOf(row.source)?.(after.fields, null) ?? []);
    }
  }

  private hasDrifted(change: Change, { occurredAt }: Posting): boolean {
    if (change.action !== 'upsert' || !change.isInsert || change.committedAt === null) return false;
    // A change of key arrives as an insert too.
    if (change.formerKey !== undefined || change.message.origin.kind === 'replay') return false;
    const { beyondMs } = this.rules.clock_drift;
    // Nearly every row is of the day that it was inserted on, and needs no parsing.
    if (beyondMs >= DAY_MS && occurredAt.startsWith(change.committedAt.slice(0, 10))) return false;
    return Math.abs(Date.parse(occurredAt) - Date.parse(change.committedAt)) > beyondMs;
  }

  private warnerOf(source: TableMapping): RowWarner | undefined {
    if (!this.warners.has(source)) this.warners.set(source, rowWarner(this.rules, source.meaning));
    return this.warners.get(source);
  }

  private count({ source, key }: Pick<Change, 'source' | 'key'>, broken: RuleName[]): void {
    for (const rule of broken) {
      const name = `${rule} ${source.name}`;
      const count = (this.counts.get(name)?.count ?? 0) + 1;
      this.counts.set(name, { rule, sourceName: source.name, count, lastKey: key });
    }
  }
}
