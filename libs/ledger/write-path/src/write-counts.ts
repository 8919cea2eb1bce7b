/** What became of a batch's inputs. Each is applied, a replay, or held. */
export interface WriteCounts {
  applied: number;
  replays: number;
  held: number;
  entries: number;
  /** Balances that another writer changed between our read and our write. */
  conflicts: number;
}

export const emptyWriteCounts = (): WriteCounts => ({
  applied: 0,
  replays: 0,
  held: 0,
  entries: 0,
  conflicts: 0,
});

export function addWriteCounts(total: WriteCounts, more: WriteCounts): void {
  for (const name of Object.keys(total) as (keyof WriteCounts)[]) total[name] += more[name];
}
