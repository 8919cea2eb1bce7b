import type { Position } from '@trueup/decide';
import { isObject, type JsonObject, numberText } from './json';

/** A Debezium change event, from any version since 1.0. */
export interface Envelope {
  op: string;
  before: JsonObject | null;
  after: JsonObject | null;
  source: JsonObject;
}

const objectOrNull = (value: unknown) => (isObject(value) ? value : null);

export function readEnvelope(payload: unknown): Envelope | undefined {
  if (!isObject(payload)) return undefined;
  const { op, before, after, source } = payload;
  if (typeof op === 'string' && isObject(source)) {
    return { op, before: objectOrNull(before), after: objectOrNull(after), source };
  }
  return unflatten(payload);
}

/** ExtractNewRecordState's output will do, if it was told to keep deletes and positions. */
function unflatten(row: JsonObject): Envelope | undefined {
  if (typeof row.__op !== 'string' || !('__deleted' in row)) return undefined;
  if (!('__source_lsn' in row || '__lsn' in row)) return undefined;
  const added = (name: string) => row[`__source_${name}`] ?? row[`__${name}`];
  const source = Object.fromEntries(
    ['lsn', 'sequence', 'snapshot', 'txId', 'schema', 'table'].map((name) => [name, added(name)]),
  );
  return {
    op: row.__op,
    before: row,
    after: row,
    source: { ...source, ts_ms: row.__source_ts_ms },
  };
}

const UNSIGNED = /^\d{1,19}$/;
const MAX_BIGINT = 2n ** 63n - 1n;

function unsigned(value: unknown): bigint | null {
  if (typeof value === 'number' && Number.isSafeInteger(value) && value >= 0) return BigInt(value);
  if (typeof value === 'bigint') return value >= 0n && value <= MAX_BIGINT ? value : null;
  const text = typeof value === 'string' ? value : numberText(value);
  if (text === undefined || !UNSIGNED.test(text)) return null;
  const number = BigInt(text);
  return number <= MAX_BIGINT ? number : null;
}

const SEQUENCE = /^\[\s*(?:null|"?(\d+)"?)\s*,\s*(?:null|"?(\d+)"?)\s*\]$/;

function readPosition({ op, source }: Envelope): Position | undefined {
  const lsn = unsigned(source.lsn);
  const sequence = typeof source.sequence === 'string' ? SEQUENCE.exec(source.sequence) : null;
  const previousCommit = unsigned(sequence?.[1]);
  if (op !== 'r') return lsn === null ? undefined : { kind: 'streamed', lsn, previousCommit };
  if (lsn !== null && previousCommit === null && source.snapshot !== 'incremental') {
    return { kind: 'snapshotted', lsn };
  }
  const streamLsn = unsigned(sequence?.[2]) ?? lsn ?? previousCommit;
  return streamLsn === null
    ? undefined
    : { kind: 'interleaved', lsn: streamLsn, previousCommit: previousCommit ?? 0n };
}

const END_OF_FORMATTABLE_MS = BigInt(Date.UTC(10_000, 0));

/** Where an event stands in the source's history. */
export interface Place {
  position: Position | undefined;
  /** Cut to 32 bits, which is all that the stream carries. A snapshot's rows have its session's. */
  xid: bigint | null;
  /** Null unless the change was streamed. */
  committedAt: string | null;
}

export function readPlace(event: Envelope): Place {
  const xid = unsigned(event.source.txId);
  const ms = event.op === 'r' ? null : unsigned(event.source.ts_ms);
  return {
    position: readPosition(event),
    xid: xid === null ? null : BigInt.asUintN(32, xid),
    committedAt: ms === null || ms >= END_OF_FORMATTABLE_MS ? null : formatCommit(ms),
  };
}

// A transaction's changes share their time.
let lastCommit = { ms: -1n, text: '' };

function formatCommit(ms: bigint): string {
  if (ms !== lastCommit.ms) lastCommit = { ms, text: new Date(Number(ms)).toISOString() };
  return lastCommit.text;
}
