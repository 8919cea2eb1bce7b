import { UserError } from '@trueup/errors';

const LEAST_RATE_PER_SECOND = 0.1;
const MOST_RATE_PER_SECOND = 100_000;
const MOST_BACKFILL_DAYS = 3_650;

export interface GenerateOptions {
  /** Row changes a second. */
  ratePerSecond: number;
  /** Live traffic ends after rate × duration changes. Absent: when aborted. 0: backfill only. */
  durationSeconds?: number;
  seed: number;
  backfillDays: number;
  signal?: AbortSignal;
  /** Called after each commit with the row changes so far, the backfill's included. */
  onProgress?(changes: number): void;
}

export function checkGenerateOptions(options: GenerateOptions): void {
  const { ratePerSecond, durationSeconds, seed, backfillDays } = options;
  if (!(ratePerSecond >= LEAST_RATE_PER_SECOND && ratePerSecond <= MOST_RATE_PER_SECOND)) {
    throw new UserError(
      `Cannot generate at a rate of ${ratePerSecond}.`,
      `Give from ${LEAST_RATE_PER_SECOND} to ${MOST_RATE_PER_SECOND} row changes a second.`,
    );
  }
  if (durationSeconds !== undefined && !(durationSeconds >= 0)) {
    throw new UserError(
      `Cannot generate for a duration of ${durationSeconds}.`,
      'Give a number of seconds, 0 for the backfill alone, or none to run until stopped.',
    );
  }
  if (!Number.isInteger(backfillDays) || backfillDays < 0 || backfillDays > MOST_BACKFILL_DAYS) {
    throw new UserError(
      `Cannot backfill ${backfillDays} days.`,
      `Give a whole number from 0 to ${MOST_BACKFILL_DAYS}.`,
    );
  }
  if (!Number.isSafeInteger(seed)) {
    throw new UserError(`Cannot use ${seed} as a seed.`, 'Give a whole number.');
  }
}
