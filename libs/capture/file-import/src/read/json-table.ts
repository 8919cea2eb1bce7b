import { isObject, nestsDeeperThan, numberText, parseJson } from '@trueup/change-events';
import { type FileRecord, type JsonRecords, looseName } from '@trueup/file-formats';
import type { Column } from './plan-columns';
import { type Cell, type RawRow, type RawTable, textOf } from './raw-row';

const MAX_DEPTH = 100;
const MAX_REMEMBERED_NAMES = 10_000;

export function jsonTable(records: JsonRecords, columns: Column[]): RawTable {
  return {
    async *rows() {
      for await (const some of records()) yield some.map((record) => toRow(record, columns));
    },
  };
}

function toRow({ line, bytes, problem }: FileRecord, columns: Column[]): RawRow {
  const refused = (why: string) => ({ line, bytes, problem: why, cells: [] });
  if (problem) return refused(problem);
  const text = bytes.toString();
  if (nestsDeeperThan(MAX_DEPTH, text)) return refused(`nests deeper than ${MAX_DEPTH} levels`);
  let value: unknown;
  try {
    value = parseJson(text, true);
  } catch {
    return refused('is not valid JSON');
  }
  if (!isObject(value)) return refused('is not a JSON object');
  return { line, bytes, cells: columns.map((column) => cellOf(value, column)) };
}

/** Stripe gives a customer as an object or as a bare id. The second must not pass for no customer. */
function cellOf(row: unknown, { name, hasDefault }: Column): Cell {
  const cell = toCell(valueAt(row, name));
  if (cell !== undefined || !hasDefault || !name.includes('.')) return cell;
  const endsAt = name.slice(0, name.lastIndexOf('.'));
  const holder = valueAt(row, endsAt);
  return holder && textOf(toCell(holder)) ? { endsAt } : undefined;
}

function toCell(value: unknown): Cell {
  if (value === undefined || value === null) return value;
  if (typeof value === 'string') return value.trim() || null;
  return typeof value === 'boolean' ? String(value) : { digits: numberText(value) };
}

/** Follows a path such as `lines.0.amount`. A member's own name may hold dots too. */
function valueAt(holder: unknown, path: string): unknown {
  if (!isObject(holder) && !Array.isArray(holder)) return holder === null ? null : undefined;
  const members = holder as Record<string, unknown>;
  if (Object.hasOwn(members, path)) return members[path];
  for (let dot = path.indexOf('.'); dot >= 0; dot = path.indexOf('.', dot + 1)) {
    const found = valueAt(memberOf(members, path.slice(0, dot)), path.slice(dot + 1));
    if (found !== undefined) return found;
  }
  return memberOf(members, path);
}

function memberOf(members: Record<string, unknown>, name: string): unknown {
  if (Object.hasOwn(members, name)) return members[name];
  const [alike, other] = Object.keys(members).filter((one) => loosely(one) === loosely(name));
  return alike === undefined || other !== undefined ? undefined : members[alike];
}

// Every row has much the same names.
const looseNames = new Map<string, string>();

function loosely(name: string): string {
  const loose = looseNames.get(name) ?? looseName(name);
  if (looseNames.size < MAX_REMEMBERED_NAMES && name.length < 256) looseNames.set(name, loose);
  return loose;
}
