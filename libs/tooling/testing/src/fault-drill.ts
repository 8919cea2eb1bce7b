import { deepStrictEqual, ok } from 'node:assert';
import { sendJson } from '@trueup/http';
import { queryRows } from '@trueup/postgres';
import { stackSetting } from './create-database';
import { eventually } from './eventually';
import type { PagerEvent } from './pager';
import { type PipelineOptions, TestPipeline } from './test-pipeline';

/** For a case that needs a pipeline to itself. */
export async function withPipeline(
  options: PipelineOptions,
  run: (pipeline: TestPipeline) => Promise<void>,
): Promise<void> {
  const pipeline = await TestPipeline.create(options);
  try {
    await run(pipeline);
  } finally {
    await pipeline.close();
  }
}

/** Waits until the pager has an open incident of this cause, and gives its trigger. */
export function paged({ pager }: TestPipeline, cause: string): Promise<PagerEvent> {
  return eventually(() => {
    const last = pager.events(cause).at(-1);
    ok(last?.event_action === 'trigger', `No ${cause} among ${JSON.stringify(pager.events())}`);
    return last;
  });
}

/** Waits until every incident that the pager heard of is resolved. */
export function allResolved({ pager }: TestPipeline): Promise<void> {
  return eventually(() => {
    const latest = new Map(pager.events().map((event) => [event.dedup_key, event]));
    const open = [...latest.values()].filter(({ event_action }) => event_action === 'trigger');
    deepStrictEqual(open, []);
  });
}

export async function countRows({ ledger }: TestPipeline, from: string): Promise<number> {
  const sql = `SELECT count(*)::integer AS count FROM ${from}`;
  return (await queryRows<{ count: number }>(ledger, sql))[0]?.count ?? 0;
}

/** Stops the pipeline's connector, and waits until it has let go of its slot. */
export async function stopConnector(pipeline: TestPipeline): Promise<void> {
  await tellConnector(pipeline, 'stop');
  const active = 'SELECT FROM pg_replication_slots WHERE database = current_database() AND active';
  await eventually(async () => deepStrictEqual(await queryRows(pipeline.source, active), []));
}

export function tellConnector({ name }: TestPipeline, command: 'stop' | 'resume'): Promise<void> {
  const url = `${stackSetting('TRUEUP_CONNECT_URL')}/connectors/${name}/${command}`;
  return eventually(async () => {
    const { status, body } = await sendJson('PUT', url);
    ok(status < 300, body);
  });
}
