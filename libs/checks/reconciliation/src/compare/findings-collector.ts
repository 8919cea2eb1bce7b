import type { DayRange } from '@trueup/calendar';
import type { BalanceChange } from '@trueup/decide';
import { type Amount, compareAmounts, isZero, magnitude, sum, ZERO } from '@trueup/money';
import type { Finding } from '../report';

const MAX_LISTED_FINDINGS = 1_000;
const MAX_REPAIRED_ROWS = 500_000;

const sizeOf = ({ effects }: Finding): Amount =>
  effects
    .flatMap(({ net, balance }) => [magnitude(net), magnitude(balance)])
    .sort(compareAmounts)
    .at(-1) ?? ZERO;

/** Counts every finding, but keeps only the largest, and the keys that a repair would need. */
export class FindingsCollector {
  count = 0;
  heldCount = 0;
  readonly keysByTable = new Map<string, string[]>();
  readonly alteredProjections = new Set<string>();
  /** How far each balance is from what the source's rows make it. */
  readonly balanceErrors = new Map<string, BalanceChange>();
  /** By currency: the days of the rows that put its balances off. */
  readonly balanceDays = new Map<string, DayRange>();
  private sized: { finding: Finding; size: Amount }[] = [];
  private keys = 0;

  get largest(): Finding[] {
    return this.sized.map(({ finding }) => finding);
  }

  async addAll(pages: AsyncIterable<Finding[]>): Promise<void> {
    for await (const findings of pages) this.add(findings);
  }

  private add(findings: Finding[]): void {
    this.count += findings.length;
    this.sized = [...this.sized, ...findings.map((finding) => ({ finding, size: sizeOf(finding) }))]
      .sort((a, b) => compareAmounts(b.size, a.size))
      .slice(0, MAX_LISTED_FINDINGS);

    for (const finding of findings) {
      if (finding.cause === 'projection_altered') this.alteredProjections.add(finding.source_table);
      else this.addRow(finding);
      this.addEffects(finding);
    }
  }

  private addRow({ source_table, source_key, kind }: Finding): void {
    if (kind === 'held') this.heldCount++;
    if (++this.keys <= MAX_REPAIRED_ROWS) {
      const keys = this.keysByTable.get(source_table) ?? [];
      this.keysByTable.set(source_table, keys);
      keys.push(source_key);
    }
  }

  private addEffects({ effects }: Finding): void {
    for (const { customer_id: customerId, currency, day, balance } of effects) {
      if (customerId === null || isZero(balance)) continue;
      if (day !== null) {
        const { from = day, to = day } = this.balanceDays.get(currency) ?? {};
        this.balanceDays.set(currency, { from: day < from ? day : from, to: day > to ? day : to });
      }
      const key = `${currency}\0${customerId}`;
      this.balanceErrors.set(key, {
        customerId,
        currency,
        amount: sum([this.balanceErrors.get(key)?.amount ?? ZERO, balance]),
      });
    }
  }
}
