import { createHmac } from 'node:crypto';
import { Environment } from '@trueup/config';
import { eventually, items, startStandIn, TestPipeline } from '@trueup/testing';
import { channelsOf } from './channels';
import { Outbox } from './outbox';

const SECRET = 'a secret of some length';
const TOKEN = 'T000/B000/hunter2';
const ALERT = {
  cause: 'books_differ',
  summary: `<!channel> & co ${'😀'.repeat(3_000)}`,
  details: { differences: ['one line'] },
  nextStep: 'trueup reconcile',
};

let pipeline, alerts, receivers;
const logged = [];

const signed = ({ headers, body }) =>
  headers['trueup-signature'] ===
  `sha256=${createHmac('sha256', SECRET).update(`${headers['trueup-timestamp']}.${body}`).digest('hex')}`;

beforeAll(async () => {
  pipeline = await TestPipeline.create(
    items({ alerts: { runbook_url: 'https://wiki.example/trueup' } }),
  );
  const slack = await startStandIn(({ path, body }) => {
    if (path !== `/services/${TOKEN}`) return { status: 404, body: 'no_service' };
    return JSON.parse(body).text ? { status: 200, body: 'ok' } : { status: 400, body: 'no_text' };
  });
  const webhook = await startStandIn((request) => ({ status: signed(request) ? 204 : 401 }));
  receivers = { pagerduty: pipeline.pager, slack, webhook };
  Object.assign(pipeline.env, {
    TRUEUP_SLACK_WEBHOOK_URL: `${slack.url}/services/${TOKEN}`,
    TRUEUP_WEBHOOK_URL: `${webhook.url}/?token=${TOKEN}`,
    TRUEUP_WEBHOOK_SECRET: SECRET,
  });
  alerts = pipeline.context().alerts;
});
afterAll(async () => {
  receivers.slack.close();
  receivers.webhook.close();
  await pipeline.close();
});
beforeEach(async () => {
  await pipeline.ledger.query('TRUNCATE alerts CASCADE');
  for (const { received } of Object.values(receivers)) received.length = 0;
});

/** A new one each time, as after a restart. */
function outbox(env = {}) {
  const channels = channelsOf(
    new Environment({ ...pipeline.env, ...env }),
    pipeline.context().config,
  );
  const log = { error: (...line) => logged.push(line) };
  return new Outbox(
    pipeline.ledger,
    channels.map((one) => ({ ...one, spacingMs: 0 })),
    log,
  );
}
const script = (...answers) =>
  Object.values(receivers).forEach(({ scripted }) => scripted.push(...answers));
const makeDue = () => pipeline.ledger.query('UPDATE alert_deliveries SET due_at = now()');
const heard = (name) =>
  receivers[name].received.map(
    ({ status, body }) =>
      `${status < 300 ? 'ok' : status} ${/resolve/i.test(body) ? 'resolve' : 'trigger'}`,
  );
const expectAllToHear = (lines) =>
  Object.keys(receivers).forEach((name) => expect(heard(name)).toEqual(lines));

test('each channel gets one page in its own form, however many processes deliver', async () => {
  await alerts.raise(ALERT);
  await alerts.raise(ALERT);
  await Promise.all([outbox().deliver(), outbox().deliver(), outbox().deliver()]);

  expectAllToHear(['ok trigger']);
  const runbook = 'https://wiki.example/trueup#books_differ';
  const [pagerduty, slack, webhook] = Object.values(receivers).map(({ received }) =>
    JSON.parse(received[0].body),
  );
  expect(pagerduty).toMatchObject({
    links: [{ href: runbook }],
    payload: { custom_details: { next_step: ALERT.nextStep } },
  });
  expect(pagerduty.payload.summary.isWellFormed()).toBe(true);
  expect(slack.text).toContain('&lt;!channel&gt; &amp; co');
  expect(slack.text).toContain(`Next: trueup reconcile\nRunbook: ${runbook}\none line`);
  expect(webhook).toMatchObject({
    action: 'trigger',
    summary: ALERT.summary,
    details: ALERT.details,
    runbook,
  });
});

