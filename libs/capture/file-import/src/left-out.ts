import type { LedgerInput } from '@trueup/decide';
import { quoted, type TableMapping } from '@trueup/mapping';
import { cutCardNumbers } from '@trueup/privacy';
import type { Notice } from './notices';

const SHOWN_VALUES = 10;

/** The first column for which `when` leaves the row out, and its value. */
export function leftOutBy(input: LedgerInput): [string, string | null] | undefined {
  if (input.action !== 'upsert') return undefined;
  const { when } = input.source.meaning;
  for (const column in when) {
    const value = input.fields[column];
    if ((value === null || typeof value === 'string') && !when[column]?.includes(value))
      return [column, value];
  }
  return undefined;
}

/** A `when` that takes no row of a file is more likely misspelt than meant. */
export class LeftOutValues {
  private takesSome = false;
  private readonly seen = new Map<string, Set<string | null>>();

  constructor(private readonly mapping: TableMapping) {}

  see(input: LedgerInput): void {
    if (this.takesSome || input.action !== 'upsert') return;
    const found = leftOutBy(input);
    this.takesSome = !found;
    if (!found) return;
    const [column, value] = found;
    const values = this.seen.get(column) ?? new Set();
    if (values.size <= SHOWN_VALUES) this.seen.set(column, values.add(value));
  }

  notice(fileName: string): Notice | undefined {
    if (this.takesSome || this.seen.size === 0) return undefined;
    const { when, personal } = this.mapping.meaning;
    const columns = [...this.seen].map(([column, values]) => {
      const found = personal?.includes(column) ? 'something else' : listed([...values]);
      return `${column} is ${found}, and it takes ${listed(when?.[column] ?? [])}`;
    });
    return {
      kind: 'when',
      text: `"when" leaves out every row of ${fileName}: ${columns.join('; ')}`,
    };
  }
}

function listed(values: (string | null)[]): string {
  const shown = values
    .slice(0, SHOWN_VALUES)
    .map((value) => (value === null ? 'NULL' : quoted(cutCardNumbers(value))));
  return [...shown, ...(values.length > SHOWN_VALUES ? ['others'] : [])].join(' or ');
}
