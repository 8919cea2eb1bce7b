import type { TransactionType } from '@trueup/mapping';
import { type Column, knownValues, seenValues, type Shape, type Table } from '../catalog/catalog';
import { isStatus } from '../catalog/column-roles';
import { anyOf, best, stemOf } from '../catalog/words';
import type { Remarks } from './remarks';

/** For each column, the values that a row must have to post. */
export type Filters = Map<Column, (string | null)[]>;

/** A column with more values than this holds no statuses or kinds. */
export const MAX_VALUES = 40;

const NEVER = anyOf(
  `draft void cancel delete fail decline denied reject expire abandon error cart basket quote
   proforma invalid trash test require incomplete reversed`,
  '^(payment)?%',
);
const NOT_YET = anyOf(
  `pending processing authori[sz]ed initiated created new open unpaid scheduled requested queued
   inprogress waiting awaiting.* submitted checkout`,
);
const DONE = anyOf(
  `succeeded success successful paid complete completed settled captured approved processed
   confirmed cleared posted booked applied done ok received issued available finished`,
);
const OWED = anyOf(
  `sent viewed overdue pastdue due late partial.* uncollectible finali[sz]ed final closed placed
   accepted active shipped delivered fulfilled unfulfilled billed invoiced`,
);
/** The money did arrive. Its way back is another row's business. */
const RETURNED = anyOf('refunded partiallyrefunded partialrefund disputed chargedback chargeback');
const DISPUTE_LOST = anyOf('lost accepted chargerefunded');
const DISPUTE_NOT_LOST = anyOf('won warning.* needsresponse needresponse underreview prevented');

/** Such a first word changes what the rest means, as in not_paid. */
const QUALIFIER = anyOf('not non no un never pre to partial partially pending awaiting');

const REMOVED = 'deleted discarded removed destroyed trashed void voided cancell?ed';
const REMOVAL_TIME = anyOf(`${REMOVED} failed`, '^(date)?%(at|on|date|time)?(utc)?$');
const REMOVAL_FLAG = anyOf(`${REMOVED} draft`, '^(is)?%$');
const TEST_FLAG = anyOf('test testmode sandbox', '^(is)?%$');
const SUCCESS_FLAG = anyOf('paid captured success successful succeeded', '^(is)?%$');

export interface Subject {
  table: Table;
  /** Undefined where the rows are of several types. */
  type: TransactionType | undefined;
  /** Whether some table posts refunds. */
  hasRefunds: boolean;
}

export function guessFilters(subject: Subject, remarks: Remarks): Filters {
  const { table, type } = subject;
  const filters: Filters = new Map();
  const status = best(table.columns.filter(isStatus), ({ name }) => [
    !/^(status|state)/.test(stemOf(name)),
    /ship|deliver|fulfil/.test(stemOf(name)),
  ]);
  const counting = status && countingStatuses(subject, status, remarks);
  if (counting) filters.set(status, counting);

  for (const column of table.columns) {
    if (type === 'PAYMENT' && column.isBoolean && SUCCESS_FLAG.test(stemOf(column.name)))
      filters.set(column, ['true']);
  }
  return new Map([...filters, ...removalFilters(table), ...testFilters(table)]);
}

const unflagged = ({ columns }: Table, flag: RegExp): Filters =>
  new Map(
    columns
      .filter((one) => one.isBoolean && flag.test(stemOf(one.name)))
      .map((one) => [one, one.isNullable ? ['false', null] : ['false']]),
  );

/** Leaves out what is soft-deleted, voided or the like. */
export function removalFilters(table: Table): Filters {
  const times = table.columns.filter(
    (one) => !one.isBoolean && one.isNullable && REMOVAL_TIME.test(stemOf(one.name)),
  );
  return new Map([
    ...times.map((one): [Column, null[]] => [one, [null]]),
    ...unflagged(table, REMOVAL_FLAG),
  ]);
}

export const testFilters = (table: Table): Filters =>
  new Map([...unflagged(table, TEST_FLAG), ...liveFilters(table)]);