test.each([429, 408, 500, 503])(
  'after a %i the page is tried again, and the resolve waits behind it',
  async (status) => {
    script({ status, headers: { 'retry-after': '300' } });
    await alerts.raise(ALERT);
    await outbox().deliver();
    await alerts.resolve(ALERT.cause);
    await outbox().deliver();
    expectAllToHear([`${status} trigger`]);

    await makeDue();
    await outbox().deliver();
    expectAllToHear([`${status} trigger`, 'ok trigger', 'ok resolve']);
    expect(new Set(receivers.webhook.received.map(({ body }) => JSON.parse(body).id)).size).toBe(2);
  },
);

test.each([
  ['120', 120, 120],
  ['an HTTP date', 119, 180],
  ['86400', 600, 600],
  ['soon', 11, 15],
])('a 429 with Retry-After %s puts the next try off', async (header, least, most) => {
  const retryAfter = header.includes('date')
    ? new Date(Date.now() + 180_000).toUTCString()
    : header;
  script({ status: 429, headers: { 'retry-after': retryAfter } });
  const nextTry = async () =>
    (
      await pipeline.ledger.query(
        'SELECT extract(epoch FROM min(due_at))::float8 AS due FROM alert_deliveries',
      )
    ).rows[0].due;
  await alerts.raise(ALERT);
  const before = Date.now() / 1000;
  await outbox().deliver();

  const due = await nextTry();
  expect(due).toBeGreaterThanOrEqual(before + least - 0.01);
  expect(due).toBeLessThanOrEqual(Date.now() / 1000 + most + 0.01);
});

test('a new channel hears of what is open, and not of what ended before its time', async () => {
  await alerts.raise(ALERT);
  await alerts.resolve(ALERT.cause);
  await alerts.raise({ ...ALERT, cause: 'slot_lost' });
  await outbox().deliver();

  expectAllToHear(['ok trigger']);
  expect(JSON.parse(receivers.webhook.received[0].body).cause).toBe('slot_lost');
});

test('a 400 is never tried again, blocks nothing, and is listed', async () => {
  script({ status: 400, body: `bad ${TOKEN} ${pipeline.env.TRUEUP_PAGERDUTY_ROUTING_KEY}` });
  await alerts.raise(ALERT);
  await outbox().deliver();
  await alerts.resolve(ALERT.cause);
  await makeDue();
  await outbox().deliver();

  expectAllToHear(['400 trigger', 'ok resolve']);
  expect(await pipeline.trueup('alerts', 'list')).toContain('pagerduty: refused (HTTP 400)');
});

test('a channel that is down delays no other, and no key or address is logged or stored', async () => {
  const gone = await startStandIn(() => ({ status: 200 }));
  gone.close();
  await alerts.raise(ALERT);
  await outbox({ TRUEUP_SLACK_WEBHOOK_URL: `${gone.url}/services/${TOKEN}` }).deliver();
  expect([heard('pagerduty'), heard('slack')]).toEqual([['ok trigger'], []]);

  const { rows } = await pipeline.ledger.query(
    'SELECT * FROM alerts, alert_events, alert_deliveries',
  );
  const kept = JSON.stringify([rows, logged]);
  expect(kept).toContain('ECONNREFUSED');
  for (const secret of [TOKEN, SECRET, pipeline.env.TRUEUP_PAGERDUTY_ROUTING_KEY])
    expect(kept).not.toContain(secret);

  const service = pipeline.spawn('run', 'aggregator');
  await eventually(() => expect(heard('slack')).toEqual(['ok trigger']));
  await service.stop();
});

test('trueup alerts test sends a trigger and a resolve everywhere, and fails if one is refused', async () => {
  await pipeline.trueup('alerts', 'test');
  expectAllToHear(['ok trigger', 'ok resolve']);

  receivers.slack.scripted.push({ status: 403, body: 'invalid_token' });
  expect(await pipeline.attempt('alerts', 'test')).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/slack +trigger +refused +HTTP 403/),
  });
});
