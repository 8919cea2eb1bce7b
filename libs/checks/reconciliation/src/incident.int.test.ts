import { slotLost } from '@trueup/alerts';
import { inTransaction } from '@trueup/postgres';
import { items, TestPipeline } from '@trueup/testing';
import { inconclusive } from './check-books';
import { updateIncidents } from './incident';
import { saveRun } from './runs';

test('a lost slot is ended only by a match that began after the loss', async () => {
  const pipeline = await TestPipeline.create(items());
  const context = pipeline.context();
  const openAfterMatch = async (secondsFromNow) => {
    const report = { ...inconclusive(null, '').report, status: 'match' };
    const startedAt = new Date(Date.now() + secondsFromNow * 1_000).toISOString();
    await inTransaction(context.ledger, async (tx) =>
      updateIncidents(tx, context, await saveRun(tx, report, 'tess', startedAt)),
    );
    return (await context.alerts.open()).map(({ cause }) => cause);
  };
  try {
    await context.alerts.raise(slotLost('The slot is gone'));
    expect(await openAfterMatch(-60)).toEqual(['slot_lost']);
    expect(await openAfterMatch(1)).toEqual([]);
  } finally {
    await pipeline.close();
  }
});
