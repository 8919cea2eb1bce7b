import { readFileSync } from 'node:fs';
import { hintedItems, itemEvent, TestPipeline } from '@trueup/testing';
import iconv from 'iconv-lite';
import { ingest } from './ingest';

let pipeline;
afterAll(() => pipeline.close());

test('trueup.yaml and a dump may be in Windows-1252, and another code page is held', async () => {
  const customer = { column: 'customer', default: 'Œuvre’s guest' };
  pipeline = await TestPipeline.create(hintedItems({ customer }));
  const settings = readFileSync(pipeline.env.TRUEUP_CONFIG, 'utf8');
  pipeline.write('trueup.yaml', iconv.encode(settings, 'windows-1252'));
  const line = (id, name, encoding) =>
    iconv.encode(`${itemEvent('c', { id, customer: name, amount: '5' })}\n`, encoding);
  const dump = Buffer.concat([
    line('1', 'Zoë €', 'windows-1252'),
    line('2', null, 'windows-1252'),
    line('3', 'Иван', 'windows-1251'),
  ]);

  const summary = await ingest(pipeline.context(), [pipeline.write('dump', dump)], () => undefined);
  expect(summary).toMatchObject({ applied: 2, held: 1 });
  expect(await pipeline.balances()).toEqual({ 'Zoë € USD': '5', 'Œuvre’s guest USD': '5' });
});
