import {
  eventually,
  items,
  Neighbour,
  startStandIn,
  TestPipeline,
  writeUnseen,
} from '@trueup/testing';

let pipeline, alertmanager, receiver;

beforeAll(async () => {
  pipeline = await TestPipeline.create(items());
  receiver = await startStandIn(() => ({ status: 200 }));
  const config = {
    route: { receiver: 'test', group_wait: '0s', group_interval: '1s' },
    receivers: [{ name: 'test', webhook_configs: [{ url: receiver.url, send_resolved: true }] }],
  };
  alertmanager = await Neighbour.start('prometheus-alertmanager', (port) => [
    `--config.file=${pipeline.write('alertmanager.yml', JSON.stringify(config))}`,
    `--storage.path=${pipeline.dir}/alertmanager`,
    `--web.listen-address=127.0.0.1:${port}`,
    '--cluster.listen-address=',
  ]);
  pipeline.env.TRUEUP_ALERTMANAGER_URL = `http://127.0.0.1:${alertmanager.port}`;
  await pipeline.start();
});
afterAll(async () => {
  await alertmanager?.kill();
  receiver.close();
  await pipeline.close();
});

const firing = async () =>
  (await fetch(`${pipeline.env.TRUEUP_ALERTMANAGER_URL}/api/v2/alerts`)).json();
const notified = () => receiver.received.map(({ body }) => JSON.parse(body).status);

test('Alertmanager receives a mismatch, hears of it again after a restart, and resolves it', async () => {
  await writeUnseen(pipeline, 'items', `INSERT INTO items VALUES (1, 25, 'payment')`);
  expect((await pipeline.reconcile()).code).toBe(1);
  await eventually(async () =>
    expect(await firing()).toMatchObject([
      {
        labels: { alertname: 'TrueUp', pipeline: pipeline.name, cause: 'books_differ' },
        annotations: { summary: expect.stringContaining('25.00 USD apart') },
      },
    ]),
  );
  await eventually(() => expect(notified()).toEqual(['firing']));

  await alertmanager.kill();
  await alertmanager.start();
  receiver.received.length = 0;
  await pipeline.ledger.query(`UPDATE alert_deliveries SET due_at = due_at - interval '1 minute'`);
  await eventually(() => expect(notified()).toEqual(['firing']));

  expect((await pipeline.reconcile('--repair')).code).toBe(0);
  await eventually(() => expect(notified()).toEqual(['firing', 'resolved']));
  expect(await firing()).toEqual([]);
});
