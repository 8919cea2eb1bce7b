import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { TestPipeline } from '@trueup/testing';
import { BILLING_STYLES } from './billing-styles.fixture';

let pipeline;
afterEach(() => pipeline.close());

test.each(Object.entries(BILLING_STYLES))(
  'what init writes for a schema in the style of %s reaches a match',
  async (_, { sql, balances, change: [changeSql, changed] }) => {
    pipeline = await TestPipeline.create({ config: {}, sql });
    await pipeline.trueup('init', '--force');
    // The one edit, so that the harness knows which connector to remove.
    const draft = readFileSync(join(pipeline.dir, 'trueup.yaml'), 'utf8');
    pipeline.write('trueup.yaml', draft.replace(/^name: .*/m, `name: ${pipeline.name}`));

    await pipeline.start();
    expect(await pipeline.balances()).toEqual(balances);

    await pipeline.source.query(changeSql);
    expect(await pipeline.reconcile('--all')).toMatchObject({ status: 'match', findings: [] });
    expect(await pipeline.balances()).toEqual({ ...balances, ...changed });
  },
);
