import { localTime } from '@trueup/calendar';
import { formatAmount, isZero, parseAmount, subtract, ZERO } from '@trueup/money';
import { describeOrigin, type Explanation } from '@trueup/reports';
import { counted, escapeControls } from '@trueup/text';
import { table } from './table';

export function showExplanation(explanation: Explanation, zone: string): string {
  const { subject } = explanation;
  const name =
    'customer' in subject
      ? `Customer ${subject.customer}`
      : `Row ${subject.key} of ${subject.source}`;
  return [
    `${escapeControls(name)} (times in ${zone})`,
    showBalances(explanation, zone),
    showAltered(explanation),
    ...showEntries(explanation, zone),
    showLetters(explanation),
  ]
    .filter(Boolean)
    .join('\n\n');
}

function showBalances({ subject, at, balances }: Explanation, zone: string): string | undefined {
  if (balances.length === 0) return undefined;
  const now = 'customer' in subject ? 'Owes now>' : 'Adds to balances now>';
  const rows = balances.map(({ currency, balance, as_known_then, as_known_now }) => [
    currency,
    ...[as_known_then, as_known_now, balance].flatMap((amount) =>
      amount === null ? [] : formatAmount(amount, currency),
    ),
  ]);
  if (!at) return table(['Currency', now], rows);
  return `At ${localTime(at, zone)}:\n${table(['Currency', 'As known then>', 'As known now>', now], rows)}`;
}

function showAltered({ subject, balances }: Explanation): string | undefined {
  if (!('customer' in subject)) return undefined;
  return balances
    .filter(({ balance, stored_balance }) => {
      const stored = parseAmount(stored_balance ?? ZERO);
      return stored === undefined || !isZero(subtract(stored, balance));
    })
    .map(
      ({ currency, stored_balance }) =>
        `! customer_balances holds ${stored_balance ?? 'no'} ${currency}, which does not follow from the entries. Fix it with: trueup rebuild`,
    )
    .join('\n');
}

function showEntries({ subject, entries, entry_count }: Explanation, zone: string): string[] {
  if (entry_count === 0) return ['No entries'];
  const isCustomer = 'customer' in subject;
  const statement = entries.map((entry) => [
    entry.entry_id,
    localTime(entry.occurred_at, zone),
    entry.transaction_type,
    isCustomer ? `${entry.source_table} ${entry.source_key}` : entry.customer_id,
    formatAmount(entry.amount, entry.currency),
    formatAmount(entry.running_balance, entry.currency),
    entry.currency,
    [
      entry.reverses && `reverses ${entry.reverses}`,
      entry.reversed_by && `reversed by ${entry.reversed_by}`,
      entry.is_recorded_later && 'not known then',
    ]
      .filter(Boolean)
      .join(', '),
  ]);
  const origins = entries.map((entry) => [
    entry.entry_id,
    localTime(entry.recorded_at, zone),
    describeOrigin(entry.origin),
    entry.source_lsn,
    entry.source_xid,
    entry.source_committed_at && localTime(entry.source_committed_at, zone),
  ]);
  const shown =
    entry_count > entries.length ? `, the last ${entries.length} here (--limit shows more)` : '';
  const headings = [
    'Entry>',
    'Occurred',
    'Type',
    isCustomer ? 'Row' : 'Customer',
    'Amount>',
    'Balance>',
    'Currency',
    'Note',
  ];
  return [
    `${counted(entry_count, 'entry', 'entries')}${shown}:\n${table(headings, statement)}`,
    `Where they came from:\n${table(['Entry>', 'Recorded', 'Origin', 'Source LSN>', 'Transaction>', 'Committed'], origins)}`,
  ];
}

function showLetters({ dead_letters, dead_letter_count }: Explanation): string | undefined {
  if (dead_letter_count === 0) return undefined;
  const rows = dead_letters.map((one) => [
    one.id,
    one.source_table,
    one.source_key,
    one.reason,
    one.origin,
    one.detail,
  ]);
  const listed = table(['Id>', 'Table', 'Key', 'Reason', 'Origin', 'Detail'], rows);
  return `${counted(dead_letter_count, 'open dead letter')}, not counted above (see: trueup dlq show ID):\n${listed}`;
}
