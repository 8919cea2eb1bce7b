import { inferUnit, formatEpoch, type TimeUnit } from '@trueup/calendar';
import type { ColumnType, Hints, Rejection } from '@trueup/mapping';
import type { WireType } from './wire-type';

const TIMESTAMP_UNITS = ['milliseconds', 'microseconds', 'nanoseconds'] as const;

/** The unit of a bare number that stands for a time. `type` is known from a hint or the catalog. */
export function inferTime(
  column: string,
  count: bigint,
  type: ColumnType | undefined,
  hints: Hints,
): WireType | Rejection {
  const unit = timeUnit(count, type, hints);
  // Debezium has no encoding in seconds, so this is an integer column, which the mapping reads.
  if (unit === 'seconds') return { kind: 'plain' };
  if (unit) return { kind: 'epoch', unit };
  return {
    reason: 'time_ambiguous',
    detail: `${column} is ${count}, a plausible time in no unit. Correct the row, or give the source the hint "timestamps: microseconds" (or milliseconds, nanoseconds), or "types: {${column}: date}".`,
  };
}

function timeUnit(count: bigint, type: ColumnType | undefined, hints: Hints): TimeUnit | undefined {
  if (type?.kind === 'date') return 'days';
  if (hints.timestamps) return hints.timestamps;
  if (type?.kind !== 'timestamp') return inferUnit(count, ['days', 'seconds', ...TIMESTAMP_UNITS]);

  const inferred = inferUnit(count, TIMESTAMP_UNITS);
  if (inferred) return inferred;
  // Fall back on Debezium's default, unless the result looks like a coarser unit misread.
  const byDefault = type.precision <= 3 ? 'milliseconds' : 'microseconds';
  const isNearEpoch = count !== 0n && /^(1969|1970)/.test(formatEpoch(count, byDefault) ?? '');
  return isNearEpoch ? undefined : byDefault;
}
