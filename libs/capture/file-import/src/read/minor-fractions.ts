import { currencyMarkOf, DECIMAL_MARKS, type DecimalMark, readNumber } from '@trueup/file-formats';
import { quoted } from '@trueup/mapping';
import type { Notice } from '../notices';

/** Counts amounts such as 19.99 under `unit: minor`. They may be parts of a cent, but seldom are. */
export class MinorFractions {
  /** The file's decimal mark is not known until its end. */
  private readonly byMark = new Map<DecimalMark, { count: number; text: string; line: number }>();

  constructor(readonly column: string) {}

  see(text: string, line: number, isJsonNumber: boolean): void {
    // One with a currency sign is held.
    if (!/[.,]/.test(text) || currencyMarkOf(text)) return;
    for (const mark of DECIMAL_MARKS) {
      // A data frame adds .0 to whole numbers.
      if (!/\.(?!0$)/.test(readNumber(text, isJsonNumber ? '.' : mark) ?? '')) continue;
      const found = this.byMark.get(mark) ?? { count: 0, text, line };
      found.count++;
      this.byMark.set(mark, found);
    }
  }

  notices(fileName: string, mark: DecimalMark): Notice[] {
    const found = this.byMark.get(mark);
    if (!found) return [];
    const { count, text, line } = found;
    const others = count > 1 ? `, as do ${(count - 1).toLocaleString('en')} more` : '';
    return [
      {
        kind: 'fraction',
        text: `${fileName}:${line}: ${this.column} ${quoted(text)} has a fraction${others}, but counts as minor units, such as cents. If it is in whole units, take "unit: minor" out of the mapping`,
      },
    ];
  }
}
