import { followStep, readFollower } from '@trueup/followers';
import type { Database } from '@trueup/postgres';
import { addEntries } from './add-entries';
import { completeEntries, ENRICHER, followMapping, revalueEntries } from './amend-entries';

const ENTRIES_PER_STEP = 50_000;

export interface Enriched {
  /** Entries that got their first version. */
  added: number;
  /** Later versions: completed, revalued, or described under a new mapping. */
  amended: number;
}

/** Catches up with the rates and the mapping, and then takes one step through history. */
export async function enrichStep(ledger: Database): Promise<Enriched> {
  const amended = (await followMapping(ledger)) + (await revalueEntries(ledger));
  const step = await followStep(ledger, { name: ENRICHER, stepSize: ENTRIES_PER_STEP }, addEntries);
  return { added: step.size, amended };
}

/** Brings `enriched_entries` up to date with all that the ledger holds now. */
export async function enrichHistory(
  ledger: Database,
  onProgress: (sofar: Enriched) => void = () => undefined,
): Promise<Enriched> {
  const { head } = await readFollower(ledger, ENRICHER);
  const total = { added: 0, amended: await completeEntries(ledger) };
  do {
    const { added, amended } = await enrichStep(ledger);
    total.added += added;
    total.amended += amended;
    onProgress(total);
  } while ((await readFollower(ledger, ENRICHER)).position < head);
  return total;
}