/** Leaves out a provider's test mode, unless there is nothing else. */
function liveFilters({ columns, shapes }: Table): Filters {
  const flags = columns.filter((one) => one.isBoolean && stemOf(one.name) === 'livemode');
  const live = flags.filter((flag) => seenValues(shapes, flag).includes('true'));
  return new Map(live.map((flag) => [flag, ['true']]));
}

export const passing = (shapes: Shape[], filters: Filters): Shape[] =>
  shapes.filter((shape) =>
    [...filters].every(([{ name }, values]) => values.includes(shape.get(name) ?? null)),
  );

function countingStatuses(subject: Subject, column: Column, remarks: Remarks) {
  const { table } = subject;
  const values = knownValues(table, column);
  if (values.length === 0 || values.length > MAX_VALUES) {
    const text = `The values of ${column.name} are not known, so every row posts. To count only some, add: when: {${column.name}: [paid]}`;
    remarks.check('when', text);
    return undefined;
  }
  remarks.note(
    'when',
    column.labels.length > 0
      ? `${column.name} can be: ${values.join(', ')}.`
      : `Seen in ${column.name}: ${values.join(', ')}. Add any other value that should post.`,
  );

  const prefix = sharedPrefix(values);
  const verdictOn = (value: string) =>
    counts(subject, value) ?? counts(subject, value.replace(prefix, ''));
  const withVerdict = (verdict: boolean | undefined) =>
    values.filter((value) => verdictOn(value) === verdict);
  const [sure, unsure] = [withVerdict(true), withVerdict(undefined)];
  const isRefunded = (value: string) => stemOf(value.replace(prefix, '')) === 'refunded';
  if (withVerdict(false).some(isRefunded)) {
    remarks.check('when', 'No table holds refunds, so a refunded payment posts nothing.');
  }
  if (sure.length > 0 && unsure.length === 0) return sure;

  const isOwed = subject.type === 'CHARGE' || sure.length === 0;
  const likely = isOwed ? [...sure, ...unsure] : sure;
  const answer = remarks.ask('when', {
    id: `${table.name} ${column.name}`,
    text: `Which values of ${table.name}.${column.name} mean that the money counts?`,
    suggested: (likely.length > 0
      ? likely
      : [subject.type === 'CHARGE' ? 'paid' : 'succeeded']
    ).join(', '),
    expected: `some of ${values.join(', ')}, with commas between`,
    read: (given) => {
      const isAllowed = (one: string) => column.labels.length === 0 || values.includes(one);
      return splitList(given).every((one) => one && isAllowed(one)) ? given : undefined;
    },
  });
  return answer === likely.join(', ') ? likely : splitList(answer);
}

/** The first word of most statuses, as in wc-completed and wc-failed. Empty if there is none. */
function sharedPrefix(values: string[]): string {
  const prefixes = values.flatMap((value) => /^[a-z]+[-_.:]/i.exec(value)?.[0] ?? []);
  const isShared = (prefix: string) =>
    prefixes.filter((one) => one === prefix).length > Math.max(values.length / 2, 1);
  return prefixes.find((one) => isShared(one) && !QUALIFIER.test(stemOf(one))) ?? '';
}

const splitList = (text: string) => text.split(',').map((one) => one.trim());

/** Whether a row in this status is money that counts. Undefined if the word does not say. */
function counts({ type, hasRefunds }: Subject, status: string): boolean | undefined {
  const stem = stemOf(status);
  if (NEVER.test(stem)) return false;
  // An invoice is owed from the moment that it is more than a draft.
  if (type === 'CHARGE')
    return [OWED, NOT_YET, DONE, RETURNED].some((words) => words.test(stem)) || undefined;
  if (type === 'CHARGEBACK' && DISPUTE_LOST.test(stem)) return true;
  if (type === 'CHARGEBACK' && DISPUTE_NOT_LOST.test(stem)) return false;
  if (stem === 'refunded' && type === 'PAYMENT') return hasRefunds;
  if (DONE.test(stem) || RETURNED.test(stem)) return true;
  return NOT_YET.test(stem) ? false : undefined;
}
